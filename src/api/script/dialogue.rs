//! Answers the questions of a script.
//!
//! Invariant: a model is given only while the assertions are those that it was found for, and no
//! `check-sat` has an answer while an assertion may be missing.

use std::io;
use std::time::Duration;

use num_bigint::BigUint;

use super::response::{Dialect, Response};
use crate::api::answer::Solved;
use crate::api::{Answer, Error, Options};
use crate::engine::Engine;
use crate::format::ReadError;
use crate::format::smtlib::{Commands, Context, Failure, Question, Sexp, Typed};
use crate::limits::{Budget, Instant, Stop};
use crate::logic::MAX_WIDTH;
use crate::portfolio::terms::{minimize, satisfy_then};
use crate::words::{Substitution, TOO_LARGE, Term, Valuation};

pub(super) struct Dialogue<'a> {
    context: Context,
    dialect: Dialect,
    respond: &'a mut dyn FnMut(Response) -> io::Result<()>,
    given: &'a Options,
    /// Those given, with what the script has set.
    options: Options,
    prints_success: bool,
    /// With the count of the context's changes that it holds for.
    model: Option<(u64, Valuation)>,
    /// Why the last `check-sat` had no answer.
    unknown: Option<Stop>,
}

/// What is left to do for a command.
enum Next {
    Success,
    Say(String),
    /// Its place and its assumptions.
    Check(usize, Vec<Term>),
    Exit,
}

impl<'a> Dialogue<'a> {
    pub(super) fn new(
        dialect: Dialect,
        given: &'a Options,
        respond: &'a mut dyn FnMut(Response) -> io::Result<()>,
    ) -> Dialogue<'a> {
        let (context, prints_success, model, unknown) = Default::default();
        Dialogue {
            context,
            dialect,
            respond,
            given,
            options: given.clone(),
            prints_success,
            model,
            unknown,
        }
    }

    pub(super) fn run(&mut self, commands: &mut Commands) -> Result<(), Error> {
        loop {
            // The wait for a command, and its reading, are no part of a timeout for each check.
            let budget = self.given.clone().without_timeout().budget();
            let next = match commands.next(&budget) {
                Ok(None) => return Ok(()),
                Ok(Some(command)) => self.carry_out(command, &budget),
                Err(ReadError::Invalid(fault)) => {
                    return Ok((self.respond)(Response::Error(fault))?);
                }
                Err(stopped) => return Err(Error::of(stopped)),
            };
            match next {
                Ok(next @ (Next::Success | Next::Exit)) => {
                    if self.prints_success {
                        (self.respond)(Response::Text("success".into()))?;
                    }
                    if matches!(next, Next::Exit) {
                        return Ok(());
                    }
                }
                Ok(Next::Say(text)) => (self.respond)(Response::Text(text))?,
                Ok(Next::Check(offset, assumptions)) => {
                    let refusal = || Response::Error(commands.diagnostic(offset, TOO_LARGE));
                    self.check(assumptions, refusal)?;
                    if self.options.witness
                        && let Some(model) = self.model_text()
                    {
                        (self.respond)(Response::Text(model))?;
                    }
                }
                Err(Failure::At(offset, cause)) => {
                    (self.respond)(Response::Error(commands.diagnostic(offset, cause)))?;
                }
                Err(Failure::Stopped(stop)) => return Err(Error::of(stop)),
            }
        }
    }

    fn carry_out(&mut self, command: Sexp<'_>, budget: &Budget) -> Result<Next, Failure> {
        Ok(match self.context.carry_out(command, budget)? {
            Question::None => Next::Success,
            Question::Exit => Next::Exit,
            Question::Reset => {
                // A client that waits for `success` would hang if that option went too.
                (self.options, self.unknown) = (self.given.clone(), None);
                Next::Success
            }
            Question::CheckSat(assumptions) => Next::Check(command.offset(), assumptions),
            Question::Echo(string) => Next::Say(self.dialect.echo(string)),
            Question::SetOption(option, value) => self.set_option(option, value)?,
            Question::GetOption(":print-success") => Next::Say(self.prints_success.to_string()),
            Question::GetOption(":produce-models") => Next::Say("true".into()),
            Question::GetOption(_) => Next::Say("unsupported".into()),
            Question::GetInfo(flag) => Next::Say(
                self.info(flag).map_or("unsupported".into(), |value| format!("({flag} {value})")),
            ),
            Question::GetValue(terms) => {
                let mut pairs = Vec::new();
                for (sexp, typed) in terms {
                    let value = self.value(typed, command, budget)?;
                    pairs.push(format!("({sexp} {})", self.dialect.value(&value, typed)));
                }
                Next::Say(format!("({})", pairs.join("\n ")))
            }
            Question::GetModel => {
                self.model(command)?;
                Next::Say(self.model_text().expect("there is one"))
            }
            Question::GetObjectives => {
                let mut text = String::from("(objectives\n");
                for objective in self.context.objectives.clone() {
                    text += &format!(
                        " ({} {})\n",
                        objective.text,
                        self.value(objective.typed, command, budget)?
                    );
                }
                Next::Say(text + ")")
            }
        })
    }

    /// An option that only steers another solver is passed over.
    fn set_option(&mut self, option: &str, value: Sexp<'_>) -> Result<Next, Failure> {
        match option {
            ":print-success" => {
                let flag = value.bare().and_then(|text| text.parse().ok());
                self.prints_success = flag.ok_or_else(|| value.expected("`true` or `false`"))?;
            }
            ":random-seed" => self.options = self.options.clone().seed(value.numeral()? as u64),
            // Z3's, in milliseconds. Both 0 and the largest 32-bit number mean none.
            ":timeout" => {
                let options = self.options.clone().without_timeout();
                self.options = match value.numeral()? as u64 {
                    0 | 0xffff_ffff.. => options,
                    time => options.timeout(Duration::from_millis(time)),
                };
            }
            ":regular-output-channel" if value.string().as_deref() != Some("\"stdout\"") => {
                return Ok(Next::Say("unsupported".into()));
            }
            ":opt.priority" if value.bare() != Some("lex") => {
                return Ok(Next::Say("unsupported".into()));
            }
            _ => {}
        }
        Ok(Next::Success)
    }

    fn info(&self, flag: &str) -> Option<String> {
        Some(match flag {
            ":name" => "\"qsplit\"".into(),
            ":version" => format!("\"{}\"", env!("CARGO_PKG_VERSION")),
            ":authors" => "\"the qsplit authors\"".into(),
            ":error-behavior" => "continued-execution".into(),
            ":assertion-stack-levels" => self.context.levels().to_string(),
            ":reason-unknown" => match self.unknown {
                None => "\"\"",
                Some(Stop::Time) => "timeout",
                Some(Stop::Memory) => "memout",
                Some(Stop::Cancelled) => "canceled",
                Some(_) => "incomplete",
            }
            .into(),
            _ => return None,
        })
    }

    /// `refusal` comes first if the formula is too large.
    fn check(
        &mut self,
        assumptions: Vec<Term>,
        refusal: impl FnOnce() -> Response,
    ) -> io::Result<()> {
        let (limits, settings) = (self.options.limits(), self.options.settings());
        let Dialogue { context, respond, model, unknown, .. } = self;
        let constants = Vec::from_iter(context.constants.iter().map(|(_, typed)| typed.term));
        let (assertions, changes) =
            ([&context.assertions[..], &assumptions].concat(), context.changes);
        let (root, cost) = (context.terms().and(assertions), cost(context));
        let finish = |values: Option<Vec<BigUint>>, ending: Result<Engine, Stop>| {
            let value = values.is_some();
            *model = values.map(|values| {
                let mut model = Valuation::default();
                constants
                    .iter()
                    .zip(values)
                    .for_each(|(&constant, value)| model.set(constant, value));
                (changes, model)
            });
            *unknown = ending.err();
            if *unknown == Some(Stop::Unfit(TOO_LARGE)) {
                respond(refusal())?;
            }
            let solved = ending.map(|engine| Solved {
                value,
                engine,
                witness: None,
                certificate: None,
                proof: None,
            });
            respond(Response::Checked(Box::new(Answer::new(solved, &limits))))
        };
        let doubt =
            if context.has_doubt { Err(Stop::Unfit("an assertion was refused")) } else { Ok(()) };
        match doubt.and(limits.check(Instant::now())).and(cost) {
            Err(stop) => finish(None, Err(stop)),
            Ok(Some(cost)) => {
                let (values, ending) =
                    minimize(context.terms(), &constants, [root, cost], settings, &limits);
                finish(values, ending)
            }
            Ok(None) => {
                satisfy_then(context.terms(), &constants, root, settings, &limits, |found| {
                    match found {
                        Ok((engine, values)) => finish(values, Ok(engine)),
                        Err(stop) => finish(None, Err(stop)),
                    }
                })
            }
        }
    }

    fn model(&mut self, command: Sexp<'_>) -> Result<(&mut Valuation, &mut Context), Failure> {
        match &mut self.model {
            Some((changes, model)) if *changes == self.context.changes => {
                Ok((model, &mut self.context))
            }
            Some(_) => {
                Err(command
                    .fault("there is no model: the assertions have changed since `check-sat`"))
            }
            None => Err(command.fault("there is no model: no `check-sat` has just answered `sat`")),
        }
    }

    fn model_text(&mut self) -> Option<String> {
        let ((_, model), constants) = (self.model.as_mut()?, self.context.constants.clone());
        let terms = self.context.terms();
        Some(
            self.dialect.model(
                constants.iter().map(|(name, it)| (&name[..], *it, model.of(terms, it.term))),
            ),
        )
    }

    /// A quantifier in the term is decided first, with the constants at their values.
    fn value(
        &mut self,
        typed: Typed,
        command: Sexp<'_>,
        budget: &Budget,
    ) -> Result<BigUint, Failure> {
        let (limits, settings) = (self.options.limits(), self.options.settings());
        let (model, context) = self.model(command)?;
        let terms = context.terms();
        for binder in terms.outermost_binders(typed.term) {
            let fixed = model.constants_in(terms, binder);
            let closed = Substitution::of(fixed).apply(terms, binder, budget)?;
            let found = satisfy_then(terms, &[], closed, settings, &limits, |found| found);
            let (_, values) = found
                .map_err(|stop| command.fault(format_args!("a quantifier is undecided: {stop}")))?;
            model.set(binder, values.is_some().into());
        }
        Ok(model.of(terms, typed.term))
    }
}

/// One word that is least where the objectives are best, the first of them before the others.
fn cost(context: &mut Context) -> Result<Option<Term>, Stop> {
    if context.objectives.iter().map(|it| it.typed.sort.width()).sum::<usize>() > MAX_WIDTH {
        return Err(Stop::Unfit(TOO_LARGE));
    }
    let parts = Vec::from_iter(
        context.objectives.iter().map(|it| it.typed.term.negate_if(it.is_maximized)),
    );
    Ok(parts.into_iter().reduce(|high, low| context.terms().concat(low, high)))
}
