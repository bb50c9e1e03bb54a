//! Random DQBF, and their truth by trying all functions.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::brute::truth_table;
use super::random;
use crate::api::Qbf;
use crate::instance::{Format, Instance};
use crate::logic::{
    AnyPrefix, Circuit, Clauses, Cnf, Dependencies, Dqbf, Edge, Extent, Gate, Names, Outcome,
    Prefix, Strategy, Var, VarSet,
};
use crate::problem::{DependentBody, Problem};

/// The rows of all tables together, but for those of variables that see everything.
const MOST_ROWS: usize = 18;

/// Two to four universal variables and as many existential ones, in any order, and not linear.
fn prefix(rng: &mut Rng) -> Dependencies {
    loop {
        let mut is_universal =
            [vec![true; rng.usize(2..=4)], vec![false; rng.usize(2..=4)]].concat();
        rng.shuffle(&mut is_universal);
        let universals = (0..is_universal.len()).filter(|&index| is_universal[index]).map(Var::new);
        let mut set = || VarSet::from_iter(universals.clone().filter(|_| rng.bool()));
        let prefix =
            Dependencies::of_sets(is_universal.iter().map(|&it| (!it).then(&mut set)).collect());
        let rows: usize = prefix.existentials().map(|var| 1 << prefix.set(var).len()).sum();
        if rows <= MOST_ROWS && prefix.as_linear().is_none() {
            return prefix;
        }
    }
}

/// Clauses as awkward as files have them, some of which define gates, within their dependencies or not.
pub(crate) fn cnf(rng: &mut Rng) -> Cnf<Dependencies> {
    let (mut prefix, mut clauses) = (prefix(rng), Clauses::default());
    let mut is_short = true;
    for _ in 0..rng.usize(..=3) {
        let operands = [(); 3].map(|()| random::lit(rng, prefix.len()));
        let read = Dependencies::join_all(operands[..2].iter().map(|lit| prefix.view(lit.var())));
        let is_narrow = read.len() <= 2 && rng.bool() && std::mem::take(&mut is_short);
        let gate = prefix.push_existential(if is_narrow { read } else { prefix.whole_view() });
        random::define(gate.lit(rng.bool()), operands, rng, &mut clauses);
    }
    let existentials = Vec::from_iter(prefix.existentials());
    let width = rng.usize(2..=4);
    for _ in 0..rng.usize(2..=3 + 4 * width) {
        let mut clause =
            Vec::from_iter((0..rng.usize(..width)).map(|_| random::lit(rng, prefix.len())));
        let wanted = if rng.u32(..20) == 0 { 1 } else { 2 };
        clause.extend(
            (0..wanted).map(|_| existentials[rng.usize(..existentials.len())].lit(rng.bool())),
        );
        clauses.push(clause);
    }
    Cnf { prefix, clauses }
}

fn gate(circuit: &mut Circuit, kind: u32, [a, b, c]: [Edge; 3]) -> Edge {
    match kind % 4 {
        0 => circuit.xor(a, b),
        1 => circuit.ite(a, b, c),
        _ => circuit.and([a, b]),
    }
}

fn gates(circuit: &mut Circuit, mut edges: Vec<Edge>, count: usize, rng: &mut Rng) -> Edge {
    for _ in 0..count {
        let mut operands = [(); 3].map(|()| edges[rng.usize(..edges.len())]);
        operands[0] = edges[edges.len() - 1];
        edges.push(gate(circuit, rng.u32(..), operands.map(|edge| edge.negate_if(rng.bool()))));
    }
    edges[edges.len() - 1]
}

/// A few conjuncts of any gates.
fn any_circuit(rng: &mut Rng) -> Dqbf {
    let (prefix, mut circuit) = (prefix(rng), Circuit::default());
    let mut inputs = Vec::from_iter(prefix.vars().map(|var| circuit.input(var)));
    let conjuncts = Vec::from_iter((0..rng.usize(1..=4)).map(|_| {
        rng.shuffle(&mut inputs);
        let sides = [(); 2].map(|()| gates(&mut circuit, inputs.clone(), rng.usize(..5), rng));
        circuit.or(sides)
    }));
    Dqbf { prefix, output: circuit.and(conjuncts), circuit }
}

/// A circuit with two black boxes, each on two of its signals, should equal the one that it was cut
/// from, or a slightly different one. Universal variables stand for the inputs of the boxes.
fn black_boxes(rng: &mut Rng) -> Dqbf {
    let (mut circuit, vars) =
        (Circuit::default(), |range: std::ops::Range<usize>| range.map(Var::new));
    let boxes = [3..5, 5..7].map(|range| Some(VarSet::from_iter(vars(range))));
    let prefix = Dependencies::of_sets([vec![None; 7], boxes.into()].concat());
    let edges = Vec::from_iter(vars(0..9).map(|var| circuit.input(var)));
    let (mut whole, mut partial, mut wired) =
        (edges[..3].to_vec(), edges[..3].to_vec(), Vec::new());
    let (holes, fault) = ([rng.usize(..3), rng.usize(3..5)], rng.usize(..8));
    for place in 0..7 {
        let mut wires = [(); 3].map(|()| (rng.usize(..whole.len()), rng.bool()));
        wires[0].0 = whole.len() - 1;
        let operands = |signals: &[Edge]| wires.map(|(at, sign)| signals[at].negate_if(sign));
        let (kind, own) = (rng.u32(..), operands(&partial));
        whole.push(gate(
            &mut circuit,
            if place >= fault { rng.u32(..2) * kind } else { kind },
            operands(&whole),
        ));
        partial.push(match holes.iter().position(|&hole| hole == place) {
            None => gate(&mut circuit, kind, own),
            Some(index) => {
                wired.extend((0..2).map(|at| !circuit.xor(edges[3 + 2 * index + at], own[at])));
                edges[7 + index]
            }
        });
    }
    wired.push(circuit.xor(whole[9], partial[9]));
    Dqbf { prefix, output: !circuit.and(wired), circuit }
}

/// One function of two bits on both ends of the edges of a graph.
fn twins(rng: &mut Rng) -> Dqbf {
    let sets = [[0, 1], [2, 3]].map(|set| Some(VarSet::from_iter(set.map(Var::new))));
    let (prefix, mut circuit) =
        (Dependencies::of_sets([vec![None; 4], sets.into()].concat()), Circuit::default());
    let edges = Vec::from_iter(prefix.vars().map(|var| circuit.input(var)));
    let crossed = usize::from(rng.bool());
    let pairs = [(0, 2 + crossed), (1, 3 - crossed)].map(|(a, b)| !circuit.xor(edges[a], edges[b]));
    let differ = circuit.xor(edges[4], edges[5]);
    let apart = circuit.and(pairs.into_iter().chain([differ]));
    let mut conjuncts = vec![!apart];
    for _ in 0..rng.usize(1..=3) {
        let ends = [(); 2].map(|()| gates(&mut circuit, edges[..4].to_vec(), rng.usize(1..4), rng));
        let clash = gates(&mut circuit, edges[4..].to_vec(), 1, rng);
        conjuncts.push(!circuit.and(ends.into_iter().chain([clash])));
    }
    Dqbf { prefix, output: circuit.and(conjuncts), circuit }
}

pub(crate) fn circuit(rng: &mut Rng) -> Dqbf {
    [any_circuit, any_circuit, black_boxes, black_boxes, twins][rng.usize(..5)](rng)
}

/// About half are true.
pub(crate) fn body(rng: &mut Rng) -> DependentBody {
    if rng.u32(..3) == 0 {
        DependentBody::Cnf(cnf(rng))
    } else {
        DependentBody::Circuit(circuit(rng))
    }
}

pub(crate) fn qbf_of(body: DependentBody) -> Qbf {
    let names = Names::Numbers((1..=body.prefix().len() as u32).collect());
    Qbf::of(Problem::Dependent(Instance::new(body, names, Vec::new(), Format::Qcir)))
}

fn mask(vars: impl Iterator<Item = Var>) -> usize {
    vars.map(|var| 1 << var.index()).sum()
}

/// The subsets of `mask`.
fn subsets(mask: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(mask), move |&set| (set != 0).then(|| (set - 1) & mask))
}

/// The value of each variable for the values of its dependencies.
type Tables = FxHashMap<(Var, usize), bool>;

/// Functions that answer all `moves`, by backtracking over the rows of their tables. A variable that
/// sees every move is free in each.
fn functions(dqbf: &Dqbf, moves: &[usize]) -> Option<Tables> {
    struct Game<'a> {
        matrix: Vec<bool>,
        /// With their dependencies.
        partial: Vec<(Var, usize)>,
        free: usize,
        moves: &'a [usize],
    }
    fn extend(game: &Game, done: usize, place: usize, row: usize, tables: &mut Tables) -> bool {
        let Some(&played) = game.moves.get(done) else { return true };
        let Some(&(var, set)) = game.partial.get(place) else {
            let Some(rest) = subsets(game.free).find(|rest| game.matrix[played | row | rest])
            else {
                return false;
            };
            for index in (0..usize::BITS as usize).filter(|index| game.free >> index & 1 == 1) {
                tables.insert((Var::new(index), played), rest >> index & 1 == 1);
            }
            return extend(game, done + 1, 0, 0, tables);
        };
        let (key, known) = ((var, played & set), tables.get(&(var, played & set)).copied());
        let wins = [false, true].into_iter().filter(|&value| known != Some(!value)).any(|value| {
            tables.insert(key, value);
            extend(game, done, place + 1, row | usize::from(value) << var.index(), tables)
        });
        if !wins && known.is_none() {
            tables.remove(&key);
        }
        wins
    }
    let (prefix, used) = (&dqbf.prefix, dqbf.used_vars());
    let (free, partial): (Vec<Var>, Vec<Var>) =
        (prefix.existentials().filter(|var| used[var.index()]))
            .partition(|&var| *prefix.set(var) == prefix.whole_view());
    let game = Game {
        matrix: truth_table(&dqbf.under(Prefix::from_levels(vec![0; prefix.len()]))),
        partial: partial.into_iter().map(|var| (var, mask(prefix.set(var).iter()))).collect(),
        free: mask(free.into_iter()),
        moves,
    };
    let mut tables = Tables::default();
    extend(&game, 0, 0, 0, &mut tables).then_some(tables)
}

fn all_moves(dqbf: &Dqbf) -> Vec<usize> {
    subsets(mask(dqbf.prefix.universals())).collect()
}

pub(crate) fn value(dqbf: &Dqbf) -> bool {
    functions(dqbf, &all_moves(dqbf)).is_some()
}

/// The value with all its evidence. Moves leave the variables false that the matrix does not read.
pub(crate) fn solve(dqbf: &Dqbf) -> Outcome {
    let Some(tables) = functions(dqbf, &all_moves(dqbf)) else {
        let used = dqbf.used_vars();
        let universals = Vec::from_iter(dqbf.prefix.universals().filter(|var| used[var.index()]));
        let ones =
            |row: usize| universals.iter().copied().filter(|v| row >> v.index() & 1 == 1).collect();
        return Outcome::refuted(Some(
            subsets(mask(universals.iter().copied())).map(ones).collect(),
        ));
    };
    let mut strategy = Strategy::default();
    for ((var, row), _) in tables.into_iter().filter(|&(_, value)| value) {
        let lits = dqbf.prefix.set(var).iter().map(|x| x.lit(row >> x.index() & 1 == 0));
        let (elsewhere, old) =
            (strategy.circuit.clause(&Vec::from_iter(lits)), strategy.function(var));
        let function = strategy.circuit.or([old, !elsewhere]);
        strategy.set(var, function);
    }
    Outcome::with_strategy(true, strategy)
}

/// Asserts that `outcome` has the right value, and evidence of at least the `wanted` kind that holds.
#[track_caller]
pub(crate) fn assert_wins(dqbf: &Dqbf, outcome: &Outcome, wanted: Extent) {
    assert_eq!(outcome.value, value(dqbf), "wrong value");
    assert!(outcome.evidence >= wanted, "{:?} is less than {wanted:?}", outcome.evidence);
    let (prefix, strategy) = (&dqbf.prefix, &outcome.strategy);
    if !outcome.value && outcome.evidence == Extent::Strategy {
        let always = mask(prefix.universals().filter(|&var| strategy.function(var) == Edge::TRUE));
        let moves = strategy.moves.as_ref().expect("a refutation has moves").iter();
        let mut moves = Vec::from_iter(moves.map(|ones| mask(ones.iter()) | always));
        moves.sort_unstable();
        assert!(functions(dqbf, &moves).is_none(), "∃ answers the moves");
    } else if outcome.value && outcome.evidence >= Extent::Move {
        let mut played = strategy.circuit.clone();
        let is_given = |var: Var| {
            prefix.is_existential(var)
                && (outcome.evidence == Extent::Strategy || prefix.set(var).is_empty())
        };
        for var in prefix.vars().filter(|&var| is_given(var)) {
            for node in played.cone(&[strategy.function(var)]) {
                if let Gate::Input(read) = played.gate(node) {
                    assert!(prefix.set(var).contains(read), "{var:?} reads {read:?}");
                }
            }
        }
        let output = played.import(&dqbf.circuit, &[dqbf.output], |played, var| {
            if is_given(var) { strategy.function(var) } else { played.input(var) }
        })[0];
        assert!(
            value(&Dqbf { prefix: prefix.clone(), circuit: played, output }),
            "the functions lose"
        );
    }
}
