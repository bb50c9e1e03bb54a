//! Which lanes of `auto` get the whole formula, and on how many workers.
//!
//! A scout runs `auto` for a moment, and spare workers take a lane each meanwhile. Then the lanes that
//! got the largest shares keep a worker of their own, and one more runs all the others. A second
//! scout then runs for longer, since the shares change once the lanes have shown their pace.
//!
//! Invariant: after the scout, each lane that has not given up has about the share of a core that `auto`
//! gives it, or more. Only game search may have all of its share in the jobs for positions.

use std::time::Duration;

use super::super::lanes::LANES;
use super::super::tuning as auto;
use super::tuning;
use crate::limits::Limits;
use crate::stats::Lane;
use crate::tuning::Tuning;

/// A bit for each row of [`LANES`], and a last for what `auto` runs beside them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Lanes(pub(crate) u32);

impl Lanes {
    pub(crate) const ALL: Lanes = Lanes((2 << LANES.len()) - 1);

    fn rows(self) -> impl Iterator<Item = usize> {
        (0..LANES.len()).filter(move |row| self.0 >> row & 1 == 1)
    }

    /// The limits under which `auto` runs these alone.
    pub(super) fn select(self, limits: &Limits) -> Limits {
        let mut limits = limits.clone();
        if self != Lanes::ALL {
            limits.tuning.set(&auto::LANES.declaration, self.0.into());
            limits.tuning.set(&auto::UNLISTED_LANES.declaration, (self.0 >> LANES.len()).into());
        }
        limits
    }

    /// The same, where the other lanes have the same formula on other workers.
    pub(super) fn select_among_all(self, limits: &Limits) -> Limits {
        let mut limits = self.select(limits);
        limits.tuning.set(&auto::LANES_ELSEWHERE.declaration, (Lanes::ALL.0 & !self.0).into());
        limits
    }
}

impl std::fmt::Display for Lanes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match Vec::from_iter(self.rows())[..] {
            _ if *self == Lanes::ALL => write!(f, "auto"),
            [row] => write!(f, "{}", LANES[row].name),
            ref rows => write!(f, "{} lanes", rows.len()),
        }
    }
}

/// What a scout reports, given the records of its lanes halfway and at its end.
pub(super) fn shares([halfway, last]: &[Vec<Lane>; 2]) -> Vec<Option<f64>> {
    let before = |name: &str| halfway.iter().filter(|it| it.name() == name).map(Lane::time).sum();
    // A lane that has not started yet may still be the one.
    let time = |name: &str| match last.iter().find(|record| record.name() == name) {
        Some(record) => (!record.has_given_up).then(|| record.time().saturating_sub(before(name))),
        None => Some(Duration::ZERO),
    };
    let times = Vec::from_iter(LANES.iter().map(|row| time(row.name)));
    let total = times.iter().flatten().sum::<Duration>().as_secs_f64().max(1e-9);
    times.into_iter().map(|time| Some(time?.as_secs_f64() / total)).collect()
}

#[derive(Default)]
pub(super) struct Whole {
    /// How many scouts are back.
    pub(super) scouts: u32,
    /// By the last of them: the rows that have not given up, the largest share first.
    ranked: Vec<(usize, f64)>,
    /// The lanes of jobs that have ended without an answer.
    spent: u32,
}

/// Who has the whole formula.
#[derive(Default)]
pub(super) struct Layout {
    /// Each has a worker of its own.
    pub(super) own: Vec<Lanes>,
    /// One more worker runs these.
    pub(super) others: Option<Lanes>,
    /// If that worker is needed for positions too, the part of its time that they are due.
    pub(super) others_part: Option<f64>,
}

impl Layout {
    /// Whether these lanes are one worker's.
    pub(super) fn has(&self, lanes: Lanes) -> bool {
        self.own.contains(&lanes) || self.others == Some(lanes)
    }
}

impl Whole {
    pub(super) fn is_scouted(&self) -> bool {
        self.scouts > 0
    }

    /// A scout that has failed brings none.
    pub(super) fn take_shares(&mut self, shares: &[Option<f64>]) {
        if !shares.is_empty() || !self.is_scouted() {
            let share = |row: usize| Some((row, (*shares.get(row).unwrap_or(&Some(0.0)))?));
            self.ranked = Lanes::ALL.rows().filter_map(share).collect();
            self.ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        self.scouts += 1;
    }

    /// The time of the next scout, if one is due, for a circuit with so many operands.
    pub(super) fn scout(&self, operands: usize, tuning: &Tuning) -> Option<Duration> {
        let more = tuning::SCOUT_SECONDS_PER_OPERAND.of(tuning) * operands as f64;
        let growth = tuning::SCOUT_GROWTH.of(tuning).powi(self.scouts as i32);
        let time = Duration::from_secs_f64((tuning::SCOUT_SECONDS.of(tuning) + more) * growth);
        (self.scouts < tuning::SCOUTS.of(tuning)).then_some(time)
    }

    pub(super) fn is_favourite_among(&self, lanes: Lanes) -> bool {
        self.live().next().is_none_or(|(row, _)| lanes.0 >> row & 1 == 1)
    }

    pub(super) fn give_up(&mut self, lanes: Lanes) {
        self.spent |= lanes.0;
    }

    fn live(&self) -> impl Iterator<Item = (usize, f64)> {
        self.ranked.iter().copied().filter(|(row, _)| self.spent >> row & 1 == 0)
    }

    fn dominant(&self, tuning: &Tuning) -> Option<(usize, f64)> {
        self.live().next().filter(|it| it.1 >= tuning::DOMINANT_SHARE.of(tuning))
    }

    pub(super) fn favours_game(&self, tuning: &Tuning) -> bool {
        self.dominant(tuning).is_some_and(|(row, _)| LANES[row].name == "game")
    }

    pub(super) fn on_cubes(&self, tuning: &Tuning) -> Lanes {
        self.dominant(tuning).map_or(Lanes::ALL, |(row, _)| Lanes(1 << row))
    }

    /// `has_positions` tells whether game search can take the cubes.
    pub(super) fn layout(&self, workers: usize, has_positions: bool, tuning: &Tuning) -> Layout {
        let rest = |taken: u32| Lanes(Lanes::ALL.0 & !self.spent & !taken);
        if !self.is_scouted() {
            return Layout {
                own: rest(0).rows().map(|row| Lanes(1 << row)).collect(),
                ..Layout::default()
            };
        }
        let is_few = (2..tuning::FEW_WORKERS.of(tuning)).contains(&workers);
        let dominant = self.dominant(tuning);
        if let Some((row, share)) =
            dominant.filter(|_| is_few && has_positions && self.favours_game(tuning))
        {
            let others = Some(rest(1 << row)).filter(|lanes| lanes.0 != 0);
            return Layout { own: Vec::new(), others, others_part: Some(1.0 - share) };
        }
        let any = (tuning::LANE_PART.of(tuning) * workers as f64) as usize;
        // A lane that has most of `auto` gains little by a worker of its own, so cubes get that.
        let is_dominated = dominant.is_some() && workers > 2 && any < 2;
        let is_due = |&(place, (_, share)): &(usize, (usize, f64))| {
            place < any.max(1) || share >= tuning::OWN_SHARE.of(tuning)
        };
        let most =
            if is_dominated { 0 } else { (workers / 2).max(2).min(workers).saturating_sub(1) };
        let due = self.live().enumerate().take_while(is_due).take(most);
        let own = Vec::from_iter(due.map(|(_, (row, _))| Lanes(1 << row)));
        let others = rest(own.iter().fold(0, |all, lanes| all | lanes.0));
        Layout { own, others: Some(others).filter(|lanes| lanes.0 != 0), others_part: None }
    }
}
