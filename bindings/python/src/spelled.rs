//! The library's enums as the strings that Python's callers use.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use qsplit::{Engine, Family, Format, Free, Operator, Quantifier, Reason, Relation, Word};

/// The choice that has `word` among its names. A refusal lists the first name of each.
fn choose<T: Copy>(
    kind: &str,
    word: &str,
    choices: &[T],
    names: impl Fn(T) -> Vec<&'static str>,
) -> PyResult<T> {
    choices.iter().copied().find(|&choice| names(choice).contains(&word)).ok_or_else(|| {
        let all: Vec<&str> = choices.iter().map(|&choice| names(choice)[0]).collect();
        PyValueError::new_err(format!("{word:?} is no {kind}: choose from {}", all.join(", ")))
    })
}

pub(crate) fn engine(word: &str) -> PyResult<Engine> {
    choose("engine", word, Engine::ALL, |engine| vec![engine.name()])
}

pub(crate) fn format(word: &str) -> PyResult<Format> {
    choose("format", word, Format::ALL, |format| vec![format.name()])
}

pub(crate) fn family(word: &str) -> PyResult<Family> {
    choose("family", word, Family::ALL, |family| family.names().to_vec())
}

pub(crate) fn quantifier(word: &str) -> PyResult<Quantifier> {
    choose("quantifier", word, &[Quantifier::Exists, Quantifier::Forall], |quantifier| {
        match quantifier {
            Quantifier::Exists => vec!["exists", "e", "∃"],
            Quantifier::Forall => vec!["forall", "a", "∀"],
        }
    })
}

pub(crate) fn free(word: &str) -> PyResult<Free> {
    choose("place for free variables", word, &[Free::Innermost, Free::Outermost], |free| {
        vec![if free == Free::Innermost { "innermost" } else { "outermost" }]
    })
}

pub(crate) fn operator(symbol: &str) -> Option<Operator> {
    Some(match symbol {
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        "rem" => Operator::Remainder,
        "%" => Operator::Modulo,
        "&" => Operator::And,
        "|" => Operator::Or,
        "^" => Operator::Xor,
        "<<" => Operator::ShiftLeft,
        ">>" => Operator::ShiftRight,
        _ => return None,
    })
}

pub(crate) fn relation(symbol: &str) -> Option<Relation> {
    Some(match symbol {
        "==" => Relation::Equal,
        "!=" => Relation::Unequal,
        "<" => Relation::Less,
        "<=" => Relation::AtMost,
        ">" => Relation::Greater,
        ">=" => Relation::AtLeast,
        _ => return None,
    })
}

/// By name, the width of each word and whether it is signed.
pub(crate) type Sorts = std::collections::HashMap<String, (usize, bool)>;

pub(crate) fn of_words(words: Vec<Word>) -> Sorts {
    words.iter().map(|word| (word.name().into(), (word.width(), word.is_signed()))).collect()
}

pub(crate) fn of_blocks(
    blocks: Vec<(Quantifier, Vec<String>)>,
) -> Vec<(&'static str, Vec<String>)> {
    blocks.into_iter().map(|(quantifier, names)| (of_quantifier(quantifier), names)).collect()
}

pub(crate) fn of_quantifier(quantifier: Quantifier) -> &'static str {
    match quantifier {
        Quantifier::Exists => "exists",
        Quantifier::Forall => "forall",
    }
}

pub(crate) fn of_reason(reason: Reason) -> &'static str {
    match reason {
        Reason::Time => "timeout",
        Reason::Memory => "memory",
        Reason::Cancelled => "interrupted",
        Reason::TooLarge => "too large",
        _ => "internal error",
    }
}

pub(crate) fn circuit_format(word: &str) -> PyResult<qsplit::CircuitFormat> {
    use qsplit::CircuitFormat::{AsciiAiger, BinaryAiger, Blif, Qbfcert, Verilog};
    match word {
        "aag" => Ok(AsciiAiger),
        "aig" => Ok(BinaryAiger),
        "qbfcert" => Ok(Qbfcert),
        "verilog" => Ok(Verilog),
        "blif" => Ok(Blif),
        _ => Err(PyValueError::new_err(format!(
            "{word:?} is no format for functions: there are aag, aig, qbfcert, verilog and blif"
        ))),
    }
}
