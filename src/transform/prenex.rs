//! Prenexing: moving every quantifier of a closed rectified formula to the front.
//!
//! Negations are pushed below the quantifiers and `↔` is opened above them, so that every binder
//! is positive; one that occurred in both polarities is now two, which are renamed apart. Each then
//! takes the first level of its kind that is not before a binder above it, which gives the fewest
//! alternations that keep the nesting.
//!
//! Copies of copies can double with each nested `↔`. If they outgrow the formula, such binders are
//! *named* instead: `∃` claims the value `g` of `Q p. A`, the player whom the claim obliges chooses
//! `p`, and the matrix demands `A ↔ g`. That takes more alternations, but only one copy of `A`.

use bumpalo::Bump;

use super::polarity::{Polarity, polarities};
use super::rectify::{name_copies, rename_apart};
use crate::limits::{Budget, Stop};
use crate::logic::{
    Circuit, Edge, Formula, Formulas, Level, Names, OwnedFormula, Prefix, PrenexCircuit,
    Quantifier, Shape, Var,
};

/// The steps that copying may take, for each operand of the formula and on top. They are no knobs:
/// a certificate speaks of the prenex form, so its checker must arrive at the same one.
const COPYING_STEPS: (u64, u64) = (64, 1 << 16);

/// The formula's variables keep their numbers, and its leading block stays outermost.
#[derive(Debug)]
pub(crate) struct Prenexed {
    pub(crate) qbf: PrenexCircuit,
    /// The variable that each new one was made for.
    copies: Vec<Var>,
}

impl Prenexed {
    /// Names for all variables, given those of the formula.
    pub(crate) fn names(&self, names: &Names) -> Names {
        let mut names = names.clone();
        let originals = self.qbf.prefix.len() - self.copies.len();
        match &mut names {
            Names::Numbers(numbers) => numbers.truncate(originals),
            Names::Text(text, _) => text.truncate(originals),
        }
        name_copies(names, &self.copies)
    }
}

pub(crate) fn prenex(formula: &OwnedFormula, budget: &Budget) -> Result<Prenexed, Stop> {
    let subformulas = formula.root().subformulas();
    let vars = subformulas.iter().flat_map(|&formula| bound_by(formula)).map(|var| var.index() + 1);
    let vars = vars.max().unwrap_or(0);
    let polarity = polarities(&subformulas, Formula::id);
    let is_mixed = |&f: &Formula| polarity[f.id()] == Polarity::Both && !bound_by(f).is_empty();
    if subformulas.iter().any(is_mixed) {
        let size: u64 = subformulas.iter().map(|formula| 1 + formula.children().len() as u64).sum();
        let steps = COPYING_STEPS.0 * size + COPYING_STEPS.1;
        if let Some(prenexed) = budget.within(steps, || by_copying(&subformulas, vars, budget))? {
            return Ok(prenexed);
        }
    }
    pull_out(formula.root(), vars, Vec::new(), budget)
}

fn bound_by(formula: Formula<'_>) -> &[Var] {
    if let Shape::Quantified(_, vars, _) = formula.shape() { vars } else { &[] }
}

fn by_copying(subformulas: &[Formula<'_>], vars: usize, budget: &Budget) -> Result<Prenexed, Stop> {
    let arena = Bump::new();
    let mut formulas = Formulas::new(&arena);
    let positive = with_positive_binders(&mut formulas, subformulas, budget)?;
    let renamed = rename_apart(&mut formulas, positive, vec![false; vars], budget)?;
    pull_out(renamed.formula, vars + renamed.copies.len(), renamed.copies, budget)
}

/// An equivalent of the last of `subformulas` with only `∧`, `∨` and binders above its binders.
fn with_positive_binders<'a>(
    formulas: &mut Formulas<'a>,
    subformulas: &[Formula<'_>],
    budget: &Budget,
) -> Result<Formula<'a>, Stop> {
    let root = subformulas[subformulas.len() - 1];
    let mut has_binder = vec![false; root.id() + 1];
    // Each subformula, and its negation.
    let mut forms = vec![(formulas.constant(true), formulas.constant(false)); root.id() + 1];
    for &formula in subformulas {
        let children = formula.children();
        budget.spend(1 + children.len())?;
        has_binder[formula.id()] =
            !bound_by(formula).is_empty() || children.iter().any(|child| has_binder[child.id()]);
        let (yes, no): (Vec<_>, Vec<_>) = children.iter().map(|child| forms[child.id()]).unzip();
        forms[formula.id()] = match formula.shape() {
            Shape::Quantified(quantifier, vars, _) => (
                formulas.quantified(quantifier, vars, yes[0]),
                formulas.quantified(!quantifier, vars, no[0]),
            ),
            Shape::Not(_) => (no[0], yes[0]),
            Shape::And(_) => (formulas.and(&yes), formulas.or(&no)),
            Shape::Or(_) => (formulas.or(&yes), formulas.and(&no)),
            Shape::Implies(_) => (formulas.or(&[no[0], yes[1]]), formulas.and(&[yes[0], no[1]])),
            Shape::Iff(_) if has_binder[formula.id()] => {
                let directions = [formulas.or(&[no[0], yes[1]]), formulas.or(&[yes[0], no[1]])];
                let failures = [formulas.and(&[yes[0], no[1]]), formulas.and(&[no[0], yes[1]])];
                (formulas.and(&directions), formulas.or(&failures))
            }
            Shape::Iff(_) | Shape::Atom(_) | Shape::Constant(_) => {
                let same = formulas.like(formula, &yes);
                (same, formulas.not(same))
            }
        };
    }
    Ok(forms[root.id()].0)
}

/// The level of each of `vars` variables if the prefix starts at `first`. A binder of both
/// polarities takes an existential level and the universal one after it.
fn levels(
    subformulas: &[Formula<'_>],
    polarity: &[Polarity],
    vars: usize,
    first: Level,
) -> Vec<Level> {
    let mut levels = vec![first; vars];
    let mut earliest = vec![first; polarity.len()];
    for &formula in subformulas.iter().rev() {
        let mut level = earliest[formula.id()];
        if let Shape::Quantified(quantifier, vars, _) = formula.shape() {
            let player = match polarity[formula.id()] {
                Polarity::Positive => quantifier,
                Polarity::Negative => !quantifier,
                Polarity::Both | Polarity::Absent => Quantifier::Exists,
            };
            level = Prefix::level_for(player, level);
            vars.iter().for_each(|var| levels[var.index()] = level);
            level += Level::from(polarity[formula.id()] == Polarity::Both);
        }
        for child in formula.children() {
            earliest[child.id()] = earliest[child.id()].max(level);
        }
    }
    levels
}

/// Drops the binders of `root` into a prefix, and names those of both polarities.
fn pull_out(
    root: Formula<'_>,
    vars: usize,
    mut copies: Vec<Var>,
    budget: &Budget,
) -> Result<Prenexed, Stop> {
    let subformulas = root.subformulas();
    let polarity = polarities(&subformulas, Formula::id);
    let [from_exists, from_forall] =
        [0, 1].map(|first| Prefix::from_levels(levels(&subformulas, &polarity, vars, first)));
    let is_shorter = from_forall.blocks().len() < from_exists.blocks().len();
    let mut prefix = if is_shorter { from_forall } else { from_exists };

    let mut circuit = Circuit::default();
    let mut values: Vec<Edge> = prefix.vars().map(|var| circuit.input(var)).collect();
    let mut claims = vec![None; polarity.len()];
    for &formula in subformulas.iter().filter(|formula| polarity[formula.id()] == Polarity::Both) {
        if let Shape::Quantified(quantifier, vars, _) = formula.shape() {
            let level = prefix.level(vars[0]);
            let claim = circuit.input(prefix.push(level));
            claims[formula.id()] = Some(claim);
            copies.push(vars[0]);
            for &var in vars {
                let challenge = circuit.input(prefix.push(level + 1));
                copies.push(var);
                let has_example = claim.negate_if(!quantifier.goal());
                values[var.index()] = circuit.ite(has_example, values[var.index()], challenge);
            }
        }
    }

    let mut edges = vec![Edge::TRUE; polarity.len()];
    let mut demands = Vec::new();
    for formula in subformulas {
        budget.spend(1 + formula.children().len())?;
        let edge = |formula: &Formula| edges[formula.id()];
        edges[formula.id()] = match formula.shape() {
            Shape::Atom(var) => values[var.index()],
            Shape::Quantified(_, _, body) => {
                let claim = claims[formula.id()];
                demands.extend(claim.map(|claim| !circuit.xor(claim, edge(&body))));
                claim.unwrap_or(edge(&body))
            }
            _ => circuit.connective(formula, edge),
        };
    }
    let output = circuit.and(demands.into_iter().chain([edges[root.id()]]));
    Ok(Prenexed { qbf: PrenexCircuit { prefix, circuit, output }, copies })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{brute, for_seeds, formula};

    #[test]
    fn copying_and_naming_keep_the_truth_value() {
        let mut with_copies = 0;
        for_seeds(3000, |rng| {
            let (closed, names) = formula::closed(rng, 3);
            let budget = Budget::unlimited();
            let named = pull_out(closed.root(), names.len(), Vec::new(), &budget);
            for prenexed in [prenex(&closed, &budget).unwrap(), named.unwrap()] {
                assert_eq!(prenexed.names(&names).len(), prenexed.qbf.prefix.len());
                if prenexed.qbf.prefix.len() <= 12 {
                    assert_eq!(brute::value(&prenexed.qbf), formula::holds(closed.root(), 0));
                    with_copies += usize::from(!prenexed.copies.is_empty());
                }
            }
        });
        assert!(with_copies > 500);
    }

    fn prefix_of(text: &str) -> Prefix {
        prenex(&formula::read(text).formula, &Budget::unlimited()).unwrap().qbf.prefix
    }

    #[test]
    fn interleaves_prefixes() {
        assert_eq!(prefix_of("∀a ∃b (a ↔ b) ∧ ∃c c ∧ ¬∃d ∀e (d ↔ e)").blocks().len(), 2);
        assert_eq!(prefix_of("∃a ∀b (a ↔ b) ∧ ∀c c").blocks().len(), 2);
    }

    #[test]
    fn nested_equivalences_stay_small() {
        let binders: String = (0..60).map(|i| format!("∃p{i}. p{i} ↔ ")).collect();
        let atoms: Vec<String> = (0..60).map(|i| format!("p{i}")).collect();
        assert!(prefix_of(&(binders + &atoms.join(" ∧ "))).len() <= 180);
    }
}
