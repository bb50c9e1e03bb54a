//! The diagram of the matrix, before and after each block is eliminated.

use super::Rules;
use super::recorder::{Recorder, binder};
use crate::engine::bdd::{EliminationTrace, Snapshot, eliminate};
use crate::engine::{Call, Request};
use crate::instance::Instance;
use crate::limits::{Budget, Stop};
use crate::logic::{Block, Extent, Names, Outcome, Quantifier};
use crate::report::outline::{clipped, counted};
use crate::report::picture::{MOST_NODES, diagram_graph, diagram_lines};
use crate::report::step::Rule;
use crate::transform::to_circuit::to_circuit;

/// The characters of a block in a heading.
const BLOCK_WIDTH: usize = 40;

pub(super) fn trace(
    instance: &Instance,
    _: Rules<'_>,
    recorder: &mut Recorder,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let (qbf, names) = to_circuit(instance, budget)?;
    let mut tracer = Tracer { recorder, names: &names, last: None, is_stale: false };
    let request = Request { evidence: Extent::Move, seed: 0 };
    eliminate(&qbf, Call::new(request, budget), &mut tracer)
}

struct Tracer<'t> {
    recorder: &'t mut Recorder,
    names: &'t Names,
    last: Option<Snapshot>,
    /// What was recorded is of an attempt that was given up. It stays until the next gets as far.
    is_stale: bool,
}

impl EliminationTrace for Tracer<'_> {
    fn most_nodes(&self) -> Option<usize> {
        (self.is_stale || !self.recorder.is_cut()).then_some(MOST_NODES)
    }

    fn restart(&mut self) {
        self.is_stale = true;
    }

    fn block(&mut self, block: &Block, before: Snapshot, after: Snapshot) {
        if std::mem::take(&mut self.is_stale) {
            (*self.recorder, self.last) = (Recorder::new(self.recorder.size), None);
        }
        // The recorder knows if it is full, and the engine goes on to its answer.
        let _ = self.show_block(block, &before, &after);
        self.last = Some(after);
    }
}

impl Tracer<'_> {
    fn show_block(
        &mut self,
        block: &Block,
        before: &Snapshot,
        after: &Snapshot,
    ) -> Result<(), Stop> {
        let rule = match block.quantifier {
            Quantifier::Exists => Rule::ExElim,
            Quantifier::Forall => Rule::DualExElim,
        };
        let block = clipped(binder(block, |_| true, self.names), BLOCK_WIDTH);
        if self.last.is_none() {
            self.show("the matrix", before, 0)?;
        }
        let section = self.recorder.by(rule).enter(format_args!("eliminate {block}"))?;
        if self.last.as_ref().is_some_and(|last| last.diagram != before.diagram) {
            self.show(&format!("before {block}"), before, section)?;
        } else {
            self.recorder.words(format_args!("before {block}: {}", size(before)))?;
        }
        self.show(&format!("after {block}"), after, section)?;
        self.recorder.leave();
        Ok(())
    }

    fn show(&mut self, moment: &str, snapshot: &Snapshot, section: usize) -> Result<(), Stop> {
        let caption = vec![moment.to_owned(), size(snapshot)];
        self.recorder.words(caption.join(": "))?;
        let Some(diagram) = &snapshot.diagram else { return Ok(()) };
        self.recorder.diagrams.push(diagram_graph(diagram, self.names, caption, section));
        diagram_lines(diagram, self.names).into_iter().try_for_each(|line| self.recorder.add(line))
    }
}

fn size(Snapshot { factors, nodes, diagram }: &Snapshot) -> String {
    match diagram {
        Some(diagram) => counted(diagram.nodes.len(), "inner node"),
        None => {
            let (nodes, factors) = (counted(*nodes, "node"), counted(*factors, "factor"));
            format!("{nodes} in {factors}, too large to show as one diagram")
        }
    }
}
