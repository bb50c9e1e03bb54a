//! How the types of `logic` are stored. A graph is a list of nodes, each after its operands, so its
//! sharing is kept and its depth costs no recursion.
//!
//! Invariant: what a reader here returns has the invariant of its type, over `vars` variables.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::bytes::{Loaded, Reader, Writer, damage, require};
use crate::logic::{
    Circuit, Clauses, Edge, Formula, Gate, Level, Lit, Names, OwnedFormula, Prefix, Quantifier,
    Shape, Var, Word,
};

// The first number of a subformula.
const CONSTANT: usize = 0;
const ATOM: usize = 1;
const NOT: usize = 2;
const AND: usize = 3;
const OR: usize = 4;
const IMPLIES: usize = 5;
const IFF: usize = 6;
const QUANTIFIED: usize = 7;

impl Writer {
    pub(super) fn vars(&mut self, vars: &[Var]) {
        self.list(vars, |out, var| out.number(var.index()));
    }

    pub(super) fn names(&mut self, names: &Names) {
        self.flag(matches!(names, Names::Numbers(_)));
        match names {
            Names::Numbers(numbers) => self.list(numbers, |out, &number| out.wide(number.into())),
            Names::Text(text, _) => {
                self.list(text, |out, name| out.text(name));
                self.list(Vec::from_iter(names.words()), |out, (word, _)| {
                    out.text(&word.name);
                    out.number(word.width);
                    out.flag(word.is_signed);
                });
            }
        }
    }

    /// Runs of empty levels are shortened, so that a reader can bound a level by the variables.
    pub(super) fn prefix(&mut self, prefix: &Prefix) {
        let mut used = Vec::from_iter(prefix.vars().map(|var| prefix.level(var)));
        used.sort_unstable();
        used.dedup();
        let mut next = 0;
        let closed_up = Vec::from_iter(used.iter().map(|&level| {
            next = Prefix::level_for(Prefix::quantifier_at(level), next) + 1;
            next - 1
        }));
        for var in prefix.vars() {
            self.wide(closed_up[used.partition_point(|&level| level < prefix.level(var))].into());
        }
    }

    pub(super) fn clauses(&mut self, clauses: &Clauses) {
        self.list(clauses.iter(), |out, lits| out.list(lits, |out, lit| out.number(lit.index())));
    }

    pub(super) fn edge(&mut self, edge: Edge) {
        self.number(edge.index());
    }

    /// All its nodes but the constant. An input is a gate of no operands, and then its variable.
    pub(super) fn circuit(&mut self, circuit: &Circuit) {
        self.list(1..circuit.len(), |out, node| {
            out.list(circuit.operands(node), |out, &edge| out.edge(edge));
            if let Gate::Input(var) = circuit.gate(node) {
                out.number(var.index());
            }
        });
    }

    /// Subformulas keep the order of their ids, since prenexing names its copies in that order.
    pub(super) fn formula(&mut self, root: Formula<'_>) {
        let mut places = vec![0; root.id() + 1];
        self.list(root.subformulas().into_iter().enumerate(), |out, (place, formula)| {
            places[formula.id()] = place;
            out.list(formula.children(), |out, child| out.number(places[child.id()]));
            out.shape(formula.shape());
        });
    }

    fn shape(&mut self, shape: Shape<'_>) {
        match shape {
            Shape::Constant(value) => {
                self.number(CONSTANT);
                self.flag(value);
            }
            Shape::Atom(var) => {
                self.number(ATOM);
                self.number(var.index());
            }
            Shape::Not(_) => self.number(NOT),
            Shape::And(_) => self.number(AND),
            Shape::Or(_) => self.number(OR),
            Shape::Implies(_) => self.number(IMPLIES),
            Shape::Iff(_) => self.number(IFF),
            Shape::Quantified(quantifier, vars, _) => {
                self.number(QUANTIFIED);
                self.flag(quantifier.goal());
                self.vars(vars);
            }
        }
    }
}

/// A circuit, and the edge that each stored node became.
pub(super) struct Nodes {
    pub(super) circuit: Circuit,
    edges: Vec<Edge>,
}

impl Reader<'_> {
    pub(super) fn var(&mut self, vars: usize) -> Loaded<Var> {
        self.below(vars).map(Var::new)
    }

    pub(super) fn distinct_vars(&mut self, vars: usize) -> Loaded<Vec<Var>> {
        let list = self.list(|from| from.var(vars))?;
        let distinct = IndexSet::<&Var>::from_iter(&list).len();
        require(distinct == list.len(), "a variable is listed twice").map(|()| list)
    }

    pub(super) fn names(&mut self) -> Loaded<Names> {
        if self.flag()? {
            let numbers = self.list(|from| Ok(from.below(1 << 31)? as u32))?;
            let count_up = numbers.first() != Some(&0) && numbers.is_sorted_by(|a, b| a < b);
            return require(count_up, "the numbers are out of order")
                .map(|()| Names::Numbers(numbers));
        }
        let text = self.list(Reader::text)?;
        let word = |from: &mut Self| {
            let (name, width) = (from.text()?.into(), from.below(text.len() + 1)?);
            Ok(Word { name, width, is_signed: from.flag()? })
        };
        let words: Vec<Word> = if self.version() >= 2 { self.list(word)? } else { Vec::new() };
        let (count, bits) = (words.len(), words.iter().map(|word| word.width).sum::<usize>());
        require(bits <= text.len() && words.iter().all(|word| word.width > 0), "a width is wrong")?;
        let names = Names::Text(text.iter().map(|&name| name.into()).collect(), words);
        require(names.len() == text.len(), "two variables have one name")?;
        let distinct = FxHashSet::from_iter(names.words().map(|(word, _)| &word.name)).len();
        require(distinct == count, "a word lacks a bit, or has another's name")?;
        // Each must fit on a line of a certificate's symbols.
        let is_line = |name: &&str| !name.is_empty() && !name.contains('\n');
        require(text.iter().all(is_line), "a name is not one line").map(|()| names)
    }

    pub(super) fn prefix(&mut self, vars: usize) -> Loaded<Prefix> {
        let levels = (0..vars).map(|_| Ok(self.below(2 * vars)? as Level));
        levels.collect::<Loaded<_>>().map(Prefix::from_levels)
    }

    pub(super) fn clauses(&mut self, vars: usize) -> Loaded<Clauses> {
        let mut clauses = Clauses::default();
        for _ in 0..self.count()? {
            clauses.push(self.list(|from| from.below(2 * vars).map(Lit::from_index))?);
        }
        Ok(clauses)
    }

    pub(super) fn edge(&mut self, nodes: &Nodes) -> Loaded<Edge> {
        let index = self.below(2 * nodes.edges.len())?;
        Ok(nodes.edges[index / 2].negate_if(index % 2 == 1))
    }

    pub(super) fn circuit(&mut self, vars: usize) -> Loaded<Nodes> {
        let mut nodes = Nodes { circuit: Circuit::default(), edges: vec![Edge::TRUE] };
        for _ in 0..self.count()? {
            let operands = self.list(|from| from.edge(&nodes))?;
            let edge = if operands.is_empty() {
                nodes.circuit.input(self.var(vars)?)
            } else {
                nodes.circuit.and(operands)
            };
            nodes.edges.push(edge);
        }
        Ok(nodes)
    }

    /// It may be neither rectified nor closed.
    pub(super) fn formula(&mut self, vars: usize) -> Loaded<OwnedFormula> {
        OwnedFormula::build(|formulas| {
            let mut built = Vec::new();
            for _ in 0..self.count()? {
                let children = self.list(|from| Ok(built[from.below(built.len())?]))?;
                built.push(match (self.below(usize::MAX)?, &children[..]) {
                    (CONSTANT, []) => formulas.constant(self.flag()?),
                    (ATOM, []) => formulas.atom(self.var(vars)?),
                    (NOT, &[body]) => formulas.not(body),
                    (AND, _) => formulas.and(&children),
                    (OR, _) => formulas.or(&children),
                    (IMPLIES, &[left, right]) => formulas.implies(left, right),
                    (IFF, &[left, right]) => formulas.iff(left, right),
                    (QUANTIFIED, &[body]) => {
                        let quantifier = Quantifier::winner_of(self.flag()?);
                        formulas.quantified(quantifier, &self.distinct_vars(vars)?, body)
                    }
                    _ => return damage("a connective is unknown, or has the wrong operands"),
                });
            }
            built.pop().map_or(damage("the formula is empty"), Ok)
        })
    }
}
