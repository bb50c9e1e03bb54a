//! The winning first moves of a formula, listed or counted.

use std::fmt;

use num_bigint::BigUint;

use super::{Error, Options, Qbf};
use crate::logic::Quantifier;
use crate::project::moves::{Game, Moves};

const JOB: &str = "listing or counting models";

impl Qbf {
    /// Every winning first move, once. There is none if the first player loses. The limits of
    /// `options` also hold while the moves are taken out.
    ///
    /// ```
    /// let qbf: qsplit::Qbf = "exists p q. forall r. p & (q | r | !r)".parse()?;
    /// let models = qbf.models(&qsplit::Options::new())?;
    /// assert_eq!(models.variables(), ["p", "q"]);
    /// assert_eq!(models.collect::<Result<Vec<_>, _>>()?, [[true, false], [true, true]]);
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn models(&self, options: &Options) -> Result<Models, Error> {
        let budget = options.budget();
        let game = Game::of(self.linear(JOB)?, options.seed, &budget).map_err(Error::of)?;
        let variables =
            game.block.vars.iter().map(|&v| self.problem.names().of(v).into()).collect();
        let player = game.block.quantifier;
        Ok(Models { variables, player, moves: Some(game.moves(&budget).map_err(Error::of)?) })
    }

    /// The exact number of winning first moves, mostly without listing them.
    ///
    /// ```
    /// let qbf: qsplit::Qbf = "exists p q r. p | q | r".parse()?;
    /// assert_eq!(qbf.count_models(&qsplit::Options::new())?.to_u128(), Some(7));
    /// assert_eq!(qbf.count_models_up_to(5, &qsplit::Options::new())?, 5);
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn count_models(&self, options: &Options) -> Result<Count, Error> {
        let budget = options.budget();
        let game = Game::of(self.linear(JOB)?, options.seed, &budget);
        game.and_then(|game| game.count(&budget)).map(Count).map_err(Error::of)
    }

    /// Their number, or `most` if that is smaller. This can be far cheaper than the exact number.
    pub fn count_models_up_to(&self, most: usize, options: &Options) -> Result<usize, Error> {
        let budget = options.budget();
        let game = Game::of(self.linear(JOB)?, options.seed, &budget);
        let count = game.and_then(|game| game.count_up_to(most, &budget)).map_err(Error::of)?;
        Ok(count.try_into().unwrap_or(most))
    }
}

/// An iterator over winning first moves. Each gives the values of [`Models::variables`]. It ends
/// after an error.
#[derive(Debug)]
pub struct Models {
    variables: Vec<String>,
    player: Quantifier,
    moves: Option<Moves>,
}

impl Models {
    /// The names of the outermost block.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// Whose moves they are.
    pub fn player(&self) -> Quantifier {
        self.player
    }

    /// Whether all moves are known already. If not, each takes a call of the solver.
    pub fn is_quick(&self) -> bool {
        !matches!(self.moves, Some(Moves::Searched(_)))
    }
}

impl Iterator for Models {
    type Item = Result<Vec<bool>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.moves.as_mut()?.next()?;
        Some(next.inspect_err(|_| self.moves = None).map_err(Error::of))
    }
}

/// A natural number of any size.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Count(BigUint);

impl Count {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        (&self.0).try_into().ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::LowerHex for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::LowerHex::fmt(&self.0, f)
    }
}
