"""Runs a command with DISTCC_HOSTS set to a distccd that serves only it."""
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from pathlib import Path


def serve(listener, command, environment):
    while True:
        connection, _ = listener.accept()
        with connection:
            subprocess.run(command, stdin=connection, stdout=connection, env=environment)


# Started by root, distccd becomes an unprivileged user, who may not be able to read the build.
with tempfile.TemporaryDirectory(dir="/tmp") as folder, \
        socket.create_server(("127.0.0.1", 0)) as listener:
    host = Path(folder)
    build = Path(shutil.which("caretaker")).parent.parent
    for part in ("bin", "lib/caretaker"):
        shutil.copytree(build / part, host / part, symlinks=True)
    (host / "commands").write_text(f"{host}/bin/caretaker-cc\n")
    host.chmod(0o755)
    server = ["distccd", "--inetd", "--log-stderr", "--allow", "127.0.0.1"]
    environment = {"PATH": "/usr/bin:/bin", "DISTCC_CMDLIST": str(host / "commands")}
    threading.Thread(target=serve, args=(listener, server, environment), daemon=True).start()
    os.environ.update(DISTCC_HOSTS=f"127.0.0.1:{listener.getsockname()[1]}/1", DISTCC_FALLBACK="0",
                      DISTCC_DIR=os.getcwd())
    sys.exit(subprocess.run(sys.argv[1:]).returncode)
