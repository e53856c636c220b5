"""Running and timing programs, and printing tables."""
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Sequence

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / "bench/peers"
MEBIBYTE = 1 << 20
Command = Sequence[str | Path]


@dataclass
class Run:
    seconds: float
    peak_bytes: int
    output: str

    def json(self) -> dict[str, Any]:
        parsed: dict[str, Any] = json.loads(self.output)
        return parsed


@dataclass
class Bench:
    """A scratch directory, and the options of one run of the benchmarks."""

    directory: Path
    repeats: int
    divide: int
    pony: Path | None
    tlc: Path | None = None
    specifications: Sequence[Path] = ()

    def build(self, *command: str | Path) -> None:
        subprocess.run(command, cwd=self.directory, check=True, stdout=subprocess.DEVNULL)

    def once(self, command: Command, statuses: Sequence[int] = (0,)) -> Run:
        """The wall time, and the peak resident memory of the largest process."""
        with tempfile.TemporaryFile("w+") as output:
            start = time.monotonic()
            child = subprocess.Popen(command, cwd=self.directory, stdout=output)
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.monotonic() - start
            child.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            run = Run(seconds, usage.ru_maxrss * 1024, output.read())
        if child.returncode not in statuses:
            raise SystemExit(f"{' '.join(map(str, command))} ended with {child.returncode}:\n{run.output}")
        return run

    def median(self, command: Command, key: Callable[[Run], float] = lambda run: run.seconds) -> Run:
        return sorted((self.once(command) for _ in range(self.repeats)), key=key)[self.repeats // 2]


def quiesce(words: str) -> list[str | Path]:
    return [ROOT / "build/quiesce", *words.split(), "--json"]


def named_protocol(bench: Bench, name: str) -> str | Path:
    """A plug-in is compiled here, and left in the cache, so that its compilation is not timed."""
    if "/" not in name:
        return name
    bench.once([*quiesce("list"), ROOT / name])
    return ROOT / name


def mpirun(ranks: int) -> list[str | Path]:
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    local = "--oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo".split()
    return ["mpirun", *as_root, *local, "-n", str(ranks)]


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise SystemExit(complaint)


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
