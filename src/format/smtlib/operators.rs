//! The functions of the theories Core and FixedSizeBitVectors and of the logic QF_BV, and the tests for
//! overflow that SMT-LIB 2.7 adds.

use super::scope::{Sort, Typed};
use super::syntax::{Failure, Sexp};
use crate::limits::Budget;
use crate::words::{Term, Terms};

type Unary = fn(&mut Terms, Term) -> Term;
type Binary = fn(&mut Terms, Term, Term) -> Term;

/// How a function takes its arguments.
#[derive(Clone, Copy)]
pub(super) enum Operator {
    Not,
    /// Any number of truth values.
    Connective(fn(&mut Terms, Vec<Term>) -> Term),
    Equal,
    Distinct,
    Ite,
    Concat,
    /// One word, and the sort of the result if that is another.
    Unary(Unary, Option<Sort>),
    /// The same for two words of one width.
    Binary(Binary, Option<Sort>),
    /// Two or more, from the left.
    Chain(Binary),
}

pub(super) fn named(name: &[u8]) -> Option<Operator> {
    use Operator::{Chain, Connective};
    let word = |function| Operator::Binary(function, None);
    let test = |function| Operator::Binary(function, Some(Sort::Bool));
    let bit = Some(Sort::BitVec(1));
    Some(match name {
        b"not" => Operator::Not,
        b"and" => Connective(|terms, all| terms.and(all)),
        b"or" => Connective(|terms, all| terms.or(all)),
        b"xor" => {
            Connective(|terms, all| all.into_iter().fold(Term::FALSE, |a, b| terms.xor(a, b)))
        }
        b"=>" => Connective(|terms, all| {
            terms.or((1..).zip(&all).map(|(place, term)| term.negate_if(place < all.len())))
        }),
        b"=" => Operator::Equal,
        b"distinct" => Operator::Distinct,
        b"ite" => Operator::Ite,
        b"concat" => Operator::Concat,
        b"bvnot" => Operator::Unary(|_, a| !a, None),
        b"bvneg" => Operator::Unary(Terms::negate, None),
        b"bvredor" => Operator::Unary(|terms, a| !is_zero(terms, a), bit),
        b"bvredand" => Operator::Unary(|terms, a| is_zero(terms, !a), bit),
        b"bvand" => Chain(|terms, a, b| terms.and([a, b])),
        b"bvor" => Chain(|terms, a, b| terms.or([a, b])),
        b"bvxor" => Chain(Terms::xor),
        b"bvadd" => Chain(Terms::add),
        b"bvsub" => Chain(Terms::subtract),
        b"bvmul" => Chain(Terms::multiply),
        b"bvnand" => word(|terms, a, b| !terms.and([a, b])),
        b"bvnor" => word(|terms, a, b| !terms.or([a, b])),
        b"bvxnor" => word(|terms, a, b| !terms.xor(a, b)),
        b"bvudiv" => word(Terms::divide),
        b"bvurem" => word(Terms::remainder),
        b"bvsdiv" => word(Terms::signed_divide),
        b"bvsrem" => word(Terms::signed_remainder),
        b"bvsmod" => word(Terms::signed_modulo),
        b"bvshl" => word(Terms::shift_left),
        b"bvlshr" => word(|terms, a, b| terms.shift_right(a, b, false)),
        b"bvashr" => word(|terms, a, b| terms.shift_right(a, b, true)),
        b"bvcomp" => Operator::Binary(Terms::equal, bit),
        b"bvult" => test(|terms, a, b| terms.less(a, b, false)),
        b"bvule" => test(|terms, a, b| !terms.less(b, a, false)),
        b"bvugt" => test(|terms, a, b| terms.less(b, a, false)),
        b"bvuge" => test(|terms, a, b| !terms.less(a, b, false)),
        b"bvslt" => test(|terms, a, b| terms.less(a, b, true)),
        b"bvsle" => test(|terms, a, b| !terms.less(b, a, true)),
        b"bvsgt" => test(|terms, a, b| terms.less(b, a, true)),
        b"bvsge" => test(|terms, a, b| !terms.less(a, b, true)),
        b"bvuaddo" => test(|terms, a, b| terms.less(!a, b, false)),
        b"bvusubo" => test(|terms, a, b| terms.less(a, b, false)),
        b"bvumulo" => test(|terms, a, b| terms.overflows(Terms::multiply, [a, b], false)),
        b"bvsaddo" => test(|terms, a, b| terms.overflows(Terms::add, [a, b], true)),
        b"bvssubo" => test(|terms, a, b| terms.overflows(Terms::subtract, [a, b], true)),
        b"bvsmulo" => test(|terms, a, b| terms.overflows(Terms::multiply, [a, b], true)),
        b"bvsdivo" => test(|terms, a, b| {
            let both = [is_least(terms, a), is_zero(terms, !b)];
            terms.and(both)
        }),
        b"bvnego" => Operator::Unary(is_least, Some(Sort::Bool)),
        _ => return None,
    })
}

fn is_zero(terms: &mut Terms, word: Term) -> Term {
    let zero = terms.zero(terms.width(word));
    terms.equal(word, zero)
}

fn is_least(terms: &mut Terms, word: Term) -> Term {
    let least = terms.least(terms.width(word), true);
    terms.equal(word, least)
}

/// A function's place, and its arguments with theirs.
pub(super) struct Application<'a> {
    pub(super) head: Sexp<'a>,
    pub(super) arguments: Vec<(Typed, Sexp<'a>)>,
}

impl Application<'_> {
    pub(super) fn count(&self, least: usize, is_exact: bool) -> Result<(), Failure> {
        let given = self.arguments.len();
        if given == least || given > least && !is_exact {
            return Ok(());
        }
        let (name, more) = (self.head.quoted(), if is_exact { "" } else { " or more" });
        let plural = if least == 1 && is_exact { "" } else { "s" };
        Err(self
            .head
            .fault(format_args!("{name} takes {least}{more} argument{plural}, not {given}")))
    }

    /// The arguments from `first` on, which must have `sort`.
    fn terms(&self, first: usize, sort: Sort) -> Result<Vec<Term>, Failure> {
        self.arguments[first..].iter().map(|&(typed, place)| typed.of_sort(sort, place)).collect()
    }

    fn word(&self, index: usize) -> Result<Typed, Failure> {
        let (typed, place) = self.arguments[index];
        typed.word(place)
    }

    pub(super) fn of(
        &self,
        operator: Operator,
        terms: &mut Terms,
        budget: &Budget,
    ) -> Result<Typed, Failure> {
        match operator {
            Operator::Not | Operator::Unary(..) => self.count(1, true),
            Operator::Binary(..) => self.count(2, true),
            Operator::Ite => self.count(3, true),
            Operator::Equal | Operator::Distinct => self.count(2, false),
            Operator::Connective(_) | Operator::Concat | Operator::Chain(_) => self.count(1, false),
        }?;
        let first = self.arguments[0].0;
        let spend = || budget.spend(100 + first.sort.width() / 4);
        spend()?;
        Ok(match operator {
            Operator::Not => Typed::bool(!self.terms(0, Sort::Bool)?[0]),
            Operator::Connective(connect) => {
                Typed::bool(connect(terms, self.terms(0, Sort::Bool)?))
            }
            Operator::Equal | Operator::Distinct => {
                let (all, mut parts) = (self.terms(0, first.sort)?, Vec::new());
                let is_distinct = matches!(operator, Operator::Distinct);
                for (place, &b) in all.iter().enumerate().skip(1) {
                    for &a in &all[if is_distinct { 0 } else { place - 1 }..place] {
                        spend()?;
                        parts.push(terms.equal(a, b).negate_if(is_distinct));
                    }
                }
                Typed::bool(terms.and(parts))
            }
            Operator::Ite => {
                let (condition, sort) =
                    (first.of_sort(Sort::Bool, self.arguments[0].1)?, self.arguments[1].0.sort);
                let branches = self.terms(1, sort)?;
                Typed { term: terms.ite(condition, branches[0], branches[1]), sort }
            }
            Operator::Concat => {
                (1..self.arguments.len()).try_fold(self.word(0)?, |high, index| {
                    let low = self.word(index)?;
                    let sort = Sort::of_width(high.sort.width() + low.sort.width(), self.head)?;
                    budget.spend(100 + sort.width() / 4)?;
                    Ok::<_, Failure>(Typed { term: terms.concat(low.term, high.term), sort })
                })?
            }
            Operator::Unary(function, sort) => Typed {
                term: function(terms, self.word(0)?.term),
                sort: sort.unwrap_or(first.sort),
            },
            Operator::Binary(function, sort) => {
                let both = self.terms(0, self.word(0)?.sort)?;
                Typed { term: function(terms, both[0], both[1]), sort: sort.unwrap_or(first.sort) }
            }
            Operator::Chain(function) => {
                let mut term = self.word(0)?.term;
                for next in self.terms(1, first.sort)? {
                    spend()?;
                    term = function(terms, term, next);
                }
                Typed { term, ..first }
            }
        })
    }

    /// For a head `(_ name index…)`.
    pub(super) fn indexed(
        &self,
        name: Sexp<'_>,
        indices: &[Sexp<'_>],
        terms: &mut Terms,
    ) -> Result<Typed, Failure> {
        let unknown = || {
            self.head.fault(format_args!("the function {} is not supported", self.head.quoted()))
        };
        let name = name.bare().unwrap_or_default();
        let wanted = match name {
            "extract" => 2,
            "repeat" | "zero_extend" | "sign_extend" | "rotate_left" | "rotate_right" => 1,
            _ => return Err(unknown()),
        };
        if indices.len() != wanted {
            let indices = if wanted == 1 { "one index" } else { "two indices" };
            return Err(self.head.fault(format_args!("`{name}` takes {indices}")));
        }
        self.count(1, true)?;
        let (Typed { term, sort }, index) = (self.word(0)?, indices[0].numeral()?);
        let (width, checked) =
            (sort.width(), |width| Sort::of_width(width, self.head).map(Sort::width));
        let term = match name {
            "extract" => {
                let low = indices[1].numeral()?;
                if low > index || index >= width {
                    let cause = format!(
                        "the indices must be from {} down to 0, the higher first",
                        width - 1
                    );
                    return Err(self.head.fault(cause));
                }
                terms.extract(term, low, index - low + 1)
            }
            "repeat" => terms.repeat(term, checked(width.saturating_mul(index))? / width),
            "zero_extend" | "sign_extend" => {
                terms.extend(term, checked(width.saturating_add(index))?, name == "sign_extend")
            }
            _ => {
                // The numeral may be too large for any integer type.
                let digits = indices[0].bare().unwrap_or_default().bytes();
                let distance =
                    digits.fold(0, |rest, digit| (10 * rest + usize::from(digit - b'0')) % width);
                terms.rotate_left(
                    term,
                    if name == "rotate_left" { distance } else { width - distance },
                )
            }
        };
        Ok(Typed { term, sort: Sort::BitVec(terms.width(term)) })
    }
}
