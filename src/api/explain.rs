//! A run of a textbook procedure, step by step.

use std::fmt;

use super::picture::text_of;
use super::{Error, Options, Picture, Qbf, Reason};
use crate::engine::Engine;
use crate::engine::selection::Selection;
use crate::format::quoted;
use crate::logic::Lit;
use crate::portfolio::{self, Settings};
use crate::problem::Problem;
use crate::report::explain::{self, Account, Procedure, Rules, Size};
use crate::report::step::Step;

/// What [`Qbf::explain`] shows, and how much of it. The default is `split` as the textbook has it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Explain {
    engine: Engine,
    order: Vec<(String, bool)>,
    by_occurrences: bool,
    shortcuts: bool,
    size: Size,
}

impl Default for Explain {
    fn default() -> Explain {
        Explain::new(Engine::Split)
    }
}

impl Explain {
    /// Shows `engine`: `split`, `dll` or `bdd`.
    pub fn new(engine: Engine) -> Explain {
        let size = Size { lines: 1000, width: 400 };
        Explain { engine, order: Vec::new(), by_occurrences: false, shortcuts: false, size }
    }

    /// Has `split` and `dll` split on these variables first, each with the value to try first.
    /// Otherwise they take the first variable of the outermost block, false first.
    pub fn order(self, order: impl IntoIterator<Item = (impl Into<String>, bool)>) -> Explain {
        Explain {
            order: order.into_iter().map(|(name, value)| (name.into(), value)).collect(),
            ..self
        }
    }

    /// Has `split` and `dll` choose the variable that occurs most, as they do when solving.
    pub fn by_occurrences(self, by_occurrences: bool) -> Explain {
        Explain { by_occurrences, ..self }
    }

    /// Has `split` use its cache, units and independent parts, as it does when solving.
    pub fn shortcuts(self, shortcuts: bool) -> Explain {
        Explain { shortcuts, ..self }
    }

    /// Cuts the explanation after this many lines, instead of 1000.
    pub fn lines(self, lines: usize) -> Explain {
        Explain { size: Size { lines: lines.max(1), ..self.size }, ..self }
    }

    /// Cuts each formula after this many characters, instead of 400.
    pub fn width(self, width: usize) -> Explain {
        Explain { size: Size { width: width.max(1), ..self.size }, ..self }
    }
}

impl Qbf {
    /// Runs an engine and records its steps. A run that outgrows its lines is cut, and `auto` finds
    /// the answer. At a limit the explanation ends in "unknown".
    ///
    /// ```
    /// use qsplit::{Engine, Explain, Options, Qbf};
    ///
    /// let qbf: Qbf = "forall p. exists q. p <-> q".parse()?;
    /// let explanation = qbf.explain(&Explain::new(Engine::Split), &Options::new())?;
    /// assert!(explanation.to_string().ends_with("true\n"));
    /// assert!(explanation.picture().svg().contains("<svg"));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the engine is not a textbook one, or the order names no variable of the formula. Of a
    /// DQBF only `split` can be explained.
    pub fn explain(&self, how: &Explain, options: &Options) -> Result<Explanation, Error> {
        let procedure = match how.engine {
            Engine::Split => Procedure::Split,
            Engine::Dll => Procedure::Dll,
            Engine::Bdd => Procedure::Bdd,
            other => {
                let cause =
                    format!("the engine {other} cannot be explained; split, dll and bdd can");
                return Err(Error::Argument(cause));
            }
        };
        if procedure != Procedure::Split {
            self.linear(&format!("the explanation of {}", how.engine))?;
        }
        let (problem, budget, settings) = (&self.problem, options.budget(), options.settings());
        let lit = |(name, value): &(String, bool)| match problem.names().find(name) {
            Some(var) => Ok(var.lit(*value)),
            None => Err(Error::Argument(format!("the formula has no variable {}", quoted(name)))),
        };
        let order: Vec<Lit> = how.order.iter().map(lit).collect::<Result<_, _>>()?;
        let rules = Rules {
            selection: if how.by_occurrences {
                Selection::Occurrences
            } else {
                Selection::Given(&order)
            },
            pure_literals: settings.pure_literals,
            shortcuts: how.shortcuts,
        };
        let (mut account, mut outcome) = explain::run(procedure, problem, rules, how.size, &budget);
        // A run that is too long to show may be far too long to wait for.
        if outcome.as_ref().is_err_and(|stop| stop.gave_up()) {
            let settings = Settings::for_move(settings.threads, options.seed);
            let decided = match problem {
                Problem::Linear(qbf) => portfolio::solve(&qbf.body, settings, budget.limits()),
                Problem::Dependent(dqbf) => {
                    portfolio::dependent::solve_then(&dqbf.body, settings, budget.limits(), |it| it)
                }
            };
            outcome = decided.map(|(_, outcome)| outcome);
        }
        account.conclude(outcome.map_err(Reason::of), problem, how.size);
        Ok(Explanation(account))
    }

    /// Every position of the formula, with its subformula and polarity. Of `how`, only the lines
    /// and the width apply.
    ///
    /// ```
    /// let qbf: qsplit::Qbf = "p -> q".parse()?;
    /// let table = qbf.polarities(&qsplit::Explain::default(), &qsplit::Options::new())?;
    /// assert!(table.to_string().contains("-1"));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn polarities(&self, how: &Explain, options: &Options) -> Result<Explanation, Error> {
        explain::polarity(self.linear("the table of polarities")?, how.size, &options.budget())
            .map(Explanation)
            .map_err(Error::of)
    }
}

/// The steps of a run, or the positions of a formula. It displays as text.
#[derive(Clone, Debug)]
pub struct Explanation(Account);

impl Explanation {
    /// The same as a drawing.
    pub fn picture(&self) -> Picture {
        Picture(self.0.picture.clone())
    }

    /// The same, one rule at a time. A table of polarities is one step.
    ///
    /// ```
    /// let qbf: qsplit::Qbf = "exists p. p".parse()?;
    /// let explanation = qbf.explain(&qsplit::Explain::default(), &qsplit::Options::new())?;
    /// let rules = Vec::from_iter(explanation.steps().iter().map(qsplit::Step::rule));
    /// assert_eq!(rules, ["start", "pure-literal lemma", "answer"]);
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn steps(&self) -> Vec<Step> {
        self.0.steps()
    }

    /// The drawing as SVG that can grow with the [steps](Explanation::steps). An element with
    /// `data-step="3"` belongs to the step with that index. A box with `data-settled="7"` is coloured by
    /// a value that is known only from that step on.
    pub fn stepped_svg(&self) -> String {
        text_of(|out| self.0.picture.write_stepped_svg(out))
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text_of(|out| self.0.write(out)))
    }
}
