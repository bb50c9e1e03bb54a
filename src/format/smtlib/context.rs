//! The assertion stack, and the commands that change it.
//!
//! Invariant: unless [`Context::has_doubt`], the assertions are all that the script has made. A
//! command that fails, and that may have been meant to assert something, leaves a doubt until its frame
//! is popped.

use super::scope::{Meaning, Typed};
use super::syntax::{Failure, Sexp};
use super::terms::{REFUSED, Signature};
use crate::limits::Budget;
use crate::words::{Term, Terms};

/// What a command leaves to its caller.
pub(crate) enum Question<'a> {
    /// Nothing: it has been carried out.
    None,
    /// With its assumptions.
    CheckSat(Vec<Term>),
    GetValue(Vec<(Sexp<'a>, Typed)>),
    GetModel,
    GetObjectives,
    GetInfo(&'a str),
    GetOption(&'a str),
    SetOption(&'a str, Sexp<'a>),
    Echo(String),
    /// It has been carried out, and the options start anew too.
    Reset,
    Exit,
}

#[derive(Clone, Debug)]
pub(crate) struct Objective {
    /// As it was written.
    pub(crate) text: String,
    pub(crate) typed: Typed,
    pub(crate) is_maximized: bool,
}

/// How long each list was at a `push`.
#[derive(Clone, Default, Debug)]
struct Frame {
    functions: usize,
    sorts: usize,
    constants: usize,
    assertions: usize,
    objectives: usize,
    has_doubt: bool,
    /// The levels that are pushed at this point.
    levels: usize,
}

#[derive(Default, Debug)]
pub(crate) struct Context {
    signature: Signature,
    /// Those that are declared, in order.
    pub(crate) constants: Vec<(Vec<u8>, Typed)>,
    pub(crate) assertions: Vec<Term>,
    pub(crate) objectives: Vec<Objective>,
    /// Whether a fault may have cost an assertion.
    pub(crate) has_doubt: bool,
    /// Counts the changes after which a model no longer holds.
    pub(crate) changes: u64,
    frames: Vec<Frame>,
    has_global_declarations: bool,
    /// Whether it is unknown which assertions a `pop` should take back.
    has_lost_frames: bool,
}

impl Context {
    pub(crate) fn terms(&mut self) -> &mut Terms {
        &mut self.signature.terms
    }

    pub(crate) fn levels(&self) -> usize {
        self.frames.iter().fold(0, |sum, frame| sum.saturating_add(frame.levels))
    }

    pub(crate) fn carry_out<'a>(
        &mut self,
        command: Sexp<'a>,
        budget: &Budget,
    ) -> Result<Question<'a>, Failure> {
        let members = command.list().unwrap_or_default();
        let name = members.first().and_then(|name| name.bare()).unwrap_or_default();
        let arguments = members.get(1..).unwrap_or_default();
        let result = self.dispatch(command, name, arguments, budget);
        let Err(failure) = &result else { return result };
        match (name, arguments.first().and_then(|name| name.symbol()), failure) {
            (
                "declare-const" | "declare-fun" | "define-fun" | "define-const",
                Some(own),
                Failure::At(_, cause),
            ) => {
                // The first cause alone, or a chain of functions would repeat all of them.
                let first = cause.rsplit(REFUSED).next().unwrap_or(cause);
                self.signature.functions.bind(own, Meaning::Refused(first.into()));
            }
            ("push" | "pop", ..) => self.has_lost_frames = true,
            _ => {}
        }
        // A name that was not declared fails where it is used.
        let harmless = ["declare-", "define-", "get-", "set-", "check-sat", "echo"];
        let may_hide_more = arguments.iter().any(|member| {
            member
                .list()
                .is_some_and(|inner| inner.first().and_then(|it| it.bare()) == Some("assert"))
        });
        if may_hide_more || !harmless.iter().any(|start| name.starts_with(start)) {
            self.has_doubt = true;
            self.changes += 1;
        }
        result
    }

    fn dispatch<'a>(
        &mut self,
        command: Sexp<'a>,
        name: &str,
        arguments: &[Sexp<'a>],
        budget: &Budget,
    ) -> Result<Question<'a>, Failure> {
        let keyword = |sexp: Sexp<'a>| {
            sexp.bare()
                .filter(|text| text.starts_with(':'))
                .ok_or_else(|| sexp.expected("a keyword"))
        };
        let list = |sexp: Sexp<'a>| sexp.list().ok_or_else(|| sexp.expected("a list"));
        match (name, arguments) {
            ("set-logic", [_]) | ("set-info", [_] | [_, _]) => {}
            ("set-option", &[option, value]) => {
                if matches!(keyword(option)?, ":global-declarations" | ":global-decls") {
                    self.has_global_declarations = value.bare() == Some("true");
                }
                return Ok(Question::SetOption(keyword(option)?, value));
            }
            ("declare-const", &[name, sort]) => self.declare(name, sort)?,
            ("declare-fun", &[name, sorts, sort]) if list(sorts)?.is_empty() => {
                self.declare(name, sort)?
            }
            ("declare-fun", &[name, sorts, _]) => {
                let cause = "has arguments, and uninterpreted functions are not supported";
                return Err(sorts.fault(format_args!("{} {cause}", name.quoted())));
            }
            ("define-fun", &[name, list, sort, body]) => {
                self.define(name, Some(list), sort, body, budget)?
            }
            ("define-const", &[name, sort, body]) => self.define(name, None, sort, body, budget)?,
            ("define-sort", &[name, parameters, sort]) => {
                self.define_sort(name, &list(parameters)?, sort)?
            }
            ("assert", &[formula]) => {
                self.assertions.push(self.signature.reader(budget).formula(formula)?);
                self.changes += 1;
            }
            ("minimize" | "maximize", &[cost] | &[cost, _, _]) => {
                let typed = self.signature.reader(budget).term(cost)?.word(cost)?;
                let (text, is_maximized) = (cost.to_string(), name == "maximize");
                self.objectives.push(Objective { text, typed, is_maximized });
                self.changes += 1;
            }
            ("push", []) => self.push(1),
            ("push", [levels]) => self.push(levels.numeral()?),
            ("pop", []) => self.pop(1, command)?,
            ("pop", [levels]) => self.pop(levels.numeral()?, *levels)?,
            ("reset-assertions", []) => {
                (self.frames, self.has_lost_frames) = (Vec::new(), false);
                self.restore(&Frame::default());
            }
            ("reset", []) => {
                *self = Context { changes: self.changes + 1, ..Context::default() };
                return Ok(Question::Reset);
            }
            // Z3's tactics change how it searches, and not the answer.
            ("check-sat", []) | ("check-sat-using", [_, ..]) => {
                return Ok(Question::CheckSat(Vec::new()));
            }
            ("check-sat-assuming", &[assumptions]) => {
                let mut reader = self.signature.reader(budget);
                let assumptions = list(assumptions)?.into_iter().map(|sexp| reader.formula(sexp));
                return assumptions.collect::<Result<_, _>>().map(Question::CheckSat);
            }
            ("get-value", &[terms]) => {
                let mut reader = self.signature.reader(budget);
                let terms = list(terms)?.into_iter().map(|sexp| Ok((sexp, reader.term(sexp)?)));
                return terms.collect::<Result<_, _>>().map(Question::GetValue);
            }
            ("get-model", []) => return Ok(Question::GetModel),
            ("get-objectives", []) => return Ok(Question::GetObjectives),
            ("get-info", &[flag]) => return keyword(flag).map(Question::GetInfo),
            ("get-option", &[option]) => return keyword(option).map(Question::GetOption),
            ("echo", &[text]) => {
                let string = text.string().ok_or_else(|| text.expected("a string"))?;
                return Ok(Question::Echo(string.into_owned()));
            }
            ("exit", []) => return Ok(Question::Exit),
            _ => return Err(misuse(command, name)),
        }
        Ok(Question::None)
    }

    fn declare(&mut self, name: Sexp<'_>, sort: Sexp<'_>) -> Result<(), Failure> {
        let (name, sort) = (self.signature.new_name(name)?, self.signature.sorts.sort(sort)?);
        let constant = self.signature.variable(name, sort, false);
        self.signature.functions.bind(name, constant);
        self.constants.push((name.to_vec(), constant));
        Ok(())
    }

    fn define(
        &mut self,
        name: Sexp<'_>,
        parameters: Option<Sexp<'_>>,
        sort: Sexp<'_>,
        place: Sexp<'_>,
        budget: &Budget,
    ) -> Result<(), Failure> {
        let (name, sort) = (self.signature.new_name(name)?, self.signature.sorts.sort(sort)?);
        let mut reader = self.signature.reader(budget);
        let parameters = parameters.map_or(Ok(Vec::new()), |list| reader.bind_parameters(list))?;
        let body = Typed { term: reader.term(place)?.of_sort(sort, place)?, sort };
        self.signature.functions.bind(name, Meaning::Function { parameters, body });
        Ok(())
    }

    fn define_sort(
        &mut self,
        place: Sexp<'_>,
        parameters: &[Sexp<'_>],
        sort: Sexp<'_>,
    ) -> Result<(), Failure> {
        let names = [&[place], parameters].concat();
        let names = names.iter().map(|sexp| sexp.symbol().ok_or_else(|| sexp.expected("a name")));
        let (names, sorts) = (names.collect::<Result<Vec<_>, _>>()?, &mut self.signature.sorts);
        if names[0] == b"Bool" || sorts.get(names[0]).is_some() {
            return Err(place.fault(format_args!("the sort {} is already defined", place.quoted())));
        }
        let definition = (parameters.len(), sorts.sort_over(&names[1..], sort)?);
        sorts.bind(names[0], definition);
        Ok(())
    }

    fn push(&mut self, levels: usize) {
        self.frames.extend((levels > 0).then_some(Frame {
            functions: self.signature.functions.len(),
            sorts: self.signature.sorts.len(),
            constants: self.constants.len(),
            assertions: self.assertions.len(),
            objectives: self.objectives.len(),
            has_doubt: self.has_doubt,
            levels,
        }));
    }

    fn pop(&mut self, mut levels: usize, place: Sexp<'_>) -> Result<(), Failure> {
        if levels > self.levels() {
            return Err(place.fault(format_args!("only {} levels have been pushed", self.levels())));
        }
        while let Some(mut frame) = self.frames.pop_if(|_| levels > 0) {
            let taken = levels.min(frame.levels);
            (levels, frame.levels) = (levels - taken, frame.levels - taken);
            self.restore(&frame);
            self.frames.extend((frame.levels > 0).then_some(frame));
        }
        Ok(())
    }

    fn restore(&mut self, frame: &Frame) {
        if !self.has_global_declarations {
            self.signature.functions.truncate(frame.functions);
            self.signature.sorts.truncate(frame.sorts);
            self.constants.truncate(frame.constants);
        }
        self.assertions.truncate(frame.assertions);
        self.objectives.truncate(frame.objectives);
        self.has_doubt = if self.has_lost_frames { self.has_doubt } else { frame.has_doubt };
        self.changes += 1;
    }
}

fn misuse(command: Sexp<'_>, name: &str) -> Failure {
    let usage = match name {
        "" => return command.expected("a command in parentheses"),
        "set-logic" => "a name",
        "set-info" | "set-option" => "a keyword and its value",
        "declare-const" => "a name and a sort",
        "declare-fun" => "a name, `()` and a sort",
        "define-fun" => "a name, a list of parameters, a sort and a term",
        "define-const" => "a name, a sort and a term",
        "define-sort" => "a name, a list of parameters and a sort",
        "assert" | "minimize" | "maximize" => "one term",
        "push" | "pop" => "one numeral",
        "check-sat-assuming" | "get-value" => "one list of terms",
        "get-info" | "get-option" => "one keyword",
        "echo" => "one string",
        "check-sat" | "get-model" | "get-objectives" | "reset" | "reset-assertions" | "exit" => {
            "no argument"
        }
        _ => {
            return command.fault(format_args!(
                "the command {} is not supported",
                crate::format::quoted(name)
            ));
        }
    };
    command.fault(format_args!("`{name}` takes {usage}"))
}
