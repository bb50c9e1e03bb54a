#!/usr/bin/env python3
"""Simulates a cluster: the real plan and real workers, on a clock of their own. For Linux.

    benches/speedup.py FILE --workers 8 64

Each worker is a process that is paused and resumed, so that all have had the same CPU time at each
moment of that clock. Making the plan and the driver's own work count, and each job waits 10 ms for
the network, which carries 100 MB a second. Starting the cluster does not count. The module `qsplit`
must be a release build.
"""

import argparse
import contextlib
import multiprocessing
import os
import signal
import sys
import time
from multiprocessing.connection import Connection, wait

import qsplit
from qsplit import _native
from qsplit._call import Call, unlimited

LATENCY = 0.01
BYTES_PER_SECOND = 1e8
# How long a job takes to see that it is no longer wanted.
STOPPING = 0.1
FORK = multiprocessing.get_context("fork")


class Worker:
    """A process that gets its CPU time in instalments."""

    def __init__(self, briefing: bytes, megabytes: int) -> None:
        self.pipe, theirs = FORK.Pipe()
        self.is_stopped = FORK.RawValue("b")
        self.process = FORK.Process(target=self.serve, args=(theirs, briefing, megabytes))
        self.process.start()
        self.pid = self.process.pid or 0
        self.job: int | None = None
        self.words = ""
        # On the common clock: when its job began, or when it is free.
        self.since = 0.0
        self.used_before = 0.0
        self.ended: tuple[float, bytes] | None = None

    def serve(self, pipe: Connection, briefing: bytes, megabytes: int) -> None:
        def look_up(_: object) -> None:
            if self.is_stopped.value:
                call.cancel()

        worker = None
        while job := pipe.recv_bytes():
            start, worker = time.process_time(), worker or _native.Worker(briefing)
            with Call({"memory": megabytes, "progress": look_up}) as call:
                pipe.send((worker.run(job, call), time.process_time() - start))

    def used(self) -> float:
        return time.clock_gettime(~self.pid << 3 | 2)

    def start(self, number: int, words: str, job: bytes, now: float) -> None:
        self.job, self.words = number, words
        self.since = max(self.since, now) + LATENCY + len(job) / BYTES_PER_SECOND
        self.used_before, self.is_stopped.value = self.used(), 0
        # A long message gets through only while both ends run.
        os.kill(self.pid, signal.SIGCONT)
        self.pipe.send_bytes(job)
        os.kill(self.pid, signal.SIGSTOP)

    def lag(self, until: float) -> float:
        """The CPU time that it is still due by then."""
        if self.job is not None and self.ended is None and self.pipe.poll():
            os.kill(self.pid, signal.SIGCONT)
            finding, seconds = self.pipe.recv()
            self.ended = self.since + seconds + len(finding) / BYTES_PER_SECOND, finding
        if self.job is None or self.ended:
            return 0
        return until - self.since - (self.used() - self.used_before)

    def stop(self, now: float) -> None:
        if self.ended is None:
            self.is_stopped.value = 1
            os.kill(self.pid, signal.SIGCONT)
            self.pipe.recv()
        self.job, self.ended, self.since = None, None, now + STOPPING


def advance(workers: list[Worker], until: float, cores: int) -> None:
    waiting, running = list(workers), list[Worker]()
    while waiting or running:
        while waiting and len(running) < cores:
            if (worker := waiting.pop()).lag(until) > 0:
                os.kill(worker.pid, signal.SIGCONT)
                running.append(worker)
        if running and (lag := min(worker.lag(until) for worker in running)) > 0:
            wait([worker.pipe for worker in running], max(lag, 0.002))
        for worker in [worker for worker in running if worker.lag(until) <= 0]:
            os.kill(worker.pid, signal.SIGSTOP)
            running.remove(worker)


def simulate(args: argparse.Namespace, count: int, limit: float) -> tuple[float, bool | None, str]:
    """The seconds until the formula is settled, its value, and what settled it."""
    start = time.process_time()
    plan = _native.Plan(qsplit.read(args.file)._compile()[0], None, False, False, unlimited())
    plan.set_workers(count)
    before, now, jobs, sent, last = time.process_time() - start, 0.0, 0, 0, ""
    workers = [Worker(plan.briefing(), args.memory) for _ in range(count)]
    with contextlib.ExitStack() as stack:
        for worker in workers:
            stack.callback(worker.process.kill)
        while not plan.is_over() and now < limit:
            start = time.process_time()
            needless, new = plan.needless(now), plan.next_jobs(now)
            planning = time.process_time() - start
            for worker in [worker for worker in workers if worker.job in needless]:
                worker.stop(now)
            for job in new:
                free = [worker for worker in workers if worker.job is None]
                # Like Dask, which has no choice when one worker is free.
                chosen = max(free, key=lambda it: it.since if it.since <= now else -it.since)
                chosen.start(*job, now + planning)
            jobs, sent = jobs + len(new), sent + sum(len(job) for *_, job in new)
            until = min([now + max(0.03, now / 100), *(w.ended[0] for w in workers if w.ended)])
            is_thrifty = sum(worker.used() for worker in workers) > args.budget
            due = [worker for worker in workers if not is_thrifty or "whole" in worker.words]
            advance(due, until, args.cores)
            ends = [(w.ended, w) for w in workers if w.ended and w.ended[0] <= until]
            if not ends:
                now = until
                continue
            (end, finding), worker = min(ends, key=lambda it: it[0][0])
            start = time.process_time()
            plan.take(finding)
            now, last = max(now, end) + time.process_time() - start, worker.words
            if args.verbose:
                line = f"{now:7.2f} s: {last}, {end - worker.since:.2f} s, {plan.settled():.3f}"
                print(line, file=sys.stderr)
            worker.job, worker.ended, worker.since = None, None, now
        cut_short = ", with the cubes left standing at the budget" * is_thrifty
    how = f"{last}, {jobs} jobs of {sent / 1e6:.1f} MB in all{cut_short}"
    return before + now, plan.answer(unlimited()).value, how


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("file")
    add("--workers", type=int, nargs="+", default=[8, 64], help="(8 64)")
    add("--alone", type=float, help="the seconds that one core takes, if they are known")
    add("--memory", type=int, default=2000, help="megabytes for each worker (2000)")
    add("--cores", type=int, default=os.cpu_count(), help="how many run at a time (all)")
    add("--budget", type=float, default=3600, help="CPU seconds, after which only lanes run (3600)")
    add("--limit", type=float, help="seconds on the common clock (twice those of one core)")
    add("-v", "--verbose", action="store_true", help="a line for each finding")
    args = parser.parse_args()
    values, alone = set(), args.alone
    if alone is None:
        with FORK.Pool(1) as pool:
            alone, value = pool.apply(on_one_core, (args.file, args.memory))
        values.add(value)
        print(f"one core: {value} in {alone:.1f} s", flush=True)
    for count in args.workers:
        seconds, value, how = simulate(args, count, args.limit or 2 * alone)
        values.add(value)
        print(f"{count} workers: {value} in {seconds:.1f} s, {alone / seconds:.1f} times; {how}")
        sys.stdout.flush()
    if {True, False} <= values:
        raise SystemExit("the answers disagree")


def on_one_core(file: str, megabytes: int) -> tuple[float, bool | None]:
    start = time.process_time()
    value = qsplit.read(file).solve(witness=False, threads=1, memory=megabytes).value
    return time.process_time() - start, value


if __name__ == "__main__":
    main()
