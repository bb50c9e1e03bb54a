//! A quantifier and its names: where they end, and how far its scope runs.
//!
//! | text | names | scope |
//! |---|---|---|
//! | `∀p q. A`, `∀p, q: A`, `#p A` | up to the dot; one after `#` | wide: as far right as it can |
//! | `∀p q (A)`, `(∀p, q) A` | all | as tight as `¬` |
//! | `∀p p ∨ q` | all but the last, which nothing else could follow as the body | as tight as `¬` |
//! | `∀p, ¬p`, `∀p, p ∨ q` | up to the comma after which the body must start | wide |

use super::{Parser, Pending};
use crate::format::formula::SyntaxError;
use crate::format::formula::meaning::{composed, constant, without_bar};
use crate::format::formula::token::Token;
use crate::logic::Quantifier;

/// A name and its offset.
type Name<'t> = (&'t str, usize);

impl<'t> Parser<'t, '_, '_> {
    pub(super) fn limboole_quantifier(
        &mut self,
        quantifier: Quantifier,
    ) -> Result<(), SyntaxError> {
        self.tokens.advance()?;
        let name = self.name()?;
        self.bind(quantifier, &[name], true);
        if self.tokens.current == Token::Dot { self.tokens.advance() } else { Ok(()) }
    }

    pub(super) fn quantifier(&mut self, quantifier: Quantifier) -> Result<(), SyntaxError> {
        self.tokens.advance()?;
        let mut names = vec![self.name()?];
        // Whether a comma stands before the last name.
        let mut after_comma = false;
        while let Token::Name(_) | Token::Comma = self.tokens.current {
            // As in `∀p p xor q`. Nobody binds a name twice in a row.
            let is_xor = self.tokens.current.as_connective().is_some()
                && !(after_comma && self.knows(self.tokens.current, &names));
            if is_xor && names.len() > 1 && self.ends_bound(&names) {
                break;
            }
            after_comma = self.tokens.current == Token::Comma;
            if after_comma {
                self.tokens.advance()?;
                if self.tokens.current.starts_operand()
                    && !matches!(self.tokens.current, Token::Name(_))
                {
                    self.bind(quantifier, &names, true);
                    return Ok(());
                }
            }
            names.push(self.name()?);
        }
        if self.ends_in_body(&names, after_comma) {
            let (body, offset) = names.pop().expect("it has two names");
            self.bind(quantifier, &names, after_comma);
            self.atom(body, offset);
            return Ok(());
        }
        let (has_dot, is_enclosed) = (self.tokens.current == Token::Dot, self.is_enclosed());
        if is_enclosed {
            self.pending.pop();
            self.brackets.pop();
        }
        self.bind(quantifier, &names, has_dot);
        if has_dot || is_enclosed { self.tokens.advance() } else { Ok(()) }
    }

    /// Whether the last of `names` starts the body, since nothing follows that could.
    fn ends_in_body(&self, names: &[Name<'_>], after_comma: bool) -> bool {
        let Some((&(last, _), earlier @ [_, ..])) = names.split_last() else { return false };
        match self.tokens.current {
            // A slash that follows a name can also start the body.
            Token::Slash if after_comma => earlier.iter().any(|&(name, _)| name == last),
            Token::Slash => self.ends_bound(names),
            current if current.as_connective().is_some() => true,
            // `(∀p, q) A` has two names, and `(∀p, p) ∨ A` one.
            Token::Close(_) if after_comma && self.is_enclosed() => match self.tokens.peek() {
                Some(next) if next.starts_operand() => false,
                Some(xor @ Token::Name(_)) => self.ends_bound(names) && !self.knows(xor, names),
                _ => true,
            },
            Token::Close(_) => true,
            Token::End if !after_comma => true,
            // `∀p, q` and `∀p q.` are more likely lists whose body is missing.
            _ if self.tokens.is_at_end() => {
                self.ends_bound(names) || constant(last).is_some() || without_bar(last).is_some()
            }
            _ => false,
        }
    }

    /// Whether the quantifier and its names have brackets to themselves, as in `(∀p)(∃q)(p ↔ q)`.
    fn is_enclosed(&self) -> bool {
        matches!(self.pending.last(), Some(Pending::Parenthesis))
            && self.brackets.last().is_some_and(|open| self.tokens.current == Token::Close(open.1))
    }

    /// Whether `token` is one of `names` or an earlier name, as even `xor` can be.
    fn knows(&self, token: Token<'_>, names: &[Name<'_>]) -> bool {
        let Token::Name(word) = token else { return false };
        names.iter().any(|&(name, _)| name == word) || self.found.words.contains(word)
    }

    /// Whether the last of a quantifier's `names` is bound already.
    fn ends_bound(&self, names: &[Name<'_>]) -> bool {
        let Some(((last, _), earlier)) = names.split_last() else { return false };
        let known = self.found.words.get_index_of(&*composed(last));
        known.is_some_and(|index| self.scopes[index].open_binders > 0)
            || earlier.iter().any(|(name, _)| name == last)
    }

    fn bind(&mut self, quantifier: Quantifier, names: &[Name<'_>], wide: bool) {
        let mut bind = |&(name, offset): &Name<'_>| {
            let var = self.var(&composed(name));
            self.scopes[var.index()].open_binders += 1;
            self.found.usage[var.index()].binder.get_or_insert(offset);
            var
        };
        let vars = names.iter().map(&mut bind).collect();
        self.pending.push(Pending::Quantifier { quantifier, vars, wide });
    }

    fn name(&mut self) -> Result<Name<'t>, SyntaxError> {
        let Token::Name(name) = self.tokens.current else {
            return Err(self.tokens.expected("the name of a variable"));
        };
        let offset = self.tokens.offset;
        self.tokens.advance()?;
        Ok((name, offset))
    }
}
