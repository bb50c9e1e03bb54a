//! The file that `--picture` names.

use std::path::Path;

use qsplit::Picture;

use super::{Error, output};

pub(super) struct PictureFile<'a> {
    path: &'a Path,
    text: fn(&Picture) -> String,
}

impl PictureFile<'_> {
    /// Fails now, before the work, if the picture could not be written.
    pub(super) fn at(path: &Path) -> Result<PictureFile<'_>, Error> {
        let extension = path.extension().and_then(|e| e.to_str()).map(str::to_ascii_lowercase);
        let text = match extension.as_deref() {
            Some("svg") => Picture::svg,
            Some("dot" | "gv") => Picture::dot,
            Some("html" | "htm") => Picture::html,
            _ => {
                let rule = "the name of a picture ends in .svg, .dot or .html";
                return Err(Error::Usage(format!("{rule}: {}", path.display())));
            }
        };
        output::check_writable(path)?;
        Ok(PictureFile { path, text })
    }

    pub(super) fn write(&self, picture: &Picture) -> Result<(), Error> {
        output::write_text(self.path, &(self.text)(picture))
    }
}
