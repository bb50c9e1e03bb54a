//! The forms of one problem: each is a formula, with the way back from its outcome to the input's.

use std::ops::Deref;
use std::sync::Arc;

use crate::engine::{Call, Solve};
use crate::instance::Body;
use crate::limits::{Budget, Stop};
use crate::logic::{
    AnyPrefix, Cnf, Dependencies, Extent, Names, Outcome, Prefix, PrenexCircuit, Var,
};
use crate::preprocess::{Preprocessed, circuit};
use crate::problem::DependentBody;
use crate::transform::to_formula::to_formula;
use crate::transform::{encode::encode_gates, prenex::prenex, recover::recover, reorder::reorder};

type CarryBack = Arc<dyn Fn(&mut Outcome) + Send + Sync>;

pub(super) struct Form<T> {
    formula: Arc<T>,
    steps: Vec<CarryBack>,
}

/// A prenex form of the input, as near to it as can be.
#[derive(Clone)]
pub(super) enum Input<P = Prefix> {
    Clauses(Form<Cnf<P>>),
    Gates(Form<PrenexCircuit<P>>),
}

/// What a lane works on.
#[derive(Clone)]
pub(super) struct Prepared {
    pub(super) gates: Form<PrenexCircuit>,
    /// The clauses in which the gates were found, if they are worth a search of their own.
    pub(super) clauses: Option<Form<Cnf>>,
}

impl From<Form<PrenexCircuit>> for Prepared {
    fn from(gates: Form<PrenexCircuit>) -> Prepared {
        Prepared { gates, clauses: None }
    }
}

impl Prepared {
    /// The same problem, on which an engine takes another path.
    pub(super) fn varied(&self, seed: u64, budget: &Budget) -> Result<Prepared, Stop> {
        let gates = self.gates.restated(reorder(&self.gates, seed, budget)?);
        Ok(Prepared { gates, clauses: self.clauses.clone() })
    }

    /// Whether [`Prepared::decide`] would give `solve` the gates, and not the clauses.
    pub(super) fn gives_gates(&self, solve: Solve, budget: &Budget) -> bool {
        match (solve, &self.clauses) {
            (Solve::Gates(_), _) | (_, None) => true,
            (Solve::Either { prefers_gates, .. }, Some(cnf)) => {
                prefers_gates(cnf, &self.gates, budget)
            }
            (Solve::Formula(_) | Solve::Clauses(_), _) => false,
        }
    }

    pub(super) fn decide(&self, solve: Solve, call: Call<'_>) -> Result<Outcome, Stop> {
        let input = self.clauses.clone().map_or(Input::Gates(self.gates.clone()), Input::Clauses);
        input.decide(solve, || Ok(self.gates.clone()), call)
    }
}

impl<T> Clone for Form<T> {
    fn clone(&self) -> Form<T> {
        Form { formula: self.formula.clone(), steps: self.steps.clone() }
    }
}

impl<T> Deref for Form<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.formula
    }
}

impl<T> Form<T> {
    pub(super) fn new(formula: T) -> Form<T> {
        Form { formula: Arc::new(formula), steps: Vec::new() }
    }

    /// A form whose strategies serve for this one as they are.
    fn restated<U>(&self, formula: U) -> Form<U> {
        Form { formula: Arc::new(formula), steps: self.steps.clone() }
    }

    pub(super) fn transformed<U>(
        &self,
        formula: U,
        step: impl Fn(&mut Outcome) + Send + Sync + 'static,
    ) -> Form<U> {
        let mut form = self.restated(formula);
        form.steps.push(Arc::new(step));
        form
    }

    /// Runs `engine` on this form, and returns the outcome for the input.
    pub(super) fn decide(
        &self,
        engine: impl FnOnce(&T) -> Result<Outcome, Stop>,
    ) -> Result<Outcome, Stop> {
        let mut outcome = engine(&self.formula)?;
        self.steps.iter().rev().for_each(|step| step(&mut outcome));
        Ok(outcome)
    }
}

impl<P: AnyPrefix> Form<Cnf<P>> {
    /// `result` is what preprocessing made of these clauses.
    pub(super) fn preprocessed(&self, result: Preprocessed<P>) -> Form<Cnf<P>> {
        let source = self.formula.clone();
        self.transformed(result.cnf.clone(), move |outcome| {
            result.carry_back(outcome);
            result.argue(&source, outcome);
        })
    }

    /// The clauses themselves as gates.
    pub(super) fn as_gates(&self) -> Form<PrenexCircuit<P>> {
        self.restated(PrenexCircuit::from(&**self))
    }

    pub(super) fn recovered(&self, budget: &Budget) -> Result<Form<PrenexCircuit<P>>, Stop> {
        let (result, source) = (recover(self, budget)?, self.formula.clone());
        Ok(self.transformed(result.qbf.clone(), move |outcome| {
            result.carry_back(outcome);
            result.argue(&source, outcome);
        }))
    }
}

impl<P: AnyPrefix> Form<PrenexCircuit<P>> {
    pub(super) fn encoded(&self, budget: &Budget) -> Result<Form<Cnf<P>>, Stop> {
        let ((cnf, gates), source) = (encode_gates(self, budget)?, self.formula.clone());
        Ok(self.transformed(cnf, move |outcome| gates.argue(&source, outcome)))
    }

    pub(super) fn simplified(
        &self,
        wanted: Extent,
        budget: &Budget,
    ) -> Result<Form<PrenexCircuit<P>>, Stop> {
        self.simplified_around(&[], wanted, budget)
    }

    /// The same, with the same value under every assignment to `kept`, which are outermost.
    pub(super) fn simplified_around(
        &self,
        kept: &[Var],
        wanted: Extent,
        budget: &Budget,
    ) -> Result<Form<PrenexCircuit<P>>, Stop> {
        let result = circuit::simplify(self, kept, wanted, budget)?;
        Ok(self.transformed(result.qbf.clone(), move |outcome| result.carry_back(outcome)))
    }

    pub(super) fn merged(
        &self,
        seed: u64,
        wanted: Extent,
        budget: &Budget,
    ) -> Result<Form<PrenexCircuit<P>>, Stop> {
        let result = circuit::merge_gates(self, seed, wanted, budget)?;
        Ok(self.transformed(result.qbf.clone(), move |outcome| result.carry_back(outcome)))
    }
}

impl Input {
    pub(super) fn of(body: &Body, budget: &Budget) -> Result<Input, Stop> {
        Ok(match body {
            Body::Cnf(cnf) => Input::Clauses(Form::new(cnf.clone())),
            Body::Circuit(qbf) => Input::Gates(Form::new(qbf.clone())),
            Body::Formula(formula) => Input::Gates(Form::new(prenex(formula, budget)?.qbf)),
        })
    }

    /// The same, and the bits of each word that `names` have.
    pub(super) fn with_words(
        body: &Body,
        names: Option<&Names>,
        budget: &Budget,
    ) -> Result<(Input, Vec<Vec<Var>>), Stop> {
        let bits = |names: &Names| Vec::from_iter(names.words().map(|(_, bits)| bits));
        let words = names.map_or(Vec::new(), bits);
        match (body, names) {
            (Body::Formula(formula), Some(names)) if !words.is_empty() => {
                let prenexed = prenex(formula, budget)?;
                let words = bits(&prenexed.names(names));
                Ok((Input::Gates(Form::new(prenexed.qbf)), words))
            }
            _ => Ok((Input::of(body, budget)?, words)),
        }
    }

    /// Gives an engine the kind of formula that it works on. `gates` are this input's, recovered.
    pub(super) fn decide(
        &self,
        solve: Solve,
        gates: impl FnOnce() -> Result<Form<PrenexCircuit>, Stop>,
        call: Call<'_>,
    ) -> Result<Outcome, Stop> {
        let budget = call.budget;
        match solve {
            Solve::Formula(solve) => {
                self.written().decide(|qbf| solve(&to_formula(qbf, budget)?, call))
            }
            Solve::Clauses(solve) => self.clauses(budget)?.decide(|cnf| solve(cnf, call)),
            Solve::Gates(solve) => gates()?.decide(|qbf| solve(qbf, call)),
            Solve::Either { clauses: on_clauses, gates: on_gates, prefers_gates } => {
                match (self, gates()?) {
                    (Input::Clauses(clauses), gates) if !prefers_gates(clauses, &gates, budget) => {
                        drop(gates);
                        clauses.decide(|cnf| on_clauses(cnf, call))
                    }
                    (_, gates) => gates.decide(|qbf| on_gates(qbf, call)),
                }
            }
        }
    }
}

impl Input<Dependencies> {
    pub(super) fn of_dependent(body: &DependentBody) -> Input<Dependencies> {
        match body {
            DependentBody::Cnf(cnf) => Input::Clauses(Form::new(cnf.clone())),
            DependentBody::Circuit(dqbf) => Input::Gates(Form::new(dqbf.clone())),
        }
    }
}

impl<P: AnyPrefix> Input<P> {
    pub(super) fn clauses(&self, budget: &Budget) -> Result<Form<Cnf<P>>, Stop> {
        match self {
            Input::Clauses(clauses) => Ok(clauses.clone()),
            Input::Gates(gates) => gates.encoded(budget),
        }
    }

    /// Its literals or operands.
    pub(super) fn size(&self) -> usize {
        match self {
            Input::Clauses(clauses) => clauses.clauses.lits().len(),
            Input::Gates(gates) => gates.circuit.size(),
        }
    }

    pub(super) fn summary(&self) -> String {
        match self {
            Input::Clauses(clauses) => clauses.trimmed().0.summary(),
            Input::Gates(gates) => gates.trimmed().0.summary(),
        }
    }

    /// As a circuit with no gates but those written.
    pub(super) fn written(&self) -> Form<PrenexCircuit<P>> {
        match self {
            Input::Clauses(clauses) => clauses.as_gates(),
            Input::Gates(gates) => gates.clone(),
        }
    }

    pub(super) fn gates(&self, budget: &Budget) -> Result<Form<PrenexCircuit<P>>, Stop> {
        match self {
            Input::Clauses(clauses) => clauses.recovered(budget),
            Input::Gates(gates) => Ok(gates.clone()),
        }
    }
}
