//! The frame around a stored value, and the numbers and text inside it.
//!
//! ```text
//! qsplit formula 4\n      the kind and the version, in ASCII
//! …                       numbers, seven bits a byte and the lowest first; text after its length
//! crc                     four bytes, the CRC-32 of all before them
//! ```
//!
//! The checksum catches accidents. Whatever passes it is still not trusted: a count or an index is
//! bounded before it is used, so no bytes cause a panic or an allocation out of proportion.

use crate::api::Error;

/// Raise it with any change to the layout, and go on reading the earlier ones. Version 2 added
/// the words, version 3 the dependencies of a formula and the moves of a certificate, and version 4 its
/// lemmas.
const VERSION: u32 = 4;

/// What is wrong with the content.
pub(super) struct Damage(&'static str);

pub(super) type Loaded<T> = Result<T, Damage>;

pub(super) fn require(holds: bool, otherwise: &'static str) -> Loaded<()> {
    if holds { Ok(()) } else { damage(otherwise) }
}

pub(super) fn damage<T>(cause: &'static str) -> Loaded<T> {
    Err(Damage(cause))
}

pub(super) fn store(kind: &str, write: impl FnOnce(&mut Writer)) -> Vec<u8> {
    let mut out = Writer(format!("qsplit {kind} {VERSION}\n").into_bytes());
    write(&mut out);
    let sum = checksum(&out.0);
    out.0.extend(sum);
    out.0
}

pub(super) fn load<T>(
    kind: &str,
    bytes: &[u8],
    read: impl FnOnce(&mut Reader) -> Loaded<T>,
) -> Result<T, Error> {
    let heading = bytes.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    let version = str::from_utf8(heading).ok().and_then(|heading| {
        heading.strip_prefix(&format!("qsplit {kind} "))?.strip_suffix('\n')?.parse::<u32>().ok()
    });
    let cause = match version {
        // The frame is the same in every version, so a damaged number does not pass for a newer one.
        Some(newer) if newer > VERSION && content(bytes, heading.len()).is_ok() => format!(
            "the stored {kind} has version {newer}, and this qsplit reads only up to {VERSION}: \
             a newer qsplit wrote it"
        ),
        Some(version @ 1..) => {
            match content(bytes, heading.len()).and_then(|it| Reader(it, version).all(read)) {
                Ok(value) => return Ok(value),
                Err(Damage(cause)) => format!("the stored {kind} is damaged: {cause}"),
            }
        }
        _ => format!("this is no stored {kind}, or its first line is damaged"),
    };
    Err(Error::Argument(cause))
}

fn content(bytes: &[u8], start: usize) -> Loaded<&[u8]> {
    let parts = bytes.split_last_chunk().filter(|(summed, _)| summed.len() >= start);
    let (summed, &sum) = parts.ok_or(Damage("it ends too early"))?;
    require(checksum(summed) == sum, "its checksum is wrong").map(|()| &summed[start..])
}

pub(super) fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}

pub(super) struct Writer(Vec<u8>);

impl Writer {
    pub(super) fn wide(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    pub(super) fn number(&mut self, number: usize) {
        self.wide(number as u64);
    }

    pub(super) fn flag(&mut self, flag: bool) {
        self.number(flag.into());
    }

    pub(super) fn text(&mut self, text: &str) {
        self.number(text.len());
        self.0.extend(text.as_bytes());
    }

    pub(super) fn part(&mut self, part: f64) {
        self.wide(part.to_bits());
    }

    /// The number of `items`, and then each. An item must take a byte at least.
    pub(super) fn list<I: IntoIterator<IntoIter: ExactSizeIterator>>(
        &mut self,
        items: I,
        mut write: impl FnMut(&mut Writer, I::Item),
    ) {
        let items = items.into_iter();
        self.number(items.len());
        items.for_each(|item| write(self, item));
    }
}

/// What is left to read, and its version.
pub(super) struct Reader<'a>(&'a [u8], u32);

impl<'a> Reader<'a> {
    fn all<T>(mut self, read: impl FnOnce(&mut Reader) -> Loaded<T>) -> Loaded<T> {
        let value = read(&mut self)?;
        require(self.0.is_empty(), "it goes on after its end").map(|()| value)
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn version(&self) -> u32 {
        self.1
    }

    pub(super) fn wide(&mut self) -> Loaded<u64> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.0.split_off_first().ok_or(Damage("it ends too early"))?;
            number |= u64::from(byte & 0x7f) << shift;
            if *byte < 0x80 {
                return Ok(number);
            }
        }
        damage("a number is too long")
    }

    pub(super) fn below(&mut self, bound: usize) -> Loaded<usize> {
        let number = usize::try_from(self.wide()?).ok().filter(|&number| number < bound);
        number.ok_or(Damage("a number is out of range"))
    }

    pub(super) fn flag(&mut self) -> Loaded<bool> {
        Ok(self.below(2)? == 1)
    }

    /// From 0 to 1.
    pub(super) fn part(&mut self) -> Loaded<f64> {
        let part = f64::from_bits(self.wide()?);
        require((0.0..=1.0).contains(&part), "a number is out of range").map(|()| part)
    }

    /// How many items follow. Each takes a byte at least, so there are no more than bytes are left.
    pub(super) fn count(&mut self) -> Loaded<usize> {
        self.below(self.0.len())
    }

    pub(super) fn text(&mut self) -> Loaded<&'a str> {
        let length = self.count()?;
        let bytes = self.0.split_off(..length).ok_or(Damage("it ends too early"))?;
        str::from_utf8(bytes).or(damage("a name is not UTF-8"))
    }

    pub(super) fn list<T>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Loaded<T>,
    ) -> Loaded<Vec<T>> {
        (0..self.count()?).map(|_| read(self)).collect()
    }
}
