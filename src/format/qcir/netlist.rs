//! The names of a QCIR file and what each stands for.
//!
//! Invariant, once read: every name is a variable or a gate but not both, there is one output, and
//! `order` lists each gate after its operands.

use std::ops::Range;

use super::symbols::Symbols;
use super::syntax::{Connective, Mention, Statement, Statements};
use crate::format::{ReadError, Source, quoted};
use crate::limits::Budget;
use crate::logic::{Level, Prefix, Var};

/// The index of a name, with a sign.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(super) struct Wire {
    pub(super) symbol: u32,
    pub(super) negated: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Undefined,
    /// With no level, only quantifier gates bind it.
    Variable {
        var: Var,
        level: Option<Level>,
        is_dependent: bool,
        offset: u32,
    },
    Gate {
        connective: Connective,
        operands: Range<u32>,
        offset: u32,
    },
}

pub(super) struct Netlist<'a> {
    pub(super) source: &'a Source,
    pub(super) symbols: Symbols<'a>,
    meanings: Vec<Meaning>,
    /// The symbol of each variable.
    pub(super) variables: Vec<u32>,
    pub(super) free: Vec<Var>,
    /// The operands of each `depend`, whose variable is on level 0.
    pub(super) dependent: Vec<Vec<(u32, &'a [u8])>>,
    pub(super) output: Wire,
    pub(super) order: Vec<u32>,
    wires: Vec<Wire>,
}

impl<'a> Netlist<'a> {
    pub(super) fn read(source: &'a Source, budget: &Budget) -> Result<Netlist<'a>, ReadError> {
        let mut netlist = Netlist {
            source,
            symbols: Symbols::for_file_of(source.bytes().len()),
            meanings: Vec::new(),
            variables: Vec::new(),
            free: Vec::new(),
            dependent: Vec::new(),
            output: Wire { symbol: 0, negated: false },
            order: Vec::new(),
            wires: Vec::new(),
        };
        let (mut statements, mut operands) = (Statements::of(source), Vec::new());
        let (mut level, mut output_offset, mut gates) = (0, None, Vec::new());
        let mut offset = statements.offset();
        while let Some(statement) = statements.next(&mut operands)? {
            budget.spend(8 * (1 + operands.len()))?;
            match statement {
                Statement::Free => {
                    for variable in &operands {
                        let new = netlist.declare(variable.name, Some(0))?;
                        netlist.free.extend(new);
                    }
                }
                Statement::Block(quantifier) => {
                    for variable in &operands {
                        level = Prefix::level_for(quantifier, level);
                        netlist.declare(variable.name, Some(level))?;
                    }
                }
                Statement::Depend => netlist.depend(&operands, offset)?,
                Statement::Output => {
                    let [output] = operands[..] else {
                        return Err(source.error(offset, "output takes exactly one operand"));
                    };
                    if let Some(first) = output_offset.replace(offset) {
                        return Err(netlist.twice("the output is given twice", first, offset));
                    }
                    netlist.output = netlist.wire(output);
                }
                Statement::Gate(name, connective) => {
                    gates.push(netlist.define(name, connective, &operands)?);
                }
            }
            offset = statements.offset();
        }
        if output_offset.is_none() {
            return Err(source.error(offset, "the statement `output(...)` is missing"));
        }
        netlist.require_universals()?;
        netlist.require_definitions()?;
        netlist.sort(&gates, budget)?;
        Ok(netlist)
    }

    pub(super) fn name(&self, symbol: u32) -> &'a [u8] {
        self.symbols.name(symbol)
    }

    pub(super) fn meaning(&self, symbol: u32) -> &Meaning {
        &self.meanings[symbol as usize]
    }

    /// None for a variable.
    pub(super) fn operands(&self, symbol: u32) -> &[Wire] {
        match self.meaning(symbol) {
            Meaning::Gate { operands, .. } => {
                &self.wires[operands.start as usize..operands.end as usize]
            }
            _ => &[],
        }
    }

    fn wire(&mut self, Mention { name, negated }: Mention<'a>) -> Wire {
        let symbol = self.symbols.intern(name);
        self.meanings.resize(self.symbols.len(), Meaning::Undefined);
        Wire { symbol, negated }
    }

    /// Returns the variable if it is new.
    fn declare(&mut self, name: &'a [u8], level: Option<Level>) -> Result<Option<Var>, ReadError> {
        let symbol = self.wire(Mention { name, negated: false }).symbol;
        let here = self.source.offset_of(name);
        let (fault, first) = match &mut self.meanings[symbol as usize] {
            meaning @ Meaning::Undefined => {
                let var = Var::new(self.variables.len());
                *meaning =
                    Meaning::Variable { var, level, is_dependent: false, offset: here as u32 };
                self.variables.push(symbol);
                return Ok(Some(var));
            }
            Meaning::Variable { level: known, is_dependent: false, .. }
                if level.is_none() || level == *known =>
            {
                return Ok(None);
            }
            Meaning::Variable { offset, .. } => ("is quantified twice", *offset),
            Meaning::Gate { offset, .. } => ("is both a gate and a variable", *offset),
        };
        Err(self.twice(&format!("{} {fault}", quoted(name)), first as usize, here))
    }

    fn depend(&mut self, operands: &[Mention<'a>], offset: usize) -> Result<(), ReadError> {
        let Some(&own) = operands.first() else {
            return Err(self.source.error(offset, "depend takes a variable, and its dependencies"));
        };
        let is_new = self.declare(own.name, Some(0))?.is_some();
        let line = Vec::from_iter(operands.iter().map(|&it| (self.wire(it).symbol, it.name)));
        let Meaning::Variable { is_dependent, offset: first, .. } =
            &mut self.meanings[line[0].0 as usize]
        else {
            unreachable!("it was just declared")
        };
        if !is_new {
            let (fault, first) = (format!("{} is quantified twice", quoted(own.name)), *first);
            return Err(self.twice(&fault, first as usize, self.source.offset_of(own.name)));
        }
        *is_dependent = true;
        self.dependent.push(line);
        Ok(())
    }

    fn require_universals(&self) -> Result<(), ReadError> {
        let is_universal = |symbol| match *self.meaning(symbol) {
            Meaning::Variable { level: Some(level), .. } => !Prefix::quantifier_at(level).goal(),
            _ => false,
        };
        for line in &self.dependent {
            if let Some(&(_, name)) = line[1..].iter().find(|&&(symbol, _)| !is_universal(symbol)) {
                let [own, other] = [line[0].1, name].map(quoted);
                let cause = format!("{own} depends on {other}, which no `forall(...)` has");
                return Err(self.source.error(self.source.offset_of(name), cause));
            }
        }
        Ok(())
    }

    fn define(
        &mut self,
        name: &'a [u8],
        connective: Connective,
        mentions: &[Mention<'a>],
    ) -> Result<u32, ReadError> {
        let here = self.source.offset_of(name);
        match (connective, mentions) {
            (Connective::Ite, [_, _, _]) => {}
            (Connective::Ite, _) => {
                let cause = format!("ite takes three operands, not {}", mentions.len());
                return Err(self.source.error(here, cause));
            }
            (Connective::Quantified(_), [bound @ .., _]) => {
                bound
                    .iter()
                    .try_for_each(|variable| self.declare(variable.name, None).map(drop))?;
            }
            _ => {}
        }
        let start = self.wires.len();
        for &mention in mentions {
            let wire = self.wire(mention);
            self.wires.push(wire);
        }
        let symbol = self.wire(Mention { name, negated: false }).symbol;
        let (fault, first) = match *self.meaning(symbol) {
            Meaning::Undefined => {
                let operands = start as u32..self.wires.len() as u32;
                self.meanings[symbol as usize] =
                    Meaning::Gate { connective, operands, offset: here as u32 };
                return Ok(symbol);
            }
            Meaning::Gate { connective: known, .. }
                if known == connective
                    && same_operands(connective, self.operands(symbol), &self.wires[start..]) =>
            {
                self.wires.truncate(start);
                return Ok(symbol);
            }
            Meaning::Gate { offset, .. } => ("has two different definitions", offset),
            Meaning::Variable { offset, .. } => ("is both a variable and a gate", offset),
        };
        Err(self.twice(&format!("{} {fault}", quoted(name)), first as usize, here))
    }

    fn twice(&self, fault: &str, first: usize, second: usize) -> ReadError {
        let lines = [first, second].map(|offset| self.source.line_of(offset));
        self.source.error(second, format!("{fault}, on line {} and on line {}", lines[0], lines[1]))
    }

    /// A name without a meaning is a misspelt or lost gate as likely as a free variable.
    fn require_definitions(&self) -> Result<(), ReadError> {
        let is_undefined = |meaning: &Meaning| matches!(meaning, Meaning::Undefined);
        let Some(symbol) = self.meanings.iter().position(is_undefined) else { return Ok(()) };
        let name = self.name(symbol as u32);
        let advice = self.advice_on_undefined(symbol as u32);
        let cause = format!("{} is neither a gate nor quantified; {advice}", quoted(name));
        Err(self.source.error(self.source.offset_of(name), cause))
    }

    /// Declaring a name free makes the error go, and the answer wrong unless it is a variable. So
    /// that is the advice only if nothing else explains the name.
    fn advice_on_undefined(&self, symbol: u32) -> String {
        let name = self.name(symbol);
        let text = String::from_utf8_lossy(name).to_lowercase();
        let mut others = (0..self.symbols.len() as u32).filter(|&other| other != symbol);
        if text.starts_with(['!', '~', '¬']) {
            "QCIR negates with `-`".into()
        } else if ["true", "false", "⊤", "⊥", "0"].contains(&text.as_str()) {
            "in QCIR the constants are the gates `and()` and `or()`".into()
        } else if let Some(like) = others.find(|&other| self.name(other).eq_ignore_ascii_case(name))
        {
            format!("it is not the same name as {}", quoted(self.name(like)))
        } else if symbol == self.output.symbol || name.iter().all(u8::is_ascii_digit) {
            "a line may be missing, as when a file is cut off".into()
        } else {
            "list a free variable in `free(...)`".into()
        }
    }

    /// Depth first from each gate in the order of the file, which a sorted file thus keeps.
    fn sort(&mut self, gates: &[u32], budget: &Budget) -> Result<(), ReadError> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Ahead,
            OnPath,
            Done,
        }
        let mut visits = vec![Visit::Ahead; self.symbols.len()];
        self.variables.iter().for_each(|&symbol| visits[symbol as usize] = Visit::Done);
        let mut path: Vec<(u32, usize)> = Vec::new();
        for &gate in gates {
            path.extend((visits[gate as usize] == Visit::Ahead).then_some((gate, 0)));
            while let Some((symbol, next)) = path.pop() {
                budget.spend(1)?;
                let Some(&Wire { symbol: operand, .. }) = self.operands(symbol).get(next) else {
                    visits[symbol as usize] = Visit::Done;
                    self.order.push(symbol);
                    continue;
                };
                visits[symbol as usize] = Visit::OnPath;
                path.push((symbol, next + 1));
                match visits[operand as usize] {
                    Visit::Ahead => path.push((operand, 0)),
                    Visit::OnPath => return Err(self.cycle(operand, &path)),
                    Visit::Done => {}
                }
            }
        }
        Ok(())
    }

    fn cycle(&self, first: u32, path: &[(u32, usize)]) -> ReadError {
        const SHOWN: usize = 10;
        let mut cycle = path.iter().map(|step| step.0).skip_while(|&symbol| symbol != first);
        let mut names: Vec<String> =
            cycle.by_ref().take(SHOWN).map(|symbol| quoted(self.name(symbol))).collect();
        names.extend(Some(cycle.count()).filter(|&n| n > 0).map(|n| format!("{n} more")));
        names.push(quoted(self.name(first)));
        let Meaning::Gate { offset, .. } = *self.meaning(first) else {
            unreachable!("only gates have operands")
        };
        self.source.error(offset as usize, format!("gates form a cycle: {}", names.join(" -> ")))
    }
}

fn same_operands(connective: Connective, first: &[Wire], second: &[Wire]) -> bool {
    let [mut first, mut second] = [first, second].map(<[Wire]>::to_vec);
    if matches!(connective, Connective::And | Connective::Or | Connective::Xor) {
        first.sort_unstable();
        second.sort_unstable();
    }
    first == second
}
