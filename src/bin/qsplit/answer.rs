//! The result line and the witness, as the solvers of each format print them.

use std::io::{self, Write};
use std::process::ExitCode;

use qsplit::{Format, Lane, Word};
use serde_json::{Value, json};

use super::entry::Entry;
use super::output::{self, note};
use super::{Error, memory};

/// The options that shape an answer.
#[derive(clap::Args, Clone, Copy, Default, Debug)]
pub(super) struct AnswerArgs {
    /// Also print the winning first move
    #[arg(long, visible_alias = "qdo")]
    pub(super) witness: bool,
    /// The same, on one line `V 1 -2 0` before the result
    #[arg(long, visible_alias = "partial-assignments")]
    pub(super) partial_assignment: bool,
    /// Print one JSON object and nothing else
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Answer {
    pub(super) format: Format,
    /// The counts of variables and clauses that the result line repeats.
    pub(super) header: (u64, u64),
    /// `None` is unknown.
    pub(super) value: Option<bool>,
    /// The outermost block by name, if its player wins.
    pub(super) witness: Option<Vec<(String, bool)>>,
    /// Those of the formula.
    pub(super) words: Vec<Word>,
    /// The engine that answered.
    pub(super) engine: Option<&'static str>,
    pub(super) seconds: f64,
    pub(super) stats: Vec<(&'static str, u64)>,
    pub(super) lanes: Vec<Lane>,
}

impl AnswerArgs {
    pub(super) fn wants_witness(self) -> bool {
        self.witness || self.partial_assignment
    }

    /// Prints `answer`, and gives its exit status.
    pub(super) fn print(self, answer: &Answer) -> Result<ExitCode, Error> {
        output::print(|out| self.write(answer, out))?;
        Ok(exit_status(answer.value))
    }

    fn write(self, answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
        let witness = answer.witness.as_deref().filter(|_| self.wants_witness());
        if self.json {
            return writeln!(out, "{}", answer.json(witness));
        }
        let on_one_line = self.partial_assignment
            || !matches!(answer.format, Format::Qdimacs | Format::Formula | Format::Smtlib);
        if let Some(witness) = witness.filter(|_| on_one_line) {
            write_one_line(out, witness)?;
        }
        let lines = witness.filter(|_| !on_one_line).unwrap_or_default();
        match answer.format {
            Format::Qdimacs => {
                answer.write_solution_line(out)?;
                write_literal_lines(out, lines)?;
                match answer.value.filter(|_| self.witness) {
                    Some(true) => writeln!(out, "c Satisfiable"),
                    Some(false) => writeln!(out, "c Unsatisfiable"),
                    None => Ok(()),
                }
            }
            Format::Formula | Format::Smtlib => {
                let is_script = answer.format == Format::Smtlib;
                writeln!(
                    out,
                    "{}",
                    if is_script {
                        answer.pick(["sat", "unsat", "unknown"])
                    } else {
                        answer.word()
                    }
                )?;
                let (names, values): (Vec<String>, Vec<bool>) = lines.iter().cloned().unzip();
                let entries = Entry::all(&names, &answer.words);
                entries.iter().try_for_each(|entry| writeln!(out, "{}", entry.with(&values)))
            }
            _ => writeln!(out, "r {}", answer.capitals()),
        }
    }
}

impl Answer {
    /// That of one `check-sat`, for its counters.
    pub(super) fn of_script(answer: &qsplit::Answer, seconds: f64) -> Answer {
        Answer {
            format: Format::Smtlib,
            header: (0, 0),
            value: answer.value().ok(),
            witness: None,
            words: Vec::new(),
            engine: answer.engine().map(|engine| engine.name()),
            seconds,
            stats: answer.stats().to_vec(),
            lanes: answer.lanes().to_vec(),
        }
    }

    pub(super) fn pick<T>(&self, choices: [T; 3]) -> T {
        pick(self.value, choices)
    }

    pub(super) fn capitals(&self) -> &'static str {
        self.pick(["SAT", "UNSAT", "UNKNOWN"])
    }

    pub(super) fn write_solution_line(&self, out: &mut dyn Write) -> io::Result<()> {
        let (vars, clauses) = self.header;
        writeln!(out, "s cnf {} {vars} {clauses}", self.pick([1, 0, -1]))
    }

    fn word(&self) -> &'static str {
        self.pick(["true", "false", "unknown"])
    }

    fn json(&self, witness: Option<&[(String, bool)]>) -> Value {
        let stats: Value = self.stats.iter().copied().collect();
        let seconds = (self.seconds * 1e6).round() / 1e6;
        let mut object = json!({"result": self.word(), "engine": self.engine, "seconds": seconds, "stats": stats});
        if !self.lanes.is_empty() {
            let entry = |lane: &Lane| {
                let seconds = lane.time().as_micros() as f64 / 1e6;
                json!({"name": lane.name(), "seconds": seconds, "status": lane.status()})
            };
            object["lanes"] = self.lanes.iter().map(entry).collect();
        }
        if let Some(witness) = witness {
            object["witness"] = witness.iter().cloned().collect();
        }
        object
    }
}

pub(super) fn pick<T>(value: Option<bool>, [if_true, if_false, if_unknown]: [T; 3]) -> T {
    match value {
        Some(true) => if_true,
        Some(false) => if_false,
        None => if_unknown,
    }
}

pub(super) fn exit_status(value: Option<bool>) -> ExitCode {
    ExitCode::from(value.map_or(0, |value| if value { 10 } else { 20 }))
}

pub(super) fn write_one_line(out: &mut dyn Write, witness: &[(String, bool)]) -> io::Result<()> {
    write!(out, "V")?;
    witness.iter().try_for_each(|(name, value)| write!(out, " {}{name}", sign(*value)))?;
    writeln!(out, " 0")
}

pub(super) fn write_literal_lines(
    out: &mut dyn Write,
    witness: &[(String, bool)],
) -> io::Result<()> {
    witness.iter().try_for_each(|(name, value)| writeln!(out, "V {}{name} 0", sign(*value)))
}

fn sign(value: bool) -> &'static str {
    if value { "" } else { "-" }
}

pub(super) fn note_stats(answer: &Answer) {
    answer.engine.iter().for_each(|engine| note(format_args!("c engine {engine}")));
    note(format_args!("c seconds {:.3}", answer.seconds));
    note(format_args!("c megabytes {}", memory::resident() >> 20));
    answer.stats.iter().for_each(|(name, count)| note(format_args!("c {name} {count}")));
    for lane in &answer.lanes {
        let seconds = lane.time().as_secs_f64();
        note(format_args!("c lane {} {seconds:.3} s, {}", lane.name(), lane.status()));
    }
}
