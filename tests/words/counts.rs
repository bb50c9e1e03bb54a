//! Counts, sums and the cheapest move against brute force, under both players.

use std::sync::{Arc, Mutex};

use qsplit::Quantifier::{self, Exists, Forall};
use qsplit::{
    Canceller, Engine, Format, FormulaBuilder, Options, Qbf, Reason, Relation, Sum, Term,
};

use crate::{for_seeds, options};

type Holds = fn(&i64, &i64) -> bool;

const RELATIONS: [(Relation, Holds); 6] = [
    (Relation::Equal, i64::eq),
    (Relation::Unequal, i64::ne),
    (Relation::Less, i64::lt),
    (Relation::AtMost, i64::le),
    (Relation::Greater, i64::gt),
    (Relation::AtLeast, i64::ge),
];

fn name(var: usize) -> String {
    format!("v{var}")
}

/// Conjunctions of two literals with their weights. Bit `i` of a row is variable `i`.
struct Weighted(Vec<([(usize, bool); 2], i64)>);

impl Weighted {
    fn random(rng: &mut fastrand::Rng, vars: usize) -> Weighted {
        let weights = [1..=1, 0..=3, -9..=9, -1 << 40..=1 << 40][rng.usize(..4)].clone();
        let summand = |_| {
            let first = (rng.usize(..vars), rng.bool());
            (
                [first, if rng.bool() { first } else { (rng.usize(..vars), rng.bool()) }],
                rng.i64(weights.clone()),
            )
        };
        Weighted((0..vars + 2).map(summand).collect())
    }

    fn value(&self, row: usize) -> i64 {
        let holds = |&(var, sign): &(usize, bool)| (row >> var & 1 == 1) == sign;
        self.0.iter().filter(|(both, _)| both.iter().all(holds)).map(|(_, weight)| weight).sum()
    }

    fn terms(&self, builder: &mut FormulaBuilder) -> Vec<(Term, i64)> {
        let summand = |(both, weight): &([(usize, bool); 2], i64)| {
            let literals = both.map(|(var, sign)| {
                let atom = builder.variable(&name(var));
                if sign { atom } else { builder.not(atom) }
            });
            (if both[0] == both[1] { literals[0] } else { builder.and(literals) }, *weight)
        };
        self.0.iter().map(summand).collect()
    }
}

/// A random prenex formula of sums, and for each move of its first block whether that wins.
struct Game {
    qbf: Qbf,
    player: Quantifier,
    outer: usize,
    wins: Vec<bool>,
}

fn game(rng: &mut fastrand::Rng, options: &Options) -> Game {
    let (outer, mut builder) = (rng.usize(1..=5), FormulaBuilder::new());
    let (player, vars) = (if rng.bool() { Exists } else { Forall }, outer + rng.usize(..=4));
    let mut quantifiers = vec![player; outer];
    quantifiers
        .extend((outer..vars).map(|var| if var == outer || rng.bool() { !player } else { player }));
    let (mut table, mut root) = (vec![true; 1 << vars], builder.constant(true));
    for index in 0..rng.usize(1..=3) {
        let (sum, (relation, holds)) = (Weighted::random(rng, vars), RELATIONS[rng.usize(..6)]);
        let (bound, terms) = (sum.value(rng.usize(..)) + rng.i64(-1..=1), sum.terms(&mut builder));
        let count = usize::try_from(bound).ok().filter(|_| terms.iter().all(|term| term.1 == 1));
        let counted = terms.iter().map(|term| term.0);
        let part = match (count, relation) {
            (Some(count), Relation::AtMost) => builder.at_most(count, counted),
            (Some(count), Relation::AtLeast) => builder.at_least(count, counted),
            (Some(count), Relation::Equal) => builder.exactly(count, counted),
            _ => builder.compare_sum(relation, &Sum::weighted(terms), bound),
        };
        let is_conjunct = index == 0 || rng.bool();
        root = if is_conjunct { builder.and([root, part]) } else { builder.or([root, part]) };
        for (row, value) in table.iter_mut().enumerate() {
            let holds = holds(&sum.value(row), &bound);
            *value = if is_conjunct { *value && holds } else { *value || holds };
        }
    }
    for var in (0..vars).rev() {
        root = builder.quantified(quantifiers[var], [name(var)], root);
        if var >= outer {
            let (low, high) = table.split_at(1 << var);
            let joined = |(&a, &b)| if quantifiers[var] == Exists { a || b } else { a && b };
            table = low.iter().zip(high).map(joined).collect();
        }
    }
    let wins = table.iter().map(|&value| value == (player == Exists)).collect();
    Game { qbf: builder.finish(root, options).unwrap(), player, outer, wins }
}

fn row(names: impl Iterator<Item = (String, bool)>) -> usize {
    names
        .filter(|(_, value)| *value)
        .map(|(name, _)| 1 << name[1..].parse::<usize>().unwrap())
        .sum()
}

/// With the BDD of each sum, or with adders.
fn encodings() -> [Options; 2] {
    [options(), options().tune("words.counter_nodes_each", 0.0).unwrap()]
}

#[test]
fn counts_and_sums_agree_with_brute_force() {
    for_seeds(1500, |rng| {
        let options = &encodings()[rng.usize(..2)];
        let Game { qbf, player, wins, .. } = game(rng, options);
        assert_eq!(qbf.solve(options).value(), Ok(wins.contains(&true) == (player == Exists)));
        let (models, mut found) = (qbf.models(options).unwrap(), vec![false; wins.len()]);
        let names = models.variables().to_vec();
        models.for_each(|values| found[row(names.iter().cloned().zip(values.unwrap()))] = true);
        assert_eq!(found, wins);
    });
}

#[test]
fn the_cheapest_move_agrees_with_brute_force() {
    let mut improved = 0;
    for_seeds(1200, |rng| {
        let options = encodings()[rng.usize(..2)].clone();
        let Game { mut qbf, player, outer, wins } = game(rng, &options);
        let (cost, mut builder, is_maximized) =
            (Weighted::random(rng, outer), FormulaBuilder::new(), rng.bool());
        let sum = Sum::weighted(cost.terms(&mut builder));
        let costs = (0..wins.len()).filter(|&row| wins[row]).map(|row| cost.value(row));
        let expected = if is_maximized { costs.max() } else { costs.min() };
        if rng.u8(..4) == 0 {
            let mut text = Vec::new();
            qbf.write(Format::Qcir, &mut text).unwrap();
            qbf = Qbf::read(&text[..], &options).unwrap();
        }

        let reported = Arc::new(Mutex::new(Vec::new()));
        let (log, engine) = (
            Arc::clone(&reported),
            rng.choice([Engine::ALL, &Engine::ALL[5..7], &[Engine::Auto]].concat()),
        );
        let options =
            options.engine(engine.unwrap()).threads(rng.usize(1..=2)).preprocess(rng.bool());
        let options = options.tune("auto.first_try_steps", f64::from(rng.u8(..2)) * 1e5).unwrap();
        let lanes = rng.choice([1, 2, 4, 8, 16, 31, 31]).unwrap();
        let options = options.tune("auto.cost_lanes", lanes.into()).unwrap();
        let options = options.on_progress(move |progress| {
            let best = progress.best().map(|(cost, witness)| {
                (cost.to_i128().unwrap() as i64, row(witness.iter().cloned()))
            });
            log.lock().unwrap().extend(best);
        });
        let search = if is_maximized { Qbf::maximize } else { Qbf::minimize };
        let best = search(&qbf, &builder.cost(&sum, &options).unwrap(), &options).unwrap();
        assert_eq!(
            (best.cost().cloned(), best.is_optimal()),
            (expected.map(Into::into), expected.is_some())
        );
        assert_eq!(best.answer().value(), Ok(expected.is_some() == (player == Exists)));

        let mut reported = reported.lock().unwrap().clone();
        reported.dedup();
        assert!(reported.iter().all(|&(said, row)| wins[row] && cost.value(row) == said));
        assert!(reported.is_sorted_by(|a, b| if is_maximized { a.0 < b.0 } else { a.0 > b.0 }));
        assert_eq!(
            reported.last().map(|last| last.1),
            best.answer().witness().map(|it| row(it.iter().cloned()))
        );
        improved += usize::from(reported.len() > 1);
    });
    assert!(improved > 200, "{improved}");
}

/// Gate recovery would take 2 for a gate that is true wherever it may be.
#[test]
fn the_cheapest_move_in_clauses_keeps_variables_that_look_like_gates() {
    let qbf =
        Qbf::from_clauses([(Exists, [1, 2, 3])], [vec![-2, 1], vec![-2, 3], vec![1], vec![2, 3]])
            .unwrap();
    let mut builder = FormulaBuilder::new();
    let sum =
        Sum::weighted([("2", 5), ("3", 1)].map(|(name, weight)| (builder.variable(name), weight)));
    let cost = builder.cost(&sum, &options()).unwrap();
    assert_eq!(qbf.minimize(&cost, &options()).unwrap().cost(), Some(&1.into()));
    assert_eq!(qbf.maximize(&cost, &options()).unwrap().cost(), Some(&6.into()));
}

#[test]
fn the_blocks_that_a_move_has_joined_are_one() {
    let prefix = [(Exists, [1]), (Forall, [2]), (Exists, [3]), (Forall, [4])];
    let qbf = Qbf::from_clauses(prefix, [[1, 2, 3, 4]]).unwrap();
    let least = |moves: &[&str], names: &[&str]| {
        let rest = qbf.assign(moves.iter().map(|name| (name, false)), &options()).unwrap();
        let mut builder = FormulaBuilder::new();
        let sum = Sum::weighted(names.iter().map(|name| (builder.variable(name), 5)));
        let best = rest.minimize(&builder.cost(&sum, &options()).unwrap(), &options()).unwrap();
        (best.answer().value().unwrap(), best.cost().unwrap().to_i128().unwrap())
    };
    assert_eq!(least(&["2"], &["1", "3"]), (true, 5));
    assert_eq!(least(&["1", "2"], &["3"]), (true, 5));
    assert_eq!(least(&["1", "3"], &["2", "4"]), (false, 0));
}

#[test]
fn a_limit_leaves_the_best_move_so_far() {
    // The least square of 96 bits that is above a bound: no solver finds that soon.
    let mut builder = FormulaBuilder::new();
    let (x, y) = (builder.word("x", 96), builder.word("y", 96));
    let (product, bound) =
        (builder.apply(qsplit::Operator::Multiply, x, y), builder.number(u64::MAX, x));
    let cost = builder.cost(&Sum::from(product), &options()).unwrap();
    let root = builder.compare(Relation::Greater, x, bound);
    let qbf = builder.finish(root, &options()).unwrap();
    let canceller = Canceller::new();
    let options = options().canceller(&canceller).on_progress(move |progress| {
        progress.best().inspect(|_| canceller.cancel());
    });
    let best = qbf.maximize(&cost, &options).unwrap();
    assert_eq!(
        (best.stopped(), best.is_optimal(), best.answer().value()),
        (Some(Reason::Cancelled), false, Ok(true))
    );
    let x = qbf.word("x").unwrap().value_in(best.answer().witness().unwrap()).unwrap();
    assert!(x > u64::MAX.into() && best.cost().is_some());
}

#[test]
fn a_cost_reads_only_the_outermost_block() {
    let qbf: Qbf = "exists a. forall u. a | u".parse().unwrap();
    for name in ["u", "missing"] {
        let mut builder = FormulaBuilder::new();
        let sum = Sum::weighted([(builder.variable(name), 1)]);
        let refusal =
            qbf.minimize(&builder.cost(&sum, &options()).unwrap(), &options()).unwrap_err();
        assert_eq!(
            refusal.to_string(),
            format!("the cost reads `{name}`, which is not in the outermost block")
        );
    }
}
