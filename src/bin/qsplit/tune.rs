//! The hidden argument that sets knobs.

use qsplit::Options;

use super::Error;

#[derive(clap::Args, Clone, Debug)]
pub(super) struct TuneArgs {
    /// Set a number that steers a search. Unstable: for experiments only
    #[arg(long, value_name = "KNOB=VALUE", value_delimiter = ',', hide = true)]
    tune: Vec<String>,
}

impl TuneArgs {
    pub(super) fn applied_to(&self, options: Options) -> Result<Options, Error> {
        self.tune.iter().try_fold(options, |options, setting| {
            let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
            let tuned = options.tune(name, value.parse().unwrap_or(f64::NAN));
            tuned.map_err(|error| Error::Usage(format!("--tune: {error}")))
        })
    }
}
