//! `qsplit models`.
//!
//! The winning first moves are the models of one diagram: that of the formula with its outermost
//! block left free. Where that takes too long, the solver finds them one at a time.

use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;

use num_bigint::BigUint;

use super::eliminate::circuit_over;
use super::input::InputArgs;
use super::limits::{LimitArgs, killable};
use super::{Error, output};
use crate::engine::bdd::project;
use crate::instance::{Body, Format, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{Block, Lit, PrenexCircuit, Quantifier};
use crate::portfolio::cubes::restrict;
use crate::portfolio::{self, Settings};

/// The steps for the diagram, when moves can be found one at a time instead.
const DIAGRAM_STEPS: u64 = 1 << 25;
/// The moves of a wider block are too many to count one at a time.
const MOST_COUNTED_VARS: usize = 16;

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Print only how many there are
    #[arg(long)]
    count: bool,
    /// Stop after this many
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    let budget = Budget::new(args.limits.start());
    let instance = args.input.read(&budget)?;
    let no_block = Block { quantifier: Quantifier::Exists, vars: Vec::new() };
    let block = instance.body.outermost_block().unwrap_or(no_block);
    let qbf = circuit_over(&instance, &block.vars, &budget)?;
    let needs_diagram = args.count && args.limit.is_none() && block.vars.len() > MOST_COUNTED_VARS;
    let diagram = if needs_diagram {
        Some(project(&qbf, &block.vars, &budget)?)
    } else {
        budget.within(DIAGRAM_STEPS, || project(&qbf, &block.vars, &budget))?
    };
    let diagram = diagram.map(|(dag, f)| (dag, f.negate_if(!block.quantifier.goal())));
    let limit = args.limit.unwrap_or(usize::MAX);
    let searched = Moves::new(&qbf, &block, &budget).take(limit);
    if args.count {
        let count = match &diagram {
            Some((dag, f)) => dag.count(*f, block.vars.len())?,
            None => searched.map(|found| found.map(|_| 1u64)).sum::<Result<u64, Stop>>()?.into(),
        };
        let count = args.limit.map(BigUint::from).into_iter().fold(count, Ord::min);
        output::print(|out| writeln!(out, "{count}"))?;
    } else if let Some((dag, f)) = &diagram {
        let moves = dag.models(*f, &block.vars).take(limit);
        print(
            &instance,
            &block,
            moves.map(|values| budget.spend(1 + values.len()).map(|()| values)),
            false,
        )?;
    } else {
        print(&instance, &block, searched, true)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Prints each move on a line, and does so at once if they are `slow` to come.
fn print(
    instance: &Instance,
    block: &Block,
    moves: impl Iterator<Item = Result<Vec<bool>, Stop>>,
    slow: bool,
) -> Result<(), Error> {
    let is_formula = instance.format == Format::Formula;
    let words = block.vars.iter().enumerate().map(|(index, &var)| {
        let (name, comma) = (instance.names.of(var), if index == 0 { "" } else { ", " });
        if is_formula {
            [0, 1].map(|value| format!("{comma}{name} = {value}"))
        } else {
            [format!(" -{name}"), format!(" {name}")]
        }
    });
    let words: Vec<[String; 2]> = words.collect();
    let (start, end) = if is_formula { ("", "\n") } else { ("V", " 0\n") };
    let write = |out: &mut dyn Write| {
        let mut line = String::new();
        for values in moves {
            let values = match values {
                Ok(values) => values,
                Err(stop) => return Ok(Err(stop)),
            };
            line.replace_range(.., start);
            line.extend(words.iter().zip(values).map(|(word, value)| &*word[usize::from(value)]));
            line.push_str(end);
            killable(|| {
                out.write_all(line.as_bytes())
                    .and_then(|()| if slow { out.flush() } else { Ok(()) })
            })?;
        }
        Ok(Ok(()))
    };
    Ok(output::print(write)??)
}

/// Finds a winning move, splits the other moves into cubes by the first variable in which they
/// differ from it, and does the same in each cube.
struct Moves<'a> {
    qbf: &'a PrenexCircuit,
    block: &'a Block,
    budget: &'a Budget,
    /// Moves found, each with the places at which a different value is yet to be tried.
    found: Vec<(Vec<bool>, std::ops::Range<usize>)>,
    started: bool,
}

impl<'a> Moves<'a> {
    fn new(qbf: &'a PrenexCircuit, block: &'a Block, budget: &'a Budget) -> Moves<'a> {
        Moves { qbf, block, budget, found: Vec::new(), started: false }
    }

    /// The values of the block's first variables in the next cube.
    fn next_cube(&mut self) -> Option<Vec<bool>> {
        if !std::mem::replace(&mut self.started, true) {
            return Some(Vec::new());
        }
        loop {
            let (values, places) = self.found.last_mut()?;
            if let Some(place) = places.next() {
                return Some([&values[..place], &[!values[place]]].concat());
            }
            self.found.pop();
        }
    }

    /// A winning move that begins with `cube`.
    fn complete(&self, cube: &[bool]) -> Result<Option<Vec<bool>>, Stop> {
        let lits: Vec<Lit> =
            self.block.vars.iter().zip(cube).map(|(var, &value)| var.lit(value)).collect();
        let body = Body::Circuit(restrict(self.qbf, &lits));
        let settings = Settings::for_move(1);
        let (_, outcome) = portfolio::solve(&Arc::new(body), settings, self.budget.limits())?;
        Ok((outcome.winner() == self.block.quantifier).then(|| {
            let rest = outcome.strategy.first_move(&self.block.vars[cube.len()..]);
            cube.iter().copied().chain(rest.iter().map(|lit| lit.is_positive())).collect()
        }))
    }
}

impl Iterator for Moves<'_> {
    type Item = Result<Vec<bool>, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let cube = self.next_cube()?;
            if let Some(result) = self.complete(&cube).transpose() {
                self.found
                    .extend(result.iter().map(|values| (values.clone(), cube.len()..values.len())));
                return Some(result);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Names;
    use crate::testing::{brute, for_seeds, random};

    #[test]
    fn the_diagram_and_the_solver_give_every_winning_move_once() {
        for_seeds(300, |rng| {
            let (cnf, budget) = (random::cnf(rng, 7), Budget::unlimited());
            let (plain, names) = (PrenexCircuit::from(&cnf), Names::Numbers(Vec::new()));
            let instance = Instance::new(Body::Cnf(cnf), names, Vec::new(), Format::Qdimacs);
            let block = instance.body.outermost_block().unwrap();
            let rows = (0..1usize << block.vars.len())
                .map(|row| (0..block.vars.len()).rev().map(|bit| row >> bit & 1 == 1).collect());
            let wins = |values: &Vec<bool>| {
                let lits: Vec<Lit> =
                    block.vars.iter().zip(values).map(|(v, &b)| v.lit(b)).collect();
                brute::value_after(&plain, &lits) == block.quantifier.goal()
            };
            let expected: Vec<Vec<bool>> = rows.filter(wins).collect();

            let qbf = circuit_over(&instance, &block.vars, &budget).unwrap();
            let (dag, f) = project(&qbf, &block.vars, &budget).unwrap();
            let f = f.negate_if(!block.quantifier.goal());
            assert_eq!(dag.count(f, block.vars.len()), Ok(expected.len().into()));
            let mut lists: Vec<Vec<_>> = vec![dag.models(f, &block.vars).collect()];
            if block.vars.len() < 4 {
                lists.push(Moves::new(&qbf, &block, &budget).map(Result::unwrap).collect());
            }
            for mut moves in lists {
                moves.sort();
                assert_eq!(moves, expected);
            }
        });
    }
}
