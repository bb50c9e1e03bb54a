//! CQESTO, by Mikoláš Janota.

use super::table::{Effect::*, Program, Row, Style, Takes::*};

pub(super) const CQESTO: Program = Program {
    bundles: true,
    documented: &[
        Row(Enumerate, Nothing, "-X --enumerate"),
        Row(Verbose, Nothing, "-v"),
        Row(Tune, Nothing, "-a -e -f -l -p -s -u --no-a --no-e --no-f --no-l --no-p --no-s --no-u"),
    ],
    former: &[Row(Tune, Nothing, "-c --no-c")],
    ..Program::plain("cqesto", Style::Cqesto)
};
