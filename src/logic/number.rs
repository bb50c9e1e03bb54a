//! Integers of any size: the values of words, weights and costs.

use std::fmt;
use std::str::FromStr;

use num_bigint::{BigInt, BigUint, Sign};

/// An integer of any size. Every integer type converts to it, and it parses from decimal or, after
/// `0x`, from hexadecimal.
///
/// ```
/// let number: qsplit::Number = "-0x10".parse()?;
/// assert_eq!(number, (-16).into());
/// assert_eq!(number.to_i128(), Some(-16));
/// # Ok::<(), qsplit::NumberError>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(pub(crate) BigInt);

/// Text that is no [`Number`].
#[derive(thiserror::Error, Clone, Debug)]
#[error("a number is decimal digits, or `0x` and hexadecimal ones, after an optional `-`")]
#[non_exhaustive]
pub struct NumberError;

impl Number {
    /// The number, if it fits.
    pub fn to_i128(&self) -> Option<i128> {
        (&self.0).try_into().ok()
    }

    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        (&self.0).try_into().ok()
    }

    /// The number whose binary digits are `bits`, the least significant first. If it is signed, the
    /// last counts negative.
    pub(crate) fn of_bits(bits: impl IntoIterator<Item = bool>, is_signed: bool) -> Number {
        let (mut value, mut width) = (BigUint::ZERO, 0);
        for bit in bits {
            value.set_bit(width, bit);
            width += 1;
        }
        let is_negative = is_signed && width > 0 && value.bit(width - 1);
        Number(BigInt::from(value) - (BigInt::from(u8::from(is_negative)) << width))
    }

    /// Whether a word of `width` bits can have this value.
    pub(crate) fn fits(&self, width: usize, is_signed: bool) -> bool {
        let is_negative = self.0.sign() == Sign::Minus;
        let digits = if is_negative { (!&self.0).bits() } else { self.0.bits() };
        (is_signed || !is_negative) && digits + u64::from(is_signed) <= width as u64
    }
}

macro_rules! from_integers {
    ($($type:ty),*) => {$(
        impl From<$type> for Number {
            fn from(value: $type) -> Number {
                Number(value.into())
            }
        }
    )*};
}

from_integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl FromStr for Number {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Number, NumberError> {
        let (sign, digits) =
            text.strip_prefix('-').map_or((Sign::Plus, text), |t| (Sign::Minus, t));
        let (radix, digits) = digits.strip_prefix("0x").map_or((10, digits), |digits| (16, digits));
        let are_digits = digits.chars().all(|digit| digit.is_digit(radix));
        let value = BigUint::parse_bytes(digits.as_bytes(), radix).filter(|_| are_digits);
        Ok(Number(BigInt::from_biguint(sign, value.ok_or(NumberError)?)))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::LowerHex for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::LowerHex::fmt(&self.0, f)
    }
}
