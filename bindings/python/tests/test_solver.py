import random

import pytest

import brute
import qsplit


@pytest.mark.parametrize("seed", range(60))
def test_random_calls_agree_with_brute_force(seed):
    rng = random.Random(seed)
    prefix = brute.random_prefix(rng)
    solver, frames, groups = qsplit.Solver(prefix=prefix), [[]], {}
    for _ in range(30):
        clause = brute.random_clause(rng, prefix)
        match rng.randrange(7):
            case 0:
                solver.push()
                frames.append([])
            case 1 if len(frames) > 1:
                solver.pop()
                frames.pop()
            case 2:
                groups[solver.add_group([clause])] = clause
            case 3 if groups:
                rng.choice(list(groups)).enabled ^= True
            case 4 if groups:
                groups.popitem()[0].delete()
            case 5:
                solver.add_clause(clause)
                frames[-1].append(clause)
        base = [clause for frame in frames for clause in frame]
        clauses = base + [clause for group, clause in groups.items() if group.enabled]
        assumptions = brute.random_clause(rng, prefix)[: rng.randrange(4)]
        truth = brute.value(prefix, clauses, brute.fixing(assumptions))
        assert solver.solve(assumptions) is truth is solver.get_status()
        assert sorted(solver.clauses) == sorted(clauses)

        model, core = solver.get_model(), solver.get_core()
        assert (model if truth else core) is not None
        if model is not None:
            assert set(assumptions) <= set(model)
            assert brute.value(prefix, clauses, brute.fixing(model)) is truth
        if core is not None:
            assert set(core) <= set(assumptions)
            assert brute.value(prefix, clauses, brute.fixing(core)) is truth
        if not truth:
            needed = [groups[group] for group in solver.get_core_groups()]
            assert not brute.value(prefix, base + needed, brute.fixing(assumptions))


def test_it_has_the_habits_of_pysat():
    with qsplit.Solver(bootstrap_with=[[-1, 2], [-2, 3]]) as solver:
        assert solver.get_model() is None
        assert solver.solve(assumptions=[1]) is True
        assert (solver.get_model(), solver.get_core()) == ([1, 2, 3], None)
        assert solver.solve(assumptions=[1, -3]) is False
        assert (solver.get_model(), solver.get_core()) == (None, [1, -3])
        assert (solver.nof_vars(), solver.nof_clauses()) == (3, 2)
    with pytest.raises(ValueError, match="deleted"):
        solver.solve()


def test_blocks_go_anywhere():
    solver = qsplit.Solver([[1, 2], [-1, -2]], prefix=[("forall", [1])])
    assert solver.solve() is False
    solver.insert_block(2, "exists", [2])
    assert solver.solve() is True
    solver.add_variables(1, [3])
    assert solver.prefix == [("exists", []), ("forall", [1, 3]), ("exists", [2])]
    assert qsplit.Qbf.from_clauses(solver.prefix, solver.clauses).solve().value is True


def test_a_call_that_raises_changes_nothing():
    solver = qsplit.Solver([[1]])
    for add in [solver.append_formula, solver.add_group]:
        with pytest.raises(ValueError, match="0 is no literal"):
            add([[-1], [0]])
    with pytest.raises(ValueError, match="no frame"):
        solver.pop()
    with pytest.raises(ValueError, match="are assumed"):
        solver.solve([1, -1])
    group = solver.add_group()
    group.delete()
    with pytest.raises(ValueError, match="deleted"):
        group.add_clause([-1])
    assert solver.clauses == [[1]]


def test_clauses_may_come_from_a_generator_that_uses_the_solver():
    solver = qsplit.Solver([[1]])
    solver.append_formula([solver.nof_vars() + step] for step in (1, 2))
    assert solver.clauses == [[1], [2], [3]]
