"""What the parts of the test share."""
import subprocess
from pathlib import Path

FIXTURES, LISTS = Path(__file__).parent / "fixtures", Path(__file__).parent / "lists"


def shell(command, directory):
    return subprocess.run(["bash", "-eo", "pipefail", "-c", command], cwd=directory, encoding="utf-8",
                          stdin=subprocess.DEVNULL, capture_output=True)


def lines(name):
    """The lines of a list, less its comments."""
    found = [line for line in (LISTS / name).read_text("utf-8").splitlines() if line and not line.startswith("#")]
    assert found, f"{name} is empty"
    return found


def sections(name):
    """Each [title] of a list, with the lines under it."""
    found = []
    for line in lines(name):
        if line.startswith("["):
            found.append((line[1:-1], []))
        else:
            found[-1][1].append(line)
    return found
