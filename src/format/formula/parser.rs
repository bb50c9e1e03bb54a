//! Operator-precedence parsing on two explicit stacks, so that nesting costs no recursion.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::meaning::{self, Meaning, Meanings, Usage};
use super::token::{Connective, Dialect, Token, Tokens};
use super::{Failure, SyntaxError};
use crate::limits::Budget;
use crate::logic::{Formula, Formulas, Quantifier, Var};

const STEPS_PER_TOKEN: usize = 8;

/// An operator whose last operand is still being read.
enum Pending {
    Parenthesis,
    Not,
    /// `wide` if its scope runs as far right as it can.
    Quantifier {
        quantifier: Quantifier,
        vars: Box<[Var]>,
        wide: bool,
    },
    Connective {
        connective: Connective,
        operands: usize,
    },
}

#[derive(Clone, Copy, Default)]
struct Scope {
    open_binders: u32,
    /// The brackets in which a quantifier without a dot last let go of the name: how many were
    /// open, and the offset of the innermost.
    released_in: Option<(usize, Option<usize>)>,
}

/// What parsing finds besides the formula.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) words: IndexSet<String, FxBuildHasher>,
    /// For each word.
    pub(super) usage: Vec<Usage>,
    pub(super) warnings: Vec<SyntaxError>,
}

struct Parser<'t, 'p, 'a> {
    tokens: Tokens<'t>,
    formulas: &'p mut Formulas<'a>,
    meanings: &'p Meanings,
    found: &'p mut Findings,
    scopes: Vec<Scope>,
    pending: Vec<Pending>,
    operands: Vec<Formula<'a>>,
    /// The offset of each open bracket, and what closes it.
    brackets: Vec<(usize, char)>,
}

pub(super) fn parse<'a>(
    text: &str,
    dialect: Dialect,
    meanings: &Meanings,
    formulas: &mut Formulas<'a>,
    found: &mut Findings,
    budget: &Budget,
) -> Result<Formula<'a>, Failure> {
    let (scopes, pending, operands, brackets) = Default::default();
    let tokens = Tokens::new(text, dialect)?;
    let mut parser =
        Parser { tokens, formulas, meanings, found, scopes, pending, operands, brackets };
    loop {
        parser.operand(budget)?;
        while let Token::Close(bracket) = parser.tokens.current {
            budget.spend(STEPS_PER_TOKEN)?;
            parser.close(bracket)?;
        }
        if let Some(connective) = parser.tokens.current.as_connective() {
            parser.connective(connective)?;
            continue;
        }
        return Err(match (parser.tokens.is_at_end(), parser.brackets.last()) {
            (true, None) => {
                parser.apply_while(|_| true);
                return Ok(parser.operands[0]);
            }
            (true, Some(&(offset, closer))) => {
                SyntaxError::new(offset, format!("this {} is never closed", bracket_word(closer)))
            }
            (false, None) => parser.tokens.expected("a connective"),
            (false, Some((_, closer))) => {
                parser.tokens.expected(&format!("a connective or `{closer}`"))
            }
        }
        .into());
    }
}

fn bracket_word(closer: char) -> &'static str {
    if closer == ')' { "parenthesis" } else { "bracket" }
}

impl<'t, 'a> Parser<'t, '_, 'a> {
    /// Reads up to and including the next atom or constant.
    fn operand(&mut self, budget: &Budget) -> Result<(), Failure> {
        let before = self.operands.len();
        while self.operands.len() == before {
            budget.spend(STEPS_PER_TOKEN)?;
            match self.tokens.current {
                Token::Name(name) => self.atom(name, self.tokens.offset),
                Token::Constant(value) => self.operands.push(self.formulas.constant(value)),
                Token::Not | Token::Slash => self.pending.push(Pending::Not),
                Token::Open(closer) => {
                    self.pending.push(Pending::Parenthesis);
                    self.brackets.push((self.tokens.offset, closer));
                }
                Token::Quantifier(quantifier) => {
                    self.quantifier(quantifier)?;
                    continue;
                }
                Token::Limboole(quantifier) => {
                    self.tokens.advance()?;
                    let name = self.name()?;
                    self.bind(quantifier, &[name], true);
                    if self.tokens.current != Token::Dot {
                        continue;
                    }
                }
                _ => return Err(self.tokens.expected("a formula").into()),
            }
            self.tokens.advance()?;
        }
        Ok(())
    }

    fn quantifier(&mut self, quantifier: Quantifier) -> Result<(), SyntaxError> {
        self.tokens.advance()?;
        let mut names = vec![self.name()?];
        let mut may_be_body = false;
        while let Token::Name(_) | Token::Comma = self.tokens.current {
            // As in `∀p p xor q`. Nobody binds a name twice in a row.
            if may_be_body
                && self.tokens.current.as_connective().is_some()
                && self.ends_bound(&names)
            {
                break;
            }
            may_be_body = self.tokens.current != Token::Comma;
            if !may_be_body {
                self.tokens.advance()?;
            }
            names.push(self.name()?);
        }
        let current = self.tokens.current;
        let ends_operand = matches!(current, Token::Close(_) | Token::End)
            || self.tokens.is_at_end() && self.ends_bound(&names);
        // A slash that follows a name can also start the body.
        let is_connective = current.as_connective().is_some()
            && (current != Token::Slash || self.ends_bound(&names));
        match current {
            // As in `∀p p ∨ q`: nothing else follows that could be the body.
            _ if may_be_body && (is_connective || ends_operand) => {
                let (body, offset) = names.pop().expect("it has two names");
                self.bind(quantifier, &names, false);
                self.atom(body, offset);
            }
            Token::Dot => {
                self.bind(quantifier, &names, true);
                self.tokens.advance()?;
            }
            // As in `(∀p)(∃q)(p ↔ q)`.
            Token::Close(closer)
                if matches!(self.pending.last(), Some(Pending::Parenthesis))
                    && self.brackets.last().is_some_and(|open| open.1 == closer) =>
            {
                self.pending.pop();
                self.brackets.pop();
                self.bind(quantifier, &names, false);
                self.tokens.advance()?;
            }
            _ => self.bind(quantifier, &names, false),
        }
        Ok(())
    }

    /// Whether the last of a quantifier's `names` is bound already.
    fn ends_bound(&self, names: &[(&str, usize)]) -> bool {
        let Some(((last, _), earlier)) = names.split_last() else { return false };
        let known = self.found.words.get_index_of(&*meaning::composed(last));
        known.is_some_and(|index| self.scopes[index].open_binders > 0)
            || earlier.iter().any(|(name, _)| name == last)
    }

    fn bind(&mut self, quantifier: Quantifier, names: &[(&str, usize)], wide: bool) {
        let mut bind = |&(name, offset): &(&str, usize)| {
            let var = self.var(&meaning::composed(name));
            self.scopes[var.index()].open_binders += 1;
            self.found.usage[var.index()].binder.get_or_insert(offset);
            var
        };
        let vars = names.iter().map(&mut bind).collect();
        self.pending.push(Pending::Quantifier { quantifier, vars, wide });
    }

    fn var(&mut self, name: &str) -> Var {
        Var::new(self.found.words.get_index_of(name).unwrap_or_else(|| {
            self.scopes.push(Scope::default());
            self.found.usage.push(Usage::default());
            self.found.words.insert_full(name.to_owned()).0
        }))
    }

    fn atom(&mut self, name: &str, offset: usize) {
        let name = meaning::composed(name);
        let formula = match self.meanings.get(&*name) {
            None => self.variable(&name, offset),
            Some(&Meaning::Constant(value)) => self.formulas.constant(value),
            Some(Meaning::Negation(bare)) => {
                let bare = self.variable(bare, offset);
                self.formulas.not(bare)
            }
        };
        self.operands.push(formula);
    }

    fn variable(&mut self, name: &str, offset: usize) -> Formula<'a> {
        let var = self.var(name);
        let (scope, usage) = (&mut self.scopes[var.index()], &mut self.found.usage[var.index()]);
        if scope.open_binders > 0 {
            usage.is_used_bound = true;
            return self.formulas.atom(var);
        }
        usage.free.get_or_insert(offset);
        if let Some((depth, bracket)) = scope.released_in.take()
            && self.brackets.get(..depth).is_some_and(|open| open.last().map(|b| b.0) == bracket)
        {
            let message = format!(
                "`{name}` is free here: a quantifier without a dot binds as tightly as `¬`; \
                 add a dot or parentheses to widen its scope"
            );
            self.found.warnings.push(SyntaxError::new(offset, message));
        }
        self.formulas.atom(var)
    }

    fn connective(&mut self, next: Connective) -> Result<(), SyntaxError> {
        self.compare_with_neighbours(next)?;
        self.apply_while(|pending| match *pending {
            Pending::Quantifier { wide, .. } => !wide,
            Pending::Connective { connective, .. } => {
                let groups_left = connective == next && next == Connective::If;
                connective.tightness() > next.tightness() || groups_left
            }
            _ => true,
        });
        match self.pending.last_mut() {
            Some(Pending::Connective { connective, operands })
                if *connective == next && matches!(next, Connective::And | Connective::Or) =>
            {
                *operands += 1;
            }
            _ => self.pending.push(Pending::Connective { connective: next, operands: 2 }),
        }
        self.tokens.advance()
    }

    /// Speaks up where books do not agree on how `next` groups with the connectives before it.
    fn compare_with_neighbours(&mut self, next: Connective) -> Result<(), SyntaxError> {
        use Connective::{If, Implies, Or, Xor};
        for pending in self.pending.iter().rev() {
            let earlier = match *pending {
                Pending::Parenthesis | Pending::Quantifier { wide: true, .. } => break,
                Pending::Connective { connective, .. } => connective,
                _ => continue,
            };
            let about = |message: &str| SyntaxError::new(self.tokens.offset, message);
            match (earlier, next) {
                (Implies, If) | (If, Implies) => {
                    return Err(about(
                        "`→` and `←` in a row can be grouped in two ways; add parentheses",
                    ));
                }
                (Or, Xor) | (Xor, Or) => self.found.warnings.push(about(
                    "books differ on whether `∨` or `⊕` binds more tightly; here `∨` does, \
                     and parentheses would settle it",
                )),
                _ => {}
            }
            if earlier.tightness() <= next.tightness() {
                break;
            }
        }
        Ok(())
    }

    fn close(&mut self, bracket: char) -> Result<(), SyntaxError> {
        self.apply_while(|_| true);
        match self.brackets.pop() {
            Some((_, closer)) if closer == bracket => {}
            Some((_, closer)) => return Err(self.tokens.expected(&format!("`{closer}`"))),
            None => {
                let message = format!("this {} was never opened", bracket_word(bracket));
                return Err(SyntaxError::new(self.tokens.offset, message));
            }
        }
        self.pending.pop();
        self.tokens.advance()
    }

    /// Builds the pending operators that are `complete`, up to the innermost open parenthesis.
    fn apply_while(&mut self, complete: impl Fn(&Pending) -> bool) {
        while let Some(pending) =
            self.pending.pop_if(|top| !matches!(top, Pending::Parenthesis) && complete(top))
        {
            let arity =
                if let Pending::Connective { operands, .. } = pending { operands } else { 1 };
            let first = self.operands.len() - arity;
            let operands = &self.operands[first..];
            let formula = match pending {
                Pending::Parenthesis => operands[0],
                Pending::Not => self.formulas.not(operands[0]),
                Pending::Quantifier { quantifier, vars, wide } => {
                    let here = (self.brackets.len(), self.brackets.last().map(|open| open.0));
                    for var in &vars {
                        self.scopes[var.index()].open_binders -= 1;
                        self.scopes[var.index()].released_in = (!wide).then_some(here);
                    }
                    self.formulas.quantified(quantifier, &vars, operands[0])
                }
                Pending::Connective { connective, .. } => match connective {
                    Connective::And => self.formulas.and(operands),
                    Connective::Or => self.formulas.or(operands),
                    Connective::Implies => self.formulas.implies(operands[0], operands[1]),
                    Connective::If => self.formulas.implies(operands[1], operands[0]),
                    Connective::Xor => {
                        let same = self.formulas.iff(operands[0], operands[1]);
                        self.formulas.not(same)
                    }
                    Connective::Iff => self.formulas.iff(operands[0], operands[1]),
                },
            };
            self.operands.truncate(first);
            self.operands.push(formula);
        }
    }

    /// A name and its offset.
    fn name(&mut self) -> Result<(&'t str, usize), SyntaxError> {
        let Token::Name(name) = self.tokens.current else {
            return Err(self.tokens.expected("the name of a variable"));
        };
        let offset = self.tokens.offset;
        self.tokens.advance()?;
        Ok((name, offset))
    }
}
