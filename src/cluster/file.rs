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
    write_then_rename(path, |out| write(out).and_then(|()| out.flush()))
}

/// The same, but the file has its name only once its bytes would outlast a power cut.
pub(super) fn write_durably(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    write_then_rename(path, |out| {
        out.write_all(bytes)?;
        out.flush()?;
        out.get_ref().sync_data()
    })
}

fn write_then_rename(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<(), Failure> {
    let draft =
        path.with_file_name(format!(".{}.part", path.file_name().unwrap_or_default().display()));
    let attempt = || {
        write(&mut BufWriter::with_capacity(1 << 16, File::create(&draft)?))?;
        fs::rename(&draft, path)
    };
    attempt().map_err(|cause| {
        let _ = fs::remove_file(&draft);
        Failure::writing(path, &cause)
    })
}
