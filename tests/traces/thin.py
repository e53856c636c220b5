#!/usr/bin/env python3
"""usage: thin.py [WAY]... <LOG

Turns a complete log of version 1 into one of version 2 that says less. A WAY is a key to leave out, or one of:
  -RULE       leave out the rule's lines
  ~RULE       the same, and list the rule as hidden
  fragments   one line for each thing that a step did, with no rule
  ids         take messages by id
  senders     take messages by their sender alone
  kinds       take messages by their kind alone
  halves      keep only the first field of each body and state
  unrecorded  "sent" is null"""

import json
import sys
from collections import Counter

ways = set(sys.argv[1:])
header, *events, end = [json.loads(line) for line in sys.stdin]
header["version"] = 2
hidden = [way[1:] for way in sorted(ways) if way[0] == "~"]
if hidden:
    header["hidden"] = hidden

sent, kinds = Counter(), {}
for event in sorted(events, key=lambda event: event["n"]):
    for message in event.get("sent", []):
        key = f"{event['process']}/{sent[event['process']]}"
        sent[event["process"]] += 1
        kinds[key] = message["kind"]
        if "ids" in ways:
            message["id"] = key


def halved(record):
    return dict(list(record.items())[:1]) if "halves" in ways else record


def thinned(event):
    if "took" in event:
        sender, key = event["took"][0], "%s/%d" % tuple(event["took"])
        forms = {"ids": key, "senders": {"from": sender}, "kinds": {"kind": kinds.get(key)}}
        event["took"] = next((forms[way] for way in forms if way in ways), event["took"])
    for message in event.get("sent", []):
        if "body" in ways:
            message.pop("body", None)
        elif "body" in message:
            message["body"] = halved(message["body"])
    if "state" in event:
        event["state"] = halved(event["state"])
    if "unrecorded" in ways:
        event["sent"] = None
    event = {key: value for key, value in event.items() if key not in ways}
    if "fragments" not in ways:
        return [event]
    parts = [{"took": event["took"]}] if "took" in event else []
    parts += [{key: [item]} for key in ("new", "sent", "collected") for item in event.get(key, [])]
    parts += [{"state": event["state"]}] if "state" in event else []
    return [{"process": event["process"], **part} for part in parts]


if "fragments" in ways or "n" in ways:
    # Without numbers, each process's lines must be in its own order.
    queues = {}
    for event in sorted(events, key=lambda event: -event["n"]):
        queues.setdefault(event["process"], []).append(event)
    events = [queues[event["process"]].pop() for event in events]
lines = [line for event in events if not {"-" + event["rule"], "~" + event["rule"]} & ways for line in thinned(event)]
for line in [header, *lines, {"end": len(lines)}]:
    print(json.dumps(line, separators=(",", ":")))
