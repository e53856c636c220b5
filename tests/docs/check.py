#!/usr/bin/env python3
"""usage: check.py QUIESCE SOURCE_DIR

Runs each page's `console` blocks, in order, in a directory of its own. Every line printed under a command must be in
its output, in order; an ellipsis stands for any text. A `c` block that starts with a path must be part of that file.
"""
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

quiesce, source = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()


def run(page, command, expected, directory):
    environment = {**os.environ, "PATH": f"{quiesce.parent}:{os.environ['PATH']}",
                   "XDG_CACHE_HOME": os.environ.get("QUIESCE_TEST_CACHE", directory)}
    done = subprocess.run(["bash", "-c", command], cwd=directory, env=environment, text=True, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    lines = iter(done.stdout.splitlines())
    assert done.returncode in ((0, 1, 2, 3) if expected else (0,)), f"{page}: `{command}` failed:\n{done.stdout}"
    for line in filter(str.strip, expected):
        pattern = re.compile(".*".join(map(re.escape, line.strip().split("…"))))
        assert any(pattern.fullmatch(got.strip()) for got in lines), f"{page}: `{command}` lacks `{line}`:\n{done.stdout}"


def check(page):
    text, count = page.read_text(), 0
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), f"{page}: the link to {target} is broken"
    for path, code in re.findall(r"```c\n/\* (examples/\S+) \*/\n(.*?)```", text, re.S):
        whole = "".join((source / path).read_text().split())
        for part in code.split("…"):
            assert "".join(part.split()) in whole, f"{page}: this is not in {path}:\n{part}"
    with tempfile.TemporaryDirectory() as directory:
        os.symlink(source / "examples", f"{directory}/examples")
        for block in re.findall(r"```console\n(.*?)```", text, re.S):
            for entry in re.split(r"^\$ ", block, flags=re.M)[1:]:
                command, *expected = entry.splitlines()
                run(page, command, expected, directory)
                count += 1
    return count


commands = sum(map(check, [source / "README.md", *sorted(source.glob("docs/*.md"))]))
assert commands > 30, f"only {commands} commands were found"
print(f"{commands} commands work as printed")
