//! What is known: the lemmas that have been proved, and what the names stand for.
//!
//! A clause of one literal is a value. A longer one is *filed* under its first gate, so that it is found
//! from there and from nowhere else.
//!
//! Invariant: all of it is true under every input that makes the open assumptions true.

use crate::logic::{Circuit, Edge};

#[derive(Clone, Copy, Default)]
struct Entry {
    value: Option<bool>,
    /// The last clause filed under it, counted from 1.
    filed: u32,
    definition: Option<Edge>,
    /// How many gates read it, where a clause counts as two.
    readers: u8,
}

struct Filed {
    start: u32,
    /// The clause filed before under the same gate.
    earlier: u32,
}

/// An assumption, and how much was known before it.
struct Assumed {
    edge: Edge,
    values: usize,
    clauses: usize,
}

#[derive(Default)]
pub(super) struct Facts {
    entries: Vec<Entry>,
    trail: Vec<usize>,
    clauses: Vec<Filed>,
    edges: Vec<Edge>,
    assumed: Vec<Assumed>,
    /// How many assumptions were open when they contradicted each other.
    refuted_at: Option<usize>,
}

impl Facts {
    pub(super) fn new() -> Facts {
        let entries = vec![Entry { value: Some(true), ..Entry::default() }];
        Facts { entries, ..Facts::default() }
    }

    fn entry(&self, node: usize) -> Entry {
        self.entries.get(node).copied().unwrap_or_default()
    }

    /// Takes note of the gates that are new in `circuit`.
    pub(super) fn grow(&mut self, circuit: &Circuit) {
        for node in self.entries.len()..circuit.len() {
            self.entries.push(Entry::default());
            circuit.operands(node).iter().for_each(|&edge| self.count_readers(edge, 1));
        }
    }

    fn count_readers(&mut self, edge: Edge, more: u8) {
        let readers = &mut self.entries[edge.node()].readers;
        *readers = readers.saturating_add(more);
    }

    /// `name` is a new variable of `circuit`.
    pub(super) fn define(&mut self, name: Edge, definition: Edge, circuit: &Circuit) {
        assert!(definition.node() < name.node(), "a name comes after its definition");
        self.grow(circuit);
        self.entries[name.node()].definition = Some(definition);
    }

    pub(super) fn definition(&self, node: usize) -> Option<Edge> {
        self.entry(node).definition
    }

    pub(super) fn value(&self, edge: Edge) -> Option<bool> {
        self.entry(edge.node()).value.map(|value| value != edge.is_negated())
    }

    /// Whether one gate reads it, and no lemma.
    pub(super) fn is_private(&self, node: usize) -> bool {
        self.entry(node).readers == 1
    }

    /// The latest first.
    pub(super) fn filed(&self, node: usize) -> impl Iterator<Item = &[Edge]> {
        let index = |number: u32| (number as usize).checked_sub(1);
        let earlier = move |&at: &usize| index(self.clauses[at].earlier);
        std::iter::successors(index(self.entry(node).filed), earlier).map(|at| {
            let end = self.clauses.get(at + 1).map_or(self.edges.len(), |next| next.start as usize);
            &self.edges[self.clauses[at].start as usize..end]
        })
    }

    /// The gates that have a clause filed under them, or are known to be false.
    pub(super) fn subjects(&self) -> impl Iterator<Item = Edge> {
        let valued = self.trail.iter().map(|&node| Edge::to(node));
        let false_ones = valued.filter(|&edge| self.value(edge) == Some(false));
        self.clauses.iter().map(|clause| self.edges[clause.start as usize]).chain(false_ones)
    }

    /// Whether the assumptions are known to be false, so that everything follows from them.
    pub(super) fn is_refuted(&self) -> bool {
        self.refuted_at.is_some()
    }

    pub(super) fn has_assumptions(&self) -> bool {
        !self.assumed.is_empty()
    }

    /// Takes a clause that has been proved.
    pub(super) fn add(&mut self, clause: &[Edge], circuit: &Circuit) {
        self.grow(circuit);
        if self.is_refuted() || clause.iter().any(|&edge| self.value(edge) == Some(true)) {
            return;
        }
        let mut open =
            Vec::from_iter(clause.iter().copied().filter(|&it| self.value(it).is_none()));
        open.dedup();
        match open[..] {
            [] => self.refuted_at = Some(self.assumed.len()),
            [_] => self.make_true(open, circuit),
            [first, ..] => {
                let number = self.clauses.len() as u32 + 1;
                let earlier = std::mem::replace(&mut self.entries[first.node()].filed, number);
                self.clauses.push(Filed { start: self.edges.len() as u32, earlier });
                open.iter().for_each(|&edge| self.count_readers(edge, 2));
                self.edges.extend(open);
            }
        }
    }

    /// The operands of a true gate are true too.
    fn make_true(&mut self, mut open: Vec<Edge>, circuit: &Circuit) {
        while let Some(edge) = open.pop() {
            match self.value(edge) {
                Some(true) => {}
                Some(false) => return self.refuted_at = Some(self.assumed.len()),
                None => {
                    self.entries[edge.node()].value = Some(!edge.is_negated());
                    self.trail.push(edge.node());
                    open.extend(
                        circuit.operands(edge.node()).iter().filter(|_| !edge.is_negated()),
                    );
                    open.extend(
                        self.definition(edge.node()).map(|it| it.negate_if(edge.is_negated())),
                    );
                }
            }
        }
    }

    pub(super) fn assume(&mut self, edge: Edge, circuit: &Circuit) {
        self.assumed.push(Assumed { edge, values: self.trail.len(), clauses: self.clauses.len() });
        self.add(&[edge], circuit);
    }

    /// Puts the negation of the last assumption in the place of all that followed from it. False if it
    /// has not been refuted.
    pub(super) fn conclude(&mut self, circuit: &Circuit) -> bool {
        let (Some(depth), Some(assumed)) = (self.refuted_at, self.assumed.pop()) else {
            return false;
        };
        self.refuted_at = (depth <= self.assumed.len()).then_some(depth);
        self.trail.drain(assumed.values..).for_each(|node| self.entries[node].value = None);
        for Filed { start, earlier } in self.clauses.drain(assumed.clauses..).rev() {
            self.entries[self.edges[start as usize].node()].filed = earlier;
            self.edges.truncate(start as usize);
        }
        self.add(&[!assumed.edge], circuit);
        true
    }
}
