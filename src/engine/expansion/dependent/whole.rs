//! The whole expansion as one SAT call, conjunct by conjunct.
//!
//! A conjunct is split on the universal variables that it still reads, and then on the dependencies of
//! its existential ones. A branch ends as soon as the conjunct is true. So a clause that fixes all
//! dependencies has one instance, however many there are.

use super::instances::Instances;
use super::partial::Partial;
use crate::engine::expansion::tuning;
use crate::engine::{Call, Decide, Request, Sign};
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Dqbf, Edge, Extent, Outcome, PrenexCircuit, Var};
use crate::sat::Calls;
use crate::transform::cones::Cones;

/// The rest of a conjunct is judged by its start once that has had one part in so many of the steps.
const SAMPLE_PARTS: u64 = 256;

/// Gives up soon if the expansion is large. If the SAT solver does not decide it at once, a `rival`
/// gets a short try.
pub(crate) fn whole(
    dqbf: &Dqbf,
    call: Call<'_>,
    rival: Option<Decide<PrenexCircuit>>,
) -> Result<Outcome, Stop> {
    let (budget, steps) = (call.budget, tuning::WHOLE_STEPS.of(call.budget));
    let mut expansion = Expansion {
        dqbf,
        instances: Instances::new(dqbf, &[], Calls::Whole, budget),
        partial: Partial::new(dqbf),
        steps,
        budget,
    };
    call.host.observe(Sign::Ready, 0.0);
    let mut cones = Cones::default();
    let mut conjuncts = dqbf.circuit.conjuncts(dqbf.output).into_iter();
    let all = || {
        conjuncts
            .try_for_each(|root| expansion.expand(root, &cones.nodes(&dqbf.circuit, root, budget)?))
    };
    budget.within(steps, all)?.ok_or(Stop::Unfit("the whole expansion is large"))?;
    let mut instances = expansion.instances;
    call.host.tell(&|| format!("{} moves", instances.moves()));
    call.host.observe(Sign::Ready, 1.0);
    call.observe_count(Sign::Size, instances.moves());
    let (short, mut value) = (tuning::RIVAL_STEPS.of(budget), None);
    if let Some(rival) = rival {
        value = budget.within(short, || instances.fit())?;
        let call = Call::new(Request { evidence: Extent::Move, ..call.request }, budget);
        if value.is_none()
            && let Some(outcome) = budget.within(short, || rival(&instances.as_formula(), call))?
        {
            if outcome.value {
                instances.adopt(&outcome.strategy)?;
            }
            value = Some(outcome.value);
        }
    }
    let value = value.map_or_else(|| instances.fit(), Ok)?;
    if value { Ok(instances.strategy()) } else { instances.refutation(call.request.evidence) }
}

struct Expansion<'a> {
    dqbf: &'a Dqbf,
    instances: Instances<'a>,
    partial: Partial<'a>,
    steps: u64,
    budget: &'a Budget,
}

impl Expansion<'_> {
    /// Adds all instances of `root`, whose cone is `nodes`.
    fn expand(&mut self, root: Edge, nodes: &[usize]) -> Result<(), Stop> {
        // The variables split on, and which part of the tree has instances that are done.
        let (mut path, mut done, start) = (Vec::<Var>::new(), 0.0, self.budget.steps());
        loop {
            self.partial.evaluate(nodes, self.budget)?;
            if self.partial.value(root) != Some(true) {
                if let Some(var) = self.next_variable(root)? {
                    self.partial.values[var.index()] = Some(false);
                    path.push(var);
                    continue;
                }
                self.instances.add(&mut self.partial, root)?;
            }
            done += (-(path.len() as f64)).exp2();
            let spent = self.budget.steps() - start;
            if spent > self.steps / SAMPLE_PARTS && spent as f64 > done * self.steps as f64 {
                return Err(Stop::Spent("steps"));
            }
            while let Some(var) = path.pop_if(|var| self.partial.is_true(*var)) {
                self.partial.values[var.index()] = None;
            }
            let Some(last) = path.last() else { return Ok(()) };
            self.partial.values[last.index()] = Some(true);
        }
    }

    fn next_variable(&mut self, root: Edge) -> Result<Option<Var>, Stop> {
        let Dqbf { prefix, circuit, .. } = self.dqbf;
        let open = self.partial.open_nodes(root);
        self.budget.spend(4 * open.len())?;
        let mut inputs = open.into_iter().filter_map(|node| circuit.variable(node));
        let is_open = |var: &Var| self.partial.values[var.index()].is_none();
        let universal = inputs.clone().find(|&var| !prefix.is_existential(var));
        Ok(universal.or_else(|| inputs.find_map(|var| prefix.set(var).iter().find(is_open))))
    }
}
