//! The arguments that say how a search runs: on how many cores, and from which seed.

use std::num::NonZeroUsize;

use qsplit::Options;

#[derive(clap::Args, Clone, Copy, Debug)]
pub(super) struct SearchArgs {
    #[command(flatten)]
    threads: ThreadArgs,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

/// For a subcommand that makes no random choices.
#[derive(clap::Args, Clone, Copy, Debug)]
pub(super) struct ThreadArgs {
    /// Keep at most N cores busy [default: those available]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl SearchArgs {
    pub(super) fn applied_to(self, options: Options) -> Options {
        self.threads.applied_to(options).seed(self.seed)
    }
}

impl ThreadArgs {
    pub(super) fn applied_to(self, options: Options) -> Options {
        options.threads(self.threads.map_or(0, usize::from))
    }
}
