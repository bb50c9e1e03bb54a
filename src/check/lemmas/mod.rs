//! Follows the [`Lemmas`] of a certificate, by rules that know nothing of any engine.
//!
//! First the lemmas' outputs must be the certificate's, gate for gate. Then each claim is proved from the
//! earlier ones, and last that the winner wins the matrix. Nothing is taken on trust: a lemma that is
//! false or malformed only ends the attempt.

mod copy;
mod diagrams;
mod facts;
mod harmless;
mod small_solver;
#[cfg(test)]
mod tests;
mod window;

use rustc_hash::{FxHashMap, FxHashSet};

use super::game::{Stage, follows_table, is_listed, reaches_goal};
use super::oracle::Oracle;
use super::satisfy::satisfy;
use crate::format::aiger::{Aiger, with_two_operands};
use crate::limits::{Budget, Stop};
use crate::logic::lemmas::{Lemma, Node};
use crate::logic::table::Table;
use crate::logic::{AnyPrefix, Circuit, Edge, Hints, Lemmas, PrenexCircuit, Rule, Turn, Var};
use copy::{Copier, Images};
use diagrams::Diagrams;
use facts::Facts;
use harmless::Formula;
use window::{Ground, Window};

/// The variables of a certificate's inputs and outputs, and the value that it claims.
pub(super) struct Roles<'a> {
    pub(super) losers: &'a [Var],
    pub(super) winners: &'a [Var],
    pub(super) value: bool,
}

/// Whether `lemmas` show that the functions of `aiger` give the matrix of `qbf` the claimed value.
pub(super) fn follow(
    lemmas: &Lemmas,
    aiger: &Aiger,
    qbf: &PrenexCircuit<impl AnyPrefix>,
    roles: &Roles<'_>,
    threads: usize,
    budget: &Budget,
) -> Result<bool, Stop> {
    if !lemmas.fit(roles.losers.len(), roles.winners.len()) || !are_about(lemmas, aiger, budget)? {
        log::debug!("the lemmas are about other functions");
        return Ok(false);
    }
    let mut prover = Prover::new(threads, budget);
    let (copies, matrix) = prover.load(lemmas, qbf, roles)?;
    let claims = lemmas.claims.clone().moved(&copies);
    for (number, lemma) in (1..).zip(claims.iter()) {
        let start = budget.steps();
        if !prover.prove(lemma, &claims.table)? {
            log::debug!("lemma {number} does not follow");
            return Ok(false);
        }
        if budget.steps() - start > 1 << 18 {
            log::trace!("lemma {number}, {:?}: {} steps", lemma.rule, budget.steps() - start);
        }
    }
    log::debug!("all lemmas follow, in {} steps", budget.steps());
    Ok(!prover.facts.has_assumptions() && prover.near(&[matrix.negate_if(!roles.value)], &[])?)
}

fn are_about(lemmas: &Lemmas, aiger: &Aiger, budget: &Budget) -> Result<bool, Stop> {
    budget.spend(8 * aiger.circuit.size())?;
    let (circuit, functions) = lemmas.functions(Var::new);
    budget.spend(8 * circuit.size())?;
    Ok(aiger.outputs.starts_with(&with_two_operands(
        &circuit,
        &functions,
        &mut aiger.circuit.clone(),
    )))
}

struct Prover<'a> {
    circuit: Circuit,
    facts: Facts,
    window: Window,
    images: Images,
    opened: FxHashSet<usize>,
    /// Which gates read one of them.
    reads: Images,
    /// The context of the last hard lemma, and a solver in which it is true.
    oracle: Option<(Edge, Oracle)>,
    diagrams: Option<Diagrams>,
    /// The turns of the next game. Under the open assumptions, a listed move is made in each.
    turns: Vec<Turn>,
    threads: usize,
    budget: &'a Budget,
}

impl<'a> Prover<'a> {
    fn new(threads: usize, budget: &'a Budget) -> Prover<'a> {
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
    fn load(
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

    /// False if it is not shown.
    fn prove(&mut self, lemma: Lemma<'_>, table: &Table) -> Result<bool, Stop> {
        let (first, second) = (lemma.part(0), lemma.part(1));
        match (lemma.rule, first) {
            (Rule::Assume, &[edge]) => self.facts.assume(edge, &self.circuit),
            (Rule::Conclude, _) => {
                self.turns.clear();
                return Ok(self.facts.conclude(&self.circuit));
            }
            (Rule::Open, names) => {
                self.opened = names.iter().map(|name| name.node()).collect();
                self.reads.clear();
            }
            (Rule::Order, order) => {
                self.budget.spend(self.circuit.len())?;
                self.diagrams = Some(Diagrams::new(order, &self.circuit, self.budget));
            }
            _ if self.facts.is_refuted() => {}
            (Rule::Near, clause) => return self.near(clause, second),
            (Rule::Same, &[a, b]) => {
                return Ok(self.clause(&[!a, b], second)? && self.clause(&[a, !b], second)?);
            }
            (Rule::Hard, clause) => return self.hard(clause, second),
            (Rule::Copy, &[case, a, b]) => return self.copy(case, [a, b], second),
            (Rule::Let, &[a, b]) => return self.substitute([a, b], second, lemma.part(2)),
            (Rule::Diagram, clause) => return self.diagram(clause, second),
            (Rule::Turn, cited) => return self.turn(cited, second, lemma.parts().skip(2)),
            (Rule::Game, &[goal]) => return self.game(goal, second, lemma.part(2)),
            (Rule::Table, fixed) => {
                return self.table(table, fixed, &Vec::from_iter(lemma.parts().skip(1)));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Keeps `clause` if it `is_proved`, and passes that on.
    fn keep(&mut self, clause: &[Edge], is_proved: bool) -> Result<bool, Stop> {
        if is_proved {
            self.facts.add(clause, &self.circuit);
        }
        Ok(is_proved)
    }

    fn is_known(&self, clause: &[Edge]) -> bool {
        self.facts.is_refuted() || clause.iter().any(|&edge| self.facts.value(edge) == Some(true))
    }

    fn clause(&mut self, clause: &[Edge], cited: &[Edge]) -> Result<bool, Stop> {
        let ground = Ground { circuit: &self.circuit, facts: Some(&self.facts), most: usize::MAX };
        let is_proved = self.is_known(clause)
            || self.window.refutes(ground, clause.iter().map(|&it| !it), cited, self.budget)?;
        self.keep(clause, is_proved)
    }

    /// A conjunction is proved part by part, unless a lemma speaks of it as a whole.
    fn near(&mut self, clause: &[Edge], cited: &[Edge]) -> Result<bool, Stop> {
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

    fn hard(&mut self, clause: &[Edge], context: &[Edge]) -> Result<bool, Stop> {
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

    fn copier<'b>(&'b mut self, opened: &'b FxHashSet<usize>, wanted: &[Edge]) -> Copier<'b> {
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

    fn copy(&mut self, case: Edge, [a, b]: [Edge; 2], wanted: &[Edge]) -> Result<bool, Stop> {
        let (conjuncts, opened) = (self.circuit.conjuncts(case), std::mem::take(&mut self.opened));
        let mut reads = std::mem::take(&mut self.reads);
        let mut copier = self.copier(&opened, wanted);
        conjuncts.into_iter().for_each(|conjunct| copier.images.set(conjunct, Edge::TRUE));
        let image = copier.copy_opened(b, &mut reads)?;
        (self.opened, self.reads) = (opened, reads);
        self.keep(&[!a, b, !case], image == a)
    }

    fn substitute(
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

    fn diagram(&mut self, clause: &[Edge], steps: &[Edge]) -> Result<bool, Stop> {
        let is_known = self.is_known(clause);
        let Some(diagrams) = &mut self.diagrams else { return Ok(false) };
        let are_met = steps.chunks_exact(2).all(|step| self.facts.value(step[1]) == Some(true));
        let is_proved = is_known || are_met && diagrams.is_valid(clause, steps, &self.circuit)?;
        self.keep(clause, is_proved)
    }

    fn turn<'b>(
        &mut self,
        cited: &[Edge],
        choices: &[Edge],
        moves: impl Iterator<Item = &'b [Edge]>,
    ) -> Result<bool, Stop> {
        let mut places = FxHashMap::<Edge, Vec<usize>>::default();
        choices.iter().enumerate().for_each(|(at, &it)| places.entry(it).or_default().push(at));
        let mut turn = Turn { choices: choices.to_vec(), moves: Vec::new() };
        for made in moves {
            turn.moves
                .push(made.iter().filter_map(|it| places.get(it)).flatten().copied().collect());
        }
        let listed = is_listed(&turn, &mut self.circuit, self.budget)?;
        self.turns.push(turn);
        self.clause(&[listed], cited)
    }

    /// The same hints in a circuit of their own, with definitions in place of the winner's names. `None`
    /// unless the `fixed` names are known to be true.
    fn played(&mut self, hints: &Hints, fixed: &[Edge]) -> Result<Option<(Circuit, Hints)>, Stop> {
        if fixed.iter().any(|&edge| self.facts.value(edge) != Some(true)) {
            return Ok(None);
        }
        let names = (0..self.circuit.len()).filter(|&node| self.facts.definition(node).is_some());
        let mut names = FxHashSet::from_iter(names);
        // What the loser chooses stays a variable.
        let choices = Vec::from_iter(hints.turns.iter().flat_map(|turn| &turn.choices).copied());
        self.circuit.cone(&choices).iter().for_each(|node| _ = names.remove(node));
        let mut copier = self.copier(&names, &[]);
        fixed.iter().for_each(|&edge| copier.images.set(edge, Edge::TRUE));
        let roots = hints.edges().map(|edge| copier.copy(edge)).collect::<Result<Vec<_>, _>>()?;
        let mut played = Circuit::with_capacity(self.circuit.len());
        let hints = hints.moved(played.import(&self.circuit, &roots, Circuit::input));
        Ok(Some((played, hints)))
    }

    fn game(&mut self, goal: Edge, replies: &[Edge], fixed: &[Edge]) -> Result<bool, Stop> {
        let hints =
            Hints { turns: std::mem::take(&mut self.turns), replies: replies.to_vec(), goal };
        let Some((played, hints)) = self.played(&hints, fixed)? else { return Ok(false) };
        self.keep(&[goal], reaches_goal(&played, &hints, self.budget)?)
    }

    fn table(&mut self, table: &Table, fixed: &[Edge], parts: &[&[Edge]]) -> Result<bool, Stop> {
        let (turns, replies) = (std::mem::take(&mut self.turns), parts.iter().step_by(2));
        let hints = Hints {
            turns,
            replies: replies.copied().flatten().copied().collect(),
            goal: Edge::TRUE,
        };
        let goal = parts
            .last()
            .and_then(|it| it.first())
            .filter(|_| parts.len() == 2 * hints.turns.len() + 2);
        let (Some(&goal), Some((played, own))) = (goal, self.played(&hints, fixed)?) else {
            return Ok(false);
        };
        let turns = [None].into_iter().chain(hints.turns.iter().map(Some)).zip(parts.chunks(2));
        let stages =
            Vec::from_iter(turns.map(|(turn, it)| Stage { turn, replies: it[0], position: it[1] }));
        self.keep(
            &[goal],
            follows_table(table, (&self.circuit, &stages), (&played, &own), self.budget)?,
        )
    }
}
