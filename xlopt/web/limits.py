"""What one server takes on. docs/reference/server.md states them."""

from dataclasses import dataclass

MB = 1_000_000


@dataclass(frozen=True)
class Limits:
    """These are one server's limits on uploads, waiting jobs, time and kept results."""

    upload: int = 50 * MB  # a sales history of a million rows is about 40 MB
    upload_seconds: float = 300.0  # or stalled uploads would hold the places in the queue
    waiting: int = 40  # jobs: on two cores, twenty minutes' work at the usual time limit
    time_limit: float = 300.0  # seconds
    reading_seconds: float = 600.0  # a million rows of sales take about 90 s to estimate
    kept_seconds: float = 3600.0  # after a job has ended
    kept_jobs: int = 500  # each holds a file open
    kept_bytes: int = 4000 * MB

    @property
    def too_large(self) -> str:
        return f"The upload is larger than {self.upload / MB:g} MB. Delete the sheets or rows that xlopt does not need."
