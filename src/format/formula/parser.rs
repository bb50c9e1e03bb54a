//! Operator-precedence parsing on two explicit stacks, so that nesting costs no recursion.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::token::{Connective, Token, Tokens};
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
struct Usage {
    open_binders: u32,
    /// The parentheses in which a quantifier without a dot last let go of the name: how many were
    /// open, and the offset of the innermost.
    released_in: Option<(usize, Option<usize>)>,
}

struct Parser<'t, 'p, 'a> {
    tokens: Tokens<'t>,
    formulas: &'p mut Formulas<'a>,
    words: &'p mut IndexSet<String, FxBuildHasher>,
    warnings: &'p mut Vec<SyntaxError>,
    usage: Vec<Usage>,
    pending: Vec<Pending>,
    operands: Vec<Formula<'a>>,
    /// The offsets of the open parentheses.
    parentheses: Vec<usize>,
}

pub(super) fn parse<'a>(
    text: &str,
    formulas: &mut Formulas<'a>,
    words: &mut IndexSet<String, FxBuildHasher>,
    warnings: &mut Vec<SyntaxError>,
    budget: &Budget,
) -> Result<Formula<'a>, Failure> {
    let (usage, pending, operands, parentheses) = Default::default();
    let tokens = Tokens::new(text)?;
    let mut parser =
        Parser { tokens, formulas, words, warnings, usage, pending, operands, parentheses };
    loop {
        parser.operand(budget)?;
        while parser.tokens.current == Token::Close {
            budget.spend(STEPS_PER_TOKEN)?;
            parser.close_parenthesis()?;
        }
        match (parser.tokens.current, parser.parentheses.last()) {
            (Token::Connective(connective), _) => parser.connective(connective)?,
            (Token::End, None) => {
                parser.apply_while(|_| true);
                return Ok(parser.operands[0]);
            }
            (Token::End, Some(&offset)) => {
                return Err(SyntaxError::new(offset, "this parenthesis is never closed").into());
            }
            (_, None) => return Err(parser.tokens.expected("a connective").into()),
            (_, Some(_)) => return Err(parser.tokens.expected("a connective or `)`").into()),
        }
    }
}

impl<'t> Parser<'t, '_, '_> {
    /// Reads up to and including the next atom or constant.
    fn operand(&mut self, budget: &Budget) -> Result<(), Failure> {
        let before = self.operands.len();
        while self.operands.len() == before {
            budget.spend(STEPS_PER_TOKEN)?;
            match self.tokens.current {
                Token::Name(name) => self.atom(name, self.tokens.offset),
                Token::Constant(value) => self.operands.push(self.formulas.constant(value)),
                Token::Not => self.pending.push(Pending::Not),
                Token::Open => {
                    self.pending.push(Pending::Parenthesis);
                    self.parentheses.push(self.tokens.offset);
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
        let mut may_be_body = None;
        while let Token::Name(_) | Token::Comma = self.tokens.current {
            may_be_body = Some(self.tokens.offset);
            if self.tokens.current == Token::Comma {
                may_be_body = None;
                self.tokens.advance()?;
            }
            names.push(self.name()?);
        }
        match (self.tokens.current, may_be_body) {
            (Token::Dot, _) => {
                self.bind(quantifier, &names, true);
                self.tokens.advance()?;
            }
            // As in `∀p p ∨ q`: nothing else follows that could be the body.
            (Token::Connective(_) | Token::Close | Token::End, Some(offset)) => {
                self.bind(quantifier, &names[..names.len() - 1], false);
                self.atom(names[names.len() - 1], offset);
            }
            _ => self.bind(quantifier, &names, false),
        }
        Ok(())
    }

    fn bind(&mut self, quantifier: Quantifier, names: &[&str], wide: bool) {
        let vars: Box<[Var]> = names.iter().map(|name| self.var(name)).collect();
        vars.iter().for_each(|var| self.usage[var.index()].open_binders += 1);
        self.pending.push(Pending::Quantifier { quantifier, vars, wide });
    }

    fn var(&mut self, name: &str) -> Var {
        Var::new(self.words.get_index_of(name).unwrap_or_else(|| {
            self.usage.push(Usage::default());
            self.words.insert_full(name.to_owned()).0
        }))
    }

    fn atom(&mut self, name: &str, offset: usize) {
        let var = self.var(name);
        let usage = &mut self.usage[var.index()];
        if usage.open_binders == 0
            && let Some((depth, parenthesis)) = usage.released_in.take()
            && self.parentheses.get(..depth).is_some_and(|open| open.last().copied() == parenthesis)
        {
            let message = format!(
                "`{name}` is free here: a quantifier without a dot binds as tightly as `¬`; \
                 add a dot or parentheses to widen its scope"
            );
            self.warnings.push(SyntaxError::new(offset, message));
        }
        self.operands.push(self.formulas.atom(var));
    }

    fn connective(&mut self, next: Connective) -> Result<(), SyntaxError> {
        self.apply_while(|pending| match *pending {
            Pending::Quantifier { wide, .. } => !wide,
            Pending::Connective { connective, .. } => connective > next,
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

    fn close_parenthesis(&mut self) -> Result<(), SyntaxError> {
        self.apply_while(|_| true);
        if self.parentheses.pop().is_none() {
            return Err(SyntaxError::new(self.tokens.offset, "this parenthesis was never opened"));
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
                    let here = (self.parentheses.len(), self.parentheses.last().copied());
                    for var in &vars {
                        self.usage[var.index()].open_binders -= 1;
                        self.usage[var.index()].released_in = (!wide).then_some(here);
                    }
                    self.formulas.quantified(quantifier, &vars, operands[0])
                }
                Pending::Connective { connective, .. } => match connective {
                    Connective::And => self.formulas.and(operands),
                    Connective::Or => self.formulas.or(operands),
                    Connective::Implies => self.formulas.implies(operands[0], operands[1]),
                    Connective::Iff => self.formulas.iff(operands[0], operands[1]),
                },
            };
            self.operands.truncate(first);
            self.operands.push(formula);
        }
    }

    fn name(&mut self) -> Result<&'t str, SyntaxError> {
        let Token::Name(name) = self.tokens.current else {
            return Err(self.tokens.expected("the name of a variable"));
        };
        self.tokens.advance()?;
        Ok(name)
    }
}
