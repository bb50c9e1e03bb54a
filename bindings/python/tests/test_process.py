"""Forks, and the limits that the system sets. Each runs in an interpreter of its own."""

import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs fork and /proc")

PRELUDE = """
import os, random, resource, signal, threading
import qsplit

rng = random.Random(0)
HARD = [[n * rng.choice([1, -1]) for n in rng.sample(range(1, 2001), 3)] for _ in range(8600)]

def in_child(*calls):
    if os.fork() == 0:
        signal.alarm(20)  # Ends a child that hangs.
        for call in calls:
            try:
                print(call(), flush=True)
            except RuntimeError as error:
                print(error, flush=True)
        os._exit(0)
    assert os.wait()[1] == 0
"""


def lines_of(script):
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(script)]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert run.returncode == 0, run.stderr
    return run.stdout.splitlines()


def test_a_child_does_not_wait_for_a_solver_that_another_thread_held():
    *refusals, fresh, rested, parent = lines_of("""
        busy, idle, started = qsplit.Solver(HARD), qsplit.Solver([[1]]), threading.Event()
        idle.solve()
        thread = threading.Thread(target=lambda: busy.solve(progress=lambda _: started.set()))
        thread.start()
        started.wait()
        in_child(
            busy.solve, lambda: busy.add_clause([1]), busy.nof_clauses,
            qsplit.Solver([[1], [-1]]).solve, idle.solve,
        )
        busy.interrupt()
        thread.join()
        print(busy.nof_clauses())
    """)
    assert ["when the process forked" in line for line in refusals] == [True] * 3
    assert (fresh, rested, parent) == ("False", "True", "8600")


def test_threads_of_a_child_take_turns_at_an_inherited_solver():
    assert lines_of("""
        solver, started = qsplit.Solver(HARD), threading.Event()

        def share():
            threading.Thread(target=lambda: solver.solve(progress=lambda _: started.set())).start()
            started.wait()
            threading.Timer(0.1, solver.interrupt).start()
            return solver.nof_clauses()

        in_child(share)
    """) == ["8600"]


def test_a_child_can_do_every_job_while_threads_of_the_parent_do_them():
    lines = lines_of("""
        game, done = qsplit.generate("nim", 7), threading.Event()

        def jobs():
            answer = game.solve(certificate=True, threads=2)
            game.eliminate(), game.count_models(), game.preprocess(), game.solve(engine="game")
            return game.check(answer.certificate).value

        def work():
            while not done.is_set():
                jobs()

        jobs()
        threading.Thread(target=work).start()
        try:
            for _ in range(20):
                in_child(jobs)
        finally:
            done.set()
    """)
    assert lines == ["True"] * 20


def test_a_fork_during_a_call_ends_that_call_in_the_child():
    [line] = lines_of("""
        def fork(_):
            if os.fork() == 0:
                return signal.alarm(20)
            os._exit(os.wait()[1] != 0)

        try:
            qsplit.Solver(HARD).solve(progress=fork)
        except RuntimeError as error:
            print(error, flush=True)
        os._exit(0)
    """)
    assert "only in the parent" in line


def test_the_default_memory_limit_is_the_librarys():
    # Shared pages are resident, but do not count as data. So this is past 75% of the limit on data.
    assert lines_of("""
        import mmap

        size = 256 << 20
        pages = mmap.mmap(-1, size)
        pages[:: mmap.PAGESIZE] = bytes(size // mmap.PAGESIZE)
        resource.setrlimit(resource.RLIMIT_DATA, (size, size))
        print(qsplit.Qbf.from_clauses([], HARD).solve(threads=1, timeout=5).reason)
    """) == ["memory"]
