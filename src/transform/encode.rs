//! Polarity-aware encoding of a circuit as clauses (Plaisted and Greenbaum).
//!
//! A gate gets a variable, and only the direction of its definition that its polarity needs. In
//! [`encode`] these variables are existential and innermost. The circuit's variables keep their
//! numbers and no function of theirs can read the new ones, so a strategy for the clauses is one
//! for the circuit as it is.

use rustc_hash::FxHashMap;

use crate::limits::{Budget, Stop, deeper};
use crate::logic::{AnyPrefix, Circuit, Clauses, Cnf, Edge, Gate, Lit, PrenexCircuit, Var};

/// Where the clauses go.
pub(crate) trait Target {
    /// Whether the target knows the value of this gate by other means, so that it is not opened.
    fn is_given(&self, _node: usize) -> bool {
        false
    }

    /// The clauses rely on `lit` being true only where the given `edge` is.
    fn rely_on(&mut self, _edge: Edge, _lit: Lit) {}

    /// The variable for a node, which is the circuit's `input` if there is one.
    fn variable(&mut self, input: Option<Var>) -> Var;

    fn add(&mut self, clause: &[Lit]) -> Result<(), Stop>;
}

/// Encodes the gates of a growing circuit as they are needed, each direction once.
#[derive(Default)]
pub(crate) struct Encoder {
    nodes: FxHashMap<u32, Encoded>,
}

#[derive(Clone, Copy)]
struct Encoded {
    var: Var,
    /// For the plain and the negated edge, whether its literal implies it.
    implies: [bool; 2],
}

impl Encoder {
    /// Adds clauses that make `edge` true.
    pub(crate) fn require(
        &mut self,
        circuit: &Circuit,
        edge: Edge,
        target: &mut impl Target,
    ) -> Result<(), Stop> {
        for conjunct in circuit.conjuncts(edge) {
            let node = conjunct.node();
            let is_input = matches!(circuit.gate(node), Gate::Input(_));
            if is_input || node != 0 && target.is_given(node) {
                let lit = self.literal(circuit, conjunct, target)?;
                target.add(&[lit])?;
            } else {
                let clauses = self.clauses_of(circuit, conjunct, target)?;
                clauses.iter().try_for_each(|clause| target.add(clause))?;
            }
        }
        Ok(())
    }

    /// A literal that implies `edge`, and that can be true whenever `edge` is.
    pub(crate) fn literal(
        &mut self,
        circuit: &Circuit,
        edge: Edge,
        target: &mut impl Target,
    ) -> Result<Lit, Stop> {
        let (node, sign) = (edge.node(), usize::from(edge.is_negated()));
        if let Some(known) = self.nodes.get(&(node as u32))
            && known.implies[sign]
        {
            return Ok(known.var.lit(!edge.is_negated()));
        }
        let is_given = node != 0 && target.is_given(node);
        let (input, clauses) = match circuit.gate(node) {
            _ if is_given => (None, Clauses::default()),
            Gate::Input(var) => (Some(var), Clauses::default()),
            Gate::And(_) => (None, deeper(|| self.clauses_of(circuit, edge, target))?),
        };
        let encoded = (self.nodes.entry(node as u32))
            .or_insert_with(|| Encoded { var: target.variable(input), implies: [false; 2] });
        encoded.implies[sign] = true;
        let lit = encoded.var.lit(!edge.is_negated());
        if is_given {
            target.rely_on(edge, lit);
        }
        let mut implication = vec![!lit];
        for clause in clauses.iter() {
            implication.splice(1.., clause.iter().copied());
            target.add(&implication)?;
        }
        Ok(lit)
    }

    /// The nodes encoded so far, each with its variable.
    pub(crate) fn variables(&self) -> impl Iterator<Item = (usize, Var)> {
        self.nodes.iter().map(|(&node, encoded)| (node as usize, encoded.var))
    }

    /// Clauses over the operands of a gate that together say `edge`.
    fn clauses_of(
        &mut self,
        circuit: &Circuit,
        edge: Edge,
        target: &mut impl Target,
    ) -> Result<Clauses, Stop> {
        let signed = |operand: &Edge| operand.negate_if(edge.is_negated());
        let (edges, width): (Vec<Edge>, usize) = match circuit.as_ite(edge.node()) {
            Some([condition, then, otherwise]) => {
                (vec![!condition, signed(&then), condition, signed(&otherwise)], 2)
            }
            None => {
                let operands = circuit.operands(edge.node());
                let width = if edge.is_negated() { operands.len() } else { 1 };
                (operands.iter().map(signed).collect(), width)
            }
        };
        let lits = edges.iter().map(|&edge| self.literal(circuit, edge, target));
        let lits: Vec<Lit> = lits.collect::<Result<_, _>>()?;
        let ends = match width {
            0 => vec![0],
            _ => (1..=lits.len() / width).map(|clause| (clause * width) as u32).collect(),
        };
        Ok(Clauses::from_parts(lits, ends))
    }
}

struct Flattened<'a, P: AnyPrefix> {
    cnf: Cnf<P>,
    innermost: P::View,
    budget: &'a Budget,
}

impl<P: AnyPrefix> Target for Flattened<'_, P> {
    fn variable(&mut self, input: Option<Var>) -> Var {
        input.unwrap_or_else(|| self.cnf.prefix.push_existential(self.innermost.clone()))
    }

    fn add(&mut self, clause: &[Lit]) -> Result<(), Stop> {
        self.cnf.clauses.push(clause.iter().copied());
        self.budget.spend(10 * clause.len())
    }
}

/// A gate's variable comes after those of its operands.
pub(crate) fn encode<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    budget: &Budget,
) -> Result<Cnf<P>, Stop> {
    let innermost = qbf.prefix.whole_view();
    let cnf = Cnf { prefix: qbf.prefix.clone(), clauses: Clauses::default() };
    let mut target = Flattened { cnf, innermost, budget };
    Encoder::default().require(&qbf.circuit, qbf.output, &mut target)?;
    Ok(target.cnf)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{brute, for_seeds, random};

    #[test]
    fn keeps_the_truth_value() {
        let mut checked = 0;
        for_seeds(1000, |rng| {
            let qbf = random::circuit(rng, 4);
            let cnf = encode(&qbf, &Budget::unlimited()).unwrap();
            if cnf.prefix.len() <= 14 {
                assert_eq!(brute::value(&(&cnf).into()), brute::value(&qbf));
                checked += 1;
            }
        });
        assert!(checked > 500);
    }
}
