//! The lemmas of a strategy from diagrams, in the manner of PGBDDQ (Bryant and Heule, 2021).
//!
//! Each says that a factor is true. If ∀ wins, the conjuncts are assumed, and the log is read forwards until
//! a factor is false. If ∃ wins, it is read backwards until the conjuncts are true. Ours leave each step to the
//! checker's own diagrams, so the file holds the factors alone.

use rustc_hash::FxHashMap;

use super::inference::{Inference, Part};
use super::problem::Problem;
use super::walk::{Visit, Walk};
use super::writer::{Choice, Writer};
use crate::bdd::Bdd;
use crate::limits::Stop;
use crate::logic::{Circuit, Edge, Rule, Var};

/// The problem's gates as the diagrams were built: with variables for the parts that were cut.
pub(super) struct Built {
    /// The conjunction of the plain conjuncts.
    conjunction: Edge,
    /// Each plain gate with what was built.
    twins: Vec<(Edge, Edge)>,
    /// For each conjunct that became a factor, in order.
    conjuncts: Vec<Edge>,
    pub(super) parts: FxHashMap<Var, Edge>,
}

impl Built {
    pub(super) fn new(problem: &Problem<'_>, log: &[Inference], circuit: &mut Circuit) -> Built {
        let plain = circuit.import_nodes(problem.circuit, &problem.conjuncts, Circuit::input);
        let conjunction = circuit.and(problem.conjuncts.iter().map(|edge| edge.image(&plain)));
        let (twins, conjuncts, parts) = Default::default();
        let (mut own, mut built) = (Built { conjunction, twins, conjuncts, parts }, plain.clone());
        let is_of_gates = |step: &&Inference| {
            matches!(step, Inference::Definition { .. } | Inference::Conjunct { .. })
        };
        let mut steps = log.iter().filter(is_of_gates).peekable();
        for &node in &problem.cone {
            let (mut operands, mut so_far) = (problem.circuit.operands(node).to_vec(), Edge::TRUE);
            while let Some(Inference::Definition { var, part, .. }) = steps.next_if(|step| {
                matches!(step, Inference::Definition { part: Part::Operand(of, _) | Part::SoFar(of, _), .. } if *of == node)
            }) {
                let name = circuit.input(*var);
                let part = match part {
                    Part::Operand(_, edge) => {
                        let name = name.negate_if(edge.is_negated());
                        std::mem::replace(&mut built[edge.node()], name).negate_if(edge.is_negated())
                    }
                    Part::SoFar(_, taken) => {
                        operands.retain(|edge| !taken.contains(edge));
                        let earlier = std::mem::replace(&mut so_far, name);
                        circuit.and(taken.iter().map(|edge| edge.image(&built)).chain([earlier]))
                    }
                };
                own.parts.insert(*var, part);
            }
            if problem.circuit.variable(node).is_none() {
                built[node] =
                    circuit.and(operands.iter().map(|it| it.image(&built)).chain([so_far]));
                own.twins.push((plain[node], built[node]));
            }
            let is_own = |step: &&Inference| matches!(step, Inference::Conjunct { edge, .. } if edge.node() == node);
            while let Some(Inference::Conjunct { edge, .. }) = steps.next_if(is_own) {
                own.conjuncts.push(edge.image(&built));
            }
        }
        own
    }
}

impl Writer<'_> {
    /// States that `f` is true, since all `premises` are.
    fn derive(&mut self, f: Edge, premises: &[Edge]) {
        if f != Edge::TRUE && !premises.contains(&f) {
            let clause = Vec::from_iter([f].into_iter().chain(premises.iter().map(|&it| !it)));
            self.argument.state(Rule::Diagram, &[&clause]);
        }
    }

    fn derive_all(&mut self, all: &[Bdd], premises: &[Bdd], more: &[Edge]) -> Result<(), Stop> {
        let premises = [&self.edges(premises)?, more].concat();
        self.edges(all)?.into_iter().for_each(|f| self.derive(f, &premises));
        Ok(())
    }

    /// States that `var` equals `function`, and returns the gate that says so.
    fn plays(&mut self, var: Var, function: Edge, cited: &[Edge]) -> Edge {
        let name = self.circuit.input(var);
        let equal = !self.circuit.xor(name, function);
        self.argument.near(&[equal], &[&[name], cited].concat());
        equal
    }

    /// From `reached`, which is true, shows that the `choices` of a step make the factors `aims` true.
    fn follow(
        &mut self,
        index: usize,
        reached: Edge,
        choices: &[Choice],
        aims: &[Bdd],
        known: &FxHashMap<Var, Edge>,
    ) -> Result<(), Stop> {
        let mut steps = Vec::new();
        for Choice { var, function, .. } in choices {
            steps.extend([
                self.circuit.input(*var),
                self.plays(*var, *function, known.get(var).copied().as_slice()),
            ]);
        }
        if let Some(walk) = self.walks.remove(&index) {
            for (choice, step) in choices.iter().zip(steps.chunks(2)) {
                let cited = self.circuit.conjuncts(step[1]);
                self.argument.state(Rule::Same, &[&[step[0], choice.function], &cited]);
            }
            let aim = self.argue_walk(&walk, reached)?;
            return self.derive_all(aims, &[], &[aim]);
        } else if let [_, equal] = steps[..] {
            return self.derive_all(aims, &[], &[reached, equal]);
        }
        let aims = self.edges(aims)?;
        let aim = self.circuit.and(aims);
        self.argument.state(Rule::Diagram, &[&[aim, !reached], &steps]);
        Ok(())
    }

    /// Shows that the walk makes its aim true, given that `result` is true, which says that some values do.
    /// That each variable equals its function must have been stated.
    fn argue_walk(&mut self, walk: &Walk, result: Edge) -> Result<Edge, Stop> {
        let Walk { aim, visits, reached, viable, cases } = walk;
        let (root, aim) = (viable[aim], self.edge(*aim)?);
        self.argument.state(Rule::Diagram, &[&[root, !result]]);
        // The aim has the value of each node that is reached.
        for Visit { node, children, ways, .. } in visits {
            let (here, value) = (reached[node], self.edge(*node)?);
            self.argument.near(&[!here, !value, aim], &[]);
            for (&child, &way) in children.iter().zip(ways).filter(|it| *it.0 != Bdd::FALSE) {
                let clause = [!way, !self.edge(child)?, aim];
                self.argument.near(&clause, &[here, value]);
            }
        }
        self.argument.near(&[!reached.get(&Bdd::TRUE).copied().unwrap_or(Edge::FALSE), aim], &[]);
        // So it is true if a viable one is.
        for level in visits.chunk_by(|a, b| a.var == b.var).rev() {
            let (name, own) = (self.circuit.input(level[0].var), cases.get(&level[0].var));
            let onwards =
                |visit: &Visit, side: usize| [visit.ways[side], reached[&visit.children[side]]];
            let function = own.map(|cases| self.circuit.or(cases.iter().copied()));
            if let Some(cases) = own {
                let cited = level
                    .iter()
                    .flat_map(|it| onwards(it, 1))
                    .chain(cases.iter().copied())
                    .chain(function);
                self.argument.near(&[!name, aim], &Vec::from_iter(cited));
            }
            for (place, visit) in level.iter().rev().enumerate() {
                let mut cited = [onwards(visit, 0), onwards(visit, 1)].concat();
                cited
                    .extend(own.into_iter().flat_map(|cases| [name, cases[place]]).chain(function));
                self.argument.near(&[!reached[&visit.node], !viable[&visit.node], aim], &cited);
            }
        }
        Ok(aim)
    }

    /// The lemmas for ∃, once the last factors are known to be true.
    pub(super) fn backwards(&mut self, log: &[Inference], built: &Built) -> Result<(), Stop> {
        for step in log {
            if let Inference::Unit(lit) = step {
                self.argument.near(&[self.circuit.lit(*lit)], &[]);
            }
        }
        let (mut conjuncts, mut cases) =
            (built.conjuncts.iter().rev(), FxHashMap::<_, Vec<_>>::default());
        for (index, step) in log.iter().enumerate().rev() {
            match step {
                Inference::Definition { var, equivalence, .. } => {
                    let (name, part) = (self.circuit.input(*var), built.parts[var]);
                    let (equal, factor) = (!self.circuit.xor(name, part), self.edge(*equivalence)?);
                    self.derive(equal, &[factor]);
                    self.argument
                        .state(Rule::Same, &[&[name, part], &self.circuit.conjuncts(equal)]);
                }
                Inference::Exists { bucket, result, .. } => {
                    let (result, choices) =
                        (self.edge(*result)?, std::mem::take(&mut self.choices[index]));
                    self.follow(index, result, &choices, bucket, &FxHashMap::default())?;
                }
                Inference::Forall { body, result, .. } => {
                    self.derive_all(&[*body], &[*result], &[])?
                }
                Inference::Conjunct { f, .. } => {
                    let f = self.edge(*f)?;
                    self.derive(*conjuncts.next().expect("each was built"), &[f]);
                }
                Inference::Restated { old, new, units } => {
                    let units = Vec::from_iter(units.iter().map(|&lit| self.circuit.lit(lit)));
                    self.derive_all(old, new, &units)?;
                }
                // Each case alone, since their conjunction is the whole game.
                Inference::Case { lits, body, result } => {
                    let lits = Vec::from_iter(lits.iter().map(|&lit| self.circuit.lit(lit)));
                    let (case, body, result) =
                        (self.circuit.and(lits), self.edge(*body)?, self.edge(*result)?);
                    let holds = self.circuit.or([!case, body]);
                    self.derive(holds, &[result]);
                    cases.entry(body).or_default().extend([holds, case]);
                }
                Inference::Cases(body) => {
                    let body = self.edge(*body)?;
                    self.argument
                        .near(&[body, Edge::FALSE], &cases.remove(&body).unwrap_or_default());
                }
                Inference::Unit(_) => {}
            }
        }
        self.argument.equate(built.twins.iter().copied());
        self.argument.near(&[built.conjunction], &[]);
        Ok(())
    }

    /// The lemmas for ∀, under the assumption that the conjuncts are true. Returns the negations of the
    /// selectors, which are then known: no step has had to be played.
    pub(super) fn forwards(&mut self, log: &[Inference], built: &Built) -> Result<Vec<Edge>, Stop> {
        for step in log {
            if let Inference::Definition { var, .. } = step {
                self.argument.equate([(self.circuit.input(*var), built.parts[var])]);
            }
        }
        self.argument.equate(built.twins.iter().copied());
        let (mut conjuncts, mut fixed) = (built.conjuncts.iter(), Vec::new());
        // For each variable, the gate that says what is left of its function, and that rest.
        let (mut known, mut rests) = (FxHashMap::default(), indexmap::IndexMap::new());
        for (index, step) in log.iter().enumerate() {
            match step {
                Inference::Definition { var, equivalence, .. } => {
                    let equal = self.plays(*var, built.parts[var], &[]);
                    self.derive_all(&[*equivalence], &[], &[equal])?;
                }
                Inference::Exists { bucket, result, .. } => {
                    self.derive_all(&[*result], bucket, &[])?
                }
                Inference::Forall { body, result, .. } | Inference::Case { body, result, .. } => {
                    let (choices, result) =
                        (std::mem::take(&mut self.choices[index]), self.edge(*result)?);
                    let Some(selector) = choices.first().map(|choice| choice.selector) else {
                        continue;
                    };
                    self.argument.state(Rule::Assume, &[&[selector]]);
                    if let Inference::Case { .. } = step {
                        let plays = |it: &Choice| {
                            self.plays(it.var, it.function, known.get(&it.var).copied().as_slice())
                        };
                        let premises = Vec::from_iter(choices.iter().map(plays).chain([!result]));
                        self.derive_all(&[!*body], &[], &premises)?;
                    } else {
                        self.follow(index, !result, &choices, &[!*body], &known)?;
                    }
                    self.argument.state(Rule::Conclude, &[]);
                    fixed.push(!selector);
                    for Choice { var, rest, .. } in choices {
                        let equal = self.plays(var, rest, known.get(&var).copied().as_slice());
                        known.insert(var, equal);
                        rests.insert(var, rest);
                    }
                }
                Inference::Conjunct { f, .. } => {
                    self.derive_all(&[*f], &[], &[*conjuncts.next().expect("each was built")])?;
                }
                Inference::Restated { old, new, units } => {
                    let units = Vec::from_iter(units.iter().map(|&lit| self.circuit.lit(lit)));
                    self.derive_all(new, old, &units)?;
                }
                Inference::Unit(_) | Inference::Cases(_) => {}
            }
        }
        for (var, rest) in rests {
            let cited = self.circuit.conjuncts(known[&var]);
            self.argument.state(Rule::Same, &[&[self.circuit.input(var), rest], &cited]);
        }
        Ok(fixed)
    }

    /// States the lemmas, in which `search` plays the game on the last factors, given the fixed names.
    pub(super) fn argue(
        &mut self,
        problem: &Problem<'_>,
        value: bool,
        (log, built): (&[Inference], &Built),
        search: impl FnOnce(&mut Writer<'_>, Vec<Edge>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let order = self.matrix.dag.order().iter().map(|&var| self.circuit.input(var));
        self.argument.state(Rule::Order, &[&Vec::from_iter(order)]);
        if value {
            search(self, Vec::new())?;
            self.backwards(log, built)?;
        } else {
            self.argument.state(Rule::Assume, &[&[built.conjunction]]);
            let fixed = self.forwards(log, built)?;
            search(self, fixed)?;
            self.argument.state(Rule::Conclude, &[]);
        }
        self.argument.reach(built.conjunction.negate_if(problem.negated));
        let matrix =
            self.circuit.import(&problem.qbf.circuit, &[problem.qbf.output], Circuit::input)[0];
        match self.matrix.regrouped {
            Some(_) => self.argument.leap_to(matrix),
            None => self.argument.reach(matrix),
        }
        Ok(())
    }
}
