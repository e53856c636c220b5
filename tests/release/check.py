#!/usr/bin/env python3
"""usage: check.py BUILD_DIR

Installs the build in a directory of its own, and holds what was installed against release 0.1.0.
"""
import lzma
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import flags
import interface
import results
import store
from support import FIXTURES


def install(build, stage):
    """Returns the folder of the libraries, and makes the installation the one that every command finds."""
    subprocess.run(["meson", "install", "-C", build, "--no-rebuild", "--quiet", "--destdir", stage], check=True)
    command, = (path for path in stage.rglob("quiesce") if path.is_file() and os.access(path, os.X_OK))
    package, = stage.rglob("quiesce.pc")
    libraries = package.parent.parent
    os.environ.update(PATH=f"{command.parent}:{os.environ['PATH']}", LD_LIBRARY_PATH=str(libraries),
                      PKG_CONFIG_PATH=str(package.parent), PKG_CONFIG_SYSROOT_DIR=str(stage),
                      PKG_CONFIG_ALLOW_SYSTEM_LIBS="1", XDG_CACHE_HOME=str(stage))
    return libraries


def unpack(directory):
    """Each part gets its own copy, since a command writes to the store or checkpoint that it opens."""
    shutil.copytree(FIXTURES, directory)
    for packed in directory.glob("*.xz"):
        packed.with_suffix("").write_bytes(lzma.decompress(packed.read_bytes()))
    return directory


with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:
    work = Path(scratch)
    libraries = install(sys.argv[1], work / "stage")
    parts = [interface.breaches(unpack(work / "interface"), libraries), flags.breaches(work),
             store.breaches(unpack(work / "store")), results.breaches(unpack(work / "results"))]
    breaches = [breach for found in pool.map(list, parts) for breach in found]
print("\n".join(breaches) or "release 0.1.0: every promise is kept")
sys.exit(bool(breaches))
