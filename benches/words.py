"""What words and counts cost to build, and what `minimize` gains over fresh solves.

Run it where a release build is installed: `pip install . && python benches/words.py`.
"""

import runpy
import statistics
from pathlib import Path

from binding import duration, report

import qsplit


def main() -> None:
    x, y, z = qsplit.bitvectors("x y z", 64)
    many = qsplit.variables(f"p{index}" for index in range(10_000))
    # A formula gets its gates when it is first asked anything.
    report("a 64-bit product", lambda: duration(lambda: (x * y == z).variables), 20)
    report("at_most(50) of 10,000", lambda: duration(lambda: qsplit.at_most(50, many).variables), 5)

    design = runpy.run_path(str(Path(__file__).parents[1] / "examples/python/design.py"))
    built, is_robust, cost = design["built"], design["is_robust"], design["cost"]

    def fresh(bound: int) -> None:
        qsplit.exists(built, is_robust & (cost <= bound)).solve(threads=1)

    def compare(seed: int) -> tuple[float, float]:
        reports: list[qsplit.Progress] = []
        qbf = qsplit.exists(built, is_robust)
        best = qbf.minimize(cost, threads=1, seed=seed, progress=reports.append)
        # The cost of each better move, and the one bound that must be refuted.
        assert best.cost is not None
        bounds = {report.cost for report in reports if report.cost is not None} | {best.cost - 1}
        return best.seconds, sum(duration(lambda b=bound: fresh(b)) for bound in bounds)  # type: ignore[misc]

    warm, cold = map(statistics.median, zip(*map(compare, range(5)), strict=True))
    print(f"minimize {warm:.2f} s, fresh solves {cold:.2f} s: {cold / warm:.1f} times")


if __name__ == "__main__":
    main()
