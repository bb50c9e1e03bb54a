//! A reader of the part of cleansed QCIR-G14 that all circuit solvers take, which shares nothing with
//! qsplit's: blocks that alternate, an output that is a gate, and `and` and `or` gates whose operands
//! are distinct and defined before them.

use std::collections::BTreeSet;

use crate::games::{Order, wins};

pub struct File {
    comments: Vec<String>,
    order: Order,
    /// Its number, whether it is an `and`, and its operands.
    gates: Vec<(u32, bool, Vec<i32>)>,
    output: u32,
}

/// The keyword and the operands of `keyword(1, -2)`.
fn statement(text: &str) -> Option<(&str, Vec<i32>)> {
    let (keyword, list) = text.strip_suffix(')')?.split_once('(')?;
    let number = |word: &str| word.parse().ok().filter(|n: &i32| n.to_string() == word);
    Some((keyword, list.split(", ").map(number).collect::<Option<_>>()?))
}

impl File {
    pub fn read(text: &str) -> Result<File, String> {
        let mut lines = text.strip_suffix('\n').ok_or("the last line does not end")?.split('\n');
        let count = lines.next().and_then(|line| line.strip_prefix("#QCIR-G14 ")?.parse().ok());
        let count: i32 = count.ok_or("no header with a count")?;
        let mut file =
            File { comments: Vec::new(), order: Order::new(), gates: Vec::new(), output: 0 };
        let mut defined = BTreeSet::new();
        for line in lines {
            file.add(line, &mut defined).ok_or(format!("`{line}` is not allowed here"))?;
        }
        match () {
            _ if !defined.into_iter().eq(1..=count) => {
                Err("the numbers are not 1 to the count".into())
            }
            _ if !file.gates.iter().any(|gate| gate.0 == file.output) => {
                Err("the output is no gate".into())
            }
            _ => Ok(file),
        }
    }

    fn add(&mut self, line: &str, defined: &mut BTreeSet<i32>) -> Option<()> {
        if let Some(comment) = line.strip_prefix("# ") {
            self.comments.push(comment.into());
            return Some(());
        }
        let (gate, rest) =
            line.split_once(" = ").map_or((None, line), |(gate, rest)| (Some(gate), rest));
        let (keyword, operands) = statement(rest)?;
        let is_allowed = match (gate, keyword, self.output) {
            (None, "exists" | "forall", 0) => {
                let exists = keyword == "exists";
                let alternates = self.order.last().is_none_or(|last| last.1 != exists);
                self.order.extend(operands.iter().map(|&var| (var as u32, exists)));
                alternates && operands.iter().all(|&var| defined.insert(var))
            }
            (None, "output", 0) => {
                self.output = operands[0].try_into().ok()?;
                operands.len() == 1
            }
            (Some(gate), "and" | "or", 1..) => {
                let (gate, read) =
                    (gate.parse().ok()?, BTreeSet::from_iter(operands.iter().map(|o| o.abs())));
                let is_sound = read.len() == operands.len() && read.is_subset(defined);
                self.gates.push((gate as u32, keyword == "and", operands));
                is_sound && defined.insert(gate)
            }
            _ => false,
        };
        is_allowed.then_some(())
    }

    /// The number that a comment gives `name`.
    pub fn number(&self, name: &str) -> u32 {
        let mut listed = self.comments.iter().filter_map(|comment| comment.split_once(' '));
        listed.find(|entry| entry.1 == name).unwrap().0.parse().unwrap()
    }

    pub fn value(&self, moves: &[(u32, bool)]) -> bool {
        wins(&self.order, &mut moves.iter().copied().collect(), &|values| {
            let mut values = (values.len() == self.order.len()).then(|| values.clone())?;
            for (gate, is_and, operands) in &self.gates {
                let mut read = operands.iter().map(|&o| values[&o.unsigned_abs()] == (o > 0));
                let value = if *is_and { read.all(|value| value) } else { read.any(|value| value) };
                values.insert(*gate, value);
            }
            Some(values[&self.output])
        })
    }
}
