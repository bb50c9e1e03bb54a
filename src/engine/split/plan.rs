//! The winner's side of the splitting tree, and the strategy that is read off it.
//!
//! Invariant: whatever the loser plays, following the plan of a prenex formula gives its matrix the
//! winner's value. A value that was forced on the loser needs no step, as the other is no better
//! for the loser. A variable is only ever played below splits that are bound before it.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Edge, Extent, Formula, Lit, Outcome, Quantifier, Strategy, Var};

/// The value of a formula, and how its winner gets it.
#[derive(Clone)]
pub(super) struct Solved {
    pub(super) value: bool,
    /// `None` if the winner has nothing to do but play false, or nothing that was asked for.
    plan: Option<Rc<Plan>>,
}

impl Solved {
    pub(super) fn plain(value: bool) -> Solved {
        Solved { value, plan: None }
    }
}

struct Plan {
    /// Larger than that of any plan below.
    serial: u64,
    /// The winner's variables to make true.
    raised: Vec<Var>,
    /// The plans to follow, each always or if the loser makes its literal true.
    next: Vec<(Option<Lit>, Rc<Plan>)>,
}

impl Drop for Plan {
    fn drop(&mut self) {
        deeper(|| self.next.clear());
    }
}

/// Records as much as the evidence asked for needs.
pub(super) struct Planner {
    evidence: Extent,
    first_move: FxHashSet<Var>,
    serial: u64,
}

impl Planner {
    pub(super) fn new(root: Formula<'_>, evidence: Extent) -> Planner {
        let first_move = root.leading_block().into_iter().flat_map(|block| block.vars).collect();
        Planner { evidence: evidence.max(Extent::Move), first_move, serial: 0 }
    }

    /// Each player makes their literals true, and `then` follows.
    pub(super) fn play(
        &mut self,
        lits: impl IntoIterator<Item = (Quantifier, Lit)>,
        then: Solved,
    ) -> Solved {
        let is_wanted =
            |var: &Var| self.evidence == Extent::Strategy || self.first_move.contains(var);
        let raised = lits
            .into_iter()
            .filter(|(player, lit)| player.goal() == then.value && lit.is_positive());
        let raised = raised.map(|(_, lit)| lit.var()).filter(is_wanted).collect();
        self.plan(then.value, raised, [(None, then)])
    }

    /// A split on `lit` whose `first` branch `player` has lost. Either the `second` is the move to
    /// make, or the opponent wins and needs an answer to both.
    pub(super) fn after_both(
        &mut self,
        player: Quantifier,
        lit: Lit,
        first: Solved,
        second: Solved,
    ) -> Solved {
        debug_assert_ne!(first.value, player.goal(), "a won branch settles the split");
        match player.settle(second.value) {
            Some(_) => self.play([(player, !lit)], second),
            None => self.plan(first.value, Vec::new(), [(Some(lit), first), (Some(!lit), second)]),
        }
    }

    /// The winner must win all of `parts`.
    pub(super) fn all(&mut self, value: bool, parts: Vec<Solved>) -> Solved {
        debug_assert!(parts.iter().all(|part| part.value == value));
        self.plan(value, Vec::new(), parts.into_iter().map(|part| (None, part)))
    }

    fn plan(
        &mut self,
        value: bool,
        raised: Vec<Var>,
        next: impl IntoIterator<Item = (Option<Lit>, Solved)>,
    ) -> Solved {
        let next: Vec<_> =
            next.into_iter().filter_map(|(lit, then)| Some((lit, then.plan?))).collect();
        self.serial += 1;
        let plan = match (&raised[..], &next[..]) {
            ([], []) => None,
            ([], [(None, only)]) => Some(Rc::clone(only)),
            _ => Some(Rc::new(Plan { serial: self.serial, raised, next })),
        };
        Solved { value, plan }
    }

    /// A variable is true if the play reaches a plan that raises it.
    pub(super) fn outcome(&self, solved: Solved, budget: &Budget) -> Result<Outcome, Stop> {
        let mut strategy = Strategy::default();
        let mut raised_if: BTreeMap<Var, Vec<Edge>> = BTreeMap::new();
        let root = solved.plan.as_deref().map(|plan| (plan.serial, (plan, vec![Edge::TRUE])));
        let mut pending = BTreeMap::from_iter(root);
        while let Some((_, (plan, ways))) = pending.pop_last() {
            budget.spend(8 * (plan.raised.len() + plan.next.len()))?;
            let reached = strategy.circuit.or(ways);
            plan.raised.iter().for_each(|&var| raised_if.entry(var).or_default().push(reached));
            for (lit, next) in &plan.next {
                debug_assert!(next.serial < plan.serial, "a plan comes after all ways to it");
                let condition = lit.map_or(Edge::TRUE, |lit| strategy.circuit.lit(lit));
                let way = strategy.circuit.and([reached, condition]);
                pending.entry(next.serial).or_insert((next, Vec::new())).1.push(way);
            }
        }
        for (var, ways) in raised_if {
            let function = strategy.circuit.or(ways);
            strategy.set(var, function);
        }
        Ok(Outcome { value: solved.value, evidence: self.evidence, strategy })
    }
}
