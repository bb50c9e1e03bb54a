"""Limits, interrupts and threads. A fault here shows as a call that never ends."""

import itertools
import os
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import qsplit


def hard_clauses():
    """Random 3-SAT at its threshold, far beyond every engine."""
    rng = random.Random(0)
    numbers = range(1, 2001)
    return [[n * rng.choice([1, -1]) for n in rng.sample(numbers, 3)] for _ in range(8600)]


CLAUSES = hard_clauses()
HARD = qsplit.Qbf.from_clauses([], CLAUSES)


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize(
    "call",
    [
        HARD.solve,
        lambda: HARD.solve(threads=1),
        lambda: HARD.solve(proof=True),
        lambda: next(HARD.models()),
        HARD.count_models,
        HARD.eliminate,
        lambda: HARD.explain(lines=10),
        lambda: qsplit.compare(HARD, timeout=1e6),
        lambda: qsplit.Solver(CLAUSES).solve(),
        lambda: qsplit.Solver(itertools.repeat([])),
    ],
)
def test_ctrl_c_ends_a_call(call):
    # The timer is Python code, so this also shows that the GIL is free.
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        call()


@pytest.mark.skipif(os.name != "posix", reason="needs a named pipe")
def test_reading_leaves_the_gil_to_the_writer(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Timer(0.1, pipe.write_text, ["exists p. p"]).start()
    assert qsplit.read(pipe).solve().witness == {"p": True}


def test_a_limit_gives_no_value():
    answer = HARD.solve(timeout=0.05)
    assert (answer.value, answer.reason, answer.witness) == (None, "timeout", None)
    with pytest.raises(qsplit.Stopped, match="unknown"):
        bool(answer)
    assert HARD.solve(memory=1).reason == "memory"
    assert qsplit.Solver(CLAUSES, timeout=0.05).solve() is None
    with pytest.raises(qsplit.Stopped) as caught:
        HARD.eliminate(timeout=0.05)
    assert caught.value.reason == "timeout"


def test_an_error_in_progress_ends_the_call_and_the_solver_lives_on():
    def stop(progress):
        raise LookupError(progress, threading.current_thread())

    solver = qsplit.Solver()
    group = solver.add_group(CLAUSES)
    with pytest.raises(LookupError) as caught:
        solver.solve(progress=stop)
    progress, thread = caught.value.args
    assert progress.seconds > 0
    assert thread is threading.current_thread()
    group.enabled = False
    assert solver.solve() is True


def test_the_bar_shows_on_request_and_goes(capsys):
    solver = qsplit.Solver(CLAUSES)
    with ThreadPoolExecutor() as pool:
        running, shown = pool.submit(solver.solve, progress=True), ""
        while "qsplit [" not in shown and not running.done():
            shown += capsys.readouterr().err
            threading.Event().wait(0.01)
        solver.interrupt()
    assert running.result() is None
    assert capsys.readouterr().err.endswith(" \r")


def test_a_second_thread_waits_for_the_solver():
    solver, started = qsplit.Solver(CLAUSES), threading.Event()
    with ThreadPoolExecutor() as pool:
        solving = pool.submit(solver.solve, progress=lambda _: started.set())
        started.wait()
        adding = pool.submit(solver.add_clause, [])
        solver.interrupt()
        assert (solving.result(), adding.result()) == (None, None)
    assert solver.solve() is None
    solver.clear_interrupt()
    assert solver.solve() is False


def test_threads_share_formulas_and_solvers():
    games = [qsplit.generate("nim", size) for size in range(1, 10)] * 4
    solver = qsplit.Solver([[1]])

    def ask(number):
        solver.add_clause([1, number + 2])
        return games[number].solve().value, solver.solve([1 if number % 2 else -1])

    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(ask, range(36)))
    assert answers == [(n % 3 != 2, n % 2 == 1) for n in range(36)]
    assert solver.nof_clauses() == 37
