//! One engine alone, on the form of the input that suits it.

use super::form::Input;
use super::{Engine, Settings};
use crate::engine::{Request, abstraction, bdd, cdcl, dll, expansion, split};
use crate::instance::Body;
use crate::limits::{Budget, Stop};
use crate::logic::{Evidence, Outcome};
use crate::preprocess::{Preprocessor, knob, preprocess};
use crate::transform::to_formula::to_formula;

pub(super) fn solve(body: &Body, settings: Settings, budget: &Budget) -> Result<Outcome, Stop> {
    let Settings { engine, request, pure_literals, .. } = settings;
    let is_textbook = matches!(engine, Engine::Split | Engine::Dll | Engine::Bdd);
    if let (Engine::Split, Body::Formula(formula), None | Some(false)) =
        (engine, body, settings.preprocess)
    {
        return split::solve(formula, pure_literals, request, budget);
    }
    let mut input = Input::of(body, budget)?;
    if let Ok(steps) = std::env::var("FORM") {
        for step in steps.chars() {
            let start = std::time::Instant::now();
            let pre = |input: &Input, x: bool| {
                let c = input.clauses(budget)?;
                let mut p = Preprocessor::new(&c, request.evidence, budget)?;
                p.simplify()?;
                if x {
                    p.expand()?;
                    p.consult_oracle()?;
                }
                Ok(Input::Clauses(c.preprocessed(p.result())))
            };
            input = match step {
                'p' => pre(&input, false)?,
                'x' => pre(&input, true)?,
                'g' => Input::Gates(input.gates(budget)?.simplified(request.evidence, budget)?),
                'n' => Input::Gates(input.gates(budget)?.negated()),
                'c' => Input::Gates(input.clauses(budget)?.as_gates()),
                'm' => Input::Gates(
                    input.gates(budget)?.merged(budget)?.simplified(request.evidence, budget)?,
                ),
                _ => input,
            };
            if knob("V", 0) == 1 {
                let (q, n) = match &input {
                    Input::Clauses(c) => (c.as_gates(), c.clauses.len()),
                    Input::Gates(g) => (g.clone(), g.circuit.cone(&[g.output]).len()),
                };
                let used = q.used_vars();
                let b: Vec<_> = q
                    .prefix
                    .compacted(|v| used[v.index()])
                    .blocks()
                    .iter()
                    .map(|b| (b.quantifier, b.vars.iter().filter(|v| used[v.index()]).count()))
                    .filter(|b| b.1 > 0)
                    .map(|b| format!("{}{}", b.0, b.1))
                    .collect();
                eprint!(
                    "{step}: {n} {}:{} {:.2}s | ",
                    b.len(),
                    b[b.len().saturating_sub(4)..].join(""),
                    start.elapsed().as_secs_f64()
                );
            }
            if step == 'q' {
                return Err(Stop::GaveUp);
            }
        }
    } else if settings.preprocess.unwrap_or(!is_textbook) {
        input = preprocessed(input, request.evidence, budget)?;
    }
    match engine {
        Engine::Cdcl => run_cdcl(&input, request, budget),
        Engine::Abstraction => {
            input.gates(budget)?.decide(|qbf| abstraction::solve(qbf, request, budget))
        }
        Engine::Expansion => {
            input.gates(budget)?.decide(|qbf| expansion::solve(qbf, request, budget))
        }
        Engine::Bdd => input.gates(budget)?.decide(|qbf| {
            bdd::solve(
                qbf,
                [bdd::Method::Both, bdd::Method::Eliminate, bdd::Method::Search][knob("BDD", 0)],
                request,
                budget,
            )
        }),
        Engine::Dll => {
            input.clauses(budget)?.decide(|cnf| dll::solve(cnf, pure_literals, request, budget))
        }
        Engine::Split | Engine::Auto => input
            .written()
            .decide(|qbf| split::solve(&to_formula(qbf, budget)?, pure_literals, request, budget)),
    }
}

fn preprocessed(input: Input, wanted: Evidence, budget: &Budget) -> Result<Input, Stop> {
    Ok(match input {
        Input::Clauses(clauses) => {
            Input::Clauses(clauses.preprocessed(preprocess(&clauses, wanted, budget)?))
        }
        Input::Gates(gates) => Input::Gates(gates.merged(budget)?.simplified(wanted, budget)?),
    })
}

pub(super) fn run_cdcl(input: &Input, request: Request, budget: &Budget) -> Result<Outcome, Stop> {
    let gates = input.gates(budget)?;
    match input {
        Input::Clauses(clauses) if !cdcl::prefers_circuit(clauses, &gates) => {
            clauses.decide(|cnf| cdcl::solve_cnf(cnf, request, budget))
        }
        _ => gates.decide(|qbf| cdcl::solve_circuit(qbf, request, budget)),
    }
}
