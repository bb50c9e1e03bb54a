//! Explanations: a run of a real engine step by step, or the positions of a formula.

mod bdd;
mod dependent;
mod dll;
mod polarity;
mod recorder;
mod request;
mod split;
mod written;

use std::fmt::Display;
use std::io::{self, Write};

pub(crate) use polarity::polarity;
pub(crate) use request::{Procedure, Rules, Size};

use super::outline::{Line, clipped, joined, write_lines};
use super::picture::Drawing;
use super::step::Step;
use crate::limits::{Budget, Stop};
use crate::logic::Outcome;
use crate::problem::Problem;
use recorder::{Recorder, assignment};

/// A line of a large formula takes long, so a run is cut by its work too.
const STEPS_PER_LINE: u64 = 1 << 16;
const LEAST_STEPS: u64 = 1 << 26;

#[derive(Clone, Debug)]
pub(crate) struct Account {
    pub(crate) picture: Drawing,
    /// What the terminal shows instead of the outline.
    table: Option<Vec<Line>>,
}

impl Account {
    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match &self.table {
            Some(table) => write_lines(out, "", table),
            None => self.picture.outline.write_indented(out),
        }
    }

    pub(crate) fn steps(&self) -> Vec<Step> {
        self.picture.outline.steps()
    }

    /// Ends with the answer and the winning move, or with why there is none.
    pub(crate) fn conclude(
        &mut self,
        outcome: Result<Outcome, impl Display>,
        problem: &Problem,
        size: Size,
    ) {
        let conclusion = &mut self.picture.outline.conclusion;
        let outcome = match outcome {
            Ok(outcome) => outcome,
            Err(cause) => return conclusion.push(Line::words(format_args!("unknown: {cause}"))),
        };
        conclusion.push(Line::words(outcome.value));
        let block = problem.outermost_block();
        if let Some(block) = block.filter(|block| block.quantifier == outcome.winner()) {
            let lits = outcome.strategy.first_move(&block.vars);
            let values = joined(|| lits.iter().map(|&lit| assignment(lit, problem.names())), ", ");
            let values = clipped(values, size.width);
            conclusion.push(Line::words(format_args!("{} wins with {values}", block.quantifier)));
        }
    }
}

/// Traces `procedure` on `problem`, or `split` if that is a DQBF. A run that outgrows `size` ends in
/// [`Stop::Spent`].
pub(crate) fn run(
    procedure: Procedure,
    problem: &Problem,
    rules: Rules<'_>,
    size: Size,
    budget: &Budget,
) -> (Account, Result<Outcome, Stop>) {
    let mut recorder = Recorder::new(size);
    let trace = match procedure {
        Procedure::Split => split::trace,
        Procedure::Dll => dll::trace,
        Procedure::Bdd => bdd::trace,
    };
    let steps = STEPS_PER_LINE.saturating_mul(size.lines as u64).max(LEAST_STEPS);
    let outcome = budget.within(steps, || match problem {
        Problem::Linear(instance) => trace(instance, rules, &mut recorder, budget),
        Problem::Dependent(dqbf) => {
            dependent::trace(&dqbf.body.to_circuit(), &dqbf.names, rules, &mut recorder, budget)
        }
    });
    let outcome = outcome.and_then(|outcome| outcome.ok_or(Stop::Spent("steps")));
    let picture = recorder.finish(procedure, outcome.as_ref().map(|outcome| outcome.value));
    (Account { picture, table: None }, outcome)
}
