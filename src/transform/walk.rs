//! The distinct subformulas of a formula, numbered densely, for passes that run again and again in
//! a large arena. A walk costs the size of the formula, not that of the arena.

use crate::logic::Formula;

#[derive(Default)]
pub(crate) struct Walk<'a> {
    order: Vec<Formula<'a>>,
    /// By id. A slot is stale unless `order` confirms it.
    slots: Vec<u32>,
    size: usize,
}

impl<'a> Walk<'a> {
    /// Turns to `root`, which is of the same arena as the roots before it.
    pub(crate) fn visit(&mut self, root: Formula<'a>) {
        if self.order.last() == Some(&root) {
            return;
        }
        self.order.clear();
        self.size = 0;
        self.slots.resize(self.slots.len().max(root.id() + 1), 0);
        let mut open = vec![(root, root.children().iter())];
        while let Some((formula, children)) = open.last_mut() {
            let is_new = |child: &&Formula| self.order.get(self.index(**child)) != Some(child);
            if let Some(&child) = children.find(is_new) {
                open.push((child, child.children().iter()));
            } else {
                self.slots[formula.id()] = self.order.len() as u32;
                self.size += 1 + formula.children().len();
                self.order.push(*formula);
                open.pop();
            }
        }
    }

    /// From left to right, each after its own subformulas.
    pub(crate) fn subformulas(&self) -> &[Formula<'a>] {
        &self.order
    }

    /// Where `subformula` stands in [`Walk::subformulas`].
    pub(crate) fn index(&self, subformula: Formula<'_>) -> usize {
        self.slots[subformula.id()] as usize
    }

    /// Subformulas plus operands: what a pass costs.
    pub(crate) fn size(&self) -> usize {
        self.size
    }
}
