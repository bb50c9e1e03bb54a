//! Making resolution proofs smaller.
//!
//! The methods that cannot enlarge a proof run until none saves a step. Then Cotton's splitting
//! walks from proof to proof, with those methods after each split, and goes back to the smallest
//! proof so far whenever one grows too large.

mod convert;
mod graph;
mod lower_units;
mod recycle;
mod split;
#[cfg(test)]
mod tests;

use std::sync::atomic::Ordering::Relaxed;

use fastrand::Rng;

use crate::check::{self, Rejection};
use crate::format::qrp::Qrp;
use crate::format::trace::Trace;
use crate::limits::{Budget, Stop};
use crate::logic::{Prefix, Quantifier};
use graph::{Graph, NodeId};

/// By how many percent a proof may be larger than the smallest, and still be split again.
const TOLERANCE: usize = 1;
/// A split that adds more percent than this is not worth cleaning up.
const HOPELESS: usize = 10;
/// The search ends after this many splits in a row that find no smaller proof.
const PATIENCE: usize = 3000;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Method {
    Merging,
    RecyclePivots,
    LowerUnits,
    Subsumption,
    /// Includes what the other methods save after a split.
    Splitting,
}

impl Method {
    pub(crate) const ALL: [Method; 5] = [
        Method::Merging,
        Method::RecyclePivots,
        Method::LowerUnits,
        Method::Subsumption,
        Method::Splitting,
    ];

    pub(crate) const fn name(self) -> &'static str {
        match self {
            Method::Merging => "merging equal steps",
            Method::RecyclePivots => "RecyclePivots",
            Method::LowerUnits => "LowerUnits",
            Method::Subsumption => "subsumption",
            Method::Splitting => "splitting",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Size {
    /// Lines of the file, the leaves among them.
    pub(crate) steps: usize,
    /// A step with `n` antecedents has `n - 1`.
    pub(crate) resolutions: usize,
}

impl Size {
    fn of(trace: &Trace, steps: impl ExactSizeIterator<Item = usize>) -> Size {
        let resolutions = |step: usize| trace.antecedents(step).len().saturating_sub(1);
        Size { steps: steps.len(), resolutions: steps.map(resolutions).sum() }
    }
}

#[derive(Debug)]
pub(crate) struct Compressed {
    pub(crate) trace: Trace,
    pub(crate) sizes: Sizes,
}

#[derive(Clone, Debug)]
pub(crate) struct Sizes {
    pub(crate) read: Size,
    /// Of the steps that the conclusion rests on.
    pub(crate) trimmed: Size,
    pub(crate) written: Size,
    /// The resolutions saved, by [`Method`].
    pub(crate) saved: [usize; Method::ALL.len()],
}

/// Looks for a smaller proof within `search`, and keeps the best so far when that stops. The input
/// is checked within `budget`, except for where its leaves come from.
pub(crate) fn compress_qrp(
    qrp: &Qrp,
    seed: u64,
    search: &Budget,
    budget: &Budget,
) -> Result<Compressed, Rejection> {
    let Qrp { prefix, trace, value, .. } = qrp;
    if !check::qrp::check_inferences(trace, prefix, *value, budget)? {
        let cause = "only plain Q-resolution is compressed, and this proof has long-distance or hidden steps";
        return Err(Rejection::Unsupported(cause.into()));
    }
    compress(trace, prefix, *value, seed, search, |graph, used| {
        convert::load_qrp(graph, trace, used, *value, search)
    })
}

/// The same for a propositional proof.
pub(crate) fn compress_tracecheck(
    trace: &Trace,
    seed: u64,
    search: &Budget,
    budget: &Budget,
) -> Result<Compressed, Rejection> {
    check::tracecheck::check_inferences(trace, budget, |_, _| Ok(()))?;
    let prefix = Prefix::from_levels(vec![0; trace.numbers.len()]);
    compress(trace, &prefix, false, seed, search, |graph, used| {
        convert::load_tracecheck(graph, trace, used, search)
    })
}

fn compress(
    source: &Trace,
    prefix: &Prefix,
    value: bool,
    seed: u64,
    budget: &Budget,
    load: impl FnOnce(&mut Graph, &[usize]) -> Result<Option<NodeId>, Rejection>,
) -> Result<Compressed, Rejection> {
    let used = source.used_steps();
    let read = Size::of(source, 0..source.len());
    let trimmed = Size::of(source, used.iter().copied());
    let has_chains = used.iter().any(|&step| source.antecedents(step).len() > 2);
    let lits: usize = used.iter().map(|&step| source.lits(step).len()).sum();
    let capacity = (1 << 24) + 8 * lits + 256 * trimmed.resolutions;

    let mut graph = Graph::new(prefix, !Quantifier::winner_of(value), capacity);
    let mut rng = Rng::with_seed(seed);
    let merged = load(&mut graph, &used).ok().flatten().map(|r| graph.trimmed(r, &mut rng, budget));
    drop(graph);
    let search = merged.and_then(Result::ok).map(|best| {
        let mut search = Search { best, rng, saved: Default::default(), budget };
        search.saved[Method::Merging as usize] = trimmed.resolutions - search.best.resolutions();
        // Whatever stops the search, its best proof is whole.
        let _ = search.run();
        search
    });
    if budget.limits().cancelled.load(Relaxed) {
        return Err(Stop::Cancelled.into());
    }
    if let Some(search) = search {
        let trace = convert::store(&search.best, source, value, has_chains);
        let written = Size::of(&trace, 0..trace.len());
        // Reducing the leaves can add lines to a proof that put it off.
        if written.resolutions < trimmed.resolutions
            && (has_chains || written.steps <= trimmed.steps)
        {
            return Ok(Compressed {
                trace,
                sizes: Sizes { read, trimmed, written, saved: search.saved },
            });
        }
    }
    let trace = convert::select(source, &used);
    Ok(Compressed {
        trace,
        sizes: Sizes { read, trimmed, written: trimmed, saved: Default::default() },
    })
}

struct Search<'a> {
    best: Graph<'a>,
    rng: Rng,
    saved: [usize; Method::ALL.len()],
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    fn run(&mut self) -> Result<(), Stop> {
        let mut size = usize::MAX;
        while self.best.resolutions() < std::mem::replace(&mut size, self.best.resolutions()) {
            for method in [Method::RecyclePivots, Method::LowerUnits, Method::Subsumption] {
                if let Some(smaller) = apply(method, &mut self.best, &mut self.rng, self.budget)? {
                    self.offer(smaller, method);
                }
            }
        }

        // `None` is the best proof.
        let mut current: Option<Graph> = None;
        let mut fruitless = 0;
        while fruitless < PATIENCE.min(20 * self.best.resolutions()) {
            fruitless += 1;
            let graph = current.as_mut().unwrap_or(&mut self.best);
            let Some(mut next) = apply(Method::Splitting, graph, &mut self.rng, self.budget)?
            else {
                continue;
            };
            let size = self.best.resolutions();
            let exceeds =
                |graph: &Graph, percent| 100 * graph.resolutions() > (100 + percent) * size;
            if exceeds(&next, HOPELESS) {
                current = None;
                continue;
            }
            for method in [Method::Subsumption, Method::LowerUnits] {
                next = apply(method, &mut next, &mut self.rng, self.budget)?.unwrap_or(next);
            }
            if next.resolutions() < size {
                fruitless = 0;
            }
            current = self.offer(next, Method::Splitting);
            current.take_if(|next| exceeds(next, TOLERANCE));
        }
        Ok(())
    }

    /// Makes `graph` the best proof, or returns it if it is larger.
    fn offer(&mut self, graph: Graph<'a>, method: Method) -> Option<Graph<'a>> {
        let Some(saved) = self.best.resolutions().checked_sub(graph.resolutions()) else {
            return Some(graph);
        };
        self.saved[method as usize] += saved;
        self.best = graph;
        None
    }
}

/// What `method` makes of `graph`; `None` if it changes nothing or finds no proof.
fn apply<'a>(
    method: Method,
    graph: &mut Graph<'a>,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<Graph<'a>>, Stop> {
    let old_root = graph.root();
    graph.scratch(|graph| {
        let root = match method {
            Method::Merging => None,
            Method::RecyclePivots => recycle::recycle_pivots(graph, budget)?,
            Method::LowerUnits => lower_units::lower_units(graph, budget)?,
            Method::Subsumption => recycle::recycle_steps(graph, budget)?,
            Method::Splitting => split::split(graph, rng, budget)?,
        };
        let root = root.filter(|&root| root != old_root && graph.lits(root).is_empty());
        root.map(|root| graph.trimmed(root, rng, budget)).transpose()
    })
}
