"""What commands answer: exit codes, the keys and types of their JSON, and the values that must stay."""
import json

from support import sections, shell

TYPES = {dict: "object", list: "array", str: "string", int: "integer", float: "real", bool: "boolean",
         type(None): "null"}


def facts(value, path=""):
    """All that is true of a JSON value, in the notation of results.txt."""
    if path:
        yield f"{path}: {TYPES[type(value)]}"
        yield f"{path} = {json.dumps(value, ensure_ascii=False)}"
    if isinstance(value, dict):
        for key, member in value.items():
            yield from facts(member, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from facts(item, f"{path}[]")
            if isinstance(item, dict) and "name" in item:
                yield from facts(item, f"{path}[{item['name']}]")


def answer(done):
    try:
        printed = json.loads(done.stdout)
    except ValueError:
        printed = None
    return {f"exit {done.returncode}", *facts(printed)}


def breaches(directory):
    for command, promised in sections("results.txt"):
        done = shell(command, directory)
        found = answer(done)
        if missing := [fact for fact in promised if fact not in found]:
            yield "\n  ".join([f"`{command}` no longer gives", *missing,
                               f"It gave exit {done.returncode}: {done.stdout[:600]}{done.stderr[:600]}"])
