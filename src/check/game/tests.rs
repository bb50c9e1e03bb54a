use fastrand::Rng;

use super::*;
use crate::check::certificate::check;
use crate::check::satisfy::satisfy;
use crate::engine::{Engine, Solve, bdd};
use crate::format::aiger::Aiger;
use crate::logic::lemmas::Node;
use crate::logic::{Extent, Outcome, PrenexCircuit, Rule};
use crate::testing::claiming::Claiming;
use crate::testing::{ALL_LEMMAS, call, certificate, closed, for_seeds, on_gates, random, tuned};

/// A game or a random circuit, and a strategy from one of the two game searches with hints of version 1.
fn hinted(rng: &mut Rng) -> Option<(PrenexCircuit, Outcome)> {
    let qbf = if rng.bool() { Claiming::random(rng).encoded() } else { random::circuit(rng, 9) };
    with_hints(qbf, if rng.bool() { game_search() } else { bdd::SEARCH })
}

fn game_search() -> Solve {
    Engine::Game.procedure().unwrap().solve
}

fn with_hints(qbf: PrenexCircuit, search: Solve) -> Option<(PrenexCircuit, Outcome)> {
    let knobs = [
        ALL_LEMMAS,
        ("bdd.eliminated_nodes", 0.0),
        ("bdd.most_states", 0.0),
        ("game.reason_megabytes", 0.0),
    ];
    let outcome = on_gates(search, &qbf, call(Extent::Strategy, &Budget::new(tuned(&knobs))));
    let mut outcome = closed(&qbf, &outcome.ok()?);
    let lemmas = outcome.strategy.lemmas.take()?;
    let losers = Vec::from_iter(
        qbf.prefix.vars().filter(|&it| qbf.prefix.is_existential(it) != outcome.value),
    );
    let (circuit, mut copies) = (&mut outcome.strategy.circuit, Vec::new());
    for index in 0..lemmas.len() {
        copies.push(match lemmas.node(index) {
            (Node::Input(position), _) => circuit.input(losers[position as usize]),
            (Node::Matrix, _) => {
                let readings = qbf.prefix.vars().map(|var| match losers.contains(&var) {
                    true => circuit.input(var),
                    false => lemmas.outputs[var.index() - losers.partition_point(|&it| it < var)]
                        .image(&copies),
                });
                let readings = Vec::from_iter(readings);
                circuit.import(&qbf.circuit, &[qbf.output], |_, var| readings[var.index()])[0]
            }
            (_, operands) => circuit.and(operands.iter().map(|edge| edge.image(&copies))),
        });
    }
    let (claims, mut turns) = (lemmas.claims.clone().moved(&copies), Vec::new());
    for lemma in claims.iter().filter(|lemma| lemma.rule == Rule::Turn) {
        let choices = lemma.part(1).to_vec();
        let places =
            |made: &[Edge]| (0..choices.len()).filter(|&at| made.contains(&choices[at])).collect();
        turns.push(Turn { moves: lemma.parts().skip(2).map(places).collect(), choices });
    }
    let game = claims.iter().find(|lemma| lemma.rule == Rule::Game && lemma.part(2).is_empty())?;
    outcome.strategy.hints =
        Some(Hints { turns, replies: game.part(1).to_vec(), goal: game.part(0)[0] });
    Some((qbf, outcome))
}

fn any_edge(circuit: &Circuit, rng: &mut Rng) -> Edge {
    Edge::to(rng.usize(..circuit.len())).negate_if(rng.bool())
}

fn tamper(Aiger { circuit, hints, .. }: &mut Aiger, rng: &mut Rng) {
    let Hints { turns, replies, goal } = hints.as_mut().unwrap();
    let (edge, turn) = (any_edge(circuit, rng), rng.usize(..turns.len().max(1)));
    match (rng.u32(..8), turns.get_mut(turn)) {
        (0, _) => *goal = [edge, Edge::TRUE, Edge::FALSE][rng.usize(..3)],
        (1, _) => replies.push(edge),
        (2, _) => replies.retain(|_| rng.bool()),
        (3, Some(turn)) => turn.moves.retain(|_| rng.bool()),
        (4, Some(Turn { choices, .. })) if !choices.is_empty() => choices[0] = edge,
        (5, Some(turn)) => turn.moves.iter_mut().for_each(|places| places.retain(|_| rng.bool())),
        (6, _) => rng.shuffle(turns),
        _ => turns.retain(|_| rng.bool()),
    }
}

/// Whether the goal is true under all listed moves, by the oracle.
fn always_reaches_goal(circuit: &Circuit, hints: &Hints) -> bool {
    let mut circuit = circuit.clone();
    let mut missed = vec![!hints.goal];
    for Turn { choices, moves } in &hints.turns {
        let made = |places: &Vec<usize>| {
            circuit.and((0..choices.len()).map(|at| choices[at].negate_if(!places.contains(&at))))
        };
        let made: Vec<Edge> = moves.iter().map(made).collect();
        missed.push(circuit.or(made));
    }
    let missed = circuit.and(missed);
    satisfy(&circuit, missed, 1, &Budget::unlimited()).unwrap().is_none()
}

#[test]
fn a_goal_is_reached_only_if_it_is() {
    let mut verdicts = [0; 2];
    for_seeds(1500, |rng| {
        let Some((qbf, outcome)) = hinted(rng) else { return };
        let (mut aiger, _) = certificate(&qbf, &outcome);
        let is_reached = |Aiger { circuit, hints, .. }: &Aiger| {
            reaches_goal(circuit, hints.as_ref().unwrap(), &Budget::unlimited()).unwrap()
        };
        assert!(is_reached(&aiger), "an engine's own hints hold");
        (0..rng.u32(1..3)).for_each(|_| tamper(&mut aiger, rng));
        let verdict = is_reached(&aiger);
        assert!(!verdict || always_reaches_goal(&aiger.circuit, aiger.hints.as_ref().unwrap()));
        verdicts[usize::from(verdict)] += 1;
    });
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

/// The plain check would hide a claim that never holds, so this counts the checks that did without it.
#[test]
fn both_claims_of_an_engines_own_hints_hold() {
    let (mut hinted_games, mut with_cut_replies) = (0, 0);
    for_seeds(600, |rng| {
        let is_large = rng.u32(..6) == 0;
        let found = if is_large {
            with_hints(Claiming::large(rng).encoded(), game_search())
        } else {
            hinted(rng)
        };
        let Some((qbf, outcome)) = found else { return };
        let ((aiger, names), budget) =
            (certificate(&qbf, &outcome), Budget::new(tuned(&[("check.head_start", 1e6)])));
        assert_eq!(check(&qbf, &names, &aiger, 1, &budget), Ok(outcome.value));
        assert_eq!(budget.limits().stats.get(Counter::HintedChecks), 1);
        let replies = &aiger.hints.as_ref().unwrap().replies;
        let is_cut = |&reply: &Edge| aiger.circuit.cone(&[reply]).len() > 2 * CUT_GATES;
        hinted_games += 1;
        with_cut_replies += usize::from(replies.iter().any(is_cut));
    });
    assert!(hinted_games > 300 && with_cut_replies > 10, "{hinted_games} {with_cut_replies}");
}

#[test]
fn no_hint_changes_a_verdict() {
    let mut verdicts = [0; 2];
    for_seeds(1500, |rng| {
        let Some((qbf, outcome)) = hinted(rng) else { return };
        let (mut aiger, names) = certificate(&qbf, &outcome);
        // The last output is the result.
        if let Some(function) = rng.choice(0..aiger.outputs.len() - 1) {
            aiger.outputs[function] = [!aiger.outputs[function], Edge::FALSE][rng.usize(..2)];
        }
        (0..rng.u32(0..3)).for_each(|_| tamper(&mut aiger, rng));
        let is_valid = |aiger: &Aiger| check(&qbf, &names, aiger, 1, &Budget::unlimited()).is_ok();
        let verdict = is_valid(&aiger);
        aiger.hints = None;
        assert_eq!(verdict, is_valid(&aiger));
        verdicts[usize::from(verdict)] += 1;
    });
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}
