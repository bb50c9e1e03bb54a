//! What the model of the shares knows of a form before its lanes start. All takes one pass.
//!
//! A count is given as its [`magnitude`], and a part as a number from 0 to 1.

use crate::logic::{AnyPrefix, Gate, Level, PrenexCircuit};
use crate::stats::magnitude;

/// Counts whose magnitudes differ by less than this, which is 7%, are nearly the same.
const ALIKE: f64 = 0.1;

pub(crate) type Features = Vec<(&'static str, f64)>;

#[derive(Clone)]
pub(crate) struct Structure {
    /// Each run of one player's variables: whether they are ∃'s, and how many occur.
    blocks: Vec<(bool, usize)>,
    pub(crate) gates: usize,
    operands: usize,
    conjuncts: usize,
    /// The gates that read no gate, and the multiplexers and xors.
    flat: usize,
    choices: usize,
    depth: usize,
    /// The most nodes that a later block reads of the earlier ones.
    width: usize,
    /// The gates that the last two blocks decide.
    late: usize,
}

impl Structure {
    pub(crate) fn of<P: AnyPrefix>(qbf: &PrenexCircuit<P>) -> Structure {
        let PrenexCircuit { prefix, circuit, output } = qbf;
        let cone = circuit.cone(&[*output]);
        let place = |var| (prefix.rank(var), !prefix.is_existential(var));
        let mut places =
            Vec::from_iter(cone.iter().filter_map(|&it| circuit.variable(it)).map(place));
        places.sort_unstable();
        let runs = Vec::from_iter(places.chunk_by(|a, b| a == b));
        let blocks = Vec::from_iter(runs.iter().map(|run| (!run[0].1, run.len())));

        let (mut levels, mut depths) = (vec![0; circuit.len()], vec![0; circuit.len()]);
        let mut last_read: Vec<Level> = vec![0; circuit.len()];
        let (mut gates, mut operands, mut flat, mut choices, mut late) = (0, 0, 0, 0, 0);
        for &node in &cone {
            match circuit.gate(node) {
                Gate::Input(var) => {
                    levels[node] = runs.partition_point(|run| run[0] < place(var)) as Level
                }
                Gate::And(own) => {
                    levels[node] = own.iter().map(|edge| levels[edge.node()]).fold(0, Ord::max);
                    depths[node] = own.iter().map(|edge| depths[edge.node()] + 1).fold(0, Ord::max);
                    if node != output.node() {
                        own.iter().for_each(|it| {
                            last_read[it.node()] = last_read[it.node()].max(levels[node])
                        });
                    }
                    gates += 1;
                    operands += own.len();
                    flat += usize::from(depths[node] == 1);
                    choices += usize::from(circuit.as_ite(node).is_some());
                    late += usize::from(levels[node] as usize + 2 >= blocks.len());
                }
            }
        }
        let mut changes = vec![0isize; blocks.len() + 1];
        for &node in cone.iter().filter(|&&node| last_read[node] > levels[node]) {
            changes[levels[node] as usize] += 1;
            changes[last_read[node] as usize] -= 1;
        }
        let widths = changes.iter().scan(0, |width, change| {
            *width += change;
            Some(*width as usize)
        });
        let (width, conjuncts) = (widths.fold(0, Ord::max), circuit.operands(output.node()).len());
        let depth = depths[output.node()];
        Structure { blocks, gates, operands, conjuncts, flat, choices, depth, width, late }
    }

    fn sizes(&self, existential: bool) -> impl Iterator<Item = usize> {
        self.blocks.iter().filter(move |block| block.0 == existential).map(|block| block.1)
    }

    fn vars(&self) -> usize {
        self.blocks.iter().map(|block| block.1).sum()
    }

    pub(crate) fn features(&self) -> Features {
        let part = |count: usize| count as f64 / self.gates.max(1) as f64;
        let widest = |existential| self.sizes(existential).fold(0, Ord::max);
        let inner = self.blocks.iter().skip(2).map(|block| block.1).sum();
        vec![
            ("blocks", magnitude(self.blocks.len())),
            ("many_blocks", f64::from(self.blocks.len() > 4)),
            ("exists_variables", magnitude(self.sizes(true).sum())),
            ("forall_variables", magnitude(self.sizes(false).sum())),
            ("widest_exists", magnitude(widest(true))),
            ("widest_forall", magnitude(widest(false))),
            ("second_block", magnitude(self.blocks.get(1).map_or(0, |block| block.1))),
            ("inner_variables", magnitude(inner)),
            ("gates", magnitude(self.gates)),
            ("gates_per_variable", magnitude(self.gates) - magnitude(self.vars())),
            ("operands_per_gate", magnitude(self.operands) - magnitude(self.gates)),
            ("conjunct_part", part(self.conjuncts)),
            ("flat_part", part(self.flat)),
            ("multiplexer_part", part(self.choices)),
            ("late_part", part(self.late)),
            ("depth", magnitude(self.depth)),
            ("width", magnitude(self.width)),
        ]
    }

    /// The same, and how much has gone since the form that it was made from.
    pub(crate) fn features_after(&self, before: &Structure) -> Features {
        [self.features(), self.removed(before).into()].concat()
    }

    /// Whether a method would do much the same on both.
    pub(crate) fn is_like(&self, other: &Structure) -> bool {
        self.removed(other).iter().all(|(_, removed)| removed.abs() < ALIKE)
    }

    fn removed(&self, before: &Structure) -> [(&'static str, f64); 4] {
        let forall = |it: &Structure| magnitude(it.sizes(false).sum());
        [
            ("removed_variables", magnitude(before.vars()) - magnitude(self.vars())),
            ("removed_forall", forall(before) - forall(self)),
            ("removed_blocks", magnitude(before.blocks.len()) - magnitude(self.blocks.len())),
            ("removed_gates", magnitude(before.gates) - magnitude(self.gates)),
        ]
    }
}
