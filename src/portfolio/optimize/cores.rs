//! From below: core-guided search (OLL; Morgado, Dodaro and Marques-Silva, 2014), the heavy summands first.
//!
//! Each call asks for a winning move in which no summand is true. If there is none, a *core* names
//! summands of which every winning move has one. The least of their weights goes to the floor, and "two of
//! them", "three of them" and so on become summands in its place.
//!
//! Invariant: the cost of a winning move is the floor plus the weights of its true summands, counting
//! also those that are yet to be made.

use indexmap::IndexMap;
use num_bigint::{BigInt, BigUint};

use super::search::{Merit, Search};
use crate::engine::{Engine, WarmSearch};
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Outcome};
use crate::portfolio::schedule::{Decided, Seat};
use crate::words::gates::WeightedSum;

/// "More than `bound` of the members of a core are true".
#[derive(Clone)]
struct Excess {
    count: WeightedSum,
    bound: BigInt,
}

struct Summand {
    edge: Edge,
    weight: BigUint,
    excess: Option<Excess>,
}

pub(super) fn run(
    search: &Search,
    engine: Engine,
    warm: &mut dyn WarmSearch,
    seat: &Seat,
    budget: &Budget,
) -> Result<Decided, Stop> {
    let (mut circuit, mut floor, mut merit) =
        (search.circuit.clone(), search.cost.least().clone(), Merit::default());
    let summand = |(edge, weight): &(Edge, BigUint)| Summand {
        edge: *edge,
        weight: weight.clone(),
        excess: None,
    };
    let mut summands = Vec::from_iter(search.cost.summands().iter().map(summand));
    // New summands wait for the next move, so that the cores until then are disjoint and easy.
    let mut waiting: Vec<(Excess, BigUint)> = Vec::new();
    let mut threshold = heaviest(&summands, None);
    while !search.is_over() {
        let heavy = Vec::from_iter(
            (0..summands.len()).filter(|&index| summands[index].weight >= threshold),
        );
        let conditions =
            |places: &[usize]| Vec::from_iter(places.iter().map(|&index| !summands[index].edge));
        let was_first = match warm.first_move(&circuit, &conditions(&heavy))? {
            Ok(outcome) => {
                let (cost, is_best) = search.offer(engine, outcome, budget)?;
                let is_done = heavy.len() == summands.len() && waiting.is_empty();
                assert!(!is_done || cost == floor, "a move with no true summand costs the floor");
                if waiting.is_empty() {
                    threshold = heaviest(&summands, Some(&threshold));
                }
                add(&mut summands, std::mem::take(&mut waiting), &mut circuit, budget)?;
                is_best
            }
            Err(places) => {
                let core = Vec::from_iter(places.into_iter().map(|place| heavy[place]));
                let core = shrunk(core, |part| warm.first_move(&circuit, &conditions(part)))?;
                let weight = core.iter().map(|&index| summands[index].weight.clone()).min();
                if let Some(weight) = &weight {
                    floor += BigInt::from(weight.clone());
                    waiting.extend(
                        relax(&mut summands, &core, weight).map(|excess| (excess, weight.clone())),
                    );
                }
                search.raise(weight.map(|_| floor.clone()))
            }
        };
        merit.note(was_first, seat, budget);
    }
    Ok((engine, Outcome::with_move(true, [])))
}

/// The next threshold: it takes in the heaviest summand `below` the last one, and all of over half that.
fn heaviest(summands: &[Summand], below: Option<&BigUint>) -> BigUint {
    let weights = summands.iter().map(|summand| &summand.weight);
    weights
        .filter(|&weight| below.is_none_or(|below| weight < below))
        .max()
        .cloned()
        .unwrap_or_default()
        / 2u8
        + 1u8
}

/// Asks again with the core alone, in the other order, for as long as that makes it smaller.
fn shrunk(
    mut core: Vec<usize>,
    mut ask: impl FnMut(&[usize]) -> Result<Result<Outcome, Vec<usize>>, Stop>,
) -> Result<Vec<usize>, Stop> {
    while core.len() > 1 {
        core.reverse();
        let places = ask(&core)?.expect_err("a core allows no move");
        if places.len() == core.len() {
            break;
        }
        core = places.into_iter().map(|place| core[place]).collect();
    }
    Ok(core)
}

/// Takes `weight` off the summands of `core`, and returns the excesses that get it instead.
fn relax(
    summands: &mut Vec<Summand>,
    core: &[usize],
    weight: &BigUint,
) -> impl Iterator<Item = Excess> + use<> {
    let count = WeightedSum::new(core.iter().map(|&index| (summands[index].edge, 1.into())));
    let mut excesses = vec![Excess { count, bound: 1.into() }];
    for &index in core {
        summands[index].weight -= weight;
        let next = |own: &Excess| Excess { bound: &own.bound + 1u8, ..own.clone() };
        excesses.extend(summands[index].excess.as_ref().map(next));
    }
    summands.retain(|summand| summand.weight != BigUint::ZERO);
    excesses.into_iter()
}

fn add(
    summands: &mut Vec<Summand>,
    excesses: Vec<(Excess, BigUint)>,
    circuit: &mut Circuit,
    budget: &Budget,
) -> Result<(), Stop> {
    // Only the same excess of the same core is joined: another with that edge has another successor.
    let key = |edge: Edge, excess: &Excess| (edge, excess.count.clone(), excess.bound.clone());
    let known = summands
        .iter()
        .enumerate()
        .filter_map(|(index, it)| Some((key(it.edge, it.excess.as_ref()?), index)));
    let mut places = IndexMap::<_, _>::from_iter(known);
    for (excess, weight) in excesses {
        let edge = !excess.count.at_most(&excess.bound, circuit, budget)?;
        if edge != Edge::FALSE {
            let place = *places.entry(key(edge, &excess)).or_insert_with(|| {
                summands.push(Summand { edge, weight: BigUint::ZERO, excess: Some(excess) });
                summands.len() - 1
            });
            summands[place].weight += weight;
        }
    }
    Ok(())
}
