//! What a plan knows, and how a finding adds to that.
//!
//! Invariant: findings only add to the tree, so the same findings in the same order make the same tree.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::job::{Finding, Method};
use super::super::join::join;
use super::super::restrict::is_same_position;
use super::super::tree::Tree;
use super::super::whole::Whole;
use crate::engine::Engine;
use crate::limits::{Budget, Stop};
use crate::logic::{Extent, Outcome, PrenexCircuit};
use crate::tuning::Tuning;

#[derive(Clone, Copy)]
pub(super) struct Running {
    pub(super) node: usize,
    pub(super) method: Method,
    pub(super) since: Duration,
    /// How many scouts were back when it was started, or last found worth keeping.
    pub(super) scouts: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Opened {
    pub(super) at: Duration,
    /// From when on the node had withstood its job.
    pub(super) hard_since: Duration,
}

/// Where the jobs come from.
pub(super) enum Source {
    /// The lanes, and then cubes as they are due.
    Lanes(Whole),
    /// Cubes alone, of which the first cut makes so many at once.
    Cubes(usize),
    /// These nodes, each once and in this order. Nothing is cut.
    List(VecDeque<usize>),
}

pub(crate) struct Plan {
    /// What the cubes are cubes of. A plan that only joins has none.
    pub(super) qbf: Option<Arc<PrenexCircuit>>,
    pub(super) source: Source,
    pub(super) tuning: Tuning,
    pub(super) tree: Tree,
    pub(super) workers: usize,
    pub(super) books: Books,
    /// The first node with each position.
    positions: FxHashMap<u64, usize>,
    outcomes: FxHashMap<usize, Outcome>,
    /// That of a job on the formula as it was given.
    whole_outcome: Option<Outcome>,
    engine: Engine,
    stop: Stop,
}

/// What decides the next job, beside the tree. None of it need outlast a run.
#[derive(Default)]
pub(super) struct Books {
    /// By their numbers.
    pub(super) running: BTreeMap<usize, Running>,
    pub(super) next_number: usize,
    /// The nodes whose parts may get jobs.
    pub(super) opened: FxHashMap<usize, Opened>,
    /// The nodes whose job has ended without an answer, and those that could not be cut.
    pub(super) unsolved: FxHashSet<usize>,
    pub(super) uncut: FxHashSet<usize>,
    pub(super) failures_in_a_row: usize,
    /// Whether the parts of the root are positions of a game, once it has been cut.
    pub(super) has_positions: Option<bool>,
    /// How many nodes there were then.
    pub(super) first_cut: usize,
    /// The node of the last finding.
    pub(super) last_node: usize,
    /// How long the lanes that take turns with positions have run.
    pub(super) others_time: Duration,
    /// Since when there are more jobs out than workers.
    pub(super) crowded_since: Option<Duration>,
    /// Whether no job was out, and none was left to give.
    pub(super) is_stuck: bool,
    /// Until the tree changes.
    pub(super) outlook: Option<Arc<Outlook>>,
}

pub(super) struct Outlook {
    /// For each node.
    pub(super) needs: Vec<f64>,
    /// The nodes that are worth a job and not opened, with nothing of that kind above them.
    pub(super) frontier: Vec<usize>,
}

impl Plan {
    pub(crate) fn new(qbf: Arc<PrenexCircuit>, tuning: &Tuning) -> Plan {
        let source = Source::Lanes(Whole::default());
        Plan {
            qbf: Some(qbf),
            source,
            tuning: tuning.clone(),
            workers: 1,
            ..Plan::listing(Tree::default(), [])
        }
    }

    /// One that hands out `jobs`, which are nodes of `tree`, to any number of workers. Each job has its
    /// place in the list for its number.
    pub(crate) fn listing(tree: Tree, jobs: impl IntoIterator<Item = usize>) -> Plan {
        Plan {
            qbf: None,
            source: Source::List(jobs.into_iter().collect()),
            tuning: Tuning::default(),
            tree,
            workers: usize::MAX,
            books: Books::default(),
            positions: FxHashMap::default(),
            outcomes: FxHashMap::default(),
            whole_outcome: None,
            engine: Engine::Split,
            stop: Stop::Spent("lanes"),
        }
    }

    /// The same for parts of `qbf`, of which those with the same position become one.
    pub(crate) fn laid_out(qbf: Arc<PrenexCircuit>, parts: Tree, jobs: &[usize]) -> Plan {
        let mut plan = Plan { qbf: Some(qbf), ..Plan::listing(parts, []) };
        plan.merge_positions(0);
        let is_own = |&node: &usize| plan.tree.nodes()[node].leads_to.is_none();
        plan.source = Source::List(jobs.iter().copied().filter(is_own).collect());
        plan
    }

    /// From now on no job has the whole formula, which is cut into about `count` at once.
    pub(crate) fn use_only_cubes(&mut self, count: usize) {
        (self.source, self.books.outlook) = (Source::Cubes(count), None);
    }

    pub(crate) fn set_workers(&mut self, workers: usize) {
        self.workers = workers;
    }

    pub(crate) fn workers(&self) -> usize {
        self.workers
    }

    pub(crate) fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    pub(crate) fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The node and the method of a job that is out.
    pub(crate) fn job(&self, number: usize) -> Option<(usize, Method)> {
        self.books.running.get(&number).map(|job| (job.node, job.method))
    }

    /// Whether the formula is settled, or all that might settle it has failed.
    pub(crate) fn is_over(&self) -> bool {
        self.tree.value().is_some() || self.books.is_stuck
    }

    /// Takes the finding of the job `number`, unless that is no longer out.
    pub(crate) fn report(&mut self, number: usize, finding: Finding) {
        if let Some(Running { node, method, .. }) = self.books.running.remove(&number) {
            self.take(node, method, finding);
        }
    }

    /// Whether `finding` would add to the tree.
    pub(crate) fn is_news(&self, node: usize, finding: &Finding) -> bool {
        let is_open = self.tree.nodes()[node].value.is_none();
        match finding {
            Finding::Solved(..) => is_open,
            Finding::Parts(_) | Finding::Positions(_) => is_open && !self.tree.has_parts(node),
            Finding::Shares(_) | Finding::Stopped(_) => false,
        }
    }

    /// Takes a finding of this run or an earlier one.
    pub(crate) fn take(&mut self, node: usize, method: Method, finding: Finding) {
        let (is_news, has_positions) =
            (self.is_news(node, &finding), matches!(finding, Finding::Positions(_)));
        if is_news {
            (self.books.outlook, self.books.last_node) = (None, node);
        }
        match finding {
            Finding::Solved(engine, outcome) if is_news => {
                self.tree.record(node, outcome.value);
                (self.engine, self.books.failures_in_a_row) = (engine, 0);
                match method.is_on_whole() {
                    true => self.whole_outcome = Some(outcome),
                    false => _ = self.outcomes.insert(node, outcome),
                }
            }
            Finding::Parts(parts) | Finding::Positions(parts) if is_news => {
                let first = self.tree.graft(node, &parts);
                self.merge_positions(first);
                self.books.has_positions.get_or_insert(has_positions);
                if node == Tree::ROOT {
                    self.books.first_cut = self.tree.nodes().len();
                }
                if !parts.has_parts(Tree::ROOT) {
                    self.books.uncut.insert(first);
                }
                if has_positions {
                    self.engine = Engine::Game;
                }
            }
            Finding::Shares(shares) => {
                if let (Method::Scout(time), true) = (method, self.scouts() > 0) {
                    self.books.others_time += time;
                }
                self.with_whole(|whole| whole.take_shares(&shares));
            }
            // It is handed out again.
            Finding::Stopped(Stop::Cancelled) => {}
            Finding::Stopped(stop) => self.take_failure(node, method, stop),
            Finding::Solved(..) | Finding::Parts(_) | Finding::Positions(_) => {}
        }
    }

    fn take_failure(&mut self, node: usize, method: Method, stop: Stop) {
        if !stop.gave_up() {
            self.stop = stop;
        }
        self.books.failures_in_a_row += 1;
        match method {
            Method::Scout(_) => self.with_whole(|whole| whole.take_shares(&[])),
            Method::Whole(lanes) => self.with_whole(|whole| whole.give_up(lanes)),
            Method::Cube(_) => _ = self.books.unsolved.insert(node),
            Method::Cut(_) | Method::Search(_) => {
                self.books.uncut.insert(node);
                self.books.has_positions.get_or_insert(false);
            }
        }
    }

    fn with_whole(&mut self, change: impl FnOnce(&mut Whole)) {
        if let Source::Lanes(whole) = &mut self.source {
            change(whole);
            // It depends on whether game search is the favourite.
            self.books.outlook = None;
        }
    }

    /// How many scouts are back. A plan without lanes waits for none.
    pub(super) fn scouts(&self) -> u32 {
        match &self.source {
            Source::Lanes(whole) => whole.scouts,
            _ => u32::MAX,
        }
    }

    /// Leads each node from `first` on to an earlier one with its position, if there is one.
    fn merge_positions(&mut self, first: usize) {
        let Plan { qbf: Some(qbf), tree, positions, .. } = self else { return };
        for node in first..tree.nodes().len() {
            if let Some(position) = tree.nodes()[node].position.filter(|_| tree.matters(node)) {
                let earlier = *positions.entry(position).or_insert(node);
                // The hash only finds it, so that neither chance nor a worker can merge two that differ.
                if earlier != node && is_same_position(qbf, &tree.cube(node), &tree.cube(earlier)) {
                    tree.lead(node, earlier);
                }
            }
        }
    }

    /// The outcome for the formula as it was given, or why there is none. `carry_back` makes one for that
    /// of one for the circuit of the cubes.
    pub(crate) fn outcome(
        &self,
        evidence: Extent,
        carry_back: impl FnOnce(&mut Outcome),
        budget: &Budget,
    ) -> Result<(Engine, Outcome), Stop> {
        if let Some(outcome) = &self.whole_outcome {
            return Ok((self.engine, outcome.clone()));
        }
        let qbf = self.qbf.as_ref().filter(|_| self.tree.value().is_some());
        let qbf = qbf.ok_or(if self.books.is_stuck { self.stop } else { Stop::Cancelled })?;
        let mut outcome = join(&self.tree, &self.outcomes, &qbf.prefix, evidence, budget)?;
        carry_back(&mut outcome);
        Ok((self.engine, outcome))
    }
}
