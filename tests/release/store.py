"""The release's store: every trace is shown whole, and writing to it loses nothing."""
import json
import sqlite3
from contextlib import closing

from support import shell


def read(path):
    with closing(sqlite3.connect(path)) as db:
        db.row_factory = sqlite3.Row
        return {table: [dict(row) for row in db.execute(f"SELECT * FROM {table} ORDER BY 1, 2")]
                for table in ("runs", "traces", "steps")}


def losses(old, new, path):
    """The places where `new` differs from `old`, other than by added keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from losses(value, new[key], f"{path}.{key}") if key in new else [f"{path}.{key} is gone"]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for at, pair in enumerate(zip(old, new)):
            yield from losses(*pair, f"{path}[{at}]")
    elif type(old) is not type(new) or old != new:
        yield f"{path} was {old!r:.80}, and is {new!r:.80}"


def whole_trace(tables, trace):
    frames = [{**json.loads(step["effect"]), "state": json.loads(step["state"]), "view": json.loads(step["view"])}
              for step in tables["steps"] if step["trace"] == trace["id"]]
    return {**json.loads(trace["about"]), "frames": frames}


def breaches(directory):
    before = read(directory / "store.db")
    for trace in before["traces"]:
        command = f"quiesce show {trace['id']} --db store.db --json"
        done = shell(command, directory)
        if done.returncode:
            yield f"{command} fails: {done.stdout}{done.stderr}"
        else:
            yield from losses(whole_trace(before, trace), json.loads(done.stdout), f"store: trace {trace['id']}")

    shell("quiesce check mac --variant no-confirm --db store.db", directory)
    for table, rows in read(directory / "store.db").items():
        if len(rows) <= len(before[table]):
            yield f"store: a violated check added nothing to {table}"
        yield from losses(before[table], rows[:len(before[table])], f"store: after a check, {table}")
