//! The instances so far in a SAT solver, and the functions that its model suggests.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::partial::Partial;
use super::twins::Twin;
use crate::engine::expansion::decision::{Decision, feature};
use crate::engine::expansion::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{
    AnyPrefix, Circuit, Dqbf, Edge, Extent, Gate, Lit, Outcome, Prefix, PrenexCircuit, Strategy,
    Var, VarSet,
};
use crate::sat::Calls;
use crate::stats::Counter;
use crate::transform::gate_solver::{Encoded, GateSolver};

/// What is known of one function.
struct Table {
    width: usize,
    /// The copy for each value of the arguments.
    rows: IndexMap<Box<[u64]>, Var, FxBuildHasher>,
    tree: Decision,
}

/// An existential variable is a function of these arguments.
#[derive(Clone)]
struct Application {
    table: usize,
    arguments: Rc<[Var]>,
}

pub(super) struct Instances<'a> {
    dqbf: &'a Dqbf,
    universals: Vec<Var>,
    /// Those that the matrix reads.
    existentials: Vec<Var>,
    /// By variable, for the existential ones that the matrix reads.
    applications: Vec<Option<Application>>,
    tables: Vec<Table>,
    twins: Vec<Twin>,
    /// Its inputs are the copies.
    ground: Circuit,
    /// Each with its place in `moves`.
    instances: Vec<(Edge, usize)>,
    /// For each copy, the value that its tree gives it.
    guesses: Vec<bool>,
    /// By node of the matrix.
    images: Vec<Edge>,
    solver: GateSolver,
    moves: IndexSet<VarSet, FxBuildHasher>,
    budget: Budget,
}

impl<'a> Instances<'a> {
    pub(super) fn new(dqbf: &'a Dqbf, twins: &[Twin], calls: Calls, budget: &Budget) -> Self {
        let (prefix, used) = (&dqbf.prefix, dqbf.used_vars());
        let (mut applications, mut tables) = (vec![None; prefix.len()], Vec::new());
        let existentials = Vec::from_iter(prefix.existentials().filter(|var| used[var.index()]));
        let mut lists = FxHashMap::<&VarSet, Rc<[Var]>>::default();
        for &var in &existentials {
            let set = prefix.set(var);
            let arguments = Rc::clone(lists.entry(set).or_insert_with(|| set.iter().collect()));
            let (width, rows) = (arguments.len(), IndexMap::default());
            applications[var.index()] = Some(Application { table: tables.len(), arguments });
            tables.push(Table { width, rows, tree: Decision::Leaf(false) });
        }
        for Twin { var, leader, arguments } in twins {
            let Application { table, .. } =
                applications[leader.index()].clone().expect("it is read");
            applications[var.index()] =
                Some(Application { table, arguments: arguments[..].into() });
        }
        Instances {
            dqbf,
            universals: prefix.universals().collect(),
            existentials,
            applications,
            tables,
            twins: twins.to_vec(),
            ground: Circuit::default(),
            instances: Vec::new(),
            guesses: Vec::new(),
            images: vec![Edge::TRUE; dqbf.circuit.len()],
            solver: GateSolver::new(calls, budget),
            moves: IndexSet::default(),
            budget: budget.clone(),
        }
    }

    pub(super) fn moves(&self) -> usize {
        self.moves.len()
    }

    fn bytes(&self) -> usize {
        self.solver.clauses.sat.bytes() + 20 * self.ground.size() + 100 * self.moves.len()
    }

    /// Adds the instance of `root` under the evaluated move, which leaves only existential variables
    /// open there. Returns those.
    pub(super) fn add(&mut self, partial: &mut Partial<'_>, root: Edge) -> Result<Vec<Var>, Stop> {
        let (mut nodes, mut read) = (partial.open_nodes(root), Vec::new());
        nodes.sort_unstable();
        let image = |images: &[Edge], edge: Edge| {
            partial.value(edge).map_or_else(|| edge.image(images), Edge::constant)
        };
        for node in nodes {
            self.budget.spend(10 + 2 * self.dqbf.circuit.operands(node).len())?;
            self.images[node] = match self.dqbf.circuit.gate(node) {
                Gate::And(operands) => {
                    self.ground.and(operands.iter().map(|&edge| image(&self.images, edge)))
                }
                Gate::Input(var) => {
                    read.push(var);
                    self.copy(var, partial)?
                }
            };
        }
        self.budget.spend(self.universals.len())?;
        let (place, _) = self.moves.insert_full(partial.ones(&self.universals));
        self.instances.push((image(&self.images, root), place));
        self.solver.require(&self.ground, image(&self.images, root))?;
        Ok(read)
    }

    fn copy(&mut self, var: Var, partial: &Partial<'_>) -> Result<Edge, Stop> {
        let Application { table, arguments } =
            self.applications[var.index()].as_ref().expect("only ∃ has open inputs");
        self.budget.spend(arguments.len())?;
        let mut bits = vec![0; arguments.len().div_ceil(64)];
        for (position, &argument) in arguments.iter().enumerate() {
            bits[position / 64] |= u64::from(partial.is_true(argument)) << (position % 64);
        }
        let Table { rows, tree, .. } = &mut self.tables[*table];
        let copy = *rows.entry(bits.into()).or_insert_with_key(|bits| {
            self.guesses.push(tree.play(&|position| feature(bits, position)));
            Var::new(self.guesses.len() - 1)
        });
        Ok(self.ground.input(copy))
    }

    /// Values for the arguments of some variable that pick a row which it has, most likely an early one.
    pub(super) fn known_row(&self, rng: &mut fastrand::Rng) -> Vec<Lit> {
        let application =
            rng.choice(&self.existentials).and_then(|var| self.applications[var.index()].as_ref());
        let Some(Application { table, arguments }) = application else { return Vec::new() };
        let rows = &self.tables[*table].rows;
        let row = rows.get_index((rng.f64().powi(3) * rows.len() as f64) as usize);
        let Some((bits, _)) = row else { return Vec::new() };
        arguments.iter().enumerate().map(|(at, var)| var.lit(feature(bits, at))).collect()
    }

    /// Asks the solver to keep each row as its tree has it, so that the trees change little.
    pub(super) fn steer(&mut self) {
        let Encoded { sat, inputs, .. } = &mut self.solver.clauses;
        inputs.iter().for_each(|(copy, own)| sat.prefer(own.lit(self.guesses[copy.index()])));
    }

    /// All instances, under ∃ for the copies.
    pub(super) fn as_formula(&self) -> PrenexCircuit {
        let mut circuit = self.ground.clone();
        let output = circuit.and(self.instances.iter().map(|&(instance, _)| instance));
        PrenexCircuit { prefix: Prefix::from_levels(vec![0; self.guesses.len()]), circuit, output }
    }

    /// [`Instances::fit`], given a winning move for that formula.
    pub(super) fn adopt(&mut self, model: &Strategy) -> Result<(), Stop> {
        let copies = Vec::from_iter(self.solver.clauses.inputs.keys().copied());
        for lit in model.first_move(&copies) {
            let edge = self.ground.lit(lit);
            self.solver.require(&self.ground, edge)?;
        }
        assert!(self.fit()?, "a winning move satisfies the instances");
        Ok(())
    }

    /// Whether the instances can all be satisfied. If so, the trees now do that.
    pub(super) fn fit(&mut self) -> Result<bool, Stop> {
        self.budget.hold(self.bytes());
        if !self.solver.solve(&self.ground, &[])? {
            return Ok(false);
        }
        for Table { width, rows, tree } in &mut self.tables {
            self.budget.spend(20 * rows.len())?;
            let valued = rows.iter().filter_map(|(bits, &copy)| {
                self.guesses[copy.index()] = self.solver.value(copy)?;
                Some((&bits[..], self.guesses[copy.index()]))
            });
            let mut valued = Vec::from_iter(valued);
            if !valued.iter().all(|&(bits, value)| tree.play(&|at| feature(bits, at)) == value) {
                self.budget.count(Counter::LearnedFunctions, 1);
                *tree = Decision::fit_rows(&mut valued, *width, &self.budget)?;
            }
        }
        Ok(true)
    }

    /// The tree of each existential variable that the matrix reads, as gates of `circuit`.
    pub(super) fn functions(&self, circuit: &mut Circuit) -> Vec<(Var, Edge)> {
        let function = |var: Var| {
            let Application { table, arguments } = self.applications[var.index()].as_ref()?;
            let function = self.tables[*table].tree.build(&mut |position, high, low| {
                let condition = circuit.input(arguments[position]);
                circuit.ite(condition, high, low)
            });
            Some((var, function))
        };
        self.dqbf.prefix.vars().filter_map(function).collect()
    }

    /// The outcome, if the trees win.
    pub(super) fn strategy(&self) -> Outcome {
        let mut strategy = Strategy::default();
        for (var, function) in self.functions(&mut strategy.circuit) {
            strategy.set(var, function);
        }
        Outcome::with_strategy(true, strategy)
    }

    /// The outcome, if the instances cannot be satisfied. Each row that twins share adds the move whose
    /// instance shows that they must.
    pub(super) fn refutation(self, wanted: Extent) -> Result<Outcome, Stop> {
        if wanted < Extent::Strategy {
            return Ok(Outcome::refuted(None));
        }
        let (instances, places): (Vec<Edge>, Vec<usize>) = self.core()?.into_iter().unzip();
        let mut moves = IndexSet::<VarSet, FxBuildHasher>::default();
        moves.extend(places.into_iter().map(|place| self.moves[place].clone()));
        let mut is_read = vec![false; self.guesses.len()];
        for node in self.ground.cone(&instances) {
            if let Gate::Input(copy) = self.ground.gate(node) {
                is_read[copy.index()] = true;
            }
        }
        for twin in &self.twins {
            let [own, leader] = [twin.var, twin.leader]
                .map(|var| self.applications[var.index()].as_ref().expect("twins are read"));
            for (bits, _) in
                self.tables[own.table].rows.iter().filter(|(_, it)| is_read[it.index()])
            {
                let pairs = own.arguments.iter().zip(leader.arguments.iter()).enumerate();
                let ones = pairs.filter(|&(position, _)| feature(bits, position));
                moves.insert(ones.flat_map(|(_, (&a, &b))| [a, b]).collect());
            }
        }
        Ok(Outcome::refuted(Some(moves.into_iter().collect())))
    }

    /// The instances that a refutation needs, if that shows in a part of the steps spent so far.
    fn core(&self) -> Result<Vec<(Edge, usize)>, Stop> {
        let (budget, mut core) = (&self.budget, self.instances.clone());
        let steps = tuning::CORE_STEPS.of(budget) + budget.steps() / tuning::CORE_PARTS.of(budget);
        budget.within(steps, || {
            loop {
                let (mut solver, before) = (GateSolver::new(Calls::Long, budget), core.len());
                let edges = Vec::from_iter(core.iter().map(|&(instance, _)| instance));
                let lits = solver.literals(&self.ground, &edges)?;
                assert!(!solver.clauses.sat.solve(&lits)?, "the instances stay unsatisfiable");
                let mut needed = lits.into_iter().map(|lit| solver.clauses.sat.failed(lit));
                core.retain(|_| needed.next() == Some(true));
                if 8 * core.len() >= 7 * before {
                    break Ok(());
                }
            }
        })?;
        Ok(core)
    }
}
