//! Bloqqer 031 to 037, by Armin Biere, Florian Lonsing and Martina Seidl.

use super::table::{Effect::*, Operands, Program, Row, Style, Takes::*};

pub(super) const BLOQQER: Program = Program {
    operands: Operands::InputAndOutput,
    documented: &[
        Row(Output, Level, "--output"),
        Row(NoOutput, Nothing, "-n"),
        Row(Witness, Level, "-m --partial-assignment"),
        Row(IgnoreHeader, Level, "-f --force"),
        Row(Seconds, Level, "--timeout"),
        Row(Verbose, Level, "-v --verbose"),
        // These list its options in various ways.
        Row(Help, Level, "-d --defaults -e --embedded -r --range"),
        Row(Refuse, Word, "--qrat"),
        Row(
            Tune,
            Level,
            "-i --ignore -k --keep -l --log -q --quantify-all -s --strict -u --exp-mini --guess
             --split --bce --ble --eq --ve --exp --hte --cce --hbce --hble --excess --axcess --bound
             --fwmaxoccs --fwmax1size --fwmax2size --bwmaxoccs --bwmax1size --bwmax2size
             --blkmax1occs --blkmax2occs --blkmax1size --blkmax2size --elimoccs --elimsize
             --htesteps --hteoccs --htesize",
        ),
    ],
    ..Program::plain("bloqqer", Style::Bloqqer)
};
