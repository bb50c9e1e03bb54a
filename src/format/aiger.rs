//! AIGER, ASCII and binary, for certificates in the convention of QuAbS and CADET.
//!
//! The inputs are the loser's variables. There is an output for each variable of the winner, and a
//! last one, `result`, which is the formula's value. Symbols are the formula's own names.

use std::io::{self, Write};
use std::sync::Arc;

use nom::number::complete::u8 as byte;
use rustc_hash::FxHashMap;

use super::scan::Scanner;
use super::{ReadError, Source, hints, lemmas};
use crate::limits::Budget;
use crate::logic::{Circuit, Edge, Hints, Lemmas, Var, two_operands};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Encoding {
    /// `.aag`
    Ascii,
    /// `.aig`
    Binary,
}

/// All but the symbols. `outputs` read only `inputs`.
pub(super) fn write_graph(
    out: &mut dyn Write,
    circuit: &Circuit,
    inputs: &[Var],
    outputs: &[Edge],
    encoding: Encoding,
) -> io::Result<()> {
    let (graph, outputs) = two_operands::numbered(circuit, inputs, outputs);
    write_gates(out, &graph, inputs.len(), &outputs, &outputs, encoding).map(drop)
}

/// The same for a graph of two operands a gate that begins with its `inputs`. It writes the gates
/// that `roots` need, and returns the literal of each node.
pub(super) fn write_gates(
    out: &mut dyn Write,
    graph: &Circuit,
    inputs: usize,
    outputs: &[Edge],
    roots: &[Edge],
    encoding: Encoding,
) -> io::Result<Vec<usize>> {
    let mut gates = graph.cone(roots);
    gates.retain(|&node| !graph.operands(node).is_empty());
    // Node 0 is true, which AIGER calls 1, and the inputs already have their numbers.
    let mut codes: Vec<usize> = (0..graph.len()).map(|node| (2 * node).max(1)).collect();
    for (number, &node) in (inputs + 1..).zip(&gates) {
        codes[node] = 2 * number;
    }
    let code = |edge: Edge| codes[edge.node()] ^ usize::from(edge.is_negated());

    let magic = if encoding == Encoding::Ascii { "aag" } else { "aig" };
    let ands = gates.len();
    writeln!(out, "{magic} {} {inputs} 0 {} {ands}", inputs + ands, outputs.len())?;
    if encoding == Encoding::Ascii {
        (1..=inputs).try_for_each(|number| writeln!(out, "{}", 2 * number))?;
    }
    outputs.iter().try_for_each(|&edge| writeln!(out, "{}", code(edge)))?;
    for node in gates {
        let (gate, [low, high]) = (codes[node], [0, 1].map(|i| code(graph.operands(node)[i])));
        match encoding {
            Encoding::Ascii => writeln!(out, "{gate} {high} {low}")?,
            Encoding::Binary => {
                write_difference(out, gate - high)?;
                write_difference(out, high - low)?;
            }
        }
    }
    Ok(codes)
}

/// Seven bits a byte, the lowest first.
fn write_difference(out: &mut dyn Write, mut difference: usize) -> io::Result<()> {
    while difference >= 0x80 {
        out.write_all(&[difference as u8 | 0x80])?;
        difference >>= 7;
    }
    out.write_all(&[difference as u8])
}

/// A combinational AIGER file.
#[derive(Clone, Debug)]
pub(crate) struct Aiger {
    /// Its variable `i` is input `i`.
    pub(crate) circuit: Circuit,
    pub(crate) outputs: Vec<Edge>,
    pub(crate) input_names: Vec<Option<String>>,
    pub(crate) output_names: Vec<Option<String>>,
    /// The AIGER variables of the inputs, and the literals of the outputs.
    pub(crate) input_numbers: Vec<u32>,
    pub(crate) output_codes: Vec<u32>,
    /// Where the name of each input stands in the file, or 0.
    pub(super) input_offsets: Vec<usize>,
    pub(crate) hints: Option<Hints>,
    pub(crate) lemmas: Option<Arc<Lemmas>>,
}

impl Aiger {
    /// As in QBFcert's style, where the numbers tell the variables.
    pub(crate) fn has_no_symbols(&self) -> bool {
        self.input_names.iter().chain(&self.output_names).all(Option::is_none)
    }
}

/// A literal as the file has it, and where.
#[derive(Clone, Copy)]
struct Code {
    code: u32,
    offset: usize,
}

#[derive(Clone, Copy)]
enum Definition {
    Built(Edge),
    Gate([Code; 2]),
    /// A gate that waits for its operands.
    Entered,
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    largest_code: u64,
    /// By variable. A map, because the header may promise any number of them.
    definitions: FxHashMap<u32, Definition>,
    circuit: Circuit,
    budget: &'a Budget,
}

pub(crate) fn read(source: &Source, budget: &Budget) -> Result<Aiger, ReadError> {
    let mut scanner = Scanner::new(source);
    scanner.blanks();
    let (encoding, [largest, inputs, outputs, ands]) = header(&mut scanner)?;
    let definitions = FxHashMap::from_iter([(0, Definition::Built(Edge::FALSE))]);
    let (largest_code, circuit) = (2 * largest + 1, Circuit::default());
    let mut reader = Reader { scanner, largest_code, definitions, circuit, budget };

    let mut input_numbers = Vec::new();
    for index in 0..inputs as u32 {
        let code = match encoding {
            Encoding::Ascii => reader.line::<1>("an input")?[0],
            Encoding::Binary => Code { code: 2 * (index + 1), offset: 0 },
        };
        input_numbers.push(code.code / 2);
        let edge = reader.circuit.input(Var::new(index as usize));
        reader.define(code, Definition::Built(edge))?;
    }
    let outputs = (0..outputs).map(|_| Ok(reader.line::<1>("an output")?[0]));
    let outputs = outputs.collect::<Result<Vec<Code>, ReadError>>()?;
    let output_codes = outputs.iter().map(|output| output.code).collect();
    let mut gates = Vec::new();
    for number in inputs + 1..=inputs + ands {
        let [gate, left, right] = match encoding {
            Encoding::Ascii => reader.line("a literal of an and-gate")?,
            Encoding::Binary => reader.binary_gate(2 * number as u32)?,
        };
        reader.define(gate, Definition::Gate([left, right]))?;
        gates.push(gate);
    }
    for gate in gates {
        reader.build(gate)?;
    }
    let outputs = outputs.iter().map(|&code| reader.build(code)).collect::<Result<Vec<_>, _>>()?;
    let mut input_offsets = vec![0; inputs as usize];
    let [input_names, output_names] = reader.symbols(&mut input_offsets, outputs.len())?;
    let edge = |code: usize| match reader.definitions.get(&u32::try_from(code / 2).ok()?)? {
        Definition::Built(edge) => Some(edge.negate_if(code % 2 == 1)),
        _ => None,
    };
    let comments = &source.bytes()[reader.scanner.offset()..];
    let lemmas = lemmas::read(comments, budget)?.map(Arc::new);
    Ok(Aiger {
        hints: if lemmas.is_none() { hints::read(comments, edge) } else { None },
        lemmas,
        circuit: reader.circuit,
        outputs,
        input_names,
        output_names,
        input_numbers,
        output_codes,
        input_offsets,
    })
}

/// The largest variable, and the numbers of inputs, outputs and gates.
fn header(scanner: &mut Scanner) -> Result<(Encoding, [u64; 4]), ReadError> {
    let encoding = match () {
        () if scanner.eat("aag") => Encoding::Ascii,
        () if scanner.eat("aig") => Encoding::Binary,
        () => return scanner.expected("`aag` or `aig`"),
    };
    let mut counts = Vec::new();
    scanner.spaces();
    while counts.len() < 5 || counts.len() < 9 && scanner.peek().is_some_and(|b| b.is_ascii_digit())
    {
        let offset = scanner.offset();
        let count = scanner.number("a count of the header", i32::MAX as u64)?;
        match counts.len() {
            2 | 5.. if count > 0 => {
                return scanner.fault(offset, "unsupported: this is plain AIGER with latches or properties, which neither QAIGER nor a certificate has");
            }
            // The inputs of a binary file take no room, but their names do.
            1 if count > scanner.source.bytes().len() as u64 => {
                return scanner
                    .fault(offset, format!("the file is too short to name {count} inputs"));
            }
            _ => counts.push(count),
        }
        scanner.spaces();
    }
    let [largest, inputs, outputs, ands] = [0, 1, 3, 4].map(|index| counts[index]);
    if inputs + ands > largest {
        return scanner.fault(0, "the header has more inputs and gates than variables");
    }
    scanner.line_end()?;
    Ok((encoding, [largest, inputs, outputs, ands]))
}

impl Reader<'_> {
    fn line<const N: usize>(&mut self, what: &str) -> Result<[Code; N], ReadError> {
        self.budget.spend(8 * N)?;
        let mut codes = [Code { code: 0, offset: 0 }; N];
        for code in &mut codes {
            self.scanner.spaces();
            code.offset = self.scanner.offset();
            code.code = self.scanner.number(what, self.largest_code)? as u32;
        }
        self.scanner.line_end()?;
        Ok(codes)
    }

    fn binary_gate(&mut self, gate: u32) -> Result<[Code; 3], ReadError> {
        let offset = self.scanner.offset();
        let mut below = |above: u32| {
            let mut difference = 0u64;
            for shift in (0..35).step_by(7) {
                let Some(byte) = self.scanner.take(byte) else {
                    return self.scanner.expected("an and-gate");
                };
                difference |= u64::from(byte & 0x7f) << shift;
                if byte < 0x80 && difference <= u64::from(above) {
                    return Ok(above - difference as u32);
                } else if byte < 0x80 {
                    break;
                }
            }
            self.scanner.fault(offset, format!("an operand of gate {gate} is out of range"))
        };
        let left = below(gate)?;
        Ok([gate, left, below(left)?].map(|code| Code { code, offset }))
    }

    fn define(&mut self, Code { code, offset }: Code, as_: Definition) -> Result<(), ReadError> {
        self.budget.spend(8)?;
        if code < 2 || code % 2 == 1 {
            return self
                .scanner
                .fault(offset, format!("{code} is constant or negated: it cannot be defined"));
        }
        match self.definitions.insert(code / 2, as_) {
            Some(_) => self.scanner.fault(offset, format!("{code} is defined twice")),
            None => Ok(()),
        }
    }

    /// The edge of `root`. An ASCII file may define its gates in any order.
    fn build(&mut self, root: Code) -> Result<Edge, ReadError> {
        let mut open = vec![(root, false)];
        let mut built: Vec<Edge> = Vec::new();
        while let Some((at @ Code { code, offset }, is_ready)) = open.pop() {
            self.budget.spend(8)?;
            let Some(definition) = self.definitions.get_mut(&(code / 2)) else {
                return self
                    .scanner
                    .fault(offset, format!("{code} is neither an input nor a gate"));
            };
            match *definition {
                Definition::Built(edge) => built.push(edge.negate_if(code % 2 == 1)),
                Definition::Gate([left, right]) => {
                    *definition = Definition::Entered;
                    open.extend([(at, true), (left, false), (right, false)]);
                }
                Definition::Entered if is_ready => {
                    let edge = self.circuit.and(built.drain(built.len() - 2..));
                    *definition = Definition::Built(edge);
                    built.push(edge.negate_if(code % 2 == 1));
                }
                Definition::Entered => {
                    return self
                        .scanner
                        .fault(offset, format!("gate {} depends on itself", code & !1));
                }
            }
        }
        Ok(built[0])
    }

    /// The names of the inputs and of the outputs.
    fn symbols(
        &mut self,
        input_offsets: &mut [usize],
        outputs: usize,
    ) -> Result<[Vec<Option<String>>; 2], ReadError> {
        let mut names = [input_offsets.len(), outputs].map(|count| vec![None; count]);
        let scanner = &mut self.scanner;
        loop {
            self.budget.spend(16)?;
            let offset = scanner.offset();
            let is_input = scanner.peek() == Some(b'i');
            let names = match scanner.peek() {
                None | Some(b'c') => return Ok(names),
                Some(b'\n' | b' ' | b'\t') => {
                    scanner.line_end()?;
                    continue;
                }
                _ if scanner.eat("i") => &mut names[0],
                _ if scanner.eat("o") => &mut names[1],
                _ => {
                    return scanner.expected("a symbol such as `i0 name`, or the comment line `c`");
                }
            };
            let position = scanner.number("a position", u32::MAX.into())?;
            let name = String::from_utf8_lossy(scanner.rest_of_line().trim_ascii()).into_owned();
            match names.get_mut(position as usize) {
                Some(slot @ None) => *slot = Some(name),
                Some(Some(_)) => return scanner.fault(offset, "this position has a name already"),
                None => return scanner.fault(offset, "the header does not count this position"),
            }
            if is_input {
                input_offsets[position as usize] = offset;
            }
        }
    }
}
