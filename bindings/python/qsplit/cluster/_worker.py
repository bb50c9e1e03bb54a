"""What runs on a Dask worker: the formula that it gets once, and the task for a job."""

from __future__ import annotations

import threading
import time

from distributed import Worker, WorkerPlugin, get_worker

from .. import _native
from .._call import Call

# Dask pauses a worker at 0.8 of its limit, and kills it at 0.95.
MEMORY_PART = 0.75
# A driver that was killed cannot take its plugin back, so that lets go of its tables by itself.
IDLE_SECONDS = 60


class Briefed(WorkerPlugin):
    """Dask gives a plugin to each worker, also to one that comes late."""

    def __init__(self, briefing: bytes) -> None:
        self._briefing = briefing

    def setup(self, worker: Worker) -> None:
        self._lock = threading.Lock()
        self._native: _native.Worker | None = None
        self._used = time.monotonic()
        self._is_wanted = True
        self._sweep(worker)

    def teardown(self, worker: Worker) -> None:
        self._native, self._is_wanted = None, False

    def _sweep(self, worker: Worker) -> None:
        if time.monotonic() > self._used + IDLE_SECONDS:
            self._native = None
        if self._is_wanted:
            worker.loop.call_later(IDLE_SECONDS, self._sweep, worker)

    def touch(self) -> None:
        self._used = time.monotonic()

    def native(self) -> _native.Worker:
        with self._lock:
            self.touch()
            native = self._native = self._native or _native.Worker(self._briefing)
            return native


def do_job(name: str, job: bytes) -> bytes:
    """The finding of `job`, for the plan whose plugin has this name."""
    worker = get_worker()
    key, plugin = worker.get_current_task(), worker.plugins[name]
    assert isinstance(plugin, Briefed)

    def look_up(_: object) -> None:
        # Dask does not interrupt a task that nobody wants any more. It marks it, and waits.
        plugin.touch()
        if (task := worker.state.tasks.get(key)) is None or task.state == "cancelled":
            call.cancel()

    limit = worker.memory_manager.memory_limit
    megabytes = max(1, int(MEMORY_PART * limit) >> 20) if limit else None
    with Call({"memory": megabytes, "progress": look_up}) as call:
        return plugin.native().run(job, call)
