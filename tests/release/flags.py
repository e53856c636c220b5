"""Each command's flags, read from the help that is printed from the parser's own tables."""
import re

from support import sections, shell


def breaches(directory):
    for command, promised in sections("flags.txt"):
        listed = re.findall(r"^ +(--[\w-]+)( \S)?", shell(f"quiesce {command} --help", directory).stdout, re.M)
        found = {f"{flag} VALUE" if value else flag for flag, value in listed}
        yield from (f"quiesce {command} lacks {flag}" for flag in promised if flag not in found)
