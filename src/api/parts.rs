//! The parts of a formula: its prefix, its clauses and its words; and the formula after a move.

use super::{Certificate, Error, Options, Qbf, Synthesis};
use crate::format::quoted;
use crate::instance::{Body, Instance};
use crate::logic::{Lit, Names, Quantifier, Word};
use crate::transform::assign::assign;
use crate::transform::to_circuit::to_circuit;

fn words_of(names: &Names) -> Vec<Word> {
    names.words().map(|(word, _)| word.clone()).collect()
}

impl Qbf {
    /// The blocks of its prenex form, the outermost first. Free variables are in the first.
    ///
    /// ```
    /// use qsplit::{Options, Qbf, Quantifier};
    ///
    /// let qbf: Qbf = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n".parse()?;
    /// assert_eq!(qbf.prefix(&Options::new())?[0], (Quantifier::Forall, vec!["1".into()]));
    /// assert_eq!(qbf.clauses().unwrap(), [[1, 2], [-1, -2]]);
    /// assert_eq!(qbf.assign([("1", true)], &Options::new())?.clauses().unwrap(), [[-2]]);
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn prefix(&self, options: &Options) -> Result<Vec<(Quantifier, Vec<String>)>, Error> {
        Ok(match &*self.instance.body {
            Body::Cnf(cnf) => self.instance.names.of_blocks(&cnf.prefix),
            _ => {
                let (qbf, names) =
                    to_circuit(&self.instance, &options.budget()).map_err(Error::of)?;
                names.of_blocks(&qbf.prefix)
            }
        })
    }

    /// Its clauses, if it consists of clauses whose variables are numbers, as QDIMACS does.
    pub fn clauses(&self) -> Option<Vec<Vec<i32>>> {
        let Instance { body, names, .. } = &self.instance;
        let Body::Cnf(cnf) = &**body else { return None };
        let numbers = cnf.prefix.vars().map(|var| {
            let name = names.of(var);
            name.parse().ok().filter(|number: &i32| *number > 0 && number.to_string() == name)
        });
        let numbers: Vec<i32> = numbers.collect::<Option<_>>()?;
        let number =
            |lit: &Lit| numbers[lit.var().index()] * if lit.is_positive() { 1 } else { -1 };
        Some(cnf.clauses.iter().map(|clause| clause.iter().map(number).collect()).collect())
    }

    /// The words that it has all bits of.
    pub fn words(&self) -> Vec<Word> {
        words_of(&self.instance.names)
    }

    /// The one of [`Qbf::words`] that has this name.
    pub fn word(&self, name: &str) -> Option<Word> {
        self.instance
            .names
            .words()
            .find(|(word, _)| word.name == name)
            .map(|(word, _)| word.clone())
    }

    /// The formula after a move: constants take the places of these variables, in whichever block.
    /// [`Word::assignment`] gives the values of a word's bits.
    ///
    /// # Errors
    ///
    /// If it has no such variable, or one gets both values; and at a limit.
    pub fn assign(
        &self,
        values: impl IntoIterator<Item = (impl AsRef<str>, bool)>,
        options: &Options,
    ) -> Result<Qbf, Error> {
        let mut by_var = vec![None; self.instance.names.len()];
        for (name, value) in values {
            let refusal = |cause| Error::Argument(format!("{cause} {}", quoted(name.as_ref())));
            let var = self.instance.names.find(name.as_ref());
            let var = var.ok_or_else(|| refusal("the formula has no variable"))?;
            if by_var[var.index()].replace(value) == Some(!value) {
                return Err(refusal("both values are given to"));
            }
        }
        Ok(Qbf::new(assign(&self.instance, &by_var, &options.budget()).map_err(Error::of)?))
    }
}

impl Certificate {
    /// The words among the variables of both players.
    pub fn words(&self) -> Vec<Word> {
        words_of(&self.names)
    }
}

impl Synthesis {
    /// The words among the inputs and the outputs.
    pub fn words(&self) -> Vec<Word> {
        self.functions.words()
    }
}
