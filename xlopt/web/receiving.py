"""Take in one upload, within the limits."""

import asyncio
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData, UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.types import Message

from xlopt.batch.inputs import WORKBOOK_SUFFIXES
from xlopt.demand.ahead import Ahead
from xlopt.errors import InputError
from xlopt.exports.given import NAMES, WORKBOOK, range_named
from xlopt.web.jobs import Full, Job, Jobs
from xlopt.web.limits import Limits
from xlopt.web.upload import Upload
from xlopt.workbook.schema import MOST_WEEKS, SALES

_ENVELOPE = 10_000  # bytes of a form besides its files
_LONGEST_NAME = 120  # characters, so that with an ending it still fits a file system
_MOST_FIELDS = 30  # the span, and a choice for each column of the exports
_NO_FILE = "Send a multipart form, with the file in the field workbook."


async def receive_job(request: Request, jobs: Jobs) -> Job:
    """Take in the uploaded files and queue them as a job, or raise the HTTPException that says why not."""
    limits = jobs.limits
    if int(request.headers.get("content-length", 0)) > limits.upload + _ENVELOPE:
        raise HTTPException(413, limits.too_large)
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        raise HTTPException(400, _NO_FILE)
    try:
        with jobs.place():
            async with asyncio.timeout(limits.upload_seconds):
                form = await _counted(request, limits).form(max_files=len(NAMES) + 1, max_fields=_MOST_FIELDS)
            try:
                return await run_in_threadpool(_queued, form, jobs)
            finally:
                await form.close()
    except Full as full:
        raise HTTPException(503, str(full)) from None
    except TimeoutError:
        raise HTTPException(408, "The file took too long to arrive. Try again.") from None
    except OSError:
        raise HTTPException(503, "The server has no room to store the file. Try again later.") from None
    except (ClientDisconnect, ValueError):  # python-multipart's own errors are ValueErrors
        raise HTTPException(400, f"The upload is incomplete or damaged. {_NO_FILE}") from None


def _queued(form: FormData, jobs: Jobs) -> Job:
    files = _files(form)
    ahead = Ahead(_periods(form.get("periods") or "1"), _weeks(form.get("weeks")))
    has_a_workbook = WORKBOOK in files and _is_a_workbook(files[WORKBOOK])
    first = files.pop(WORKBOOK, None) or files.pop(SALES.name, None)
    if first is None:
        raise HTTPException(400, _NO_FILE)
    if files and not has_a_workbook:
        raise HTTPException(400, "Further files count only beside a workbook. Send one, or send the sales alone.")
    others = {name: _plain_name(file) for name, file in files.items()}
    upload = Upload(_plain_name(first), not has_a_workbook, ahead, _columns(form.getlist("column")), others)
    return jobs.add(upload, first.file, {name: file.file for name, file in files.items()})


def _files(form: FormData) -> dict[str, UploadFile]:
    """Give the files by their ranges. A form sends a field in which no file was chosen as an empty one."""
    found = {}
    for field, file in form.multi_items():
        if isinstance(file, UploadFile) and (file.filename or file.size):
            try:
                name = WORKBOOK if field == "workbook" else range_named(field)
            except InputError as error:
                raise HTTPException(400, str(error)) from None
            if name in found:
                raise HTTPException(400, f"{name} is given twice. Put all its rows into one file.")
            found[name] = file
    return found


def _is_a_workbook(file: UploadFile) -> bool:
    """Tell a workbook from a sales history, by the file's name and its first bytes."""
    suffix = Path(_plain_name(file)).suffix.lower()
    start = file.file.read(4)
    file.file.seek(0)
    return suffix != ".csv" and (suffix in WORKBOOK_SUFFIXES or start == b"PK\x03\x04")


def _counted(request: Request, limits: Limits) -> Request:
    """A client need not say how much it will send."""
    received = 0

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        if received > limits.upload + _ENVELOPE:
            raise HTTPException(413, limits.too_large)
        return message

    return Request(request.scope, receive)


def _columns(given: Sequence[object]) -> dict[str, str]:
    if not all(isinstance(choice, str) and "=" in choice for choice in given):
        raise HTTPException(400, 'Each column must be of the form "Units=Net items sold".')
    return {ours: theirs for ours, _, theirs in (str(choice).partition("=") for choice in given)}


def _weeks(given: object) -> int:
    if given and given not in [str(weeks) for weeks in range(1, MOST_WEEKS + 1)]:
        raise HTTPException(400, f"The weeks to plan for must be a whole number from 1 to {MOST_WEEKS}.")
    return int(str(given or 0))


def _periods(given: object) -> float:
    if not isinstance(given, str) or not re.fullmatch(r"[0-9]{1,6}(\.[0-9]+)?", given) or not float(given):
        raise HTTPException(400, "The periods to plan for must be a number above 0.")
    return float(given)


def _plain_name(file: UploadFile) -> str:
    """Strip a file's name of its folder and of marks that do not show. Its end is kept, as that tells its kind."""
    name = re.split(r"[/\\]", file.filename or "")[-1]
    name = "".join(mark for mark in name if not unicodedata.category(mark).startswith("C"))
    return name[-_LONGEST_NAME:].strip(" .") or "upload"
