//! DepQBF's options, and the number of threads.

use std::ffi::CStr;
use std::time::Duration;

use qsplit::Options;

use crate::boundary::note;
use crate::depqbf::DEPQBF;
use crate::option::{self, Given};
use crate::table::Effect;

/// For the caller, who never frees it, and in full for standard error.
type Refusal = (&'static CStr, String);

#[derive(Default)]
pub(crate) struct Settings {
    pub(crate) timeout: Option<Duration>,
    pub(crate) is_verbose: bool,
    memory: Option<usize>,
    threads: usize,
    /// A step limit is set anew for every call, and one warning is enough.
    has_warned: bool,
}

impl Settings {
    /// A program may run a solver on each core, so the default is one thread, as in DepQBF.
    pub(crate) fn new() -> Settings {
        let setting = std::env::var_os("QSPLIT_THREADS").filter(|text| !text.is_empty());
        let threads = setting.map_or(1, |text| {
            let count = text.to_str().and_then(|text| text.parse().ok()).filter(|&count| count > 0);
            count.unwrap_or_else(|| {
                note(
                    "qdpll_create",
                    "QSPLIT_THREADS is not a positive number, so one core is used",
                );
                1
            })
        });
        Settings { threads, ..Settings::default() }
    }

    pub(crate) fn options(&self) -> Options {
        let options = Options::new().threads(self.threads);
        let options = self.timeout.into_iter().fold(options, Options::timeout);
        self.memory.into_iter().fold(options, Options::memory)
    }

    /// Few callers look at the result, so a refusal is also printed.
    pub(crate) fn configure(&mut self, word: &str) -> Result<(), &'static CStr> {
        let rows = DEPQBF.documented.iter().chain(DEPQBF.undocumented);
        let result = match option::find(rows, word, None) {
            Some(given) => given.map_err(bad_value).and_then(|given| self.apply(given)),
            None => Err((c"unknown option", format!("the unknown option {word} is passed over"))),
        };
        result.map_err(|(brief, full)| {
            note("qdpll_configure", full);
            brief
        })
    }

    fn apply(&mut self, given: Given) -> Result<(), Refusal> {
        let Given { name, effect, value, .. } = given;
        let needs = |what| bad_value(format!("{name} needs {what}, not `{value}`"));
        match effect {
            Effect::Seconds => {
                let time = value.parse().ok().and_then(|n| Duration::try_from_secs_f64(n).ok());
                let time = time.ok_or_else(|| needs("a number of seconds"))?;
                self.timeout = given.is_on().then_some(time);
            }
            Effect::Megabytes => {
                let megabytes: usize = value.parse().map_err(|_| needs("a whole number"))?;
                self.memory = given.is_on().then_some(megabytes.saturating_mul(1 << 20));
            }
            Effect::Verbose => self.is_verbose = true,
            Effect::StepLimit => {
                if given.is_on()
                    && !std::mem::replace(&mut self.has_warned, true)
                    && let Ok(Some(warning)) = given.objection()
                {
                    note("qdpll_configure", warning);
                }
            }
            // The winning move is always found.
            Effect::Tune | Effect::Witness => {}
            _ => {
                let full = format!("{name} asks for a result that this library does not give");
                return Err((c"unsupported option", full));
            }
        }
        Ok(())
    }
}

fn bad_value(full: String) -> Refusal {
    (c"the option's value is missing or bad", full)
}
