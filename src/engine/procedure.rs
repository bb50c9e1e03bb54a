//! What an engine says of itself, so that it can be run with no word of it elsewhere.

use super::Call;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Cnf, Dqbf, Edge, Outcome, OwnedFormula, PrenexCircuit};
use crate::proof::Proof;
use crate::tuning::Declaration;

/// An outcome with at least the evidence that the call asks for.
pub(crate) type Decide<T> = fn(&T, Call<'_>) -> Result<Outcome, Stop>;
type Prove = fn(&Cnf, Call<'_>) -> Result<Proof, Stop>;

type Open = fn(&PrenexCircuit, &Budget) -> Result<Box<dyn WarmSearch>, Stop>;

/// A search for first moves of ∃ that keeps what it has learned from one call to the next.
pub(crate) trait WarmSearch {
    /// A winning first move that makes all `conditions` true, which read only variables of level 0.
    /// Or else the places of some of them that together allow none.
    fn first_move(
        &mut self,
        circuit: &Circuit,
        conditions: &[Edge],
    ) -> Result<Result<Outcome, Vec<usize>>, Stop>;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Procedure {
    pub(crate) solve: Solve,
    /// Its own method for a DQBF. It need not give the moves that refute one.
    pub(crate) dependent: Option<Decide<Dqbf>>,
    pub(crate) open: Option<Open>,
    /// Gives a Q-resolution proof for the clauses as they are.
    pub(crate) prove: Option<Prove>,
    /// Such an engine gets no preprocessing unless that is asked for.
    pub(crate) is_textbook: bool,
    pub(super) knobs: &'static [Declaration],
}

/// The way in, by the kind of formula that the engine works on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Solve {
    Formula(Decide<OwnedFormula>),
    Clauses(Decide<Cnf>),
    Gates(Decide<PrenexCircuit>),
    /// Given clauses and the gates recovered from them, `prefers_gates` chooses.
    Either {
        clauses: Decide<Cnf>,
        gates: Decide<PrenexCircuit>,
        prefers_gates: fn(&Cnf, &PrenexCircuit, &Budget) -> bool,
    },
}

impl Procedure {
    pub(super) const fn new(solve: Solve, knobs: &'static [Declaration]) -> Procedure {
        Procedure { solve, dependent: None, open: None, prove: None, is_textbook: false, knobs }
    }

    pub(super) const fn textbook(self) -> Procedure {
        Procedure { is_textbook: true, ..self }
    }

    pub(super) const fn with_dependencies(self, solve: Decide<Dqbf>) -> Procedure {
        Procedure { dependent: Some(solve), ..self }
    }

    pub(super) const fn warm(self, open: Open) -> Procedure {
        Procedure { open: Some(open), ..self }
    }

    pub(super) const fn proving(self, prove: Prove) -> Procedure {
        Procedure { prove: Some(prove), ..self }
    }
}
