//! Standard output, standard error, and files that are written whole or not at all.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::Error;

/// Writes to standard output through a buffer. A closed pipe or a full disk is an error.
pub(super) fn print<T>(write: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T, Error> {
    buffered(io::stdout().lock(), write)
        .map_err(|cause| Error::Output { target: "to standard output".into(), cause })
}

/// Writes a line to standard error. Unlike `eprintln!` it survives a closed stream.
pub(super) fn note(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Writes to the file `path` or, for none or `-`, to standard output.
pub(super) fn write_to<T>(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> Result<T, Error> {
    match path {
        Some(path) if path != Path::new("-") => write_file(path, write),
        _ => print(write),
    }
}

/// The same for a call of the library, which can also fail for reasons of its own.
pub(super) fn write_call(
    path: Option<&Path>,
    call: impl FnOnce(&mut dyn Write) -> Result<(), qsplit::Error>,
) -> Result<(), Error> {
    let mut failure = None;
    let written = write_to(path, |out| match call(out) {
        Ok(()) => Ok(()),
        Err(qsplit::Error::Output(cause)) => Err(cause),
        Err(other) => Err(io::Error::other(failure.insert(other).to_string())),
    });
    failure.map_or(written, |failure| Err(failure.into()))
}

pub(super) fn write_text(path: &Path, text: &str) -> Result<(), Error> {
    write_to(Some(path), |out| out.write_all(text.as_bytes()))
}

/// Writes beside `path` and renames at the end, so that a failure leaves what was there before.
fn write_file<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> Result<T, Error> {
    replace(path, write).map_err(|cause| Error::writing(path, cause))
}

/// Fails now if [`write_file`] could not even begin later.
pub(super) fn check_writable(path: &Path) -> Result<(), Error> {
    let checked = match fs::metadata(path) {
        Ok(existing) if existing.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(existing) if !existing.is_file() => Ok(()),
        _ if path == Path::new("-") => Ok(()),
        _ => draft_beside(path).map(drop),
    };
    checked.map_err(|cause| Error::writing(path, cause))
}

fn replace<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe must be written to, not replaced.
        return buffered(File::options().write(true).open(path)?, write);
    }
    let (draft, path) = draft_beside(path)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    let result = buffered(draft.as_file(), write)?;
    draft.persist(path)?;
    Ok(result)
}

/// A temporary file, and the path to give it. That is not a symbolic link, which thus stays one.
fn draft_beside(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let create = |draft: &Path| File::create_new(draft);
    Ok((tempfile::Builder::new().prefix(".qsplit-").make_in(folder, create)?, path))
}

fn buffered<T>(
    stream: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let mut out = BufWriter::with_capacity(1 << 16, stream);
    let result = write(&mut out)?;
    out.flush()?;
    Ok(result)
}
