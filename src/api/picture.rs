//! Drawings of trees and diagrams.

use std::io::{self, Write};

use crate::report::picture::Drawing;

/// A drawing of a run, a formula or a decision diagram. It needs no other program.
#[derive(Clone, Debug)]
pub struct Picture(pub(super) Drawing);

impl Picture {
    /// As SVG.
    pub fn svg(&self) -> String {
        text_of(|out| self.0.write_svg(out))
    }

    /// In Graphviz's language.
    pub fn dot(&self) -> String {
        text_of(|out| self.0.write_dot(out))
    }

    /// As one self-contained page, on which branches fold.
    pub fn html(&self) -> String {
        text_of(|out| self.0.write_html(out))
    }
}

pub(super) fn text_of(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut text = Vec::new();
    write(&mut text).expect("memory can be written");
    String::from_utf8(text).expect("only text was written")
}
