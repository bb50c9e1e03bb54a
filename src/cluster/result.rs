//! What a solver printed for a job. Whatever is in doubt is no answer.

use std::io::ErrorKind;
use std::path::Path;

use serde_json::Value;

use super::manifest::{Job, signed_literal};
use crate::instance::Header;
use crate::logic::Lit;

#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct JobResult {
    pub(crate) value: bool,
    /// As much of a first move as was printed.
    pub(crate) lits: Vec<Lit>,
}

#[derive(thiserror::Error, Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Refusal {
    #[error("no result yet")]
    Missing,
    #[error("cannot read its result: {0}")]
    Unreadable(ErrorKind),
    #[error("its result is cut off")]
    CutOff,
    #[error("its solver gave no answer")]
    Unknown,
    #[error("its result is that of another formula")]
    Foreign,
    #[error("its result says both true and false")]
    Contradictory,
    #[error("its result does not repeat its header")]
    Unlabelled,
}

/// What the lines of an output say.
#[derive(Default)]
struct Claims {
    /// `None` is unknown.
    values: Vec<Option<bool>>,
    lits: Vec<Lit>,
    repeats_header: bool,
}

impl JobResult {
    pub(crate) fn read(folder: &Path, job: &Job, strict: bool) -> Result<JobResult, Refusal> {
        match std::fs::read(folder.join(format!("{}.out", job.file))) {
            Ok(bytes) => JobResult::parse(&String::from_utf8_lossy(&bytes), job.header, strict),
            Err(cause) if cause.kind() == ErrorKind::NotFound => Err(Refusal::Missing),
            Err(cause) => Err(Refusal::Unreadable(cause.kind())),
        }
    }

    /// `header` is the job's, if it is QDIMACS.
    fn parse(text: &str, header: Option<Header>, strict: bool) -> Result<JobResult, Refusal> {
        if !text.ends_with('\n') {
            return Err(if text.is_empty() { Refusal::Missing } else { Refusal::CutOff });
        }
        let mut claims = Claims::default();
        text.lines().try_for_each(|line| claims.add(line, header))?;
        // An unknown may be followed by the answer of a second try.
        let mut values = claims.values.iter().flatten();
        let value = *values.next().ok_or(Refusal::Unknown)?;
        if values.any(|&other| other != value) {
            return Err(Refusal::Contradictory);
        }
        if strict && !claims.repeats_header {
            return Err(Refusal::Unlabelled);
        }
        Ok(JobResult { value, lits: claims.lits })
    }
}

impl Claims {
    fn add(&mut self, line: &str, header: Option<Header>) -> Result<(), Refusal> {
        let words: Vec<&str> = line.split_whitespace().collect();
        match words[..] {
            ["s", "cnf", code, ref counts @ ..] => {
                let own = header.map(|header| [header.vars, header.clauses].map(|n| n.to_string()));
                // The standard allows a time after the counts.
                let is_own = own.is_some_and(|own| counts.get(..2).is_some_and(|c| own == c));
                if !is_own && !counts.is_empty() {
                    return Err(Refusal::Foreign);
                }
                let value = ["0", "1"].contains(&code).then_some(code == "1");
                self.repeats_header |= is_own && value.is_some();
                self.values.push(value);
            }
            ["r", "SAT" | "UNSAT"] if header.is_some() => return Err(Refusal::Foreign),
            ["SAT"] | ["r", "SAT"] | ["s", "SATISFIABLE"] | ["c", "Satisfiable"] => {
                self.values.push(Some(true));
            }
            ["UNSAT"] | ["r", "UNSAT"] | ["s", "UNSATISFIABLE"] | ["c", "Unsatisfiable"] => {
                self.values.push(Some(false));
            }
            ["V", ref numbers @ ..] => {
                let numbers = numbers.iter().filter(|&&number| number != "0");
                for number in numbers {
                    self.lits.push(literal(number)?);
                }
            }
            _ if line.starts_with('{') => self.add_json(&line.parse().unwrap_or_default())?,
            _ => {}
        }
        Ok(())
    }

    /// The output of `qsplit --json`.
    fn add_json(&mut self, object: &Value) -> Result<(), Refusal> {
        self.values.push(object["result"].as_str().and_then(|word| word.parse().ok()));
        for (name, value) in object["witness"].as_object().into_iter().flatten() {
            self.lits.push(literal(name)?.negate_if(value == false));
        }
        Ok(())
    }
}

/// The variables of every job are numbers.
fn literal(word: &str) -> Result<Lit, Refusal> {
    word.parse().ok().and_then(signed_literal).ok_or(Refusal::Foreign)
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER: Option<Header> = Some(Header { vars: 120, clauses: 34 });

    fn result(value: bool, numbers: &[i64]) -> Result<JobResult, Refusal> {
        Ok(JobResult { value, lits: numbers.iter().filter_map(|&n| signed_literal(n)).collect() })
    }

    #[test]
    fn reads_the_output_of_each_solver() {
        for (text, header, expected) in [
            ("s cnf 1 120 34\nV 1 0\nV -2 0\n", HEADER, result(true, &[1, -2])),
            ("c options\r\ns cnf 0 120 34\r\n\r\nc Unsatisfiable\r\n", HEADER, result(false, &[])),
            ("s cnf -1 120 34\ns cnf 1 120 34 0.25\n", HEADER, result(true, &[])),
            ("UNSAT\n", HEADER, result(false, &[])),
            ("c Satisfiable\n", HEADER, result(true, &[])),
            ("V  -1 +7\ns cnf 1\n", HEADER, result(true, &[-1, 7])),
            ("V 3 -4 0\nr UNSAT\n", None, result(false, &[3, -4])),
            ("{\"result\":\"true\",\"witness\":{\"5\":false}}\n", None, result(true, &[-5])),
        ] {
            assert_eq!(JobResult::parse(text, header, false), expected, "{text}");
        }
    }

    #[test]
    fn refuses_what_is_in_doubt() {
        for (text, header, expected) in [
            ("s cnf -1 120 34\n", HEADER, Refusal::Unknown),
            ("Segmentation fault\n", HEADER, Refusal::Unknown),
            ("r UNKNOWN\n", None, Refusal::Unknown),
            ("s cnf 1 121 34\nc Satisfiable\n", HEADER, Refusal::Foreign),
            ("s cnf 1 120\n", HEADER, Refusal::Foreign),
            ("s cnf 1 120 34\n", None, Refusal::Foreign),
            ("r SAT\n", HEADER, Refusal::Foreign),
            ("V a 0\nr SAT\n", None, Refusal::Foreign),
            ("s cnf 1 120 34\ns cnf 0 120 34\n", HEADER, Refusal::Contradictory),
        ] {
            assert_eq!(JobResult::parse(text, header, false), Err(expected), "{text}");
        }
        assert_eq!(JobResult::parse("SAT\n", HEADER, true), Err(Refusal::Unlabelled));
    }

    #[test]
    fn no_part_of_a_result_line_is_an_answer() {
        let line = "s cnf 1 120 34\n";
        assert_eq!(JobResult::parse(line, HEADER, true), result(true, &[]));
        assert!((0..line.len()).all(|len| JobResult::parse(&line[..len], HEADER, false).is_err()));
    }
}
