//! What the input calls its variables.

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Var;

/// One distinct name for each of the variables `0..len()`.
#[derive(Clone, Debug)]
pub(crate) enum Names {
    /// QDIMACS numbers, in increasing order.
    Numbers(Vec<u32>),
    Words(IndexSet<String, FxBuildHasher>),
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        match self {
            Names::Numbers(numbers) => numbers.len(),
            Names::Words(words) => words.len(),
        }
    }

    pub(crate) fn of(&self, var: Var) -> Cow<'_, str> {
        match self {
            Names::Numbers(numbers) => numbers[var.index()].to_string().into(),
            Names::Words(words) => words[var.index()].as_str().into(),
        }
    }

    /// The names of the sorted `vars`, as those of the variables `0..vars.len()`.
    pub(crate) fn selected(&self, vars: &[Var]) -> Names {
        let indices = vars.iter().map(|var| var.index());
        match self {
            Names::Numbers(numbers) => Names::Numbers(indices.map(|i| numbers[i]).collect()),
            Names::Words(words) => Names::Words(indices.map(|i| words[i].clone()).collect()),
        }
    }

    pub(crate) fn find(&self, name: &str) -> Option<Var> {
        match self {
            Names::Numbers(numbers) => numbers.binary_search(&name.parse().ok()?).ok(),
            Names::Words(words) => words.get_index_of(name),
        }
        .map(Var::new)
    }
}
