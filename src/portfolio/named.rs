//! One engine alone, on the form of the input that suits it.

use super::form::Input;
use super::{Engine, Settings};
use crate::engine::bdd::Method;
use crate::engine::{Request, abstraction, bdd, cdcl, dll, expansion, game, split};
use crate::instance::Body;
use crate::limits::{Budget, Stop};
use crate::logic::Outcome;
use crate::preprocess::preprocess;
use crate::transform::to_formula::to_formula;

pub(super) fn solve(body: &Body, settings: Settings, budget: &Budget) -> Result<Outcome, Stop> {
    let Settings { engine, request, pure_literals, .. } = settings;
    let is_textbook = matches!(engine, Engine::Split | Engine::Dll | Engine::Bdd);
    let preprocess = settings.preprocess.unwrap_or(!is_textbook);
    if let (Engine::Split, Body::Formula(formula), false) = (engine, body, preprocess) {
        return split::solve(formula, pure_literals, request, budget);
    }
    let mut input = Input::of(body, budget)?;
    if preprocess {
        input = preprocessed(input, engine, request, budget)?;
    }
    log::debug!("{engine}: started on {}", input.summary());
    let gates = || input.gates(budget);
    match engine {
        Engine::Split => input
            .written()
            .decide(|qbf| split::solve(&to_formula(qbf, budget)?, pure_literals, request, budget)),
        Engine::Dll => {
            input.clauses(budget)?.decide(|cnf| dll::solve(cnf, pure_literals, request, budget))
        }
        Engine::Bdd => gates()?.decide(|qbf| bdd::solve(qbf, Method::Both, request, budget)),
        Engine::Cdcl => match (&input, gates()?) {
            (Input::Clauses(clauses), gates) if !cdcl::prefers_circuit(clauses, &gates, budget) => {
                drop(gates);
                clauses.decide(|cnf| cdcl::solve_cnf(cnf, request, budget))
            }
            (_, gates) => gates.decide(|qbf| cdcl::solve_circuit(qbf, request, budget)),
        },
        Engine::Abstraction => gates()?.decide(|qbf| abstraction::solve(qbf, request, budget)),
        Engine::Expansion => gates()?.decide(|qbf| expansion::solve(qbf, request, budget)),
        Engine::Game => gates()?.decide(|qbf| game::solve(qbf, request, budget)),
        Engine::Auto => unreachable!("auto is no single engine"),
    }
}

/// The techniques for clauses wear gates away. So for an engine that works on gates, clauses that
/// are mostly a circuit are simplified as one.
fn preprocessed(
    input: Input,
    engine: Engine,
    Request { evidence: wanted, seed }: Request,
    budget: &Budget,
) -> Result<Input, Stop> {
    let clauses = match input {
        Input::Clauses(clauses) => clauses,
        Input::Gates(gates) => {
            return Ok(Input::Gates(gates.merged(seed, budget)?.simplified(wanted, budget)?));
        }
    };
    if matches!(engine, Engine::Abstraction | Engine::Expansion | Engine::Bdd | Engine::Game) {
        let gates = clauses.recovered(budget)?;
        let inputs = gates.used_vars().into_iter().filter(|&used| used).count();
        if 3 * inputs <= clauses.prefix.len() {
            return Ok(Input::Gates(gates.simplified(wanted, budget)?));
        }
    }
    Ok(Input::Clauses(clauses.preprocessed(preprocess(&clauses, wanted, budget)?)))
}
