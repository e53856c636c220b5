"""The runtime beside Pony's, CAF, Erlang and MPI; its collectors beside each other; the suite of ordinary programs; and `conform`."""
import re
import subprocess
from pathlib import Path
from statistics import geometric_mean

from measure import MEBIBYTE, PEERS, ROOT, Bench, Run, heading, mpirun, quiesce, require, row

SHARED = ["counter", "mailbox", "ring", "tree", "churn"]
COLLECTORS = ["orca-mac", "mac", "mac-weighted", "drl-collect", "crgc-collect", "snapshot"]
SUITE = ROOT / "bench/suite"


def ours(bench: Bench, workload: str, options: str = "") -> Run:
    run = bench.median(quiesce(f"run {workload} --threads 2 --divide {bench.divide} {options}"))
    require(run.json()["collected"] == run.json()["spawned"], run.output)
    return run


def figure(run: Run, name: str) -> float:
    found = re.search(rf" (?:OK|ok) .*{name}=([\d.]+)", run.output)
    if not found:
        raise SystemExit(f"a peer failed: {run.output}")
    return float(found[1])


def pony_program(bench: Bench, path: Path, *sources: Path) -> Path:
    """`path` is a program already linked, or a ponyc tree with a built libponyrt.a in it, or that file."""
    if path.is_file() and path.suffix != ".a":
        return path
    libraries = [path] if path.is_file() else sorted(path.glob("**/libponyrt.a"))
    tree = next((place for place in (path, *path.parents) if (place / "src/libponyrt/pony.h").exists()), None)
    if not libraries or not tree:
        raise SystemExit(f"{path} is not in a ponyc tree with a built libponyrt.a")
    bench.build(*"cc -w -O3 -march=native -mcx16 -flto=auto -DNDEBUG -DPONY -o pony".split(), f"-I{ROOT}", f"-I{tree}/src/libponyrt",
                f"-I{tree}/src/common", *sources, libraries[0], *"-lpthread -ldl -latomic -lm".split())
    return bench.directory / "pony"


def beside_pony(bench: Bench, pony: Path, runs: dict[str, Run]) -> None:
    heading("Beside Pony's runtime, detector on, every actor collected", "workload", "seconds", "Pony's", "ratio",
            "ratio without Pony's shutdown", "MiB", "Pony's MiB", "longest pause over the run")
    for workload, run in runs.items():
        peer = bench.median([pony, workload, str(bench.divide), "force", "--ponymaxthreads", "2"]) if workload != "churn" else \
            bench.once([pony, workload, str(bench.divide), "force", "--ponymaxthreads", "2"], (0, 1))
        # Pony's program stops waiting for its detector after 20 seconds.
        strict = f"{run.seconds / figure(peer, 't_all_freed'):.2f}" if " OK " in peer.output else "not all freed"
        row(workload, f"{run.seconds:.2f}", f"{peer.seconds:.2f}", f"{run.seconds / peer.seconds:.2f}", strict,
            f"{run.peak_bytes / MEBIBYTE:.0f}", f"{peer.peak_bytes / MEBIBYTE:.0f}", f"{run.json()['longest_pause'] / run.seconds:.2%}")


def beside_debians(bench: Bench, runs: dict[str, Run]) -> None:
    bench.build("c++", "-O3", "-march=native", "-std=c++17", PEERS / "caf_bench.cpp", "-o", "caf", "-lcaf_core", "-lpthread")
    bench.build("erlc", PEERS / "erl_bench.erl")
    bench.build("mpicc", "-O3", f"-I{ROOT}", PEERS / "gups_mpi.c", "-o", "gups")
    heading("Our whole run over the peer's time to its result; CAF and Erlang free actors by hand", "workload", "seconds", "over CAF's", "over Erlang's", "over MPI's")
    for workload, run in runs.items():
        peers = (["./caf", workload, str(bench.divide)], ["erl", "+S", "2", "+P", "4000000", "-noshell", "-run", "erl_bench", "main", workload, str(bench.divide)])
        row(workload, f"{run.seconds:.2f}", *(f"{run.seconds / figure(bench.once(peer), 't_result'):.2f}" for peer in peers), "")
    gups, peer = ours(bench, "gups"), bench.median([*mpirun(2), "./gups", str(bench.divide)], lambda run: figure(run, "t_result"))
    row("gups", f"{gups.seconds:.2f}", "", "", f"{gups.seconds / figure(peer, 't_result'):.2f}")


def runtime(bench: Bench) -> None:
    runs = {workload: ours(bench, workload) for workload in SHARED}
    if bench.pony:
        beside_pony(bench, pony_program(bench, bench.pony, PEERS / "pony_bench.c"), runs)
    beside_debians(bench, runs)
    heading("`churn` at ten times the pairs", "pairs", "MiB of the runtime's own memory")
    for run in runs["churn"], ours(bench, "churn", "--times 10"):
        row(f"{run.json()['result']:,}", f"{run.json()['peak_bytes'] / MEBIBYTE:.1f}")
    heading("Each collector: time over `snapshot`'s, and the longest pause", "workload", *COLLECTORS)
    for workload in SHARED:
        each = [ours(bench, workload, f"--gc {gc}") for gc in COLLECTORS]
        row(workload, *(f"{run.seconds / each[-1].seconds:.1f}, {run.json()['longest_pause'] * 1e3:.1f} ms" for run in each))
    changed_rule(bench)


def changed_rule(bench: Bench) -> None:
    heading("`churn` under `mac`, and with one of its rules harmlessly changed", "built in", "changed", "ratio")
    built_in, changed = (ours(bench, "churn", f"--gc {gc}").json()["seconds"] for gc in ("mac", ROOT / "examples/protocols/mac_changed.c"))
    row(f"{built_in:.2f}", f"{changed:.2f}", f"{changed / built_in:.2f}")


def suite_names(program: Path) -> list[str]:
    return subprocess.run([program], capture_output=True, text=True, check=False).stdout.split()


def suite_on_pony(bench: Bench, names: list[str]) -> Path | None:
    if not bench.pony:
        return None
    program = pony_program(bench, bench.pony, SUITE / "main.c", SUITE / "pony/run.c", *sorted(SUITE.glob("programs/*.c")))
    if suite_names(program) == names:
        return program
    # One --pony serves all the parts, so it may be the linked program of another.
    print(f"\n{program} is not this suite, so Pony's columns are left out.")
    return None


def suite_run(bench: Bench, program: Path, name: str) -> Run:
    return bench.median([program, name, str(bench.divide)], lambda run: figure(run, "result_seconds"))


def suite(bench: Bench) -> None:
    program = ROOT / "build/bench/suite/suite"
    names = suite_names(program)
    pony = suite_on_pony(bench, names)
    columns = ["seconds", "Pony's", "ratio", "MiB", "Pony's MiB"] if pony else ["seconds", "MiB"]
    heading("Ordinary actor programs, timed to the result", "program", *columns, "longest pause over the run")
    ratios: dict[str, float] = {}
    for name in names:
        run = suite_run(bench, program, name)
        seconds, memory = figure(run, "result_seconds"), f"{figure(run, 'peak_mib'):.0f}"
        pause = f"{figure(run, 'longest_pause') / figure(run, 'exit_seconds'):.2%}"
        if pony:
            peer = suite_run(bench, pony, name)
            peer_seconds = figure(peer, "result_seconds")
            ratios[name] = seconds / peer_seconds
            row(name, f"{seconds:.3f}", f"{peer_seconds:.3f}", f"{ratios[name]:.2f}", memory, f"{figure(peer, 'peak_mib'):.0f}", pause)
        else:
            row(name, f"{seconds:.3f}", memory, pause)
    if ratios:
        worst = max(ratios, key=lambda name: ratios[name])
        print(f"\nThe geometric mean of the ratios is {geometric_mean(ratios.values()):.2f}. The worst is {ratios[worst]:.2f}, for {worst}.")


def conform(bench: Bench) -> None:
    heading("`conform`, on logs of `orca-mac`", "workload", "actors", "events", "seconds", "events a second")
    for workload in "ring --divide 150", "ring --divide 15", "churn --divide 200", "churn --divide 20", "tree --divide 32":
        actors = bench.once(quiesce(f"run {workload} --threads 2 --record log")).json()["spawned"]
        run = bench.median(quiesce("conform log"))
        row(f"`{workload}`", f"{actors:,}", f"{run.json()['events']:,}", f"{run.seconds:.2f}", f"{run.json()['events'] / run.seconds:,.0f}")
