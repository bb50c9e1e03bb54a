//! From the log of steps to the winner's first move or whole strategy.
//!
//! ∃ plays each variable so that the bucket it was eliminated from can still be satisfied. ∀ looks
//! for the earliest step on its variable whose result is false, and plays so that the factor which
//! that step began with is false too. The earliest false factor is then one of the input's.

use rustc_hash::FxHashMap;

use super::inference::Inference;
use super::matrix::FactoredMatrix;
use super::problem::Problem;
use super::tuning;
use crate::bdd::Bdd;
use crate::limits::Stop;
use crate::logic::{Circuit, Edge, Extent, Hints, Lit, Outcome, Prefix, Quantifier, Strategy, Var};

/// How the winner plays the variables that no step removed. Each function may read any variable
/// that is decided before its own; for a first move they are constants.
#[derive(Default)]
pub(super) struct Play {
    pub(super) circuit: Circuit,
    pub(super) functions: Vec<(Var, Edge)>,
    pub(super) hints: Option<Hints>,
}

impl FactoredMatrix {
    /// The outcome, given that the prefix over the factors has `value` and is won by `play`.
    pub(super) fn outcome(
        mut self,
        problem: &Problem<'_>,
        value: bool,
        play: Play,
    ) -> Result<Outcome, Stop> {
        let winner = Quantifier::winner_of(value);
        let strategy = match problem.evidence() {
            Extent::Strategy => self.strategy(problem, winner, play)?,
            Extent::Move if Prefix::quantifier_at(problem.first_level()) == winner => {
                self.first_move(problem, winner, &play)?
            }
            _ => Strategy::default(),
        };
        Ok(problem.outcome(value, strategy))
    }

    fn first_move(
        &mut self,
        problem: &Problem<'_>,
        winner: Quantifier,
        play: &Play,
    ) -> Result<Strategy, Stop> {
        let mut values = vec![false; self.prefix.len()];
        play.functions.iter().for_each(|&(var, edge)| values[var.index()] = edge == Edge::TRUE);
        for step in std::mem::take(&mut self.log).into_iter().rev() {
            let lits = match (step, winner) {
                (Inference::Unit(lit), Quantifier::Exists) => vec![lit],
                (Inference::Exists { mut vars, mut bucket }, Quantifier::Exists) => {
                    vars.sort_unstable();
                    for f in &mut bucket {
                        let (_, mut others) = self.dag.measure(*f)?;
                        others.retain(|var| vars.binary_search(var).is_err());
                        let known: Vec<Lit> =
                            others.iter().map(|v| v.lit(values[v.index()])).collect();
                        *f = self.dag.restrict(*f, &known)?;
                    }
                    let all = self.dag.and_all(bucket)?;
                    self.dag.implicant(all)
                }
                (Inference::Case { lits, result: Bdd::FALSE }, Quantifier::Forall) => lits,
                (Inference::Forall { body, result: Bdd::FALSE, .. }, Quantifier::Forall) => {
                    self.dag.implicant(!body)
                }
                _ => continue,
            };
            lits.iter().for_each(|lit| values[lit.var().index()] = lit.is_positive());
        }
        let block = problem.blocks.first().into_iter().flat_map(|(_, block)| &block.vars);
        Ok(Strategy::constant(block.map(|var| var.lit(values[var.index()]))))
    }

    /// A small function for `var` that makes `goal` true where one of its values does.
    fn choice(&mut self, var: Var, goal: Bdd) -> Result<Bdd, Stop> {
        let if_true = self.dag.restrict(goal, &[var.lit(true)])?;
        let if_false = self.dag.restrict(goal, &[var.lit(false)])?;
        let mut candidates = vec![if_true, !if_false];
        let steps = tuning::CARE_EFFORT.of(&self.budget) * self.dag.size(&candidates)? as u64;
        self.budget.within(steps + 100, || {
            let care = self.dag.xor(if_true, if_false)?;
            let simplified = self.dag.simplify(if_true, care)?;
            candidates.push(simplified);
            Ok(())
        })?;
        let sized = candidates.into_iter().map(|f| Ok((self.dag.size(&[f])?, f)));
        let sized = sized.collect::<Result<Vec<_>, Stop>>()?;
        Ok(sized.into_iter().min().map_or(if_true, |(_, f)| f))
    }

    fn strategy(
        &mut self,
        problem: &Problem<'_>,
        winner: Quantifier,
        play: Play,
    ) -> Result<Strategy, Stop> {
        problem.call.report_decided();
        let mut circuit = play.circuit;
        let mut functions = vec![Edge::FALSE; self.prefix.len()];
        play.functions.iter().for_each(|&(var, edge)| functions[var.index()] = edge);
        let mut made = FxHashMap::default();
        for step in std::mem::take(&mut self.log).into_iter().rev() {
            // The step applies where `condition` holds, and then wants `goal` to hold.
            let (condition, mut vars, mut goal) = match (step, winner) {
                (Inference::Unit(lit), Quantifier::Exists) => {
                    (Bdd::TRUE, vec![lit.var()], self.dag.lit(lit)?)
                }
                (Inference::Exists { vars, bucket }, Quantifier::Exists) => {
                    (Bdd::TRUE, vars, self.dag.and_all(bucket)?)
                }
                (Inference::Forall { vars, body, result }, Quantifier::Forall) => {
                    (!result, vars, !body)
                }
                (Inference::Case { lits, result }, Quantifier::Forall) => {
                    let cube =
                        lits.iter().map(|&lit| self.dag.lit(lit)).collect::<Result<_, _>>()?;
                    (!result, lits.iter().map(|lit| lit.var()).collect(), self.dag.and_all(cube)?)
                }
                (Inference::Definition(var, f), Quantifier::Forall) => {
                    functions[var.index()] = self.dag.to_circuit(f, &mut circuit, &mut made)?;
                    continue;
                }
                _ => continue,
            };
            // The checker compares this with the automata of the hints, which read from the top too.
            let condition = match play.hints {
                Some(_) => !self.dag.to_automaton(!condition, &mut circuit)?,
                None => self.dag.to_circuit(condition, &mut circuit, &mut made)?,
            };
            // A variable reads only those above it, in every step alike, so there is no cycle.
            vars.sort_unstable_by_key(|&var| self.dag.depth_of(var));
            for var in vars.into_iter().rev() {
                let choice = self.choice(var, goal)?;
                let choice = self.dag.to_circuit(choice, &mut circuit, &mut made)?;
                functions[var.index()] = circuit.ite(condition, choice, functions[var.index()]);
                goal = self.dag.and_exists(&[var], goal, Bdd::TRUE)?;
            }
        }
        // A gate's variable is no input of the strategy, whoever wins.
        let mut owners = problem.prefix.clone();
        // Nor is a hinted gate, which gets a variable for the copying.
        functions.extend(play.hints.iter().flat_map(Hints::edges));
        while owners.len() < functions.len() {
            owners.push(Prefix::level_for(winner, 0));
        }
        let all = owners.vars().filter(|&var| owners.quantifier(var) == winner);
        let definitions: Vec<(Var, Edge)> = all.map(|var| (var, functions[var.index()])).collect();
        self.budget.spend(circuit.size())?;
        let extended = Strategy::from_definitions(&circuit, &definitions, &owners, winner);
        let mut strategy = Strategy::default();
        for &(var, _) in definitions.iter().filter(|(var, _)| var.index() < problem.prefix.len()) {
            strategy.set(var, extended.function(var));
        }
        let copies =
            (self.prefix.len()..functions.len()).map(|var| extended.function(Var::new(var)));
        strategy.hints = play.hints.map(|hints| hints.moved(copies));
        strategy.circuit = extended.circuit;
        Ok(strategy)
    }
}
