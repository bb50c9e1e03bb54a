//! One walk through the tree: splitting on a layer's moves by the ∃/∀ case table.
//!
//! Where positions have been costly, the moves are first *probed* a few choices deep. That finds
//! quick wins, and counts how much is left to prove (the proof numbers of Allis, 1994).

use super::frame::{Child, Frame};
use super::news::News;
use super::order::Rates;
use super::table::{Entry, Win};
use super::team::Team;
use super::tuning;
use crate::limits::{Budget, Stop, deeper};
use crate::stats::Counter;

/// The depth of a search that goes to the end.
pub(super) const WHOLE: u32 = u32::MAX;
/// Another searcher has decided a position on the way here.
const OVERTAKEN: Stop = Stop::Unfit("another searcher was faster");
const OUTLOOK_LAYERS: usize = 6;
const POSITIONS_BETWEEN_REPORTS: usize = 1 << 12;

pub(super) enum Found {
    Won(Win),
    /// How many positions are left to decide at least if the formula is false, and if it is true.
    Open([f32; 2]),
}

/// What all frames share.
pub(super) struct Walk<'t> {
    pub(super) budget: Budget,
    pub(super) team: &'t Team,
    news: News<'t>,
    /// While the search unwinds: the layer whose move another searcher has settled.
    overtaken: Option<usize>,
    /// From so many steps on, a result is posted, and a position is worth marking.
    posted_steps: u64,
    marked_steps: f32,
    pub(super) positions: usize,
    /// For each layer on the way, the moves that are left.
    open_moves: Vec<usize>,
    rates: Rates,
    probe_parts: f32,
    weights: [f32; 2],
    /// The entries that the tables have gained since they were last measured.
    pub(super) new_entries: usize,
    pub(super) room: usize,
}

impl<'t> Walk<'t> {
    pub(super) fn new(team: &'t Team, budget: &Budget) -> Walk<'t> {
        let others = team.size() as u64 - 1;
        Walk {
            budget: budget.clone(),
            team,
            news: News::new(team.join()),
            overtaken: None,
            // Each searcher stores what all others post.
            posted_steps: if others == 0 {
                u64::MAX
            } else {
                others * tuning::POSTED_STEPS.of(budget)
            },
            marked_steps: if others == 0 { f32::MAX } else { tuning::MARKED_STEPS.of(budget) },
            positions: 0,
            open_moves: vec![0; team.machine.layers.len()],
            rates: Rates {
                before: tuning::MOVE_RATE.of(budget),
                after: tuning::POSITION_RATE.of(budget),
                killer: tuning::KILLER_BONUS.of(budget),
            },
            probe_parts: tuning::PROBE_PARTS.of(budget),
            weights: [tuning::PROOF_WEIGHT.of(budget), tuning::DISPROOF_WEIGHT.of(budget)],
            new_entries: 0,
            room: 1 << 14,
        }
    }

    /// Decides the position of the first frame, or looks `depth` choices ahead.
    pub(super) fn search(&mut self, frames: &mut [Frame], depth: u32) -> Result<Found, Stop> {
        let (frame, inner) =
            frames.split_first_mut().expect("the last layer settles all its moves");
        if self.news.member.has_news() {
            self.overtaken = self.news.read(frame.index).filter(|_| !self.team.is_over());
            if self.overtaken.is_some() || self.team.is_over() {
                return Err(OVERTAKEN);
            }
        }
        self.new_entries += self.news.deliver(frame, false);
        let start = self.budget.steps();
        let mut is_won = frame.expand();
        self.budget.spend(frame.layer.steps + std::mem::take(&mut frame.table.steps))?;
        self.positions += 1;
        if self.positions == POSITIONS_BETWEEN_REPORTS {
            self.budget.count(Counter::Splits, std::mem::take(&mut self.positions));
            self.budget.tell(|| self.outlook());
            if self.new_entries > self.room {
                return Err(Stop::Spent("entries"));
            }
        }
        frame.children.retain(|child| frame.open >> child.lane & 1 == 1);
        if !is_won && frame.open != 0 {
            if depth == WHOLE {
                let has_choice = frame.children.len() > 1;
                let result = deeper(|| self.try_moves(frame, inner));
                let steps = (self.budget.steps() - start) as f32;
                match result {
                    Ok(_) if has_choice => {
                        frame.expected_steps += (steps - frame.expected_steps) / 16.0;
                    }
                    Ok(_) | Err(OVERTAKEN) => {}
                    Err(_) => frame.expected_steps = frame.expected_steps.max(steps),
                }
                is_won = result?;
            } else {
                match deeper(|| self.look_ahead(frame, inner, depth))? {
                    Some(numbers) => return Ok(Found::Open(numbers)),
                    None => is_won = frame.is_won,
                }
            }
        }
        self.budget.spend(frame.layer.steps / 2)?;
        let mut plays = (frame.index < self.team.recorded).then(|| self.team.plays());
        Ok(Found::Won(frame.conclude(is_won, plays.as_deref_mut())))
    }

    /// The first counts fall as the search goes on, each once for a whole round of the next.
    fn outlook(&self) -> String {
        let counts = self.open_moves.iter().take(OUTLOOK_LAYERS).map(usize::to_string);
        format!("moves left by turn {}", Vec::from_iter(counts).join("/"))
    }

    /// Searches a child, and learns from its result. `None` if that decides it.
    fn visit(
        &mut self,
        frame: &mut Frame,
        inner: &mut [Frame],
        child: Child,
        depth: u32,
    ) -> Result<Option<[f32; 2]>, Stop> {
        let start = self.budget.steps();
        inner[0].position.copy_from_slice(frame.position_of(child));
        self.news.step_to(frame.index, &inner[0].position);
        match self.search(inner, depth) {
            Ok(Found::Open(numbers)) => return Ok(Some(numbers)),
            Ok(Found::Won(win)) => {
                let entry = Entry { slots: &inner[0].reason, values: &inner[0].position, win };
                let steps = self.budget.steps() - start;
                frame.remember(entry, steps.ilog2());
                frame.is_won = frame.settle(entry);
                self.new_entries += 1;
                if steps >= self.posted_steps {
                    self.news.member.post(frame.index, entry, steps.ilog2());
                }
            }
            Err(OVERTAKEN) if self.overtaken == Some(frame.index) => self.overtaken = None,
            Err(stop) => return Err(stop),
        }
        self.new_entries += self.news.deliver(frame, true);
        debug_assert!(frame.is_won || !frame.is_open(child), "a position agrees with its reason");
        Ok(None)
    }

    /// The proof numbers of the frame's position, unless it gets decided. A forced move is no choice.
    fn look_ahead(
        &mut self,
        frame: &mut Frame,
        inner: &mut [Frame],
        depth: u32,
    ) -> Result<Option<[f32; 2]>, Stop> {
        let (own, count) = (usize::from(frame.player().goal()), frame.children.len());
        let mut numbers = [1.0; 2];
        numbers[1 - own] = count as f32;
        match depth.checked_sub(u32::from(count > 1)) {
            None => Ok(Some(numbers)),
            Some(depth) => {
                self.rank(frame);
                self.probe(frame, inner, depth)
            }
        }
    }

    /// Looks into every open child, and ranks it by what is left to prove.
    pub(super) fn probe(
        &mut self,
        frame: &mut Frame,
        inner: &mut [Frame],
        depth: u32,
    ) -> Result<Option<[f32; 2]>, Stop> {
        let own = usize::from(frame.player().goal());
        let mut total = [0.0; 2];
        total[own] = f32::MAX;
        for index in 0..frame.children.len() {
            let child = frame.children[index];
            if !frame.is_open(child) {
                continue;
            }
            match self.visit(frame, inner, child, depth)? {
                None if frame.is_won => return Ok(None),
                None => {}
                Some(numbers) => {
                    total[own] = total[own].min(numbers[own]);
                    total[1 - own] += numbers[1 - own];
                    frame.children[index].rank = child.score
                        - self.weights[0] * numbers[own].log2()
                        + self.weights[1] * numbers[1 - own].log2();
                }
            }
        }
        frame.children.retain(|child| frame.open >> child.lane & 1 == 1);
        frame.children.sort_by(|a, b| b.rank.total_cmp(&a.rank));
        Ok((frame.open != 0).then_some(total))
    }

    pub(super) fn rank(&self, frame: &mut Frame) {
        if frame.children.len() > 1 {
            frame.policy.score(&frame.position, &mut frame.children, &frame.positions, self.rates);
            frame.children.sort_by(|a, b| b.rank.total_cmp(&a.rank));
        }
    }

    /// Whether one of the open moves wins.
    fn try_moves(&mut self, frame: &mut Frame, inner: &mut [Frame]) -> Result<bool, Stop> {
        self.rank(frame);
        self.open_moves[frame.index] = frame.children.len();
        let (mut depth, mut steps) = (0, (2 * frame.children.len() * inner[0].layer.steps) as f32);
        while frame.children.len() > 1 && steps * self.probe_parts <= frame.expected_steps {
            let start = self.budget.steps();
            if self.probe(frame, inner, depth)?.is_none() {
                return Ok(frame.is_won);
            }
            (depth, steps) = (depth + 1, 3.0 * (self.budget.steps() - start) as f32);
        }
        let is_costly = frame.expected_steps >= self.marked_steps;
        for index in 0..frame.children.len() {
            if is_costly {
                self.share_out(frame, index);
            }
            let child = frame.children[index];
            if frame.is_open(child) {
                self.open_moves[frame.index] =
                    frame.children.iter().filter(|&&c| frame.is_open(c)).count();
                let key = is_costly.then(|| Team::key(frame.index, frame.position_of(child)));
                let marked = key.filter(|&key| self.team.mark(key));
                let visited = self.visit(frame, inner, child, WHOLE);
                marked.into_iter().for_each(|key| self.team.unmark(key));
                visited?;
            }
            if frame.is_won {
                // The winner is the one move that was closed last, unless another searcher found it.
                if frame.children.len() > 1 && !frame.is_open(child) {
                    let lanes = frame.layer.moves.all.count_ones() as usize;
                    frame.policy.train(
                        &frame.position,
                        &frame.children[..=index],
                        &frame.positions,
                        lanes,
                        self.rates,
                    );
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Puts the child to try next at `index`. The first move often wins, so all searchers help with
    /// the same one. After that, each takes its own.
    fn share_out(&self, frame: &mut Frame, index: usize) {
        let is_alone = index > 0;
        let suits = |&child: &Child| {
            frame.is_open(child)
                && self.team.is_marked(Team::key(frame.index, frame.position_of(child))) != is_alone
        };
        if let Some(place) = frame.children[index..].iter().position(suits) {
            frame.children[index..=index + place].rotate_right(1);
        }
    }
}
