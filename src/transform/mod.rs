//! Rewritings between and within formulas, circuits and clauses. Each keeps the truth value and
//! says how a strategy is carried back.

pub(crate) mod assign;
pub(crate) mod binding_order;
pub(crate) mod components;
pub(crate) mod cones;
pub(crate) mod definition;
pub(crate) mod encode;
pub(crate) mod gate_solver;
pub(crate) mod linearize;
pub(crate) mod polarity;
pub(crate) mod prenex;
pub(crate) mod recover;
pub(crate) mod rectify;
pub(crate) mod reorder;
pub(crate) mod replace;
pub(crate) mod simplify;
pub(crate) mod to_circuit;
pub(crate) mod to_formula;
pub(crate) mod tuning;
pub(crate) mod walk;
