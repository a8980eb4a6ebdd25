"""Runs a command, and prints how often a file was opened meanwhile."""
import ctypes
import os
import struct
import subprocess
import sys

IN_CLOSE_NOWRITE, IN_OPEN = 0x10, 0x20

libc = ctypes.CDLL(None)
events = libc.inotify_init()
# With the closes between them, the opens are not merged into one event.
assert libc.inotify_add_watch(events, os.fsencode(sys.argv[1]), IN_OPEN | IN_CLOSE_NOWRITE) >= 0
subprocess.run(sys.argv[2:], check=True, stdout=subprocess.DEVNULL)
masks = [mask for _, mask, _, _ in struct.iter_unpack("iIII", os.read(events, 1 << 16))]
print("opens:", masks.count(IN_OPEN))
