"""Yosys's qbfsat and pySMT get through qsplit's links what they get from the real solvers.

clients.py QSPLIT [DESIGNS]

DESIGNS is a folder of Verilog files with a parameter W. Without it, only pySMT is run.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pysmt import shortcuts as smt
from pysmt.logics import BV
from pysmt.typing import BVType

# At these widths the real solver is quick, and the bound of minmask.v rules out some masks.
WIDTHS = {"lockadd.v": 1, "magic.v": 4, "minmask.v": 11}


def yosys(commands: str, path: str, limit: float) -> str:
    """It signals its whole process group, so it gets one of its own."""
    with subprocess.Popen(
        ["yosys", "-p", commands],
        env={**os.environ, "PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            log = process.communicate(timeout=limit)[0]
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    assert process.returncode == 0, log
    return log


def qbfsat(
    design: Path, width: int, solver: str, path: str, limit: float = 300
) -> tuple[list[str], float]:
    """The least cost if there is one, and the seconds. Yosys itself proves the constants right."""
    load = f"read_verilog -formal {design}; chparam -set W {width} top; prep -top top"
    with tempfile.TemporaryDirectory() as folder:
        started, solution = time.monotonic(), f"{folder}/solution"
        search = f"qbfsat -assume-outputs -sat -solver {solver} -write-solution {solution}"
        yosys(f"{load}; {search}", path, limit)
        seconds = time.monotonic() - started
        proof = "opt; sat -verify -prove ok 1; sat -show-all"
        log = yosys(f"{load}; qbfsat -specialize-from-file {solution}; {proof}", path, limit)
    return re.findall(r"\\cost +(\d+)", log), seconds


def pysmt(command: list[str]) -> None:
    name = f"solver {len(smt.get_env().factory.all_solvers())}"
    smt.get_env().factory.add_generic_solver(name, command, [BV])
    x, c = (smt.Symbol(name, BVType(8)) for name in "xc")
    with smt.Solver(name=name, logic=BV) as solver:
        solver.add_assertion(smt.ForAll([x], smt.Equals(x * c, (x << 3) + x)))
        assert solver.solve()
        solver.push()
        solver.add_assertion(c > 9)
        assert not solver.solve()
        solver.pop()
        assert solver.solve()
        # Last, since pySMT leaves a line end unread after it, with any solver.
        assert solver.get_value(c).constant_value() == 9


def main(qsplit: str, designs: str | None = None) -> None:
    real = os.environ["PATH"]
    with tempfile.TemporaryDirectory() as links:
        subprocess.run(
            [qsplit, "links", links, "z3", "yices-smt2"], check=True, capture_output=True
        )
        for z3 in (shutil.which("z3"), f"{links}/z3"):
            pysmt([str(z3), "-smt2", "-in"])
        pysmt([f"{links}/yices-smt2", "--incremental"])
        print("pySMT gets the same answers")
        for name, width in WIDTHS.items() if designs else ():
            design, ours = Path(str(designs)).resolve() / name, f"{links}:{real}"
            expected, _ = qbfsat(design, width, "yices", real)
            assert bool(expected) == ("minimize" in design.read_text())
            for solver in ("yices", "z3"):
                assert qbfsat(design, width, solver, ours)[0] == expected
            print(f"{name}: qbfsat finds constants that Yosys proves right", *expected)


if __name__ == "__main__":
    main(*sys.argv[1:])
