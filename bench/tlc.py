"""CRGC and EWD998 beside TLC, which is not part of Quiesce, and neither are the two specifications."""
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from measure import Bench, Run, heading, named_protocol, quiesce, require, row

# The authors' specification has no budget on sends, so this adds ours.
BOUNDED_CRGC = """---- MODULE Bounded ----
EXTENDS Dynamic
CONSTANT Budget
BoundedNext == Next /\\ sum([a \\in Actors' |-> sum(actors'[a].sent)]) <= Budget
====
"""


@dataclass
class Model:
    ours: str
    needs: str  # The file by which its folder is known.
    module: str
    configuration: str


MODELS = [
    Model("crgc --actors 2 --sends 2", "Dynamic.tla", "Bounded",
          "CONSTANTS ActorName = {a, b} null = null Budget = 2 INIT Init NEXT BoundedNext INVARIANT Spec"),
    Model("examples/protocols/ewd998.c --actors 3 --property sound --property inductive", "EWD998.tla", "EWD998",
          "CONSTANT N = 3 INIT Init NEXT Next CONSTRAINT StateConstraint INVARIANTS TerminationDetection Inv"),
]


def run_tlc(bench: Bench, jar: Path, model: Model, folder: Path) -> Run:
    for source in folder.glob("*.tla"):
        shutil.copy(source, bench.directory)
    (bench.directory / "Bounded.tla").write_text(BOUNDED_CRGC)
    (bench.directory / "model.cfg").write_text(f"{model.configuration} CHECK_DEADLOCK FALSE\n")
    # Without this file in its home, TLC looks up a host for usage statistics.
    (bench.directory / ".tlaplus").mkdir(exist_ok=True)
    (bench.directory / ".tlaplus/esc.txt").write_text("NO_STATISTICS\n")
    return bench.once(["java", f"-Duser.home={bench.directory}", "-XX:+UseParallelGC", "-cp", jar, "tlc2.TLC",
                       "-workers", "2", "-config", "model.cfg", f"{model.module}.tla"])


def tlc(bench: Bench) -> None:
    if not bench.tlc:
        print("\nTLC is left out; --tlc and --tla say where it and the specifications are.")
        return
    heading("Exact search beside TLC, 2 threads each", "model", "states", "TLC, s", "Quiesce, s", "times as fast")
    for model in MODELS:
        folder = next((folder for folder in bench.specifications if (folder / model.needs).exists()), None)
        if not folder:
            row(f"`{model.ours}`", f"no --tla folder has {model.needs}", "", "", "")
            continue
        protocol, options = model.ours.split(" ", 1)
        command = [*quiesce(f"check {options} --reduce none --threads 2"), named_protocol(bench, protocol)]
        ours, theirs = bench.median(command), run_tlc(bench, bench.tlc, model, folder)
        states = ours.json()["states"]
        require(re.search(rf"No error has been found.*\b{states} distinct states found", theirs.output, re.S), theirs.output)
        row(f"`{model.ours}`", f"{states:,}", f"{theirs.seconds:.1f}", f"{ours.seconds:.2f}", f"{theirs.seconds / ours.seconds:.0f}")
