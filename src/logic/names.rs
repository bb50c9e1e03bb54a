//! What the input calls its variables.

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Prefix, Quantifier, Var, Word};

/// One distinct name for each of the variables `0..len()`.
#[derive(Clone, Debug)]
pub(crate) enum Names {
    /// QDIMACS numbers, in increasing order.
    Numbers(Vec<u32>),
    /// Any text, and the words that some of it names the bits of. A word may have lost bits.
    Text(IndexSet<String, FxBuildHasher>, Vec<Word>),
}

impl Names {
    /// Names among which there is no word.
    pub(crate) fn text(names: IndexSet<String, FxBuildHasher>) -> Names {
        Names::Text(names, Vec::new())
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Names::Numbers(numbers) => numbers.len(),
            Names::Text(names, _) => names.len(),
        }
    }

    pub(crate) fn of(&self, var: Var) -> Cow<'_, str> {
        match self {
            Names::Numbers(numbers) => numbers[var.index()].to_string().into(),
            Names::Text(names, _) => names[var.index()].as_str().into(),
        }
    }

    /// The names of `vars`, as those of the variables `0..vars.len()`. Numbers must stay in order.
    pub(crate) fn selected(&self, vars: &[Var]) -> Names {
        let indices = vars.iter().map(|var| var.index());
        match self {
            Names::Numbers(numbers) => Names::Numbers(indices.map(|i| numbers[i]).collect()),
            Names::Text(names, words) => {
                Names::Text(indices.map(|i| names[i].clone()).collect(), words.clone())
            }
        }
    }

    pub(crate) fn find(&self, name: &str) -> Option<Var> {
        match self {
            Names::Numbers(numbers) => numbers.binary_search(&name.parse().ok()?).ok(),
            Names::Text(names, _) => names.get_index_of(name),
        }
        .map(Var::new)
    }

    /// Each block's player and names, the outermost first.
    pub(crate) fn of_blocks(&self, prefix: &Prefix) -> Vec<(Quantifier, Vec<String>)> {
        let names = |vars: &[Var]| vars.iter().map(|&var| self.of(var).into()).collect();
        prefix.blocks().iter().map(|block| (block.quantifier, names(&block.vars))).collect()
    }

    /// The words that have all their bits, each with those.
    pub(crate) fn words(&self) -> impl Iterator<Item = (&Word, Vec<Var>)> {
        let words = if let Names::Text(_, words) = self { &words[..] } else { &[] };
        let bits = |word: &Word| word.bits().map(|bit| self.find(&bit)).collect::<Option<_>>();
        words.iter().filter_map(move |word| Some((word, bits(word)?)))
    }
}
