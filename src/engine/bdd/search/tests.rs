use super::super::tests::formula;
use super::*;
use crate::logic::{Circuit, Edge, Prefix, PrenexCircuit};
use crate::stats::Counter;
use crate::testing::claiming::Claiming;
use crate::testing::{ALL_LEMMAS, assert_certified, brute, call, for_seeds, tuned};

#[test]
fn search_wins_however_little_is_eliminated_beforehand() {
    let (mut expansions, mut games, mut zoned) = (0, 0, 0);
    for_seeds(4000, |rng| {
        let (qbf, budget) = (
            formula(rng, 13),
            Budget::new(tuned(&[
                ALL_LEMMAS,
                ("bdd.most_states", [0.0, 500.0, 500.0][rng.usize(..3)]),
            ])),
        );
        let evidence = if rng.bool() { Extent::Move } else { Extent::Strategy };
        let problem = Problem::new(&qbf, call(evidence, &budget));
        let sizes = Sizes {
            gate_steps: rng.u64(2..20),
            eliminated: rng.usize(..6),
            conjoined: rng.usize(..12),
        };
        let order = words::order(&problem, &budget).unwrap();
        let expanded = rng
            .bool()
            .then(|| factorize::expanded(&problem, &order, sizes, &budget).unwrap())
            .flatten();
        expansions += usize::from(expanded.is_some());
        let matrix =
            expanded.unwrap_or_else(|| factorize::plain(&problem, &order, sizes, &budget).unwrap());
        let mut search = Search::on(matrix, &problem).unwrap();
        games += usize::from(search.game.automata.layers.len() > 2);
        zoned += usize::from(search.zones.is_some() && search.game.automata.layers.len() > 2);
        // An interruption must leave nothing wrong behind.
        budget.within(rng.u64(..20), || search.value()).unwrap();
        let value = search.value().unwrap();
        brute::assert_wins(&qbf, &search.outcome(&problem, value).unwrap(), problem.evidence());
    });
    assert!(expansions > 500 && games > 200 && zoned > 80, "{expansions} {games} {zoned}");
}

/// Six moves of two bits, and conjuncts that compare them or forbid a value.
fn stateless_game(rng: &mut fastrand::Rng) -> PrenexCircuit {
    let prefix =
        Prefix::from_levels([0, 1, 2, 3, 4, 4].iter().flat_map(|&level| [level; 2]).collect());
    let mut circuit = Circuit::default();
    let bits: Vec<Edge> = prefix.vars().map(|var| circuit.input(var)).collect();
    let mut conjuncts = Vec::new();
    for word in [2, 4, 5] {
        for _ in 0..rng.usize(1..3) {
            let comparisons: Vec<Edge> = (0..rng.usize(1..4))
                .map(|_| {
                    let other = rng.usize(..word);
                    let same =
                        [0, 1].map(|bit| !circuit.xor(bits[2 * word + bit], bits[2 * other + bit]));
                    circuit.and(same).negate_if(rng.bool())
                })
                .collect();
            conjuncts.push(circuit.or(comparisons));
        }
        if rng.bool() {
            conjuncts
                .push(circuit.or([0, 1].map(|bit| bits[2 * word + bit].negate_if(rng.bool()))));
        }
    }
    let output = circuit.and(conjuncts);
    PrenexCircuit { prefix, circuit, output }
}

#[test]
fn regrouping_by_value_keeps_the_matrix() {
    let mut regrouped = 0;
    for_seeds(1000, |rng| {
        let (qbf, budget) = (stateless_game(rng), Budget::new(tuned(&[ALL_LEMMAS])));
        let problem = Problem::new(&qbf, call(Extent::Strategy, &budget));
        let order = words::order(&problem, &budget).unwrap();
        if let Some((mut circuit, conjuncts)) =
            by_value::regroup(&problem, &order, &budget).unwrap()
        {
            let output = circuit.and(conjuncts);
            let after = PrenexCircuit { prefix: qbf.prefix.clone(), circuit, output };
            assert_eq!(brute::truth_table(&after), brute::truth_table(&qbf));
            regrouped += 1;
        }
        let mut search = Search::new(&problem, &budget).unwrap();
        let value = search.value().unwrap();
        brute::assert_wins(&qbf, &search.outcome(&problem, value).unwrap(), Extent::Strategy);
    });
    assert!(regrouped > 100);
}

#[test]
fn words_are_aligned_however_their_bits_are_numbered() {
    for_seeds(200, |rng| {
        // One word of three bits in each of two blocks, and two in a third.
        let mut roles = Vec::from_iter((0..4).flat_map(|word| (0..3).map(move |bit| (word, bit))));
        rng.shuffle(&mut roles);
        let prefix = Prefix::from_levels(roles.iter().map(|&(word, _)| word.min(2)).collect());
        let mut circuit = Circuit::default();
        let inputs = Vec::from_iter(prefix.vars().map(|var| circuit.input(var)));
        let input = |role| inputs[roles.iter().position(|&it| it == role).unwrap()];
        let differences = [(0, 1), (1, 2), (0, 3)].map(|(a, b)| {
            let bits = [0, 1, 2].map(|bit| circuit.xor(input((a, bit)), input((b, bit))));
            circuit.or(bits)
        });
        let (output, budget) = (circuit.and(differences), Budget::unlimited());
        let qbf = PrenexCircuit { prefix, circuit, output };
        let problem = Problem::new(&qbf, call(Extent::Value, &budget));
        let order = words::order(&problem, &budget).unwrap();
        let ordered = Vec::from_iter(order.iter().map(|var| roles[var.index()]));
        for (place, &(word, bit)) in ordered.iter().enumerate() {
            assert_eq!((word, bit), (ordered[place / 3 * 3].0, ordered[place % 3].1));
        }
    });
}

#[test]
fn zones_win_long_games_with_fewer_positions() {
    let mut positions = [0, 0];
    for_seeds(60, |rng| {
        let game = if rng.bool() { Claiming::large(rng) } else { Claiming::random(rng) };
        let qbf = game.encoded();
        let knobs = [("bdd.most_states", 0.0), ("bdd.most_states", 30_000.0)];
        for (knob, positions) in knobs.into_iter().zip(&mut positions) {
            let budget = Budget::new(tuned(&[
                knob,
                ALL_LEMMAS,
                ("bdd.eliminated_nodes", 8.0),
                ("bdd.conjoined_nodes", 8.0),
                ("bdd.widest_expanded", 0.0),
            ]));
            let problem = Problem::new(&qbf, call(Extent::Strategy, &budget));
            let Ok(mut search) = Search::new(&problem, &budget) else { return };
            let value = search.value().unwrap();
            *positions += budget.limits().stats.get(Counter::Splits);
            let outcome = search.outcome(&problem, value).unwrap();
            assert_eq!(outcome.value, game.value());
            assert_certified(&qbf, &outcome);
        }
    });
    assert!(positions[1] > 1000 && positions[1] < positions[0], "{positions:?}");
}
