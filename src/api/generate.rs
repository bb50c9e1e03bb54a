//! Instances of the known families.

use super::{Error, Qbf};
use crate::generate::Family;
use crate::instance::{Body, Format, Instance};
use crate::logic::Names;

impl Family {
    /// The instance of `size`, in clauses. Only [`Family::Random`] uses the `seed`.
    ///
    /// ```
    /// let mut text = Vec::new();
    /// qsplit::Family::Parity.generate(2, 0)?.write(qsplit::Format::Qdimacs, &mut text)?;
    /// assert!(text.starts_with(b"p cnf"));
    /// # Ok::<(), qsplit::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the size is too small for the definition, or too large to hold.
    pub fn generate(self, size: usize, seed: u64) -> Result<Qbf, Error> {
        if !self.sizes().contains(&size) {
            let (name, (smallest, largest)) = (self.names()[0], self.sizes().into_inner());
            return Err(Error::Argument(format!(
                "the size of `{name}` must be from {smallest} to {largest}, not {size}"
            )));
        }
        let cnf = self.instance(size, seed);
        let names = Names::Numbers((1..=cnf.prefix.len() as u32).collect());
        let instance = Instance::new(Body::Cnf(cnf), names, Vec::new(), Format::Qdimacs);
        let mut qbf = Qbf::new(instance);
        qbf.is_verbatim = true;
        Ok(qbf)
    }
}
