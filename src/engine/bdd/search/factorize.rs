//! From a problem to factors that are small automata: each reads the variables in the order of the
//! prefix, and remembers little.
//!
//! Many encodings end in `∀position ∃state`, and say of one position what the moves do to it. Then
//! the position goes on top of the order and each state variable next to the move that it belongs
//! to, the state is eliminated, and each factor is split into one for each position.

use super::super::gates::Cutting;
use super::super::inference::Inference;
use super::super::matrix::FactoredMatrix;
use super::super::problem::Problem;
use super::super::tuning;
use crate::bdd::Bdd;
use crate::limits::{Budget, Stop};
use crate::logic::{Gate, Level, Lit, Prefix, Var};

/// Where *small* ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizes {
    /// The steps for one conjunction of a gate, before it is cut.
    pub(super) gate_steps: u64,
    /// The nodes of a factor that eliminating a variable may make.
    pub(super) eliminated: usize,
    /// The nodes of a factor that conjoining two others may make.
    pub(super) conjoined: usize,
}

impl Sizes {
    pub(super) fn of(budget: &Budget) -> Sizes {
        Sizes {
            gate_steps: tuning::FACTOR_GATE_STEPS.of(budget),
            eliminated: tuning::ELIMINATED_NODES.of(budget),
            conjoined: tuning::CONJOINED_NODES.of(budget),
        }
    }
}

/// The factors with the innermost ∀ block expanded; `None` if there is no narrow one.
pub(super) fn expanded(
    problem: &Problem<'_>,
    order: &[Var],
    sizes: Sizes,
    budget: &Budget,
) -> Result<Option<FactoredMatrix>, Stop> {
    let prefix = &problem.prefix;
    let universals: Vec<Var> =
        problem.used_vars().filter(|&var| !prefix.is_existential(var)).collect();
    let Some(level) = universals.iter().map(|&var| prefix.level(var)).max() else {
        return Ok(None);
    };
    let mut block: Vec<Var> = universals;
    block.retain(|&var| prefix.level(var) == level);
    let is_innermost = problem.used_vars().all(|var| prefix.level(var) <= level + 1);
    if block.len() > tuning::WIDEST_EXPANDED.of(budget) || !is_innermost {
        return Ok(None);
    }
    let mut matrix =
        FactoredMatrix::new(problem, interleaved(problem, order, level, budget)?, budget);
    matrix.unreduced = Some(level);
    matrix.build(
        problem,
        Cutting {
            steps: sizes.gate_steps * tuning::EXPANDED_GATE_FACTOR.of(budget),
            in_prefix_order: true,
            at_borders: false,
        },
    )?;
    if let Some(states) = matrix.levels().get(level as usize + 1) {
        matrix.eliminate_existential(states)?;
    }
    matrix.expand(&block)?;
    matrix.simplify(sizes).map(Some)
}

/// The factors of the problem as it is.
pub(super) fn plain(
    problem: &Problem<'_>,
    order: &[Var],
    sizes: Sizes,
    budget: &Budget,
) -> Result<FactoredMatrix, Stop> {
    let mut matrix = FactoredMatrix::new(problem, order.to_vec(), budget);
    matrix.build(
        problem,
        Cutting { steps: sizes.gate_steps, in_prefix_order: true, at_borders: false },
    )?;
    matrix.simplify(sizes)
}

/// `order`, which follows the prefix, with the block of `level` on top, and each variable inside it behind
/// the first outer variables that a gate combines it with.
fn interleaved(
    problem: &Problem<'_>,
    order: &[Var],
    level: Level,
    budget: &Budget,
) -> Result<Vec<Var>, Stop> {
    let (circuit, prefix) = (problem.circuit, &problem.prefix);
    budget.spend(2 * circuit.size())?;
    let mut vars = order.to_vec();
    let mut places = vec![0; vars.len()];
    for (place, &var) in (1..).zip(&vars) {
        places[var.index()] = if prefix.level(var) == level { 0 } else { place };
    }
    // The place of the last outer variable that each node reads, or 0.
    let mut lasts = vec![0usize; circuit.len()];
    for &node in &problem.cone {
        lasts[node] = match circuit.gate(node) {
            Gate::Input(var) if prefix.level(var) < level => places[var.index()],
            _ => circuit.operands(node).iter().map(|edge| lasts[edge.node()]).max().unwrap_or(0),
        };
    }
    let mut layer_of = vec![usize::MAX; circuit.len()];
    for &node in problem.cone.iter().rev() {
        let home = if lasts[node] > 0 { lasts[node] } else { layer_of[node] };
        for edge in circuit.operands(node) {
            layer_of[edge.node()] = layer_of[edge.node()].min(home);
        }
        if let Gate::Input(var) = circuit.gate(node)
            && prefix.level(var) > level
        {
            places[var.index()] = home;
        }
    }
    vars.sort_by_key(|var| places[var.index()]);
    Ok(vars)
}

impl FactoredMatrix {
    /// Replaces each factor by its cases under `block`, which is universal and innermost.
    fn expand(&mut self, block: &[Var]) -> Result<(), Stop> {
        let mut factors: Vec<Bdd> = block.iter().flat_map(|&var| self.bucket(var)).collect();
        factors.sort_unstable();
        factors.dedup();
        if self.is_false() {
            return Ok(());
        }
        for &f in &factors {
            self.remove(f);
            self.note(|| Inference::Cases(f));
        }
        for case in 0..1usize << block.len() {
            let bits = block.iter().rev().enumerate();
            let lits: Vec<Lit> = bits.map(|(bit, var)| var.lit(case >> bit & 1 == 1)).collect();
            for &f in &factors {
                let result = self.dag.restrict(f, &lits)?;
                self.record(block[0], || Inference::Case { lits: lits.clone(), body: f, result });
                self.add(result)?;
            }
        }
        self.propagate()?;
        Ok(())
    }

    /// Eliminates what is cheap to eliminate, and conjoins what is small.
    fn simplify(mut self, sizes: Sizes) -> Result<FactoredMatrix, Stop> {
        for (level, vars) in self.levels().iter().enumerate().rev() {
            if Prefix::quantifier_at(level as Level).goal() {
                while self.eliminate_cheap(vars, sizes.eliminated, sizes.eliminated)? {}
            }
        }
        let mut last = Bdd::TRUE;
        for f in self.factors() {
            if self.is_false() {
                break;
            }
            last = match self.conjoin(last, f, sizes.conjoined)? {
                Some(both) => both,
                None => f,
            };
        }
        self.propagate()?;
        Ok(self)
    }
}
