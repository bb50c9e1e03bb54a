use std::path::Path;

use fastrand::Rng;

use crate::check::certificate::{check, lemmas_suffice};
use crate::engine::{Engine, Request};
use crate::format::aiger::{self, Aiger, Encoding};
use crate::format::functions::Functions;
use crate::format::{self, Reading, Source, lemmas};
use crate::instance::Body;
use crate::limits::Budget;
use crate::logic::lemmas::Node;
use crate::logic::table::Entry;
use crate::logic::{Edge, Extent, Lemmas, Names, Outcome, PrenexCircuit, Rule, Strategy, Var};
use crate::portfolio::{self, Settings};
use crate::problem::Problem;
use crate::shrink::{Purpose, shrink};
use crate::stats::Counter;
use crate::testing::{ALL_LEMMAS, closed, for_seeds, random, tuned};
use crate::transform::to_circuit::to_circuit;

/// A small formula, and a strategy with lemmas from some engine and the steps before it.
fn argued(rng: &mut Rng) -> Option<(PrenexCircuit, Outcome)> {
    let (cnf, qbf) = (random::cnf(rng, 9), random::circuit(rng, 8));
    let (qbf, body) = if rng.bool() {
        ((&cnf).into(), Body::Cnf(cnf))
    } else {
        (qbf.clone(), Body::Circuit(qbf))
    };
    let engine = rng.choice([Engine::Abstraction, Engine::Expansion, Engine::Game, Engine::Bdd])?;
    let (request, preprocess) = (Request { evidence: Extent::Strategy, seed: 0 }, Some(rng.bool()));
    let settings =
        Settings { engine, preprocess, lemmas: true, request, ..Settings::for_move(1, 0) };
    let limits = tuned(&[ALL_LEMMAS, ("bdd.eliminated_nodes", 0.0)]);
    let mut outcome = closed(&qbf, &portfolio::solve(&body, settings, &limits).ok()?.1);
    if rng.u32(..3) == 0 {
        shrink(&mut outcome, &qbf.prefix, Purpose::Certificate, 1, &limits);
    }
    outcome.strategy.lemmas.is_some().then_some((qbf, outcome))
}

fn names(qbf: &PrenexCircuit) -> Names {
    Names::Numbers((1..=qbf.prefix.len() as u32).collect())
}

fn file(qbf: &PrenexCircuit, outcome: &Outcome) -> String {
    let (names, mut file) = (names(qbf), Vec::new());
    let functions = Functions::of(&outcome.strategy, outcome.winner(), &qbf.prefix, &names);
    functions.write_aiger(Some(outcome.value), Encoding::Ascii, &mut file).unwrap();
    String::from_utf8(file).unwrap()
}

/// Changes a number or the rule of a line that `is_victim`, or drops, repeats or moves such a line.
fn corrupt(text: &str, is_victim: impl Fn(usize, &str) -> bool, rng: &mut Rng) -> String {
    let mut lines = Vec::from_iter(text.lines().map(String::from));
    let victims = Vec::from_iter((0..lines.len()).filter(|&at| is_victim(at, &lines[at])));
    let Some(&at) = rng.choice(&victims) else { return text.into() };
    let mut words = Vec::from_iter(lines[at].split(' ').map(String::from));
    let (place, other) = (rng.usize(1..words.len().max(2)), *rng.choice(&victims).unwrap());
    match (rng.u32(..12), words.get(place).and_then(|word| word.parse::<usize>().ok())) {
        (..4, Some(number)) => words[place] = (number ^ 1).to_string(),
        (..7, Some(number)) => words[place] = rng.usize(..number + 2).to_string(),
        (7, Some(_)) => drop(words.remove(place)),
        (8, _) => words[0] = lines[other].split(' ').next().unwrap().into(),
        (9, _) => words = vec![lines[other].clone()],
        (10, _) => words = vec![std::mem::replace(&mut lines[other], words.join(" "))],
        _ => words = vec!["open".into()],
    }
    lines[at] = words.join(" ");
    lines.join("\n") + "\n"
}

fn is_gate(line: &str) -> bool {
    ["and ", "mux ", "name ", "outputs "].iter().any(|word| line.starts_with(word))
}

fn is_claim(line: &str) -> bool {
    let other =
        ["aag", "input", "matrix", "end", "qsplit"].iter().any(|word| line.starts_with(word));
    line.split(' ')
        .next()
        .is_some_and(|it| it.len() > 2 && it.bytes().all(|it| it.is_ascii_lowercase()))
        && !other
        && !is_gate(line)
}

/// The strategy that the outputs of changed lemmas are, with those lemmas.
fn after(lemmas: Lemmas, qbf: &PrenexCircuit, value: bool) -> Option<Outcome> {
    let (winners, losers): (Vec<Var>, Vec<Var>) =
        qbf.prefix.vars().partition(|&var| qbf.prefix.is_existential(var) == value);
    lemmas.fit(losers.len(), winners.len()).then_some(())?;
    let (mut strategy, (circuit, functions)) =
        (Strategy::default(), lemmas.functions(|at| losers[at]));
    winners.into_iter().zip(functions).for_each(|(var, function)| strategy.set(var, function));
    (strategy.circuit, strategy.lemmas) = (circuit, Some(lemmas.into()));
    Some(Outcome::with_strategy(value, strategy))
}

/// Whether the functions read only earlier moves, and whether they win every play.
fn by_brute_force(qbf: &PrenexCircuit, aiger: &Aiger, value: bool) -> [bool; 2] {
    let (prefix, circuit) = (&qbf.prefix, &aiger.circuit);
    let (winners, losers): (Vec<Var>, Vec<Var>) =
        prefix.vars().partition(|&var| prefix.is_existential(var) == value);
    let is_timely = winners.iter().zip(&aiger.outputs).all(|(&var, &output)| {
        let mut read =
            circuit.cone(&[output]).into_iter().filter_map(|node| circuit.variable(node));
        read.all(|input| prefix.level(losers[input.index()]) < prefix.level(var))
    });
    let wins = (0..1u32 << losers.len()).all(|bits| {
        let replies = circuit.evaluate(&aiger.outputs, |input| bits >> input.index() & 1 == 1);
        let played = |var: Var| match winners.binary_search(&var) {
            Ok(place) => replies[place],
            Err(before) => bits >> (var.index() - before) & 1 == 1,
        };
        qbf.circuit.evaluate(&[qbf.output], played) == [value]
    });
    [is_timely, wins]
}

#[test]
fn a_corrupted_certificate_passes_exactly_if_its_strategy_wins() {
    // By whether the strategy wins, and whether the lemmas show that.
    let mut counts = [[0; 2]; 2];
    for_seeds(2500, |rng| {
        let Some((qbf, outcome)) = argued(rng) else { return };
        let (whole, budget) = (file(&qbf, &outcome), Budget::unlimited());
        let read = |text: &str| aiger::read(&Source::new("", text.as_bytes()), &budget).ok();
        let gates = 1 + qbf.prefix.len() + 1
            ..whole.lines().position(|it| it.starts_with(['i', 'o'])).unwrap();
        for _ in 0..14 {
            let mut text = whole.clone();
            match rng.u32(..4) {
                0 => text = corrupt(&text, |at, _| gates.contains(&at), rng),
                1 => {}
                // The lemmas are about the changed strategy, so only their claims stand in the way.
                _ => {
                    let last = whole.lines().position(|it| it.starts_with("outputs")).unwrap();
                    let changed = corrupt(&text, |at, line| at <= last && is_gate(line), rng);
                    let lemmas = lemmas::read(changed.as_bytes(), &budget).unwrap();
                    let changed = lemmas.and_then(|lemmas| after(lemmas, &qbf, outcome.value));
                    text = changed.map_or(text, |changed| file(&qbf, &changed));
                }
            }
            for _ in 0..rng.u32(u32::from(text == whole)..3) {
                let is_of_gates = rng.u32(..4) == 0;
                text = corrupt(
                    &text,
                    |_, it| if is_of_gates { is_gate(it) } else { is_claim(it) },
                    rng,
                );
            }
            let Some(aiger) = read(&text).filter(|_| text != whole) else { continue };
            let [is_timely, wins] = by_brute_force(&qbf, &aiger, outcome.value);
            let is_shown = lemmas_suffice(&qbf, &names(&qbf), &aiger);
            assert!(wins || !is_shown, "lemmas pass a strategy that loses:\n{text}");
            let verdict = check(&qbf, &names(&qbf), &aiger, rng.usize(1..3), &budget);
            assert_eq!(verdict.is_ok(), is_timely && wins, "{verdict:?}\n{text}");
            counts[usize::from(wins)][usize::from(is_shown)] += 1;
        }
    });
    let [[lost, _], [unshown, shown]] = counts;
    assert!(lost + unshown + shown >= 20_000 && lost.min(unshown).min(shown) > 2000, "{counts:?}");
}

/// The last step of the checker would refuse most losing strategies by itself. Here each rule gets random
/// claims, and all that it accepts must be true.
#[test]
fn no_rule_proves_a_false_clause() {
    use Rule::*;
    const RULES: [Rule; 8] = [Near, Same, Hard, Copy, Let, Diagram, Game, Table];
    let mut proved = [0; RULES.len()];
    for_seeds(3000, |rng| {
        let (qbf, budget) = (random::circuit(rng, 5), Budget::unlimited());
        let (mut lemmas, vars) = (Lemmas::default(), Vec::from_iter(qbf.prefix.vars()));
        let any = |rng: &mut Rng, len: usize| Edge::to(rng.usize(..len)).negate_if(rng.bool());
        let mut variables =
            Vec::from_iter((0..vars.len()).map(|at| lemmas.push(Node::Input(at as u32), [])));
        lemmas.push(Node::Matrix, []);
        for _ in 0..12 {
            let operands = Vec::from_iter((0..rng.usize(1..4)).map(|_| any(rng, lemmas.len())));
            let kind = if operands.len() == 1 { Node::Name } else { Node::And };
            let edge = lemmas.push(kind, operands);
            variables.extend((kind == Node::Name).then_some(edge));
        }
        let mut prover = super::Prover::new(1, &budget);
        let roles = super::Roles { losers: &vars, winners: &[], value: true };
        let (copies, _) = prover.load(&lemmas, &qbf, &roles).unwrap();
        let (variables, mut assumed) =
            (Vec::from_iter(variables.iter().map(|it| it.image(&copies))), Vec::new());
        for _ in 0..40 {
            let len = prover.circuit.len();
            let mut some = |count: usize| Vec::from_iter((0..count).map(|_| any(rng, len)));
            let (one, two, three) = (some(1), some(2), some(3));
            let mut few = variables.clone();
            rng.shuffle(&mut few);
            let step = |&var: &Edge| [var, any(rng, len)];
            let steps = Vec::from_iter(few.iter().take(2).flat_map(step));
            let rule = *rng
                .choice(&[&RULES[..], &[Assume, Conclude, Open, Order, Turn]].concat())
                .unwrap();
            let parts: Vec<&[Edge]> = match rule {
                Near => vec![&three[..rng.usize(..4)], &one],
                Diagram => vec![&three[..rng.usize(..4)], &steps[..rng.usize(..=steps.len())]],
                Same => vec![&two],
                Hard => vec![&two, &one[..rng.usize(..2)]],
                Copy => vec![&three, &two],
                Let => vec![&two, &steps, &one[..rng.usize(..2)]],
                Open | Order => vec![&few],
                Turn => {
                    vec![&[], &few[..few.len().min(1)], &few[..rng.usize(..=few.len().min(1))], &[]]
                }
                Game => vec![&one, &two[..rng.usize(..3)], &three[..rng.usize(..2)]],
                Table => {
                    let stages = (0..=prover.turns.len())
                        .flat_map(|at| [&three[..(1 + at) % 3], &three[..1 + at % 3]]);
                    [&[][..]].into_iter().chain(stages).collect()
                }
                Assume | Conclude => vec![&one],
            };
            if rule == Conclude && !prover.facts.is_refuted() || rule == Assume && assumed.len() > 1
            {
                continue;
            }
            let mut claims = crate::logic::lemmas::Claims::default();
            claims.push(rule, &parts);
            for index in 0..4 {
                let reason =
                    [[1, 1, 1, 1, 0, 3][rng.usize(..6)], [0, 0, 0, 0, 1, 2][rng.usize(..6)]]
                        .map(|it| [it * index.min(1)]);
                let lines = [(rng.u64(..4), rng.u32(1..4)), (rng.u64(2..5).min(3), rng.u32(1..4))];
                claims.table.push(Entry { reason: [&reason[0], &reason[1]], lines: &lines });
            }
            let (was_refuted, turns) = (prover.facts.is_refuted(), prover.turns.len());
            let holds = prover.prove(claims.iter().next().unwrap(), &claims.table).unwrap();
            match rule {
                Assume => assumed.push(one[0]),
                Conclude => drop(assumed.pop()),
                Turn if !holds => prover.turns.truncate(turns),
                _ => {}
            }
            if let Some(place) = RULES.iter().position(|&it| it == rule) {
                proved[place] += usize::from(holds && !was_refuted);
            }
        }
        assert_facts_hold(&prover, &assumed, vars.len());
    });
    assert!(proved.iter().all(|&count| count > 25), "{proved:?}");
}

fn assert_facts_hold(prover: &super::Prover<'_>, assumed: &[Edge], inputs: usize) {
    let super::Prover { circuit, facts, .. } = prover;
    for bits in 0..1u32 << inputs {
        let mut values = Vec::<bool>::new();
        let holds = |values: &[bool], edge: Edge| values[edge.node()] != edge.is_negated();
        for node in 0..circuit.len() {
            values.push(match (facts.definition(node), circuit.variable(node)) {
                (Some(definition), _) => holds(&values, definition),
                (None, Some(var)) => bits >> var.index() & 1 == 1,
                (None, None) => circuit.operands(node).iter().all(|&edge| holds(&values, edge)),
            });
        }
        if assumed.iter().all(|&edge| holds(&values, edge)) {
            assert!(!facts.is_refuted());
            for node in 0..circuit.len() {
                assert_ne!(facts.value(Edge::to(node)), Some(!values[node]));
                assert!(
                    facts.filed(node).all(|clause| clause.iter().any(|&it| holds(&values, it)))
                );
            }
        }
    }
}

#[test]
fn lemmas_read_back_as_they_were_written() {
    let mut with_multiplexers = 0;
    for_seeds(500, |rng| {
        let Some((qbf, outcome)) = argued(rng) else { return };
        let (text, mut again) = (file(&qbf, &outcome), Vec::new());
        let read = lemmas::read(text.as_bytes(), &Budget::unlimited()).unwrap().unwrap();
        lemmas::write(&read, &mut again).unwrap();
        assert!(text.as_bytes().ends_with(&again));
        with_multiplexers += usize::from(text.contains("\nmux "));
    });
    assert!(with_multiplexers > 50, "{with_multiplexers}");
}

/// The plain check would hide that an old file's lemmas or hints are no longer followed.
#[test]
fn stored_lemmas_and_hints_are_followed() {
    let mut followed = 0;
    for folder in ["lemmas-v1", "hints-v1"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(folder);
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.extension().is_none_or(|it| it != "aag" && it != "aig") {
                continue;
            }
            let budget = Budget::new(tuned(&[("check.head_start", 1e6)]));
            let source = |path: &Path| Source::new("", std::fs::read(path).unwrap());
            // A certificate is named after its formula, and then after what made it.
            let formula = source(&path.with_extension("").with_extension(""));
            let Ok(Problem::Linear(instance)) =
                format::read(&formula, Reading::default(), &mut vec![], &budget)
            else {
                panic!("{path:?} has no formula")
            };
            let ((qbf, names), aiger) =
                (to_circuit(&instance, &budget).unwrap(), aiger::read(&source(&path), &budget));
            assert!(check(&qbf, &names, &aiger.unwrap(), 1, &budget).is_ok(), "{path:?}");
            assert_eq!(budget.limits().stats.get(Counter::HintedChecks), 1, "{path:?}");
            followed += 1;
        }
    }
    assert_eq!(followed, 12);
}
