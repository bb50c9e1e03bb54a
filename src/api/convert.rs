//! Translating between the formats. The truth value is kept, and so are the free variables.

use std::io::{self, Write};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::format::spelling::spellable;
use crate::format::{formula, qaiger, qcir, qdimacs, smtlib};
use crate::instance::{Body, Format, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{
    AnyPrefix, Cnf, Extent, Formula, Formulas, Names, OwnedFormula, Prefix, Quantifier, Shape, Var,
};
use crate::preprocess::preprocess;
use crate::transform::encode::encode;
use crate::transform::to_circuit::to_circuit;
use crate::transform::to_formula::to_formula;

/// A formula is written as a tree while that has at most this many times the symbols of its dag,
/// plus `SMALL_TREE`.
const TREE_GROWTH: u64 = 4;
const SMALL_TREE: u64 = 1000;

/// An instance whose body is the one that its format writes. Its names may stop short of the
/// variables that were added, and a formula leaves its free variables open.
pub(crate) struct Converted(pub(crate) Instance);

impl Converted {
    pub(crate) fn of(instance: &Instance, to: Format, budget: &Budget) -> Result<Converted, Stop> {
        let Instance { body, names, free, .. } = instance;
        let done = |body, names| Ok(Converted(Instance::new(body, names, free.clone(), to)));
        let (qbf, names) = match (&**body, to) {
            (Body::Cnf(_), Format::Qdimacs)
            | (Body::Circuit(_), Format::Qcir | Format::Qaiger | Format::Smtlib) => {
                return Ok(Converted(Instance {
                    body: Arc::clone(body),
                    format: to,
                    ..instance.clone()
                }));
            }
            (Body::Formula(formula), Format::Formula) if fits_as_tree(formula.root()) => {
                let (formula, _) = for_writing(formula.root(), free, None, budget)?;
                return done(Body::Formula(formula), names.clone());
            }
            _ => to_circuit(instance, budget)?,
        };
        match to {
            Format::Qdimacs => done(Body::Cnf(encode(&qbf, budget)?), names.into_owned()),
            Format::Qcir | Format::Qaiger | Format::Smtlib => {
                done(Body::Circuit(qbf.into_owned()), names.into_owned())
            }
            Format::Formula => {
                let (dag, vars) = (to_formula(&qbf, budget)?, qbf.prefix.len());
                let first_new = (!fits_as_tree(dag.root())).then_some(vars);
                let (formula, added) = for_writing(dag.root(), free, first_new, budget)?;
                done(Body::Formula(formula), spellable(&names, vars + added, |_| true))
            }
        }
    }

    /// The same within what the standard of its format allows, which for clauses is less than what
    /// qsplit reads.
    pub(crate) fn strict(mut self) -> Converted {
        if let Body::Cnf(cnf) = &*self.0.body
            && let Some((cnf, unused)) = qdimacs::mended(cnf)
        {
            self.0.body = Arc::new(Body::Cnf(cnf));
            self.0.free.extend(unused);
        }
        self
    }

    pub(crate) fn write(&self, mut out: &mut dyn Write) -> io::Result<()> {
        let Instance { body, names, free, format, .. } = &self.0;
        match &**body {
            Body::Cnf(cnf) => qdimacs::write(cnf, names, free, out),
            Body::Circuit(qbf) if *format == Format::Qaiger => qaiger::write(qbf, names, out),
            Body::Circuit(qbf) if *format == Format::Smtlib => smtlib::write(qbf, names, free, out),
            Body::Circuit(qbf) => qcir::write(qbf, names, free, out),
            Body::Formula(open) => formula::write(&mut out, open.root(), names),
        }
    }
}

fn fits_as_tree(root: Formula<'_>) -> bool {
    let (mut tree, mut dag) = (vec![0u64; root.id() + 1], 0);
    for formula in root.subformulas() {
        let children = formula.children().iter().map(|child| tree[child.id()]);
        tree[formula.id()] = children.fold(1, u64::saturating_add);
        dag += 1 + formula.children().len() as u64;
    }
    tree[root.id()] <= TREE_GROWTH * dag + SMALL_TREE
}

/// `root` without the binders of `free`. Given the `first_new` variable, `root` is prenex and its
/// shared subformulas get definitions; the number of those is returned.
fn for_writing(
    root: Formula<'_>,
    free: &[Var],
    first_new: Option<usize>,
    budget: &Budget,
) -> Result<(OwnedFormula, usize), Stop> {
    let free: FxHashSet<Var> = free.iter().copied().collect();
    let (mut blocks, mut matrix) = (Vec::new(), root);
    while let Shape::Quantified(quantifier, vars, body) = matrix.shape() {
        let bound: Vec<Var> = vars.iter().copied().filter(|var| !free.contains(var)).collect();
        blocks.push((quantifier, bound));
        matrix = body;
    }
    let mut added = 0;
    let formula = OwnedFormula::build(|formulas| {
        let (mut formula, defined) = with_definitions(matrix, first_new, formulas, budget)?;
        added = defined.len();
        formula = formulas.quantified(Quantifier::Exists, &defined, formula);
        for (quantifier, vars) in blocks.iter().rev() {
            formula = formulas.quantified(*quantifier, vars, formula);
        }
        Ok(formula)
    })?;
    Ok((formula, added))
}

/// A copy of `matrix` in which, given the `first_new` variable, each compound subformula `A` that
/// is used twice gives way to a new variable `t`, with `t ↔ A` as a further conjunct.
fn with_definitions<'a>(
    matrix: Formula<'_>,
    first_new: Option<usize>,
    formulas: &mut Formulas<'a>,
    budget: &Budget,
) -> Result<(Formula<'a>, Vec<Var>), Stop> {
    let subformulas = matrix.subformulas();
    let mut uses = vec![0usize; matrix.id() + 1];
    subformulas.iter().flat_map(|f| f.children()).for_each(|child| uses[child.id()] += 1);
    let mut copies = vec![formulas.constant(true); matrix.id() + 1];
    let (mut defined, mut conjuncts) = (Vec::new(), Vec::new());
    for formula in subformulas {
        budget.spend(1 + formula.children().len())?;
        let children: Vec<_> = formula.children().iter().map(|child| copies[child.id()]).collect();
        let mut copy = formulas.like(formula, &children);
        let is_literal = matches!(children[..], [only] if only.children().is_empty());
        if let Some(first) = first_new
            && uses[formula.id()] > 1
            && !(children.is_empty() || is_literal)
        {
            let var = Var::new(first + defined.len());
            let name = formulas.atom(var);
            defined.push(var);
            conjuncts.push(formulas.iff(name, std::mem::replace(&mut copy, name)));
        }
        copies[formula.id()] = copy;
    }
    conjuncts.push(copies[matrix.id()]);
    Ok((formulas.and(&conjuncts), defined))
}

/// The clauses that preprocessing leaves, over the variables that they have.
pub(super) fn preprocessed(instance: &Instance, budget: &Budget) -> Result<Instance, Stop> {
    let Converted(Instance { body, names, .. }) = Converted::of(instance, Format::Qdimacs, budget)?;
    let Body::Cnf(cnf) = &*body else { unreachable!("QDIMACS has clauses") };
    let cnf = preprocess(cnf, Extent::Value, budget)?.cnf;
    if let Some(value) = cnf.constant() {
        return Ok(constant(value));
    }
    let (cnf, names) = trimmed(&cnf, &names);
    Ok(Instance::new(Body::Cnf(cnf), names, Vec::new(), Format::Qdimacs))
}

/// Preprocessing keeps the variables that it removed in the prefix, and may add new ones.
pub(super) fn trimmed<P: AnyPrefix>(cnf: &Cnf<P>, names: &Names) -> (Cnf<P>, Names) {
    let names = spellable(names, cnf.prefix.len(), |_| true);
    let (cnf, kept) = cnf.trimmed();
    (cnf, names.selected(&kept))
}

/// QDIMACS 1.1 allows neither an empty matrix nor an empty clause, and some solvers crash on them.
pub(super) fn constant(value: bool) -> Instance {
    let mut cnf = Cnf { prefix: Prefix::from_levels(vec![0]), ..Cnf::default() };
    cnf.clauses.push([Var::new(0).lit(true)]);
    if !value {
        cnf.clauses.push([Var::new(0).lit(false)]);
    }
    Instance::new(Body::Cnf(cnf), Names::Numbers(vec![1]), Vec::new(), Format::Qdimacs)
}
