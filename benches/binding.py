"""What the Python module itself costs: passing clauses, a trivial call, and Ctrl-C.

Run it where a release build is installed: `pip install . && python benches/binding.py`.
"""

import random
import signal
import statistics
import threading
import time
from collections.abc import Callable

import qsplit


def random_clauses(variables: int, count: int) -> list[list[int]]:
    rng, numbers = random.Random(0), range(1, variables + 1)
    return [[n * rng.choice([1, -1]) for n in rng.sample(numbers, 3)] for _ in range(count)]


def duration(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def delay_of_ctrl_c(work: Callable[[], object], after: float = 1.0) -> float:
    threading.Timer(after, signal.raise_signal, [signal.SIGINT]).start()
    started = time.perf_counter()
    try:
        work()
    except KeyboardInterrupt:
        return time.perf_counter() - started - after
    raise AssertionError("the work ended by itself")


def report(name: str, measure: Callable[[], float], runs: int) -> None:
    times = [1000 * measure() for _ in range(runs)]
    print(f"{name:44} median {statistics.median(times):8.3f} ms, most {max(times):8.3f} ms")


def main() -> None:
    million = random_clauses(100_000, 1_000_000)
    prefix = [("forall", range(1, 1001)), ("exists", range(1001, 100_001))]

    def one_by_one() -> None:
        solver = qsplit.Solver(prefix=prefix)
        for clause in million:
            solver.add_clause(clause)

    def timed(name: str, work: Callable[[], object], runs: int) -> None:
        report(name, lambda: duration(work), runs)

    timed(
        "a million clauses, Qbf.from_clauses", lambda: qsplit.Qbf.from_clauses(prefix, million), 5
    )
    timed("a million clauses, append_formula", lambda: qsplit.Solver(million, prefix=prefix), 5)
    timed("a million clauses, add_clause", one_by_one, 5)

    blocks, clauses = [("forall", [1]), ("exists", [2])], [[1, 2], [-1, -2]]
    qbf, solver = qsplit.Qbf.from_clauses(blocks, clauses), qsplit.Solver(clauses, prefix=blocks)
    timed("trivial, Qbf.solve", qbf.solve, 2000)
    timed("trivial, parse and solve", lambda: qsplit.parse("forall p. p | !p").solve(), 2000)
    timed("trivial, Solver.solve", solver.solve, 2000)

    clauses = random_clauses(2000, 8600)
    hard = qsplit.Qbf.from_clauses([], clauses)
    report("Ctrl-C, Qbf.solve", lambda: delay_of_ctrl_c(hard.solve), 3)
    report("Ctrl-C, Qbf.models", lambda: delay_of_ctrl_c(lambda: next(hard.models())), 3)
    report("Ctrl-C, Qbf.eliminate", lambda: delay_of_ctrl_c(hard.eliminate), 3)
    report("Ctrl-C, Solver.solve", lambda: delay_of_ctrl_c(qsplit.Solver(clauses).solve), 3)


if __name__ == "__main__":
    main()
