//! The things that qsplit reasons about: variables, prefixes, clauses, circuits, formulas and
//! strategies. Nothing here reads a file or searches.

mod any_prefix;
mod argument;
pub(crate) mod bits;
mod circuit;
mod closing;
mod cnf;
mod dependencies;
mod formula;
mod hints;
pub(crate) mod lemmas;
mod lit;
mod names;
mod number;
mod outcome;
mod prefix;
mod quantifier;
mod rewriting;
mod strategy;
pub(crate) mod table;
pub(crate) mod two_operands;
mod var_set;
mod word;

pub(crate) use any_prefix::{AnyPrefix, Declarations};
pub(crate) use argument::Argument;
pub(crate) use circuit::{Circuit, Edge, Gate, PrenexCircuit};
pub(crate) use cnf::{Clauses, Cnf};
pub(crate) use dependencies::{Dependencies, Dqbf};
pub(crate) use formula::{Formula, Formulas, OwnedFormula, Shape};
pub(crate) use hints::{Hints, Turn};
pub(crate) use lemmas::{Lemmas, Rule};
pub(crate) use lit::{Lit, Var};
pub(crate) use names::Names;
pub use number::{Number, NumberError};
pub(crate) use outcome::{Extent, Outcome};
pub(crate) use prefix::{Block, Level, Prefix};
pub use quantifier::Quantifier;
pub(crate) use rewriting::Rewriting;
pub(crate) use strategy::Strategy;
pub(crate) use var_set::VarSet;
pub(crate) use word::MAX_WIDTH;
pub use word::Word;
