//! Deciding a formula over words: it is simplified, and then instantiation races the lanes of `auto` on
//! its bits. Instantiation has a short try alone, which settles most formulas before any is blasted.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::Settings;
use super::auto::{self, Extras, Guest};
use super::optimize::{self, Problem};
use super::schedule::{Decided, Schedule};
use crate::engine::{Engine, Request};
use crate::instance::Body;
use crate::limits::{Budget, Limits, Stop};
use crate::logic::{Circuit, Extent, Lit, Outcome, Quantifier, Var};
use crate::transform::prenex::prenex;
use crate::words::gates::WeightedSum;
use crate::words::instantiation::satisfy;
use crate::words::simplify::{Block, simplify};
use crate::words::{
    Blasted, Blaster, Statement, Term, Terms, Valuation, Variable, to_formula, tuning,
};

const LANE: &str = "instantiation";

/// The engine that answered, and a value for each constant if the formula can hold.
pub(crate) type Satisfied = (Engine, Option<Vec<BigUint>>);

/// A formula in a store of its own, with its free variables.
struct Goal {
    terms: Terms,
    constants: Vec<Term>,
    block: Block,
}

/// Looks for values of `constants`, the free variables of `root`, that make it true. `then` gets the
/// result while the lanes that lost are still freeing their memory.
pub(crate) fn satisfy_then<T>(
    source: &Terms,
    constants: &[Term],
    root: Term,
    settings: Settings,
    limits: &Limits,
    then: impl FnOnce(Result<Satisfied, Stop>) -> T,
) -> T {
    let request = Request { evidence: Extent::Move, ..settings.request };
    let (settings, is_auto) = (Settings { request, ..settings }, settings.engine == Engine::Auto);
    let schedule = Schedule::new(1, limits);
    let prepared = schedule.run_alone("words", "done", |budget, _| {
        let (terms, copies) = source.excerpt(&[&[root], constants].concat(), budget)?;
        Goal::new(terms, copies[1..].to_vec(), copies[0], settings, budget)
    });
    let goal = match prepared {
        Ok(goal) => goal,
        Err(stop) => return then(Err(stop)),
    };
    let instantiate = |budget: &Budget| {
        let (mut terms, seed) = (goal.terms.clone(), request.seed);
        Ok(satisfy(&mut terms, goal.block.body, seed, budget)?.map(|model| goal.values(model)))
    };
    if is_auto {
        let first_try = schedule.run_alone(LANE, "answered", |budget, _| {
            let steps = tuning::FIRST_TRY_STEPS.of(budget);
            budget.within(steps, || instantiate(budget))?.ok_or(Stop::Spent("steps"))
        });
        if !matches!(first_try, Err(Stop::Spent(_) | Stop::Fault)) {
            return then(first_try.map(|values| (Engine::Expansion, values)));
        }
    }

    let Blasted { formula, names, bits } =
        match schedule.run_alone("blasting", "done", |budget, _| {
            to_formula(&goal.terms, &goal.block.variables, goal.block.body, budget)
        }) {
            Ok(blasted) => blasted,
            Err(stop) => return then(Err(stop)),
        };
    // The guest's model is over its own variables, so it does not go through its outcome.
    let instantiated = std::cell::OnceCell::new();
    let mut run = |budget: &Budget| {
        let values = instantiate(budget)?;
        Ok((
            Engine::Expansion,
            Outcome::with_move(instantiated.get_or_init(|| values).is_some(), []),
        ))
    };
    let then = |decided: Result<(Engine, Outcome), Stop>| {
        then(decided.map(|(engine, outcome)| {
            let values = instantiated.get().cloned().unwrap_or_else(|| {
                let played = |variable: &Term| outcome.strategy.first_move(&bits[variable]);
                outcome.value.then(|| goal.values(goal.model(played)))
            });
            assert_eq!(values.is_some(), outcome.value, "the lanes agree");
            (engine, values)
        }))
    };
    let body = Body::Formula(formula);
    if !is_auto {
        return super::solve_then(&body, None, settings, limits, then);
    }
    let is_ground = !goal.terms.has_binder(goal.block.body);
    let share =
        if is_ground { tuning::GROUND_SHARE } else { tuning::INSTANTIATION_SHARE }.of(limits);
    let extras =
        Extras { names: Some(&names), guest: Some(Guest { name: LANE, share, run: &mut run }) };
    auto::solve_then(&body, settings, extras, limits, then)
}

/// The same for the values that make the unsigned word `cost` least. If a limit stops the search, they
/// are the best so far.
pub(crate) fn minimize(
    source: &Terms,
    constants: &[Term],
    [root, cost]: [Term; 2],
    settings: Settings,
    limits: &Limits,
) -> (Option<Vec<BigUint>>, Result<Engine, Stop>) {
    let budget = &Budget::new(limits.clone());
    let prepare = || {
        let (mut terms, copies) = source.excerpt(&[&[root, cost], constants].concat(), budget)?;
        // No rule removes this variable, since the block gets it only afterwards.
        let total = terms
            .variable(Variable { name: "cost".into(), ..Variable::default() }, source.width(cost));
        let is_total = terms.equal(total, copies[1]);
        let root = terms.and([copies[0], is_total]);
        let mut goal = Goal::new(terms, copies[2..].to_vec(), root, settings, budget)?;
        goal.block.variables.push(total);
        let variables = goal.block.variables.clone();
        let Blasted { formula, bits, .. } =
            to_formula(&goal.terms, &variables, goal.block.body, budget)?;
        let mut circuit = Circuit::default();
        let digits = (0usize..).zip(&bits[&total]);
        let cost = WeightedSum::new(
            digits.map(|(place, &bit)| (circuit.input(bit), (BigUint::from(1u8) << place).into())),
        );
        let block = Vec::from_iter(variables.iter().flat_map(|variable| &bits[variable]).copied());
        let qbf = prenex(&formula, budget)?.qbf;
        Ok((goal, bits, Problem { qbf, player: Quantifier::Exists, block, circuit, cost }))
    };
    let (goal, bits, problem) = match prepare() {
        Ok(prepared) => prepared,
        Err(stop) => return (None, Err(stop)),
    };
    let (best, ending) = optimize::minimize(problem, settings, limits, Box::new(|_| {}));
    let values = best.map(|mut best| {
        best.first_move.sort_unstable();
        let played = |bit: &Var| bit.lit(best.first_move.binary_search(&bit.lit(true)).is_ok());
        goal.values(goal.model(|variable| bits[variable].iter().map(played).collect()))
    });
    (values, ending)
}

/// A formula that was stated in words, as the question whether its first player has a winning move.
pub(crate) struct Opening<'a> {
    statement: &'a Statement,
    player: Quantifier,
    variables: Vec<Term>,
    goal: Term,
}

impl<'a> Opening<'a> {
    /// `None` if the bits of `body` are needed: for a strategy, for a named engine, or because
    /// blasting has brought other variables to the front.
    pub(crate) fn of(
        statement: &'a Statement,
        body: &Body,
        settings: Settings,
    ) -> Option<Opening<'a>> {
        if settings.engine != Engine::Auto || settings.request.evidence == Extent::Strategy {
            return None;
        }
        let block = body.outermost_block()?;
        let mut variables = statement.constants.clone();
        let mut goal = statement.root.negate_if(!block.quantifier.goal());
        while let Some((bound, body)) = statement.terms.binder(goal).filter(|_| !goal.is_negated())
        {
            variables.extend(bound);
            goal = body;
        }
        let bits = FxHashSet::from_iter(variables.iter().flat_map(|it| &statement.bits[it]));
        let is_covered = block.vars.iter().all(|var| bits.contains(var));
        is_covered.then_some(Opening { statement, player: block.quantifier, variables, goal })
    }

    pub(crate) fn solve_then<T>(
        self,
        settings: Settings,
        limits: &Limits,
        then: impl FnOnce(Result<Decided, Stop>) -> T,
    ) -> T {
        let Opening { statement, player, variables, goal } = self;
        let outcome = |values: Option<Vec<BigUint>>| {
            let lits =
                variables.iter().zip(values.iter().flatten()).flat_map(|(variable, value)| {
                    (0..)
                        .zip(&statement.bits[variable])
                        .map(|(place, bit)| bit.lit(value.bit(place)))
                });
            Outcome::with_move(values.is_some() == player.goal(), lits)
        };
        satisfy_then(&statement.terms, &variables, goal, settings, limits, |found| {
            then(found.map(|(engine, values)| (engine, outcome(values))))
        })
    }
}

impl Goal {
    fn new(
        mut terms: Terms,
        constants: Vec<Term>,
        root: Term,
        settings: Settings,
        budget: &Budget,
    ) -> Result<Goal, Stop> {
        let block = match settings.preprocess {
            Some(false) => Block::outermost(constants.clone(), root),
            _ => simplify(&mut terms, constants.clone(), root, budget)?,
        };
        Blaster::admit(&terms, &[block.body])?;
        Ok(Goal { terms, constants, block })
    }

    /// `played` gives the bits of a variable of the block.
    fn model(&self, played: impl Fn(&Term) -> Vec<Lit>) -> Valuation {
        let mut model = Valuation::default();
        for variable in &self.block.variables {
            let mut value = BigUint::ZERO;
            (0..)
                .zip(played(variable))
                .for_each(|(place, lit)| value.set_bit(place, lit.is_positive()));
            model.set(*variable, value);
        }
        model
    }

    /// Those of the constants, given a model of the block.
    fn values(&self, mut model: Valuation) -> Vec<BigUint> {
        model.define(self.block.definitions.iter().copied());
        self.constants.iter().map(|&constant| model.of(&self.terms, constant)).collect()
    }
}
