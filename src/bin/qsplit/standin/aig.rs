//! A circuit that the library wrote as ASCII AIGER, taken apart so that it can be given the outputs
//! that CADET's has.
//!
//! Invariant: the inputs are the variables from 1 on, the gates follow them without a gap, and each
//! gate comes after its operands. The library numbers them so, and binary AIGER needs it.

use std::io::{self, Write};

/// Twice a variable, plus one if it is negated. 0 is false.
pub(super) type Literal = u64;

pub(super) const TRUE: Literal = 1;

#[derive(Debug, Default)]
pub(super) struct Aig {
    pub(super) inputs: Vec<String>,
    pub(super) outputs: Vec<(String, Literal)>,
    gates: Vec<[Literal; 2]>,
    /// From the line `c` on. They may hold lemmas, which name inputs and outputs by their places.
    comments: String,
}

impl Aig {
    pub(super) fn with_inputs(inputs: Vec<String>) -> Aig {
        Aig { inputs, ..Aig::default() }
    }

    /// `None` if `text` breaks the invariant.
    pub(super) fn parse(text: &[u8]) -> Option<Aig> {
        let mut lines = str::from_utf8(text).ok()?.strip_prefix("aag ")?.lines();
        let mut numbers = || -> Option<Vec<u64>> {
            lines.next()?.split(' ').map(|word| word.parse().ok()).collect()
        };
        let [_, inputs, 0, outputs, gates] = numbers()?[..] else { return None };
        let mut aig = Aig::default();
        for _ in 0..inputs {
            (numbers()? == [aig.next_literal()]).then(|| aig.inputs.push(String::new()))?;
        }
        for _ in 0..outputs {
            aig.outputs.push((String::new(), *numbers()?.first()?));
        }
        for _ in 0..gates {
            let [gate, a, b] = numbers()?[..] else { return None };
            (gate == aig.next_literal() && a.max(b) < gate).then(|| aig.gates.push([a, b]))?;
        }
        while let Some(line) = lines.next() {
            let Some((position, name)) = line.split_once(' ') else {
                aig.comments = [line].into_iter().chain(lines).flat_map(|l| [l, "\n"]).collect();
                break;
            };
            let (kind, index) = position.split_at_checked(1)?;
            let index: usize = index.parse().ok()?;
            match kind {
                "i" => *aig.inputs.get_mut(index)? = name.into(),
                _ => aig.outputs.get_mut(index)?.0 = name.into(),
            }
        }
        Some(aig)
    }

    /// Each input and output by its name.
    pub(super) fn signals(&self) -> impl Iterator<Item = (&str, Literal)> {
        let inputs = self.inputs.iter().map(String::as_str).zip((2..).step_by(2));
        inputs.chain(self.outputs.iter().map(|(name, literal)| (name.as_str(), *literal)))
    }

    /// Adds the gates of `other`, with `inputs` for its inputs, and gives its outputs.
    pub(super) fn import(&mut self, other: &Aig, inputs: &[Literal]) -> Vec<Literal> {
        assert_eq!(inputs.len(), other.inputs.len());
        let mut images = [&[0], inputs].concat();
        let image = |images: &[Literal], old: Literal| images[old as usize / 2] ^ (old & 1);
        for gate in &other.gates {
            images.push(self.next_literal());
            self.gates.push(gate.map(|operand| image(&images, operand)));
        }
        other.outputs.iter().map(|&(_, output)| image(&images, output)).collect()
    }

    pub(super) fn write(&self, out: &mut dyn Write, is_binary: bool) -> io::Result<()> {
        let [inputs, outputs, gates] = [self.inputs.len(), self.outputs.len(), self.gates.len()];
        let magic = if is_binary { "aig" } else { "aag" };
        writeln!(out, "{magic} {} {inputs} 0 {outputs} {gates}", inputs + gates)?;
        if !is_binary {
            (1..=inputs).try_for_each(|var| writeln!(out, "{}", 2 * var))?;
        }
        self.outputs.iter().try_for_each(|(_, literal)| writeln!(out, "{literal}"))?;
        for (var, &[a, b]) in (inputs as u64 + 1..).zip(&self.gates) {
            let (gate, high, low) = (2 * var, a.max(b), a.min(b));
            if is_binary {
                super::trace::write_number(out, gate - high)?;
                super::trace::write_number(out, high - low)?;
            } else {
                writeln!(out, "{gate} {high} {low}")?;
            }
        }
        for (index, name) in self.inputs.iter().enumerate() {
            writeln!(out, "i{index} {name}")?;
        }
        for (index, (name, _)) in self.outputs.iter().enumerate() {
            writeln!(out, "o{index} {name}")?;
        }
        out.write_all(self.comments.as_bytes())
    }

    fn next_literal(&self) -> Literal {
        2 * (1 + self.inputs.len() + self.gates.len()) as Literal
    }
}
