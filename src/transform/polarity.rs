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

/// The polarity of each of [`Formula::subformulas`] in the last, by id.
pub(crate) fn polarities(subformulas: &[Formula<'_>]) -> Vec<Polarity> {
    let root = subformulas[subformulas.len() - 1];
    let mut polarity = vec![Polarity::Absent; root.id() + 1];
    polarity[root.id()] = Polarity::Positive;
    for &formula in subformulas.iter().rev() {
        for (index, child) in formula.children().iter().enumerate() {
            let inherited = polarity[formula.id()].of_child(formula, index);
            polarity[child.id()] = polarity[child.id()] | inherited;
        }
    }
    polarity
}
