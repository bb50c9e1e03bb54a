//! Small random formulas in each input format, and their value by trying every play.

use std::collections::HashMap;

use proptest::prelude::*;

const VARS: usize = 5;
const NUMBERS: [&str; VARS] = ["7", "2", "30", "1", "2147483647"];
const WORDS: [&str; VARS] = ["p'", "größe", "x[1]", "and_1", "3"];

/// Variables in the order of play, each with whether it is existential.
pub type Order = Vec<(u32, bool)>;
pub type Values = HashMap<u32, bool>;

/// Whether ∃ wins from `values`. `holds` may be `None` while variables are open.
pub fn wins(
    order: &[(u32, bool)],
    values: &mut Values,
    holds: &dyn Fn(&Values) -> Option<bool>,
) -> bool {
    if let Some(value) = holds(values) {
        return value;
    }
    let (&(var, goal), rest) = order.split_first().expect("a full assignment has a value");
    if values.contains_key(&var) {
        return wins(rest, values, holds);
    }
    let reached = [false, true].into_iter().any(|value| {
        values.insert(var, value);
        wins(rest, values, holds) == goal
    });
    values.remove(&var);
    reached == goal
}

#[derive(Debug)]
pub struct Game {
    pub text: String,
    names: [&'static str; VARS],
    order: Order,
    /// A variable and its sign for each literal.
    matrix: Vec<Vec<(usize, bool)>>,
    /// Whether `matrix` is a conjunction of disjunctions, or the other way round.
    is_cnf: bool,
}

impl Game {
    /// The value once these variables are set.
    pub fn value(&self, moves: &[(&str, bool)]) -> bool {
        let index = |name| self.names.iter().position(|&own| own == name).unwrap() as u32;
        let mut values = moves.iter().map(|&(name, value)| (index(name), value)).collect();
        wins(&self.order, &mut values, &|values| {
            let decides =
                |&(var, sign): &(usize, bool)| (values[&(var as u32)] == sign) == self.is_cnf;
            let all = || self.matrix.iter().all(|row| row.iter().any(decides));
            (values.len() == VARS).then(|| all() == self.is_cnf)
        })
    }
}

pub fn any_game() -> impl Strategy<Value = Game> {
    let row =
        prop_oneof![1 => Just(vec![]), 30 => prop::collection::vec((0..VARS, any::<bool>()), 1..4)];
    let parts =
        (0..4, 0..=2usize, any::<[bool; VARS]>(), prop::collection::vec(row, 0..6), any::<bool>());
    parts.prop_map(|(style, free, exists, matrix, is_cnf)| {
        let order: Order = (0..VARS).map(|var| (var as u32, var < free || exists[var])).collect();
        let (names, is_cnf) = (if style < 2 { NUMBERS } else { WORDS }, style == 0 || is_cnf);
        let mut game = Game { text: String::new(), names, order, matrix, is_cnf };
        game.text = match style {
            0 => game.qdimacs(free),
            1 | 2 => game.qcir(free),
            _ => game.formula(free),
        };
        game
    })
}

impl Game {
    /// The prefix but for the first `free` variables, a block for each.
    fn prefix(&self, free: usize, block: impl Fn(bool, &str) -> String) -> String {
        self.order[free..]
            .iter()
            .map(|&(var, exists)| block(exists, self.names[var as usize]))
            .collect()
    }

    fn rows(&self, not: &str) -> impl Iterator<Item = Vec<String>> {
        let literal = move |&(var, sign): &(usize, bool)| {
            [if sign { "" } else { not }, self.names[var]].concat()
        };
        self.matrix.iter().map(move |row| row.iter().map(literal).collect())
    }

    fn qdimacs(&self, free: usize) -> String {
        let prefix = self
            .prefix(free, |exists, name| format!("{} {name} 0\n", if exists { 'e' } else { 'a' }));
        let clauses = self.rows("-").map(|row| [row, vec!["0\n".into()]].concat().join(" "));
        format!("p cnf {} {}\n{prefix}{}", i32::MAX, self.matrix.len(), String::from_iter(clauses))
    }

    fn qcir(&self, free: usize) -> String {
        let [outer, inner] = if self.is_cnf { ["and", "or"] } else { ["or", "and"] };
        let mut text = format!("free({})\n", self.names[..free].join(", "));
        text += &self.prefix(free, |exists, name| {
            format!("{}({name})\n", if exists { "exists" } else { "forall" })
        });
        let gates = Vec::from_iter((0..self.matrix.len()).map(|row| format!("g{row}")));
        for (gate, row) in gates.iter().zip(self.rows("-")) {
            text += &format!("{gate} = {inner}({})\n", row.join(", "));
        }
        text + &format!("output(top)\ntop = {outer}({})\n", gates.join(", "))
    }

    fn formula(&self, free: usize) -> String {
        let [outer, inner] = if self.is_cnf {
            [("⊤", " ∧ "), ("⊥", " ∨ ")]
        } else {
            [("⊥", " ∨ "), ("⊤", " ∧ ")]
        };
        let join = |(empty, sign): (&str, &str), parts: Vec<String>| {
            format!("({})", [vec![empty.into()], parts].concat().join(sign))
        };
        let prefix =
            self.prefix(free, |exists, name| format!("{}{name} ", if exists { '∃' } else { '∀' }));
        prefix + &join(outer, self.rows("¬").map(|row| join(inner, row)).collect())
    }
}
