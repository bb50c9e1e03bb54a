//! The formulas that the arguments of `compare` name.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use tempfile::NamedTempFile;

use crate::Error;
use crate::input::is_stdin;
use crate::limits::{Limits, killable};

/// What is kept beside formulas. Any other file of a folder is taken for one.
const OTHER_EXTENSIONS: [&str; 15] = [
    "aag", "aig", "csv", "dot", "html", "json", "log", "md", "out", "png", "py", "qrp", "sh",
    "svg", "tsv",
];
const OTHER_STEMS: [&str; 3] = ["LICENSE", "Makefile", "README"];

pub(super) enum Subject {
    File(PathBuf),
    /// Text that came without a file, saved so that every run can read it.
    Saved(&'static str, NamedTempFile),
}

impl Subject {
    pub(super) fn name(&self) -> String {
        match self {
            Subject::File(path) => path.display().to_string(),
            Subject::Saved(name, _) => (*name).into(),
        }
    }

    pub(super) fn path(&self) -> &Path {
        match self {
            Subject::File(path) => path,
            Subject::Saved(_, file) => file.path(),
        }
    }

    fn saved(name: &'static str, text: &[u8]) -> Result<Subject, Error> {
        let file = NamedTempFile::new().and_then(|mut file| file.write_all(text).map(|()| file));
        let failed = |cause| Error::Output { target: "a temporary file".into(), cause };
        Ok(Subject::Saved(name, file.map_err(failed)?))
    }
}

pub(super) fn collect(
    paths: &[PathBuf],
    expression: Option<&str>,
    limits: &Limits,
) -> Result<Vec<Subject>, Error> {
    let mut subjects = Vec::new();
    let mut files = IndexSet::new();
    for path in paths {
        if is_stdin(path) {
            subjects.push(Subject::saved("<stdin>", &content(path)?.1)?);
        } else if path.metadata().map_err(|cause| unreadable(path, &cause))?.is_dir() {
            files.extend(search(path, limits)?);
        } else {
            files.insert(path.clone());
        }
    }
    if let Some(text) = expression {
        subjects.push(Subject::saved("<expression>", text.as_bytes())?);
    }
    subjects.extend(files.into_iter().map(Subject::File));
    Ok(subjects)
}

fn unreadable(path: &Path, cause: &std::io::Error) -> Error {
    Error::Failed(format!("{}: {cause}", path.display()))
}

/// The name and the bytes of a file or, for `-`, of standard input.
pub(super) fn content(path: &Path) -> Result<(String, Vec<u8>), Error> {
    let mut bytes = Vec::new();
    let (name, read) = killable(|| match is_stdin(path) {
        true => ("<stdin>".into(), std::io::stdin().read_to_end(&mut bytes)),
        false => {
            let read = std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes));
            (path.display().to_string(), read)
        }
    });
    read.map_err(|cause| Error::Failed(format!("{name}: cannot open: {cause}")))?;
    Ok((name, bytes))
}

/// The formulas below `folder`, sorted. Links to folders are not followed, since they can loop.
fn search(folder: &Path, limits: &Limits) -> Result<Vec<PathBuf>, Error> {
    let (mut found, mut open) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = open.pop() {
        for entry in folder.read_dir().map_err(|cause| unreadable(&folder, &cause))? {
            limits.check()?;
            let entry = entry.map_err(|cause| unreadable(&folder, &cause))?;
            let path = entry.path();
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                open.push(path);
            } else if may_be_formula(&path) {
                found.push(path);
            }
        }
    }
    found.sort();
    Ok(found)
}

fn may_be_formula(path: &Path) -> bool {
    let other = path.extension().is_some_and(|own| OTHER_EXTENSIONS.iter().any(|&e| own == e))
        || path.file_stem().is_some_and(|own| OTHER_STEMS.iter().any(|&stem| own == stem));
    // A broken link gets its row of errors.
    !other && path.metadata().ok().is_none_or(|metadata| metadata.is_file())
}
