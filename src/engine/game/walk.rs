//! One walk through the tree: splitting on a layer's moves by the ∃/∀ case table.
//!
//! Where nodes have been costly, the moves are first *probed* a few choices deep. That finds quick
//! wins, and counts how much is left to prove (the proof numbers of Allis, 1994).
//!
//! Invariant: only a decided node is remembered, so a walk can be broken off anywhere.

use super::children::Child;
use super::frame::Frame;
use super::news::News;
use super::order::Rates;
use super::table::{Entry, Win};
use super::team::Team;
use super::tuning;
use crate::engine::Host;
use crate::limits::{Budget, Stop, deeper};
use crate::logic::Quantifier;
use crate::stats::Counter;

const OUTLOOK_LAYERS: usize = 6;
const POSITIONS_BETWEEN_REPORTS: usize = 1 << 12;
/// The entries that a walk may add before the tables are first measured.
const FIRST_ROOM: usize = 1 << 14;
/// How far the cost of one node moves what is expected of the next.
const COST_LEARNING_RATE: f32 = 1.0 / 16.0;
/// What the first probe costs for each child, in evaluations of the next layer.
const FIRST_PROBE_COST: usize = 2;
/// A probe is expected to cost so many times what the one before did, a choice less deep.
const PROBE_GROWTH: f32 = 3.0;

/// Why a walk is broken off.
pub(super) enum Interruption {
    Stopped(Stop),
    /// Another searcher has settled the move that this one is trying in the given layer. The walk
    /// goes on there.
    Overtaken(usize),
    /// The team has the value, or nobody wants it any more.
    Dismissed,
    /// The tables have to be measured, and perhaps thinned out.
    OutOfRoom,
}

impl From<Stop> for Interruption {
    fn from(stop: Stop) -> Interruption {
        Interruption::Stopped(stop)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Depth {
    ToTheEnd,
    /// A forced move is no choice.
    Choices(u32),
}

/// How many positions at least are left to decide: for a win of ∀, and for one of ∃.
#[derive(Clone, Copy)]
pub(super) struct ProofNumbers([f32; 2]);

impl ProofNumbers {
    fn new(player: Quantifier, to_win: f32, to_lose: f32) -> ProofNumbers {
        ProofNumbers(if player.goal() { [to_lose, to_win] } else { [to_win, to_lose] })
    }

    fn to_win(self, player: Quantifier) -> f32 {
        self.0[usize::from(player.goal())]
    }
}

pub(super) enum Found {
    Won(Win),
    Open(ProofNumbers),
}

/// What all frames share.
pub(super) struct Walk<'t> {
    pub(super) budget: Budget,
    pub(super) team: &'t Team,
    news: News<'t>,
    pub(super) host: &'t dyn Host,
    /// From so many steps on, a result is posted, and a position is worth marking.
    posted_steps: u64,
    marked_steps: f32,
    /// Those visited since they were last counted.
    pub(super) positions: usize,
    /// For each layer on the way, the moves that are left.
    open_moves: Vec<usize>,
    /// When this walk began. Once it is broken off, the logarithm of the moves that are left, multiplied
    /// over the nodes that it has spent most of its time in: about how many such walks are to come.
    pub(super) first_step: u64,
    pub(super) open_bits: f64,
    rates: Rates,
    probe_parts: f32,
    proof_weight: f32,
    disproof_weight: f32,
    /// The entries that the tables have gained since they were last measured, and how many they may.
    pub(super) new_entries: usize,
    pub(super) room: usize,
}

impl<'t> Walk<'t> {
    pub(super) fn new(team: &'t Team, host: &'t dyn Host, budget: &Budget) -> Walk<'t> {
        let (posted_steps, marked_steps) = match team.size() as u64 - 1 {
            0 => (team.outbox_steps, f32::MAX),
            // Each searcher stores what all others post, so a larger team posts less.
            others => (others * tuning::POSTED_STEPS.of(budget), tuning::MARKED_STEPS.of(budget)),
        };
        Walk {
            budget: budget.clone(),
            team,
            news: News::new(team.join()),
            host,
            posted_steps,
            marked_steps,
            positions: 0,
            open_moves: vec![0; team.machine.layers.len()],
            first_step: 0,
            open_bits: 0.0,
            rates: Rates {
                before: tuning::MOVE_RATE.of(budget),
                after: tuning::POSITION_RATE.of(budget),
                killer: tuning::KILLER_BONUS.of(budget),
            },
            probe_parts: tuning::PROBE_PARTS.of(budget),
            proof_weight: tuning::PROOF_WEIGHT.of(budget),
            disproof_weight: tuning::DISPROOF_WEIGHT.of(budget),
            new_entries: 0,
            room: FIRST_ROOM,
        }
    }

    /// Decides the node of the first frame, unless that takes more than `depth`.
    pub(super) fn search(
        &mut self,
        frames: &mut [Frame],
        depth: Depth,
    ) -> Result<Found, Interruption> {
        let (frame, inner) =
            frames.split_first_mut().expect("the last layer settles all its moves");
        self.take_news(frame)?;
        let start = self.budget.steps();
        self.budget.spend(frame.expand())?;
        self.count_position()?;
        if !frame.node.is_decided() {
            match depth {
                Depth::ToTheEnd => self.decide(frame, inner, start)?,
                Depth::Choices(choices) => {
                    if let Some(numbers) = deeper(|| self.look_ahead(frame, inner, choices))? {
                        return Ok(Found::Open(numbers));
                    }
                }
            }
        }
        // Finding the reason is about half an evaluation.
        self.budget.spend(frame.node.layer.steps / 2)?;
        let mut plays = (frame.index < self.team.recorded).then(|| self.team.plays());
        Ok(Found::Won(frame.node.conclude(plays.as_deref_mut())))
    }

    /// Puts what others have posted for the layer of `frame` into its table.
    fn take_news(&mut self, frame: &mut Frame) -> Result<(), Interruption> {
        if self.news.member.has_news() {
            let settled = self.news.read(frame.index, &self.budget);
            if self.team.is_over() {
                return Err(Interruption::Dismissed);
            }
            if let Some(layer) = settled {
                return Err(Interruption::Overtaken(layer));
            }
        }
        self.new_entries += self.news.deliver(frame, false);
        Ok(())
    }

    fn count_position(&mut self) -> Result<(), Interruption> {
        self.positions += 1;
        if self.positions == POSITIONS_BETWEEN_REPORTS {
            self.budget.count(Counter::Splits, std::mem::take(&mut self.positions));
            self.host.tell(&|| self.outlook());
            if self.new_entries > self.room {
                return Err(Interruption::OutOfRoom);
            }
        }
        Ok(())
    }

    /// The first counts fall as the search goes on, each once for a whole round of the next.
    fn outlook(&self) -> String {
        let counts = self.open_moves.iter().take(OUTLOOK_LAYERS).map(usize::to_string);
        format!("moves left by turn {}", Vec::from_iter(counts).join("/"))
    }

    /// Decides the frame's node, which was entered at the step `start`, and learns what that costs.
    fn decide(
        &mut self,
        frame: &mut Frame,
        inner: &mut [Frame],
        start: u64,
    ) -> Result<(), Interruption> {
        let has_choice = frame.children.list.len() > 1;
        let result = deeper(|| self.try_moves(frame, inner));
        let (steps, expected) =
            ((self.budget.steps() - start) as f32, &mut frame.lessons.expected_steps);
        match result {
            Ok(()) if has_choice => *expected += (steps - *expected) * COST_LEARNING_RATE,
            // Neither says what choosing a move costs here.
            Ok(()) | Err(Interruption::Overtaken(_) | Interruption::Dismissed) => {}
            // It would have cost at least this, which the next walk should know.
            Err(_) => {
                *expected = expected.max(steps);
                if 2.0 * steps >= (self.budget.steps() - self.first_step) as f32 {
                    self.open_bits += (self.open_moves[frame.index].max(1) as f64).log2();
                }
            }
        }
        result
    }

    /// Searches a child. If that decides it, it is remembered and its moves are settled. Otherwise
    /// this gives its proof numbers.
    fn visit(
        &mut self,
        frame: &mut Frame,
        inner: &mut [Frame],
        child: Child,
        depth: Depth,
    ) -> Result<Option<ProofNumbers>, Interruption> {
        let start = self.budget.steps();
        inner[0].node.position.copy_from_slice(frame.children.position_of(child));
        self.news.step_to(frame.index, &inner[0].node.position);
        match self.search(inner, depth) {
            Ok(Found::Open(numbers)) => return Ok(Some(numbers)),
            Ok(Found::Won(win)) => {
                let decided = &inner[0].node;
                let entry = Entry { slots: &decided.reason, values: &decided.position, win };
                let steps = self.budget.steps() - start;
                self.remember(frame, entry, steps);
                frame.node.settle(entry);
            }
            // The entry that has overtaken it is among the news.
            Err(Interruption::Overtaken(layer)) if layer == frame.index => {}
            Err(interruption) => return Err(interruption),
        }
        self.new_entries += self.news.deliver(frame, true);
        debug_assert!(
            frame.node.is_won || !frame.is_open(child),
            "a position agrees with its reason"
        );
        Ok(None)
    }

    /// Keeps a result that took `steps`, and posts it if that is much.
    #[inline]
    pub(super) fn remember(&mut self, frame: &mut Frame, entry: Entry<'_>, steps: u64) {
        frame.remember(entry, steps.ilog2());
        self.new_entries += 1;
        if steps >= self.posted_steps {
            self.news.member.post(frame.index, entry, steps.ilog2());
        }
    }

    /// The proof numbers of the frame's node, unless it gets decided within so many `choices`.
    fn look_ahead(
        &mut self,
        frame: &mut Frame,
        inner: &mut [Frame],
        choices: u32,
    ) -> Result<Option<ProofNumbers>, Interruption> {
        let children = frame.children.list.len();
        match choices.checked_sub(u32::from(children > 1)) {
            // One child may be enough for a win, while a loss takes them all.
            None => Ok(Some(ProofNumbers::new(frame.node.player(), 1.0, children as f32))),
            Some(choices) => {
                self.rank(frame);
                self.probe(frame, inner, choices)
            }
        }
    }

    /// Looks so many `choices` into every open child, and ranks it by what is left to prove. Gives the
    /// node's proof numbers, unless it gets decided.
    pub(super) fn probe(
        &mut self,
        frame: &mut Frame,
        inner: &mut [Frame],
        choices: u32,
    ) -> Result<Option<ProofNumbers>, Interruption> {
        let player = frame.node.player();
        let (mut easiest_win, mut all_losses) = (f32::MAX, 0.0);
        for index in 0..frame.children.list.len() {
            let child = frame.children.list[index];
            if frame.is_open(child)
                && let Some(numbers) = self.visit(frame, inner, child, Depth::Choices(choices))?
            {
                let (to_win, to_lose) = (numbers.to_win(player), numbers.to_win(!player));
                easiest_win = easiest_win.min(to_win);
                all_losses += to_lose;
                frame.children.list[index].rank = child.score - self.proof_weight * to_win.log2()
                    + self.disproof_weight * to_lose.log2();
            }
            if frame.node.is_decided() {
                return Ok(None);
            }
        }
        frame.children.keep_open(&frame.node);
        frame.children.sort_by_rank();
        Ok(Some(ProofNumbers::new(player, easiest_win, all_losses)))
    }

    pub(super) fn rank(&self, frame: &mut Frame) {
        if frame.children.list.len() > 1 {
            frame.lessons.policy.score(&frame.node.position, &mut frame.children, self.rates);
            frame.children.sort_by_rank();
        }
    }

    /// Probes ever deeper, while a probe is a small part of what the node is expected to cost.
    fn probe_while_cheap(
        &mut self,
        frame: &mut Frame,
        inner: &mut [Frame],
    ) -> Result<(), Interruption> {
        let first_steps = FIRST_PROBE_COST * frame.children.list.len() * inner[0].node.layer.steps;
        let (mut choices, mut steps) = (0, first_steps as f32);
        while !frame.node.is_decided()
            && frame.children.list.len() > 1
            && steps * self.probe_parts <= frame.lessons.expected_steps
        {
            let start = self.budget.steps();
            self.probe(frame, inner, choices)?;
            choices += 1;
            steps = PROBE_GROWTH * (self.budget.steps() - start) as f32;
        }
        Ok(())
    }

    /// Searches the children to the end, the likeliest winner first, until the node is decided.
    fn try_moves(&mut self, frame: &mut Frame, inner: &mut [Frame]) -> Result<(), Interruption> {
        self.rank(frame);
        self.open_moves[frame.index] = frame.children.list.len();
        self.probe_while_cheap(frame, inner)?;
        let is_shared = frame.lessons.expected_steps >= self.marked_steps;
        for index in 0..frame.children.list.len() {
            if frame.node.is_decided() {
                break;
            }
            if is_shared {
                self.share_out(frame, index);
            }
            let child = frame.children.list[index];
            if !frame.is_open(child) {
                continue;
            }
            self.open_moves[frame.index] =
                frame.children.list.iter().filter(|&&other| frame.is_open(other)).count();
            let key = is_shared.then(|| Team::key(frame.index, frame.children.position_of(child)));
            let marked = key.filter(|&key| self.team.mark(key));
            let visited = self.visit(frame, inner, child, Depth::ToTheEnd);
            marked.into_iter().for_each(|key| self.team.unmark(key));
            visited?;
            // If the child is still open, the win is another searcher's, by another move.
            if frame.node.is_won && !frame.is_open(child) && frame.children.list.len() > 1 {
                frame.lessons.policy.train(&frame.node, &frame.children, index, self.rates);
            }
        }
        Ok(())
    }

    /// Puts the child to try next at `index`. The first move often wins, so all searchers help with
    /// the same one. After that, each takes its own.
    fn share_out(&self, frame: &mut Frame, index: usize) {
        let wants_company = index == 0;
        let suits = |&child: &Child| {
            let key = || Team::key(frame.index, frame.children.position_of(child));
            frame.is_open(child) && self.team.is_marked(key()) == wants_company
        };
        if let Some(place) = frame.children.list[index..].iter().position(suits) {
            frame.children.list[index..=index + place].rotate_right(1);
        }
    }
}
