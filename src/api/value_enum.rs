//! Lets a program that uses `clap` take an [`Engine`] or a [`Format`] as an argument.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::{Engine, Format};

impl ValueEnum for Engine {
    fn value_variants<'a>() -> &'a [Engine] {
        Engine::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.name().into())
    }
}

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Format] {
        Format::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let value = PossibleValue::new(self.name());
        Some(match self {
            Format::Qdimacs => {
                value.help("A prefix and clauses: QDIMACS 1.1, DQDIMACS or DIMACS").alias("dimacs")
            }
            Format::Qcir => value.help("A circuit: QCIR-G14, prenex or not, or DQCIR"),
            Format::Qaiger => value.help("An and-inverter graph whose inputs have levels"),
            Format::Smtlib => value.help("SMT-LIB 2.6 over Bool and bit-vectors").alias("smt2"),
            Format::Formula => {
                value.help("Textbook notation, such as `forall p. exists q. p <-> q`")
            }
        })
    }
}
