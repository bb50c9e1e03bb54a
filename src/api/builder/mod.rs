//! Building a formula whose quantifiers may stand anywhere, of connectives, words and sums.

mod dependent;
mod finish;
mod formulas;
mod statement;
mod steps;
mod sums;
mod words;

pub use formulas::{FormulaBuilder, Term};
pub use sums::Sum;
pub use words::{Bits, Operator, Relation};
