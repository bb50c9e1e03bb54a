"""Drives a plan: each job is one task. Dask places them, and repeats those that are lost."""

from __future__ import annotations

import contextlib
import os
import time
import uuid
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from distributed import Client, Future, KilledWorker, as_completed

from .. import _native
from .._answer import Answer, answer_of
from .._call import Call, Limits, seconds, whole
from .._errors import Stopped
from .._files import FilePath
from .._progress import Progress
from .._qbf import Qbf
from .._slips import warn
from ._worker import Briefed, do_job

if TYPE_CHECKING:
    from typing_extensions import Unpack

SECONDS_BETWEEN_COUNTS = 0.1
LONGEST_NAP = 0.01


class ClusterOptions(Limits, total=False):
    """The keywords of `solve`. `memory` limits this process, and Dask's own limit each worker."""

    preprocess: bool | None


def solve(
    qbf: Qbf,
    client: Client,
    *,
    folder: FilePath | None = None,
    witness: bool = True,
    certificate: bool = False,
    cubes: int | None = None,
    **options: Unpack[ClusterOptions],
) -> Answer:
    """Decides `qbf` on the workers of `client`, as `Qbf.solve` does on this machine.

    With `folder`, each result is written there before it counts, and the same call goes on where
    an earlier one stopped. `cubes` is for experiments: no job gets the whole formula, which is cut
    into about so many at once. The options are `timeout`, `memory`, `progress`, `seed` and
    `preprocess`.
    """
    if not isinstance(qbf, Qbf) or not isinstance(client, Client):
        raise TypeError("expected a Qbf, and then a Client of dask.distributed")
    if client.asynchronous:
        raise ValueError("the client must not be asynchronous")
    count = None if cubes is None else whole("cubes", cubes, 1, 100_000)
    path = None if folder is None else os.fsdecode(folder)
    started, call = time.monotonic(), Call(options, ClusterOptions)
    timeout, stats = seconds(options.get("timeout")), dict[str, int]()

    def look_up() -> None:
        passed = time.monotonic() - started
        if call.show:
            call.show(Progress(passed, dict(stats)))
        if timeout is not None and passed >= timeout:
            raise Stopped("the time limit was reached", "timeout")

    with call as native_call, contextlib.ExitStack() as stack:
        try:
            native, naming = qbf._compile(native_call)
            if left_free := native.left_free():
                warn(left_free)
            plan = _native.Plan(native, path, bool(witness), bool(certificate), native_call)
            stack.callback(plan.close)
            if count:
                plan.use_only_cubes(count)
            stats.update(workers=0, running=0, jobs=0, results=plan.findings(), settled_percent=0)
            if not plan.is_over():
                drive(plan, client, stats, look_up)
        except Stopped as stop:
            return Answer(None, stop.reason, seconds=time.monotonic() - started, stats=stats)
        stats.update(running=0, results=plan.findings(), settled_percent=int(100 * plan.settled()))
        found = plan.answer(native_call)
    return answer_of(found, native, naming, time.monotonic() - started, stats)


def drive(
    plan: _native.Plan, client: Client, stats: dict[str, int], look_up: Callable[[], None]
) -> None:
    """Returns when the plan is over. However it ends, it leaves no task."""
    name = f"qsplit-{uuid.uuid4().hex}"
    out: dict[int, Future[bytes]] = {}
    ended = as_completed(loop=client.loop, with_results=True, raise_errors=False)
    # The plan's clock stands still while there is no worker, as in a batch system's queue.
    now, before, counted, news = 0.0, time.monotonic(), -SECONDS_BETWEEN_COUNTS, 0.0
    try:
        client.register_plugin(Briefed(plan.briefing()), name=name)
        while not plan.is_over():
            clock = time.monotonic()
            now, before = now + (clock - before) * bool(stats["workers"]), clock
            if clock >= counted + SECONDS_BETWEEN_COUNTS:
                counted, workers = clock, sum(client.nthreads().values())
                plan.set_workers(workers)
                stats.update(workers=workers, running=len(out), results=plan.findings())
                stats.update(settled_percent=int(100 * plan.settled()))
                look_up()
            if needless := plan.needless(now):
                client.cancel([out.pop(number) for number in needless])
            if new := {number: job for number, _, job in plan.next_jobs(now)}:
                keys: list[Any] = [(name, number) for number in new]
                futures = client.map(do_job, [name] * len(new), [*new.values()], key=keys)
                out.update(zip(new, futures, strict=True))
                ended.update(futures)
                stats["jobs"] += len(new)
            if not ended.has_ready():
                time.sleep(min(LONGEST_NAP, (clock - news) / 10 + 1e-4))
                continue
            news = clock
            for future, finding in ended.next_batch():
                if out.pop(number := future.key[1], None) is None:
                    continue
                if isinstance(finding, bytes):
                    plan.take(finding)
                elif isinstance(future.exception(), KilledWorker | Stopped):
                    plan.fail(number)
                else:
                    future.result()
    finally:
        # A scheduler that is gone has no tasks.
        with contextlib.suppress(OSError, RuntimeError, ValueError):
            client.cancel(list(out.values()))
            client.unregister_worker_plugin(name)
