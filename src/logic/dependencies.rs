//! Dependency quantifiers (Henkin, 1961): each existential variable has its own set of universal
//! ones, and its function reads just those.
//!
//! A DQBF is true if there are such functions that satisfy the matrix under every move of ∀. If the
//! sets form a chain it is a QBF.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{
    AnyPrefix, Block, Declarations, Level, Prefix, PrenexCircuit, Quantifier, Var, VarSet,
};

/// A DQBF as the engines take it.
pub(crate) type Dqbf = PrenexCircuit<Dependencies>;

#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub(crate) struct Dependencies {
    /// That of a universal variable has just the variable.
    sets: Vec<VarSet>,
    /// Twice the size of an existential variable's set. A universal one has an odd rank.
    ranks: Vec<Level>,
}

impl Dependencies {
    /// An existential variable depends on the universal ones before it in `prefix`, unless its set is
    /// `stated`.
    pub(crate) fn of(prefix: &Prefix, stated: &[(Var, VarSet)]) -> Dependencies {
        let (mut sets, mut before) = (vec![None; prefix.len()], VarSet::default());
        for Block { quantifier, vars } in prefix.blocks() {
            match quantifier {
                Quantifier::Forall => before = before.union(&vars.into_iter().collect()),
                Quantifier::Exists => {
                    vars.iter().for_each(|var| sets[var.index()] = Some(before.clone()));
                }
            }
        }
        for (var, set) in stated {
            assert!(prefix.is_existential(*var) && before.includes(set), "∃ depends on ∀");
            sets[var.index()] = Some(set.clone());
        }
        Dependencies::of_sets(sets)
    }

    /// A universal variable has `None`.
    pub(crate) fn of_sets(sets: Vec<Option<VarSet>>) -> Dependencies {
        let rank = |set: &VarSet| 2 * set.len() as Level;
        let last = sets.iter().flatten().map(rank).max().unwrap_or(0) + 1;
        let mut ranks = Vec::from_iter(sets.iter().map(|set| set.as_ref().map_or(last, rank)));
        for set in rustc_hash::FxHashSet::from_iter(sets.iter().flatten()) {
            let own = rank(set);
            set.iter().for_each(|var| ranks[var.index()] = ranks[var.index()].min(own - 1));
        }
        let alone = |index| VarSet::from_iter([Var::new(index)]);
        let sets = sets.into_iter().enumerate().map(|(i, set)| set.unwrap_or_else(|| alone(i)));
        Dependencies { sets: sets.collect(), ranks }
    }

    /// The dependencies of an existential variable.
    pub(crate) fn set(&self, var: Var) -> &VarSet {
        &self.sets[var.index()]
    }

    pub(crate) fn universals(&self) -> impl Iterator<Item = Var> {
        self.vars().filter(|&var| !self.is_existential(var))
    }

    pub(crate) fn existentials(&self) -> impl Iterator<Item = Var> {
        self.vars().filter(|&var| self.is_existential(var))
    }

    /// The existential variables that depend on nothing, if there are any.
    pub(crate) fn first_block(&self) -> Option<Block> {
        let vars = Vec::from_iter(self.existentials().filter(|&var| self.set(var).is_empty()));
        (!vars.is_empty()).then_some(Block { quantifier: Quantifier::Exists, vars })
    }

    /// The same variables, each existential one with the set that `new` makes of its own.
    pub(crate) fn mapped(&self, mut new: impl FnMut(Var, &VarSet) -> VarSet) -> Dependencies {
        let set = |var| self.is_existential(var).then(|| new(var, self.set(var)));
        Dependencies::of_sets(self.vars().map(set).collect())
    }

    /// Each set with the variables that have it, the small sets first.
    pub(crate) fn classes(&self) -> Vec<(VarSet, Vec<Var>)> {
        let mut classes = IndexMap::<&VarSet, Vec<Var>, FxBuildHasher>::default();
        self.existentials().for_each(|var| classes.entry(self.set(var)).or_default().push(var));
        classes.sort_by_cached_key(|set, _| set.len());
        classes.into_iter().map(|(set, vars)| (set.clone(), vars)).collect()
    }

    /// The linear prefix that says the same, if the sets form a chain.
    pub(crate) fn as_linear(&self) -> Option<Prefix> {
        let is_chain = self.classes().windows(2).all(|pair| pair[1].0.includes(&pair[0].0));
        is_chain.then(|| self.widened())
    }

    /// A linear prefix in which each variable that sees anything sees all.
    pub(crate) fn in_three_blocks(&self) -> Prefix {
        let level = |var| if self.is_existential(var) { self.rank(var).min(2) } else { 1 };
        Prefix::from_levels(self.vars().map(level).collect())
    }

    /// A linear prefix in which each variable also sees what those with no larger sets do.
    pub(crate) fn widened(&self) -> Prefix {
        Prefix::from_levels(self.mapped(|_, set| set.clone()).ranks).compacted(|_| true)
    }
}

impl AnyPrefix for Dependencies {
    type View = VarSet;

    const IS_LINEAR: bool = false;

    fn len(&self) -> usize {
        self.sets.len()
    }

    fn quantifier(&self, var: Var) -> Quantifier {
        Prefix::quantifier_at(self.rank(var))
    }

    fn rank(&self, var: Var) -> Level {
        self.ranks[var.index()]
    }

    fn view(&self, var: Var) -> VarSet {
        self.set(var).clone()
    }

    fn whole_view(&self) -> VarSet {
        self.universals().collect()
    }

    fn join(a: &VarSet, b: &VarSet) -> VarSet {
        a.union(b)
    }

    fn includes(whole: &VarSet, part: &VarSet) -> bool {
        whole.includes(part)
    }

    fn sees(&self, var: Var, other: Var) -> bool {
        self.set(var).includes(self.set(other))
    }

    fn push_existential(&mut self, set: VarSet) -> Var {
        self.ranks.push(2 * set.len() as Level);
        self.sets.push(set);
        Var::new(self.len() - 1)
    }

    fn narrow(&mut self, var: Var, other: Var) {
        debug_assert!(self.is_existential(var) && self.is_existential(other));
        self.sets[var.index()] = self.set(var).intersection(self.set(other));
        self.ranks[var.index()] = 2 * self.set(var).len() as Level;
    }

    /// Nothing depends on an unused variable, and an unused one depends on nothing.
    fn compacted(&self, is_used: impl Fn(Var) -> bool) -> Dependencies {
        let used = VarSet::from_iter(self.universals().filter(|&var| is_used(var)));
        let mut known = FxHashMap::<VarSet, VarSet>::default();
        self.mapped(|var, set| match is_used(var) {
            true => known.entry(set.clone()).or_insert_with(|| set.intersection(&used)).clone(),
            false => VarSet::default(),
        })
    }

    fn selected(&self, kept: &[Var]) -> Dependencies {
        let place = |var: Var| kept.binary_search(&var).ok().map(Var::new);
        let mut known = FxHashMap::<&VarSet, VarSet>::default();
        let mut renamed = |set| {
            known.entry(set).or_insert_with(|| set.iter().filter_map(place).collect()).clone()
        };
        let set = |&var: &Var| self.is_existential(var).then(|| renamed(self.set(var)));
        Dependencies::of_sets(kept.iter().map(set).collect())
    }

    /// Those that see nothing, ∀, and those that see all.
    fn declarations(&self) -> Declarations {
        let all = self.whole_view();
        let seeing = self.existentials().filter(|&var| !self.set(var).is_empty());
        let (last, others): (Vec<Var>, Vec<Var>) = seeing.partition(|&var| *self.set(var) == all);
        let inner = [(Quantifier::Forall, all.iter().collect()), (Quantifier::Exists, last)];
        let inner = inner.into_iter().filter(|(_, vars)| !vars.is_empty());
        let inner = inner.map(|(quantifier, vars)| Block { quantifier, vars });
        Declarations {
            blocks: self.first_block().into_iter().chain(inner).collect(),
            dependent: others.into_iter().map(|var| (var, self.view(var))).collect(),
        }
    }

    fn summary(&self) -> String {
        format!("{} variables, {} dependency sets", self.len(), self.classes().len())
    }
}
