//! A script as one formula: the conjunction of the assertions that stand at its end.

use super::context::{Context, Question};
use super::syntax::Commands;
use crate::format::{Diagnostic, ReadError, Source};
use crate::instance::{Body, Format, Instance};
use crate::limits::{Budget, Stop};
use crate::words::{Blasted, Statement, to_formula};

pub(crate) fn read(
    source: &Source,
    warnings: &mut Vec<Diagnostic>,
    budget: &Budget,
) -> Result<(Instance, Statement), ReadError> {
    let (mut commands, mut context) = (Commands::of(source), Context::default());
    // The place of the last `check-sat`, and what it asked about.
    let mut asked = None;
    while let Some(command) = commands.next(budget)? {
        let offset = command.offset();
        let is_query = command.list().and_then(|members| members.first()?.bare());
        let is_query = is_query.is_some_and(|name| name.starts_with("get-"));
        match context.carry_out(command, budget) {
            Ok(Question::CheckSat(assumptions)) => {
                asked = Some((offset, context.changes, assumptions))
            }
            Ok(Question::Exit) => break,
            Ok(_) => {}
            Err(_) if is_query && !context.has_doubt => {}
            Err(failure) => return Err(commands.error(failure)),
        }
    }
    if let Some((offset, changes, assumptions)) = asked
        && (changes != context.changes || !assumptions.is_empty())
    {
        let cause = "this asks about another formula than the one that is read, which is the \
                     conjunction of the assertions that stand at the end";
        warnings.push(commands.diagnostic(offset, cause));
    }
    let constants = Vec::from_iter(context.constants.iter().map(|(_, typed)| typed.term));
    let assertions = context.assertions.clone();
    let mut terms = std::mem::take(context.terms());
    let root = terms.and(assertions);
    let Blasted { formula, names, bits } = match to_formula(&terms, &constants, root, budget) {
        Err(Stop::Unfit(cause)) => return Err(Diagnostic::about(source.name(), cause).into()),
        blasted => blasted?,
    };
    let mut free = Vec::from_iter(constants.iter().flat_map(|constant| &bits[constant]).copied());
    free.sort_unstable();
    let instance = Instance::new(Body::Formula(formula), names, free, Format::Smtlib);
    Ok((instance, Statement { terms, constants, root, bits }))
}
