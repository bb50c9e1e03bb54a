//! Positions and their polarity.
//!
//! The root is positive. Polarity flips below `¬` and left of `→`, and is 0 below `↔`.

use std::ops::BitOr;

use crate::logic::{Formula, Shape};

/// The polarity of one occurrence, or of several taken together.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub(crate) enum Polarity {
    #[default]
    Absent,
    Positive,
    Negative,
    /// Polarity 0, or occurrences of both signs.
    Both,
}

impl Polarity {
    /// The polarity of occurrences that include a `positive` one, a `negative` one, or both.
    pub(crate) fn of(positive: bool, negative: bool) -> Polarity {
        match (positive, negative) {
            (false, false) => Polarity::Absent,
            (true, false) => Polarity::Positive,
            (false, true) => Polarity::Negative,
            (true, true) => Polarity::Both,
        }
    }

    /// Whether it is positive, if it is pure.
    pub(crate) fn sign(self) -> Option<bool> {
        matches!(self, Polarity::Positive | Polarity::Negative)
            .then_some(self == Polarity::Positive)
    }

    /// The polarity of child number `index`, from 0, of a `parent` that has this polarity.
    pub(crate) fn of_child(self, parent: Formula<'_>, index: usize) -> Polarity {
        match (parent.shape(), index, self) {
            (_, _, Polarity::Absent) => self,
            (Shape::Iff(_), _, _) => Polarity::Both,
            (Shape::Not(_) | Shape::Implies(_), 0, Polarity::Positive) => Polarity::Negative,
            (Shape::Not(_) | Shape::Implies(_), 0, Polarity::Negative) => Polarity::Positive,
            _ => self,
        }
    }
}

impl BitOr for Polarity {
    type Output = Polarity;

    fn bitor(self, other: Polarity) -> Polarity {
        match (self, other) {
            (Polarity::Absent, only) | (only, Polarity::Absent) => only,
            _ if self == other => self,
            _ => Polarity::Both,
        }
    }
}

/// The polarity of each of `subformulas` in the last, at its `index`. Both orders put a formula
/// after its own subformulas.
pub(crate) fn polarities<'a>(
    subformulas: &[Formula<'a>],
    index: impl Fn(Formula<'a>) -> usize,
) -> Vec<Polarity> {
    let root = index(subformulas[subformulas.len() - 1]);
    let mut polarity = vec![Polarity::Absent; root + 1];
    polarity[root] = Polarity::Positive;
    for &formula in subformulas.iter().rev() {
        let own = polarity[index(formula)];
        for (number, &child) in formula.children().iter().enumerate() {
            polarity[index(child)] = polarity[index(child)] | own.of_child(formula, number);
        }
    }
    polarity
}
