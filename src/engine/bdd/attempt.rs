//! Work that may be given up, with the cause kept for the log.

use crate::limits::{Budget, Stop};

/// As [`Budget::within`], but the inner error tells why `work` gave up.
pub(super) fn attempt<T>(
    budget: &Budget,
    steps: u64,
    work: impl FnOnce() -> Result<T, Stop>,
) -> Result<Result<T, Stop>, Stop> {
    let mut cause = Stop::Spent("steps");
    let result = budget.within(steps, || work().inspect_err(|&stop| cause = stop))?;
    Ok(result.ok_or(cause))
}
