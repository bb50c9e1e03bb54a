//! The circuits of arithmetic and of counting. A word is its edges, the least significant first.

pub(crate) mod arithmetic;
mod sum;

pub(crate) use sum::WeightedSum;
