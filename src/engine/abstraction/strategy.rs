//! The strategy that a run of abstraction leaves behind: a decision list for each scope.
//!
//! A rule's condition and move together imply a reason by which the inner scopes are won, so any
//! rule whose condition holds may be followed. Where scopes share variables, the one that starts
//! latest decides: it takes over the game before any of its variables is played.
//!
//! The lemmas say of each reason that it wins its scope, the inner scopes first.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scopes::Scope;
use crate::engine::Call;
use crate::engine::decision_list::{Builder, DecisionList};
use crate::engine::play::Board;
use crate::limits::Stop;
use crate::logic::{
    Argument, Circuit, Edge, Lit, PrenexCircuit, Quantifier, Rule as By, Strategy, Var,
};

pub(super) struct Rule {
    /// What is left of the `reason` after the move.
    pub(super) condition: Edge,
    pub(super) played: Vec<Lit>,
    pub(super) reason: Edge,
}

/// What a scope has found out.
#[derive(Default)]
pub(super) struct Record {
    pub(super) rules: Vec<Rule>,
    /// The reasons by which its owner has won with any move.
    pub(super) unconditional: Vec<Edge>,
    /// What its solver has required, and the reasons by which no move met that.
    pub(super) required: Vec<Edge>,
    pub(super) cores: Vec<Edge>,
}

/// A scope's decision list, as a part of the strategy.
struct Followed {
    list: DecisionList,
    /// The case in which it is the list that decides.
    case: Edge,
    vars: Vec<Edge>,
}

/// What the lemmas need of the board, found before it becomes a plain circuit.
#[derive(Default)]
struct Replay {
    /// For each node of the formula, its gate on the board.
    copies: Vec<Edge>,
    /// By scope and rule, the gates that the move makes the board group anew.
    regrouped: Vec<Vec<Vec<Edge>>>,
    /// By scope, gates of its goal, each with its best case.
    best_cases: Vec<Vec<(Edge, Edge)>>,
}

pub(super) struct Won<'a> {
    pub(super) qbf: &'a PrenexCircuit,
    pub(super) scopes: &'a [Scope],
    pub(super) records: Vec<Record>,
    pub(super) winner: Quantifier,
    pub(super) looks_ahead: bool,
}

impl Won<'_> {
    pub(super) fn strategy(&self, mut board: Board, call: Call<'_>) -> Result<Strategy, Stop> {
        let replay = call.lemmas.then(|| self.replay(&mut board)).transpose()?;
        let (mut circuit, matrix) = (Circuit::from(board.circuit), board.output);
        let mut argument = Argument::new(self.winner, board.prefix.len());
        let mut to =
            Builder { argument: &mut argument, circuit: &mut circuit, budget: call.budget };
        let followed = self.define(&mut to)?;
        if let Some(replay) = replay.filter(|_| call.is_worth_lemmas(to.argument, to.circuit)) {
            self.argue(&followed, &replay, matrix, &mut to)?;
            let own = circuit.import_nodes(&self.qbf.circuit, &[self.qbf.output], Circuit::input);
            argument.equate(own.iter().copied().zip(replay.copies));
            argument.reach(self.qbf.output.image(&own));
        }
        Ok(argument.into_strategy(circuit, &self.qbf.prefix))
    }

    /// The scopes in the order in which their lists go before one another. Children come first.
    fn order(&self) -> Vec<usize> {
        let mut order = Vec::from_iter(0..self.scopes.len());
        order.sort_by_key(|&index| Reverse(*self.scopes[index].levels.start()));
        order
    }

    fn rules(&self, index: usize) -> &[Rule] {
        if self.scopes[index].owner == self.winner { &self.records[index].rules } else { &[] }
    }

    /// Gives the winner's variables their definitions.
    fn define(&self, to: &mut Builder<'_>) -> Result<FxHashMap<usize, Followed>, Stop> {
        let mut followed = FxHashMap::<usize, Followed>::default();
        let mut owners = FxHashMap::<Var, Vec<usize>>::default();
        for index in self.order().into_iter().rev().filter(|&it| !self.rules(it).is_empty()) {
            let moves = self.rules(index).iter().map(|Rule { condition, played, .. }| {
                let value = |lit: &Lit| (lit.var(), Edge::constant(lit.is_positive()));
                let mut values = Vec::from_iter(played.iter().map(value));
                values.sort_unstable();
                (*condition, values)
            });
            let (list, functions) = to.list(moves)?;
            let (takes_over, mut overridden) = (to.argument.name(list.any, to.circuit), Vec::new());
            for &(var, function) in &functions {
                let other = to.argument.definition(var).unwrap_or(function);
                to.argument.define(var, to.circuit.ite(takes_over, function, other));
                overridden.extend(owners.get(&var).into_iter().flatten());
                owners.entry(var).or_default().push(index);
            }
            to.budget.spend(4 * overridden.len())?;
            overridden.sort_unstable();
            overridden.dedup();
            for other in &overridden {
                let Followed { case, .. } = followed.get_mut(other).expect("it has a list");
                *case = to.circuit.and([*case, !takes_over]);
            }
            let case = if overridden.is_empty() { Edge::TRUE } else { takes_over };
            let vars = functions.iter().map(|&(var, _)| to.circuit.input(var)).collect();
            followed.insert(index, Followed { list, case, vars });
        }
        Ok(followed)
    }

    fn replay(&self, board: &mut Board) -> Result<Replay, Stop> {
        let cone = self.qbf.circuit.cone(&[self.qbf.output]);
        let mut replay =
            Replay { copies: vec![Edge::TRUE; self.qbf.circuit.len()], ..Replay::default() };
        let roots = Vec::from_iter(cone.iter().map(|&node| Edge::to(node)));
        for (node, copy) in cone.into_iter().zip(board.import(&self.qbf.circuit, &roots)?) {
            replay.copies[node] = copy;
        }
        for (index, scope) in self.scopes.iter().enumerate() {
            let mut regrouped = Vec::new();
            for Rule { played, reason, .. } in self.rules(index) {
                let (level, mut played) = (*scope.levels.start(), played.iter());
                let mut next = || played.next().expect("the same variables are met").is_positive();
                board.substitute(*reason, level, |_, _| Edge::constant(next()))?;
                regrouped.push(board.regrouped(*reason, level));
            }
            replay.regrouped.push(regrouped);
            let has_lost = scope.owner != self.winner && !self.records[index].cores.is_empty();
            replay.best_cases.push(match has_lost && self.looks_ahead {
                true => board.best_cases(scope.goal, *scope.levels.end())?,
                false => Vec::new(),
            });
        }
        Ok(replay)
    }

    fn argue(
        &self,
        followed: &FxHashMap<usize, Followed>,
        replay: &Replay,
        matrix: Edge,
        to: &mut Builder<'_>,
    ) -> Result<(), Stop> {
        // One who needs all conjuncts wins each scope for itself. For the other, one won scope wins all.
        let (won, is_holder) = (to.argument.won(matrix), self.scopes[0].owner == self.winner);
        if !is_holder {
            to.argument.state(By::Assume, &[&[!won]]);
        }
        let mut goals = vec![won; self.scopes.len()];
        for index in self.order() {
            let (scope, record) = (&self.scopes[index], &self.records[index]);
            if is_holder {
                goals[index] = match scope.owner == self.winner {
                    true => to.argument.name(scope.goal, to.circuit),
                    false => goals[scope.children[0]],
                };
            }
            if scope.owner == self.winner {
                let list = followed.get(&index).map(|it| (it, &replay.regrouped[index][..]));
                let inner = scope.children.iter().map(|&child| goals[child]).filter(|_| is_holder);
                show_rules(record, list, (goals[index], &Vec::from_iter(inner)), to)?;
            } else if !record.cores.is_empty() {
                to.argument.near(&[scope.goal, goals[index]][..1 + usize::from(is_holder)], &[]);
                for &(edge, best) in &replay.best_cases[index] {
                    to.argument.near(&[!edge, best], &[]);
                }
                if !self.looks_ahead {
                    to.argument.near(&record.required[..1], &[]);
                }
                show_cores(record, goals[index], to);
            }
        }
        if !is_holder {
            to.argument.state(By::Conclude, &[]);
        }
        to.argument.reach(matrix);
        Ok(())
    }
}

/// Shows that each reason of a winner's scope leads to its `goal`, and so does each condition. The `inner`
/// goals are those of its children.
fn show_rules(
    Record { rules, unconditional, .. }: &Record,
    list: Option<(&Followed, &[Vec<Edge>])>,
    (goal, inner): (Edge, &[Edge]),
    to: &mut Builder<'_>,
) -> Result<(), Stop> {
    let mut shown = FxHashSet::default();
    for &reason in rules.iter().map(|rule| &rule.reason).chain(unconditional) {
        if shown.insert(reason) {
            to.argument.near(&[!reason, goal], inner);
        }
    }
    let Some((Followed { list, case, vars }, regrouped)) = list else { return Ok(()) };
    to.argument.state(By::Open, &[vars]);
    list.show(*case, goal, to, &mut |argument, place, case| {
        let Rule { condition, reason, .. } = rules[place];
        argument.state(By::Copy, &[&[case, condition, reason], &regrouped[place]]);
        reason
    })?;
    to.argument.near(&[!list.any, goal], &to.circuit.conjuncts(*case));
    list.show_each(goal, to.argument);
    Ok(())
}

/// Shows that each core of a loser's scope leads to the winner's `goal`.
fn show_cores(Record { required, cores, .. }: &Record, goal: Edge, to: &mut Builder<'_>) {
    let escapes = to.circuit.and(required.iter().copied());
    to.argument.near(&[escapes, goal], if required.len() < 4 { required } else { &required[..1] });
    for &core in cores {
        to.argument.state(By::Hard, &[&[!core], &[escapes]]);
        to.argument.near(&[!core, goal], &[escapes]);
    }
}
