//! The result line and the witness, as the solvers of each format print them.

use std::io::{self, Write};
use std::process::ExitCode;

use qsplit::{Format, Lane};
use serde_json::{Value, json};

use super::{Error, output};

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
        Ok(ExitCode::from(answer.pick([10, 20, 0])))
    }

    fn write(self, answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
        let witness = answer.witness.as_deref().filter(|_| self.wants_witness());
        if self.json {
            return writeln!(out, "{}", answer.json(witness));
        }
        let on_one_line =
            self.partial_assignment || !matches!(answer.format, Format::Qdimacs | Format::Formula);
        let sign = |value: bool| if value { "" } else { "-" };
        if let Some(witness) = witness.filter(|_| on_one_line) {
            write!(out, "V")?;
            witness.iter().try_for_each(|(name, value)| write!(out, " {}{name}", sign(*value)))?;
            writeln!(out, " 0")?;
        }
        let mut lines = witness.filter(|_| !on_one_line).into_iter().flatten();
        match answer.format {
            Format::Qdimacs => {
                let (vars, clauses) = answer.header;
                writeln!(out, "s cnf {} {vars} {clauses}", answer.pick([1, 0, -1]))?;
                lines.try_for_each(|(name, value)| writeln!(out, "V {}{name} 0", sign(*value)))?;
                match answer.value.filter(|_| self.witness) {
                    Some(true) => writeln!(out, "c Satisfiable"),
                    Some(false) => writeln!(out, "c Unsatisfiable"),
                    None => Ok(()),
                }
            }
            Format::Formula => {
                writeln!(out, "{}", answer.word())?;
                lines.try_for_each(|(name, value)| writeln!(out, "{name} = {}", u8::from(*value)))
            }
            _ => writeln!(out, "r {}", answer.pick(["SAT", "UNSAT", "UNKNOWN"])),
        }
    }
}

impl Answer {
    pub(super) fn pick<T>(&self, [if_true, if_false, if_unknown]: [T; 3]) -> T {
        match self.value {
            Some(true) => if_true,
            Some(false) => if_false,
            None => if_unknown,
        }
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
