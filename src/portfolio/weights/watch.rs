//! Watches one lane at work, and weighs it by its form and by its progress so far.
//!
//! Progress is what the lane's counters show, and the facts that its engine has [observed](Sign). Rates are
//! logarithms to the base 2.

use std::time::Duration;

use super::model::{Model, Names};
use super::structure::Features;
use crate::engine::Sign;
use crate::stats::{Counter, magnitude};

/// Before this, the counters say little.
const FIRST_MOMENT: Duration = Duration::from_millis(12);

pub(crate) struct Watch {
    model: &'static Model,
    names: Names,
    structure: Features,
    signs: Features,
    rates: Features,
    counts: [u64; Counter::ALL.len()],
    /// When the rates were last taken, and the rounds of work by then. They are taken again at twice that.
    measured: (Duration, u64),
    is_logged: bool,
}

impl Watch {
    pub(crate) fn new(model: &'static Model, names: Names, structure: Features) -> Watch {
        let (signs, rates, measured) = Default::default();
        Watch { model, names, structure, signs, rates, counts: [0; _], measured, is_logged: false }
    }

    /// From now on its features go to the log.
    pub(crate) fn log(&mut self) {
        self.is_logged = true;
        self.tell(Duration::ZERO, &self.structure);
    }

    pub(crate) fn name(&self) -> &'static str {
        self.names.lane
    }

    pub(crate) fn count(&mut self, counter: Counter, amount: u64) {
        self.counts[counter as usize] += amount;
    }

    pub(crate) fn observe(&mut self, sign: Sign, value: f64) {
        self.signs.retain(|known| known.0 != sign.name());
        self.signs.push((sign.name(), value));
    }

    /// Its weight, now that it has run for so long.
    pub(crate) fn weight(&mut self, ran: Duration) -> f64 {
        if ran >= FIRST_MOMENT.max(2 * self.measured.0) {
            self.measure(ran);
            self.tell(ran, &[&self.signs[..], &self.rates].concat());
        }
        self.model.weight(self.names, self.structure.iter().chain(&self.signs).chain(&self.rates))
    }

    fn measure(&mut self, ran: Duration) {
        use Counter::*;
        let count = |counter: Counter| self.counts[counter as usize] as usize;
        let learned = count(LearnedClauses) + count(LearnedCubes);
        let rounds = count(Refinements) + if learned > 0 { learned } else { count(Splits) };
        let pace =
            |rounds: usize, time: Duration| magnitude(rounds) - (1e3 * time.as_secs_f64()).log2();
        let (before, earlier) = (self.measured.0, self.measured.1 as usize);
        let recent = pace(rounds - earlier.min(rounds), ran - before);
        let ratio = |a: usize, b: usize| (b > 0).then(|| magnitude(a) - magnitude(b));
        let rates = [
            ("age", Some((1e3 * ran.as_secs_f64()).log2())),
            ("pace", Some(recent)),
            // Refinements that pile up without growing more general make each round slower.
            ("slowdown", (earlier > 0).then(|| pace(earlier, before) - recent)),
            ("calls_per_refinement", ratio(count(SatCalls), count(Refinements))),
            // A general refinement drives the next move far from the last.
            ("changes_per_refinement", ratio(count(ChangedValues), count(Refinements))),
            (
                "functions_per_refinement",
                ratio(count(LearnedFunctions), count(Refinements))
                    .filter(|_| count(LearnedFunctions) > 0),
            ),
            ("hits_per_split", ratio(count(CacheHits), count(Splits)).filter(|_| learned == 0)),
            ("splits_per_constraint", ratio(count(Splits), learned)),
            ("literals_per_constraint", ratio(count(LearnedLiterals), learned)),
            (
                "cubes_per_clause",
                (learned > 0)
                    .then(|| magnitude(count(LearnedCubes)) - magnitude(count(LearnedClauses))),
            ),
        ];
        self.rates = rates.into_iter().filter_map(|(name, rate)| Some((name, rate?))).collect();
        self.measured = (ran, rounds as u64);
    }

    /// `benches/lanes/record.py` reads these lines.
    fn tell(&self, ran: Duration, features: &Features) {
        if self.is_logged {
            let (Names { lane, method, form }, seconds) = (self.names, ran.as_secs_f64());
            let pairs =
                String::from_iter(features.iter().map(|(name, it)| format!(" {name}={it:.3}")));
            log::trace!("{lane} is {method} on {form}, and has after {seconds:.3} s:{pairs}");
        }
    }
}
