"""browse.py PAGE [BUTTON-ID...]: prints the page as Chromium has it after those clicks."""
import os
import subprocess
import sys
from pathlib import Path

clicks = "".join(f"document.getElementById('{button}').click();" for button in sys.argv[2:])
page = Path("clicked.html").resolve()
page.write_bytes(Path(sys.argv[1]).read_bytes() + f"<script>{clicks}</script>".encode())
flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         f"--user-data-dir={page.with_name('profile')}"]
if os.geteuid() == 0:
    flags.append("--no-sandbox")  # Chromium does not start as root without it.
subprocess.run(["chromium", *flags, "--dump-dom", page.as_uri()], check=True, timeout=120)
