//! A quantified term as a closed, rectified formula over the bits of its variables.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::blast::Blaster;
use super::interleave::Meetings;
use super::spell::Speller;
use super::store::Terms;
use super::term::{Op, Term};
use crate::limits::{Budget, Stop, deeper};
use crate::logic::{Formula, Formulas, Names, OwnedFormula, Quantifier, Var, Word};

pub(crate) struct Blasted {
    /// Its first block has the bits of the constants.
    pub(crate) formula: OwnedFormula,
    /// Where a name is taken, a variable gets the next of `x_1`, `x_2` and so on.
    pub(crate) names: Names,
    /// The variables of the formula for each of the term.
    pub(crate) bits: FxHashMap<Term, Vec<Var>>,
}

/// `root`, in which just `constants` are free.
pub(crate) fn to_formula(
    terms: &Terms,
    constants: &[Term],
    root: Term,
    budget: &Budget,
) -> Result<Blasted, Stop> {
    Blaster::admit(terms, &[constants, &[root]].concat())?;
    let mut naming = Naming::default();
    let formula = OwnedFormula::build(|formulas| {
        let mut writer = Writer {
            terms,
            budget,
            meetings: Meetings::of(terms, &[root]),
            naming: &mut naming,
            blaster: Blaster::default(),
            speller: Speller::default(),
            quantifiers: FxHashMap::default(),
            entered: FxHashSet::default(),
        };
        writer.quantified(Quantifier::Exists, constants, root, formulas)
    })?;
    let Naming { names, words, bits, .. } = naming;
    Ok(Blasted { formula, names: Names::Text(names, words), bits })
}

struct Writer<'a, 't> {
    terms: &'t Terms,
    budget: &'t Budget,
    meetings: Meetings,
    naming: &'t mut Naming,
    blaster: Blaster,
    speller: Speller<'a>,
    quantifiers: FxHashMap<Term, Formula<'a>>,
    entered: FxHashSet<Term>,
}

impl<'a> Writer<'a, '_> {
    fn quantified(
        &mut self,
        quantifier: Quantifier,
        variables: &[Term],
        body: Term,
        formulas: &mut Formulas<'a>,
    ) -> Result<Formula<'a>, Stop> {
        let Writer { terms, budget, .. } = *self;
        let vars = self.naming.declare(terms, variables, &self.meetings, budget)?;
        self.write_quantifiers_in(body, formulas)?;
        let edge = self.blaster.edge(terms, body, budget)?;
        let Writer { blaster, speller, naming, quantifiers, .. } = self;
        let input = |formulas: &mut Formulas<'a>, var: Var| match blaster.inputs[var.index()] {
            (node, _) if terms.op(node) == Op::Exists => quantifiers[&node],
            (node, bit) => formulas.atom(naming.bits[&node][bit]),
        };
        let body = speller.spell(&blaster.circuit, edge, formulas, input, budget)?;
        Ok(formulas.quantified(quantifier, &vars, body))
    }

    /// Each has the kind that the input gave its first variable.
    fn write_quantifiers_in(
        &mut self,
        root: Term,
        formulas: &mut Formulas<'a>,
    ) -> Result<(), Stop> {
        let (terms, mut open) = (self.terms, vec![root]);
        while let Some(term) = open.pop() {
            if !terms.has_binder(term) || !self.entered.insert(term.plain()) {
                continue;
            }
            let Some((variables, body)) = terms.binder(term) else {
                open.extend(terms.operands(term).iter().rev());
                continue;
            };
            let is_universal =
                terms.as_variable(variables[0]).is_some_and(|first| first.is_universal);
            let (quantifier, body) =
                (Quantifier::winner_of(!is_universal), body.negate_if(is_universal));
            let written = deeper(|| self.quantified(quantifier, variables, body, formulas))?;
            let node = if is_universal { formulas.not(written) } else { written };
            self.quantifiers.insert(term.plain(), node);
        }
        Ok(())
    }
}

#[derive(Default)]
struct Naming {
    names: IndexSet<String, FxBuildHasher>,
    words: Vec<Word>,
    bits: FxHashMap<Term, Vec<Var>>,
    /// The names of words and of plain variables, each with the last suffix that was tried on it.
    stems: FxHashMap<String, usize>,
}

impl Naming {
    /// Makes the bits of `variables`, and lists them.
    fn declare(
        &mut self,
        terms: &Terms,
        variables: &[Term],
        meetings: &Meetings,
        budget: &Budget,
    ) -> Result<Vec<Var>, Stop> {
        let (mut names, mut taken) = (Vec::new(), FxHashSet::default());
        for &variable in variables {
            budget.spend(30 * terms.width(variable))?;
            names.push(self.name_bits(terms, variable, &mut taken));
            let earlier = self.bits.insert(variable, Vec::new());
            assert!(earlier.is_none(), "a variable has one binder");
        }
        let order = meetings.order(terms, &Vec::from_iter(variables.iter().copied().map(Some)));
        let declare = |(place, bit): (usize, usize)| {
            let var = Var::new(self.names.insert_full(std::mem::take(&mut names[place][bit])).0);
            self.bits.entry(variables[place]).or_default().push(var);
            var
        };
        Ok(order.into_iter().map(declare).collect())
    }

    /// `taken` has the names that are about to be added.
    fn name_bits(
        &mut self,
        terms: &Terms,
        variable: Term,
        taken: &mut FxHashSet<String>,
    ) -> Vec<String> {
        let own = terms.as_variable(variable).expect("only variables are bound");
        let stem = on_one_line(&own.name);
        let mut word = Word { name: stem.clone(), width: terms.width(variable), is_signed: false };
        loop {
            let is_new = |name: &String| !self.names.contains(name) && !taken.contains(name);
            if !self.stems.contains_key(&word.name) && is_new(&word.name) {
                let bits =
                    if own.is_bool { vec![word.name.clone()] } else { word.bits().collect() };
                if bits.iter().all(is_new) {
                    taken.extend(bits.iter().cloned());
                    self.stems.insert(word.name.clone(), 0);
                    self.words.extend((!own.is_bool).then_some(word));
                    return bits;
                }
            }
            let suffix = self.stems.entry(stem.clone()).or_default();
            *suffix += 1;
            word.name = format!("{stem}_{suffix}");
        }
    }
}

/// A certificate must be able to carry the name on a line of its symbol table.
fn on_one_line(name: &str) -> String {
    let plain = name.replace(|c: char| c.is_control() || c.is_whitespace() && c != ' ', "_");
    if plain.is_empty() || plain.trim() != plain { format!("_{}_", plain.trim()) } else { plain }
}
