//! Arc consistency on functions. A *class* is the existential variables with one dependency set, and
//! its *relation* says which values they may still have for each value of that set.
//!
//! A class is *revised* by eliminating all else from its conjuncts, under a linear prefix in which the
//! other classes see no less than they do. Those that see more than it stay between their quantifiers.
//! The others see everything, in each conjunct anew, but keep to their relations. On a safety game that
//! is the fixed point of the controllable predecessors, and with two classes it is symbolic 2-SAT.
//!
//! Invariant: winning functions that keep to the decisions keep to the relations.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::dag::{Dag, Held};
use super::violation::Violation;
use crate::limits::Stop;
use crate::logic::{AnyPrefix, Dependencies, Dqbf, Var, VarSet};
use crate::stats::Counter;

pub(super) struct Class {
    pub(super) set: VarSet,
    pub(super) vars: VarSet,
    /// The conjuncts that read one of `vars`.
    conjuncts: Vec<usize>,
}

struct Conjunct {
    violation: Violation,
    classes: Vec<usize>,
}

/// What a failed decision takes back.
#[derive(Clone)]
pub(super) struct State {
    pub(super) relations: Vec<Held>,
    /// For each class, whether its relation is a function.
    pub(super) is_fixed: Vec<bool>,
    /// For each conjunct, whether all functions within the relations satisfy it.
    is_settled: Vec<bool>,
}

/// The last revision of a class by one group of conjuncts.
#[derive(Default)]
struct Memo {
    given: Vec<Violation>,
    steps: u64,
    allowed: Option<Held>,
}

/// Conjuncts, and the inner classes that tie them together, both in order.
type Group = (Vec<usize>, Vec<usize>);

pub(super) struct Relations {
    pub(super) dag: Dag,
    /// The small sets first.
    pub(super) classes: Vec<Class>,
    conjuncts: Vec<Conjunct>,
    universals: VarSet,
    pub(super) state: State,
    /// The classes that are to be revised, each with a conjunct that is the reason.
    agenda: BTreeSet<(usize, usize)>,
    /// By the class, and the first conjunct of the group.
    memos: FxHashMap<(usize, usize), Memo>,
}

impl Relations {
    pub(super) fn new(dqbf: &Dqbf, mut dag: Dag) -> Result<Relations, Stop> {
        let (universals, mut class_of) = (dqbf.prefix.whole_view(), vec![0; dqbf.prefix.len()]);
        let mut classes = Vec::new();
        for (set, vars) in dqbf.prefix.classes() {
            vars.iter().for_each(|var| class_of[var.index()] = classes.len());
            classes.push(Class { set, vars: vars.into_iter().collect(), conjuncts: Vec::new() });
        }
        let mut conjuncts = Vec::new();
        for violation in Violation::all_of(dqbf, &mut dag)? {
            let existentials = violation.support.difference(&universals);
            let own = BTreeSet::from_iter(existentials.iter().map(|var| class_of[var.index()]));
            own.iter().for_each(|&class| classes[class].conjuncts.push(conjuncts.len()));
            conjuncts.push(Conjunct { violation, classes: own.into_iter().collect() });
        }
        let state = State {
            relations: vec![Held::constant(true); classes.len()],
            is_fixed: vec![false; classes.len()],
            is_settled: vec![false; conjuncts.len()],
        };
        let arcs =
            |(id, own): (usize, &Conjunct)| Vec::from_iter(own.classes.iter().map(|&it| (it, id)));
        let (agenda, memos) =
            (conjuncts.iter().enumerate().flat_map(arcs).collect(), FxHashMap::default());
        Ok(Relations { dag, classes, conjuncts, universals, state, agenda, memos })
    }

    /// The first class that has a choice left which matters.
    pub(super) fn open_class(&self) -> Option<usize> {
        let matters = |class: usize| self.open_conjuncts(class).next().is_some();
        (0..self.classes.len()).find(|&class| !self.state.is_fixed[class] && matters(class))
    }

    fn open_conjuncts(&self, class: usize) -> impl Iterator<Item = usize> {
        self.classes[class].conjuncts.iter().copied().filter(|&id| !self.state.is_settled[id])
    }

    /// Narrows the relation of `class`. Returns false if that leaves it no function.
    pub(super) fn narrow(&mut self, class: usize, allowed: &Held) -> Result<bool, Stop> {
        let (dag, Class { vars, .. }) = (&mut self.dag, &self.classes[class]);
        let relation = dag.and(&self.state.relations[class], allowed)?;
        if *relation == *self.state.relations[class] {
            return Ok(true);
        }
        dag.budget.count(Counter::Propagations, 1);
        if !dag.exists(&Vec::from_iter(vars.iter()), std::slice::from_ref(&relation))?.is(true) {
            return Ok(false);
        }
        self.state.relations[class] = relation;
        self.state.is_fixed[class] = self.choice(class)?.is_none();
        for id in Vec::from_iter(self.open_conjuncts(class)) {
            let others = self.conjuncts[id].classes.iter().filter(|&&other| other != class);
            self.agenda.extend(others.map(|&other| (other, id)));
        }
        Ok(true)
    }

    /// A variable of `class`, and where it may have either value.
    pub(super) fn choice(&mut self, class: usize) -> Result<Option<(Var, Held)>, Stop> {
        for var in self.classes[class].vars.clone().iter() {
            let [low, high] = self.allowed(&self.state.relations[class].clone(), class, var)?;
            let either = self.dag.and(&low, &high)?;
            if !either.is(false) {
                return Ok(Some((var, either)));
            }
        }
        Ok(None)
    }

    /// Where `relation` lets `var` of `class` be false, and where true.
    pub(super) fn allowed(
        &mut self,
        relation: &Held,
        class: usize,
        var: Var,
    ) -> Result<[Held; 2], Stop> {
        let vars = Vec::from_iter(self.classes[class].vars.iter());
        let mut side = |value| {
            let lit = self.dag.lit(var.lit(value))?;
            self.dag.exists(&vars, &[lit, relation.clone()])
        };
        Ok([side(false)?, side(true)?])
    }

    /// Revises until nothing changes, and checks the conjuncts whose classes are all fixed. Returns
    /// false at a conflict. `progress` is told how many revisions there have been for each class.
    pub(super) fn settle(&mut self, progress: impl Fn(usize)) -> Result<bool, Stop> {
        let mut revisions = 0;
        while let Some(&(class, _)) = self.agenda.first() {
            progress(revisions / self.classes.len());
            revisions += 1;
            if !self.revise(class)? {
                self.agenda.clear();
                return Ok(false);
            }
        }
        for id in 0..self.conjuncts.len() {
            let classes = &self.conjuncts[id].classes;
            if !self.state.is_settled[id] && classes.iter().all(|&class| self.state.is_fixed[class])
            {
                let mut violation = self.within_relations(id, |_| true)?;
                violation.project(&self.universals, &mut self.dag)?;
                if !violation.never_happens() {
                    return Ok(false);
                }
                self.state.is_settled[id] = true;
            }
        }
        Ok(true)
    }

    fn revise(&mut self, class: usize) -> Result<bool, Stop> {
        let reasons = self.agenda.extract_if((class, 0)..(class + 1, 0), |_| true);
        let reasons = Vec::from_iter(reasons.map(|(_, id)| id));
        let mut groups = self.groups(class, reasons)?;
        groups.sort_by_key(|(ids, inner)| {
            let size: usize = ids.iter().map(|&id| self.conjuncts[id].violation.size()).sum();
            (!inner.is_empty(), self.memos.get(&(class, ids[0])).map_or(0, |memo| memo.steps), size)
        });
        for (ids, inner) in groups {
            if self.state.is_fixed[class] {
                break;
            }
            let allowed = self.allowed_by(class, &ids, &inner)?;
            let idle = if inner.is_empty() { self.idle_arc(class, ids[0])? } else { None };
            if !self.narrow(class, &allowed)? {
                return Ok(false);
            }
            idle.inspect(|arc| _ = self.agenda.remove(arc));
            for id in ids.into_iter().filter(|_| inner.is_empty()) {
                let mut others = self.conjuncts[id].classes.iter().filter(|&&other| other != class);
                self.state.is_settled[id] = others.all(|&other| self.state.is_fixed[other]);
            }
        }
        Ok(true)
    }

    /// The other class of a conjunct on two, if revising `class` by it gives that one no work. That is so
    /// where a row of `class` has one instance, as the values that it loses were of no use there.
    fn idle_arc(&mut self, class: usize, id: usize) -> Result<Option<(usize, usize)>, Stop> {
        let Conjunct { violation, classes } = &self.conjuncts[id];
        let &[a, b] = &classes[..] else { return Ok(None) };
        let arc = (if a == class { b } else { a }, id);
        let is_idle = !self.agenda.contains(&arc)
            && violation.determines(&self.universals, &self.classes[class].set, &mut self.dag)?;
        Ok(is_idle.then_some(arc))
    }

    /// The open ones of the conjuncts `firsts` of `class`, each with those that it is tied to by classes that see more and
    /// are not fixed.
    fn groups(&self, class: usize, firsts: Vec<usize>) -> Result<Vec<Group>, Stop> {
        let is_inner = |&&other: &&usize| {
            other != class
                && !self.state.is_fixed[other]
                && self.classes[other].set.includes(&self.classes[class].set)
        };
        let (mut groups, mut taken) = (Vec::new(), rustc_hash::FxHashSet::default());
        for first in firsts.into_iter().filter(|&id| !self.state.is_settled[id]) {
            let (mut ids, mut inner, mut ahead) = (Vec::new(), BTreeSet::new(), vec![first]);
            while let Some(id) = ahead.pop() {
                self.dag.budget.spend(10)?;
                if taken.insert(id) {
                    ids.push(id);
                    let new = self.conjuncts[id].classes.iter().filter(is_inner);
                    new.filter(|&&it| inner.insert(it))
                        .for_each(|&it| ahead.extend(self.open_conjuncts(it)));
                }
            }
            ids.sort_unstable();
            groups.extend((!ids.is_empty()).then(|| (ids, Vec::from_iter(inner))));
        }
        Ok(groups)
    }

    /// Where the conjunct is violated whatever the classes that are `free` choose.
    fn within_relations(
        &mut self,
        id: usize,
        free: impl Fn(usize) -> bool,
    ) -> Result<Violation, Stop> {
        let mut violation = self.conjuncts[id].violation.clone();
        for &class in self.conjuncts[id].classes.iter().filter(|&&class| free(class)) {
            let (vars, relation) = (&self.classes[class].vars, &self.state.relations[class]);
            let listed = Vec::from_iter(vars.iter());
            violation.map(vars, &mut self.dag, |f, dag| {
                Ok(dag.exists(&listed, &[f.not(), relation.clone()])?.not())
            })?;
        }
        Ok(violation)
    }

    /// What the group of the conjuncts `ids` leaves to `class`.
    fn allowed_by(&mut self, class: usize, ids: &[usize], inner: &[usize]) -> Result<Held, Stop> {
        let mut given = Vec::new();
        for &id in ids {
            given.push(self.within_relations(id, |it| it != class && !inner.contains(&it))?);
        }
        for &other in inner {
            given.push(Violation::of([self.state.relations[other].not()], &mut self.dag)?);
        }
        if let Some(Memo { given: before, allowed: Some(allowed), .. }) =
            self.memos.get(&(class, ids[0]))
            && *before == given
        {
            return Ok(allowed.clone());
        }
        let (mut violations, start) = (given.clone(), self.dag.budget.steps());
        for place in (0..=inner.len()).rev() {
            let left = inner[..place].iter().chain([&class]);
            let seen = Dependencies::join_all(left.map(|&other| self.classes[other].set.clone()));
            let unseen = self.universals.difference(&seen);
            violations.iter_mut().try_for_each(|it| it.project(&unseen, &mut self.dag))?;
            if let Some(&last) = inner[..place].last() {
                let vars = &self.classes[last].vars;
                let reads = |it: &mut Violation| !it.support.intersection(vars).is_empty();
                let bucket = Vec::from_iter(violations.extract_if(.., reads));
                let possible = self.conjunction(vars.clone(), bucket)?;
                violations.push(Violation::of([possible.not()], &mut self.dag)?);
            }
        }
        let allowed = self.conjunction(VarSet::default(), violations)?;
        let steps = self.dag.budget.steps() - start;
        self.memos.insert((class, ids[0]), Memo { given, steps, allowed: Some(allowed.clone()) });
        Ok(allowed)
    }

    /// Where some values of `vars` avoid all `violations`.
    fn conjunction(&mut self, vars: VarSet, mut violations: Vec<Violation>) -> Result<Held, Stop> {
        violations.sort_by_key(Violation::size);
        let conjuncts = violations.iter().map(|violation| violation.conjunct(&mut self.dag));
        let conjuncts = conjuncts.collect::<Result<Vec<Held>, _>>()?;
        self.dag.exists(&Vec::from_iter(vars.iter()), &conjuncts)
    }
}
