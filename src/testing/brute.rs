//! Truth by trying every assignment.

use crate::logic::{
    Circuit, Edge, Extent, Gate, Lit, Outcome, PrenexCircuit, Quantifier, Strategy, Var,
};

/// The value of the matrix under each assignment; bit `i` of the index is variable `i`.
pub(crate) fn truth_table(qbf: &PrenexCircuit) -> Vec<bool> {
    let cone = qbf.circuit.cone(&[qbf.output]);
    let rows = 1usize << qbf.prefix.len();
    let mut words = vec![0u64; qbf.circuit.len()];
    let mut table = Vec::with_capacity(rows);
    for first in (0..rows).step_by(64) {
        for &node in &cone {
            words[node] = match qbf.circuit.gate(node) {
                Gate::Input(var) => {
                    (0..64).map(|row| (((first + row) >> var.index() & 1) as u64) << row).sum()
                }
                Gate::And(operands) => operands.iter().fold(!0, |word, edge| {
                    word & if edge.is_negated() { !words[edge.node()] } else { words[edge.node()] }
                }),
            };
        }
        let word = words[qbf.output.node()];
        table
            .extend((0..rows.min(64)).map(|row| (word >> row & 1 == 1) != qbf.output.is_negated()));
    }
    table
}

/// The truth value once `fixed` are true.
pub(crate) fn value_after(qbf: &PrenexCircuit, fixed: &[Lit]) -> bool {
    fn play(qbf: &PrenexCircuit, table: &[bool], vars: &[Var], row: usize) -> bool {
        let Some((&var, rest)) = vars.split_first() else { return table[row] };
        let mut branches =
            [0, 1].into_iter().map(|b| play(qbf, table, rest, row | b << var.index()));
        if qbf.prefix.is_existential(var) { branches.any(|b| b) } else { branches.all(|b| b) }
    }
    let mut vars: Vec<Var> = qbf.prefix.vars().collect();
    vars.retain(|&var| fixed.iter().all(|lit| lit.var() != var));
    vars.sort_by_key(|&var| qbf.prefix.level(var));
    let row = fixed.iter().filter(|lit| lit.is_positive()).map(|lit| 1 << lit.var().index()).sum();
    play(qbf, &truth_table(qbf), &vars, row)
}

pub(crate) fn value(qbf: &PrenexCircuit) -> bool {
    value_after(qbf, &[])
}

/// The value and a whole strategy, by expanding every variable. It ignores unused variables.
pub(crate) fn solve(qbf: &PrenexCircuit) -> Outcome {
    let used = qbf.used_vars();
    let mut vars: Vec<Var> = qbf.prefix.vars().filter(|var| used[var.index()]).collect();
    vars.sort_by_key(|&var| qbf.prefix.level(var));
    let value = value(qbf);
    let winner = Quantifier::winner_of(value);
    let mut circuit = qbf.circuit.clone();
    let mut wins = qbf.output.negate_if(!value);
    let mut definitions = Vec::new();
    for &var in vars.iter().rev() {
        let mut next = Circuit::default();
        let [low, high] = [false, true].map(|value| {
            let fix =
                |c: &mut Circuit, v| if v == var { Edge::constant(value) } else { c.input(v) };
            next.import(&circuit, &[wins], fix)[0]
        });
        let [low, high] = circuit.import(&next, &[low, high], Circuit::input)[..] else { panic!() };
        if qbf.prefix.quantifier(var) == winner {
            definitions.push((var, high));
            wins = circuit.or([low, high]);
        } else {
            wins = circuit.and([low, high]);
        }
    }
    let strategy = Strategy::from_definitions(circuit, &definitions, &qbf.prefix, winner);
    Outcome::with_strategy(value, strategy)
}

/// Asserts that `outcome` has the right value and winning evidence of at least the `wanted` kind.
#[track_caller]
pub(crate) fn assert_wins(qbf: &PrenexCircuit, outcome: &Outcome, wanted: Extent) {
    let outcome = &super::closed(qbf, outcome);
    assert_eq!(outcome.value, value(qbf), "wrong value");
    assert!(outcome.evidence >= wanted, "{:?} is less than {wanted:?}", outcome.evidence);
    if let Some(block) = qbf.prefix.blocks().first()
        && block.quantifier == outcome.winner()
        && outcome.evidence >= Extent::Move
    {
        let first_move = outcome.strategy.first_move(&block.vars);
        assert_eq!(value_after(qbf, &first_move), outcome.value, "{first_move:?} loses");
    }
    if outcome.evidence == Extent::Strategy {
        assert_strategy_wins(qbf, outcome);
    }
}

#[track_caller]
fn assert_strategy_wins(qbf: &PrenexCircuit, outcome: &Outcome) {
    let PrenexCircuit { prefix, .. } = qbf;
    let strategy = &outcome.strategy;
    let mut played = strategy.circuit.clone();
    let is_winners = |var: Var| prefix.quantifier(var) == outcome.winner();
    for var in prefix.vars().filter(|&var| is_winners(var)) {
        for node in played.cone(&[strategy.function(var)]) {
            if let Gate::Input(read) = played.gate(node) {
                let allowed = !is_winners(read) && prefix.level(read) < prefix.level(var);
                assert!(allowed, "{var:?} reads {read:?}");
            }
        }
    }
    let output = played.import(&qbf.circuit, &[qbf.output], |played, var| {
        if is_winners(var) { strategy.function(var) } else { played.input(var) }
    })[0];
    let played = PrenexCircuit { prefix: prefix.clone(), circuit: played, output };
    assert!(truth_table(&played).iter().all(|&row| row == outcome.value), "the strategy loses");
}
