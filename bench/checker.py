"""The explorer beside SPIN and Rumur; how far it reaches; and what ranks cost."""
import re
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from statistics import mean

from measure import MEBIBYTE, PEERS, Bench, Run, heading, mpirun, named_protocol, quiesce, require, row

PROPERTIES = "--property refcount --property perceived --property true-cycle --property sound"
MODELS = {(3, 1): 7_801_702, (2, 4): 48_737_956}
PEER_COLUMNS = "actors, sends", "checker", "seconds", "states a second", "over SPIN's", "bytes a state"
RATES = [
    "mac --actors 3 --sends 1",
    "orca --actors 3 --sends 2 --payload 2",
    "drl --actors 3 --sends 1 --external 0",
    "drl --actors 2 --sends 2 --external 0",
]
REACH = [
    "mac --actors 3 --sends 1",
    "mac --actors 3 --sends 2",
    "mac --actors 4 --sends 1",
    "orca --actors 3 --sends 2 --objects 2",
    "drl --actors 3 --sends 1",
    "drl --actors 4 --sends 1 --external 0 --property sound",
    "crgc --actors 4 --sends 1 --property sound",
    "examples/protocols/mac_changed.c --actors 3 --sends 2",
    "bench/protocols/crgc_core.c --actors 3 --sends 2 --property sound",
    "bench/protocols/crgc_core_interface1.c --actors 3 --sends 2 --property sound",
]


@cache
def spin(directory: Path, actors: int, sends: int) -> Run:
    bench = Bench(directory, 1, 1, None)
    bench.build("spin", f"-DN={actors}", f"-DM={sends}", "-a", PEERS / "mac.pml")
    bench.build(*"cc -w -O3 -march=native -DSAFETY -DNOREDUCE -DNOBOUNDCHECK -DMEMLIM=20000 pan.c -o pan".split())
    run = bench.once(["./pan", "-E", "-w26"])
    # SPIN also stores the state before the set-up step.
    require("errors: 0" in run.output and f" {MODELS[actors, sends] + 1} states, stored" in run.output, run.output)
    return run


def rumur(bench: Bench, actors: int, sends: int) -> Run:
    model = re.sub(r"M: \d+;", f"M: {sends};", re.sub(r"N: \d+;", f"N: {actors};", (PEERS / "mac.m").read_text()))
    (bench.directory / "mac.m").write_text(model)
    bench.build(*"rumur --deadlock-detection off --threads 2 --output mac.c mac.m".split())
    bench.build(*"cc -w -std=c11 -O3 -march=native -mcx16 mac.c -o rumur -lpthread".split())
    run = bench.once(["./rumur"])
    require(f"{MODELS[actors, sends]} states" in run.output, run.output[-500:])
    return run


def exact(actors: int, sends: int, threads: int) -> list[str | Path]:
    return quiesce(f"check mac --actors {actors} --sends {sends} --reduce none {PROPERTIES} --threads {threads}")


def peer_row(actors: int, sends: int, name: str, run: Run, yardstick: Run) -> None:
    states = MODELS[actors, sends]
    row(f"{actors}, {sends}", name, f"{run.seconds:.2f}", f"{states / run.seconds:,.0f}",
        f"{yardstick.seconds / run.seconds:.1f}", f"{run.peak_bytes / states:.1f}")


def beside_spin(bench: Bench) -> dict[tuple[int, int], Run]:
    heading("Exact search of MAC", *PEER_COLUMNS)
    on_two_threads = {}
    for (actors, sends), states in MODELS.items():
        yardstick = spin(bench.directory, actors, sends)
        peer_row(actors, sends, "SPIN", yardstick, yardstick)
        for name, threads in ("Quiesce, 1 thread", 1), ("Quiesce, 2 threads", 2):
            run = on_two_threads[actors, sends] = bench.median(exact(actors, sends, threads))
            require(run.json()["states"] == states, run.output)
            peer_row(actors, sends, name, run, yardstick)
    return on_two_threads


def beside_separate_runs(bench: Bench) -> None:
    """Two processes at once show what the two cores can give, with nothing shared."""
    heading("Two threads beside two one-thread runs at once", "actors, sends", "two threads, s", "two runs, s", "throughput over theirs")
    for actors, sends in MODELS:
        pairs = []
        for _ in range(bench.repeats):
            with ThreadPoolExecutor(2) as both:
                apart = mean(run.seconds for run in both.map(bench.once, [exact(actors, sends, 1)] * 2))
            pairs.append((bench.once(exact(actors, sends, 2)).seconds, apart))
        together, apart = sorted(pairs, key=lambda pair: pair[1] / pair[0])[len(pairs) // 2]
        row(f"{actors}, {sends}", f"{together:.2f}", f"{apart:.2f}", f"{apart / 2 / together:.2f}")


def spilling(bench: Bench, in_memory: Run) -> None:
    heading("MAC 2, 4 with `--memory 150M --spill`", "seconds", "over the time in memory", "MiB")
    run = bench.once([*exact(2, 4, 2), "--memory", "150M", "--spill", bench.directory])
    require(run.json()["states"] == MODELS[2, 4], run.output)
    row(f"{run.seconds:.2f}", f"{run.seconds / in_memory.seconds:.1f}", f"{run.peak_bytes / MEBIBYTE:.0f}")


def other_protocols(bench: Bench) -> None:
    heading("Exact search, default properties, 2 threads", "model", "states", "seconds", "rate over MAC's", "bytes a state")
    rates: list[float] = []
    for model in RATES:
        command = quiesce(f"check {model} --reduce none --threads 2")
        run = bench.once(command) if rates else bench.median(command)
        states = run.json()["states"]
        rates.append(states / run.seconds)
        row(f"`{model}`", f"{states:,}", f"{run.seconds:.2f}", f"{rates[-1] / rates[0]:.2f}", f"{run.peak_bytes / states:.0f}")


def checker(bench: Bench) -> None:
    on_two_threads = beside_spin(bench)
    beside_separate_runs(bench)
    spilling(bench, on_two_threads[2, 4])
    other_protocols(bench)


def beside_rumur(bench: Bench) -> None:
    heading("Exact search of MAC", *PEER_COLUMNS)
    for actors, sends in MODELS:
        peer_row(actors, sends, "Rumur, 2 threads", rumur(bench, actors, sends), spin(bench.directory, actors, sends))


def reach(bench: Bench) -> None:
    yardstick = spin(bench.directory, 3, 1).seconds
    heading(f"Default options, 2 threads; SPIN takes {yardstick:.1f} s for the first", "model", "verdict", "engine", "states", "seconds", "over SPIN's time", "MiB")
    for model in REACH:
        protocol, options = model.split(" ", 1)
        command = [*quiesce(f"check {options} --threads 2 --memory 16G --time 900"), named_protocol(bench, protocol)]
        run = bench.median(command) if model == REACH[0] else bench.once(command, (0, 1, 3))
        row(f"`{model}`", run.json()["verdict"], run.json()["engine"], f"{run.json()['states']:,}", f"{run.seconds:.2f}",
            f"{run.seconds / yardstick:.3f}", f"{run.peak_bytes / MEBIBYTE:,.0f}")


def ranks(bench: Bench) -> None:
    heading("`mac --actors 2 --sends 4 --reduce none`, one thread a rank", "ranks", "seconds", "largest rank, MiB", "over one rank's", "bytes sent a state")
    peaks = []
    for count in 1, 2, 4:
        run = bench.once([*mpirun(count), *quiesce("check mac --actors 2 --sends 4 --reduce none --threads 1")])
        require(run.json()["states"] == MODELS[2, 4], run.output)
        peaks.append(run.peak_bytes)
        row(count, f"{run.seconds:.1f}", f"{run.peak_bytes / MEBIBYTE:,.0f}", f"{peaks[-1] / peaks[0]:.2f}",
            f"{run.json().get('bytes_sent', 0) / MODELS[2, 4]:.0f}")
