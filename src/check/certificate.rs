//! Checks a certificate: that each function reads only earlier moves of the opponent and, by one
//! SAT call, that no moves of the opponent beat the strategy.

use super::{Rejection, invalid};
use crate::format::aiger::Aiger;
use crate::format::quoted;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Gate, Lit, Names, Prefix, PrenexCircuit, Quantifier, Var};
use crate::sat::{Calls, Sat};

/// Checks that `aiger` is a winning strategy for `qbf`, and returns the value that this shows.
pub(crate) fn check(
    qbf: &PrenexCircuit,
    names: &Names,
    aiger: &Aiger,
    budget: &Budget,
) -> Result<bool, Rejection> {
    let prefix = &qbf.prefix;
    let (value, outputs) = claim(aiger)?;
    let winner = Quantifier::winner_of(value);
    let losers = variables("input", &aiger.input_names, !winner, prefix, names)?;
    let winners = variables("output", &aiger.output_names[..outputs.len()], winner, prefix, names)?;

    // One hash-consed circuit, so that gates which the strategy took from the matrix fall together.
    budget.spend(qbf.circuit.size() + aiger.circuit.size())?;
    let mut game = Circuit::default();
    let outputs = game.import(&aiger.circuit, outputs, |game, i| game.input(losers[i.index()]));
    let mut functions = vec![None; prefix.len()];
    let latest = latest_inputs(&game, prefix);
    for (&var, &function) in winners.iter().zip(&outputs) {
        if let Some(read) = latest[function.node()].filter(|&r| prefix.level(r) > prefix.level(var))
        {
            let [var, read] = [var, read].map(|var| quoted(&*names.of(var)));
            return invalid(format!("the function of {var} reads {read}, which is bound later"));
        }
        functions[var.index()] = Some(function);
    }
    let mut missing = None;
    let matrix = game.import(&qbf.circuit, &[qbf.output], |game, var| {
        if prefix.quantifier(var) == winner && functions[var.index()].is_none() {
            missing = Some(var);
        }
        functions[var.index()].unwrap_or_else(|| game.input(var))
    })[0];
    if let Some(var) = missing {
        return invalid(format!("there is no output for {}", quoted(&*names.of(var))));
    }

    let Some(mut moves) = satisfy(&game, matrix.negate_if(value), budget)? else {
        return Ok(value);
    };
    moves.sort_by_key(|lit| (prefix.level(lit.var()), lit.var()));
    let spell = |lit: &Lit| format!("{} = {}", names.of(lit.var()), u8::from(lit.is_positive()));
    let moves: Vec<String> = moves.iter().map(spell).collect();
    let moves = if moves.is_empty() { "anything".into() } else { moves.join(", ") };
    invalid(format!("the strategy of {winner} loses when {} plays {moves}", !winner))
}

/// The value that the last output claims, and the other outputs.
fn claim(aiger: &Aiger) -> Result<(bool, &[Edge]), Rejection> {
    match (aiger.outputs.split_last(), aiger.output_names.last()) {
        (Some((result, functions)), Some(Some(name))) if name == "result" => {
            match result.as_constant() {
                Some(value) => Ok((value, functions)),
                None => invalid("the output `result` is not constant"),
            }
        }
        _ => invalid("the last output is not named `result`"),
    }
}

/// The variables that `symbols` name, which must be distinct ones of `player`.
fn variables(
    kind: &str,
    symbols: &[Option<String>],
    player: Quantifier,
    prefix: &Prefix,
    names: &Names,
) -> Result<Vec<Var>, Rejection> {
    let mut is_named = vec![false; prefix.len()];
    let variable = |(position, symbol): (usize, &Option<String>)| {
        let Some(name) = symbol else { return invalid(format!("{kind} {position} has no name")) };
        let fault = match names.find(name) {
            None => "is no variable of the formula".into(),
            Some(var) if prefix.quantifier(var) != player => {
                format!("is bound by {}, but for this result {kind}s belong to {player}", !player)
            }
            Some(var) if std::mem::replace(&mut is_named[var.index()], true) => {
                "is repeated".into()
            }
            Some(var) => return Ok(var),
        };
        invalid(format!("{kind} {} {fault}", quoted(name)))
    };
    symbols.iter().enumerate().map(variable).collect()
}

/// For each node, the innermost variable that it reads.
fn latest_inputs(circuit: &Circuit, prefix: &Prefix) -> Vec<Option<Var>> {
    let mut latest: Vec<Option<Var>> = Vec::with_capacity(circuit.len());
    for node in 0..circuit.len() {
        latest.push(match circuit.gate(node) {
            Gate::Input(var) => Some(var),
            Gate::And(operands) => operands
                .iter()
                .filter_map(|edge| latest[edge.node()])
                .max_by_key(|&v| prefix.level(v)),
        });
    }
    latest
}

/// Values of the inputs below `goal` that make it true, if there are any (Tseitin's encoding).
fn satisfy(circuit: &Circuit, goal: Edge, budget: &Budget) -> Result<Option<Vec<Lit>>, Stop> {
    let cone = circuit.cone(&[goal]);
    // AIGER spells a wide gate as many narrow ones. A gate whose only use is as a plain operand is
    // joined to its user again, and gets no variable.
    let mut uses = vec![0usize; circuit.len()];
    for edge in cone.iter().flat_map(|&node| circuit.operands(node)) {
        uses[edge.node()] += if edge.is_negated() { 2 } else { 1 };
    }
    let is_joined = |node: usize| uses[node] == 1 && !circuit.operands(node).is_empty();

    let mut sat = Sat::new(Calls::Long, budget);
    let mut vars: Vec<Option<Var>> = vec![None; circuit.len()];
    for &node in cone.iter().filter(|&&node| !is_joined(node)) {
        vars[node] = Some(sat.new_var());
    }
    let lit = |edge: Edge| vars[edge.node()].expect("not joined").lit(!edge.is_negated());
    let mut inputs = Vec::new();
    for &node in cone.iter().filter(|&&node| !is_joined(node)) {
        let gate = lit(Edge::to(node));
        let mut open = match circuit.gate(node) {
            Gate::And(operands) => operands.to_vec(),
            Gate::Input(var) => {
                inputs.push((var, gate));
                continue;
            }
        };
        let mut all_imply_gate = vec![gate];
        while let Some(operand) = open.pop() {
            budget.spend(16)?;
            if is_joined(operand.node()) {
                open.extend(circuit.operands(operand.node()));
            } else {
                sat.add([!gate, lit(operand)]);
                all_imply_gate.push(!lit(operand));
            }
        }
        sat.add(all_imply_gate);
    }
    sat.add([lit(goal)]);
    let is_satisfiable = sat.solve(&[])?;
    Ok(is_satisfiable.then(|| inputs.iter().map(|&(var, lit)| var.lit(sat.holds(lit))).collect()))
}
