"""How long `simulate` takes to find each faulty variant of each protocol, at bounds far past `check`."""
from statistics import median

from measure import Bench, heading, quiesce, row

SECONDS = 20
BOUNDS = "--actors 10 --sends 50"
# These faults show only under other options than their protocol's defaults.
OPTIONS = {"late-inc": "--delivery causal", "root-without-acquire": "--objects 10 --freezes 5"}
USE_AFTER_FREE = "pony --property sound --actors 8 --sends 30"


def faulty_models(bench: Bench) -> list[str]:
    models = []
    for name in [protocol["name"] for protocol in bench.once(quiesce("list")).json()["protocols"]]:
        protocol = bench.once(quiesce(f"list {name}")).json()
        bounds = BOUNDS if any(bound["name"] == "sends" for bound in protocol["bounds"]) else BOUNDS.split(" --sends")[0]
        models += [f"{name} {bounds} --variant {variant['name']} {OPTIONS.get(variant['name'], '')}".strip()
                   for variant in protocol["variants"] if variant["faulty"]]
    return models


def time_to_find(bench: Bench, model: str, seeds: int, seconds: int) -> None:
    runs = [bench.once(quiesce(f"simulate {model} --seed {seed} --threads 2 --runs 1000000000 --time {seconds}"), (1, 3))
            for seed in range(1, seeds + 1)]
    lengths = [run.json()["steps"] for run in runs if run.json()["verdict"] == "violated"]
    row(f"`{model}`", f"{len(lengths)} of {seeds}", f"{median(run.seconds for run in runs):.2f}",
        f"{max(run.seconds for run in runs):.2f}", max(lengths, default=""))


def simulation(bench: Bench) -> None:
    heading("`simulate`, 2 threads, with shrinking", "model", "seeds that find it", "median seconds", "most seconds", "longest trace")
    for model in faulty_models(bench):
        time_to_find(bench, model, bench.repeats, SECONDS)
    time_to_find(bench, USE_AFTER_FREE, 10, 120)
