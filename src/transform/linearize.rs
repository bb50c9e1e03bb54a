//! From a DQBF to QBFs: one with the same value, and two that bound it.
//!
//! A variable `y` can do without its dependency on `x` if it is written `x ? y₁ : y₀`, where the
//! copies depend on the rest. That is Shannon's expansion of its function, or dependency elimination
//! (Wimmer, Karrenbauer, Becker, Scholl and Becker, 2017). The matrix is not copied. Once the sets
//! form a chain, the formula is a QBF.
//!
//! Any order of the sets gives a chain, in which each keeps what it has in common with all later
//! ones. Branch and bound finds the order with the fewest copies. Expanding one set of universal
//! variables everywhere, as HQS does, never takes fewer.
//!
//! Without the copies ∃ only loses sight, so that chain bounds the value from below. The bound from
//! above is [`Dependencies::widened`].

use crate::limits::{Budget, Stop, deeper};
use crate::logic::{
    AnyPrefix, Circuit, Dependencies, Dqbf, Edge, Outcome, Prefix, PrenexCircuit, Var, VarSet,
};
use crate::stats::Counter;

/// The search for an order keeps the best that it has after so many steps.
const ORDER_STEPS: u64 = 1 << 20;

/// The same variables with smaller sets, which form a chain.
pub(crate) struct Chain {
    narrowed: Dependencies,
    /// How many variables it takes to make up for that.
    pub(crate) copies: f64,
}

impl Chain {
    pub(crate) fn cheapest(prefix: &Dependencies, budget: &Budget) -> Result<Chain, Stop> {
        let classes = prefix.classes();
        let mut search = Search {
            classes: &classes,
            kept: vec![None; classes.len()],
            best: None,
            last_step: budget.steps() + ORDER_STEPS,
            budget,
        };
        search.place(&prefix.whole_view(), 0.0)?;
        let (copies, kept) = search.best.expect("the first descent has no bound");
        let mut sets = vec![None; prefix.len()];
        for ((_, vars), set) in classes.iter().zip(kept) {
            vars.iter().for_each(|var| sets[var.index()].clone_from(&set));
        }
        Ok(Chain { narrowed: Dependencies::of_sets(sets), copies })
    }

    /// The universal variables that a set of `prefix`, whose chain this is, has lost.
    pub(crate) fn lost(&self, prefix: &Dependencies) -> VarSet {
        let lost = |var: Var| prefix.set(var).difference(self.narrowed.set(var));
        Dependencies::join_all(prefix.existentials().map(lost))
    }

    /// If ∃ wins under this prefix, the same functions win the DQBF.
    pub(crate) fn lower_bound(&self) -> Prefix {
        self.narrowed.as_linear().expect("it is a chain")
    }

    /// A QBF with the value of `dqbf`, whose chain this is.
    pub(crate) fn expand(&self, dqbf: &Dqbf, budget: &Budget) -> Result<Linearized, Stop> {
        let (mut prefix, mut circuit) = (self.narrowed.clone(), Circuit::default());
        let mut edges = Vec::from_iter(prefix.vars().map(|var| circuit.input(var)));
        let mut multiplexers = Vec::new();
        for var in dqbf.prefix.existentials() {
            let lost = Vec::from_iter(dqbf.prefix.set(var).difference(prefix.set(var)).iter());
            if lost.is_empty() {
                continue;
            }
            let mut copies = Vec::new();
            for _ in 0..1usize << lost.len() {
                budget.spend(60)?;
                copies.push(circuit.input(prefix.push_existential(prefix.view(var))));
            }
            budget.count(Counter::CopiedVariables, copies.len());
            for selector in lost.iter().map(|universal| edges[universal.index()]) {
                copies = copies.chunks(2).map(|c| circuit.ite(selector, c[1], c[0])).collect();
            }
            edges[var.index()] = copies[0];
            multiplexers.push((var, copies[0]));
        }
        budget.spend(10 * dqbf.circuit.size())?;
        let output = circuit.import(&dqbf.circuit, &[dqbf.output], |_, var| edges[var.index()])[0];
        let prefix = prefix.as_linear().expect("copies add no set");
        Ok(Linearized { qbf: PrenexCircuit { prefix, circuit, output }, multiplexers })
    }
}

/// A QBF with the value of `dqbf`, unless that takes more than `most_copies`.
pub(crate) fn linearize(
    dqbf: &Dqbf,
    most_copies: usize,
    budget: &Budget,
) -> Result<Linearized, Stop> {
    let used = dqbf.used_vars();
    let dqbf = dqbf.under(dqbf.prefix.compacted(|var| used[var.index()]));
    let chain = Chain::cheapest(&dqbf.prefix, budget)?;
    if chain.copies > most_copies as f64 {
        return Err(Stop::Unfit("a linear prefix takes too many copies"));
    }
    chain.expand(&dqbf, budget)
}

/// Old variables keep their numbers, and the copies come after them.
pub(crate) struct Linearized {
    pub(crate) qbf: PrenexCircuit,
    multiplexers: Vec<(Var, Edge)>,
}

impl Linearized {
    /// Turns an outcome for the QBF into one for the DQBF, which has no use for functions of ∀.
    pub(crate) fn carry_back(&self, outcome: &mut Outcome) {
        if outcome.value {
            outcome.define(&self.qbf.circuit, &self.multiplexers, &self.qbf.prefix);
        } else {
            *outcome = Outcome::refuted(None);
        }
    }
}

/// Places the classes from the innermost outwards.
struct Search<'a> {
    classes: &'a [(VarSet, Vec<Var>)],
    /// The set of each class that is placed.
    kept: Vec<Option<VarSet>>,
    best: Option<(f64, Vec<Option<VarSet>>)>,
    last_step: u64,
    budget: &'a Budget,
}

impl Search<'_> {
    /// The classes placed so far have `common` in common, and take `spent` copies.
    fn place(&mut self, common: &VarSet, spent: f64) -> Result<(), Stop> {
        self.budget.spend(20 * self.classes.len())?;
        let open = (0..self.classes.len()).filter(|&class| self.kept[class].is_none());
        let mut options = Vec::from_iter(open.map(|class| {
            let (set, vars) = &self.classes[class];
            let kept = set.intersection(common);
            let lost = set.len() - kept.len();
            let copies = if lost == 0 { 0.0 } else { vars.len() as f64 * (lost as f64).exp2() };
            (class, kept, copies)
        }));
        // No class gets cheaper by waiting.
        let least = spent + options.iter().map(|(.., copies)| copies).sum::<f64>();
        if self.best.as_ref().is_some_and(|(best, _)| *best <= least) {
            return Ok(());
        }
        // One that keeps all costs the others nothing.
        let harmless = Vec::from_iter(options.extract_if(.., |(_, kept, _)| kept == common));
        let spent = spent + harmless.iter().map(|(.., copies)| copies).sum::<f64>();
        harmless.iter().for_each(|&(class, ..)| self.kept[class] = Some(common.clone()));
        if options.is_empty() {
            self.best = Some((spent, self.kept.clone()));
        }
        options.sort_by_key(|(class, kept, _)| (std::cmp::Reverse(kept.len()), *class));
        for (class, kept, copies) in options {
            if self.best.is_some() && self.budget.steps() > self.last_step {
                break;
            }
            self.kept[class] = Some(kept.clone());
            deeper(|| self.place(&kept, spent + copies))?;
            self.kept[class] = None;
        }
        harmless.iter().for_each(|&(class, ..)| self.kept[class] = None);
        Ok(())
    }
}
