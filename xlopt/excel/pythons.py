"""Two kinds of Python on Windows that need care: the Microsoft Store's, and conda's."""

import os
import re
from pathlib import Path


def _base_folder(python: str) -> Path:
    """Find the folder of the Python that a virtual environment was made from, or else of this Python."""
    settings = Path(python).parent.parent / "pyvenv.cfg"
    home = re.search(r"^home *= *(.+)", settings.read_text("utf-8", "replace"), re.M) if settings.is_file() else None
    return Path(home[1].strip()) if home else Path(python).parent


def is_from_the_store(python: str) -> bool:
    """Say whether this Python is, or was made from, the Microsoft Store's.

    What such a Python writes under %APPDATA% goes to a private folder, where Excel never looks.
    """
    return "windowsapps" in re.split(r"[\\/]", str(_base_folder(python)).lower())


def conda_environment(python: str) -> Path | None:
    """Find the conda environment that this Python is, or was made from. Return None if there is none."""
    folder = _base_folder(python)
    return folder if (folder / "conda-meta").is_dir() else None


def conda_settings(python: str) -> dict[str, str]:
    """Make the settings by which the macro activates conda first, so that the environment's DLLs are found.

    There are none if it cannot.
    """
    environment = conda_environment(python)
    if not environment:
        return {}
    roots = [environment, environment.parent.parent, *Path(os.environ.get("CONDA_EXE", "")).parents[1:2]]
    root = next((root for root in roots if (root / "condabin" / "conda.bat").is_file()), None)
    if not root:
        return {}
    if environment == root:
        name = "base"
    elif environment.parent == root / "envs":
        name = environment.name
    else:
        name = str(environment)
    # The macro quotes neither, and escapes only the spaces in the first.
    plain = re.fullmatch(r"[^&()^%]+", str(root)) and re.fullmatch(r"[^&()^% ]+", name)
    return {"CONDA PATH": str(root), "CONDA ENV": name} if plain else {}


def without_activation(python: str) -> dict[str, str]:
    """Return this process's variables, without those that activating conda has added. Excel has none of them."""
    environment = conda_environment(python)
    folders = os.environ.get("PATH", "").split(os.pathsep)
    path = os.pathsep.join(
        folder for folder in folders if not (environment and Path(folder).is_relative_to(environment))
    )
    return {key: value for key, value in os.environ.items() if not key.startswith("CONDA_")} | {"PATH": path}
