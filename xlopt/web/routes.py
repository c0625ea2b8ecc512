"""The routes. They are public: add to them, and never rename one."""

import html
import json
import re
from collections.abc import Awaitable, Callable
from pathlib import Path
from string import Template
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from xlopt.forms.templates import TEMPLATES, built_file
from xlopt.web.guard import refusal
from xlopt.web.jobs import Job, Jobs
from xlopt.web.limits import MB, Limits
from xlopt.web.receiving import receive_job
from xlopt.web.store import Gone
from xlopt.workbook.schema import MOST_WEEKS

_STATIC = Path(__file__).with_name("static")
_SCRIPTS = ("page.js", "files.js", "result.js")
_ASSETS = dict.fromkeys(_SCRIPTS, "text/javascript") | {"page.css": "text/css", "icon.svg": "image/svg+xml"}
_KINDS = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.12",
    ".zip": "application/zip",
}
_UNKNOWN = "There is no such job. It may have been deleted, or the server restarted. Send the file again."


def application(jobs: Jobs) -> Starlette:
    """Build the web application that serves the page, the templates and these jobs."""
    routes = [
        Route("/", _fixed(_page(jobs.limits).encode(), "text/html")),
        *(Route(f"/{name}", _fixed((_STATIC / name).read_bytes(), kind)) for name, kind in _ASSETS.items()),
        Route("/templates/{name}", _template),
        Route("/jobs", _add, methods=["POST"]),
        Route("/jobs/{id}", _state),
        Route("/jobs/{id}", _delete, methods=["DELETE"]),
        Route("/jobs/{id}/page", _sheets),
        Route("/jobs/{id}/workbook", _workbook),
        Route("/jobs/{id}/orders", _orders),
        Route("/jobs/{id}/stop", _stop, methods=["POST"]),
    ]
    app = Starlette(routes=routes, exception_handlers={HTTPException: _refused, Gone: _refused})
    app.state.jobs = jobs
    app.router.redirect_slashes = False
    return app


def _page(limits: Limits) -> str:
    links = (
        f'<li><a href="templates/{name}" download>{name}.xlsx</a> <span>{html.escape(purpose)}</span></li>'
        for name, purpose in TEMPLATES.items()
    )
    return Template((_STATIC / "page.html").read_text("utf-8")).substitute(
        templates="\n".join(links),
        most_bytes=limits.upload,
        most_weeks=MOST_WEEKS,
        most_megabytes=f"{limits.upload / MB:g}",
        too_large=html.escape(limits.too_large),
        search_minutes=f"{limits.time_limit / 60:g}",
        kept_minutes=f"{limits.kept_seconds / 60:g}",
    )


def _fixed(content: bytes, kind: str) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        return Response(content, media_type=kind)

    return endpoint


def _refused(request: Request, error: Exception) -> Response:
    return refusal(error.status_code, error.detail) if isinstance(error, HTTPException) else refusal(404, _UNKNOWN)


def _attachment(name: str) -> dict[str, str]:
    """Make a download's headers, with a plain name for old programs and the true one percent-encoded."""
    plain = re.sub(r"[^A-Za-z0-9 ._-]", "_", name)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return {"Content-Disposition": disposition, "Content-Type": _KINDS[Path(name).suffix]}


def _template(request: Request) -> Response:
    name = request.path_params["name"].removesuffix(".xlsx")
    if name not in TEMPLATES:
        raise HTTPException(404, f"There is no such template. Choose from {', '.join(TEMPLATES)}.")
    return Response(built_file(f"{name}.xlsx").read_bytes(), headers=_attachment(f"{name}.xlsx"))


def _job(request: Request) -> Job:
    jobs: Jobs = request.app.state.jobs
    if job := jobs.find(request.path_params["id"]):
        return job
    raise HTTPException(404, _UNKNOWN)


async def _add(request: Request) -> Response:
    return JSONResponse({"id": (await receive_job(request, request.app.state.jobs)).id})


def _state(request: Request) -> Response:
    job = _job(request)
    state = job.state
    progress = request.app.state.jobs.progress(job)
    result = json.loads(job.store.read("result")) if state in ("done", "failed") else None
    found = {"state": state, "progress": progress, "result": result}
    found |= {"name": job.upload.name, "kind": "sales" if job.upload.is_sales else "workbook"}
    found |= {"orders": job.orders or None, "headers": job.headers}
    return Response(json.dumps(found), media_type="application/json")


def _sheets(request: Request) -> Response:
    if (job := _job(request)).ended is None:
        raise HTTPException(409, "The job has not ended yet.")
    return HTMLResponse(job.store.read("page"))


def _workbook(request: Request) -> Response:
    if (job := _job(request)).state != "done":
        raise HTTPException(409, f"There is no workbook, since the job is {job.state}.")
    return _download(job, "workbook", job.upload.result_name)


def _orders(request: Request) -> Response:
    if (job := _job(request)).state != "done" or not job.orders:
        raise HTTPException(409, "There are no orders, since the job has no plan.")
    return _download(job, "orders", job.upload.orders_name)


def _download(job: Job, part: str, name: str) -> Response:
    headers = _attachment(name) | {"Content-Length": str(job.store.length(part))}
    return StreamingResponse(job.store.chunks(part), headers=headers)


def _stop(request: Request) -> Response:
    _job(request).watch.stop.set()
    return _state(request)


def _delete(request: Request) -> Response:
    request.app.state.jobs.delete(_job(request))
    return Response(status_code=204)
