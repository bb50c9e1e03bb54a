//! The folder in which a plan keeps what it has found: the file `plan`, and findings numbered from 1.
//!
//! Invariant: a file that has its name is whole, and one process at a time writes.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::Failure;
use super::file::write_durably;

const PLAN: &str = "plan";
/// Hidden, like the drafts of files.
const LOCK: &str = ".lock";

#[derive(Debug)]
pub(crate) struct Journal {
    folder: PathBuf,
    /// The findings that have been read or written.
    count: usize,
    /// The system lets go of it however the process ends.
    _lock: File,
}

impl Journal {
    /// Makes the folder if there is none. One with other files is refused.
    pub(crate) fn open(folder: &Path) -> Result<Journal, Failure> {
        let refusal = |kind, cause: &str| {
            Failure::Output(io::Error::new(kind, format!("{} {cause}", folder.display())))
        };
        let is_foreign =
            |entry: fs::DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
        let has_files = folder.read_dir().is_ok_and(|entries| entries.flatten().any(is_foreign));
        if has_files && !folder.join(PLAN).is_file() {
            return Err(refusal(ErrorKind::DirectoryNotEmpty, "is not empty, and holds no plan"));
        }
        let lock = fs::create_dir_all(folder).and_then(|()| File::create(folder.join(LOCK)));
        let lock = lock.map_err(|cause| Failure::writing(folder, &cause))?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => {
                Err(refusal(ErrorKind::ResourceBusy, "is in use by another run"))
            }
            // Some network file systems have no locks.
            Ok(()) | Err(TryLockError::Error(_)) => {
                Ok(Journal { folder: folder.to_owned(), count: 0, _lock: lock })
            }
        }
    }

    pub(crate) fn plan_path(&self) -> PathBuf {
        self.folder.join(PLAN)
    }

    fn next_path(&self) -> PathBuf {
        self.folder.join(format!("{:06}.finding", self.count + 1))
    }

    pub(crate) fn read_plan(&self) -> Result<Option<Vec<u8>>, Failure> {
        read(&self.plan_path())
    }

    pub(crate) fn write_plan(&self, bytes: &[u8]) -> Result<(), Failure> {
        write_durably(&self.plan_path(), bytes)
    }

    /// The next finding of earlier runs, with its file.
    pub(crate) fn read_next(&mut self) -> Result<Option<(PathBuf, Vec<u8>)>, Failure> {
        let path = self.next_path();
        let Some(bytes) = read(&path)? else {
            let is_finding = |entry: &fs::DirEntry| entry.path().extension() == path.extension();
            let all = self.folder.read_dir().into_iter().flatten().flatten().filter(is_finding);
            return match all.count() > self.count {
                true => Err(Failure::about(&path, "it is missing, and later findings rest on it")),
                false => Ok(None),
            };
        };
        self.count += 1;
        Ok(Some((path, bytes)))
    }

    pub(crate) fn append(&mut self, finding: &[u8]) -> Result<(), Failure> {
        write_durably(&self.next_path(), finding).map(|()| self.count += 1)
    }
}

fn read(path: &Path) -> Result<Option<Vec<u8>>, Failure> {
    match fs::read(path) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(Failure::about(path, &format!("it cannot be read: {cause}"))),
    }
}
