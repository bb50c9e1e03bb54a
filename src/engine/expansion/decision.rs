//! Decision trees that fit given samples (ID3, with Gini's impurity).

use crate::limits::{Budget, Stop, deeper};
use crate::logic::Edge;
use crate::logic::bits::all_ones;

/// A bit for each sample.
pub(super) type Column = u64;

pub(super) enum Decision {
    Leaf(bool),
    /// On the feature at this position: if false, if true.
    Test(usize, Box<[Decision; 2]>),
}

/// The features of a sample, a bit for each, and the value that is wanted there.
pub(super) type Row<'a> = (&'a [u64], bool);

pub(super) fn feature(bits: &[u64], position: usize) -> bool {
    bits[position / 64] >> (position % 64) & 1 == 1
}

impl Decision {
    /// A tree that gives `wanted` on `samples`. It is at most as deep as there are samples.
    pub(super) fn fit(features: &[Column], wanted: Column, samples: Column) -> Decision {
        let impurity = |samples: Column| {
            let (ones, all) = ((wanted & samples).count_ones(), samples.count_ones());
            ((ones * (all - ones)) << 16) / all
        };
        let majority = Decision::Leaf(2 * (wanted & samples).count_ones() > samples.count_ones());
        if impurity(samples) == 0 {
            return majority;
        }
        let splits = features.iter().map(|feature| [samples & !feature, samples & feature]);
        let proper = splits.enumerate().filter(|(_, sides)| !sides.contains(&0));
        match proper.min_by_key(|(_, sides)| impurity(sides[0]) + impurity(sides[1])) {
            Some((position, sides)) => Decision::Test(
                position,
                Box::new(sides.map(|side| Decision::fit(features, wanted, side))),
            ),
            None => majority,
        }
    }

    /// The same for any number of `rows`, no two of which have the same `width` features.
    pub(super) fn fit_rows(
        rows: &mut [Row<'_>],
        width: usize,
        budget: &Budget,
    ) -> Result<Decision, Stop> {
        let wanted = rows.iter().filter(|(_, value)| *value).count();
        if wanted == 0 || wanted == rows.len() {
            return Ok(Decision::Leaf(wanted > 0));
        }
        budget.spend(rows.len() * (1 + width))?;
        if rows.len() <= Column::BITS as usize {
            let (mut features, mut values) = (vec![0; width], 0);
            for (sample, &(bits, value)) in rows.iter().enumerate() {
                all_ones(bits).for_each(|position| features[position] |= 1 << sample);
                values |= Column::from(value) << sample;
            }
            return Ok(Decision::fit(&features, values, Column::MAX >> (64 - rows.len())));
        }
        // For each feature, how many rows have it, and how many of those want true.
        let mut counts = vec![(0, 0); width];
        for &(bits, value) in rows.iter() {
            for position in all_ones(bits) {
                counts[position].0 += 1;
                counts[position].1 += usize::from(value);
            }
        }
        let impurity =
            |all: usize, ones: usize| ((ones as u64 * (all - ones) as u64) << 8) / all as u64;
        let proper =
            counts.iter().enumerate().filter(|(_, (all, _))| (1..rows.len()).contains(all));
        let best = proper.min_by_key(|&(_, &(all, ones))| {
            impurity(all, ones) + impurity(rows.len() - all, wanted - ones)
        });
        let (position, &(high, _)) = best.expect("rows differ in some feature");
        rows.sort_by_key(|&(bits, _)| feature(bits, position));
        let (low, high) = rows.split_at_mut(rows.len() - high);
        let fit = |side| deeper(|| Decision::fit_rows(side, width, budget));
        Ok(Decision::Test(position, Box::new([fit(low)?, fit(high)?])))
    }

    pub(super) fn play(&self, feature: &impl Fn(usize) -> bool) -> bool {
        let mut tree = self;
        loop {
            match tree {
                Decision::Leaf(value) => return *value,
                Decision::Test(position, sides) => tree = &sides[usize::from(feature(*position))],
            }
        }
    }

    pub(super) fn predict(&self, features: &[Column]) -> Column {
        match self {
            Decision::Leaf(value) => {
                if *value {
                    !0
                } else {
                    0
                }
            }
            Decision::Test(position, sides) => {
                let [low, high] = sides.each_ref().map(|side| side.predict(features));
                features[*position] & high | !features[*position] & low
            }
        }
    }

    /// As gates. `choose` makes one that is its second argument if the feature is true, else its third.
    pub(super) fn build(&self, choose: &mut impl FnMut(usize, Edge, Edge) -> Edge) -> Edge {
        match self {
            Decision::Leaf(value) => Edge::constant(*value),
            Decision::Test(position, sides) => {
                let [low, high] = sides.each_ref().map(|side| deeper(|| side.build(choose)));
                choose(*position, high, low)
            }
        }
    }
}
