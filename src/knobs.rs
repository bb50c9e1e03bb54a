//! Every number that steers a search.

use crate::tuning::Declaration;
use crate::{check, engine, portfolio, project, shrink, words};

pub(crate) fn knobs() -> impl Iterator<Item = &'static Declaration> {
    let others = [
        portfolio::cubes::tuning::KNOBS,
        check::tuning::KNOBS,
        words::tuning::KNOBS,
        shrink::tuning::KNOBS,
        project::synthesis::tuning::KNOBS,
    ];
    portfolio::tuning::KNOBS.iter().chain(engine::knobs()).chain(others.into_iter().flatten())
}
