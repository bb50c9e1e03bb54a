//! Words in a formula that is being built.

use std::ops::{Not, Range};

use super::formulas::{FormulaBuilder, Term};
use super::steps::Step;
use crate::format::quoted;
use crate::logic::{MAX_WIDTH, Number, Word};
use crate::words::{self, Terms, Variable};

/// A word of one [`FormulaBuilder`]: a variable, a constant, or what operators make of those. `!bits`
/// is its complement.
///
/// ```
/// use qsplit::{FormulaBuilder, Operator, Options, Quantifier, Relation};
///
/// let mut builder = FormulaBuilder::new();
/// let (x, c) = (builder.word("x", 8), builder.word("c", 8));
/// let three = builder.number(3, x);
/// let shifted = builder.apply(Operator::ShiftLeft, x, three);
/// let (left, right) = (builder.apply(Operator::Multiply, x, c), builder.apply(Operator::Add, shifted, x));
/// let same = builder.compare(Relation::Equal, left, right);
/// let root = builder.quantified(Quantifier::Forall, ["x"], same);
/// let qbf = builder.finish(root, &Options::new())?;
/// let answer = qbf.solve(&Options::new().witness(true));
/// assert_eq!(qbf.word("c").unwrap().value_in(answer.witness().unwrap()), Some(9.into()));
/// # Ok::<(), qsplit::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Bits {
    builder: u64,
    term: words::Term,
    width: usize,
    is_signed: bool,
}

impl Bits {
    /// How many there are.
    pub fn width(self) -> usize {
        self.width
    }

    /// Whether they are read in two's complement.
    pub fn is_signed(self) -> bool {
        self.is_signed
    }

    /// The same bits, read as signed or not.
    #[must_use]
    pub fn with_sign(self, is_signed: bool) -> Bits {
        Bits { is_signed, ..self }
    }
}

impl Not for Bits {
    type Output = Bits;

    fn not(self) -> Bits {
        Bits { term: !self.term, ..self }
    }
}

/// An operator on two words of one width and sign. Results wrap around, and are those of SMT-LIB.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Operator {
    /// `a + b`.
    Add,
    /// `a - b`.
    Subtract,
    /// `a * b`.
    Multiply,
    /// Rounds towards zero. By zero it is all ones, or 1 if `a` is negative.
    Divide,
    /// What that leaves, with the sign of `a`. By zero it is `a`.
    Remainder,
    /// The same with the sign of `b`.
    Modulo,
    /// `a & b`.
    And,
    /// `a | b`.
    Or,
    /// `a ^ b`.
    Xor,
    /// `a << b`, where `b` counts as unsigned. From the width on, it is zero.
    ShiftLeft,
    /// The same for `a >> b`, but a signed word keeps its sign.
    ShiftRight,
}

/// How two numbers compare.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Relation {
    /// `a == b`.
    Equal,
    /// `a != b`.
    Unequal,
    /// `a < b`.
    Less,
    /// `a <= b`.
    AtMost,
    /// `a > b`.
    Greater,
    /// `a >= b`.
    AtLeast,
}

impl FormulaBuilder {
    /// The unsigned word `name`, whose bits are the variables `name[0]`, the least significant,
    /// `name[1]` and so on. A quantifier on `name` binds them all. It has up to 1,048,576 bits.
    pub fn word(&mut self, name: &str, width: usize) -> Bits {
        self.declare(Word { name: name.into(), width, is_signed: false })
    }

    /// The same in two's complement.
    pub fn signed_word(&mut self, name: &str, width: usize) -> Bits {
        self.declare(Word { name: name.into(), width, is_signed: true })
    }

    /// `value`, with the width and the sign of `like`. It must be in their range.
    pub fn number(&mut self, value: impl Into<Number>, like: Bits) -> Bits {
        let (value, width) = (value.into(), like.width);
        if !value.fits(width, like.is_signed) {
            self.refuse(format!("{value} is no value of {}", kind(width, like.is_signed)));
        }
        let wrapped = value.0 & ((num_bigint::BigInt::from(1) << width) - 1u8);
        let term = self.steps.terms.constant(wrapped.into_parts().1, width);
        self.bits(term, like.is_signed)
    }

    /// `operator` on `a` and `b`.
    pub fn apply(&mut self, operator: Operator, a: Bits, b: Bits) -> Bits {
        let ([a, b], is_signed) = (self.alike(a, b), a.is_signed);
        let terms = &mut self.steps.terms;
        let term = match operator {
            Operator::Add => terms.add(a, b),
            Operator::Subtract => terms.subtract(a, b),
            Operator::Multiply => terms.multiply(a, b),
            Operator::Divide if is_signed => terms.signed_divide(a, b),
            Operator::Divide => terms.divide(a, b),
            Operator::Remainder if is_signed => terms.signed_remainder(a, b),
            Operator::Modulo if is_signed => terms.signed_modulo(a, b),
            Operator::Remainder | Operator::Modulo => terms.remainder(a, b),
            Operator::And => terms.and([a, b]),
            Operator::Or => terms.or([a, b]),
            Operator::Xor => terms.xor(a, b),
            Operator::ShiftLeft => terms.shift_left(a, b),
            Operator::ShiftRight => terms.shift_right(a, b, is_signed),
        };
        self.bits(term, is_signed)
    }

    /// True if `a` and `b`, which have one width and sign, are in `relation`.
    pub fn compare(&mut self, relation: Relation, a: Bits, b: Bits) -> Term {
        let ([a, b], is_signed) = (self.alike(a, b), a.is_signed);
        let terms = &mut self.steps.terms;
        let term = match relation {
            Relation::Equal => terms.equal(a, b),
            Relation::Unequal => !terms.equal(a, b),
            Relation::Less => terms.less(a, b, is_signed),
            Relation::AtMost => !terms.less(b, a, is_signed),
            Relation::Greater => terms.less(b, a, is_signed),
            Relation::AtLeast => !terms.less(a, b, is_signed),
        };
        self.push(Step::Condition(term))
    }

    /// `then` if `condition` holds, else `otherwise`.
    pub fn select(&mut self, condition: Term, then: Bits, otherwise: Bits) -> Bits {
        let (condition, [a, b]) = (self.leaf(condition), self.alike(then, otherwise));
        let term = self.steps.terms.ite(condition, a, b);
        self.bits(term, then.is_signed)
    }

    /// One bit of `word`. The least significant is number 0.
    pub fn bit(&mut self, word: Bits, index: usize) -> Term {
        let bit = self.slice(word, index..index.saturating_add(1));
        self.push(Step::Condition(bit.term))
    }

    /// Some bits of `word`, unsigned.
    pub fn slice(&mut self, word: Bits, bits: Range<usize>) -> Bits {
        let term = self.term(word);
        if bits.is_empty() || bits.end > word.width {
            self.refuse(format!("a word of {} bits has no bits {bits:?}", word.width));
            return self.bits(words::Term::FALSE, false);
        }
        let term = self.steps.terms.extract(term, bits.start, bits.len());
        self.bits(term, false)
    }

    /// The bits of `low`, with those of `high` above them. It has the sign of `high`.
    pub fn concat(&mut self, high: Bits, low: Bits) -> Bits {
        let (top, bottom) = (self.term(high), self.term(low));
        let is_allowed = self.allows(high.width + low.width);
        let term = if is_allowed { self.steps.terms.concat(bottom, top) } else { bottom };
        self.bits(term, high.is_signed)
    }

    /// `word` in `width` bits. A wider one has the same value, and a narrower one the low bits.
    pub fn resize(&mut self, word: Bits, width: usize) -> Bits {
        let (term, is_allowed) = (self.term(word), self.allows(width));
        let terms: &mut Terms = &mut self.steps.terms;
        let term = match width <= word.width {
            _ if !is_allowed => term,
            true => terms.extract(term, 0, width),
            false => terms.extend(term, width, word.is_signed),
        };
        self.bits(term, word.is_signed)
    }

    /// The unsigned word of one bit that is 1 if `condition` holds.
    pub fn word_of(&mut self, condition: Term) -> Bits {
        let term = self.leaf(condition);
        self.bits(term, false)
    }

    pub(super) fn declare(&mut self, word: Word) -> Bits {
        self.check_name(&word.name);
        let width = if self.allows(word.width) { word.width } else { 1 };
        let (known, variable) = self.steps.words.entry(word.name.clone()).or_insert_with(|| {
            (Word { width, ..word.clone() }, self.steps.terms.variable(Variable::default(), width))
        });
        let (variable, kinds) =
            (*variable, [&*known, &word].map(|it| kind(it.width, it.is_signed)));
        if kinds[0] != kinds[1] {
            self.refuse(format!("{} is both {} and {}", quoted(&word.name), kinds[0], kinds[1]));
        }
        self.bits(variable, word.is_signed)
    }

    fn allows(&mut self, width: usize) -> bool {
        let is_allowed = (1..=MAX_WIDTH).contains(&width);
        if !is_allowed {
            self.refuse(format!("a word has from 1 to {MAX_WIDTH} bits, not {width}"));
        }
        is_allowed
    }

    fn bits(&self, term: words::Term, is_signed: bool) -> Bits {
        Bits { builder: self.id, term, width: self.steps.terms.width(term), is_signed }
    }

    /// After a mistake it is still a term of the right width, so that building can go on.
    fn term(&mut self, word: Bits) -> words::Term {
        if word.builder == self.id {
            return word.term;
        }
        self.refuse("a word belongs to another builder".into());
        self.steps.terms.zero(word.width)
    }

    fn alike(&mut self, a: Bits, b: Bits) -> [words::Term; 2] {
        if (a.width, a.is_signed) == (b.width, b.is_signed) {
            return [self.term(a), self.term(b)];
        }
        let [first, second] = [a, b].map(|word| kind(word.width, word.is_signed));
        self.refuse(format!("{first} does not go with {second}"));
        [self.term(a); 2]
    }

    fn leaf(&mut self, condition: Term) -> words::Term {
        let index = self.index(condition);
        self.steps.leaf(index)
    }
}

fn kind(width: usize, is_signed: bool) -> String {
    format!("{} word of {width} bits", if is_signed { "a signed" } else { "an unsigned" })
}
