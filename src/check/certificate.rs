//! Checks a certificate: that each function reads only moves that its variable sees and, with the
//! functions put into the matrix, that no moves of the opponent beat the strategy.

use rustc_hash::FxHashMap;

use super::game::{lost_beside_goal, reaches_goal};
use super::lemmas::{Roles, follow};
use super::rejection::{Rejection, invalid};
use super::satisfy::satisfy;
use super::shortcut::race;
use crate::format::aiger::Aiger;
use crate::format::quoted;
use crate::format::spelling::numbers;
use crate::limits::{Budget, Stop};
use crate::logic::{AnyPrefix, Circuit, Edge, Gate, Lit, Names, PrenexCircuit, Quantifier, Var};

/// The functions of a file, under the formula's variables.
struct Claim<'a> {
    winner: Quantifier,
    losers: Vec<Var>,
    winners: Vec<Var>,
    outputs: &'a [Edge],
    /// Whether a variable without an output is one whose value does not matter.
    may_omit: bool,
}

/// Checks that `aiger` is a winning strategy for `qbf`, and returns the value that this shows.
pub(crate) fn check<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    names: &Names,
    aiger: &Aiger,
    threads: usize,
    budget: &Budget,
) -> Result<bool, Rejection> {
    let claim = Claim::of(aiger, None, qbf, names)?;
    let (mut game, winner) = (Circuit::default(), claim.winner);
    if !P::IS_LINEAR && winner == Quantifier::Forall {
        let cause = "functions of ∀ take no dependency quantifiers; a list of moves refutes a DQBF";
        return Err(Rejection::Unsupported(cause.into()));
    }
    let matrix = played(qbf, names, aiger, &claim, &mut game, budget)?;
    let lost = matrix.negate_if(winner.goal());
    match find_loss(qbf, aiger, &claim, (&game, lost), threads, budget)? {
        None => Ok(winner.goal()),
        Some(moves) => invalid(format!(
            "the strategy of {winner} loses when {} plays {}",
            !winner,
            spelled(moves, &qbf.prefix, names)
        )),
    }
}

/// Moves under which the strategy has `lost`, which is an edge of `game`.
fn find_loss(
    qbf: &PrenexCircuit<impl AnyPrefix>,
    aiger: &Aiger,
    claim: &Claim,
    (game, lost): (&Circuit, Edge),
    threads: usize,
    budget: &Budget,
) -> Result<Option<Vec<Lit>>, Stop> {
    let plain = |threads, budget: &Budget| satisfy(game, lost, threads, budget);
    if let Some(lemmas) = &aiger.lemmas {
        let roles = claim.roles();
        let shortcut =
            |threads, budget: &Budget| follow(lemmas, aiger, qbf, &roles, threads, budget);
        return race(lemmas.size(), threads, budget, shortcut, plain);
    }
    let Some(hints) = &aiger.hints else { return plain(threads, budget) };
    let shortcut = |threads, budget: &Budget| {
        let (mut game, edges) = (game.clone(), Vec::from_iter(hints.edges()));
        let input = |game: &mut Circuit, input: Var| game.input(claim.losers[input.index()]);
        let hints = hints.moved(game.import(&aiger.circuit, &edges, input));
        let (cut, lost_beside) = lost_beside_goal(&game, &hints, lost, budget)?;
        Ok(reaches_goal(&game, &hints, budget)?
            && satisfy(&cut, lost_beside, threads, budget)?.is_none())
    };
    race(aiger.circuit.size(), threads, budget, shortcut, plain)
}

/// Whether the lemmas alone show that the strategy wins. The plain check would hide that they do not.
#[cfg(test)]
pub(crate) fn lemmas_suffice(qbf: &PrenexCircuit, names: &Names, aiger: &Aiger) -> bool {
    let (Ok(claim), Some(lemmas)) = (Claim::of(aiger, None, qbf, names), &aiger.lemmas) else {
        return false;
    };
    follow(lemmas, aiger, qbf, &claim.roles(), 1, &Budget::unlimited()) == Ok(true)
}

/// Checks that for `qbf`, which is ∀ inputs ∃ outputs, `aiger` gives outputs that satisfy the matrix
/// wherever any do.
pub(crate) fn check_synthesis(
    qbf: &PrenexCircuit,
    names: &Names,
    aiger: &Aiger,
    threads: usize,
    budget: &Budget,
) -> Result<(), Rejection> {
    let claim =
        Claim { may_omit: false, ..Claim::of(aiger, Some(Quantifier::Exists), qbf, names)? };
    let mut game = Circuit::default();
    let served = played(qbf, names, aiger, &claim, &mut game, budget)?;
    // Mostly every input is served, and that is the easier question.
    if find_loss(qbf, aiger, &claim, (&game, !served), threads, budget)?.is_none() {
        return Ok(());
    }
    let possible = game.import(&qbf.circuit, &[qbf.output], |game, var| game.input(var))[0];
    let missed = game.and([possible, !served]);
    let Some(mut moves) = satisfy(&game, missed, threads, budget)? else { return Ok(()) };
    moves.retain(|lit| !qbf.prefix.is_existential(lit.var()));
    invalid(format!(
        "the functions fail on {}, where other outputs would do",
        spelled(moves, &qbf.prefix, names)
    ))
}

/// The matrix in `game`, with the functions put in for their variables.
fn played<P: AnyPrefix>(
    qbf: &PrenexCircuit<P>,
    names: &Names,
    aiger: &Aiger,
    claim: &Claim,
    game: &mut Circuit,
    budget: &Budget,
) -> Result<Edge, Rejection> {
    let (prefix, &Claim { winner, ref losers, ref winners, outputs, may_omit }) =
        (&qbf.prefix, claim);
    // One hash-consed circuit, so that gates which the strategy took from the matrix fall together.
    budget.spend(qbf.circuit.size() + aiger.circuit.size())?;
    let outputs = game.import(&aiger.circuit, outputs, |game, i| game.input(losers[i.index()]));
    let mut functions = vec![None; prefix.len()];
    let views = views(game, prefix);
    for (&var, &function) in winners.iter().zip(&outputs) {
        if !prefix.admits(var, &views[function.node()]) {
            let inputs =
                game.cone(&[function]).into_iter().filter_map(|node| match game.gate(node) {
                    Gate::Input(read) if !prefix.sees(var, read) => Some(read),
                    _ => None,
                });
            let read = inputs.max_by_key(|&read| prefix.rank(read)).expect("one input is not seen");
            let [var, read] = [var, read].map(|var| quoted(&*names.of(var)));
            let fault =
                if P::IS_LINEAR { "is bound later" } else { "is not among its dependencies" };
            return invalid(format!("the function of {var} reads {read}, which {fault}"));
        }
        functions[var.index()] = Some(function);
    }
    let mut missing = None;
    let matrix = game.import(&qbf.circuit, &[qbf.output], |game, var| {
        if !may_omit && prefix.quantifier(var) == winner && functions[var.index()].is_none() {
            missing = Some(var);
        }
        functions[var.index()].unwrap_or_else(|| game.input(var))
    })[0];
    if let Some(var) = missing {
        return invalid(format!("there is no output for {}", quoted(&*names.of(var))));
    }
    Ok(matrix)
}

fn spelled(mut moves: Vec<Lit>, prefix: &impl AnyPrefix, names: &Names) -> String {
    moves.sort_by_key(|lit| (prefix.rank(lit.var()), lit.var()));
    let spell = |lit: &Lit| format!("{} = {}", names.of(lit.var()), u8::from(lit.is_positive()));
    if moves.is_empty() {
        "anything".into()
    } else {
        Vec::from_iter(moves.iter().map(spell)).join(", ")
    }
}

impl<'a> Claim<'a> {
    fn roles(&self) -> Roles<'_> {
        Roles { losers: &self.losers, winners: &self.winners, value: self.winner.goal() }
    }

    /// Unless the `winner` is given, the file tells who it is.
    fn of(
        aiger: &'a Aiger,
        winner: Option<Quantifier>,
        qbf: &PrenexCircuit<impl AnyPrefix>,
        names: &Names,
    ) -> Result<Claim<'a>, Rejection> {
        let (prefix, mut outputs) = (&qbf.prefix, &aiger.outputs[..]);
        let may_omit = aiger.has_no_symbols();
        let [inputs, symbols] = if may_omit {
            by_number(aiger, names)?
        } else {
            [aiger.input_names.clone(), aiger.output_names.clone()]
        };
        let owner = |symbol: Option<&Option<String>>| {
            Some(prefix.quantifier(names.find(symbol?.as_ref()?)?))
        };
        let last = symbols.last().and_then(Option::as_deref).unwrap_or_default();
        // The first version called it `result` even if a variable has that name.
        let is_result = last.trim_end_matches('_') == "result"
            && !may_omit
            && (winner.is_none() || names.find(last).is_none());
        let stated = match outputs.split_last().filter(|_| is_result) {
            Some((result, functions)) => {
                outputs = functions;
                let Some(value) = result.as_constant() else {
                    return invalid("the output `result` is not constant");
                };
                Some(Quantifier::winner_of(value))
            }
            None => owner(symbols.first()).or(owner(inputs.first()).map(|loser| !loser)),
        };
        // With no variable at all, the claim is that the moves do not matter.
        let winner = winner.or(stated).unwrap_or_else(|| {
            Quantifier::winner_of(qbf.circuit.evaluate(&[qbf.output], |_| false)[0])
        });
        let losers = variables("input", &inputs, !winner, prefix, names)?;
        let winners = variables("output", &symbols[..outputs.len()], winner, prefix, names)?;
        Ok(Claim { winner, losers, winners, outputs, may_omit })
    }
}

/// The names of the inputs and outputs where, as QBFcert has it, AIGER variable n is variable n.
fn by_number(aiger: &Aiger, names: &Names) -> Result<[Vec<Option<String>>; 2], Rejection> {
    if aiger.output_codes.iter().any(|code| code % 2 == 1 || *code == 0) {
        let cause = "a certificate without symbols, whose outputs are not the formula's variables";
        return Err(Rejection::Unsupported(cause.into()));
    }
    let vars: FxHashMap<u32, Var> = numbers(names).into_iter().zip((0..).map(Var::new)).collect();
    let name = |number: u32| {
        Some(vars.get(&number).map_or(format!("number {number}"), |&var| names.of(var).into()))
    };
    Ok([
        aiger.input_numbers.iter().copied().map(name).collect(),
        aiger.output_codes.iter().map(|code| name(code / 2)).collect(),
    ])
}

/// The variables that `symbols` name, which must be distinct ones of `player`.
pub(super) fn variables(
    kind: &str,
    symbols: &[Option<String>],
    player: Quantifier,
    prefix: &impl AnyPrefix,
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

/// For each node, what has to be known to compute it.
fn views<P: AnyPrefix>(circuit: &Circuit, prefix: &P) -> Vec<P::View> {
    let mut views: Vec<P::View> = Vec::with_capacity(circuit.len());
    for node in 0..circuit.len() {
        views.push(match circuit.gate(node) {
            Gate::Input(var) => prefix.view(var),
            Gate::And(operands) => P::join_all(operands.iter().map(|e| views[e.node()].clone())),
        });
    }
    views
}
