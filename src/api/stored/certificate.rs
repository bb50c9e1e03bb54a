//! How a certificate is stored: the value, the names and the prefix, a circuit, the edge of each of
//! the winner's variables, the hints, the moves that refute a DQBF, and the lemmas as a file has them.

use super::bytes::{Loaded, Reader, Writer, require};
use super::parts::Nodes;
use crate::api::Certificate;
use crate::format::lemmas;
use crate::limits::Budget;
use crate::logic::{Circuit, Edge, Gate, Hints, Outcome, Prefix, Strategy, Turn, Var, VarSet};

pub(super) fn write(out: &mut Writer, certificate: &Certificate) {
    let Certificate { outcome, prefix, names } = certificate;
    out.flag(outcome.value);
    out.names(names);
    out.prefix(prefix);
    write_strategy(out, outcome, prefix);
}

/// The strategy of `outcome`, which is closed.
pub(super) fn write_strategy(out: &mut Writer, outcome: &Outcome, prefix: &Prefix) {
    let (source, winner) = (&outcome.strategy, outcome.winner());
    let is_losers = |var: Var| prefix.quantifier(var) != winner;
    let hints = source.hints.as_ref();
    let winners = prefix.vars().filter(|&var| !is_losers(var));
    let mut roots = Vec::from_iter(winners.map(|var| source.function(var)));
    let functions = roots.len();
    roots.extend(hints.into_iter().flat_map(Hints::edges));
    // An engine leaves gates behind that no function reads.
    let mut circuit = Circuit::default();
    let roots = circuit.import(&source.circuit, &roots, |circuit, var| circuit.input(var));

    out.circuit(&circuit);
    roots[..functions].iter().for_each(|&function| out.edge(function));
    out.flag(hints.is_some());
    if let Some(hints) = hints {
        write_hints(out, &hints.moved(roots[functions..].iter().copied()));
    }
    out.flag(source.moves.is_some());
    if let Some(moves) = &source.moves {
        out.list(moves, |out, ones| out.vars(&Vec::from_iter(ones.iter())));
    }
    let mut text = Vec::new();
    if let Some(own) = &source.lemmas {
        lemmas::write(own, &mut text).expect("memory can be written");
    }
    out.text(str::from_utf8(&text).expect("lemmas are ASCII"));
}

pub(super) fn read(from: &mut Reader) -> Loaded<Certificate> {
    let (value, names) = (from.flag()?, from.names()?);
    let prefix = from.prefix(names.len())?;
    Ok(Certificate { outcome: read_strategy(from, value, &prefix)?, prefix, names })
}

/// That of the player whose goal is `value`.
pub(super) fn read_strategy(from: &mut Reader, value: bool, prefix: &Prefix) -> Loaded<Outcome> {
    let nodes = from.circuit(prefix.len())?;
    let is_winners = |var: Var| prefix.is_existential(var) == value;
    let is_own_move =
        |node| matches!(nodes.circuit.gate(node), Gate::Input(var) if is_winners(var));
    require(!(0..nodes.circuit.len()).any(is_own_move), "a function reads the winner's move")?;
    let mut strategy = Strategy::default();
    for var in prefix.vars().filter(|&var| is_winners(var)) {
        strategy.set(var, from.edge(&nodes)?);
    }
    strategy.hints = from.flag()?.then(|| read_hints(from, &nodes)).transpose()?;
    if from.version() >= 3 && from.flag()? {
        let moves = from.list(|from| from.distinct_vars(prefix.len()).map(VarSet::from_iter))?;
        let are_moves = !value && moves.iter().flat_map(VarSet::iter).all(is_winners);
        require(are_moves, "a move is not one of ∀")?;
        strategy.moves = Some(moves);
    }
    if from.version() >= 4 {
        let text = from.text()?.as_bytes();
        strategy.lemmas = lemmas::read(text, &Budget::unlimited()).ok().flatten().map(Into::into);
        require(text.is_empty() || strategy.lemmas.is_some(), "its lemmas cannot be read")?;
    }
    strategy.circuit = nodes.circuit;
    Ok(Outcome::with_strategy(value, strategy))
}

fn write_hints(out: &mut Writer, hints: &Hints) {
    let edges = |out: &mut Writer, edges: &[Edge]| out.list(edges, |out, &edge| out.edge(edge));
    out.list(&hints.turns, |out, turn| {
        edges(out, &turn.choices);
        out.list(&turn.moves, |out, places| out.list(places, |out, &place| out.number(place)));
    });
    edges(out, &hints.replies);
    out.edge(hints.goal);
}

fn read_hints(from: &mut Reader, nodes: &Nodes) -> Loaded<Hints> {
    let edges = |from: &mut Reader| from.list(|from| from.edge(nodes));
    let turns = from.list(|from| {
        let choices = edges(from)?;
        let moves = from.list(|from| from.list(|from| from.below(choices.len())))?;
        Ok(Turn { choices, moves })
    })?;
    Ok(Hints { turns, replies: edges(from)?, goal: from.edge(nodes)? })
}
