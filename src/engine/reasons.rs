//! The lemma of a game search whose results have reasons: a [`Table`] of the results that the winner needs.
//!
//! The checker plays turn by turn: a layer of the loser, and the winner's layers after it. The first gate of
//! each position is the *verdict* so far, which in the end says that the winner has won.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::limits::{Budget, Stop};
use crate::logic::table::{Entry, Table, join_line};
use crate::logic::{Argument, Edge, Rule};

/// A game that a search has won, with the reason of each result.
pub(super) trait ExplainedGame {
    type Result: Copy + Hash + Eq;

    /// The variables of each layer of the winner, as edges.
    fn replies(&self) -> &[Option<Vec<Edge>>];

    /// The verdict before `layer`, and the other gates of the position.
    fn position(&self, layer: usize) -> (Edge, Vec<Edge>);

    /// The places among those other gates that are true, and those that are false.
    fn reason(&self, layer: usize, result: Self::Result) -> [Vec<u64>; 2];

    /// The one move of the winner, or all of the loser, with the results that they lead to. `None` where the
    /// verdict is settled.
    fn lines(&self, layer: usize, result: Self::Result) -> Vec<(u64, Option<Self::Result>)>;
}

/// States that the last verdict is true. If the winner `must_survive`, each verdict is; otherwise one that is
/// true stays so.
pub(super) fn state<G: ExplainedGame>(
    game: &G,
    start: Option<G::Result>,
    must_survive: bool,
    fixed: &[Edge],
    argument: &mut Argument,
    budget: &Budget,
) -> Result<(), Stop> {
    let replies = game.replies();
    let (mut parts, mut own) = (vec![fixed.to_vec()], Vec::new());
    for layer in 0..=replies.len() {
        if let Some(Some(vars)) = replies.get(layer) {
            own.extend(vars);
        } else {
            let (verdict, gates) = game.position(layer);
            parts.extend([std::mem::take(&mut own), [vec![verdict], gates].concat()]);
        }
    }
    let next_turn = |mut layer: usize, mut result: Option<G::Result>| {
        while let (Some(Some(_)), Some(own)) = (replies.get(layer), result) {
            (layer, result) = (layer + 1, game.lines(layer, own)[0].1);
        }
        result.filter(|_| layer < replies.len()).map(|result| (layer, result))
    };
    // The start comes first, and then the entry for all positions that are settled.
    let (mut table, mut found) = (Table::default(), IndexSet::<_, FxBuildHasher>::default());
    let number = |found: &mut IndexSet<_, _>, next| {
        Option::map_or(next, 1, |it| 2 + found.insert_full(it).0 as u32)
    };
    table
        .push(Entry { reason: [&[], &[]], lines: &[(1, number(&mut found, next_turn(0, start)))] });
    table.push(Entry { reason: [&[1], &[]], lines: &[(u64::MAX, 1)] });
    let mut done = 0;
    while let Some(&(layer, result)) = found.get_index(done) {
        let mut lines = Vec::new();
        for (moves, next) in game.lines(layer, result) {
            join_line(&mut lines, (moves, number(&mut found, next_turn(layer + 1, next))));
        }
        let [trues, falses] = game.reason(layer, result);
        budget.spend(64 * lines.len() + 4 * trues.len())?;
        table.push(Entry {
            reason: [&after(must_survive, &trues), &after(false, &falses)],
            lines: &lines,
        });
        done += 1;
    }
    argument.state(Rule::Table, &Vec::from_iter(parts.iter().map(Vec::as_slice)));
    argument.set_table(table);
    Ok(())
}

/// The bits of `words`, moved up to make room for the verdict's.
fn after(verdict: bool, words: &[u64]) -> Vec<u64> {
    let shift =
        |carry: &mut u64, &word: &u64| Some(word << 1 | std::mem::replace(carry, word >> 63));
    words.iter().chain(&[0]).scan(u64::from(verdict), shift).collect()
}
