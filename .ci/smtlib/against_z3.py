"""Random quantified scripts get Z3's answers, and Z3 confirms every model.

against_z3.py QSPLIT COUNT [FIRST_SEED]
"""

import collections
import multiprocessing
import subprocess
import sys

import z3
from scripts import Script

# Each way to an answer gets its turn.
MODES = [
    [],
    [],
    ["--no-preprocess"],
    ["--tune", "words.first_try_steps=0,auto.first_try_steps=0,auto.narrow_width=1"],
    ["--engine", "expansion"],
]


def z3_answer(text: str) -> str:
    """On bits Z3 is complete, where its instantiation may give up."""
    context = z3.Context()
    formulas = z3.parse_smt2_string(text, ctx=context)
    on_bits = z3.With("bit-blast", blast_quant=True, blast_full=True, ctx=context)
    then = z3.Then("simplify", on_bits, "qsat", ctx=context)
    for solver, time in [(z3.Solver(ctx=context), 300), (then.solver(), 3000)]:
        solver.set(timeout=time)
        solver.add(formulas)
        if (answer := str(solver.check())) != "unknown":
            break
    return answer


def judge(qsplit: str, seed: int) -> str:
    script, mode = Script(seed), MODES[seed % len(MODES)]
    run = subprocess.run(
        [qsplit, "--threads", "1", "--timeout", "60", *mode],
        input=f"{script.text}\n(check-sat)\n(get-model)\n",
        capture_output=True,
        text=True,
    )
    answer, _, model = run.stdout.partition("\n")
    if run.returncode != {"sat": 10, "unsat": 20}.get(answer):
        return f"seed {seed}: exit status {run.returncode} after\n{run.stdout}{run.stderr}"
    if answer == "sat":
        # The model's definitions take the place of the declarations.
        assertions = script.text.split("\n")[len(script.constants) :]
        expected = z3_answer("\n".join([model.strip()[1:-1], *assertions]))
    else:
        expected = z3_answer(script.text)
    if expected in (answer, "unknown"):
        return expected
    return f"seed {seed}: qsplit {' '.join(mode)} says {run.stdout}but Z3 {expected}\n{script.text}"


def main(qsplit: str, count: int, first: int = 0) -> None:
    """Goes on past `count` seeds until Z3 has judged that many."""
    seen: collections.Counter[str] = collections.Counter()
    with multiprocessing.Pool(2) as pool:
        while (missing := count - seen["sat"] - seen["unsat"]) > 0:
            seeds = range(first + seen.total(), first + seen.total() + missing)
            seen.update(pool.starmap(judge, [(qsplit, seed) for seed in seeds], chunksize=10))
            if faults := seen.keys() - {"sat", "unsat", "unknown"}:
                sys.exit("\n\n".join(sorted(faults, key=len)[:5]) + f"\n{len(faults)} faults")
    print(f"Z3 confirms {seen['sat']} models and {seen['unsat']} refutations", end="")
    print(f", and gives up on {seen['unknown']} more scripts")
    assert min(seen["sat"], seen["unsat"]) > count / 4
    assert seen["unknown"] < count / 20


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
