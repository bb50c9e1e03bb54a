//! The model that weighs the lanes: a linear score of their features, as the power of 2.
//!
//! Its terms are data, which `benches/lanes/train.py` fits. Each line has an owner, a feature, a weight, and the
//! least, usual and greatest value that the feature had in the records. The owner is a lane, a method or a
//! form. A term adds its weight for each unit that the feature is above the usual value. One whose feature
//! is not known yet adds nothing, and `base` always adds its weight.

use std::sync::LazyLock;

use super::structure::Features;

pub(crate) static QBF: LazyLock<Model> = LazyLock::new(|| Model::of(include_str!("qbf.tsv")));
pub(crate) static DQBF: LazyLock<Model> = LazyLock::new(|| Model::of(include_str!("dqbf.tsv")));

/// What the model calls a lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Names {
    pub(crate) lane: &'static str,
    pub(crate) method: &'static str,
    pub(crate) form: &'static str,
}

struct Term {
    owner: &'static str,
    feature: &'static str,
    weight: f64,
    range: [f64; 3],
}

pub(crate) struct Model(Vec<Term>);

impl Model {
    fn of(text: &'static str) -> Model {
        let term = |line: &'static str| {
            let mut fields = line.split_whitespace();
            let (owner, feature) = (fields.next()?, fields.next()?);
            let mut number = || fields.next()?.parse().ok();
            Some(Term {
                owner,
                feature,
                weight: number()?,
                range: [number()?, number()?, number()?],
            })
        };
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        Model(lines.map(|line| term(line).expect("a term has six fields")).collect())
    }

    pub(crate) fn weight<'a>(
        &self,
        Names { lane, method, form }: Names,
        features: impl Iterator<Item = &'a (&'static str, f64)> + Clone,
    ) -> f64 {
        let value = |&Term { feature, range: [least, usual, most], .. }: &Term| {
            let known = features.clone().find(|known| known.0 == feature);
            known.map_or(f64::from(feature == "base"), |known| known.1.clamp(least, most) - usual)
        };
        let own = self.0.iter().filter(|term| [lane, method, form].contains(&term.owner));
        own.map(|term| term.weight * value(term)).sum::<f64>().exp2()
    }

    /// What `lanes` weigh together before they start.
    pub(crate) fn weight_of_all(
        &self,
        lanes: impl Iterator<Item = Names>,
        features: &Features,
    ) -> f64 {
        lanes.map(|names| self.weight(names, features.iter())).sum()
    }
}
