//! Pictures of trees and diagrams: SVG, DOT, or one self-contained HTML page.

mod diagram;
mod dot;
mod drawing;
mod html;
mod layout;
mod svg;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

pub(crate) use diagram::MOST_NODES;
pub(super) use diagram::{diagram_graph, diagram_lines};
pub(crate) use drawing::Drawing;
pub(super) use drawing::{Arc, Graph, Node, Stroke, Tone};
use svg::Marks;

impl Drawing {
    pub(crate) fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        svg::write(self, Marks::None, out)
    }

    pub(crate) fn write_stepped_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        svg::write(self, Marks::Steps(&self.outline), out)
    }

    pub(crate) fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        dot::write(self, out)
    }

    pub(crate) fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        html::write(self, out)
    }
}
