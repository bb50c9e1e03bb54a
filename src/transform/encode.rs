//! Polarity-aware encoding of a circuit as clauses (Plaisted and Greenbaum).
//!
//! A gate gets a variable, unless it is [inlined](Encoder::inlining), and only the direction of its definition that its polarity needs. In
//! [`encode`] these variables are existential and innermost. The circuit's variables keep their
//! numbers and no function of theirs can read the new ones, so a strategy for the clauses is one
//! for the circuit as it is.

use rustc_hash::FxHashMap;

use super::tuning;
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{AnyPrefix, Circuit, Clauses, Cnf, Edge, Lit, Outcome, PrenexCircuit, Var};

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
    /// How many literals may be repeated in each clause of a gate that gets no variable. With `None`,
    /// every gate gets one.
    most_repeated: Option<usize>,
    /// The clauses of the gates under way, which wait for the variables of those gates.
    waiting: Clauses,
    /// The literals that the next clauses of those gates begin with.
    begun: Vec<Lit>,
}

#[derive(Clone, Copy, Default)]
struct Encoded {
    var: Option<Var>,
    /// For the plain and the negated edge, whether its literal implies it.
    implies: [bool; 2],
    readers: u8,
}

impl Encoder {
    /// One that writes a gate with a single reader into the clauses of that reader, where that adds no
    /// clause. About half of the variables go, and a SAT solver has that much less to propagate.
    pub(crate) fn inlining(budget: &Budget) -> Encoder {
        Encoder { most_repeated: Some(tuning::REPEATED_LITERALS.of(budget)), ..Encoder::default() }
    }

    /// Adds clauses that make `edge` true.
    pub(crate) fn require(
        &mut self,
        circuit: &Circuit,
        edge: Edge,
        target: &mut impl Target,
    ) -> Result<(), Stop> {
        let conjuncts = circuit.conjuncts(edge);
        self.count_readers(circuit, &conjuncts, target);
        for conjunct in conjuncts {
            if is_leaf(circuit, conjunct, target) {
                let lit = self.name(circuit, conjunct, target)?;
                target.add(&[lit])?;
            } else {
                self.write(circuit, conjunct, 0, target)?;
                self.hand_over(0, None, target)?;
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
        self.count_readers(circuit, &[edge], target);
        self.name(circuit, edge, target)
    }

    /// The nodes that have a variable, each with it.
    pub(crate) fn variables(&self) -> impl Iterator<Item = (usize, Var)> {
        self.nodes.iter().filter_map(|(&node, encoded)| Some((node as usize, encoded.var?)))
    }

    /// Also drops what a call that was stopped has left.
    fn count_readers(&mut self, circuit: &Circuit, roots: &[Edge], target: &impl Target) {
        self.waiting.truncate(0);
        self.begun.clear();
        if self.most_repeated.is_none() {
            return;
        }
        let mut open = roots.to_vec();
        while let Some(edge) = open.pop() {
            if is_leaf(circuit, edge, target) {
                continue;
            }
            let readers = &mut self.nodes.entry(edge.node() as u32).or_default().readers;
            *readers = readers.saturating_add(1);
            if *readers == 1 {
                match circuit.as_ite(edge.node()) {
                    Some([c, then, otherwise]) => open.extend([c, !c, then, otherwise]),
                    None => open.extend(circuit.operands(edge.node())),
                }
            }
        }
    }

    fn name(
        &mut self,
        circuit: &Circuit,
        edge: Edge,
        target: &mut impl Target,
    ) -> Result<Lit, Stop> {
        let (node, sign) = (edge.node(), usize::from(edge.is_negated()));
        if let Some(&Encoded { var: Some(var), implies, .. }) = self.nodes.get(&(node as u32))
            && implies[sign]
        {
            return Ok(var.lit(!edge.is_negated()));
        }
        let (first, is_given) = (self.waiting.len(), node != 0 && target.is_given(node));
        if !is_leaf(circuit, edge, target) {
            deeper(|| self.write(circuit, edge, self.begun.len(), target))?;
        }
        let input = circuit.variable(node).filter(|_| !is_given);
        let var = self
            .nodes
            .entry(node as u32)
            .or_default()
            .var
            .get_or_insert_with(|| target.variable(input));
        let lit = var.lit(!edge.is_negated());
        if is_given {
            target.rely_on(edge, lit);
        }
        self.hand_over(first, Some(!lit), target)?;
        self.nodes.entry(node as u32).or_default().implies[sign] = true;
        Ok(lit)
    }

    /// Gives the waiting clauses from `first` on to the target, each after the literal `unless`.
    fn hand_over(
        &mut self,
        first: usize,
        unless: Option<Lit>,
        target: &mut impl Target,
    ) -> Result<(), Stop> {
        let start = self.begun.len();
        for index in first..self.waiting.len() {
            self.begun.extend(unless);
            self.begun.extend(self.waiting.get(index));
            target.add(&self.begun[start..])?;
            self.begun.truncate(start);
        }
        self.waiting.truncate(first);
        Ok(())
    }

    /// Opens the gate of `edge`. Its clauses say that it holds, or one of `begun[start..]`.
    fn write(
        &mut self,
        circuit: &Circuit,
        edge: Edge,
        start: usize,
        target: &mut impl Target,
    ) -> Result<(), Stop> {
        let signed = |operand: Edge| operand.negate_if(edge.is_negated());
        let operands = circuit.operands(edge.node()).iter().map(|&operand| signed(operand));
        match circuit.as_ite(edge.node()) {
            Some([condition, then, otherwise]) => {
                self.write_clause(circuit, [!condition, signed(then)], start, target)?;
                self.write_clause(circuit, [condition, signed(otherwise)], start, target)
            }
            None if edge.is_negated() => self.write_clause(circuit, operands, start, target),
            None => operands
                .into_iter()
                .try_for_each(|operand| self.write_clause(circuit, [operand], start, target)),
        }
    }

    /// The same for the disjunction of `edges`, of which one at most is opened.
    fn write_clause(
        &mut self,
        circuit: &Circuit,
        edges: impl IntoIterator<Item = Edge, IntoIter: ExactSizeIterator>,
        start: usize,
        target: &mut impl Target,
    ) -> Result<(), Stop> {
        let (edges, end, mut opened) = (edges.into_iter(), self.begun.len(), None);
        let repeated = end - start + edges.len().saturating_sub(1);
        let is_short = self.most_repeated.is_some_and(|most| repeated <= most);
        for edge in edges {
            let is_one_clause = || edge.is_negated() && circuit.as_ite(edge.node()).is_none();
            if opened.is_none()
                && self.most_repeated.is_some()
                && (is_short || is_one_clause())
                && self
                    .nodes
                    .get(&(edge.node() as u32))
                    .is_some_and(|it| it.readers == 1 && it.var.is_none())
            {
                opened = Some(edge);
            } else {
                let lit = self.name(circuit, edge, target)?;
                self.begun.push(lit);
            }
        }
        match opened {
            Some(edge) => deeper(|| self.write(circuit, edge, start, target))?,
            None => self.waiting.push(self.begun[start..].iter().copied()),
        }
        self.begun.truncate(end);
        Ok(())
    }
}

fn is_leaf(circuit: &Circuit, edge: Edge, target: &impl Target) -> bool {
    let node = edge.node();
    circuit.variable(node).is_some() || node != 0 && target.is_given(node)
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

/// The variables that an encoding has given to nodes.
pub(crate) struct GateVariables(Vec<(usize, Var)>);

impl GateVariables {
    /// Extends the argument of `outcome`, which is about the clauses, to the circuit `source`.
    pub(crate) fn argue(&self, source: &PrenexCircuit<impl AnyPrefix>, outcome: &mut Outcome) {
        let Some(mut argument) = outcome.strategy.argument.take() else { return };
        let (readings, circuit) = (outcome.readings(&source.prefix), &mut outcome.strategy.circuit);
        let copies =
            circuit.import_nodes(&source.circuit, &[source.output], |_, it| readings[it.index()]);
        // If ∃ has lost whatever these variables are, it has lost where they are their gates.
        for &(node, var) in
            self.0.iter().filter(|it| !outcome.value && it.1.index() >= readings.len())
        {
            argument.define(var, copies[node]);
        }
        argument.leap_to(source.output.image(&copies));
        outcome.strategy.argument = Some(argument);
    }
}

/// A gate's variable comes after those of its operands.
pub(crate) fn encode<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    budget: &Budget,
) -> Result<Cnf<P>, Stop> {
    Ok(encode_gates(qbf, budget)?.0)
}

/// The same, and which gate each new variable is.
pub(crate) fn encode_gates<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    budget: &Budget,
) -> Result<(Cnf<P>, GateVariables), Stop> {
    let innermost = qbf.prefix.whole_view();
    let cnf = Cnf { prefix: qbf.prefix.clone(), clauses: Clauses::default() };
    let (mut encoder, mut target) = (Encoder::default(), Flattened { cnf, innermost, budget });
    encoder.require(&qbf.circuit, qbf.output, &mut target)?;
    Ok((target.cnf, GateVariables(encoder.variables().collect())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sat::Calls;
    use crate::testing::{brute, for_seeds, random, tuned};
    use crate::transform::gate_solver::GateSolver;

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

    #[test]
    fn inlining_saves_variables_and_keeps_every_model() {
        let (mut plain, mut inlined) = (0, 0);
        for_seeds(1000, |rng| {
            let (qbf, most) = (random::circuit(rng, 6), rng.usize(..5) as f64);
            let budget = Budget::new(tuned(&[("gates.repeated_literals", most)]));
            let mut solver = GateSolver::new(Calls::Short, &budget);
            // Later calls meet gates that earlier ones have left without a variable.
            let nodes = (0..3).map(|_| Edge::to(rng.usize(..qbf.circuit.len())));
            let roots =
                Vec::from_iter([qbf.output].into_iter().chain(nodes).flat_map(|it| [it, !it]));
            let mut circuit = qbf.circuit.clone();
            for (index, &root) in roots.iter().enumerate() {
                for _ in 0..8 {
                    let bits = rng.u32(..);
                    let value = |var: Var| bits >> var.index() & 1 == 1;
                    let inputs = qbf.prefix.vars().map(|var| circuit.lit(var.lit(value(var))));
                    let edges = Vec::from_iter(inputs.chain([root]));
                    let holds = circuit.evaluate(&[root], value)[0];
                    assert_eq!(solver.solve(&circuit, &edges).unwrap(), holds);
                }
                if index == 0 {
                    inlined += solver.clauses.nodes - qbf.prefix.len();
                    let cone = circuit.cone(&[root]);
                    plain += cone.iter().filter(|&&it| circuit.variable(it).is_none()).count();
                }
            }
        });
        assert!(3 * inlined < 2 * plain, "{inlined} of {plain}");
    }
}
