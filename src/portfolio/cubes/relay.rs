//! Passes the costly results of game search from each worker to the others, inside findings and jobs.
//!
//! The plan does not know its workers. But the next job mostly goes to the one that has just become free,
//! so it carries what has come in since that worker's last job. A wrong guess only costs time.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::job::{Job, Method};
use super::tuning;
use crate::engine::game::Results;
use crate::tuning::Tuning;

/// Beyond so many workers, the traffic is kept from growing.
const BUSY_NETWORK: usize = 64;

/// What goes with a job.
#[derive(Default)]
pub(crate) struct Parcel {
    pub(crate) results: Vec<Arc<Results>>,
    /// The worker is to send back those that took so many steps.
    pub(crate) least_steps: Option<u64>,
}

/// What a worker is thought to have, by the numbers in the log.
#[derive(Default)]
struct Place {
    all_before: usize,
    own: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Relay {
    log: VecDeque<Arc<Results>>,
    /// How many have left the log, and the words of those in it.
    dropped: usize,
    words: usize,
    /// By the number of the job.
    busy: FxHashMap<usize, Place>,
    free: Vec<Place>,
}

impl Relay {
    pub(crate) fn send(&mut self, job: &Job, workers: usize, tuning: &Tuning) -> Parcel {
        let (mut place, mut parcel) = (self.free.pop().unwrap_or_default(), Parcel::default());
        if matches!(job.method, Method::Search(_)) && workers > 1 {
            let is_new = |&(at, _): &(usize, _)| at >= place.all_before && Some(at) != place.own;
            let numbered = (self.dropped..).zip(&self.log);
            parcel.results = numbered.filter(is_new).map(|(_, it)| it.clone()).collect();
            // Each worker is sent what all others find, so each of many sends less.
            let factor = (workers as u64).saturating_mul(workers.div_ceil(BUSY_NETWORK) as u64);
            parcel.least_steps = Some(factor.saturating_mul(tuning::RELAYED_STEPS.of(tuning)));
            place = Place { all_before: self.dropped + self.log.len(), own: None };
        }
        self.busy.insert(job.number, place);
        parcel
    }

    /// The job `number` has ended or was stopped.
    pub(crate) fn receive(&mut self, number: usize, results: Option<Results>, tuning: &Tuning) {
        let Some(mut place) = self.busy.remove(&number) else { return };
        if let Some(results) = results {
            place.own = Some(self.dropped + self.log.len());
            self.words += results.entries.len();
            self.log.push_back(Arc::new(results));
            while self.words > tuning::RELAYED_KILOBYTES.of(tuning) << 7 {
                self.words -= self.log.pop_front().expect("the words are in the log").entries.len();
                self.dropped += 1;
            }
        }
        self.free.push(place);
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::testing::tuned;

    #[test]
    fn a_job_carries_the_newest_results_that_its_worker_lacks() {
        let (mut relay, tuning) =
            (Relay::default(), &tuned(&[("plan.relayed_kilobytes", 3.0)]).tuning);
        // Each job finds a kilobyte, marked with its number.
        let mut follow = |ended: Option<usize>, number: usize| {
            if let Some(ended) = ended {
                let results = Results { machine: ended as u64, entries: vec![0; 128] };
                relay.receive(ended, Some(results), tuning);
            }
            let job = Job { number, node: 0, cube: vec![], method: Method::Search(Duration::ZERO) };
            Vec::from_iter(relay.send(&job, 2, tuning).results.iter().map(|it| it.machine))
        };
        assert!(follow(None, 0).is_empty() && follow(None, 1).is_empty());
        assert!(follow(Some(0), 2).is_empty());
        assert_eq!(follow(Some(1), 3), [0]);
        assert_eq!(follow(Some(2), 4), [1]);
        assert!(follow(Some(4), 5).is_empty());
        assert_eq!(follow(Some(3), 6), [2, 4]);
        // One that comes late.
        assert_eq!(follow(None, 7), [2, 4, 3]);
    }
}
