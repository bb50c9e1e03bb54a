//! What an input turns out to be: a QBF, or a DQBF that no linear prefix can state.
//!
//! Invariant: the dependency sets of a [`Problem::Dependent`] do not form a chain.

use std::borrow::Cow;

use crate::instance::{Body, Format, Header, Instance};
use crate::logic::{
    AnyPrefix, Block, Cnf, Dependencies, Dqbf, Names, Prefix, PrenexCircuit, Var, VarSet,
};

#[derive(Clone, Debug)]
pub(crate) enum Problem {
    Linear(Instance),
    Dependent(Instance<DependentBody>),
}

#[derive(Debug)]
pub(crate) enum DependentBody {
    /// DQDIMACS.
    Cnf(Cnf<Dependencies>),
    /// DQCIR.
    Circuit(Dqbf),
}

/// The same part of either kind of instance.
macro_rules! part {
    ($problem:expr, $part:ident) => {
        match $problem {
            Problem::Linear(instance) => &instance.$part,
            Problem::Dependent(instance) => &instance.$part,
        }
    };
}

impl Problem {
    /// `instance`, but that some of its existential variables depend on just what is `stated`. Unless
    /// nothing is, it is prenex.
    pub(crate) fn new(instance: Instance, stated: &[(Var, VarSet)]) -> Problem {
        match &*instance.body {
            _ if stated.is_empty() => Problem::Linear(instance),
            Body::Cnf(Cnf { prefix, .. }) | Body::Circuit(PrenexCircuit { prefix, .. }) => {
                Problem::under(Dependencies::of(prefix, stated), instance)
            }
            Body::Formula(_) => unreachable!("a DQBF is prenex"),
        }
    }

    /// The matrix of the prenex `instance` under `prefix`.
    pub(crate) fn under(prefix: Dependencies, instance: Instance) -> Problem {
        let linear = prefix.as_linear();
        match (&*instance.body, linear) {
            (Body::Cnf(cnf), Some(prefix)) => {
                Problem::Linear(instance.with(Body::Cnf(cnf.under(prefix))))
            }
            (Body::Circuit(qbf), Some(prefix)) => {
                Problem::Linear(instance.with(Body::Circuit(qbf.under(prefix))))
            }
            (Body::Cnf(cnf), None) => {
                Problem::Dependent(instance.with(DependentBody::Cnf(cnf.under(prefix))))
            }
            (Body::Circuit(qbf), None) => {
                Problem::Dependent(instance.with(DependentBody::Circuit(qbf.under(prefix))))
            }
            (Body::Formula(_), _) => unreachable!("a DQBF is prenex"),
        }
    }

    /// What [`Problem::new`] makes it from.
    pub(crate) fn declared(&self) -> (Cow<'_, Instance>, Vec<(Var, VarSet)>) {
        match self {
            Problem::Linear(instance) => (Cow::Borrowed(instance), Vec::new()),
            Problem::Dependent(dqbf) => {
                let prefix = dqbf.body.prefix();
                (Cow::Owned(dqbf.under(prefix.in_three_blocks())), prefix.declarations().dependent)
            }
        }
    }

    /// For what does not look at quantifiers: the QBF, or the matrix of the DQBF.
    pub(crate) fn matrix_or_qbf(&self) -> Cow<'_, Instance> {
        match self {
            Problem::Linear(instance) => Cow::Borrowed(instance),
            Problem::Dependent(instance) => Cow::Owned(instance.matrix()),
        }
    }

    pub(crate) fn names(&self) -> &Names {
        part!(self, names)
    }

    pub(crate) fn free(&self) -> &[Var] {
        part!(self, free)
    }

    pub(crate) fn format(&self) -> Format {
        *part!(self, format)
    }

    pub(crate) fn header(&self) -> Header {
        *part!(self, header)
    }

    /// The variables of the witness.
    pub(crate) fn outermost_block(&self) -> Option<Block> {
        match self {
            Problem::Linear(instance) => instance.body.outermost_block(),
            Problem::Dependent(instance) => instance.body.prefix().first_block(),
        }
    }

    /// Its format and size, in words.
    pub(crate) fn summary(&self) -> String {
        match self {
            Problem::Linear(instance) => instance.summary(),
            Problem::Dependent(Instance { body, format, .. }) => match &**body {
                DependentBody::Cnf(cnf) => format!("{format}: {}", cnf.summary()),
                DependentBody::Circuit(dqbf) => format!("{format}: {}", dqbf.summary()),
            },
        }
    }
}

impl DependentBody {
    pub(crate) fn prefix(&self) -> &Dependencies {
        let (DependentBody::Cnf(Cnf { prefix, .. }) | DependentBody::Circuit(Dqbf { prefix, .. })) =
            self;
        prefix
    }

    /// With no gates but those written.
    pub(crate) fn to_circuit(&self) -> Cow<'_, Dqbf> {
        match self {
            DependentBody::Cnf(cnf) => Cow::Owned(cnf.into()),
            DependentBody::Circuit(dqbf) => Cow::Borrowed(dqbf),
        }
    }
}

impl Instance<DependentBody> {
    /// Its matrix, as a propositional formula in which every variable is free.
    pub(crate) fn matrix(&self) -> Instance {
        let free = Vec::from_iter(self.body.prefix().vars());
        let flat = Prefix::from_levels(vec![0; free.len()]);
        Instance { free, ..self.under(flat) }
    }

    fn under(&self, prefix: Prefix) -> Instance {
        self.with(match &*self.body {
            DependentBody::Cnf(cnf) => Body::Cnf(cnf.under(prefix)),
            DependentBody::Circuit(dqbf) => Body::Circuit(dqbf.under(prefix)),
        })
    }
}
