//! Building a formula whose quantifiers may stand anywhere.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::inspect::open_formula;
use super::{Error, Options, Qbf};
use crate::format::quoted;
use crate::instance::{Body, Format, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{Formula, Formulas, Names, OwnedFormula, Quantifier, Var};
use crate::transform::binding_order::in_binding_order;
use crate::transform::rectify::{Rectified, rectify};

/// A subformula of one [`FormulaBuilder`].
#[derive(Clone, Copy, Debug)]
pub struct Term {
    builder: u64,
    index: usize,
}

/// Operands are indices of earlier steps.
#[derive(Debug)]
enum Step {
    Constant(bool),
    Atom(Var),
    Not(usize),
    And(Vec<usize>),
    Or(Vec<usize>),
    Implies(usize, usize),
    Iff(usize, usize),
    Quantified(Quantifier, Vec<Var>, usize),
    /// With our variable for each of its own.
    Whole(Box<Instance>, Vec<Var>),
}

/// Builds a formula as textbook notation would: a name means the nearest quantifier around it that
/// binds it, and is free if there is none. Nothing is simplified.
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
    id: u64,
    steps: Vec<Step>,
    names: IndexSet<String, FxBuildHasher>,
    /// The first mistake, which waits for [`FormulaBuilder::finish`] so that calls can nest.
    mistake: Option<String>,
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
        FormulaBuilder { id, steps: Vec::new(), names: IndexSet::default(), mistake: None }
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

    /// All of `qbf`. Its free variables stay free, so a quantifier around it can bind them.
    pub fn formula(&mut self, qbf: &Qbf) -> Term {
        let vars = qbf.variables().iter().map(|name| self.var(name)).collect();
        self.push(Step::Whole(Box::new(qbf.instance.clone()), vars))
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

    /// `body` with `names` bound. They keep this order in witnesses, certificates and files.
    pub fn quantified(
        &mut self,
        quantifier: Quantifier,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        body: Term,
    ) -> Term {
        let vars: IndexSet<Var> = names.into_iter().map(|name| self.var(name.as_ref())).collect();
        let body = self.index(body);
        self.push(Step::Quantified(quantifier, vars.into_iter().collect(), body))
    }

    /// The formula `root`. Where one name stands for several variables, the later ones are renamed:
    /// `p_1`, `p_2` and so on.
    ///
    /// # Errors
    ///
    /// If a name is not allowed or a term came from another builder, and at a limit.
    pub fn finish(mut self, root: Term, options: &Options) -> Result<Qbf, Error> {
        let (root, budget) = (self.index(root), options.budget());
        let FormulaBuilder { steps, names, mistake, .. } = self;
        if let Some(mistake) = mistake {
            return Err(Error::Argument(mistake));
        }
        let rectified = OwnedFormula::build(|formulas| build(&steps[..=root], formulas, &budget))
            .and_then(|written| rectify(written.root(), Names::Words(names), &budget))
            .map_err(Error::of)?;
        let instance = |Rectified { formula, names, free }| {
            Instance::new(Body::Formula(formula), names, free, Format::Formula)
        };
        Ok(match in_binding_order(&rectified, &budget).map_err(Error::of)? {
            None => Qbf::new(instance(rectified)),
            Some(ordered) => {
                Qbf { by_first_use: Some(instance(rectified)), ..Qbf::new(instance(ordered)) }
            }
        })
    }

    fn push(&mut self, step: Step) -> Term {
        self.steps.push(step);
        Term { builder: self.id, index: self.steps.len() - 1 }
    }

    fn index(&mut self, term: Term) -> usize {
        if term.builder != self.id {
            self.mistake.get_or_insert_with(|| "a term belongs to another builder".into());
        }
        term.index
    }

    fn var(&mut self, name: &str) -> Var {
        if let Some(index) = self.names.get_index_of(name) {
            return Var::new(index);
        }
        // A certificate must be able to carry the name on a line of its symbol table.
        let is_odd = |c: char| c.is_control() || c.is_whitespace() && c != ' ';
        if name.is_empty() || name.trim() != name || name.contains(is_odd) {
            let rule = "a name is text on one line, with spaces only between words";
            self.mistake.get_or_insert_with(|| format!("{} is no name: {rule}", quoted(name)));
        }
        Var::new(self.names.insert_full(name.into()).0)
    }
}

/// The formula of the last step.
fn build<'a>(
    steps: &[Step],
    formulas: &mut Formulas<'a>,
    budget: &Budget,
) -> Result<Formula<'a>, Stop> {
    let mut built: Vec<Formula<'a>> = Vec::with_capacity(steps.len());
    for step in steps {
        budget.spend(8)?;
        let all = |indices: &[usize]| indices.iter().map(|&i| built[i]).collect::<Vec<_>>();
        built.push(match step {
            Step::Constant(value) => formulas.constant(*value),
            Step::Atom(var) => formulas.atom(*var),
            Step::Not(operand) => formulas.not(built[*operand]),
            Step::And(operands) => formulas.and(&all(operands)),
            Step::Or(operands) => formulas.or(&all(operands)),
            Step::Implies(left, right) => formulas.implies(built[*left], built[*right]),
            Step::Iff(left, right) => formulas.iff(built[*left], built[*right]),
            Step::Quantified(quantifier, vars, body) => {
                formulas.quantified(*quantifier, vars, built[*body])
            }
            Step::Whole(instance, vars) => {
                open_formula(instance, |var| vars[var.index()], formulas, budget)?
            }
        });
    }
    Ok(built[steps.len() - 1])
}
