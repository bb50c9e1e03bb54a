//! DepQBF's options, and the number of threads.

use std::ffi::CStr;
use std::time::Duration;

use qsplit::Options;
use qsplit::depqbf::{DOCUMENTED_TUNING, UNDOCUMENTED_TUNING};

use crate::boundary::note;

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
        self.apply(word).map_err(|(brief, full)| {
            note("qdpll_configure", full);
            brief
        })
    }

    /// A limit of zero is none.
    fn apply(&mut self, word: &str) -> Result<(), Refusal> {
        let (name, value) = word.split_once('=').map_or((word, None), |(n, v)| (n, Some(v)));
        let needs = |what| bad_value(format!("{name} needs {what}, not `{}`", value.unwrap_or("")));
        let text = || value.ok_or_else(|| bad_value(format!("{name} needs a value")));
        let number = || {
            text()?.parse().ok().filter(|n: &f64| n.is_finite()).ok_or_else(|| needs("a number"))
        };
        match (name, value) {
            ("--max-secs", _) => {
                let seconds = number()?;
                let time = Duration::try_from_secs_f64(seconds);
                let time = time.map_err(|_| needs("a number of seconds"))?;
                self.timeout = (seconds != 0.0).then_some(time);
            }
            ("--max-space", _) => {
                number()?;
                let megabytes: usize = text()?.parse().map_err(|_| needs("a whole number"))?;
                self.memory = (megabytes > 0).then_some(megabytes.saturating_mul(1 << 20));
            }
            ("--max-dec" | "--max-btracks", _) => {
                if number()? != 0.0 && !std::mem::replace(&mut self.has_warned, true) {
                    let why = "qsplit limits only time and memory";
                    note("qdpll_configure", format_args!("{name} is passed over: {why}"));
                }
            }
            ("-v", None) => self.is_verbose = true,
            // The winning move is always found.
            ("--qdo", None) => {}
            ("--trace", None | Some("qrp" | "bqrp"))
            | ("--pretty-print" | "--deps-only" | "--print-deps" | "--dump-dep-graph", None) => {
                let full = format!("{word} asks for a result that this library does not give");
                return Err((c"unsupported option", full));
            }
            _ => match tuning(name) {
                Some("") if value.is_none() => {}
                Some("=WORD") => _ = text()?,
                Some("=N") => _ = number()?,
                _ => {
                    let full = format!("the unknown option {word} is passed over");
                    return Err((c"unknown option", full));
                }
            },
        }
        Ok(())
    }
}

/// If `name` steers DepQBF's search, what it takes: nothing, `=WORD` or `=N`.
fn tuning(name: &str) -> Option<&'static str> {
    let usages = DOCUMENTED_TUNING.split_whitespace().chain(UNDOCUMENTED_TUNING.split_whitespace());
    usages
        .filter_map(|usage| usage.strip_prefix(name))
        .find(|rest| matches!(*rest, "" | "=WORD" | "=N"))
}

fn bad_value(full: String) -> Refusal {
    (c"the option's value is missing or bad", full)
}
