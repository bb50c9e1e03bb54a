//! The end of building: a formula, or a cost.

use super::dependent::with_dependencies;
use super::formulas::{FormulaBuilder, Term};
use super::steps::Step;
use super::sums::Sum;
use crate::api::{Cost, Error, Options, Qbf};
use crate::format::quoted;
use crate::instance::{Body, Format, Instance};
use crate::limits::Stop;
use crate::logic::{Circuit, Edge, Formula, Formulas, Names, OwnedFormula, Shape};
use crate::transform::binding_order::in_binding_order;
use crate::transform::rectify::{Rectified, rectify_words};
use crate::words::gates::WeightedSum;

impl FormulaBuilder {
    /// The formula `root`. Where one name stands for several variables, the later ones are renamed:
    /// `p_1`, `p_2` and so on.
    ///
    /// # Errors
    ///
    /// If a name is not allowed, words do not go together, or a term came from another builder; if the
    /// words would take more than 50 million gates; and at a limit.
    pub fn finish(mut self, root: Term, options: &Options) -> Result<Qbf, Error> {
        let (root, budget) = (self.index(root), options.budget());
        self.check()?;
        let layout = self.steps.layout(root, &budget).map_err(refusal)?;
        let mut stated = Ok(Vec::new());
        let written = OwnedFormula::build(|formulas| {
            let built = self.steps.build(root, &layout, formulas, &budget)?;
            stated = self.steps.stated(&built, &layout, &budget);
            Ok(built[root])
        });
        let (written, stated) = (written.map_err(refusal)?, stated?);
        let words = Vec::from_iter(self.steps.words.values().map(|(word, _)| word.clone()));
        let (has_words, count) = (!words.is_empty(), layout.names.len());
        let names = Names::Text(layout.names, words);
        let as_written = (!stated.is_empty()).then(|| names.clone());
        let rectified = rectify_words(written.root(), names, &budget).map_err(Error::of)?;
        let instance = |Rectified { formula, names, free }| {
            Instance::new(Body::Formula(formula), names, free, Format::Formula)
        };
        let (instance, by_first_use) =
            match in_binding_order(&rectified, &budget).map_err(Error::of)? {
                None => (instance(rectified), None),
                Some(ordered) => (instance(ordered), (!has_words).then(|| instance(rectified))),
            };
        if let Some(names) = as_written {
            return with_dependencies(&instance, &stated, &names, &budget);
        }
        let statement = match instance.names.len() == count {
            true => self.steps.into_statement(root, &instance, &budget).map_err(Error::of)?,
            false => None,
        };
        Ok(Qbf { by_first_use, statement: statement.map(Into::into), ..Qbf::new(instance) })
    }

    /// `sum` as a cost for [`Qbf::minimize`]. The builder can go on to finish the formula.
    ///
    /// # Errors
    ///
    /// If there is a quantifier in the sum, or as for [`FormulaBuilder::finish`].
    pub fn cost(&mut self, sum: &Sum, options: &Options) -> Result<Cost, Error> {
        let (summands, budget) = (self.summands(sum), options.budget());
        self.check()?;
        let last =
            summands.iter().map(|&(index, _)| index).max().expect("the constant is a summand");
        let layout = self.steps.layout(last, &budget).map_err(refusal)?;
        let arena = bumpalo::Bump::new();
        let mut formulas = Formulas::new(&arena);
        let built = self.steps.build(last, &layout, &mut formulas, &budget).map_err(refusal)?;
        let all = formulas.and(&Vec::from_iter(summands.iter().map(|&(index, _)| built[index])));

        let (mut circuit, mut edges) = (Circuit::default(), vec![Edge::TRUE; all.id() + 1]);
        for formula in all.subformulas() {
            let edge = |formula: &Formula| edges[formula.id()];
            edges[formula.id()] = match formula.shape() {
                Shape::Atom(var) => circuit.input(var),
                Shape::Quantified(..) => {
                    return Err(Error::Argument("a cost has no quantifier".into()));
                }
                _ => circuit.connective(formula, edge),
            };
        }
        let sum = WeightedSum::new(
            summands.into_iter().map(|(index, weight)| (edges[built[index].id()], weight)),
        );
        Ok(Cost { circuit, sum, names: Names::text(layout.names) })
    }

    fn check(&self) -> Result<(), Error> {
        let (names, words) = (&self.steps.names, &self.steps.words);
        let plain = self.steps.steps.iter().flat_map(|step| match step {
            Step::Atom(var) => std::slice::from_ref(var),
            Step::Whole(_, vars) => vars,
            _ => &[],
        });
        let mut plain = plain.map(|var| names[var.index()].clone());
        let clash = match words.is_empty() {
            true => None,
            false => plain.find(|name| words.contains_key(name)).or_else(|| {
                words.values().flat_map(|(word, _)| word.bits()).find(|bit| words.contains_key(bit))
            }),
        };
        let clash =
            clash.map(|name| format!("{} is both a word and a plain variable", quoted(name)));
        self.mistake.clone().or(clash).map_or(Ok(()), |mistake| Err(Error::Argument(mistake)))
    }
}

fn refusal(stop: Stop) -> Error {
    match stop {
        Stop::Unfit(cause) => Error::Argument(format!("the formula is too large: {cause}")),
        _ => Error::of(stop),
    }
}
