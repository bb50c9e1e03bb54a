//! Sorts, and what the names of a script mean.

use std::fmt;

use rustc_hash::FxHashMap;

use super::syntax::{Failure, Sexp};
use crate::limits::deeper;
use crate::logic::MAX_WIDTH;
use crate::words::Term;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Sort {
    Bool,
    BitVec(usize),
}

impl Sort {
    pub(crate) fn width(self) -> usize {
        if let Sort::BitVec(width) = self { width } else { 1 }
    }

    /// That of the word which `place` makes.
    pub(super) fn of_width(width: usize, place: Sexp<'_>) -> Result<Sort, Failure> {
        match width {
            0 => Err(place.fault("a bit-vector has at least one bit")),
            1..=MAX_WIDTH => Ok(Sort::BitVec(width)),
            _ => Err(place.fault(format_args!("this is wider than the limit of {MAX_WIDTH} bits"))),
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sort::Bool => f.write_str("Bool"),
            Sort::BitVec(width) => write!(f, "(_ BitVec {width})"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Typed {
    pub(crate) term: Term,
    pub(crate) sort: Sort,
}

impl Typed {
    pub(super) fn bool(term: Term) -> Typed {
        Typed { term, sort: Sort::Bool }
    }

    pub(crate) fn is_bool(self) -> bool {
        self.sort == Sort::Bool
    }

    /// Itself, if it is a bit-vector. `place` is where it was written.
    pub(super) fn word(self, place: Sexp<'_>) -> Result<Typed, Failure> {
        let cause = "expected a bit-vector, but this term has the sort Bool";
        if self.is_bool() { Err(place.fault(cause)) } else { Ok(self) }
    }

    /// Its term, if it has the `wanted` sort. `place` is where it was written.
    pub(super) fn of_sort(self, wanted: Sort, place: Sexp<'_>) -> Result<Term, Failure> {
        let cause =
            || format!("expected a term of the sort {wanted}, but this one has {}", self.sort);
        if self.sort == wanted { Ok(self.term) } else { Err(place.fault(cause())) }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    /// A constant or a bound name has no parameters.
    Function { parameters: Vec<Typed>, body: Typed },
    /// Its declaration was refused, for this cause. It may hide an earlier one.
    Refused(String),
}

impl From<Typed> for Meaning {
    fn from(body: Typed) -> Meaning {
        Meaning::Function { parameters: Vec::new(), body }
    }
}

/// The number of parameters, and the sort or else which of them it is.
pub(super) type SortDefinition = (usize, Result<Sort, usize>);

/// Names with their meanings. A later one hides an earlier one until it is taken back.
#[derive(Debug)]
pub(super) struct Scope<T> {
    meanings: FxHashMap<Vec<u8>, Vec<T>>,
    order: Vec<Vec<u8>>,
}

impl<T> Default for Scope<T> {
    fn default() -> Scope<T> {
        Scope { meanings: FxHashMap::default(), order: Vec::new() }
    }
}

impl<T> Scope<T> {
    pub(super) fn get(&self, name: &[u8]) -> Option<&T> {
        self.meanings.get(name)?.last()
    }

    pub(super) fn bind(&mut self, name: &[u8], meaning: impl Into<T>) {
        self.meanings.entry(name.to_vec()).or_default().push(meaning.into());
        self.order.push(name.to_vec());
    }

    pub(super) fn len(&self) -> usize {
        self.order.len()
    }

    /// Takes back all but the first `len` bindings.
    pub(super) fn truncate(&mut self, len: usize) {
        for name in self.order.drain(len..) {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
    }
}

impl Scope<SortDefinition> {
    pub(super) fn sort(&self, sexp: Sexp<'_>) -> Result<Sort, Failure> {
        Ok(self.sort_over(&[], sexp)?.expect("there is no parameter"))
    }

    /// The sort, or else which of `parameters` it is.
    pub(super) fn sort_over(
        &self,
        parameters: &[&[u8]],
        sexp: Sexp<'_>,
    ) -> Result<Result<Sort, usize>, Failure> {
        let members = sexp.list().unwrap_or(vec![sexp]);
        let Some((head, arguments)) = members.split_first() else {
            return Err(sexp.expected("a sort"));
        };
        let name = head.symbol().ok_or_else(|| sexp.expected("a sort"))?;
        let parameter = parameters.iter().position(|&parameter| parameter == name);
        match (name, arguments, parameter, self.get(name)) {
            (_, [], Some(index), _) => Ok(Err(index)),
            (b"Bool", [], ..) => Ok(Ok(Sort::Bool)),
            (b"_", [kind, width], ..) if kind.symbol() == Some(b"BitVec") => {
                Sort::of_width(width.numeral()?, *width).map(Ok)
            }
            (.., Some(&(count, meaning))) if count == arguments.len() => {
                let sorts =
                    arguments.iter().map(|&sort| deeper(|| self.sort_over(parameters, sort)));
                let sorts: Vec<_> = sorts.collect::<Result<_, _>>()?;
                Ok(meaning.or_else(|index| sorts[index]))
            }
            _ => Err(sexp.fault(format_args!(
                "the sort {} is not supported: qsplit takes Bool and (_ BitVec n)",
                sexp.quoted()
            ))),
        }
    }
}
