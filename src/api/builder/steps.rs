//! What a builder has been told, and the formulas that come of it.
//!
//! Words and sums become gates only here, and those become subformulas. So a name in them means the
//! nearest quantifier, as it does anywhere else.

use indexmap::IndexMap;
use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::api::inspect::open_formula;
use crate::instance::Instance;
use crate::limits::{Budget, Stop};
use crate::logic::{Edge, Formula, Formulas, Quantifier, Var, Word};
use crate::words::gates::WeightedSum;
use crate::words::{self, Blaster, Meetings, Speller, Terms, Variable};

/// Operands are indices of earlier steps.
#[derive(Debug)]
pub(super) enum Step {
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
    /// A term of one bit.
    Condition(words::Term),
    /// The weights of the true steps add up to no more than the bound.
    AtMost(Vec<(usize, BigInt)>, BigInt),
}

pub(super) type Text = indexmap::IndexSet<String, FxBuildHasher>;

#[derive(Default, Debug)]
pub(super) struct Steps {
    pub(super) steps: Vec<Step>,
    /// Of the variables, and of words where a quantifier has one. Bits come last, unless they are named.
    pub(super) names: Text,
    pub(super) terms: Terms,
    /// Each with its variable in `terms`.
    pub(super) words: IndexMap<String, (Word, words::Term)>,
    /// The steps that `terms` read, as variables there.
    pub(super) leaves: FxHashMap<usize, words::Term>,
    /// For each step that is a dependency quantifier, the names that its variables depend on.
    pub(super) dependencies: FxHashMap<usize, Vec<Var>>,
    steps_of_leaves: FxHashMap<words::Term, usize>,
}

/// The variables of a formula once the bits of its words are among them.
pub(super) struct Layout {
    pub(super) names: Text,
    /// What each of the builder's names has become, unless it is a word's.
    renamed: Vec<Option<Var>>,
    bits: FxHashMap<words::Term, Vec<Var>>,
    meetings: Meetings,
}

impl Steps {
    /// A step as a term of one bit.
    pub(super) fn leaf(&mut self, index: usize) -> words::Term {
        match self.steps.get(index) {
            Some(&Step::Constant(value)) => words::Term::FALSE.negate_if(value),
            Some(&Step::Condition(term)) => term,
            _ => *self.leaves.entry(index).or_insert_with(|| {
                let leaf = self.terms.variable(Variable::default(), 1);
                self.steps_of_leaves.insert(leaf, index);
                leaf
            }),
        }
    }

    /// The terms that the steps up to `last` have.
    pub(super) fn conditions(&self, last: usize) -> Vec<words::Term> {
        let condition =
            |step: &Step| if let Step::Condition(term) = step { Some(*term) } else { None };
        self.steps[..=last].iter().filter_map(condition).collect()
    }

    /// Plain variables keep their order, and then come the words, interleaved.
    pub(super) fn layout(&self, last: usize, budget: &Budget) -> Result<Layout, Stop> {
        let variables = Vec::from_iter(self.words.values().map(|&(_, variable)| variable));
        let conditions = self.conditions(last);
        Blaster::admit(&self.terms, &[&conditions[..], &variables].concat())?;
        let meetings = Meetings::of(&self.terms, &conditions);
        let mut own = Text::default();
        let order =
            meetings.order(&self.terms, &Vec::from_iter(variables.iter().copied().map(Some)));
        budget.spend(30 * order.len())?;
        own.extend(order.iter().map(|&(place, bit)| self.words[place].0.bit(bit)));

        let is_plain = |name: &&String| !self.words.contains_key(*name) && !own.contains(*name);
        let mut names = Text::from_iter(self.names.iter().filter(is_plain).cloned());
        let (first_bit, mut bits) = (names.len(), FxHashMap::<_, Vec<Var>>::default());
        for (offset, &(place, _)) in order.iter().enumerate() {
            bits.entry(variables[place]).or_default().push(Var::new(first_bit + offset));
        }
        names.extend(own);
        let renamed =
            self.names.iter().map(|name| names.get_index_of(name).map(Var::new)).collect();
        Ok(Layout { names, renamed, bits, meetings })
    }

    /// The formula of each step up to `last`.
    pub(super) fn build<'a>(
        &self,
        last: usize,
        layout: &Layout,
        formulas: &mut Formulas<'a>,
        budget: &Budget,
    ) -> Result<Vec<Formula<'a>>, Stop> {
        let mut built: Vec<Formula<'a>> = Vec::with_capacity(last + 1);
        let (mut blaster, mut speller) = (Blaster::default(), Speller::default());
        let (mut counter, mut counter_speller) =
            (crate::logic::Circuit::default(), Speller::default());
        let renamed = |var: Var| layout.renamed[var.index()].expect("a word is no atom");
        for step in &self.steps[..=last] {
            budget.spend(8)?;
            let all = |indices: &[usize]| indices.iter().map(|&i| built[i]).collect::<Vec<_>>();
            built.push(match step {
                Step::Constant(value) => formulas.constant(*value),
                Step::Atom(var) => formulas.atom(renamed(*var)),
                Step::Not(operand) => formulas.not(built[*operand]),
                Step::And(operands) => formulas.and(&all(operands)),
                Step::Or(operands) => formulas.or(&all(operands)),
                Step::Implies(left, right) => formulas.implies(built[*left], built[*right]),
                Step::Iff(left, right) => formulas.iff(built[*left], built[*right]),
                Step::Quantified(quantifier, vars, body) => {
                    formulas.quantified(*quantifier, &self.bound(vars, layout), built[*body])
                }
                Step::Whole(instance, vars) => {
                    open_formula(instance, |var| renamed(vars[var.index()]), formulas, budget)?
                }
                Step::Condition(term) => {
                    let edge = blaster.edge(&self.terms, *term, budget)?;
                    let input = |formulas: &mut Formulas<'a>, var: Var| {
                        let (node, bit) = blaster.inputs[var.index()];
                        match self.steps_of_leaves.get(&node) {
                            Some(&index) => built[index],
                            None => formulas.atom(layout.bits[&node][bit]),
                        }
                    };
                    speller.spell(&blaster.circuit, edge, formulas, input, budget)?
                }
                Step::AtMost(summands, bound) => {
                    let summands =
                        summands.iter().map(|(index, weight)| match self.steps[*index] {
                            Step::Constant(value) => (Edge::constant(value), weight.clone()),
                            _ => (counter.input(Var::new(*index)), weight.clone()),
                        });
                    let edge = WeightedSum::new(summands).at_most(bound, &mut counter, budget)?;
                    let input = |_: &mut Formulas<'a>, var: Var| built[var.index()];
                    counter_speller.spell(&counter, edge, formulas, input, budget)?
                }
            });
        }
        Ok(built)
    }

    /// The variables that a quantifier on these names binds.
    pub(super) fn bound(&self, names: &[Var], layout: &Layout) -> Vec<Var> {
        let word = |name: &Var| Some(self.words.get(&self.names[name.index()])?.1);
        let words = Vec::from_iter(names.iter().map(word));
        let var = |(place, bit): (usize, usize)| match words[place] {
            Some(word) => layout.bits[&word][bit],
            None => layout.renamed[names[place].index()].expect("it is no word"),
        };
        let vars = layout.meetings.order(&self.terms, &words).into_iter().map(var);
        indexmap::IndexSet::<Var, FxBuildHasher>::from_iter(vars).into_iter().collect()
    }
}
