"""Write a file whole, or not at all."""

import errno
import os
import secrets
import shutil
import stat
from contextlib import suppress
from pathlib import Path

from xlopt.errors import XloptError

_ADVICE = {
    errno.ENOSPC: "the disk is full. Free some space, or write it elsewhere",
    errno.EDQUOT: "the disk is full. Free some space, or write it elsewhere",
    errno.EACCES: "it is open in another program, or is read-only. Close it, or write it elsewhere",
}


def _refusal(path: Path, why: str) -> XloptError:
    return XloptError(f"{path} was not written: {why}.")


def check_writable(path: Path) -> None:
    """Raise XloptError if it can be known, before any work is done, that this file cannot be written."""
    try:
        if path.is_dir():
            raise _refusal(path, "it is a folder. Name a file")
        if not path.exists():
            return
        if not path.is_file():
            raise _refusal(path, "it is not an ordinary file. Name another")
        if not (os.access(path, os.W_OK) and path.stat().st_mode & stat.S_IWUSR):
            raise _refusal(path, "it is read-only. Allow writing to it, or write it elsewhere")
    except OSError as error:
        raise _refusal(path, f"{error.strerror}") from error
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.exists(path.with_name(lock)):
            raise _refusal(path, f"it is open in a spreadsheet program. Close it, or if it is not open, delete {lock}")


def write_whole(path: Path, data: bytes) -> None:
    """Write a file by way of a temporary one beside it, so that a failure leaves the old file as it was."""
    check_writable(path)
    target = path.resolve()  # through a link, not over it
    draft = target.with_name(f".xlopt-{secrets.token_hex(6)}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as stream:
            if target.exists():
                with suppress(OSError):  # some network drives have no modes
                    shutil.copymode(target, draft)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise _refusal(path, _ADVICE.get(error.errno or 0, f"{error.strerror}. Write it elsewhere")) from error
    finally:
        with suppress(OSError):
            draft.unlink()
