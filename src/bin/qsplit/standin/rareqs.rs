//! RAReQS 1.1, by Mikoláš Janota.

use super::table::{Effect::*, Program, Row, Style, Takes::*};

pub(super) const RAREQS: Program = Program {
    release_on_stderr: Some("RAReQS 1.1"),
    bundles: true,
    documented: &[
        Row(Verbose, Nothing, "-v"),
        Row(Refuse, Nothing, "--test"),
        // With the bundles that it recommends, since qsplit under its own name splits none.
        Row(Tune, Nothing, "-i -u -b -p -r -uu -uupb -uupbh3"),
        Row(Tune, Number, "-h"),
    ],
    undocumented: &[Row(Tune, Nothing, "--qube")],
    ..Program::plain("rareqs", Style::Rareqs)
};
