//! Which lanes run next: weighted fair queueing (Demers, Keshav and Shenker, 1989).
//!
//! Invariant: at most as many lanes run as there are cores, and a free core goes to the waiting lane
//! that has had least for its share. Over the memory limit, the lane that holds most for its share is
//! dropped, unless it sheds some and asks to go on.
//!
//! The *weighed* lanes of a race have one claim together, which they divide by their weights. A new weight
//! counts for the past too, so a lane that turns out well catches up at once.
//!
//! Without threads a lane cannot pause, so the lanes take *turns*: one that gives up the core starts anew
//! when it gets it again, for a longer turn. The turn that would end first, for its share, goes next.

use std::time::Duration;

/// For so long at its start a lane has at least this share, since many answers come at once.
const EARLY_TRY: Duration = Duration::from_millis(80);
const EARLY_SHARE: f64 = 6.0;

/// A weighed lane is charged this before it starts, so that light ones start late.
const ENTRY: Duration = Duration::from_millis(8);

/// A turn is so many times as long as the last, which keeps all the lost ones within half of it.
const TURN_GROWTH: u32 = 3;

/// A lane's claim on the time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub(crate) share: f64,
    /// It starts when a lane with the share 1 has run for so many seconds.
    pub(crate) delay: f64,
}

impl Claim {
    /// The claim that comes to this one in a race whose `unit` is given.
    pub(super) fn in_units_of(self, unit: Claim) -> Claim {
        Claim { share: self.share / unit.share, delay: self.delay - unit.delay }
    }
}

impl From<f64> for Claim {
    fn from(share: f64) -> Claim {
        Claim { share, delay: 0.0 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Waiting,
    Running,
    /// It waits for an inner race.
    Aside,
    Ended,
}

/// A lane's part in the claim of the weighed lanes of its race.
#[derive(Clone, Copy)]
pub(super) struct Weighed {
    pub(super) race: usize,
    pub(super) weight: f64,
    /// The least part of the claim that it gets.
    pub(super) floor: f64,
    /// Beside that it gets what this lane is due and cannot use, as it runs on one of so many cores.
    pub(super) heir_of: Option<(usize, usize)>,
}

/// What one lane has had, and what it is due.
pub(super) struct Account {
    pub(super) state: State,
    share: f64,
    early_share: f64,
    /// A factor for its share.
    pub(super) boost: f64,
    /// With the claim that is divided, and its delay at the start.
    weighed: Option<(Weighed, Claim)>,
    /// Seconds run, divided by the share.
    served: f64,
    pub(super) ran: Duration,
    /// Its bytes, which count for less the larger its share is.
    hunger: f64,
    pub(super) is_dropped: bool,
    /// The length of its turn, and how much of that it has had.
    turn: Duration,
    in_turn: Duration,
}

impl Account {
    /// The boost of a weighed lane is in its share already.
    fn rate(&self) -> f64 {
        if self.weighed.is_some() { self.share } else { self.share * self.boost }
    }

    /// Whether it has more time than is usual: by a boost, or as most of what is divided.
    pub(super) fn is_favourite(&self) -> bool {
        self.weighed.map_or(self.boost > 1.0, |(_, whole)| 2.0 * self.share > whole.share)
    }

    /// Books a slice of time, at whose end the lane holds `bytes`.
    pub(super) fn charge(&mut self, slice: Duration, bytes: usize) {
        let share = self.rate();
        let rate = if self.ran < EARLY_TRY { share.max(self.early_share) } else { share };
        self.served += slice.as_secs_f64() / rate;
        self.ran += slice;
        self.in_turn += slice;
        self.hunger = bytes as f64 / share.sqrt();
    }

    /// What it will have been served at the end of its turn.
    fn due(&self) -> f64 {
        self.served + self.turn.saturating_sub(self.in_turn).as_secs_f64() / self.rate()
    }

    pub(super) fn readmit(&mut self) {
        (self.is_dropped, self.hunger) = (false, 0.0);
    }

    /// The claim of a lane that is to keep pace with this one from now on.
    pub(super) fn alike(&self) -> Claim {
        Claim { share: self.rate(), delay: self.served }
    }
}

#[derive(Default)]
pub(super) struct Queue {
    pub(super) accounts: Vec<Account>,
}

impl Queue {
    /// Returns the number of the new lane's account. `unit` is what the share 1 comes to in its race.
    pub(super) fn enter(&mut self, claim: Claim, unit: Claim, turn: Duration) -> usize {
        let Claim { share, delay } = claim;
        self.accounts.push(Account {
            state: State::Waiting,
            share: share * unit.share,
            early_share: EARLY_SHARE * unit.share,
            boost: 1.0,
            weighed: None,
            served: delay + unit.delay,
            ran: Duration::ZERO,
            hunger: 0.0,
            is_dropped: false,
            turn,
            in_turn: Duration::ZERO,
        });
        self.accounts.len() - 1
    }

    /// From now on the claim of `lane` is the one that it divides with others.
    pub(super) fn weigh(&mut self, lane: usize, weighed: Weighed) {
        let account = &mut self.accounts[lane];
        account.weighed = Some((weighed, Claim { share: account.share, delay: account.served }));
        self.divide(weighed.race);
    }

    /// Divides the claim anew, if `lane` is weighed. With `None` its weight stays.
    pub(super) fn reweigh(&mut self, lane: usize, weight: Option<f64>) {
        if let Some((weighed, _)) = &mut self.accounts[lane].weighed {
            weighed.weight = weight.unwrap_or(weighed.weight);
            let race = weighed.race;
            self.divide(race);
        }
    }

    fn divide(&mut self, race: usize) {
        let weight = |account: &Account| {
            let (weighed, _) = account.weighed.filter(|_| account.state != State::Ended)?;
            (weighed.race == race).then_some(weighed.weight * account.boost)
        };
        let total: f64 = self.accounts.iter().filter_map(weight).sum();
        for lane in 0..self.accounts.len() {
            let part = |lane: usize| Some(weight(&self.accounts[lane])? / total);
            if let Some((own, (weighed, whole))) = part(lane).zip(self.accounts[lane].weighed) {
                let surplus = |(other, cores)| Some(part(other)? - 1.0 / cores as f64);
                let own = weighed.heir_of.and_then(surplus).unwrap_or(own);
                let account = &mut self.accounts[lane];
                account.share = whole.share * own.max(weighed.floor);
                account.served = whole.delay + (account.ran + ENTRY).as_secs_f64() / account.share;
            }
        }
    }

    /// Whether one of the `cores` is left for `lane`. A dropped lane goes first, to free its memory.
    pub(super) fn is_next(&self, lane: usize, cores: usize) -> bool {
        let accounts = &self.accounts;
        let rank = |lane: usize| (!accounts[lane].is_dropped, accounts[lane].served, lane);
        let takes_a_core = |other: usize| match accounts[other].state {
            State::Running => true,
            State::Waiting => rank(other) < rank(lane),
            State::Aside | State::Ended => false,
        };
        (0..accounts.len()).filter(|&other| takes_a_core(other)).count() < cores
    }

    /// Which of `lanes` has the next turn.
    pub(super) fn next_turn(&self, lanes: impl Iterator<Item = usize>) -> Option<usize> {
        lanes.min_by(|&a, &b| self.accounts[a].due().total_cmp(&self.accounts[b].due()))
    }

    /// Whether `lane` has to give up the core. If it has the next turn too, it just goes on.
    pub(super) fn ends_turn(&mut self, lane: usize) -> bool {
        let account = &mut self.accounts[lane];
        if account.in_turn < account.turn {
            return false;
        }
        account.turn = TURN_GROWTH * account.in_turn;
        let waiting =
            (0..self.accounts.len()).filter(|&it| self.accounts[it].state == State::Waiting);
        let ends = self.next_turn(waiting.chain([lane])) != Some(lane);
        if ends {
            self.accounts[lane].in_turn = Duration::ZERO;
        }
        ends
    }

    /// Drops one lane at a time, since its memory counts until it has ended.
    pub(super) fn drop_hungriest(&mut self) {
        let is_live =
            |account: &&mut Account| matches!(account.state, State::Waiting | State::Running);
        let live = self.accounts.iter_mut().filter(is_live);
        if let Some(account) = live.max_by_key(|it| (it.is_dropped, it.hunger as u64)) {
            account.is_dropped = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs one core for so many slices of 10 ms, and returns each lane's seconds.
    fn run(queue: &mut Queue, slices: usize) -> Vec<f64> {
        for _ in 0..slices {
            let is_next = |&lane: &usize| {
                queue.accounts[lane].state == State::Waiting && queue.is_next(lane, 1)
            };
            let lane = (0..queue.accounts.len()).find(is_next).unwrap();
            queue.accounts[lane].charge(Duration::from_millis(10), 0);
            queue.reweigh(lane, None);
        }
        queue.accounts.iter().map(|account| account.ran.as_secs_f64()).collect()
    }

    fn weighed(weights: &[f64]) -> Queue {
        let mut queue = Queue::default();
        for &weight in weights {
            let lane = queue.enter(20.0.into(), 1.0.into(), Duration::ZERO);
            queue.weigh(lane, Weighed { race: 1, weight, floor: 0.02, heir_of: None });
        }
        queue
    }

    fn assert_near(seconds: &[f64], expected: &[f64]) {
        assert!(seconds.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.03), "{seconds:?}");
    }

    #[test]
    fn time_follows_the_weights_down_to_the_floor() {
        assert_near(&run(&mut weighed(&[3.0, 1.0, 1e-9]), 1020), &[7.5, 2.5, 0.2]);
    }

    #[test]
    fn a_lane_that_turns_out_well_catches_up() {
        let mut queue = weighed(&[9.0, 1.0]);
        assert_near(&run(&mut queue, 100), &[0.9, 0.1]);
        queue.reweigh(1, Some(81.0));
        assert_near(&run(&mut queue, 500), &[0.9, 5.1]);
    }

    #[test]
    fn turns_grow_and_follow_the_weights() {
        let (mut queue, slice) = (weighed(&[9.0, 1.0]), Duration::from_millis(10));
        queue.accounts.iter_mut().for_each(|account| account.turn = slice);
        let mut turns = [vec![0], vec![0]];
        while turns[1].len() < 6 {
            let (lane, mut slices) = (queue.next_turn(0..2).unwrap(), 0);
            queue.accounts[lane].state = State::Running;
            while !queue.ends_turn(lane) {
                queue.accounts[lane].charge(slice, 0);
                queue.reweigh(lane, None);
                slices += 1;
            }
            queue.accounts[lane].state = State::Waiting;
            turns[lane].push(slices);
        }
        assert!(turns.iter().all(|own| own.is_sorted_by(|a, b| 3 * a <= *b)), "{turns:?}");
        let [heavy, light] = turns.map(|own| own.iter().sum::<u32>());
        assert!((3 * light..=27 * light).contains(&heavy), "{heavy}, {light}");
    }

    #[test]
    fn an_heir_gets_what_exceeds_one_core() {
        for (weights, share) in [([9.0, 1.0], 8.0), ([1.0, 1.0], 0.002)] {
            let mut queue = weighed(&weights);
            let heir = queue.enter(20.0.into(), 1.0.into(), Duration::ZERO);
            queue.weigh(heir, Weighed { race: 1, weight: 0.0, floor: 1e-4, heir_of: Some((0, 2)) });
            assert!((queue.accounts[heir].share - share).abs() < 1e-9);
        }
    }

    #[test]
    fn the_weighed_lanes_keep_their_claim_when_one_ends() {
        let mut queue = weighed(&[99.0, 1.0]);
        queue.enter(20.0.into(), 1.0.into(), Duration::ZERO);
        queue.accounts[0].state = State::Ended;
        queue.reweigh(0, None);
        assert_near(&run(&mut queue, 400), &[0.0, 2.0, 2.0]);
    }
}
