//! The handle of a function, and the hash for the tables that are keyed by handles.

use std::ops::Not;

/// A function: an edge to a node, which may be complemented.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(crate) struct Bdd(pub(super) u32);

impl Bdd {
    pub(crate) const TRUE: Bdd = Bdd(0);
    pub(crate) const FALSE: Bdd = Bdd(1);

    pub(crate) const fn constant(value: bool) -> Bdd {
        Bdd(!value as u32)
    }

    pub(crate) const fn is_constant(self) -> bool {
        self.0 < 2
    }

    pub(crate) const fn negate_if(self, negate: bool) -> Bdd {
        Bdd(self.0 ^ negate as u32)
    }

    pub(super) const fn to(node: u32) -> Bdd {
        Bdd(node << 1)
    }

    pub(super) const fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) const fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        self.negate_if(true)
    }
}

pub(super) fn hash(a: u32, b: u32, c: u32) -> usize {
    let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 32).wrapping_add(u64::from(c)).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32)
        as usize
}
