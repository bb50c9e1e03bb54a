//! The cheapest winning move, or the dearest.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::answer::Solved;
use super::{Answer, Error, Options, Qbf, Reason};
use crate::format::quoted;
use crate::limits::Budget;
use crate::logic::{Block, Circuit, Edge, Names, Number, Quantifier};
use crate::portfolio::optimize::{self, Found, Problem};
use crate::project::circuit_over;
use crate::words::gates::WeightedSum;

/// What a first move costs. [`FormulaBuilder::cost`](crate::FormulaBuilder::cost) makes one, and it
/// serves any formula that has its variables by name.
#[derive(Clone, Debug)]
pub struct Cost {
    pub(super) circuit: Circuit,
    pub(super) sum: WeightedSum,
    pub(super) names: Names,
}

/// What [`Qbf::minimize`] or [`Qbf::maximize`] found.
#[derive(Clone, Debug)]
#[must_use]
pub struct Optimum {
    answer: Answer,
    cost: Option<Number>,
    stopped: Option<Reason>,
}

impl Optimum {
    /// The truth value, with the best move as its witness. It has a value as soon as one winning move
    /// is known.
    pub fn answer(&self) -> &Answer {
        &self.answer
    }

    /// The cost of the best move, if the first player has a winning one and one was found.
    pub fn cost(&self) -> Option<&Number> {
        self.cost.as_ref()
    }

    /// Whether there is a best move, and no winning move is better.
    pub fn is_optimal(&self) -> bool {
        self.cost.is_some() && self.stopped.is_none()
    }

    /// What ended the search early.
    pub fn stopped(&self) -> Option<Reason> {
        self.stopped
    }
}

impl Qbf {
    /// The winning first move of least cost, for whichever player has the outermost block. Each
    /// better move goes to [`Options::on_progress`], and at a limit the best so far is returned.
    ///
    /// ```
    /// use qsplit::{FormulaBuilder, Options, Qbf, Sum};
    ///
    /// let qbf: Qbf = "exists a b c. forall u. (a | b & u) & (a | c | u)".parse()?;
    /// let (mut builder, options) = (FormulaBuilder::new(), Options::new());
    /// let prices = [("a", 4), ("b", 1), ("c", 1)].map(|(name, price)| (builder.variable(name), price));
    /// let best = qbf.minimize(&builder.cost(&Sum::weighted(prices), &options)?, &options)?;
    /// assert_eq!((best.cost(), best.is_optimal()), (Some(&4.into()), true));
    /// assert_eq!(best.answer().witness().unwrap()[0], ("a".to_string(), true));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the cost reads a variable that is not in the outermost block.
    pub fn minimize(&self, cost: &Cost, options: &Options) -> Result<Optimum, Error> {
        self.optimize(cost, 1, options)
    }

    /// The same for the greatest cost.
    pub fn maximize(&self, cost: &Cost, options: &Options) -> Result<Optimum, Error> {
        self.optimize(cost, -1, options)
    }

    /// Minimizes `sign` times the cost.
    fn optimize(&self, cost: &Cost, sign: i8, options: &Options) -> Result<Optimum, Error> {
        let instance = self.linear("optimization")?;
        let no_block = Block { quantifier: Quantifier::Exists, vars: Vec::new() };
        let Block { quantifier: player, vars: block } =
            instance.body.outermost_block().unwrap_or(no_block);
        let (names, is_outermost) = (instance.names.clone(), FxHashSet::from_iter(&block));
        let (mut circuit, mut stray) = (Circuit::default(), None);
        let edges = circuit.import(&cost.circuit, &cost.sum.edges(), |circuit, own| {
            match names.find(&cost.names.of(own)).filter(|var| is_outermost.contains(var)) {
                Some(var) => circuit.input(var),
                None => {
                    stray.get_or_insert(own);
                    Edge::FALSE
                }
            }
        });
        if let Some(stray) = stray {
            let name = quoted(&*cost.names.of(stray));
            return Err(Error::Argument(format!(
                "the cost reads {name}, which is not in the outermost block"
            )));
        }
        let sum = cost.sum.moved(edges);
        let cost = if sign < 0 { sum.negated() } else { sum };

        let shown = move |found: &Found| {
            let values = found
                .first_move
                .iter()
                .map(|lit| (names.of(lit.var()).into_owned(), lit.is_positive()));
            (Number(&found.cost * BigInt::from(sign)), Vec::from_iter(values))
        };
        let limits = options.limits();
        let (observer, stats, show) =
            (limits.observer.clone(), limits.stats.clone(), shown.clone());
        let report =
            move |found: &Found| observer.iter().for_each(|it| it.see_best(show(found), &stats));
        let (best, ending) = match circuit_over(instance, &block, &Budget::new(limits.clone())) {
            Ok(qbf) => {
                let problem = Problem { qbf, player, block, circuit, cost };
                optimize::minimize(problem, options.settings(), &limits, Box::new(report))
            }
            Err(stop) => (None, Err(stop)),
        };
        let (cost, witness) = best.as_ref().map(shown).unzip();
        let value = best.is_some() == player.goal();
        let engine = best.map_or(ending, |best| Ok(best.engine));
        let solved =
            engine.map(|engine| Solved { value, engine, witness, certificate: None, proof: None });
        Ok(Optimum {
            answer: Answer::new(solved, &limits),
            cost,
            stopped: ending.err().map(Reason::of),
        })
    }
}
