//! Operator-precedence parsing on two explicit stacks, so that nesting costs no recursion.

mod binder;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::meaning::{self, Meaning, Meanings, Usage};
use super::token::{Connective, Token, Tokens};
use super::{Failure, SyntaxError};
use crate::limits::Budget;
use crate::logic::{Formula, Formulas, OwnedFormula, Quantifier, Var};

const STEPS_PER_TOKEN: usize = 8;
/// The tightness of `=` in `a = b ∧ c = d`.
const TIGHTEST: u8 = u8::MAX;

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
        tightness: u8,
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

/// How many `=` and `≠` stand directly in each bracket, by its offset; `None` is outside all.
type Comparisons = FxHashMap<Option<usize>, usize>;

/// What only the whole formula can tell, and so is known from a first parse.
#[derive(Default)]
struct Hindsight {
    meanings: Meanings,
    comparisons: Comparisons,
}

/// What parsing finds besides the formula.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) words: IndexSet<String, FxBuildHasher>,
    /// For each word.
    pub(super) usage: Vec<Usage>,
    pub(super) comparisons: Comparisons,
    pub(super) warnings: Vec<SyntaxError>,
    /// The offset of `φ`, if the text starts as `φ ≡ …` does.
    pub(super) would_be_label: Option<usize>,
}

impl Findings {
    pub(super) fn has_quantifier(&self) -> bool {
        self.usage.iter().any(|usage| usage.binder.is_some())
    }

    /// Every offset that a message may still point to.
    pub(super) fn offsets(&mut self) -> impl Iterator<Item = &mut usize> {
        let free = self.usage.iter_mut().filter_map(|usage| usage.free.as_mut());
        let warned = self.warnings.iter_mut().map(|warning| &mut warning.offset);
        free.chain(warned).chain(&mut self.would_be_label)
    }
}

/// A formula as it was typed, neither rectified nor closed.
pub(super) type Typed = (OwnedFormula, Findings);

struct Parser<'t, 'p, 'a> {
    tokens: Tokens<'t>,
    formulas: &'p mut Formulas<'a>,
    hindsight: &'p Hindsight,
    found: &'p mut Findings,
    scopes: Vec<Scope>,
    pending: Vec<Pending>,
    operands: Vec<Formula<'a>>,
    /// The offset of each open bracket, and what closes it.
    brackets: Vec<(usize, char)>,
    /// Whether a warning has said how a loose and a tight `=` are grouped.
    has_explained: [bool; 2],
}

/// Parses from `tokens` to the end of their text: once, and again if hindsight changes anything.
pub(super) fn parse(tokens: &Tokens<'_>, budget: &Budget) -> Result<Typed, Failure> {
    let with = |hindsight: &Hindsight| {
        let mut found = Findings::default();
        let formula = OwnedFormula::build(|formulas| {
            parse_once(tokens.clone(), hindsight, formulas, &mut found, budget)
        })?;
        Ok((formula, found))
    };
    let (formula, found) = with(&Hindsight::default())?;
    let names = found.words.iter().zip(&found.usage);
    let names = names.map(|(name, usage)| (name.as_str(), usage.binder.is_some()));
    let is_typed = found.words.len() == 1
        && tokens.text.contains(|c: char| !"1()¬∧∨→↔⊤⊥".contains(c) && !c.is_whitespace());
    let meanings = meaning::meanings(names, is_typed);
    if meanings.is_empty() && found.comparisons.values().all(|&count| count == 1) {
        return Ok((formula, found));
    }
    with(&Hindsight { meanings, comparisons: found.comparisons })
}

fn parse_once<'a>(
    tokens: Tokens<'_>,
    hindsight: &Hindsight,
    formulas: &mut Formulas<'a>,
    found: &mut Findings,
    budget: &Budget,
) -> Result<Formula<'a>, Failure> {
    let (scopes, pending, operands, brackets, has_explained) = Default::default();
    let mut parser = Parser {
        tokens,
        formulas,
        hindsight,
        found,
        scopes,
        pending,
        operands,
        brackets,
        has_explained,
    };
    loop {
        parser.operand(budget)?;
        let is_atom = !matches!(parser.tokens.current, Token::Close(_));
        while let Token::Close(bracket) = parser.tokens.current {
            budget.spend(STEPS_PER_TOKEN)?;
            parser.close(bracket)?;
        }
        if let Some(connective) = parser.tokens.current.as_connective() {
            parser.connective(connective, is_atom)?;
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

impl<'a> Parser<'_, '_, 'a> {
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
                    self.limboole_quantifier(quantifier)?;
                    continue;
                }
                _ => return Err(self.tokens.expected("a formula").into()),
            }
            self.tokens.advance()?;
        }
        Ok(())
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
        let formula = match self.hindsight.meanings.get(&*name) {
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

    /// `after_atom` says that no closing bracket stands before `next`.
    fn connective(&mut self, next: Connective, after_atom: bool) -> Result<(), SyntaxError> {
        let tightness = if next.is_comparison() { self.comparison()? } else { next.tightness() };
        self.compare_with_neighbours(next, tightness)?;
        // `∀x ∃y x = y` has one atom, to those who write `=`.
        let stays_in_scope = next.is_comparison() && after_atom;
        self.apply_while(|pending| match *pending {
            Pending::Quantifier { wide, .. } => !wide && !stays_in_scope,
            Pending::Connective { connective, tightness: earlier, .. } => {
                let groups_left = connective == next && next == Connective::If;
                earlier > tightness || groups_left
            }
            _ => true,
        });
        match self.pending.last_mut() {
            Some(Pending::Connective { connective, operands, .. })
                if *connective == next && matches!(next, Connective::And | Connective::Or) =>
            {
                *operands += 1;
            }
            _ => {
                self.pending.push(Pending::Connective { connective: next, tightness, operands: 2 })
            }
        }
        self.tokens.advance()
    }

    /// Counts a `=` or `≠`, and gives its tightness. Alone in its brackets it is as loose as `↔`, as
    /// in `c = a ∧ b`. Among others it joins only its neighbours, as in `a = b ∧ c = d`.
    fn comparison(&mut self) -> Result<u8, SyntaxError> {
        let earlier = self.pending.iter().rfind(|pending| !matches!(pending, Pending::Not));
        if let Some(Pending::Connective { connective, .. }) = earlier
            && connective.is_comparison()
        {
            let message = "a chain such as `a = b = c` can mean `(a = b) ∧ (b = c)` or \
                           `(a = b) = c`; write the one that is meant";
            return Err(SyntaxError::new(self.tokens.offset, message));
        }
        let bracket = self.brackets.last().map(|open| open.0);
        *self.found.comparisons.entry(bracket).or_default() += 1;
        let has_others = self.hindsight.comparisons.get(&bracket).is_some_and(|&count| count > 1);
        Ok(if has_others { TIGHTEST } else { Connective::Equal.tightness() })
    }

    /// Speaks up where books do not agree on how `next` groups with the connectives before it.
    fn compare_with_neighbours(
        &mut self,
        next: Connective,
        tightness: u8,
    ) -> Result<(), SyntaxError> {
        use Connective::{If, Implies, Or, Xor};
        for pending in self.pending.iter().rev() {
            let (earlier, earlier_tightness) = match *pending {
                Pending::Parenthesis | Pending::Quantifier { wide: true, .. } => break,
                Pending::Connective { connective, tightness, .. } => (connective, tightness),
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
                // Beside `↔`, either grouping has the same value.
                _ if earlier.is_comparison() != next.is_comparison()
                    && earlier_tightness != tightness =>
                {
                    let is_tight = earlier_tightness.max(tightness) == TIGHTEST;
                    let reading = match is_tight {
                        true => "here each joins only its neighbours, as in `(a = b) ∧ (c = d)`",
                        false => "here it joins all on each side, as in `c = (a ∧ b)`",
                    };
                    if !std::mem::replace(&mut self.has_explained[usize::from(is_tight)], true) {
                        self.found.warnings.push(about(&format!(
                            "books differ on how tightly `=` and `≠` bind; {reading}, \
                             and parentheses would settle it"
                        )));
                    }
                }
                _ => {}
            }
            if earlier_tightness <= tightness {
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
                    Connective::Xor | Connective::Unequal => {
                        let same = self.formulas.iff(operands[0], operands[1]);
                        self.formulas.not(same)
                    }
                    Connective::Iff | Connective::Equal => {
                        self.formulas.iff(operands[0], operands[1])
                    }
                },
            };
            self.operands.truncate(first);
            self.operands.push(formula);
        }
    }
}
