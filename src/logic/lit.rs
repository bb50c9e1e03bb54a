//! Variables and literals, numbered densely from 0 so that they index vectors.

use std::fmt;
use std::ops::Not;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(crate) struct Var(u32);

impl Var {
    pub(crate) const fn new(index: usize) -> Var {
        Var(index as u32)
    }

    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that is true when this variable has `value`.
    pub(crate) const fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | !value as u32)
    }
}

/// A variable or its negation. The two literals of a variable sort next to each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

impl Lit {
    pub(crate) const fn from_index(index: usize) -> Lit {
        Lit(index as u32)
    }

    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) const fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    pub(crate) const fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub(crate) const fn negate_if(self, negate: bool) -> Lit {
        Lit(self.0 ^ negate as u32)
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        self.negate_if(true)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_positive() { "" } else { "-" }, self.var().0)
    }
}
