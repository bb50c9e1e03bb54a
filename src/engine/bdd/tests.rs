use fastrand::Rng;

use super::gates::Cutting;
use super::matrix::FactoredMatrix;
use super::order::Order;
use super::*;
use crate::bdd::{Bdd, PlainDiagram, Target};
use crate::limits::Budget;
use crate::logic::{Block, Circuit, Edge, Extent, Lit, Prefix, Var};
use crate::testing::{ALL_LEMMAS, brute, call, for_seeds, on_gates, random, tuned};

const EVIDENCE: [Extent; 3] = [Extent::Value, Extent::Move, Extent::Strategy];

pub(super) fn formula(rng: &mut Rng, max_vars: usize) -> PrenexCircuit {
    if rng.bool() { random::circuit(rng, max_vars) } else { (&random::cnf(rng, max_vars)).into() }
}

#[test]
fn every_method_wins() {
    for_seeds(1000, |rng| {
        let qbf = formula(rng, 14);
        let evidence = EVIDENCE[rng.usize(..3)];
        for method in [ELIMINATION, SEARCH, PROCEDURE.solve] {
            let outcome = on_gates(method, &qbf, call(evidence, &Budget::unlimited()));
            brute::assert_wins(&qbf, &outcome.unwrap(), evidence);
        }
    });
}

#[test]
fn elimination_wins_under_any_order_with_cut_gates_and_sifting() {
    let mut cut = 0;
    for_seeds(3000, |rng| {
        let (qbf, budget) = (formula(rng, 12), Budget::new(tuned(&[ALL_LEMMAS])));
        let problem = Problem::new(&qbf, call(EVIDENCE[rng.usize(1..3)], &budget));
        let order =
            [Order::Prefix, Order::DepthFirst, Order::Interleaved, Order::Force][rng.usize(..4)];
        let mut matrix =
            FactoredMatrix::new(&problem, order.of(&problem, &budget).unwrap(), &budget);
        (matrix.eager, matrix.sift_share) = (rng.bool(), rng.u64(..50));
        matrix
            .build(
                &problem,
                Cutting {
                    steps: rng.u64(2..12),
                    in_prefix_order: rng.bool(),
                    at_borders: rng.bool(),
                },
            )
            .unwrap();
        cut += usize::from(matrix.prefix.len() > qbf.prefix.len());
        matrix.sift(&[]).unwrap();
        if rng.bool() {
            matrix.conjoin_same_support().unwrap();
        }
        matrix.eliminate_blocks(&problem, &mut 0.0, &mut ()).unwrap();
        let value = !matrix.is_false();
        let outcome = matrix.outcome(&problem, value).unwrap();
        brute::assert_wins(&qbf, &outcome, problem.evidence());
    });
    assert!(cut > 500);
}

fn assignments(vars: &[Var]) -> impl Iterator<Item = Vec<Lit>> {
    (0..1usize << vars.len())
        .map(|row| vars.iter().enumerate().map(|(i, var)| var.lit(row >> i & 1 == 1)).collect())
}

#[test]
fn projection_is_the_formula_with_its_free_variables_fixed() {
    for_seeds(500, |rng| {
        let qbf = formula(rng, 8);
        let free: Vec<Var> = qbf.prefix.vars().filter(|_| rng.u32(..3) == 0).collect();
        let (mut dag, f) = project(&qbf, &free, &Budget::unlimited()).unwrap();
        for lits in assignments(&free) {
            assert_eq!(dag.restrict(f, &lits), Ok(Bdd::constant(brute::value_after(&qbf, &lits))));
        }
    });
}

#[test]
fn a_trace_sees_the_matrix_around_every_block() {
    struct Recorder(Vec<(Block, [PlainDiagram; 2])>);
    impl EliminationTrace for Recorder {
        fn most_nodes(&self) -> Option<usize> {
            Some(1000)
        }

        fn block(&mut self, block: &Block, before: Snapshot, after: Snapshot) {
            self.0.push((block.clone(), [before, after].map(|it| it.diagram.unwrap())));
        }
    }
    for_seeds(200, |rng| {
        let (qbf, mut recorder) = (formula(rng, 6), Recorder(Vec::new()));
        let budget = Budget::unlimited();
        let outcome = eliminate(&qbf, call(Extent::Move, &budget), &mut recorder).unwrap();
        brute::assert_wins(&qbf, &outcome, Extent::Move);
        assert_eq!(recorder.0.len(), qbf.prefix.blocks().len());
        let mut bound = Vec::new();
        for (block, [before, after]) in recorder.0.iter().rev() {
            for (diagram, more) in [(after, &[][..]), (before, &block.vars[..])] {
                bound.extend(more);
                for lits in assignments(&bound) {
                    let mut target = diagram.root;
                    while let Target::Node(index) = target {
                        let node = diagram.nodes[index];
                        target =
                            if lits.contains(&node.var.lit(true)) { node.high } else { node.low };
                    }
                    assert_eq!(target, Target::Leaf(brute::value_after(&qbf, &lits)));
                }
            }
        }
    });
}

/// `a < b`, two bits to a stage. The gates of a stage read its bits in every order.
fn less(a: &[Edge], b: &[Edge], circuit: &mut Circuit, rng: &mut Rng) -> Edge {
    a.chunks(2).zip(b.chunks(2)).fold(Edge::FALSE, |below, (a, b)| {
        let mut bits = [0, 1];
        rng.shuffle(&mut bits);
        let mut gates = [[Edge::TRUE; 2]; 2];
        for bit in bits {
            gates[bit] = [circuit.and([!a[bit], b[bit]]), circuit.or([!a[bit], b[bit]])];
        }
        let [[low_less, low_at_most], [high_less, high_at_most]] = gates;
        let ways = [
            circuit.and([below, low_at_most, high_at_most]),
            circuit.and([low_less, high_at_most]),
        ];
        circuit.or([high_less, ways[0], ways[1]])
    })
}

/// In an order that is not interleaved, comparing words takes exponentially many nodes.
#[test]
fn the_first_order_keeps_the_bits_of_compared_words_together() {
    for_seeds(20, |rng| {
        let (mut prefix, mut circuit) = (Prefix::default(), Circuit::default());
        let [a, b, between] = [1, 1, 2]
            .map(|level| Vec::from_iter((0..100).map(|_| circuit.input(prefix.push(level)))));
        let [above, under, ordered] = [(&a, &between), (&between, &b), (&a, &b)]
            .map(|(low, high)| less(low, high, &mut circuit, rng));
        let is_between = circuit.and([above, under]);
        let output = circuit.or([is_between, !ordered]);
        let (qbf, budget) = (PrenexCircuit { prefix, circuit, output }, Budget::unlimited());
        let problem = Problem::new(&qbf, call(Extent::Value, &budget));
        let order = Order::Interleaved.of(&problem, &budget).unwrap();
        for (place, var) in order.into_iter().rev().enumerate() {
            assert!((place / 3).abs_diff(var.index() % 100) <= 3, "{var:?} is at {place}");
        }
    });
}
