//! Game search whose results hold for whole sets of positions, where the factors have few states.
//!
//! A strategy wins a conjunction if it wins each factor. So a result comes with a *zone*: for each factor,
//! the states from which the same way of playing does as well. A move that leads into the zone of another
//! move's result needs no search. In Hex, say, ∃'s win after one move of ∀ uses few cells, and every move of
//! ∀ outside them is lost in the same way. This is Ginsberg's partition search (1996), and what solvers of
//! Hex call the must-play region (Hayward and others, 2005).
//!
//! Invariant: in every position whose states are all in a zone, its winner wins.

use super::super::tuning;
use super::automata::Automata;
use super::results::{Line, Results, ZoneId, winner};
use super::states::{MoveSet, Stage, State};
use crate::limits::{Budget, Stop, deeper};
use crate::logic::Quantifier;
use crate::logic::bits::{all_ones, ones};
use crate::stats::Counter;

pub(super) const FULL: Stop = Stop::Spent("room for zones");

/// One layer's part of the search. A layer is on the path at most once.
#[derive(Default)]
struct Frame {
    position: Vec<State>,
    lines: Vec<Line>,
    /// The moves that are not settled, and those of them that lose no factor.
    open: MoveSet,
    viable: MoveSet,
    /// For each move, its place in the history, which like moves of like layers share.
    slots: Vec<u32>,
    /// The zones after the layer that have settled a move most recently.
    recent: Vec<ZoneId>,
}

pub(super) struct Zones {
    pub(super) stages: Vec<Stage>,
    frames: Vec<Frame>,
    /// One more than there are layers.
    results: Vec<Results>,
    history: Vec<i64>,
    /// The lines of so many layers are kept.
    recorded: usize,
    most_recent: usize,
    most_searched: usize,
    /// Scratch space: for each state, the moves that must not lead to it.
    barred: Vec<MoveSet>,
    budget: Budget,
    splits: usize,
    hits: usize,
}

impl Zones {
    /// `None` if the factors have too many states.
    pub(super) fn new(
        automata: &Automata,
        recorded: usize,
        budget: &Budget,
    ) -> Result<Option<Zones>, Stop> {
        let Some(stages) = Stage::all_of(automata, tuning::MOST_STATES.of(budget), budget)? else {
            return Ok(None);
        };
        let counts = [automata.start.len()].into_iter().chain(stages.iter().map(|it| it.targets));
        let mut results = Vec::from_iter(counts.map(Results::new));
        let (slots, kinds) = automata.history_slots();
        let position = Vec::from_iter(0..automata.start.len() as State);
        let frame = |slots| Frame { position: position.clone(), slots, ..Frame::default() };
        let mut frames = Vec::from_iter(slots.into_iter().map(frame));
        // After the last layer, a factor that is not lost is true.
        let end = results[stages.len()].add(Quantifier::Exists, std::iter::empty(), None);
        frames[stages.len() - 1].recent.push(end);
        Ok(Some(Zones {
            frames,
            most_searched: tuning::SEARCHED_ZONES.of(budget),
            stages,
            results,
            history: vec![0; kinds],
            recorded,
            most_recent: tuning::RECENT_ZONES.of(budget),
            barred: Vec::new(),
            budget: budget.clone(),
            splits: 0,
            hits: 0,
        }))
    }

    /// The result for the start. After a stop, the next call keeps what has been found.
    pub(super) fn decide(&mut self) -> Result<ZoneId, Stop> {
        let zone = self.search(0);
        self.report();
        zone
    }

    /// How the winner of `zone` plays in `layer`, or answers the other's moves that lose no factor.
    pub(super) fn lines(&self, layer: usize, zone: ZoneId) -> &[Line] {
        self.results[layer].lines(zone)
    }

    /// The states before `layer` that are not in `zone`, as bits.
    pub(super) fn outside(&self, layer: usize, zone: ZoneId) -> &[u64] {
        self.results[layer].outside(zone)
    }

    fn report(&mut self) -> usize {
        self.budget.count(Counter::Splits, std::mem::take(&mut self.splits));
        self.budget.count(Counter::CacheHits, std::mem::take(&mut self.hits));
        let bytes = self.results.iter().map(Results::bytes).sum();
        self.budget.hold(bytes);
        bytes
    }

    fn search(&mut self, layer: usize) -> Result<ZoneId, Stop> {
        self.splits += 1;
        if self.splits == 1 << 12 && self.report() > tuning::ZONE_MEGABYTES.of(&self.budget) << 20 {
            return Err(FULL);
        }
        let (stage, frame) = (&self.stages[layer], &mut self.frames[layer]);
        self.budget.spend(stage.size() / 2 + 8 * frame.position.len())?;
        let losing = frame.position.iter().map(|&state| stage.exits[usize::from(state)].losing);
        (frame.open, frame.viable) = (stage.all, losing.fold(stage.all, |all, lost| all & !lost));
        frame.lines.clear();
        debug_assert!(stage.player.goal() || frame.viable == stage.all, "no factor is lost");
        let is_won = self.settle_by_recent(layer) || self.try_moves(layer)?;
        Ok(self.conclude(layer, is_won))
    }

    /// Settles the open moves that lead into `zone`. Tells whether there is one that loses no factor.
    fn settle(&mut self, layer: usize, zone: ZoneId) -> bool {
        let (stage, frame) = (&self.stages[layer], &mut self.frames[layer]);
        let outside = self.results[layer + 1].outside(zone);
        // To ∀, a lost factor is as good as any state.
        let mut moves = frame.open & if winner(zone).goal() { frame.viable } else { !0 };
        for &state in &frame.position {
            for arc in stage.arcs(&stage.exits[usize::from(state)]) {
                let is_outside = outside[usize::from(arc.target / 64)] >> (arc.target % 64) & 1;
                moves &= !(arc.moves & is_outside.wrapping_neg());
            }
            if moves & frame.viable == 0 {
                return false;
            }
        }
        if winner(zone) == stage.player {
            frame.lines.clear();
            frame.lines.push((moves & moves.wrapping_neg(), zone));
            frame.open = 0;
        } else {
            frame.lines.push((moves, zone));
            frame.open &= !moves;
        }
        true
    }

    /// The same, and the zone is tried first next time. Tells whether the player has won.
    fn wins_by(&mut self, layer: usize, zone: ZoneId) -> bool {
        if !self.settle(layer, zone) {
            return false;
        }
        let recent = &mut self.frames[layer].recent;
        if !recent.contains(&zone) {
            recent.truncate(self.most_recent - 1);
            recent.push(zone);
        }
        let place = recent.iter().position(|&other| other == zone).expect("it is among them");
        recent[..=place].rotate_right(1);
        winner(zone) == self.stages[layer].player
    }

    fn settle_by_recent(&mut self, layer: usize) -> bool {
        (0..self.frames[layer].recent.len()).any(|place| {
            let Frame { open, viable, .. } = self.frames[layer];
            open & viable != 0 && self.wins_by(layer, self.frames[layer].recent[place])
        })
    }

    /// Searches the open moves until one wins. First come those that skip a layer, since they end the
    /// game, and then those that have won most often.
    fn try_moves(&mut self, layer: usize) -> Result<bool, Stop> {
        let exits = self.frames[layer]
            .position
            .iter()
            .map(|&it| &self.stages[layer].exits[usize::from(it)]);
        let skipping = exits.fold(!0, |all, exits| all & exits.skipping);
        // One that is known to win spares the search of all.
        for choice in ones(self.frames[layer].open & self.frames[layer].viable) {
            if self.frames[layer].open >> choice & 1 == 1 {
                self.enter(layer, choice);
                if let Some(zone) = self.look_up(layer + 1)?
                    && self.wins_by(layer, zone)
                {
                    return Ok(true);
                }
            }
        }
        let mut tried = 0;
        loop {
            let Frame { open, viable, slots, .. } = &self.frames[layer];
            let rank = |&it: &usize| (skipping >> it & 1, self.history[slots[it] as usize], !it);
            let Some(choice) = ones(open & viable).max_by_key(rank) else { return Ok(false) };
            self.enter(layer, choice);
            let zone = deeper(|| self.search(layer + 1))?;
            if self.wins_by(layer, zone) {
                let slots = &self.frames[layer].slots;
                for lost in ones(tried) {
                    self.history[slots[lost] as usize] -= 1;
                    self.history[slots[choice] as usize] += 1;
                }
                return Ok(true);
            }
            assert_eq!(self.frames[layer].open >> choice & 1, 0, "a position is in its own zone");
            tried |= 1 << choice & !skipping;
        }
    }

    fn look_up(&mut self, layer: usize) -> Result<Option<ZoneId>, Stop> {
        let (zone, steps) =
            self.results[layer].find(&self.frames[layer].position, self.most_searched);
        self.hits += usize::from(zone.is_some());
        self.budget.spend(steps).map(|()| zone)
    }

    /// Sets up the position after `choice`.
    fn enter(&mut self, layer: usize, choice: usize) {
        let stage = &self.stages[layer];
        let [frame, next, ..] = &mut self.frames[layer..] else {
            unreachable!("the zone after the last layer settles all moves")
        };
        for (target, &state) in next.position.iter_mut().zip(&frame.position) {
            let mut arcs = stage.arcs(&stage.exits[usize::from(state)]).iter();
            *target = arcs.find(|arc| arc.moves >> choice & 1 == 1).expect("it is viable").target;
        }
    }

    /// The zone of the decided position: the states from which each line still leads into its own.
    fn conclude(&mut self, layer: usize, is_won: bool) -> ZoneId {
        let (stage, frame) = (&self.stages[layer], &self.frames[layer]);
        let winner = if is_won { stage.player } else { !stage.player };
        let [own, next, ..] = &mut self.results[layer..] else { unreachable!("a layer follows") };
        self.barred.clear();
        self.barred.resize(stage.targets + frame.position.len(), 0);
        let (barred, must_lose) = self.barred.split_at_mut(stage.targets);
        let mut must_keep = 0;
        for &(moves, zone) in &frame.lines {
            all_ones(next.outside(zone)).for_each(|target| barred[target] |= moves);
            must_keep |= if winner.goal() { moves } else { 0 };
        }
        // The moves that no line covers lose a factor, and have to go on losing it.
        let mut uncovered = frame.open;
        for (must_lose, &state) in must_lose.iter_mut().zip(&frame.position) {
            *must_lose = uncovered & stage.exits[usize::from(state)].losing;
            uncovered &= !*must_lose;
        }
        assert_eq!(uncovered, 0, "a player loses only when every move does");

        let is_outside = stage.exits.iter().map(|exits| {
            let faults =
                exits.losing & must_keep | !exits.losing & must_lose[usize::from(exits.factor)];
            let arcs = stage.arcs(exits).iter();
            arcs.fold(faults, |all, arc| all | arc.moves & barred[usize::from(arc.target)]) != 0
        });
        own.add(winner, is_outside, (layer < self.recorded).then_some(&frame.lines))
    }
}
