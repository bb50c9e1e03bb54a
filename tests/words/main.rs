//! Words, counts, costs and SMT-LIB through the public API, against plain arithmetic and brute force.

mod counts;
mod dialogue;
mod operators;
mod parts;
mod quantified;

use qsplit::{Options, Script};

fn options() -> Options {
    // So that a search with no end fails its test.
    Options::new().threads(1).timeout(std::time::Duration::from_secs(60))
}

/// Runs `test` on `cases` seeds, and names the seed if it fails.
fn for_seeds(cases: u64, mut test: impl FnMut(&mut fastrand::Rng)) {
    let scale = std::env::var("QSPLIT_TEST_SCALE").ok().and_then(|text| text.parse().ok());
    for seed in 0..cases * scale.unwrap_or(1) {
        let test = std::panic::AssertUnwindSafe(|| test(&mut fastrand::Rng::with_seed(seed)));
        assert!(std::panic::catch_unwind(test).is_ok(), "failed on seed {seed}");
    }
}

fn responses(text: &str, options: &Options) -> Vec<qsplit::Response> {
    let (script, mut responses) = (Script::new(std::io::Cursor::new(text.to_owned())), Vec::new());
    let keep = |response| {
        responses.push(response);
        Ok(())
    };
    script.run(options, keep).unwrap();
    responses
}

/// The responses, a line each.
fn said(text: &str) -> String {
    responses(text, &options()).iter().map(|response| format!("{response}\n")).collect()
}
