#!/usr/bin/env python3
"""usage: check.py SOURCE_DIR BUILD_DIR

Each part of the source uses only those below it, by includes and by calls."""

import graphlib
import json
import re
import subprocess
import sys
from pathlib import Path

# For each folder, its layers from the lowest up. A part may use any part of a lower layer, and none of its own
# layer. A part is a folder or a file.
LAYERS = {
    "": [["model"], ["properties", "explorer", "traces", "runtime"], ["cli"]],
    "explorer/": [
        ["network.h"],
        ["check.h"],
        ["simulate.h"],
        ["support"],
        ["state"],
        ["steps"],
        ["judge"],
        ["reduce"],
        ["expand"],
        ["breadth", "sets", "random", "mpi"],
        ["driver"],
    ],
    "runtime/": [
        ["runtime.h"],
        ["trial.h", "native_calls.h"],
        ["native.h"],
        ["memory"],
        ["core"],
        ["heap"],
        ["scheduling"],
        ["actors"],
        ["host"],
        ["collectors", "native"],
        ["driver"],
        ["programs", "workloads"],
    ],
}
# Within its folder, each of these parts may use only the parts named.
ONLY = {"explorer/mpi": {"explorer/network.h"}}
# No module of these folders leads back to itself. A module is a .c file with its .h file.
WITHOUT_CIRCLES = ["explorer/", "runtime/"]


def source_files(root):
    parts = [part for layer in LAYERS[""] for part in layer]
    return sorted(str(path.relative_to(root)) for part in parts for path in (root / part).rglob("*.[ch]"))


def includes(root, files):
    """Yields (user, used, how), as `calls` does."""
    for user in files:
        for name in re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', (root / user).read_text(), re.MULTILINE):
            for path in ((root / user).parent / name, root / name):
                if path.is_file():
                    yield user, str(path.resolve().relative_to(root)), "includes"
                    break


def object_files(root, build, files):
    """One object file for each source file that the build has compiled."""
    by_path = {root / name: name for name in files}
    found = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source, output = (Path(entry["directory"], entry[key]).resolve() for key in ("file", "output"))
        if source in by_path and output.exists():
            found.setdefault(by_path[source], output)
    return found


def calls(objects):
    sources = {str(path): source for source, path in objects.items()}
    listing = subprocess.run(["nm", "-gAP", *sources], capture_output=True, text=True, check=True).stdout
    owners, needs = {}, []
    for path, symbol, kind in re.findall(r"^(.+): (\S+) (\S)", listing, re.MULTILINE):
        if kind in "Uwv":
            needs.append((sources[path], symbol))
        # A weak definition is a default, which a higher layer may replace.
        elif kind in "WV" or symbol not in owners:
            owners[symbol] = sources[path]
    return [(user, owners[symbol], f"calls {symbol} of") for user, symbol in needs if symbol in owners]


def part_of(folder, file):
    return file[len(folder) :].split("/")[0] if file.startswith(folder) else None


def layer_faults(files, uses):
    for folder, layers in LAYERS.items():
        level = {part: number for number, layer in enumerate(layers) for part in layer}
        for file in files:
            if file.startswith(folder) and part_of(folder, file) not in level:
                yield f"{file} is in no layer"
        for user, used, how in uses:
            upper, lower = part_of(folder, user), part_of(folder, used)
            if upper not in level or lower is None or upper == lower:
                continue
            allowed = ONLY.get(folder + upper, {folder + lower})
            if level.get(lower, len(layers)) >= level[upper] or folder + lower not in allowed:
                yield f"{user} {how} {used}, but {folder}{upper} may not use {folder}{lower}"


def circle_faults(uses):
    for folder in WITHOUT_CIRCLES:
        modules = graphlib.TopologicalSorter()
        for user, used, _ in uses:
            if user.startswith(folder) and used.startswith(folder) and user[:-2] != used[:-2]:
                modules.add(user[:-2], used[:-2])
        try:
            modules.prepare()
        except graphlib.CycleError as error:
            yield "a circle: " + " uses ".join(reversed(error.args[1]))


def faults(files, uses):
    return [*layer_faults(files, uses), *circle_faults(uses)]


def unnoticed_faults(files, uses):
    """Plants faults, to show that the check can fail."""
    for user, used, words in [
        ("model/step.c", "explorer/check.h", "model may not use explorer"),
        ("traces/store.c", "runtime/runtime.h", "traces may not use runtime"),
        ("traces/store.c", "tests/support/command.h", "traces may not use tests"),
        ("explorer/state/key.c", "explorer/steps/moves.c", "state may not use explorer/steps"),
        ("explorer/random/walk.c", "explorer/breadth/search.h", "random may not use explorer/breadth"),
        ("explorer/mpi/network.c", "explorer/support/budget.h", "mpi may not use explorer/support"),
        ("explorer/check.h", "explorer/support/budget.h", "check.h may not use explorer/support"),
        ("explorer/breadth/storage.c", "explorer/breadth/search.c", "a circle"),
        ("runtime/heap/heap.c", "runtime/scheduling/naps.h", "heap may not use runtime/scheduling"),
        ("runtime/scheduling/queues.c", "runtime/scheduling/work.h", "a circle"),
        ("explorer/stray.c", "explorer/check.h", "explorer/stray.c is in no layer"),
    ]:
        if not any(words in fault for fault in faults([*files, user], [*uses, (user, used, "uses")])):
            yield f"it goes unnoticed if {user} uses {used}"


def main():
    root, build = (Path(argument).resolve() for argument in sys.argv[1:])
    files = source_files(root)
    included, called = list(includes(root, files)), calls(object_files(root, build, files))
    found = faults(files, included + called) + list(unnoticed_faults(files, included + called))
    for name, uses in (("include", included), ("call", called)):
        if not any(user.startswith("cli/") and used.startswith("explorer/") for user, used, _ in uses):
            found.append(f"no {name} from cli to explorer was seen, so others may have been missed")
    print("\n".join(found) or f"{len(included)} includes and {len(called)} calls keep to the layers")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
