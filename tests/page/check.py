#!/usr/bin/env python3
"""usage: check.py QUIESCE SOURCE_DIR

Opens `show --format html` in headless Chromium, presses keys in it, and reads back what it shows.
"""
import html
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

quiesce, source = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()

PROBE = """<script>
const seen = {errors: window.errors, steps: []};
const slider = document.querySelector("input[type=range]");
for (const key of ["Home", "ArrowRight", "ArrowRight", "ArrowLeft", "End"]) {
  document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
  seen.steps.push(Number(slider.value));
}
seen.text = document.body.innerText;
seen.overflows = document.documentElement.scrollWidth > window.innerWidth;
seen.pictures = document.querySelectorAll("svg").length;
seen.background = getComputedStyle(document.body).backgroundColor;
slider.value = 1;
slider.dispatchEvent(new Event("input", {bubbles: true}));
seen.firstText = document.body.innerText;
document.body.textContent = JSON.stringify(seen);
</script>"""
LISTENER = "<script>window.errors = []; window.onerror = window.alert = (e) => errors.push(String(e));</script>"


def run(*words):
    return subprocess.run([quiesce, *words], text=True, stdout=subprocess.PIPE).stdout


def look(trace, *flags):
    page = run("show", str(trace), "--format", "html")
    assert not re.search(r"""(src|href)=["']?https?:|@import""", page), "the page needs the network"
    page = re.sub(r"""<meta[^>]*Content-Security-Policy[^>]*>""", "", page)
    Path("page.html").write_text(page.replace("<script", LISTENER + "<script", 1) + PROBE)
    dom = subprocess.run(
        ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--user-data-dir=profile", "--dump-dom", *flags,
         *(["--no-sandbox"] if os.geteuid() == 0 else []), Path("page.html").resolve().as_uri()],
        text=True, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, timeout=120).stdout
    seen = json.loads(html.unescape(re.search(r"<body[^>]*>(\{.*\})\s*</body>", dom, re.S)[1]))
    assert not seen["errors"] and not seen["overflows"] and seen["pictures"] >= 1, seen
    return seen


with tempfile.TemporaryDirectory() as directory:
    os.chdir(directory)
    os.environ["XDG_CACHE_HOME"] = directory
    run("check", "mac", "--variant", "no-confirm", "--property", "sound")
    light = look(1)
    assert light["steps"] == [0, 1, 2, 1, 8] and "was collected" in light["text"], light
    assert "external gains a1" in light["firstText"] and light["firstText"] != light["text"]
    assert look(1, "--force-dark-mode", "--blink-settings=preferredColorScheme=0")["background"] != light["background"]

    Path("long.script").write_text("mac --sends 100\nCREATE(a0)\n" + "SEND(a0, a1, {a1})\nRECVAPP(a1)\nBLOCK(a1)\n" * 100)
    run("replay", "--script", "long.script", "--save")
    assert look(2, "--window-size=500,800")["steps"][-1] == 301

    hostile = "</script><script>alert(1)</script><img src=x onerror=alert(2)>"
    protocol = (source / "examples/protocols/refcount_interface1.c").read_text()
    Path("hostile.c").write_text(protocol.replace("which was collected", hostile).replace('"SHARE"', '"<b>SHARE"'))
    run("check", "./hostile.c", "--delivery", "fifo")
    assert hostile in look(3)["text"]
print("the page works")
