"""Headless LibreOffice, which stands in for Excel."""

import json
import os
import secrets
import shutil
import signal
import subprocess
from pathlib import Path

BRIDGE = Path(__file__).with_name("uno_bridge.py")


def uno_python():
    """The Python that can talk to LibreOffice, or None."""
    if shutil.which("soffice"):
        beside = Path(shutil.which("soffice")).resolve().with_name("python")
        for python in (path for path in (beside, Path("/usr/bin/python3")) if path.exists()):
            if not subprocess.run([python, "-c", "import uno"], capture_output=True).returncode:
                return str(python)
    return None


class Office:
    def __init__(self, profile):
        self.pipe = f"xlopt{secrets.token_hex(4)}"
        flags = "--headless", "--norestore", f"--accept=pipe,name={self.pipe};urp;"
        command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", *flags]
        self._process = subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True
        )
        self.document = Remote(self.pipe)

    def close(self):
        self.document.disconnect()
        os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()


class Remote:
    """Calls the methods of uno_bridge.Document. `before` hears of each call, and may raise."""

    def __init__(self, pipe):
        self._bridge = subprocess.Popen(
            [uno_python(), "-I", BRIDGE, pipe], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        self.before = None

    def disconnect(self):
        self._bridge.communicate()

    def __getattr__(self, name):
        def call(*arguments):
            if self.before:
                self.before(name, *arguments)
            print(json.dumps([name, *arguments]), file=self._bridge.stdin, flush=True)
            error, answer = json.loads(self._bridge.stdout.readline())
            if error:
                raise RuntimeError(f"{name}: {error}")
            return answer

        return call
