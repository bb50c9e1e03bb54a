//! From the log of steps to the winner's first move or whole strategy.
//!
//! ∃ plays each variable so that the bucket it was eliminated from can still be satisfied. ∀ looks
//! for the earliest step on its variable whose result is false, and plays so that the factor which
//! that step began with is false too. The earliest false factor is then one of the input's.

use super::inference::Inference;
use super::lemmas::Built;
use super::matrix::FactoredMatrix;
use super::problem::Problem;
use super::tuning;
use super::walk::Walk;
use super::writer::{Choice, Writer};
use crate::bdd::Bdd;
use crate::limits::Stop;
use crate::logic::{
    Argument, Circuit, Edge, Extent, Lit, Outcome, Prefix, Quantifier, Strategy, Var,
};

/// How the winner plays the variables that no step removed. Each definition may read any variable
/// that is decided before its own; for a first move they come down to constants.
pub(super) struct Play {
    pub(super) circuit: Circuit,
    pub(super) argument: Argument,
}

impl FactoredMatrix {
    /// No move yet, for the player who gives the factors `value`.
    pub(super) fn new_play(&self, problem: &Problem<'_>, value: bool) -> Play {
        // A strategy is for the input, and a first move is completed on the factors.
        let is_swapped = problem.negated && problem.evidence() == Extent::Strategy;
        let winner = Quantifier::winner_of(value != is_swapped);
        Play { circuit: Circuit::default(), argument: Argument::new(winner, self.prefix.len()) }
    }

    /// The outcome, given that no factor is left but the constant `value`.
    pub(super) fn outcome(self, problem: &Problem<'_>, value: bool) -> Result<Outcome, Stop> {
        let play = self.new_play(problem, value);
        self.outcome_after(problem, value, play, |_, _| Ok(()))
    }

    /// The outcome, given that the prefix over the factors has `value` and is won by `play`. If lemmas are
    /// wanted, `search` states those for that.
    pub(super) fn outcome_after(
        mut self,
        problem: &Problem<'_>,
        value: bool,
        play: Play,
        search: impl FnOnce(&mut Writer<'_>, Vec<Edge>) -> Result<(), Stop>,
    ) -> Result<Outcome, Stop> {
        let winner = Quantifier::winner_of(value);
        let strategy = match problem.evidence() {
            Extent::Strategy => {
                problem.call.report_decided();
                let (Play { circuit, argument }, (made, choices, walks)) =
                    (play, Default::default());
                Writer { matrix: &mut self, circuit, argument, made, choices, walks }
                    .strategy(problem, value, search)?
            }
            Extent::Move if Prefix::quantifier_at(problem.first_level()) == winner => {
                let play = play.argument.into_strategy(play.circuit, &self.prefix);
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
        play: &Strategy,
    ) -> Result<Strategy, Stop> {
        let mut values =
            Vec::from_iter(self.prefix.vars().map(|it| play.function(it) == Edge::TRUE));
        for step in std::mem::take(&mut self.log).into_iter().rev() {
            let lits = match (step, winner) {
                (Inference::Unit(lit), Quantifier::Exists) => vec![lit],
                (Inference::Exists { mut vars, mut bucket, .. }, Quantifier::Exists) => {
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
                (Inference::Case { lits, result: Bdd::FALSE, .. }, Quantifier::Forall) => lits,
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

    /// For each of `vars`, a function that reads only those after it. Together they make
    /// `aim` true where any values do. `None` if that is out of proportion to `size`, where one is given.
    fn choices(
        &mut self,
        vars: &[Var],
        mut aim: Bdd,
        size: Option<usize>,
    ) -> Result<Option<Vec<Bdd>>, Stop> {
        let (budget, mut functions, mut nodes) = (self.budget.clone(), Vec::new(), 0);
        let start = budget.steps();
        for &var in vars {
            functions.push(self.choice(var, aim)?);
            if let Some(size) = size {
                let most_nodes = size.saturating_mul(tuning::WALK_NODES.of(&budget));
                nodes += self.dag.size(&functions[functions.len() - 1..])?;
                if nodes > most_nodes {
                    // Nodes that they share have been counted again and again.
                    nodes = self.dag.size(&functions)?;
                }
                let most_steps = tuning::WALK_STEPS.of(&budget).saturating_mul(size as u64);
                if nodes > most_nodes || budget.steps() - start > most_steps {
                    return Ok(None);
                }
            }
            if functions.len() < vars.len() {
                aim = self.dag.and_exists(&[var], aim, Bdd::TRUE)?;
            }
        }
        Ok(Some(functions))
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
}

impl Writer<'_> {
    fn strategy(
        mut self,
        problem: &Problem<'_>,
        value: bool,
        search: impl FnOnce(&mut Writer<'_>, Vec<Edge>) -> Result<(), Stop>,
    ) -> Result<Strategy, Stop> {
        let (log, regrouped) =
            (std::mem::take(&mut self.matrix.log), self.matrix.regrouped.clone());
        let rewritten =
            regrouped.as_deref().map(|(circuit, all)| problem.rewritten(circuit, all.clone()));
        let built = Built::new(rewritten.as_ref().unwrap_or(problem), &log, &mut self.circuit);
        for (index, step) in log.iter().enumerate().rev() {
            let choices = self.play(index, step, value)?;
            self.choices.push(choices);
        }
        self.choices.reverse();
        // A gate's variable is no input of the strategy, whoever wins.
        for (&var, &part) in built.parts.iter().filter(|_| !value) {
            self.argument.define(var, part);
        }
        self.matrix.budget.spend(self.circuit.size())?;
        if problem.call.is_worth_lemmas(&self.argument, &self.circuit) {
            self.argue(problem, value, (&log, &built), search)?;
        }
        Ok(self.argument.into_strategy(self.circuit, &problem.qbf.prefix))
    }

    /// Puts the moves of `step` before those of the later steps.
    fn play(&mut self, index: usize, step: &Inference, value: bool) -> Result<Vec<Choice>, Stop> {
        let dag = &mut self.matrix.dag;
        // The step applies where `condition` holds, and then wants `aim` to hold.
        let (condition, mut vars, aim) = match (step, value) {
            (&Inference::Unit(lit), true) => (Bdd::TRUE, vec![lit.var()], dag.lit(lit)?),
            (Inference::Exists { vars, bucket, .. }, true) => {
                (Bdd::TRUE, vars.clone(), dag.and_all(bucket.clone())?)
            }
            (Inference::Forall { vars, body, result }, false) => (!*result, vars.clone(), !*body),
            (Inference::Case { lits, result, .. }, false) if *result != Bdd::TRUE => {
                let cube = lits.iter().map(|&lit| dag.lit(lit)).collect::<Result<_, _>>()?;
                (!*result, lits.iter().map(|lit| lit.var()).collect(), dag.and_all(cube)?)
            }
            _ => return Ok(Vec::new()),
        };
        // A variable reads only those above it, in every step alike, so there is no cycle.
        vars.sort_unstable_by_key(|&var| dag.depth_of(var));
        vars.reverse();
        let may_walk = vars.len() > 1 && !matches!(step, Inference::Case { .. });
        let size = may_walk.then(|| dag.size(&[aim])).transpose()?;
        let functions = match self.matrix.choices(&vars, aim, size)? {
            Some(functions) => self.edges(&functions)?,
            None => {
                let (walk, functions) = Walk::new(aim, &vars, self.matrix, &mut self.circuit)?;
                self.walks.insert(index, walk);
                functions
            }
        };
        let condition = self.edge(condition)?;
        let selector =
            if value { condition } else { self.argument.name(condition, &mut self.circuit) };
        let mut choices = Vec::new();
        for (var, function) in vars.into_iter().zip(functions) {
            let rest = self.argument.definition(var).unwrap_or(Edge::FALSE);
            self.argument.define(var, self.circuit.ite(selector, function, rest));
            choices.push(Choice { var, function, selector, rest });
        }
        Ok(choices)
    }
}
