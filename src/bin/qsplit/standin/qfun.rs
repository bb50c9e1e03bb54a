//! QFUN, by Mikoláš Janota.

use super::table::{Effect::*, Program, Row, Style, Takes::*};

pub(super) const QFUN: Program = Program {
    documented: &[
        Row(Enumerate, Nothing, "-E"),
        Row(Verbose, Nothing, "-v"),
        Row(Tune, Nothing, "-a -c -l -p -r -s --no-a --no-c --no-l --no-p --no-r --no-s --no-enum"),
        Row(Tune, Number, "-S --seed -b --blocking -i --interval -n --initial"),
    ],
    former: &[Row(Enumerate, Number, "--enum"), Row(Tune, Word, "--external-sat")],
    ..Program::plain("qfun", Style::Qfun)
};
