//! Writing a file of the folder, whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::Failure;

/// Writes under a hidden name first, so that no solver finds half a job.
pub(super) fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let draft =
        path.with_file_name(format!(".{}.part", path.file_name().unwrap_or_default().display()));
    let attempt = || {
        let mut out = BufWriter::with_capacity(1 << 16, File::create(&draft)?);
        write(&mut out)?;
        out.flush()?;
        fs::rename(&draft, path)
    };
    attempt().map_err(|cause| {
        let _ = fs::remove_file(&draft);
        Failure::writing(path, &cause)
    })
}
