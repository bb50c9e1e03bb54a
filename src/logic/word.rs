//! Variables that belong together as the bits of a number.

use rustc_hash::FxHashMap;

use super::Number;

/// The most bits of a word.
pub(crate) const MAX_WIDTH: usize = 1 << 20;

/// A bit-vector variable. To the solver, the word `x` is the variables `x[0]`, the least significant,
/// `x[1]` and so on. Witnesses and strategies speak of those, and a word turns them into its value.
///
/// ```
/// let qbf: qsplit::Qbf = "(declare-const x (_ BitVec 8)) (assert (= (bvmul x #x03) #x0f))".parse()?;
/// let answer = qbf.solve(&qsplit::Options::new().witness(true));
/// let x = qbf.word("x").unwrap();
/// assert_eq!(x.value_in(answer.witness().unwrap()), Some(5.into()));
/// assert_eq!(x.assignment(5).unwrap()[2], ("x[2]".to_string(), true));
/// # Ok::<(), qsplit::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Word {
    pub(crate) name: String,
    pub(crate) width: usize,
    pub(crate) is_signed: bool,
}

impl Word {
    /// Its name, without an index.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of its bits.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Whether its values are in two's complement.
    pub fn is_signed(&self) -> bool {
        self.is_signed
    }

    /// The names of its bits, the least significant first.
    pub fn bits(&self) -> impl Iterator<Item = String> {
        (0..self.width).map(|index| self.bit(index))
    }

    /// Its value, if `values` give all its bits.
    pub fn value_in(&self, values: &[(String, bool)]) -> Option<Number> {
        let own = values.iter().filter(|(name, _)| name.starts_with(&self.name));
        let own: FxHashMap<&str, bool> = own.map(|(name, value)| (&**name, *value)).collect();
        let bits: Option<Vec<bool>> = self.bits().map(|bit| own.get(&*bit).copied()).collect();
        Some(self.value_of(bits?))
    }

    /// Its value when its bits, the least significant first, are `bits`.
    pub fn value_of(&self, bits: impl IntoIterator<Item = bool>) -> Number {
        let bits = bits.into_iter().chain(std::iter::repeat(false));
        Number::of_bits(bits.take(self.width), self.is_signed)
    }

    /// The values of its bits when it has `value`. `None` if that is out of its range.
    pub fn assignment(&self, value: impl Into<Number>) -> Option<Vec<(String, bool)>> {
        let value = value.into();
        let values = (0..self.width as u64).map(|index| value.0.bit(index));
        value.fits(self.width, self.is_signed).then(|| self.bits().zip(values).collect())
    }

    pub(crate) fn bit(&self, index: usize) -> String {
        format!("{}[{index}]", self.name)
    }
}
