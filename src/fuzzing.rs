//! What the target in `fuzz/` calls. A reader must not panic, a refusal must display, and what was
//! read must be written in a form that reads back.

use std::fmt::Debug;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use crate::Family;
use crate::api::convert::Converted;
use crate::api::{Error, Evidence, Options, Qbf, Reason, Response, Script};
use crate::engine::Engine;
use crate::format::{self, ReadError, Reading, Source};
use crate::instance::{Body, Format};
use crate::limits::Budget;
use crate::problem::Problem;

/// A few lines of quantifier gates can stand for an exponential formula.
const STEPS: u64 = 1 << 20;
/// The size of the game that `fuzz/run` makes lemmas for.
const NIM: usize = 5;

fn read<T>(bytes: &[u8], reader: impl Fn(&Source, &Budget) -> Result<T, ReadError>) -> Option<T> {
    let budget = Budget::unlimited();
    let attempt =
        || match Source::read("", bytes, |_| {}, &budget).and_then(|s| reader(&s, &budget)) {
            Ok(read) => Ok(Some(read)),
            Err(ReadError::Invalid(diagnostic)) => {
                assert!(diagnostic.to_string().len() < 1 << 16);
                Ok(None)
            }
            Err(ReadError::Stopped(stop)) => Err(stop),
        };
    budget.within(STEPS, attempt).ok()??
}

fn assert_reads_back<T: Debug>(
    write: impl Fn(&mut dyn Write) -> io::Result<()>,
    reader: impl Fn(&Source, &Budget) -> Result<T, ReadError>,
) {
    let mut text = Vec::new();
    write(&mut text).expect("memory can be written");
    reader(&Source::new("", text), &Budget::unlimited()).expect("what was written reads back");
}

fn instance(bytes: &[u8], format: Format) {
    let as_read = |reading| {
        move |source: &Source, budget: &Budget| format::read(source, reading, &mut vec![], budget)
    };
    let reading = Reading { format: Some(format), ignore_header: bytes.len() % 2 == 1 };
    let Some(problem) = read(bytes, as_read(reading)) else {
        format::detect(bytes);
        return;
    };
    let Problem::Linear(instance) = problem else { return dependent(&Qbf::of(problem)) };
    for &to in Format::ALL {
        let budget = Budget::unlimited();
        if let Ok(Some(converted)) = budget.within(STEPS, || Converted::of(&instance, to, &budget))
        {
            let converted = converted.strict();
            assert_reads_back(|out| converted.write(out), as_read(Reading::default()));
            if let Body::Circuit(qbf) = &*converted.0.body {
                let write = |out: &mut dyn Write| {
                    format::qcir::write_cleansed(qbf, &converted.0.names, out)
                };
                assert_reads_back(write, as_read(Reading::default()));
            }
        }
    }
}

/// A DQBF must read back as one, and its certificate must verify.
fn dependent(dqbf: &Qbf) {
    let options = Options::new().threads(1).timeout(Duration::from_millis(100));
    for format in [Format::Qdimacs, Format::Qcir] {
        let mut text = Vec::new();
        dqbf.write(format, &mut text).expect("memory can be written");
        let back = Qbf::read(&text[..], &Options::new()).expect("what was written reads back");
        assert!(back.dependencies().is_some(), "it stays a DQBF");
    }
    let answer = dqbf.solve(&options.clone().engine(Engine::Expansion).certificate(true));
    assert_ne!(answer.value(), Err(Reason::Fault));
    if let Some(certificate) = answer.certificate() {
        assert!(matches!(dqbf.check(certificate, &options), Ok(_) | Err(Error::Stopped(_))));
    }
}

/// From a stream, with every question answered, and no lane's panic passed over.
fn script(bytes: &[u8]) {
    let options = Options::new().threads(1).deadline(Instant::now() + Duration::from_millis(100));
    let ran = Script::new(io::Cursor::new(bytes.to_vec())).run(&options, |response| {
        assert!(
            !matches!(&response, Response::Checked(answer) if answer.value() == Err(Reason::Fault))
        );
        write!(io::sink(), "{response}")
    });
    assert!(matches!(ran, Ok(()) | Err(Error::Stopped(Reason::Time))), "{ran:?}");
}

/// Lemmas must read back. Whatever they say, no strategy of the loser passes with them.
fn lemmas(bytes: &[u8]) {
    let Some(lemmas) =
        read(bytes, |it, budget| Ok(format::lemmas::read(it.bytes(), budget)?)).flatten()
    else {
        return;
    };
    let mut text = Vec::new();
    format::lemmas::write(&lemmas, &mut text).expect("memory can be written");
    let back = format::lemmas::read(&text, &Budget::unlimited());
    assert!(
        matches!(back, Ok(Some(back)) if back.size() == lemmas.size()),
        "what was written reads back"
    );

    let options = Options::new().threads(1).timeout(Duration::from_millis(100));
    let options = options.tune("check.head_start", 1.0).expect("it is a knob");
    let qbf = Family::Nim.generate(NIM, 0).expect("it has that size");
    if let Ok(Ok(verified)) = Evidence::read(bytes, &options).map(|it| qbf.check(it, &options)) {
        assert_eq!(Ok(verified.value()), qbf.solve(&Options::new().threads(1)).value());
    }
}

/// Feeds `bytes` to the reader of this name.
pub fn fuzz(reader: &str, bytes: &[u8]) {
    match reader {
        "aiger" => drop(read(bytes, format::aiger::read)),
        "lemmas" => lemmas(bytes),
        "moves" => {
            if let Some(moves) = read(bytes, format::moves::read) {
                assert_reads_back(|out| moves.write(out), format::moves::read);
            }
        }
        "qrp" => {
            if let Some(qrp) = read(bytes, format::qrp::read) {
                assert_reads_back(|out| format::qrp::write(out, &qrp), format::qrp::read);
            }
        }
        "tracecheck" => {
            if let Some(trace) = read(bytes, format::tracecheck::read) {
                let write = |out: &mut dyn Write| format::tracecheck::write(out, &trace);
                assert_reads_back(write, format::tracecheck::read);
            }
        }
        "smtlib" => {
            instance(bytes, Format::Smtlib);
            script(bytes);
        }
        _ => instance(bytes, Format::named(reader).expect("the name of a reader")),
    }
}
