//! What `convert` writes is within the standards, and what it once wrote reads as it did.

mod cleansed;
mod games;
mod qdimacs;
mod releases;

use proptest::prelude::*;
use qsplit::{Format, Options, Qbf};

use games::Game;

fn text_of(write: impl FnOnce(&mut Vec<u8>) -> Result<(), qsplit::Error>) -> String {
    let mut text = Vec::new();
    write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn as_qdimacs(qbf: &Qbf) -> qdimacs::File {
    let text = text_of(|out| qbf.write(Format::Qdimacs, out));
    qdimacs::File::read(&text).unwrap_or_else(|fault| panic!("{fault}:\n{text}"))
}

fn as_cleansed(qbf: &Qbf) -> cleansed::File {
    let text = text_of(|out| qbf.write_cleansed(out, &Options::new()));
    cleansed::File::read(&text).unwrap_or_else(|fault| panic!("{fault}:\n{text}"))
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, cases: 600, ..Default::default() })]

    #[test]
    fn both_forms_are_strict_and_keep_the_value(game in games::any_game()) {
        let qbf: Qbf = game.text.parse().unwrap();
        for qbf in [&qbf, &qbf.preprocess(&Options::new()).unwrap()] {
            prop_assert_eq!(as_qdimacs(qbf).value(&[]), game.value(&[]), "{}", game.text);
            prop_assert_eq!(as_cleansed(qbf).value(&[]), game.value(&[]), "{}", game.text);
        }
    }

    /// Were two variables mixed up, some pair of moves would show it.
    #[test]
    fn each_variable_is_found_by_its_number_or_name(game in games::any_game(), row: u8) {
        let qbf: Qbf = game.text.parse().unwrap();
        let (clauses, circuit) = (as_qdimacs(&qbf), as_cleansed(&qbf));
        let names = qbf.variables();
        let moves = Vec::from_iter(names.iter().enumerate().map(|(at, name)| (&**name, row >> at & 1 == 1)));
        let numbered = |number: &dyn Fn(&str) -> u32| {
            Vec::from_iter(moves.iter().map(|&(name, value)| (number(name), value)))
        };
        let expected = game.value(&moves);
        prop_assert_eq!(clauses.value(&numbered(&|name| clauses.number(name))), expected);
        prop_assert_eq!(circuit.value(&numbered(&|name| circuit.number(name))), expected);
    }
}

/// The random games reach what there is to mend.
#[test]
fn the_games_break_each_rule() {
    use proptest::strategy::ValueTree;
    let mut runner = proptest::test_runner::TestRunner::deterministic();
    let games = (0..600).map(|_| games::any_game().new_tree(&mut runner).unwrap().current());
    let faults =
        Vec::from_iter(games.filter_map(|Game { text, .. }| qdimacs::File::read(&text).err()));
    for rule in ["innermost", "no clause has", "empty clause", "empty matrix", "same quantifier"] {
        assert!(faults.iter().any(|fault| fault.contains(rule)), "{rule}");
    }
}

#[test]
fn a_family_is_written_as_defined_and_is_strict_once_converted() {
    let defined = text_of(|out| qsplit::Family::Nim.generate(3, 0)?.write(Format::Qdimacs, out));
    assert!(qdimacs::File::read(&defined).is_err_and(|fault| fault.contains("no clause has")));
    assert!(!as_qdimacs(&defined.parse().unwrap()).value(&[]));
}

#[test]
fn a_mended_file_keeps_the_winning_move() {
    let qbf: Qbf = "p cnf 9 1\na 4 9 0\n4 -9 0\n".parse().unwrap();
    let mended: Qbf = text_of(|out| qbf.write(Format::Qdimacs, out)).parse().unwrap();
    let options = Options::new().witness(true).certificate(true);
    let answer = mended.solve(&options);
    assert_eq!(answer.witness().unwrap(), [("4".to_owned(), false), ("9".to_owned(), true)]);
    // ∀'s strategy for the original still wins.
    let strategy = qbf.solve(&options).certificate().unwrap().clone();
    let text = text_of(|out| Ok(strategy.write(qsplit::CircuitFormat::AsciiAiger, out)?));
    let evidence = qsplit::Evidence::read(text.as_bytes(), &options).unwrap();
    assert!(!mended.check(evidence, &options).unwrap().value());
}
