//! Repair of single outputs, by forcing clauses (Reichl, Slivovsky and Szeider, 2021).
//!
//! The outputs are played in order. Each has its default value, unless one of its *rules* applies: a cube of
//! inputs and earlier outputs under which the matrix forces the other value. On a counterexample, the first
//! output after which the matrix cannot be satisfied gets a rule, from the solver's core. An output that others
//! define thus gets its definition, case by case.
//!
//! Invariant: each rule follows from the matrix. So an output that goes wrong has its default value.

use super::specification::Specification;
use super::tuning;
use crate::limits::{Budget, Stop};
use crate::logic::{Argument, Circuit, Edge, Lit, Quantifier, Strategy, Var};
use crate::sat::Calls;
use crate::stats::Counter;
use crate::transform::gate_solver::GateSolver;

/// A border of the cut, or an output. A rule speaks of places in their list.
struct Place {
    /// In the circuit of the counterexamples.
    edge: Edge,
    /// In the solver for the cores.
    lit: Lit,
}

type Cube = Vec<(usize, bool)>;

struct Output {
    default: bool,
    rules: Vec<Cube>,
    /// A variable that stands for the rules to come, and is assumed to be false.
    open: Edge,
}

struct Repair<'a> {
    circuit: Circuit,
    vars: usize,
    /// Has the rivals satisfy the matrix, and the functions fail to.
    examples: GateSolver,
    /// Has the matrix, with a variable for each place.
    cores: GateSolver,
    places: Vec<Place>,
    /// They have the last places.
    outputs: Vec<Output>,
    budget: &'a Budget,
}

pub(super) fn synthesize(specification: &Specification, budget: &Budget) -> Result<Strategy, Stop> {
    let Some(mut repair) = Repair::new(specification, budget)? else {
        return Ok(Strategy::default());
    };
    while let Some(mut values) = repair.counterexample()? {
        budget.count(Counter::Refinements, 1);
        while let Some((place, rule)) = repair.first_fault(&values)? {
            repair.add(place, rule)?;
            repair.play(&mut values, place)?;
        }
        budget.hold(20 * repair.circuit.size() + repair.examples.clauses.sat.bytes());
    }
    let (prefix, first) = (&specification.qbf.prefix, repair.first_output());
    let mut argument = Argument::new(Quantifier::Exists, prefix.len());
    for (place, output) in (first..).zip(std::mem::take(&mut repair.outputs)) {
        let rules = Vec::from_iter(output.rules.iter().map(|rule| repair.gate(rule)));
        let function = repair.circuit.or(rules).negate_if(output.default);
        argument.define(specification.outputs[place - first], function);
    }
    Ok(argument.into_strategy(repair.circuit, prefix))
}

impl<'a> Repair<'a> {
    /// `None` if no input can be served.
    fn new(specification: &Specification, budget: &'a Budget) -> Result<Option<Repair<'a>>, Stop> {
        let Specification { qbf, outputs } = specification;
        let (mut circuit, _, possible) = specification.with_rivals();
        let [mut examples, mut cores] =
            [Calls::Long, Calls::Short].map(|it| GateSolver::new(it, budget));
        examples.require(&circuit, possible)?;
        examples.require(&circuit, !qbf.output)?;
        let (mut cut, vars) = (specification.cut(), qbf.prefix.len());
        cores.require(&cut.circuit, cut.matrix)?;
        let own = (vars..vars + cut.borders.len()).map(Var::new).chain(outputs.iter().copied());
        let own = Vec::from_iter(own.map(|var| cut.circuit.input(var)));
        let lits = cores.literals(&cut.circuit, &own)?;
        let edges = cut.borders.into_iter().chain(outputs.iter().map(|&var| circuit.input(var)));
        let places = Vec::from_iter(edges.zip(lits).map(|(edge, lit)| Place { edge, lit }));
        if !cores.clauses.sat.solve(&[])? {
            return Ok(None);
        }
        let output = |&Place { edge, lit }: &Place| {
            let default = cores.clauses.sat.holds(lit);
            Output { default, rules: Vec::new(), open: edge.negate_if(default) }
        };
        let vars = vars + outputs.len();
        let outputs = places[places.len() - outputs.len()..].iter().map(output).collect();
        Ok(Some(Repair { circuit, vars, examples, cores, places, outputs, budget }))
    }

    fn first_output(&self) -> usize {
        self.places.len() - self.outputs.len()
    }

    /// The value of each place, on an input that the functions fail to serve.
    fn counterexample(&mut self) -> Result<Option<Vec<bool>>, Stop> {
        let closed = Vec::from_iter(self.outputs.iter().map(|output| !output.open));
        if !self.examples.solve(&self.circuit, &closed)? {
            return Ok(None);
        }
        let edges = Vec::from_iter(self.places.iter().map(|place| place.edge));
        self.budget.spend(4 * edges.iter().map(|edge| edge.node()).max().unwrap_or(0))?;
        Ok(Some(self.circuit.evaluate(&edges, |var| self.examples.value(var) == Some(true))))
    }

    /// The part of `cube` that refutes the matrix, if it does.
    fn core(&mut self, cube: &[(usize, bool)]) -> Result<Option<Cube>, Stop> {
        let lit = |&(place, value): &(usize, bool)| self.places[place].lit.negate_if(!value);
        let sat = &mut self.cores.clauses.sat;
        if sat.solve(&Vec::from_iter(cube.iter().map(lit)))? {
            return Ok(None);
        }
        Ok(Some(cube.iter().copied().filter(|it| sat.failed(lit(it))).collect()))
    }

    /// The first output that goes wrong, and why it must not have that value.
    fn first_fault(&mut self, values: &[bool]) -> Result<Option<(usize, Cube)>, Stop> {
        let (all, mut fault) = (Vec::from_iter(values.iter().copied().enumerate()), None);
        while let Some(mut core) =
            self.core(&all[..fault.as_ref().map_or(all.len(), |(at, _)| *at)])?
        {
            let last = core.pop().filter(|it| it.0 >= self.first_output());
            fault = Some((last.expect("some outputs serve this input").0, core));
        }
        let Some((place, mut rule)) = fault else { return Ok(None) };
        // A shorter rule applies to more inputs.
        let budget = self.budget;
        budget.within(tuning::CORE_STEPS.of(budget), || {
            for tried in rule.clone().into_iter().rev() {
                if let Ok(at) = rule.binary_search(&tried)
                    && let Some(core) =
                        self.core(&[&rule[..at], &rule[at + 1..], &[all[place]]].concat())?
                {
                    rule = core.into_iter().filter(|it| it.0 < place).collect();
                }
            }
            Ok(())
        })?;
        Ok(Some((place, rule)))
    }

    fn gate(&mut self, rule: &Cube) -> Edge {
        self.circuit
            .and(rule.iter().map(|&(place, value)| self.places[place].edge.negate_if(!value)))
    }

    fn add(&mut self, place: usize, rule: Cube) -> Result<(), Stop> {
        let (applies, index) = (self.gate(&rule), place - self.first_output());
        let (output, later) = (&mut self.outputs[index], self.circuit.input(Var::new(self.vars)));
        self.vars += 1;
        output.rules.push(rule);
        let forced = self.places[place].edge.negate_if(output.default);
        let open = std::mem::replace(&mut output.open, later);
        let clauses =
            [self.circuit.or([!applies, forced]), self.circuit.or([!open, applies, later])];
        clauses.into_iter().try_for_each(|clause| self.examples.require(&self.circuit, clause))
    }

    /// Gives the outputs from the place `first` on the values of their functions.
    fn play(&self, values: &mut [bool], first: usize) -> Result<(), Stop> {
        for (place, output) in (first..).zip(&self.outputs[first - self.first_output()..]) {
            self.budget.spend(1 + 4 * output.rules.len())?;
            let applies = |rule: &Cube| rule.iter().all(|&(place, value)| values[place] == value);
            values[place] = output.default != output.rules.iter().any(applies);
        }
        Ok(())
    }
}
