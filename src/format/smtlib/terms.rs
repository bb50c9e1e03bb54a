//! From the expression of a term to the term, with its sort checked.
//!
//! A defined function is a macro. Each binder that is read makes new variables, so no name is captured. But
//! all functions share their parameters, by place and sort. So a call that only passes its own on, as
//! each of Yosys's thousands does with the state, copies nothing.

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::operators::{self, Application};
use super::scope::{Meaning, Scope, Sort, SortDefinition, Typed};
use super::syntax::{Failure, Sexp};
use crate::limits::{Budget, deeper};
use crate::logic::MAX_WIDTH;
use crate::words::{Substitution, Term, Terms, Variable};

/// A few lines of functions that call each other twice can stand for an exponential term.
const MOST_STEPS_OF_A_CALL: u64 = 50_000_000;
const MOST_CALLS_KEPT: usize = 64;
pub(super) const REFUSED: &str = " could not be declared: ";
const THEORIES: &str = "qsplit takes only the theories of Bool and of bit-vectors";

/// The terms and the names of a script.
#[derive(Default, Debug)]
pub(super) struct Signature {
    pub(super) terms: Terms,
    pub(super) functions: Scope<Meaning>,
    pub(super) sorts: Scope<SortDefinition>,
    parameters: FxHashMap<(usize, Sort), Typed>,
    /// The latest arguments of calls, each with what is known to become of the terms under them.
    calls: FxHashMap<Vec<(Term, Term)>, Substitution>,
}

/// Reads the terms of one command.
pub(super) struct Reader<'s> {
    signature: &'s mut Signature,
    budget: &'s Budget,
    /// The names that `let`, quantifiers and parameters bind.
    local: Scope<Typed>,
    bound: FxHashSet<Term>,
}

impl Signature {
    pub(super) fn reader<'s>(&'s mut self, budget: &'s Budget) -> Reader<'s> {
        Reader { signature: self, budget, local: Scope::default(), bound: FxHashSet::default() }
    }

    pub(super) fn variable(&mut self, name: &[u8], sort: Sort, is_universal: bool) -> Typed {
        let name = String::from_utf8_lossy(name).into_owned();
        let variable = Variable { name, is_bool: sort == Sort::Bool, is_universal };
        Typed { term: self.terms.variable(variable, sort.width()), sort }
    }

    /// The name at `place`, which must not have a meaning yet.
    pub(super) fn new_name<'a>(&self, place: Sexp<'a>) -> Result<&'a [u8], Failure> {
        let name = place.symbol().ok_or_else(|| place.expected("a name"))?;
        let is_taken = matches!(self.functions.get(name), Some(Meaning::Function { .. }));
        if is_taken || matches!(name, b"true" | b"false") {
            return Err(place.fault(format_args!("{} is already declared", place.quoted())));
        }
        Ok(name)
    }
}

impl Reader<'_> {
    pub(super) fn formula(&mut self, sexp: Sexp<'_>) -> Result<Term, Failure> {
        self.term(sexp)?.of_sort(Sort::Bool, sexp)
    }

    pub(super) fn term(&mut self, sexp: Sexp<'_>) -> Result<Typed, Failure> {
        self.budget.spend(10)?;
        let Some(members) = sexp.list() else { return self.atom(sexp) };
        let hidden = self.local.len();
        let typed = deeper(|| self.compound(sexp, &members));
        self.local.truncate(hidden);
        typed
    }

    /// Lets each name of `((name sort)…)` mean a parameter.
    pub(super) fn bind_parameters(&mut self, list: Sexp<'_>) -> Result<Vec<Typed>, Failure> {
        self.bind(list, |signature, place, _, sort| {
            match signature.parameters.get(&(place, sort)) {
                Some(&parameter) => parameter,
                None => {
                    let parameter = signature.variable(b"", sort, false);
                    *signature.parameters.entry((place, sort)).or_insert(parameter)
                }
            }
        })
    }

    /// `variable` gets each one's place in the list, its name and its sort.
    fn bind(
        &mut self,
        list: Sexp<'_>,
        variable: impl Fn(&mut Signature, usize, &[u8], Sort) -> Typed,
    ) -> Result<Vec<Typed>, Failure> {
        let mut variables = Vec::new();
        for (name, sort) in pairs(list, "a name and its sort")? {
            let sort = self.signature.sorts.sort(sort)?;
            let variable = variable(self.signature, variables.len(), name, sort);
            self.local.bind(name, variable);
            self.bound.insert(variable.term);
            variables.push(variable);
        }
        Ok(variables)
    }

    fn atom(&mut self, sexp: Sexp<'_>) -> Result<Typed, Failure> {
        if sexp.symbol().is_some() {
            return self.application(sexp, &[]);
        }
        let text = sexp.bare().unwrap_or_default();
        let (radix, bits, digits) = match text.split_at_checked(2) {
            Some(("#b", digits)) => (2, 1, digits),
            Some(("#x", digits)) => (16, 4, digits),
            _ if text.starts_with(|c: char| c.is_ascii_digit()) => {
                let sort = if text.contains('.') { "Real" } else { "Int" };
                return Err(sexp.fault(format_args!(
                    "{} has the sort {sort}, which is not supported: a bit-vector is written as in \
                     #x05, #b101 or (_ bv5 8)",
                    sexp.quoted()
                )));
            }
            _ if sexp.string().is_some() => {
                return Err(
                    sexp.fault(format_args!("the sort String is not supported: {THEORIES}"))
                );
            }
            _ => return Err(sexp.expected("a term")),
        };
        self.constant(digits, radix, bits * digits.len(), sexp)
    }

    fn constant(
        &mut self,
        digits: &str,
        radix: u32,
        width: usize,
        place: Sexp<'_>,
    ) -> Result<Typed, Failure> {
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            return Err(place.expected("a bit-vector constant"));
        }
        let sort = Sort::of_width(width, place)?;
        Sort::of_width(digits.len().max(1), place).map_err(|_| {
            place.fault(format_args!("this has more than the limit of {MAX_WIDTH} digits"))
        })?;
        self.budget.spend(digits.len() + width / 8)?;
        let value =
            BigUint::parse_bytes(digits.as_bytes(), radix).expect("the digits were checked");
        Ok(Typed { term: self.signature.terms.constant(value, width), sort })
    }

    fn compound(&mut self, sexp: Sexp<'_>, members: &[Sexp<'_>]) -> Result<Typed, Failure> {
        let Some((&head, rest)) = members.split_first() else {
            return Err(sexp.expected("a term"));
        };
        match (head.bare(), rest) {
            (Some("let"), &[bindings, body]) => {
                let bindings = pairs(bindings, "a name and its term")?;
                let values = bindings.iter().map(|&(_, term)| self.term(term));
                let values: Vec<Typed> = values.collect::<Result<_, _>>()?;
                bindings
                    .iter()
                    .zip(values)
                    .for_each(|((name, _), value)| self.local.bind(name, value));
                self.term(body)
            }
            (Some(kind @ ("forall" | "exists")), &[variables, body]) => {
                self.quantified(kind, variables, body)
            }
            (Some("!"), [term, attributes @ ..]) => self.annotated(*term, attributes),
            (Some("as"), &[name, sort]) => {
                let typed = self.term(name)?;
                typed.of_sort(self.signature.sorts.sort(sort)?, name).map(|_| typed)
            }
            (Some("_"), &[name, width])
                if name.bare().is_some_and(|name| name.starts_with("bv")) =>
            {
                self.constant(&name.bare().unwrap_or_default()[2..], 10, width.numeral()?, sexp)
            }
            (Some(kind @ ("let" | "forall" | "exists")), _) => {
                Err(head.fault(format_args!("`{kind}` takes a list of names and then one term")))
            }
            (Some("_" | "match" | "lambda"), _) => {
                Err(sexp.fault(format_args!("{} is not supported: {THEORIES}", sexp.quoted())))
            }
            (_, []) => Err(sexp.expected("a function and its arguments")),
            _ => self.application(head, rest),
        }
    }

    /// Quantifiers of one kind that follow each other are one.
    fn quantified<'a>(
        &mut self,
        kind: &str,
        mut list: Sexp<'a>,
        mut body: Sexp<'a>,
    ) -> Result<Typed, Failure> {
        let (is_universal, mut variables) = (kind == "forall", Vec::new());
        loop {
            let bound = self.bind(list, |signature, _, name, sort| {
                signature.variable(name, sort, is_universal)
            });
            variables.extend(bound?.iter().map(|variable| variable.term));
            match body.list().as_deref() {
                Some(&[head, next, inner]) if head.bare() == Some(kind) => {
                    (list, body) = (next, inner)
                }
                _ => break,
            }
        }
        let body = self.formula(body)?.negate_if(is_universal);
        Ok(Typed::bool(self.signature.terms.exists(&variables, body).negate_if(is_universal)))
    }

    fn annotated(&mut self, term: Sexp<'_>, attributes: &[Sexp<'_>]) -> Result<Typed, Failure> {
        let typed = self.term(term)?;
        for pair in attributes.windows(2).filter(|pair| pair[0].bare() == Some(":named")) {
            let name = self.signature.new_name(pair[1])?;
            let is_open =
                |free: Vec<Term>| free.iter().any(|variable| self.bound.contains(variable));
            if !self.bound.is_empty() && is_open(self.signature.terms.free_variables(typed.term)) {
                return Err(pair[1].fault("a term that reads a bound variable cannot be named"));
            }
            self.signature.functions.bind(name, typed);
        }
        Ok(typed)
    }

    fn application<'a>(
        &mut self,
        head: Sexp<'a>,
        arguments: &[Sexp<'a>],
    ) -> Result<Typed, Failure> {
        let name = head.symbol().unwrap_or_default();
        let local = self.local.get(name).filter(|_| head.symbol().is_some());
        let global = || self.signature.functions.get(name).filter(|_| head.symbol().is_some());
        let meaning = local.copied().map(Meaning::from).or_else(|| global().cloned());
        let (operator, indexed) = (operators::named(name), head.list());
        // A variable may be called `and`, and then only its lack of arguments tells it from the function.
        let is_constant = |it: &Meaning| matches!(it, Meaning::Function { parameters, .. } if parameters.is_empty());
        let meaning =
            meaning.filter(|it| arguments.is_empty() || operator.is_none() || !is_constant(it));
        match (&meaning, name) {
            (Some(Meaning::Refused(cause)), _) => {
                return Err(head.fault(format_args!("{}{REFUSED}{cause}", head.quoted())));
            }
            (None, b"true" | b"false") if arguments.is_empty() => {
                return Ok(Typed::bool(Term::FALSE.negate_if(name == b"true")));
            }
            (None, _) if operator.is_none() && indexed.is_none() => {
                return Err(head.fault(match arguments {
                    [] => format!("{} is not declared", head.quoted()),
                    _ => format!("the function {} is not defined, and {THEORIES}", head.quoted()),
                }));
            }
            _ => {}
        }

        let arguments = arguments.iter().map(|&place| Ok((self.term(place)?, place)));
        let application =
            Application { head, arguments: arguments.collect::<Result<_, Failure>>()? };
        let Signature { terms, calls, .. } = &mut *self.signature;
        match (meaning, operator, indexed.as_deref()) {
            (Some(Meaning::Function { parameters, body }), ..) => {
                application.count(parameters.len(), true)?;
                let pairs = parameters.iter().zip(&application.arguments);
                let pairs = pairs
                    .map(|(own, &(given, place))| Ok((own.term, given.of_sort(own.sort, place)?)));
                let mut pairs: Vec<(Term, Term)> = pairs.collect::<Result<_, Failure>>()?;
                pairs.retain(|(own, given)| own != given);
                if pairs.is_empty() {
                    return Ok(body);
                }
                if calls.len() >= MOST_CALLS_KEPT && !calls.contains_key(&pairs) {
                    calls.clear();
                }
                let substitution =
                    calls.entry(pairs).or_insert_with_key(|it| Substitution::of(it.clone()));
                let expand = || substitution.apply(terms, body.term, self.budget);
                let Some(term) = self.budget.within(MOST_STEPS_OF_A_CALL, expand)? else {
                    calls.clear();
                    return Err(head.fault(
                        "this call expands to more than the limit of about a million terms",
                    ));
                };
                Ok(Typed { term, ..body })
            }
            (_, Some(operator), _) => application.of(operator, terms, self.budget),
            (.., Some([mark, name, indices @ ..])) if mark.bare() == Some("_") => {
                let typed = application.indexed(*name, indices, terms)?;
                self.budget.spend(100 + typed.sort.width() / 4)?;
                Ok(typed)
            }
            _ => Err(head.fault(format_args!("{} is not supported: {THEORIES}", head.quoted()))),
        }
    }
}

/// The members of `((name something)…)`.
fn pairs<'a>(list: Sexp<'a>, wanted: &str) -> Result<Vec<(&'a [u8], Sexp<'a>)>, Failure> {
    let mut seen = FxHashSet::default();
    let pair = |pair: Sexp<'a>| {
        let Some(&[place, second]) = pair.list().as_deref() else {
            return Err(pair.expected(&format!("{wanted} in parentheses")));
        };
        match place.symbol() {
            None => Err(place.expected("a name")),
            Some(name) if seen.insert(name) => Ok((name, second)),
            Some(_) => Err(place.fault(format_args!("{} is bound twice here", place.quoted()))),
        }
    };
    list.list().ok_or_else(|| list.expected("a list"))?.into_iter().map(pair).collect()
}
