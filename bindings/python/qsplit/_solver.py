"""Incremental solving, under PySAT's names."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex, TypeAlias

from . import _native
from ._call import Call, Options, unlimited, whole
from ._formulas import all_of
from ._names import Named, Witness
from ._numbering import FIRST, Numbering
from ._qbf import Qbf
from ._slips import unspent, warn_of_free

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

Literals: TypeAlias = Iterable[SupportsIndex]
Variables: TypeAlias = Iterable[SupportsIndex | Named]


class Solver:
    """A prefix and clauses that change between calls. It keeps what it has learned.

    Literals are nonzero ints. `add` takes formulas, and blocks and assumptions take their variables
    and words. Block 0 is existential and always there. A call that raises has changed nothing.
    Threads that share a solver take turns. `options` are the defaults of `solve`.

    A variable in no block is existential. With `free="innermost"` it is in a block of its own that
    stays the last, as the auxiliary variables of an encoding need. With "outermost" it is in block
    0. So it is without `free`, but then `solve` warns once if there is a ∀.
    """

    def __init__(
        self,
        bootstrap_with: Iterable[Literals] | None = None,
        *,
        prefix: Iterable[tuple[str, Variables]] = (),
        free: Literal["innermost", "outermost"] | None = None,
        **options: Unpack[Options],
    ) -> None:
        Call(options, Options)  # Refuses bad options now.
        self._options = options
        self._solver: _native.Solver | None = _native.Solver(free)
        self._numbering = Numbering()
        self._has_chosen = False
        self._assumed: dict[int, Any] = {}
        self._has_warned = False
        self._verdict: _native.Verdict | None = None
        self._groups: dict[_native.Group, Group] = {}
        self._running: set[_native.Call] = set()
        self._is_interrupted = False
        for quantifier, variables in unspent(prefix):
            self.add_block(quantifier, variables)
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def add_block(self, quantifier: str, variables: Variables) -> int:
        """Binds `variables` by "exists" or "forall" inside all others, and returns their block.

        They join the innermost block if that has the same quantifier.
        """
        return self._live.add_block(quantifier, self._numbering.variables(variables))

    def insert_block(self, block: int, quantifier: str, variables: Variables) -> None:
        """Makes a new block with the number `block`, at least 1. Later ones move inwards."""
        self._live.insert_block(
            whole("block", block), quantifier, self._numbering.variables(variables)
        )

    def add_variables(self, block: int, variables: Variables) -> None:
        """Adds `variables` to a block."""
        self._live.add_variables(whole("block", block), self._numbering.variables(variables))

    def add(self, *formulas: Qbf | bool) -> None:
        """Adds formulas, as `add_clause` adds a clause. Their free variables are the solver's.

        What else they need goes into auxiliary blocks, which stay the last. So a formula means
        what it says, whoever plays its variables.
        """
        native = all_of(formulas)._compile()[0]
        free = native.free_variables()
        own = set(free)
        words = native.words().items()
        self._numbering.declare({name: sort for name, sort in words if f"{name}[0]" in own})
        numbers = {name: self._numbering.number(name) for name in free}
        self._live.add_formula(native, numbers, unlimited())
        self._has_chosen = True

    def add_clause(self, clause: Literals, no_return: bool = True) -> None:
        """Adds a clause, until the newest open `push` is popped. PySAT's `no_return` is unused."""
        self._live.add_clause(unspent(clause), None)

    def append_formula(self, formula: Iterable[Literals], no_return: bool = True) -> None:
        """Adds many clauses, faster than one by one."""
        self._live.add_clauses(unspent(formula), None)

    def add_group(self, clauses: Iterable[Literals] = ()) -> Group:
        """Makes a group of clauses that can be switched off, on and deleted, whatever is pushed."""
        group = Group(self, self._live.add_group())
        self._groups[group._key] = group
        try:
            group.append_formula(clauses)
        except BaseException:
            group.delete()
            raise
        return group

    def push(self) -> None:
        """Opens a frame for clauses that `pop` takes away again."""
        self._live.push()

    def pop(self) -> None:
        """Removes the clauses added since the newest open `push`. Variables stay."""
        self._live.pop()

    def solve(
        self, assumptions: Iterable[Any] | None = (), **options: Unpack[Options]
    ) -> bool | None:
        """The truth value with `assumptions` fixed, in any blocks. None at a limit.

        They are literals such as `-3` and `~p`, or a dict of values for variables and words.
        """
        self._verdict = None
        given = () if assumptions is None else assumptions
        literals, self._assumed = self._numbering.assumptions(given)
        with Call({**self._options, **options}, Options) as call:
            self._running.add(call)
            try:
                if self._is_interrupted:
                    call.cancel()
                verdict = self._live.solve(literals, call)
            finally:
                self._running.discard(call)
        if verdict.warnings and not self._has_warned:
            warn_of_free(self._numbering.in_names(verdict.warnings[0]))
            self._has_warned = True
        self._verdict = verdict
        return verdict.value

    def solve_limited(
        self, assumptions: Literals | None = (), expect_interrupt: bool = False
    ) -> bool | None:
        """PySAT's name for a `solve` that can be interrupted, as here all can."""
        return self.solve(assumptions)

    def interrupt(self) -> None:
        """From any thread: makes `solve` return None, until `clear_interrupt`."""
        self._is_interrupted = True
        for call in self._running.copy():
            call.cancel()

    def clear_interrupt(self) -> None:
        """Lets `solve` run again."""
        self._is_interrupted = False

    def get_status(self) -> bool | None:
        """What the last `solve` returned."""
        return self._verdict.value if self._verdict else None

    def get_model(self) -> list[int] | None:
        """The last assumptions with the winner's next move, sorted by variable.

        If it is the loser's turn, a true formula gives the assumptions alone and a false one None.
        Variables that have names are left to `get_witness`.
        """
        played = self._played()
        return played and [literal for literal in played if not self._numbering.is_named(literal)]

    def get_witness(self) -> Witness | None:
        """The same as values by name, for all variables and words."""
        played = self._played()
        return None if played is None else self._numbering.witness(played)

    def get_core(self) -> list[Any] | None:
        """Assumptions that alone give the last answer, though maybe not the fewest.

        After True it is None, as in PySAT, unless a universal variable was assumed.
        """
        verdict = self._verdict
        if verdict is None or (verdict.value and not verdict.assumes_universal):
            return None
        if (needed := verdict.needed_assumptions) is None:
            return None
        given = [self._assumed.get(literal, literal) for literal in needed]
        return list({id(each): each for each in given}.values())

    def get_core_groups(self) -> list[Group] | None:
        """After False: groups with which the formula stays false when all others are off."""
        keys = self._verdict.needed_groups if self._verdict else None
        return None if keys is None else [self._groups[key] for key in keys if key in self._groups]

    @property
    def prefix(self) -> list[tuple[str, list[int]]]:
        """The blocks by number. With `clauses` it makes a `Qbf.from_clauses`."""
        return self._live.prefix()

    @property
    def clauses(self) -> list[list[int]]:
        """A copy of the clauses, without those of groups that are off."""
        return self._live.clauses()

    @property
    def stats(self) -> dict[str, int]:
        """The counters of the last `solve`. Which there are may change between versions."""
        return dict(self._verdict.stats) if self._verdict else {}

    def nof_vars(self) -> int:
        """The largest variable, but for those that `add` has numbered."""
        numbers = [variable for _, block in self.prefix for variable in block]
        return max((each for each in numbers if each < FIRST or not self._has_chosen), default=0)

    def nof_clauses(self) -> int:
        """The number of `clauses`."""
        return self._live.clause_count()

    def delete(self) -> None:
        """Frees the solver, which is then of no more use."""
        self._solver = self._verdict = None
        self._groups.clear()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def __repr__(self) -> str:
        if self._solver is None:
            return "<Solver: deleted>"
        if self._running:
            return "<Solver: solving>"
        sizes = [len(block) for _, block in self.prefix if block]
        return (
            f"<Solver: blocks {len(sizes)}, variables {sum(sizes)}, clauses {self.nof_clauses()}>"
        )

    def _played(self) -> list[int] | None:
        verdict = self._verdict
        if verdict is None or not (verdict.value or verdict.next_move):
            return None
        return sorted({*verdict.assumptions, *(verdict.next_move or ())}, key=abs)

    @property
    def _live(self) -> _native.Solver:
        if self._solver is None:
            raise ValueError("the solver was deleted")
        return self._solver


class Group:
    """Clauses of a `Solver` that come and go together. `Solver.add_group` makes one."""

    def __init__(self, solver: Solver, key: _native.Group) -> None:
        self._solver = solver
        self._key = key
        self._enabled = True

    @property
    def enabled(self) -> bool:
        """Whether its clauses count. Set it to switch them off or on."""
        return self._enabled

    @enabled.setter
    def enabled(self, enabled: bool) -> None:
        self._solver._live.switch_group(self._key, bool(enabled))
        self._enabled = bool(enabled)

    def add_clause(self, clause: Literals) -> None:
        """Adds a clause to it."""
        self._solver._live.add_clause(unspent(clause), self._key)

    def append_formula(self, formula: Iterable[Literals]) -> None:
        """Adds many clauses to it."""
        self._solver._live.add_clauses(unspent(formula), self._key)

    def delete(self) -> None:
        """Removes it and its clauses. Variables stay."""
        self._solver._live.delete_group(self._key)
        del self._solver._groups[self._key]
        self._enabled = False

    def __repr__(self) -> str:
        if self._key not in self._solver._groups:
            return "<Group: deleted>"
        return f"<Group: {'on' if self._enabled else 'off'}>"
