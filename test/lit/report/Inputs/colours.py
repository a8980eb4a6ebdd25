"""colours.py COMMAND...: says in which settings the command's output is coloured."""
import os
import pty
import subprocess
import sys


def describe(setting, on_terminal, flags=(), **variables):
    reader, writer = pty.openpty() if on_terminal else os.pipe()
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **variables}
    subprocess.run([*sys.argv[1:], *flags], stdout=writer, env=environment)
    print(f"{setting}:", "coloured" if b"\x1b[" in os.read(reader, 4096) else "plain")


describe("terminal", True)
describe("terminal with NO_COLOR", True, NO_COLOR="1")
describe("terminal with NO_COLOR and --color always", True, ["--color", "always"], NO_COLOR="1")
describe("terminal with --color never", True, ["--color", "never"])
describe("pipe", False)
