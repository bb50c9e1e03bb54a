//! The parts of a formula: its prefix, its clauses and its words; and the formula after a move.

use super::{Certificate, Error, Options, Qbf, Synthesis};
use crate::format::quoted;
use crate::instance::{Body, Instance};
use crate::logic::{AnyPrefix, Lit, Names, Quantifier, Var, Word};
use crate::problem::Problem;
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
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] for a DQBF, which has [`Qbf::dependencies`] instead; and at a limit.
    pub fn prefix(&self, options: &Options) -> Result<Vec<(Quantifier, Vec<String>)>, Error> {
        let instance = self.linear("a list of blocks")?;
        Ok(match &*instance.body {
            Body::Cnf(cnf) => instance.names.of_blocks(&cnf.prefix),
            _ => {
                let (qbf, names) = to_circuit(instance, &options.budget()).map_err(Error::of)?;
                names.of_blocks(&qbf.prefix)
            }
        })
    }

    /// If no linear prefix can state it, each existential variable with the universal ones that it
    /// depends on. Such a formula is a DQBF. A call that takes none returns [`Error::Unsupported`].
    ///
    /// ```
    /// let dqbf: qsplit::Qbf = "p cnf 4 1\na 1 2 0\nd 3 1 0\nd 4 2 0\n3 4 0\n".parse()?;
    /// assert_eq!(dqbf.dependencies().unwrap()[1], ("4".into(), vec!["2".into()]));
    ///
    /// let qbf: qsplit::Qbf = "p cnf 4 1\na 1 2 0\nd 3 1 0\nd 4 1 2 0\n3 4 0\n".parse()?;
    /// assert_eq!(qbf.dependencies(), None);
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    pub fn dependencies(&self) -> Option<Vec<(String, Vec<String>)>> {
        let Problem::Dependent(dqbf) = &self.problem else { return None };
        let (prefix, name) = (dqbf.body.prefix(), |var| String::from(dqbf.names.of(var)));
        let entry = |var| (name(var), prefix.set(var).iter().map(name).collect());
        Some(prefix.existentials().map(entry).collect())
    }

    /// Its clauses, if it consists of clauses whose variables are numbers, as QDIMACS does.
    pub fn clauses(&self) -> Option<Vec<Vec<i32>>> {
        let Instance { body, names, .. } = &*self.problem.matrix_or_qbf();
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
        words_of(self.problem.names())
    }

    /// The one of [`Qbf::words`] that has this name.
    pub fn word(&self, name: &str) -> Option<Word> {
        self.problem
            .names()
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
        let mut by_var = vec![None; self.problem.names().len()];
        for (name, value) in values {
            let refusal = |cause| Error::Argument(format!("{cause} {}", quoted(name.as_ref())));
            let var = self.problem.names().find(name.as_ref());
            let var = var.ok_or_else(|| refusal("the formula has no variable"))?;
            if by_var[var.index()].replace(value) == Some(!value) {
                return Err(refusal("both values are given to"));
            }
        }
        let after = assign(&self.problem.matrix_or_qbf(), &by_var, &options.budget());
        let after = after.map_err(Error::of)?;
        let Problem::Dependent(dqbf) = &self.problem else { return Ok(Qbf::new(after)) };
        let prefix = dqbf.body.prefix();
        let kept = Vec::from_iter(prefix.vars().filter(|var| by_var[var.index()].is_none()));
        let free = dqbf.free.iter().filter_map(|var| kept.binary_search(var).ok()).map(Var::new);
        Ok(Qbf::of(Problem::under(
            prefix.selected(&kept),
            Instance { free: free.collect(), ..after },
        )))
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
