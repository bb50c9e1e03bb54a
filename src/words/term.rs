//! Terms over bit-vectors, as handles, and their operators.

use std::ops::Not;

use num_bigint::BigUint;

/// A node of a store of terms, or its complement in every bit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(crate) struct Term(u32);

impl Term {
    pub(crate) const FALSE: Term = Term(0);
    pub(crate) const TRUE: Term = Term(1);

    pub(super) const fn of_node(node: usize) -> Term {
        Term((node as u32) << 1)
    }

    pub(crate) const fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// The node itself.
    pub(crate) const fn plain(self) -> Term {
        Term(self.0 & !1)
    }

    pub(crate) const fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) const fn negate_if(self, negate: bool) -> Term {
        Term(self.0 ^ negate as u32)
    }
}

impl Not for Term {
    type Output = Term;

    fn not(self) -> Term {
        self.negate_if(true)
    }
}

/// What a node computes. Division by zero and oversize shifts are as in SMT-LIB.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Op {
    /// The number of an even value. An odd one is the complement of that.
    Constant(u32),
    Variable(u32),
    /// Bit by bit, of two or more operands.
    And,
    Xor,
    Ite,
    Equal,
    Less {
        is_signed: bool,
    },
    Add,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight {
        is_signed: bool,
    },
    /// The low part, and then the high one.
    Concat,
    /// As many bits as the node has.
    Extract {
        low: usize,
    },
    SignExtend,
    /// The variables, and then the body.
    Exists,
}

/// The largest value of `width` bits.
pub(super) fn mask(width: usize) -> BigUint {
    (BigUint::from(1u8) << width) - 1u8
}
