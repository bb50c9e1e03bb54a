//! From the conjuncts of a circuit to factors.
//!
//! A gate's diagram is substituted into the gates that read it, as long as that is cheap. When a
//! conjunction takes too many steps, its larger operand is *cut*: a new existential variable takes
//! its place, and their equivalence becomes a factor. The variable is bound as far out as what it
//! reads allows.

use super::inference::{Inference, Part};
use super::matrix::FactoredMatrix;
use super::problem::{OUTERMOST, Problem};
use crate::bdd::Bdd;
use crate::limits::Stop;
use crate::logic::{Edge, Gate, Prefix, Quantifier};

/// When a gate is cut, and where its variable goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cutting {
    /// The most steps for one conjunction.
    pub(super) steps: u64,
    /// Whether the variable must be below all variables that are bound before it.
    pub(super) in_prefix_order: bool,
    /// Whether a gate is also cut if one of a later block reads it. Such gates are the state that
    /// one round of a game hands to the next, and elimination is then backward induction.
    pub(super) at_borders: bool,
}

/// For each node, whether a gate reads it that also reads a variable of a later round.
fn crossing(problem: &Problem<'_>) -> Vec<bool> {
    let circuit = problem.circuit;
    let (mut levels, mut crossing) = (vec![0; circuit.len()], vec![false; circuit.len()]);
    for &node in &problem.cone {
        let operands = circuit.operands(node).iter().map(|edge| edge.node());
        levels[node] = match circuit.gate(node) {
            Gate::Input(var) => Prefix::level_for(Quantifier::Exists, problem.prefix.level(var)),
            Gate::And(_) => operands.clone().map(|operand| levels[operand]).max().unwrap_or(0),
        };
        operands.for_each(|operand| crossing[operand] |= levels[operand] < levels[node]);
    }
    crossing
}

impl FactoredMatrix {
    /// Adds the conjuncts of `problem`.
    pub(super) fn build(&mut self, problem: &Problem<'_>, cutting: Cutting) -> Result<(), Stop> {
        let circuit = problem.circuit;
        let mut readers = vec![0u32; circuit.len()];
        for &node in &problem.cone {
            circuit.operands(node).iter().for_each(|edge| readers[edge.node()] += 1);
        }
        let crossing = if cutting.at_borders { crossing(problem) } else { Vec::new() };
        let mut conjuncts = problem.conjuncts.clone();
        conjuncts.sort_unstable();
        let mut conjuncts = conjuncts.into_iter().peekable();
        for &node in &problem.cone {
            let mut taken = Vec::new();
            let mut f = match circuit.gate(node) {
                Gate::Input(var) => self.dag.lit(var.lit(true))?,
                Gate::And(operands) => self.gate(node, operands, &mut taken, cutting)?,
            };
            for edge in circuit.operands(node) {
                readers[edge.node()] -= 1;
                if readers[edge.node()] == 0 {
                    self.held.remove(&edge.node());
                }
            }
            if crossing.get(node) == Some(&true) && self.dag.size(&[f])? > 1 {
                f = self.cut(f, Part::SoFar(node, taken), cutting)?;
            }
            if readers[node] > 0 {
                self.held.insert(node, f);
            }
            while let Some(conjunct) = conjuncts.next_if(|edge| edge.node() == node) {
                let f = f.negate_if(conjunct.is_negated());
                self.note(|| Inference::Conjunct { edge: conjunct, f });
                self.add(f)?;
            }
            if self.is_false() {
                break;
            }
            self.tidy(&[])?;
        }
        self.held.clear();
        self.propagate()?;
        Ok(())
    }

    fn operand(&self, edge: Edge) -> Bdd {
        self.held[&edge.node()].negate_if(edge.is_negated())
    }

    /// `taken` gets the operands that have come since the conjunction was last cut.
    fn gate(
        &mut self,
        node: usize,
        operands: &[Edge],
        taken: &mut Vec<Edge>,
        cutting: Cutting,
    ) -> Result<Bdd, Stop> {
        let mut operands = operands.to_vec();
        operands.sort_by_cached_key(|&edge| self.dag.depth(self.operand(edge)));
        let mut all = Bdd::TRUE;
        for edge in operands.into_iter().rev() {
            self.budget.spend(1)?;
            all = loop {
                let operand = self.operand(edge);
                let conjoin = || self.dag.and(all, operand);
                if let Some(both) = self.budget.within(cutting.steps, conjoin)? {
                    break both;
                }
                if self.sift(&[all])? {
                    continue;
                }
                let sizes = (self.dag.size(&[all])?, self.dag.size(&[operand])?);
                if sizes.0.max(sizes.1) <= 1 {
                    break self.dag.and(all, operand)?;
                } else if sizes.0 > sizes.1 {
                    all = self.cut(all, Part::SoFar(node, std::mem::take(taken)), cutting)?;
                } else {
                    let name = self.cut(operand, Part::Operand(node, edge), cutting)?;
                    self.held.insert(edge.node(), name.negate_if(edge.is_negated()));
                }
            };
            taken.push(edge);
            self.tidy(&[all])?;
        }
        Ok(all)
    }

    /// A new variable that is defined to equal `f`.
    fn cut(&mut self, f: Bdd, part: Part, cutting: Cutting) -> Result<Bdd, Stop> {
        let (_, support) = self.dag.measure(f)?;
        let read = support.iter().map(|&var| self.prefix.level(var)).fold(OUTERMOST, Ord::max);
        let level = Prefix::level_for(Quantifier::Exists, read);
        let depth = if cutting.in_prefix_order {
            self.budget.spend(self.prefix.len())?;
            let earlier = self.prefix.vars().filter(|&var| self.prefix.level(var) < level);
            earlier.chain(support).map(|var| self.dag.depth_of(var) + 1).max().unwrap_or(0)
        } else {
            self.dag.depth(f)
        };
        let var = self.new_var(level, depth)?;
        let name = self.dag.lit(var.lit(true))?;
        let equivalence = self.dag.xor(!name, f)?;
        self.record(var, || Inference::Definition { var, equivalence, part });
        self.add(equivalence)?;
        Ok(name)
    }
}
