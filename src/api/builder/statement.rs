//! A built formula as one term with quantifiers, for the methods that work on words.
//!
//! Those pay where there are multipliers or dividers, which they often need not blast. Without any, and
//! for counts, sums and formulas that were read, the engines on bits are the better ones.

use rustc_hash::FxHashMap;

use super::steps::{Step, Steps};
use crate::instance::Instance;
use crate::limits::{Budget, Stop};
use crate::logic::Var;
use crate::words::{Op, Statement, Substitution, Term, Variable};

impl Steps {
    /// `instance` is the formula of the step `root`, and each name in it means one variable. `None` also
    /// if a quantifier binds only some bits of a word.
    pub(super) fn into_statement(
        mut self,
        root: usize,
        instance: &Instance,
        budget: &Budget,
    ) -> Result<Option<Statement>, Stop> {
        let is_costly = |&node: &Term| match self.terms.op(node) {
            Op::Multiply => self
                .terms
                .operands(node)
                .iter()
                .all(|&factor| self.terms.exponent(factor).is_none()),
            op => matches!(op, Op::Divide | Op::Remainder),
        };
        if !self.terms.cone(&self.conditions(root), |_| true).iter().any(is_costly) {
            return Ok(None);
        }
        let names = &instance.names;
        // For each variable of the instance, that of the term and its bit there.
        let (mut places, mut bits) = (vec![None; names.len()], FxHashMap::default());
        for (word, vars) in names.words() {
            let variable = self.words[&word.name].1;
            vars.iter()
                .enumerate()
                .for_each(|(bit, var)| places[var.index()] = Some((variable, bit)));
            bits.insert(variable, vars);
        }
        let places = Vec::from_iter(places.into_iter().enumerate().map(|(index, place)| {
            place.unwrap_or_else(|| {
                let variable =
                    self.terms.variable(Variable { is_bool: true, ..Variable::default() }, 1);
                bits.insert(variable, vec![Var::new(index)]);
                (variable, 0)
            })
        }));
        let place =
            |name: Var| names.find(&self.names[name.index()]).map(|var| places[var.index()]);

        let (mut built, mut leaves) = (Vec::<Term>::new(), Substitution::of([]));
        let mut bound = rustc_hash::FxHashSet::default();
        for (index, step) in self.steps[..=root].iter().enumerate() {
            budget.spend(50)?;
            let terms = &mut self.terms;
            built.push(match step {
                Step::Constant(value) => Term::FALSE.negate_if(*value),
                Step::Atom(name) => {
                    let (variable, bit) = place(*name).expect("an atom is a variable");
                    terms.extract(variable, bit, 1)
                }
                Step::Not(operand) => !built[*operand],
                Step::And(operands) => terms.and(operands.iter().map(|&operand| built[operand])),
                Step::Or(operands) => terms.or(operands.iter().map(|&operand| built[operand])),
                Step::Implies(left, right) => terms.or([!built[*left], built[*right]]),
                Step::Iff(left, right) => !terms.xor(built[*left], built[*right]),
                Step::Quantified(quantifier, names, body) => {
                    let variable = |&name: &Var| match self.words.get(&self.names[name.index()]) {
                        Some(&(_, word)) => Some(word),
                        None => place(name)
                            .map(|(variable, _)| variable)
                            .filter(|&it| terms.width(it) == 1),
                    };
                    // Two binders that are alike are one among the bits, but would be two here.
                    let variables =
                        names.iter().map(|name| variable(name).filter(|&it| bound.insert(it)));
                    let Some(variables) = variables.collect::<Option<Vec<Term>>>() else {
                        return Ok(None);
                    };
                    let is_universal = !quantifier.goal();
                    terms
                        .exists(&variables, built[*body].negate_if(is_universal))
                        .negate_if(is_universal)
                }
                Step::Condition(term) => leaves.apply(terms, *term, budget)?,
                Step::Whole(..) | Step::AtMost(..) => return Ok(None),
            });
            if let Some(&leaf) = self.leaves.get(&index) {
                leaves.insert(leaf, built[index]);
            }
        }
        let free = instance.free.iter().map(|var| places[var.index()]);
        let constants =
            Vec::from_iter(free.filter(|&(_, bit)| bit == 0).map(|(variable, _)| variable));
        // A quantifier that the root does not reach binds nothing.
        let is_apart = !constants.iter().any(|constant| bound.contains(constant));
        Ok(is_apart.then_some(Statement { terms: self.terms, constants, root: built[root], bits }))
    }
}
