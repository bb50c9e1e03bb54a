//! Functions of named inputs, as the writers of certificates take them.

use std::io::{self, Write};

use super::aiger::{self, Encoding};
use super::spelling::numbers;
use super::{hints, lemmas};
use crate::logic::{
    Circuit, Edge, Hints, Lemmas, Names, Prefix, Quantifier, Strategy, Var, two_operands,
};

/// Invariant: every gate has two operands, and input `i` is node `i + 1`.
pub(crate) struct Functions<'a> {
    pub(super) graph: Circuit,
    pub(super) inputs: Vec<Var>,
    pub(super) outputs: Vec<(Var, Edge)>,
    pub(super) names: &'a Names,
    hints: Option<Hints>,
    lemmas: Option<&'a Lemmas>,
}

impl<'a> Functions<'a> {
    pub(crate) fn of(
        strategy: &'a Strategy,
        winner: Quantifier,
        prefix: &Prefix,
        names: &'a Names,
    ) -> Functions<'a> {
        let (winners, inputs): (Vec<Var>, Vec<Var>) =
            prefix.vars().partition(|&var| prefix.quantifier(var) == winner);
        assert!(strategy.argument.is_none(), "the functions read no names");
        let hints = strategy.hints.as_ref();
        let lemmas = strategy.lemmas.as_deref().filter(|it| it.fit(inputs.len(), winners.len()));
        let functions = winners.iter().map(|&var| strategy.function(var));
        let roots: Vec<Edge> = functions.chain(hints.into_iter().flat_map(Hints::edges)).collect();
        let (graph, copies) = two_operands::numbered(&strategy.circuit, &inputs, &roots);
        let mut copies = copies.into_iter();
        let outputs = winners.into_iter().zip(&mut copies).collect();
        let hints = hints.map(|hints| hints.moved(copies));
        Functions { graph, inputs, outputs, names, hints, lemmas }
    }

    pub(super) fn roots(&self) -> Vec<Edge> {
        self.outputs.iter().map(|&(_, edge)| edge).collect()
    }

    /// The gates that an output needs, each after its operands.
    pub(super) fn gates(&self) -> impl Iterator<Item = (usize, [Edge; 2])> {
        let with_operands = |node| Some((node, self.graph.operands(node).try_into().ok()?));
        self.graph.cone(&self.roots()).into_iter().filter_map(with_operands)
    }

    /// In the convention of QuAbS and CADET. A last output tells the `result`, if there is one.
    pub(crate) fn write_aiger(
        &self,
        result: Option<bool>,
        encoding: Encoding,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let outputs: Vec<Edge> =
            self.roots().into_iter().chain(result.map(Edge::constant)).collect();
        let hints = self.hints.as_ref().filter(|_| result.is_some());
        let roots = Vec::from_iter(
            self.roots().into_iter().chain(hints.into_iter().flat_map(Hints::edges)),
        );
        let codes =
            aiger::write_gates(out, &self.graph, self.inputs.len(), &outputs, &roots, encoding)?;
        for (index, &var) in self.inputs.iter().enumerate() {
            writeln!(out, "i{index} {}", self.names.of(var))?;
        }
        for (index, &(var, _)) in self.outputs.iter().enumerate() {
            writeln!(out, "o{index} {}", self.names.of(var))?;
        }
        let mut name = String::from("result");
        while self.names.find(&name).is_some() {
            name.push('_');
        }
        result.map_or(Ok(()), |_| writeln!(out, "o{} {name}", self.outputs.len()))?;
        let code = |edge: Edge| codes[edge.node()] ^ usize::from(edge.is_negated());
        hints.map_or(Ok(()), |hints| hints::write(hints, code, out))?;
        self.lemmas.map_or(Ok(()), |lemmas| {
            writeln!(out, "c")?;
            lemmas::write(lemmas, out)
        })
    }

    /// As QBFcert writes it: no symbols, and AIGER variable n is the formula's variable n.
    pub(crate) fn write_qbfcert(&self, out: &mut dyn Write) -> io::Result<()> {
        let (numbers, gates) = (numbers(self.names), Vec::from_iter(self.gates()));
        let own = |var: Var| 2 * u64::from(numbers[var.index()]);
        let largest = numbers.iter().copied().max().map_or(0, u64::from);
        let mut codes = vec![1; self.graph.len()];
        (1..).zip(&self.inputs).for_each(|(node, &var)| codes[node] = own(var));
        (largest + 1..).zip(&gates).for_each(|(number, &(node, _))| codes[node] = 2 * number);
        let code = |edge: Edge| codes[edge.node()] ^ u64::from(edge.is_negated());

        let (inputs, outputs) = (self.inputs.len(), self.outputs.len());
        writeln!(
            out,
            "aag {} {inputs} 0 {outputs} {}",
            largest + gates.len() as u64,
            gates.len() + outputs
        )?;
        let vars = self.inputs.iter().chain(self.outputs.iter().map(|(var, _)| var));
        vars.into_iter().try_for_each(|&var| writeln!(out, "{}", own(var)))?;
        gates.iter().try_for_each(|&(node, [a, b])| {
            writeln!(out, "{} {} {}", codes[node], code(b), code(a))
        })?;
        self.outputs
            .iter()
            .try_for_each(|&(var, edge)| writeln!(out, "{} {} 1", own(var), code(edge)))
    }
}
