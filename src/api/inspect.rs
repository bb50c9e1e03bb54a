//! Looking at a formula: its variables, its size, and how it reads.

use std::fmt::{self, Write};

use rustc_hash::FxHashSet;

use super::{Qbf, latex};
use crate::format::formula::{Shown, shown_dependent};
use crate::instance::{Body, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{Formula, Formulas, Names, OwnedFormula, Quantifier, Shape, Var};
use crate::problem::Problem;
use crate::transform::to_formula::to_formula;

impl Qbf {
    /// The names of all its variables.
    ///
    /// ```
    /// let qbf: qsplit::Qbf = "forall p. p | q".parse()?;
    /// assert_eq!(qbf.variables(), ["p", "q"]);
    /// assert_eq!(qbf.free_variables(), ["q"]);
    /// assert!(qbf.summary().contains("2 variables"));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn variables(&self) -> Vec<String> {
        let names = self.problem.names();
        (0..names.len()).map(|index| names.of(Var::new(index)).into()).collect()
    }

    /// The names of the variables that no quantifier binds.
    pub fn free_variables(&self) -> Vec<String> {
        self.problem.free().iter().map(|&var| self.problem.names().of(var).into()).collect()
    }

    /// Its format and size, as a line for a person. The wording may change between versions.
    pub fn summary(&self) -> String {
        self.problem.summary()
    }

    /// In the textbook's symbols, for a person, unless that takes more than about `most` bytes.
    /// Unlike [`Qbf::write`] it respells no name, so the text need not read back.
    ///
    /// ```
    /// let qbf: qsplit::Qbf = "forall x1. x1 | !go".parse()?;
    /// assert_eq!(qbf.notation(80).unwrap(), "∀x1 (x1 ∨ ¬go)");
    /// assert_eq!(qbf.latex(80).unwrap(), r"\forall x_{1}\, (x_{1} \lor \lnot \mathit{go})");
    /// assert_eq!(qbf.notation(5), None);
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn notation(&self, most: usize) -> Option<String> {
        self.shown(self.problem.names(), most)
    }

    /// What [`Qbf::notation`] gives, for LaTeX's math mode. No name is taken for a command.
    pub fn latex(&self, most: usize) -> Option<String> {
        self.notation(most)?;
        let names = self.problem.names();
        let indices = Names::Numbers((0..names.len() as u32).collect());
        Some(latex::translate(&self.shown(&indices, usize::MAX)?, names))
    }

    fn shown(&self, names: &Names, most: usize) -> Option<String> {
        let instance = self.problem.matrix_or_qbf();
        let size = match &*instance.body {
            Body::Cnf(cnf) => cnf.clauses.lits().len(),
            Body::Circuit(qbf) => qbf.circuit.len(),
            Body::Formula(formula) => formula.root().id(),
        };
        if size > most {
            return None;
        }
        let open = OwnedFormula::build(|formulas| {
            open_formula(&instance, |var| var, formulas, &Budget::unlimited())
        });
        let mut out = Bounded { text: String::new(), most };
        let open = open.ok()?;
        let shown = Shown { formula: open.root(), names };
        match &self.problem {
            Problem::Linear(_) => write!(out, "{shown}").ok()?,
            Problem::Dependent(dqbf) => {
                let free = FxHashSet::from_iter(&dqbf.free);
                let is_bound = |var| !free.contains(&var);
                write!(out, "{}", shown_dependent(dqbf.body.prefix(), is_bound, shown)).ok()?;
            }
        }
        Some(out.text)
    }
}

/// Ends the writing of a formula whose tree is far larger than its dag.
struct Bounded {
    text: String,
    most: usize,
}

impl Write for Bounded {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.text.push_str(piece);
        if self.text.len() > self.most { Err(fmt::Error) } else { Ok(()) }
    }
}

/// `instance` over the variables that `rename` gives, with no binder for its free ones.
pub(super) fn open_formula<'a>(
    instance: &Instance,
    rename: impl Fn(Var) -> Var,
    formulas: &mut Formulas<'a>,
    budget: &Budget,
) -> Result<Formula<'a>, Stop> {
    let free: FxHashSet<Var> = instance.free.iter().copied().collect();
    let bind = |formulas: &mut Formulas<'a>, quantifier: Quantifier, vars: &[Var], body| {
        let bound = vars.iter().filter(|var| !free.contains(var)).map(|&var| rename(var));
        formulas.quantified(quantifier, &bound.collect::<Vec<_>>(), body)
    };
    let of_circuit;
    let root = match &*instance.body {
        Body::Formula(formula) => formula.root(),
        Body::Circuit(qbf) => {
            of_circuit = to_formula(qbf, budget)?;
            of_circuit.root()
        }
        // Not by way of a circuit, which would reorder and simplify the clauses.
        Body::Cnf(cnf) => {
            let mut clauses = Vec::new();
            for clause in cnf.clauses.iter() {
                budget.spend(1 + clause.len())?;
                let literals = clause.iter().map(|lit| {
                    let atom = formulas.atom(rename(lit.var()));
                    if lit.is_positive() { atom } else { formulas.not(atom) }
                });
                let literals: Vec<_> = literals.collect();
                clauses.push(formulas.or(&literals));
            }
            let matrix = formulas.and(&clauses);
            let blocks = cnf.prefix.blocks().into_iter().rev();
            return Ok(blocks.fold(matrix, |body, b| bind(formulas, b.quantifier, &b.vars, body)));
        }
    };
    let mut copies = vec![formulas.constant(true); root.id() + 1];
    for formula in root.subformulas() {
        budget.spend(1 + formula.children().len())?;
        let children: Vec<_> = formula.children().iter().map(|child| copies[child.id()]).collect();
        copies[formula.id()] = match formula.shape() {
            Shape::Atom(var) => formulas.atom(rename(var)),
            Shape::Quantified(quantifier, vars, _) => bind(formulas, quantifier, vars, children[0]),
            _ => formulas.like(formula, &children),
        };
    }
    Ok(copies[root.id()])
}
