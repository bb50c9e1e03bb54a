//! Dependency quantifiers in a formula that is being built.
//!
//! The formula is first built and prenexed as a QBF, and then its variables get their own sets. That
//! means what it should if each such ∃ stays an ∃, and stands within the ∀ of each dependency.

use rustc_hash::FxHashMap;

use super::formulas::{FormulaBuilder, Term};
use super::steps::{Layout, Step, Steps};
use crate::api::{Error, Qbf};
use crate::format::quoted;
use crate::instance::{Body, Format, Instance};
use crate::limits::Budget;
use crate::logic::{Formula, Names, Quantifier, Shape, Var};
use crate::problem::Problem;
use crate::transform::polarity::{Polarity, polarities};
use crate::transform::to_circuit::to_circuit;

impl FormulaBuilder {
    /// `body` with `names` bound by an ∃ that sees only the variables `depends_on`, which a ∀ around it
    /// has to bind. Each name of such a formula must stand for one variable.
    ///
    /// ```
    /// use qsplit::{FormulaBuilder, Options, Quantifier::Forall};
    ///
    /// let mut builder = FormulaBuilder::new();
    /// let body = builder.formula(&"(y1 <-> x1) & (y2 <-> x1)".parse()?);
    /// let body = builder.exists_depending_on(["y2"], body, ["x2"]);
    /// let body = builder.exists_depending_on(["y1"], body, ["x1"]);
    /// let root = builder.quantified(Forall, ["x1", "x2"], body);
    /// let dqbf = builder.finish(root, &Options::new())?;
    /// assert_eq!(dqbf.solve(&Options::new()).value(), Ok(false));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn exists_depending_on(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        body: Term,
        depends_on: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Term {
        let term = self.quantified(Quantifier::Exists, names, body);
        let set = depends_on.into_iter().map(|name| self.var(name.as_ref())).collect();
        let step = self.index(term);
        self.steps.dependencies.insert(step, set);
        term
    }
}

/// A variable and its dependencies, as the layout has them.
pub(super) type Stated = (Var, Vec<Var>);

impl Steps {
    /// The dependencies in the step `root`, given the formula of each step.
    pub(super) fn stated(
        &self,
        built: &[Formula<'_>],
        layout: &Layout,
        budget: &Budget,
    ) -> Result<Vec<Stated>, Error> {
        if self.dependencies.is_empty() {
            return Ok(Vec::new());
        }
        let name = |var: Var| quoted(&layout.names[var.index()]);
        let subformulas = built[built.len() - 1].subformulas();
        let polarity = polarities(&subformulas, Formula::id);
        let polarity =
            |formula: Formula<'_>| polarity.get(formula.id()).copied().unwrap_or_default();
        let mut sets = FxHashMap::<Var, Option<Vec<Var>>>::default();
        let mut stated = Vec::new();
        for (step, &binder) in built.iter().enumerate() {
            let Step::Quantified(_, names, _) = &self.steps[step] else { continue };
            if polarity(binder) == Polarity::Absent {
                continue;
            }
            let vars = self.bound(names, layout);
            let set = self.dependencies.get(&step).map(|set| self.bound(set, layout));
            for &var in &vars {
                if *sets.entry(var).or_insert_with(|| set.clone()) != set {
                    return Err(Error::Argument(format!("{} is quantified twice", name(var))));
                }
            }
            let Some((&var, set)) = vars.first().zip(set) else { continue };
            if polarity(binder) != Polarity::Positive {
                return Err(Error::Argument(format!(
                    "{} has dependencies, so its ∃ cannot stand under a negation or in an equivalence",
                    name(var)
                )));
            }
            budget.spend(subformulas.len() * (1 + set.len())).map_err(Error::of)?;
            let is_around = |&&other: &&Var| {
                let is_universal = |formula: Formula<'_>| match formula.shape() {
                    Shape::Quantified(quantifier, vars, _) if vars.contains(&other) => {
                        polarity(formula).sign() == Some(!quantifier.goal())
                    }
                    _ => false,
                };
                !is_reached(binder, &subformulas, is_universal)
            };
            if let Some(&other) = set.iter().find(|other| !is_around(other)) {
                let (var, other) = (name(var), name(other));
                return Err(Error::Argument(format!(
                    "{var} depends on {other}, which no ∀ around it binds"
                )));
            }
            stated.extend(vars.into_iter().map(|var| (var, set.clone())));
        }
        Ok(stated)
    }
}

/// Whether a way leads to `target` from the last of `subformulas` that passes none that `blocks`.
fn is_reached<'a>(
    target: Formula<'a>,
    subformulas: &[Formula<'a>],
    blocks: impl Fn(Formula<'a>) -> bool,
) -> bool {
    let root = subformulas[subformulas.len() - 1];
    let mut is_reached = vec![false; root.id() + 1];
    is_reached[root.id()] = true;
    for &formula in subformulas.iter().rev() {
        if is_reached[formula.id()] && !blocks(formula) {
            formula.children().iter().for_each(|child| is_reached[child.id()] = true);
        }
    }
    is_reached[target.id()]
}

/// `instance` with the `stated` dependencies, whose variables have the names `written`.
pub(super) fn with_dependencies(
    instance: &Instance,
    stated: &[Stated],
    written: &Names,
    budget: &Budget,
) -> Result<Qbf, Error> {
    if instance.names.len() > written.len() {
        let cause = "with dependencies each name must stand for one variable, but here one is bound \
                     twice, or is both bound and free";
        return Err(Error::Argument(cause.into()));
    }
    let (qbf, names) = to_circuit(instance, budget).map_err(Error::of)?;
    let var = |&var: &Var| names.find(&written.of(var)).expect("no variable was renamed");
    let stated =
        Vec::from_iter(stated.iter().map(|(own, set)| (var(own), set.iter().map(var).collect())));
    let (body, free) = (Body::Circuit(qbf.into_owned()), instance.free.clone());
    Ok(Qbf::of(Problem::new(Instance::new(body, names.into_owned(), free, Format::Qcir), &stated)))
}
