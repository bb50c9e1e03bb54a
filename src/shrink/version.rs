//! The functions as they stand between two steps of shrinking.
//!
//! Invariant: the circuit is [numbered](two_operands::numbered), and has only the gates that the roots need.

use super::collapse::collapse;
use super::rewrite::rewrite;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Circuit, Edge, Gate, Var, two_operands};
use crate::preprocess::circuit::sweep::{self, Effort};
use crate::sat::Calls;
use crate::transform::gate_solver::GateSolver;

#[derive(Clone)]
pub(super) struct Version<'a> {
    pub(super) circuit: Circuit,
    pub(super) roots: Vec<Edge>,
    inputs: &'a [Var],
    /// For each node of the first version, an equal edge of this one if that is known.
    twins: Vec<Option<Edge>>,
}

impl<'a> Version<'a> {
    pub(super) fn new(source: &Circuit, inputs: &'a [Var], roots: &[Edge]) -> Version<'a> {
        let (circuit, roots) = two_operands::numbered(source, inputs, roots);
        let twins = (0..circuit.len()).map(|node| Some(Edge::to(node))).collect();
        Version { circuit, roots, inputs, twins }
    }

    pub(super) fn gates(&self) -> usize {
        self.circuit.len() - 1 - self.inputs.len()
    }

    /// See [`rewrite`].
    pub(super) fn rewrite(
        &mut self,
        reshapes: bool,
        last_step: u64,
        budget: &Budget,
    ) -> Result<(), Stop> {
        if budget.steps() < last_step {
            self.go_on(rewrite(&self.circuit, &self.roots, reshapes, last_step, budget)?, budget)?;
        }
        Ok(())
    }

    /// Merges equal gates, unless one would then read a variable that it must not see.
    pub(super) fn sweep<P: AnyPrefix>(
        &mut self,
        prefix: &P,
        steps: u64,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut views: Vec<P::View> = Vec::new();
        let sees_no_more = |circuit: &Circuit, new: Edge, old: Edge| {
            for node in views.len()..circuit.len() {
                views.push(match circuit.gate(node) {
                    Gate::Input(var) => prefix.view(var),
                    Gate::And(all) => P::join_all(all.iter().map(|it| views[it.node()].clone())),
                });
            }
            P::includes(&views[new.node()], &views[old.node()])
        };
        if steps > 0 {
            let effort = Effort { steps, reward: 0, seed: budget.steps() };
            let merged = sweep::merge(&self.circuit, &self.roots, effort, sees_no_more, budget)?;
            self.go_on(merged, budget)?;
        }
        Ok(())
    }

    /// The same functions by way of diagrams. Only the roots keep their twins.
    pub(super) fn collapsed(&self, budget: &Budget) -> Result<Version<'a>, Stop> {
        let (circuit, roots) = collapse(&self.circuit, &self.roots, budget)?;
        let (circuit, roots) = two_operands::numbered(&circuit, self.inputs, &roots);
        let mut places = vec![None; self.circuit.len()];
        for (old, new) in self.roots.iter().zip(&roots) {
            places[old.node()] = Some(new.negate_if(old.is_negated()));
        }
        Ok(Version {
            twins: self.twins_at(|node| places[node]),
            circuit,
            roots,
            inputs: self.inputs,
        })
    }

    /// Does what a checker has to, where the two have no twins but their roots.
    pub(super) fn prove_equal(&self, other: &Version<'_>, budget: &Budget) -> Result<(), Stop> {
        let (mut both, mut solver) = (self.circuit.clone(), GateSolver::new(Calls::Short, budget));
        for (a, &b) in
            both.import(&other.circuit, &other.roots, Circuit::input).into_iter().zip(&self.roots)
        {
            let differ = both.xor(a, b);
            assert!(!solver.solve(&both, &[differ])?, "shrinking keeps each function");
        }
        Ok(())
    }

    /// Becomes `circuit`, in which the nodes have these `copies`.
    fn go_on(
        &mut self,
        (circuit, copies): (Circuit, Vec<Edge>),
        budget: &Budget,
    ) -> Result<(), Stop> {
        budget.spend(8 * circuit.size() + self.twins.len())?;
        let roots = Vec::from_iter(self.roots.iter().map(|root| root.image(&copies)));
        let mut kept = Circuit::with_capacity(self.circuit.len());
        self.inputs.iter().for_each(|&var| _ = kept.input(var));
        // A gate that is not needed becomes true, which one that is needed cannot.
        let places = kept.import_nodes(&circuit, &roots, Circuit::input);
        assert!(kept.len() <= self.circuit.len(), "no step adds gates");
        self.twins = self.twins_at(|node| {
            let place = copies[node].image(&places);
            (place.as_constant().is_none() || copies[node].as_constant().is_some()).then_some(place)
        });
        (self.circuit, self.roots) = (kept, roots.iter().map(|root| root.image(&places)).collect());
        Ok(())
    }

    /// The twins in a next version, in which each gate of this one may have a `place`.
    fn twins_at(&self, place: impl Fn(usize) -> Option<Edge>) -> Vec<Option<Edge>> {
        let moved = |twin: Edge| match twin.node() <= self.inputs.len() {
            true => Some(twin),
            false => Some(place(twin.node())?.negate_if(twin.is_negated())),
        };
        self.twins.iter().map(|twin| twin.and_then(moved)).collect()
    }

    /// The gates of the `first` version that do not become their twins just by their operands doing so.
    pub(super) fn needed_twins(&self, first: &Circuit) -> Vec<[Edge; 2]> {
        let (mut both, mut needed) = (self.circuit.clone(), Vec::new());
        let mut images = Vec::from_iter((0..=self.inputs.len()).map(Edge::to));
        for node in images.len()..first.len() {
            let image = both.and(first.operands(node).iter().map(|it| it.image(&images)));
            let twin = self.twins[node].filter(|&twin| twin != image);
            needed.extend(twin.map(|twin| [Edge::to(node), twin]));
            images.push(twin.unwrap_or(image));
        }
        needed
    }
}
