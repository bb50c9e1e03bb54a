//! Connectives and quantifiers in a formula that is being built.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::steps::{Step, Steps};
use crate::api::Qbf;
use crate::format::quoted;
use crate::logic::{Quantifier, Var};
use crate::problem::Problem;

/// A subformula of one [`FormulaBuilder`].
#[derive(Clone, Copy, Debug)]
pub struct Term {
    builder: u64,
    index: usize,
}

/// Builds a formula as textbook notation would: a name means the nearest quantifier around it that
/// binds it, and is free if there is none. No connective is simplified. It also has words, as
/// [`Bits`](crate::Bits), and counts and costs, as a [`Sum`](crate::Sum).
///
/// ```
/// use qsplit::{FormulaBuilder, Options, Quantifier::Forall};
///
/// let mut builder = FormulaBuilder::new();
/// let p = builder.variable("p");
/// let other = builder.formula(&"exists q. q <-> p".parse()?);
/// let body = builder.implies(p, other);
/// let root = builder.quantified(Forall, ["p"], body);
/// let qbf = builder.finish(root, &Options::new())?;
/// assert_eq!(qbf.notation(80).unwrap(), "∀p (p → ∃q (q ↔ p))");
/// # Ok::<(), qsplit::Error>(())
/// ```
#[derive(Debug)]
pub struct FormulaBuilder {
    pub(super) id: u64,
    pub(super) steps: Steps,
    /// The first mistake, which waits for [`FormulaBuilder::finish`] so that calls can nest.
    pub(super) mistake: Option<String>,
}

impl Default for FormulaBuilder {
    fn default() -> FormulaBuilder {
        FormulaBuilder::new()
    }
}

impl FormulaBuilder {
    /// A builder with no terms yet.
    pub fn new() -> FormulaBuilder {
        static BUILDERS: AtomicU64 = AtomicU64::new(0);
        let id = BUILDERS.fetch_add(1, Relaxed);
        FormulaBuilder { id, steps: Steps::default(), mistake: None }
    }

    /// The constant `value`.
    pub fn constant(&mut self, value: bool) -> Term {
        self.push(Step::Constant(value))
    }

    /// The variable `name`: any text on one line, with no white space but spaces between words.
    pub fn variable(&mut self, name: &str) -> Term {
        let var = self.var(name);
        self.push(Step::Atom(var))
    }

    /// All of `qbf`. Its free variables stay free, so a quantifier around it can bind them. A DQBF
    /// cannot be a part.
    pub fn formula(&mut self, qbf: &Qbf) -> Term {
        let Problem::Linear(instance) = &qbf.problem else {
            self.refuse("a finished formula as a part takes no dependency quantifiers".into());
            return self.constant(false);
        };
        let vars = qbf.variables().iter().map(|name| self.var(name)).collect();
        qbf.words().into_iter().for_each(|word| _ = self.declare(word));
        self.push(Step::Whole(Box::new(instance.clone()), vars))
    }

    /// True if `operand` is false.
    pub fn not(&mut self, operand: Term) -> Term {
        let operand = self.index(operand);
        self.push(Step::Not(operand))
    }

    /// True if all `operands` are.
    pub fn and(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        let operands = operands.into_iter().map(|term| self.index(term)).collect();
        self.push(Step::And(operands))
    }

    /// True if any of `operands` is.
    pub fn or(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        let operands = operands.into_iter().map(|term| self.index(term)).collect();
        self.push(Step::Or(operands))
    }

    /// True unless `premise` is true and `conclusion` is false.
    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        let step = Step::Implies(self.index(premise), self.index(conclusion));
        self.push(step)
    }

    /// True if `a` and `b` are equal.
    pub fn iff(&mut self, a: Term, b: Term) -> Term {
        let step = Step::Iff(self.index(a), self.index(b));
        self.push(step)
    }

    /// `body` with `names` bound. They keep this order in witnesses, certificates and files, but that
    /// the bits of words that meet in an operator are interleaved.
    pub fn quantified(
        &mut self,
        quantifier: Quantifier,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        body: Term,
    ) -> Term {
        let vars = names.into_iter().map(|name| self.var(name.as_ref())).collect();
        let body = self.index(body);
        self.push(Step::Quantified(quantifier, vars, body))
    }

    pub(super) fn push(&mut self, step: Step) -> Term {
        self.steps.steps.push(step);
        Term { builder: self.id, index: self.steps.steps.len() - 1 }
    }

    pub(super) fn index(&mut self, term: Term) -> usize {
        if term.builder != self.id {
            self.refuse("a term belongs to another builder".into());
        }
        term.index
    }

    pub(super) fn refuse(&mut self, mistake: String) {
        self.mistake.get_or_insert(mistake);
    }

    pub(super) fn var(&mut self, name: &str) -> Var {
        if let Some(index) = self.steps.names.get_index_of(name) {
            return Var::new(index);
        }
        self.check_name(name);
        Var::new(self.steps.names.insert_full(name.into()).0)
    }

    /// A certificate must be able to carry the name on a line of its symbol table.
    pub(super) fn check_name(&mut self, name: &str) {
        let is_odd = |c: char| c.is_control() || c.is_whitespace() && c != ' ';
        if name.is_empty() || name.trim() != name || name.contains(is_odd) {
            let rule = "a name is text on one line, with spaces only between words";
            self.refuse(format!("{} is no name: {rule}", quoted(name)));
        }
    }
}
