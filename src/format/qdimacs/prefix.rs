//! From the quantifier lines of a file to its prefix.

use super::numbering::Numbering;
use crate::format::{ReadError, Source};
use crate::logic::{Level, Prefix, Var, VarSet};

/// A variable where a quantifier line has it.
#[derive(Clone, Copy)]
pub(super) struct Mention {
    pub(super) number: u32,
    pub(super) offset: u32,
}

#[derive(Default)]
pub(super) struct Lines {
    /// The variables of `a` and `e` lines.
    pub(super) bindings: Vec<(Mention, Level)>,
    /// Each `d` line: the variable, and then its dependencies.
    pub(super) dependent: Vec<Vec<Mention>>,
}

pub(super) struct Declared {
    /// It has a variable of a `d` line on level 0.
    pub(super) prefix: Prefix,
    pub(super) stated: Vec<(Var, VarSet)>,
    pub(super) free: Vec<Var>,
}

impl Lines {
    pub(super) fn numbers(&self) -> impl Iterator<Item = u32> {
        let bound = self.bindings.iter().map(|(mention, _)| mention);
        bound.chain(self.dependent.iter().flatten()).map(|mention| mention.number)
    }

    pub(super) fn declared(
        &self,
        numbering: &Numbering,
        vars: usize,
        source: &Source,
    ) -> Result<Declared, ReadError> {
        let twice = |a: Mention, b: Mention| {
            let offsets = [a.offset.min(b.offset), a.offset.max(b.offset)].map(|at| at as usize);
            let [first, second] = offsets.map(|offset| source.line_of(offset));
            let lines = format!("on line {first} and on line {second}");
            source.error(offsets[1], format!("variable {} is quantified twice, {lines}", a.number))
        };
        let var = |mention: &Mention| numbering.var(mention.number);
        let mut binders: Vec<Option<(Mention, Level)>> = vec![None; vars];
        for &(mention, level) in &self.bindings {
            let first = *binders[var(&mention).index()].get_or_insert((mention, level));
            if first.1 != level {
                return Err(twice(first.0, mention));
            }
        }
        let levels = binders.iter().map(|binder| binder.map_or(0, |(_, level)| level));
        let (prefix, mut stated) = (Prefix::from_levels(levels.collect()), Vec::new());
        for (own, others) in self.dependent.iter().filter_map(|line| line.split_first()) {
            if let Some((first, _)) = binders[var(own).index()].replace((*own, 0)) {
                return Err(twice(first, *own));
            }
            if let Some(other) = others.iter().find(|other| prefix.is_existential(var(other))) {
                let cause = format!(
                    "variable {} depends on {}, which no `a` line has",
                    own.number, other.number
                );
                return Err(source.error(other.offset as usize, cause));
            }
            stated.push((var(own), others.iter().map(var).collect()));
        }
        let free = prefix.vars().filter(|var| binders[var.index()].is_none()).collect();
        Ok(Declared { prefix, stated, free })
    }
}
