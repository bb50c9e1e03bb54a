//! A sample of the positions that a table was asked for, by which its tree is shaped.
//!
//! Asking for a slot spares a search the entries that want the other value. How many that are depends
//! on the searches as much as on the entries: most slots of a game have the same value most of the time.

use super::bits::all_ones;

const WORDS: usize = 4;
const SAMPLE: usize = 64 * WORDS;
/// Once the sample is full, one query in so many takes the place of the oldest.
const SPACING: usize = 32;
/// What all queries say of a slot counts as so many of those that reach a node.
const PRIOR_WEIGHT: f32 = 2.0;

/// Some of the sampled queries.
#[derive(Clone, Copy)]
pub(super) struct QuerySet([u64; WORDS]);

impl QuerySet {
    pub(super) const ALL: QuerySet = QuerySet([!0; WORDS]);

    pub(super) fn without(self, other: QuerySet) -> QuerySet {
        QuerySet(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    fn len(self) -> f32 {
        self.0.iter().map(|word| word.count_ones()).sum::<u32>() as f32
    }
}

#[derive(Default)]
pub(super) struct Queries {
    asked: usize,
    /// For each sampled query, the slots that are surely false, and then those that are surely true.
    latest: Vec<u64>,
    /// For each slot and value, the queries that rule it out, as of the last [`Queries::tally`].
    ruling_out: Vec<[QuerySet; 2]>,
}

impl Queries {
    pub(super) fn note(&mut self, common: &[u64], varying: &[u64]) {
        let stride = 2 * common.len();
        let place = match self.asked.checked_sub(SAMPLE) {
            None => Some(self.asked),
            Some(more) => more.is_multiple_of(SPACING).then_some(more / SPACING % SAMPLE),
        };
        self.asked += 1;
        let Some(place) = place else { return };
        self.latest.resize(self.latest.len().max(stride * (place + 1)), 0);
        let (low, high) = self.latest[stride * place..][..stride].split_at_mut(common.len());
        for (word, (&common, &varying)) in common.iter().zip(varying).enumerate() {
            (low[word], high[word]) = (!common & !varying, common & !varying);
        }
    }

    /// Makes the sample as it is now the one that counts. Returns the steps taken.
    pub(super) fn tally(&mut self, words: usize) -> usize {
        self.ruling_out = vec![[QuerySet([0; WORDS]); 2]; 64 * words];
        // A sample that is not full is taken several times.
        let queries = self.latest.chunks_exact(2 * words).cycle().take(SAMPLE);
        for (index, query) in queries.enumerate() {
            for (slots, ruled_out) in query.chunks_exact(words).zip([1, 0]) {
                for slot in all_ones(slots) {
                    self.ruling_out[slot][ruled_out].0[index / 64] |= 1 << (index % 64);
                }
            }
        }
        32 * words * SAMPLE
    }

    /// Those of `queries` that go on to the entries which want `value` in `slot`.
    pub(super) fn allowing(&self, queries: QuerySet, slot: usize, value: usize) -> QuerySet {
        self.ruling_out.get(slot).map_or(queries, |sets| queries.without(sets[value]))
    }

    pub(super) fn any_against(&self, queries: QuerySet, slot: usize, value: usize) -> bool {
        self.allowing(queries, slot, value).0 != queries.0
    }

    /// How likely a query like `queries` rules out `value` in `slot`.
    pub(super) fn chance_against(&self, queries: QuerySet, slot: usize, value: usize) -> f32 {
        let Some(sets) = self.ruling_out.get(slot) else { return 0.5 };
        let (all, prior) = (queries.len(), (sets[value].len() + 0.5) / (SAMPLE as f32 + 1.0));
        (all - queries.without(sets[value]).len() + PRIOR_WEIGHT * prior) / (all + PRIOR_WEIGHT)
    }
}
