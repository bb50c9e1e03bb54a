//! What the checker holds while it follows lemmas, and the rules that speak of gates alone.

use rustc_hash::FxHashSet;

use super::copy::{Copier, Images};
use super::diagrams::Diagrams;
use super::facts::Facts;
use super::harmless::Formula;
use super::window::{Ground, Window};
use crate::check::oracle::Oracle;
use crate::check::satisfy::satisfy;
use crate::limits::{Budget, Stop};
use crate::logic::lemmas::Node;
use crate::logic::{AnyPrefix, Circuit, Edge, Lemmas, PrenexCircuit, Turn, Var};

/// The variables of a certificate's inputs and outputs, and the value that it claims.
pub(in crate::check) struct Roles<'a> {
    pub(in crate::check) losers: &'a [Var],
    pub(in crate::check) winners: &'a [Var],
    pub(in crate::check) value: bool,
}

pub(super) struct Prover<'a> {
    pub(super) circuit: Circuit,
    pub(super) facts: Facts,
    window: Window,
    images: Images,
    pub(super) opened: FxHashSet<usize>,
    /// Which gates read one of them.
    pub(super) reads: Images,
    /// The context of the last hard lemma, and a solver in which it is true.
    oracle: Option<(Edge, Oracle)>,
    pub(super) diagrams: Option<Diagrams>,
    /// The turns of the next game. Under the open assumptions, a listed move is made in each.
    pub(super) turns: Vec<Turn>,
    threads: usize,
    pub(super) budget: &'a Budget,
}

impl<'a> Prover<'a> {
    pub(super) fn new(threads: usize, budget: &'a Budget) -> Prover<'a> {
        let (circuit, window, images, opened, reads, oracle, diagrams, turns) = Default::default();
        let facts = Facts::new();
        Prover {
            circuit,
            facts,
            window,
            images,
            opened,
            reads,
            oracle,
            diagrams,
            turns,
            threads,
            budget,
        }
    }

    /// Builds the gates. Returns what became of each, and the matrix.
    pub(super) fn load(
        &mut self,
        lemmas: &Lemmas,
        qbf: &PrenexCircuit<impl AnyPrefix>,
        roles: &Roles<'_>,
    ) -> Result<(Vec<Edge>, Edge), Stop> {
        self.circuit = Circuit::with_capacity(lemmas.len() + qbf.circuit.len());
        let Prover { circuit, facts, budget, .. } = self;
        let played = |circuit: &mut Circuit, copies: &[Edge]| {
            let mut functions = vec![None; qbf.prefix.len()];
            for (var, output) in roles.winners.iter().zip(&lemmas.outputs) {
                functions[var.index()] = Some(output.image(copies));
            }
            let reading = |it: &mut Circuit, var: Var| {
                functions[var.index()].unwrap_or_else(|| it.input(var))
            };
            circuit.import(&qbf.circuit, &[qbf.output], reading)[0]
        };
        let (mut copies, mut matrix, mut names) = (Vec::new(), None, qbf.prefix.len());
        for index in 0..lemmas.len() {
            let (node, operands) = lemmas.node(index);
            budget.spend(8 + 8 * operands.len())?;
            let operands = operands.iter().map(|edge| edge.image(&copies));
            copies.push(match node {
                Node::Input(position) => circuit.input(roles.losers[position as usize]),
                Node::Matrix => *matrix.get_or_insert_with(|| played(circuit, &copies)),
                Node::And => circuit.and(operands),
                Node::Name => {
                    let (definition, name) =
                        (circuit.and(operands), circuit.input(Var::new(names)));
                    names += 1;
                    facts.define(name, definition, circuit);
                    name
                }
            });
        }
        let matrix = matrix.unwrap_or_else(|| played(circuit, &copies));
        facts.grow(circuit);
        Ok((copies, matrix))
    }

    /// Keeps `clause` if it `is_proved`, and passes that on.
    pub(super) fn keep(&mut self, clause: &[Edge], is_proved: bool) -> Result<bool, Stop> {
        if is_proved {
            self.facts.add(clause, &self.circuit);
        }
        Ok(is_proved)
    }

    fn is_known(&self, clause: &[Edge]) -> bool {
        self.facts.is_refuted() || clause.iter().any(|&edge| self.facts.value(edge) == Some(true))
    }

    pub(super) fn clause(&mut self, clause: &[Edge], cited: &[Edge]) -> Result<bool, Stop> {
        let ground = Ground { circuit: &self.circuit, facts: Some(&self.facts), most: usize::MAX };
        let is_proved = self.is_known(clause)
            || self.window.refutes(ground, clause.iter().map(|&it| !it), cited, self.budget)?;
        self.keep(clause, is_proved)
    }

    /// A conjunction is proved part by part, unless a lemma speaks of it as a whole.
    pub(super) fn near(&mut self, clause: &[Edge], cited: &[Edge]) -> Result<bool, Stop> {
        let &[root] = clause else { return self.clause(clause, cited) };
        let mut open = vec![(root, false)];
        while let Some((edge, has_parts)) = open.pop() {
            let operands = self.circuit.operands(edge.node());
            let is_whole = edge.is_negated()
                || operands.is_empty()
                || self.facts.filed(edge.node()).any(|_| true);
            self.budget.spend(4)?;
            if has_parts || self.is_known(&[edge]) {
                self.facts.add(&[edge], &self.circuit);
            } else if !is_whole {
                open.push((edge, true));
                open.extend(operands.iter().rev().map(|&operand| (operand, false)));
            } else if !self.clause(&[edge], cited)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn hard(&mut self, clause: &[Edge], context: &[Edge]) -> Result<bool, Stop> {
        let negations = Vec::from_iter(clause.iter().map(|&edge| !edge));
        let context = self.circuit.and(context.iter().copied());
        let model = if self.is_known(clause) {
            None
        } else if context == Edge::TRUE {
            let goal = self.circuit.and(negations);
            let mut own = Circuit::default();
            self.budget.spend(self.circuit.len())?;
            let goal = own.import(&self.circuit, &[goal], Circuit::input)[0];
            satisfy(&own, goal, self.threads, self.budget)?
        } else {
            let oracle = match self.oracle.take() {
                Some((earlier, oracle)) if earlier == context => oracle,
                _ => Oracle::under(&self.circuit, context, self.budget)?,
            };
            self.oracle.insert((context, oracle)).1.satisfy(&self.circuit, &negations)?
        };
        self.keep(&[clause, &[!context]].concat(), model.is_none())
    }

    pub(super) fn copier<'b>(
        &'b mut self,
        opened: &'b FxHashSet<usize>,
        wanted: &[Edge],
    ) -> Copier<'b> {
        let Prover { circuit, facts, window, images, budget, .. } = self;
        let plain = |pair: &[Edge]| (pair[0].node(), pair[1].negate_if(pair[0].is_negated()));
        let wanted = wanted.chunks_exact(2).map(plain).collect();
        images.clear();
        images.set(Edge::TRUE, Edge::TRUE);
        Copier {
            circuit,
            facts,
            window,
            images,
            opened,
            wanted,
            skipped: None,
            operands: Vec::new(),
            budget,
        }
    }

    pub(super) fn copy(
        &mut self,
        case: Edge,
        [a, b]: [Edge; 2],
        wanted: &[Edge],
    ) -> Result<bool, Stop> {
        let (conjuncts, opened) = (self.circuit.conjuncts(case), std::mem::take(&mut self.opened));
        let mut reads = std::mem::take(&mut self.reads);
        let mut copier = self.copier(&opened, wanted);
        conjuncts.into_iter().for_each(|conjunct| copier.images.set(conjunct, Edge::TRUE));
        let image = copier.copy_opened(b, &mut reads)?;
        (self.opened, self.reads) = (opened, reads);
        self.keep(&[!a, b, !case], image == a)
    }

    pub(super) fn substitute(
        &mut self,
        [a, b]: [Edge; 2],
        steps: &[Edge],
        helpers: &[Edge],
    ) -> Result<bool, Stop> {
        let is_variable =
            |it: &[Edge]| !it[0].is_negated() && self.circuit.variable(it[0].node()).is_some();
        if !steps.chunks_exact(2).all(is_variable) {
            return Ok(false);
        }
        let formula = Formula::new(a, helpers, &mut self.circuit, &mut self.window, self.budget)?;
        let Some(mut formula) = formula else { return Ok(false) };
        for step in steps.chunks_exact(2) {
            if !formula.is_kept_by(step[0], step[1])? {
                return Ok(false);
            }
        }
        let none = FxHashSet::default();
        let mut copier = self.copier(&none, &[]);
        for step in steps.chunks_exact(2) {
            let value = copier.copy(step[1])?;
            // A value that has read this variable would have to be copied anew.
            if copier.images.get(step[0]).is_some() {
                return Ok(false);
            }
            copier.images.set(step[0], value);
        }
        let image = copier.copy(a)?;
        let conjuncts = FxHashSet::from_iter(self.circuit.conjuncts(image));
        let follows = self.circuit.conjuncts(b).iter().all(|edge| conjuncts.contains(edge));
        self.keep(&[!a, b], follows || image == Edge::FALSE)
    }

    pub(super) fn diagram(&mut self, clause: &[Edge], steps: &[Edge]) -> Result<bool, Stop> {
        let is_known = self.is_known(clause);
        let Some(diagrams) = &mut self.diagrams else { return Ok(false) };
        let are_met = steps.chunks_exact(2).all(|step| self.facts.value(step[1]) == Some(true));
        let is_proved = is_known || are_met && diagrams.is_valid(clause, steps, &self.circuit)?;
        self.keep(clause, is_proved)
    }
}
