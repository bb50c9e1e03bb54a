//! The plan: a state machine that hands out the next job, takes a finding, and says which jobs no
//! longer matter.
//!
//! It runs nothing and reads no clock. The lanes come first, on the [whole](super::whole) formula. Other
//! workers get the cubes that are most likely [needed](super::need). One that outlasts its slice is
//! *opened*: its parts become jobs too.

mod choice;
mod state;
mod turnover;

pub(crate) use state::Plan;
