//! Prints formulas with the textbook's symbols, and only the parentheses that its precedences need.
//!
//! The textbook gives `→` and `↔` no associativity, so a chain of either keeps its parentheses.

use std::{fmt, io};

use super::meaning::meanings;
use super::token::{is_name, keyword_in_any_case};
use crate::format::spelling::spellable;
use crate::logic::{AnyPrefix, Dependencies, Formula, Names, Shape, Var};

/// Writes `formula` as one line that reads back, respelling the names that would not. A shared
/// subformula is written out each time.
pub(crate) fn write(
    out: &mut impl io::Write,
    formula: Formula<'_>,
    names: &Names,
) -> io::Result<()> {
    let (mut is_bound, mut is_surely_name) = (vec![None; names.len()], vec![false; names.len()]);
    for subformula in formula.subformulas() {
        match subformula.shape() {
            Shape::Atom(var) => {
                is_bound[var.index()].get_or_insert(false);
                is_surely_name[var.index()] = true;
            }
            Shape::Quantified(_, vars, _) => {
                vars.iter().for_each(|v| is_bound[v.index()] = Some(true));
                is_surely_name[vars[0].index()] = true;
            }
            _ => {}
        }
    }
    // In `∀a Not (a ∨ b)`, `Not` would be a keyword, unless it were used or came right after `∀`.
    let is_keyword = |name: &str| {
        keyword_in_any_case(name).is_some()
            && names.find(name).is_some_and(|var| !is_surely_name[var.index()])
    };
    let mut names = spellable(names, names.len(), |name| is_name(name) && !is_keyword(name));
    // A new spelling can leave a number alone among words, so this goes on until nothing is left.
    while let Names::Text(words, _) = &names {
        let used =
            words.iter().zip(&is_bound).filter_map(|(name, &bound)| Some((name.as_str(), bound?)));
        let misread = meanings(used, false);
        if misread.is_empty() {
            break;
        }
        names = spellable(&names, names.len(), |name| !misread.contains_key(name));
    }
    writeln!(out, "{}", Shown { formula, names: &names })
}

/// Displays a formula under its names as they are.
#[derive(Clone, Copy)]
pub(crate) struct Shown<'a> {
    pub(crate) formula: Formula<'a>,
    pub(crate) names: &'a Names,
}

/// A DQBF for a person, as in `∀x1 x2 ∃y1(x1) ∃y2(x2) (y1 ↔ y2)`. Only `bound` variables get a quantifier.
pub(crate) fn shown_dependent<'a>(
    prefix: &'a Dependencies,
    bound: impl Fn(Var) -> bool + 'a,
    matrix: Shown<'a>,
) -> impl fmt::Display + 'a {
    let listed = move |vars: &mut dyn Iterator<Item = Var>, gap: &str| {
        Vec::from_iter(vars.map(|var| matrix.names.of(var))).join(gap)
    };
    fmt::from_fn(move |f| {
        let constants = &mut prefix.existentials().filter(|&var| prefix.set(var).is_empty());
        let constants = listed(&mut constants.filter(|&var| bound(var)), " ");
        let universals = listed(&mut prefix.universals().filter(|&var| bound(var)), " ");
        let mut is_prefixed = false;
        for (symbol, block) in [('∃', constants), ('∀', universals)] {
            if !block.is_empty() {
                write!(f, "{symbol}{block} ")?;
                is_prefixed = true;
            }
        }
        for var in prefix.vars().filter(|&var| prefix.is_existential(var) && bound(var)) {
            if !prefix.set(var).is_empty() {
                write!(
                    f,
                    "∃{}({}) ",
                    matrix.names.of(var),
                    listed(&mut prefix.set(var).iter(), ", ")
                )?;
            }
        }
        let is_enclosed = is_prefixed && matrix.formula.children().len() > 1;
        if is_enclosed { write!(f, "({matrix})") } else { write!(f, "{matrix}") }
    })
}

fn tightness(formula: Formula<'_>) -> u8 {
    match formula.shape() {
        Shape::Iff(_) => 0,
        Shape::Implies(_) => 1,
        Shape::Or(_) => 2,
        Shape::And(_) => 3,
        _ => 4,
    }
}

impl Shown<'_> {
    /// The symbol at the root, with the variables that it binds.
    pub(crate) fn symbol(self) -> impl fmt::Display {
        fmt::from_fn(move |f| match self.formula.shape() {
            Shape::Constant(value) => f.write_str(if value { "⊤" } else { "⊥" }),
            Shape::Atom(var) => f.write_str(&self.names.of(var)),
            Shape::Not(_) => f.write_str("¬"),
            Shape::And(_) => f.write_str("∧"),
            Shape::Or(_) => f.write_str("∨"),
            Shape::Implies(_) => f.write_str("→"),
            Shape::Iff(_) => f.write_str("↔"),
            Shape::Quantified(quantifier, vars, _) => {
                write!(f, "{quantifier}{}", self.names.of(vars[0]))?;
                vars[1..].iter().try_for_each(|&var| write!(f, " {}", self.names.of(var)))
            }
        })
    }
}

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Each entry is a formula, how many of its children are written, and if it is enclosed.
        let mut open = vec![(self.formula, 0, false)];
        while let Some((formula, written, enclosed)) = open.pop() {
            let symbol = Shown { formula, names: self.names }.symbol();
            let children = formula.children();
            match (formula.shape(), written) {
                (Shape::Quantified(..), 0) => write!(f, "{symbol} ")?,
                (_, 0) if children.len() < 2 => write!(f, "{symbol}")?,
                (_, 0) if enclosed => f.write_str("(")?,
                _ if 0 < written && written < children.len() => write!(f, " {symbol} ")?,
                _ if enclosed => f.write_str(")")?,
                _ => {}
            }
            if let Some(&child) = children.get(written) {
                let enclose = child.children().len() > 1 && tightness(child) <= tightness(formula);
                open.extend([(formula, written + 1, enclosed), (child, 0, enclose)]);
            }
        }
        Ok(())
    }
}
