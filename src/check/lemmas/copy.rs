//! Copies of gates, with some nodes replaced. Since the circuit is hash-consed, a copy that has been
//! written down is recognised by its node.

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::Facts;
use super::window::{Ground, Window};
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Circuit, Edge};

/// For some nodes, what they become. It is emptied at no cost.
#[derive(Default)]
pub(super) struct Images {
    entries: Vec<(u32, Option<Edge>)>,
    pass: u32,
}

impl Images {
    pub(super) fn clear(&mut self) {
        self.pass = self.pass.checked_add(1).expect("no file has so many lemmas");
    }

    pub(super) fn get(&self, edge: Edge) -> Option<Edge> {
        let &(_, image) = self.entries.get(edge.node()).filter(|entry| entry.0 == self.pass)?;
        image.map(|image| image.negate_if(edge.is_negated()))
    }

    pub(super) fn set(&mut self, edge: Edge, image: Edge) {
        self.entries.resize(self.entries.len().max(edge.node() + 1), (0, None));
        self.entries[edge.node()] = (self.pass, Some(image.negate_if(edge.is_negated())));
    }
}

/// Invariant: wherever each node that has an image at the start equals it, so does every other.
pub(super) struct Copier<'a> {
    pub(super) circuit: &'a mut Circuit,
    pub(super) facts: &'a Facts,
    pub(super) window: &'a mut Window,
    pub(super) images: &'a mut Images,
    /// The names that are replaced by copies of their definitions.
    pub(super) opened: &'a FxHashSet<usize>,
    /// For some gates, the shape in which the copy is wanted.
    pub(super) wanted: FxHashMap<usize, Edge>,
    pub(super) skipped: Option<Images>,
    pub(super) operands: Vec<Edge>,
    pub(super) budget: &'a Budget,
}

impl Copier<'_> {
    /// The same as [`Copier::copy`], but passes over the gates that read no opened name. `reads` holds
    /// what is known of that, as constants.
    pub(super) fn copy_opened(&mut self, edge: Edge, reads: &mut Images) -> Result<Edge, Stop> {
        self.skipped = Some(std::mem::take(reads));
        let image = self.copy(edge);
        *reads = self.skipped.take().unwrap_or_default();
        image
    }

    fn reads_opened(&self, node: usize, known: &mut Images) -> bool {
        let reads = known.get(Edge::to(node)).map_or_else(
            || {
                let mut operands = self.circuit.operands(node).iter();
                self.opened.contains(&node)
                    || deeper(|| operands.any(|it| self.reads_opened(it.node(), known)))
            },
            |it| it == Edge::TRUE,
        );
        known.set(Edge::to(node), Edge::constant(reads));
        reads
    }

    pub(super) fn copy(&mut self, edge: Edge) -> Result<Edge, Stop> {
        if let Some(image) = self.images.get(edge) {
            return Ok(image);
        }
        let (node, gate) = (edge.node(), Edge::to(edge.node()));
        if let Some(mut known) = self.skipped.take() {
            let reads = self.reads_opened(node, &mut known);
            self.skipped = Some(known);
            if !reads {
                return Ok(edge);
            }
        }
        let mut image = match self.facts.definition(node) {
            Some(definition) if self.opened.contains(&node) => {
                // Inside a definition, everything is copied.
                let skipped = self.skipped.take();
                let image = deeper(|| self.copy(definition));
                self.skipped = skipped;
                image?
            }
            _ if self.circuit.operands(node).is_empty() => gate,
            _ => deeper(|| self.conjunction(node))?,
        };
        if let Some(&wanted) = self.wanted.get(&node) {
            let ground = Ground { circuit: self.circuit, facts: None, most: usize::MAX };
            if self.window.refutes(ground, [image, !wanted], &[], self.budget)?
                && self.window.refutes(ground, [!image, wanted], &[], self.budget)?
            {
                image = wanted;
            }
        }
        self.images.set(gate, image);
        Ok(image.negate_if(edge.is_negated()))
    }

    fn conjunction(&mut self, node: usize) -> Result<Edge, Stop> {
        let (start, len) = (self.operands.len(), self.circuit.operands(node).len());
        self.budget.spend(4 * len)?;
        // A false operand spares the copying of the others, such as the far side of a multiplexer.
        let is_false = |&edge: &Edge| self.images.get(edge) == Some(Edge::FALSE);
        if self.circuit.operands(node).iter().any(is_false) {
            return Ok(Edge::FALSE);
        }
        for index in 0..len {
            let image = self.copy(self.circuit.operands(node)[index])?;
            if image == Edge::FALSE {
                self.operands.truncate(start);
                return Ok(Edge::FALSE);
            }
            self.operands.push(image);
        }
        let is_same = self.operands[start..] == *self.circuit.operands(node);
        let operands = self.operands.drain(start..);
        Ok(if is_same { Edge::to(node) } else { self.circuit.and(operands) })
    }
}
