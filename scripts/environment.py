"""A virtual environment in .venv, made and filled on first use. It needs only the standard library."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OLDEST = 3, 11


def ready_python(extra: str = "") -> Path:
    """The environment's Python, with xlopt and this extra installed."""
    if sys.version_info < OLDEST:
        sys.exit("xlopt needs Python 3.11 or later.")
    folder = ROOT / ".venv"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / f"installed-{extra}-{hashlib.sha256((ROOT / 'pyproject.toml').read_bytes()).hexdigest()[:12]}"
    if not stamp.exists():
        print(f"Installing xlopt into {folder}. This happens once.", flush=True)
        if not python.exists():
            venv.create(folder, with_pip=True, symlinks=os.name != "nt")
        run(
            python,
            "-m",
            "pip",
            "install",
            "--quiet",
            "--disable-pip-version-check",
            "-e",
            f".[{extra}]" if extra else ".",
        )
        stamp.touch()
    return python


def run(*command: object) -> None:
    """From the project's folder. A failure ends the script with the same status."""
    if status := subprocess.run([str(part) for part in command], cwd=ROOT).returncode:
        sys.exit(status)
