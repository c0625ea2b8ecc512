"""Start the server, and clear up after it."""

import signal
import sys
import threading
from contextlib import closing, suppress

import uvicorn

from xlopt.batch.workers import DaskWorkers, LocalWorkers
from xlopt.web.access import Access
from xlopt.web.guard import Guard
from xlopt.web.jobs import Jobs
from xlopt.web.limits import Limits
from xlopt.web.listening import listening, run_loop
from xlopt.web.routes import application

_LAST_REQUESTS = 2  # seconds that they are given at shutdown
_OPEN_FILES = 4096  # a Mac allows 256 unless asked, and every job holds one


def run_server(host: str, port: int, access: Access, scheduler: str | None) -> None:
    """Serve the page and its jobs until Ctrl-C or SIGTERM."""
    limits = Limits()
    _allow_open_files()
    with listening(host, port) as listener:
        workers = DaskWorkers(scheduler, None) if scheduler else LocalWorkers(None, limits.waiting)
        with closing(Jobs(workers, limits)) as jobs, suppress(KeyboardInterrupt):
            if threading.current_thread() is threading.main_thread():
                signal.signal(signal.SIGTERM, signal.default_int_handler)  # uvicorn raises it again once it has ended
            shown = f"[{host}]" if ":" in host else host
            print(f"xlopt is at http://{shown}:{listener.getsockname()[1]}/ until you press Ctrl-C.", flush=True)
            run_loop(uvicorn.Server(_configuration(Guard(application(jobs), access))).serve([listener]))


def _configuration(app: Guard) -> uvicorn.Config:
    """There is no access log, since an address holds a job's id."""
    return uvicorn.Config(
        app,
        access_log=False,
        log_level="warning",
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=_LAST_REQUESTS,
    )


def _allow_open_files() -> None:
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < _OPEN_FILES:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (min(_OPEN_FILES, hard) if hard >= 0 else _OPEN_FILES, hard))
