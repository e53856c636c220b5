"""The benchmarks; bench/run starts this."""
import argparse
import os
import re
import tempfile
from pathlib import Path

from checker import beside_rumur, checker, ranks, reach
from measure import ROOT, Bench
from runtime import conform, runtime, suite
from simulation import simulation
from tlc import tlc


def graph(bench: Bench) -> None:
    print(bench.once([ROOT / "build/bench/graph/graph_bench"]).output, end="")


def main() -> None:
    parts = {part.__name__: part for part in (checker, reach, ranks, tlc, simulation, runtime, suite, conform, graph)} | {"rumur": beside_rumur}
    parser = argparse.ArgumentParser(prog="bench/run")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)} (default: all)")
    parser.add_argument("--pony", type=lambda path: Path(path).resolve(), metavar="PATH",
                        help="a ponyc tree with a built libponyrt.a, or one part's program linked with it: peers/pony_bench.c or suite/")
    parser.add_argument("--tlc", type=lambda path: Path(path).resolve(), metavar="JAR", help="TLC's tla2tools.jar")
    parser.add_argument("--tla", type=lambda path: Path(path).resolve(), action="append", default=[], metavar="DIR",
                        help="a folder with CRGC's Dynamic.tla, or with EWD998.tla; may repeat")
    parser.add_argument("--repeats", type=int, default=3, help="runs of which the median is taken")
    parser.add_argument("--divide", type=int, default=1, help="run a part of each of the runtime's workloads and of the suite's programs")
    options = parser.parse_args()
    if not set(options.parts) <= set(parts) or min(options.repeats, options.divide) < 1:
        parser.error(f"the parts are {', '.join(parts)}, and the numbers are at least 1")
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{processor[1] if processor else 'Unknown processor'}, {len(os.sched_getaffinity(0))} cores")
    with tempfile.TemporaryDirectory() as directory:
        for name in options.parts or parts:
            parts[name](Bench(Path(directory), options.repeats, options.divide, options.pony, options.tlc, options.tla))


main()
