//! Building a formula from clauses.

use super::{Error, Free, Qbf, unplaced_warning};
use crate::instance::{Body, Format, Instance};
use crate::logic::{Clauses, Cnf, Level, Names, Prefix, Quantifier, Var};
use crate::problem::Problem;

impl Qbf {
    /// A prefix, outermost block first, and clauses, numbered as in QDIMACS: a variable is a
    /// positive number and its negation the negative one. A variable in no block is free, and so
    /// existential and outermost. If the prefix has a ∀, one of the [`Qbf::warnings`] names such
    /// variables; [`Qbf::from_clauses_with_free`] says where they belong.
    ///
    /// ```
    /// use qsplit::Quantifier::{Exists, Forall};
    ///
    /// let qbf = qsplit::Qbf::from_clauses([(Forall, [1]), (Exists, [2])], [[1, 2], [-1, -2]])?;
    /// assert_eq!(qbf.solve(&qsplit::Options::new()).value(), Ok(true));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a number is no variable or literal, or a variable is quantified twice.
    pub fn from_clauses(
        prefix: impl IntoIterator<Item = (Quantifier, impl IntoIterator<Item = i32>)>,
        clauses: impl IntoIterator<Item = impl IntoIterator<Item = i32>>,
    ) -> Result<Qbf, Error> {
        Qbf::of_clauses(prefix, clauses, &[], None)
    }

    /// The same, with the variables of no block where `free` says, and no warning.
    ///
    /// ```
    /// use qsplit::{Free, Options, Qbf, Quantifier::Forall};
    ///
    /// // Variable 2 is auxiliary: the clauses only say that it equals variable 1.
    /// let value = |free| {
    ///     let qbf = Qbf::from_clauses_with_free([(Forall, [1])], [[1, -2], [-1, 2]], free);
    ///     qbf.unwrap().solve(&Options::new()).value()
    /// };
    /// assert_eq!((value(Free::Innermost), value(Free::Outermost)), (Ok(true), Ok(false)));
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Qbf::from_clauses`].
    pub fn from_clauses_with_free(
        prefix: impl IntoIterator<Item = (Quantifier, impl IntoIterator<Item = i32>)>,
        clauses: impl IntoIterator<Item = impl IntoIterator<Item = i32>>,
        free: Free,
    ) -> Result<Qbf, Error> {
        Qbf::of_clauses(prefix, clauses, &[], Some(free))
    }

    /// The same as a DQBF: each existential variable of `dependencies` depends on just the universal
    /// ones given for it, and need be in no block. `free` places the other variables of no block, or
    /// leaves them as [`Qbf::from_clauses`] does.
    ///
    /// ```
    /// use qsplit::{Options, Qbf, Quantifier::Forall};
    ///
    /// // Variable 4 should equal variable 1, but sees only 2.
    /// let (prefix, clauses) = ([(Forall, [1, 2])], [[1, -4], [-1, 4]]);
    /// let dqbf = Qbf::from_clauses_with_dependencies(prefix, clauses, [(3, [1]), (4, [2])], None)?;
    /// assert_eq!(dqbf.solve(&Options::new()).value(), Ok(false));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a universal variable has dependencies, or a dependency is not universal; or as for
    /// [`Qbf::from_clauses`].
    pub fn from_clauses_with_dependencies(
        prefix: impl IntoIterator<Item = (Quantifier, impl IntoIterator<Item = i32>)>,
        clauses: impl IntoIterator<Item = impl IntoIterator<Item = i32>>,
        dependencies: impl IntoIterator<Item = (i32, impl IntoIterator<Item = i32>)>,
        free: Option<Free>,
    ) -> Result<Qbf, Error> {
        let sets = dependencies.into_iter().map(|(own, set)| (own, Vec::from_iter(set)));
        Qbf::of_clauses(prefix, clauses, &Vec::from_iter(sets), free)
    }

    fn of_clauses(
        prefix: impl IntoIterator<Item = (Quantifier, impl IntoIterator<Item = i32>)>,
        clauses: impl IntoIterator<Item = impl IntoIterator<Item = i32>>,
        dependencies: &[(i32, Vec<i32>)],
        place: Option<Free>,
    ) -> Result<Qbf, Error> {
        let refuse = |cause| Err(Error::Argument(cause));
        let (mut levels, mut level) = (rustc_hash::FxHashMap::<u32, Option<Level>>::default(), 0);
        for (quantifier, block) in prefix {
            for number in block {
                level = Prefix::level_for(quantifier, level);
                if number <= 0 {
                    return refuse(format!("{number} is no variable: they count from 1"));
                }
                if levels.insert(number.unsigned_abs(), Some(level)).is_some() {
                    return refuse(format!("variable {number} is quantified twice"));
                }
            }
        }
        let mut dependent = rustc_hash::FxHashSet::default();
        for (own, set) in dependencies {
            let is_universal = |&number: &i32| {
                let level = u32::try_from(number).ok().and_then(|number| *levels.get(&number)?);
                level.is_some_and(|level| !Prefix::quantifier_at(level).goal())
            };
            if *own <= 0 {
                return refuse(format!("{own} is no variable: they count from 1"));
            } else if is_universal(own) {
                return refuse(format!("variable {own} is universal, and so has no dependencies"));
            } else if !dependent.insert(own) {
                return refuse(format!("the dependencies of variable {own} are given twice"));
            } else if let Some(other) = set.iter().find(|other| !is_universal(other)) {
                return refuse(format!(
                    "variable {own} depends on {other}, which is not universal"
                ));
            }
            levels.insert(own.unsigned_abs(), Some(0));
        }
        // Only a universal variable moves the level on from 0.
        let has_universal = level > 0;
        let unlisted =
            (place == Some(Free::Innermost)).then(|| Prefix::level_for(Quantifier::Exists, level));
        let (mut lits, mut ends) = (Vec::new(), Vec::new());
        for clause in clauses {
            for lit in clause {
                if lit == 0 || lit == i32::MIN {
                    return refuse(format!("{lit} in clause {} is no literal", ends.len() + 1));
                }
                levels.entry(lit.unsigned_abs()).or_insert(unlisted);
                lits.push(lit);
            }
            let Ok(end) = u32::try_from(lits.len()) else {
                return refuse(format!("the limit is {} literals", u32::MAX));
            };
            ends.push(end);
        }

        let mut numbers: Vec<u32> = levels.keys().copied().collect();
        numbers.sort_unstable();
        let var = |lit: i32| Var::new(numbers.partition_point(|&n| n < lit.unsigned_abs()));
        let lits = lits.into_iter().map(|lit| var(lit).lit(lit > 0)).collect();
        let prefix = Prefix::from_levels(numbers.iter().map(|n| levels[n].unwrap_or(0)).collect());
        let free: Vec<Var> =
            prefix.vars().filter(|var| levels[&numbers[var.index()]].is_none()).collect();
        let warning = (place.is_none() && has_universal)
            .then(|| unplaced_warning(free.iter().map(|var| numbers[var.index()])));
        let stated =
            |(own, set): &(i32, Vec<i32>)| (var(*own), set.iter().copied().map(var).collect());
        let stated = Vec::from_iter(dependencies.iter().map(stated));
        let body = Body::Cnf(Cnf { prefix, clauses: Clauses::from_parts(lits, ends) });
        let instance = Instance::new(body, Names::Numbers(numbers), free, Format::Qdimacs);
        Ok(Qbf {
            warnings: Vec::from_iter(warning.flatten()),
            ..Qbf::of(Problem::new(instance, &stated))
        })
    }
}
