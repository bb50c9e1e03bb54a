//! The lemmas of a certificate: claims that lead to "the strategy wins", each by a short step.
//!
//! They speak of gates of their own. Some of those are *names*: a name has the value of one earlier
//! gate, and most rules take it for a variable. So a claim about the matrix need not look into the
//! strategy, whose moves it reads by name.
//!
//! Invariant: a gate reads only earlier ones, and the matrix comes after all outputs. Nothing else is
//! promised: the checker proves each claim, and trusts none.

use super::table::Table;
use super::{Circuit, Edge};

/// How a lemma is proved. Its parts are lists of edges, here set apart by `/`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Rule {
    /// `clause / cited`: from the gates near these, and from earlier lemmas that begin with such a gate.
    Near,
    /// `a b / cited`: the two are equal, for such a reason.
    Same,
    /// `clause / context`: the clause is true wherever the context is, whatever the names are. Lemmas in a
    /// row with one context share a SAT solver.
    Hard,
    /// `a`: suppose it, up to the matching [`Rule::Conclude`].
    Assume,
    /// The assumption has led to a contradiction, so it is false.
    Conclude,
    /// `names`: those that [`Rule::Copy`] looks into from now on.
    Open,
    /// `case a b / gate image …`: `a` implies `b` in this case, since `b` becomes `a` when the case's
    /// conjuncts are put in. On the way each listed gate becomes a gate that equals its image.
    Copy,
    /// `a b / variable value … / helpers`: `a` implies `b`, which is `a` with those values put in, since
    /// each alone keeps `a` true. The helpers are clauses that follow from `a`.
    Let,
    /// `variables`: their order in decision diagrams, from the top.
    Order,
    /// `clause / variable condition …`: its decision diagram is the constant true. If there are conditions, they
    /// are known to be true, and each gives its variable a value that makes the first edge true if any does.
    Diagram,
    /// `cited / choices / move / …`: the loser makes one of these moves. A move lists the choices that it
    /// makes true.
    Turn,
    /// `goal / replies / fixed`: the goal is true after all moves of the turns so far. The fixed names
    /// are known to be true.
    Game,
    /// `fixed / replies / position / replies / position …`: the same for the first gate of the last position,
    /// by the entries of the [`Table`]. There is a pair of parts before the first turn, and one for each.
    Table,
}

/// Lists of edges in one flat arena.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
struct Lists {
    edges: Vec<Edge>,
    ends: Vec<u32>,
}

impl Lists {
    fn push(&mut self, list: impl IntoIterator<Item = Edge>) {
        self.edges.extend(list);
        self.ends.push(self.edges.len() as u32);
    }

    fn get(&self, index: usize) -> &[Edge] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.edges[start as usize..self.ends[index] as usize]
    }
}

/// Lemmas in their order.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub(crate) struct Claims {
    /// Each with the end of its parts.
    rules: Vec<(Rule, u32)>,
    parts: Lists,
    pub(crate) table: Table,
}

#[derive(Clone, Copy)]
pub(crate) struct Lemma<'a> {
    pub(crate) rule: Rule,
    parts: &'a Lists,
    first: usize,
    end: usize,
}

impl<'a> Lemma<'a> {
    /// A part that is not there is empty.
    pub(crate) fn part(self, index: usize) -> &'a [Edge] {
        if self.first + index < self.end { self.parts.get(self.first + index) } else { &[] }
    }

    pub(crate) fn parts(self) -> impl Iterator<Item = &'a [Edge]> {
        (self.first..self.end).map(|index| self.parts.get(index))
    }
}

impl Claims {
    pub(crate) fn push(&mut self, rule: Rule, parts: &[impl AsRef<[Edge]>]) {
        parts.iter().for_each(|part| self.parts.push(part.as_ref().iter().copied()));
        self.rules.push((rule, self.parts.ends.len() as u32));
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Lemma<'_>> {
        self.rules.iter().scan(0, |next, &(rule, end)| {
            let first = std::mem::replace(next, end as usize);
            Some(Lemma { rule, parts: &self.parts, first, end: *next })
        })
    }

    pub(crate) fn edges(&self) -> &[Edge] {
        &self.parts.edges
    }

    /// The same claims in another circuit, given what became of each node.
    pub(crate) fn moved(mut self, copies: &[Edge]) -> Claims {
        self.parts.edges.iter_mut().for_each(|edge| *edge = edge.image(copies));
        self
    }
}

/// What a node of the lemmas is.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Node {
    /// The certificate's input at this position.
    Input(u32),
    /// It has the value of its one operand.
    Name,
    /// The formula's matrix, over the inputs and the outputs.
    Matrix,
    And,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Lemmas {
    /// The first is the constant true.
    nodes: Vec<Node>,
    operands: Lists,
    /// The certificate's outputs, but for the result.
    pub(crate) outputs: Vec<Edge>,
    /// If the certificate has been rewritten: a gate of the [`functions`](Lemmas::functions), and an equal edge of
    /// the certificate, both [numbered](super::two_operands::numbered). They are sorted.
    pub(crate) twins: Vec<[Edge; 2]>,
    pub(crate) claims: Claims,
}

impl Default for Lemmas {
    fn default() -> Lemmas {
        let (operands, outputs, twins, claims) = Default::default();
        let mut lemmas = Lemmas { nodes: Vec::new(), operands, outputs, twins, claims };
        lemmas.push(Node::And, []);
        lemmas
    }
}

impl Lemmas {
    pub(crate) fn push(&mut self, node: Node, operands: impl IntoIterator<Item = Edge>) -> Edge {
        self.operands.push(operands);
        self.nodes.push(node);
        Edge::to(self.nodes.len() - 1)
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// What a pass over the gates and the claims costs.
    pub(crate) fn size(&self) -> usize {
        self.len()
            + self.operands.edges.len()
            + self.claims.edges().len()
            + 8 * self.twins.len()
            + 8 * self.claims.table.size()
    }

    pub(crate) fn node(&self, index: usize) -> (Node, &[Edge]) {
        (self.nodes[index], self.operands.get(index))
    }

    /// Whether they can belong to a certificate with so many inputs and functions.
    pub(crate) fn fit(&self, inputs: usize, outputs: usize) -> bool {
        let is_foreign = |node: &Node| matches!(*node, Node::Input(at) if at as usize >= inputs);
        self.outputs.len() == outputs && !self.nodes.iter().any(is_foreign)
    }

    /// The outputs without names, in a circuit where `input` gives the variable at each position.
    pub(crate) fn functions(&self, input: impl Fn(usize) -> super::Var) -> (Circuit, Vec<Edge>) {
        let (mut circuit, mut copies) = (Circuit::default(), Vec::new());
        for index in 0..=self.outputs.iter().map(|edge| edge.node()).max().unwrap_or(0) {
            copies.push(match self.node(index) {
                (Node::Input(position), _) => circuit.input(input(position as usize)),
                (Node::Matrix, _) => unreachable!("the matrix comes after all outputs"),
                (_, operands) => circuit.and(operands.iter().map(|edge| edge.image(&copies))),
            });
        }
        (circuit, self.outputs.iter().map(|edge| edge.image(&copies)).collect())
    }
}
