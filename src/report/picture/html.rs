//! A picture as one page that loads nothing: the steps beside the drawing.

use std::io::{self, Write};

use html_escape::encode_text;

use super::Drawing;
use super::svg::{self, Marks};
use crate::report::outline::{Line, Visit};

pub(super) fn write(picture: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let (title, style) = (encode_text(&picture.title), include_str!("page.css"));
    write!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<header>
<h1>{title}</h1>
<button id="back">Back</button> <button id="next">Next</button> <output id="progress"></output>
<p><kbd>→</kbd> <kbd>←</kbd> step, <kbd>Home</kbd> <kbd>End</kbd> jump, <kbd>F</kbd> folds a subtree</p>
</header>
<main>
<section id="steps" aria-label="Steps">
"#
    )?;
    let outline = &picture.outline;
    for visit in outline.tour() {
        match visit {
            Visit::Enter(0) => write_steps(out, &outline.sections[0].lines, 0)?,
            Visit::Leave(0) => write_steps(out, &outline.sections[0].closing, 0)?,
            Visit::Enter(index) => {
                let label = encode_text(&outline.sections[index].label);
                writeln!(
                    out,
                    r#"<details open><summary class="step" data-section="{index}">{label}</summary>"#
                )?;
                write_steps(out, &outline.sections[index].lines, index)?;
            }
            Visit::Leave(index) => {
                write_steps(out, &outline.sections[index].closing, index)?;
                writeln!(out, "</details>")?;
            }
        }
    }
    writeln!(out, "<hr>")?;
    write_steps(out, &outline.conclusion, 0)?;
    writeln!(out, "</section>\n<section id=\"drawing\" aria-label=\"Drawing\">")?;
    svg::write(picture, Marks::None, out)?;
    let script = include_str!("page.js");
    writeln!(out, "</section>\n</main>\n<script>\n{script}</script>\n</body>\n</html>")
}

fn write_steps(out: &mut dyn Write, lines: &[Line], section: usize) -> io::Result<()> {
    for Line { text, remark, is_formula, .. } in lines {
        let class = if *is_formula { "step" } else { "step words" };
        write!(out, r#"<p class="{class}" data-section="{section}">{}"#, encode_text(text))?;
        if !remark.is_empty() {
            write!(out, " <small>{}</small>", encode_text(remark))?;
        }
        writeln!(out, "</p>")?;
    }
    Ok(())
}
