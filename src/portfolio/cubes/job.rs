//! A job is a cube and a method. What it gives is a finding.

use std::fmt;
use std::time::Duration;

use super::tree::Tree;
use super::whole::Lanes;
use crate::engine::Engine;
use crate::limits::Stop;
use crate::logic::{Lit, Outcome};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Method {
    /// `auto` on the formula as it was given, for this long, to see which lanes it favours.
    Scout(Duration),
    /// These lanes, on the formula as it was given.
    Whole(Lanes),
    /// These lanes, on what the cube leaves of the base.
    Cube(Lanes),
    /// That is cut into about so many parts.
    Cut(usize),
    /// Game search on it, for about this long. What is left then comes back as parts.
    Search(Duration),
}

impl Method {
    pub(crate) fn is_on_whole(self) -> bool {
        matches!(self, Method::Scout(_) | Method::Whole(_))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Method::Scout(_) => write!(f, "a short try of auto"),
            Method::Whole(lanes) => write!(f, "{lanes} on the whole formula"),
            Method::Cube(lanes) => write!(f, "{lanes} on a cube"),
            Method::Cut(count) => write!(f, "a cut into {count} cubes"),
            Method::Search(_) => write!(f, "game search on a position"),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Job {
    /// No other job of its plan has it.
    pub(crate) number: usize,
    pub(crate) node: usize,
    pub(crate) cube: Vec<Lit>,
    pub(crate) method: Method,
}

#[derive(Clone, Debug)]
pub(crate) enum Finding {
    Solved(Engine, Outcome),
    Parts(Tree),
    /// Parts that [`Method::Search`] can take.
    Positions(Tree),
    /// For each lane, the part of a scout's time that it got. `None` if it gave up.
    Shares(Vec<Option<f64>>),
    Stopped(Stop),
}
