//! Resolution refutations, rebuilt from the antecedents of a solver's clauses.

use crate::limits::{Budget, Stop};
use crate::logic::{Clauses, Lit};

/// How a clause of the refutation came about. Clauses are numbered in the order of their steps.
pub(crate) enum Step {
    /// The input clause with this index.
    Input(usize),
    /// A clause resolved in turn with others, each of which holds its pivot.
    Chain { first: usize, rest: Vec<(Lit, usize)> },
}

/// The steps that the empty clause needs, which is the last, and the clause of each.
#[derive(Default)]
pub(crate) struct Refutation {
    pub(crate) steps: Vec<Step>,
    pub(crate) clauses: Clauses,
}

/// A clause's index in the input, or its antecedents in the order of propagation.
pub(super) type Origin = Result<usize, Vec<u32>>;

/// The clauses of a run, among them the empty one.
#[derive(Default)]
pub(super) struct Trace {
    clauses: Clauses,
    origins: Vec<Origin>,
}

impl Trace {
    /// Returns the number of the clause.
    pub(super) fn push(&mut self, clause: impl IntoIterator<Item = Lit>, origin: Origin) -> u32 {
        self.clauses.push(clause);
        self.origins.push(origin);
        self.origins.len() as u32 - 1
    }

    pub(super) fn steps(self, vars: usize, budget: &Budget) -> Result<Refutation, Stop> {
        let empty = self.clauses.iter().position(<[Lit]>::is_empty).expect("a trace refutes");
        let mut needed = vec![false; empty + 1];
        needed[empty] = true;
        for clause in (0..=empty).rev() {
            if let (true, Err(antecedents)) = (needed[clause], &self.origins[clause]) {
                antecedents.iter().for_each(|&antecedent| needed[antecedent as usize] = true);
            }
        }
        let mut step_of = vec![0; empty + 1];
        let mut falsified_in = vec![usize::MAX; 2 * vars];
        let (mut steps, mut clauses) = (Vec::new(), Clauses::default());
        for clause in (0..=empty).filter(|&clause| needed[clause]) {
            step_of[clause] = steps.len();
            clauses.push(self.clauses.get(clause).iter().copied());
            let antecedents = match &self.origins[clause] {
                Ok(input) => {
                    steps.push(Step::Input(*input));
                    continue;
                }
                Err(antecedents) => antecedents,
            };
            budget.spend(10 * antecedents.len())?;
            self.clauses.get(clause).iter().for_each(|lit| falsified_in[lit.index()] = clause);
            let mut rest = Vec::new();
            for antecedent in antecedents.iter().map(|&antecedent| antecedent as usize) {
                let lits = self.clauses.get(antecedent);
                match lits.iter().find(|lit| falsified_in[lit.index()] != clause) {
                    Some(&unit) => {
                        falsified_in[(!unit).index()] = clause;
                        rest.push((unit, step_of[antecedent]));
                    }
                    None => {
                        rest.reverse();
                        steps.push(Step::Chain { first: step_of[antecedent], rest });
                        break;
                    }
                }
            }
            assert_eq!(steps.len(), step_of[clause] + 1, "the antecedents end in a conflict");
        }
        Ok(Refutation { steps, clauses })
    }
}
