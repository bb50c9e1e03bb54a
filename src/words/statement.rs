//! A formula as it was stated, kept beside its bits for the methods that work on words.

use rustc_hash::FxHashMap;

use super::store::Terms;
use super::term::Term;
use crate::logic::Var;

#[derive(Debug)]
pub(crate) struct Statement {
    pub(crate) terms: Terms,
    /// The free variables.
    pub(crate) constants: Vec<Term>,
    pub(crate) root: Term,
    /// For each variable, those of the formula over bits.
    pub(crate) bits: FxHashMap<Term, Vec<Var>>,
}
