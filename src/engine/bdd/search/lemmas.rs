//! The lemmas of a search: that the run of the automata ends as the winner wants after all moves, and what
//! that means for the factors.
//!
//! Each cell gets a gate for its *value*, which reads the moves still to come. A factor equals the value of its
//! first cell. If ∃ wins, no run fails, so each cell that is reached is true; that is shown from the last layer
//! back. If ∀ wins, the factors are assumed to be true, and the same is shown from the first layer on.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::super::writer::Writer;
use super::automata::{Automata, Cell, FALSE, TRUE};
use super::forward::{Arc, Keeping, Place, Run};
use super::results::ZoneId;
use super::zones::Zones;
use crate::engine::reasons::{self, ExplainedGame};
use crate::limits::{Budget, Stop};
use crate::logic::{Argument, Circuit, Edge, Quantifier, Rule, Var};

struct Search<'a> {
    automata: &'a Automata,
    run: &'a Run,
    /// With the zone of the start.
    zones: Option<(&'a Zones, ZoneId)>,
    values: FxHashMap<Cell, Edge>,
    argument: &'a mut Argument,
    circuit: &'a mut Circuit,
    budget: &'a Budget,
}

/// A zone's reason is that the states outside it are not reached.
struct Explained<'a> {
    zones: &'a Zones,
    run: &'a Run,
    replies: Vec<Option<Vec<Edge>>>,
    verdicts: Vec<Edge>,
}

impl ExplainedGame for Explained<'_> {
    type Result = ZoneId;

    fn replies(&self) -> &[Option<Vec<Edge>>] {
        &self.replies
    }

    fn position(&self, layer: usize) -> (Edge, Vec<Edge>) {
        let states =
            self.zones.stages.get(layer).into_iter().flat_map(|it| it.exits.iter().zip(&it.cells));
        let gates = states.map(|(exits, &cell)| {
            self.run.gate(Place { factor: exits.factor.into(), cell, layer })
        });
        (self.verdicts[layer], gates.collect())
    }

    fn reason(&self, layer: usize, zone: ZoneId) -> [Vec<u64>; 2] {
        [Vec::new(), self.zones.outside(layer, zone).to_vec()]
    }

    fn lines(&self, layer: usize, zone: ZoneId) -> Vec<(u64, Option<ZoneId>)> {
        let lines = self.zones.lines(layer, zone);
        let losing = lines.iter().fold(self.zones.stages[layer].all, |rest, line| rest & !line.0);
        let losing = (losing != 0 && self.replies[layer].is_none()).then_some((losing, None));
        lines.iter().map(|&(moves, next)| (moves, Some(next))).chain(losing).collect()
    }
}

/// `fixed` are names that are known to be true.
pub(super) fn argue(
    automata: &Automata,
    run: &Run,
    zones: Option<(&Zones, ZoneId)>,
    winner: Quantifier,
    mut fixed: Vec<Edge>,
    writer: &mut Writer<'_>,
) -> Result<(), Stop> {
    let factors = writer.matrix.factors().into_iter().map(|f| writer.edge(f));
    let factors = factors.collect::<Result<Vec<Edge>, Stop>>()?;
    writer.matrix.budget.spend(200 * run.gates.len())?;
    let values = FxHashMap::from_iter([(TRUE, Edge::TRUE), (FALSE, Edge::FALSE)]);
    let (argument, circuit) = (&mut writer.argument, &mut writer.circuit);
    let mut search =
        Search { automata, run, zones, values, argument, circuit, budget: &writer.matrix.budget };
    search.make_values();
    let starts = Vec::from_iter(automata.start.iter().map(|cell| search.values[cell]));
    if winner == Quantifier::Exists {
        search.play(winner, &fixed)?;
        search.backwards();
    }
    for (factor, value) in factors.into_iter().zip(starts) {
        let clause = if winner.goal() { [factor, !value] } else { [value, !factor] };
        search.argument.state(Rule::Diagram, &[&clause]);
    }
    if winner == Quantifier::Forall {
        search.forwards();
        if zones.is_some() {
            search.none_is_lost();
            fixed.extend(run.passages.iter().flat_map(|it| &it.keepings).map(|it| !it.selector));
        }
        search.play(winner, &fixed)?;
    }
    Ok(())
}

impl Search<'_> {
    fn make_values(&mut self) {
        for (place, arcs) in self.run.passages.iter().rev().flat_map(|passage| &passage.places) {
            let cases = Vec::from_iter(arcs.iter().map(|arc| self.case(arc)));
            let value = self.circuit.and(cases);
            self.values.entry(place.cell).or_insert(value);
        }
    }

    /// That the target of `arc` is true if the move leads there.
    fn case(&mut self, arc: &Arc) -> Edge {
        self.circuit.or([!arc.condition, self.values[&arc.target.cell]])
    }

    fn play(&mut self, winner: Quantifier, fixed: &[Edge]) -> Result<(), Stop> {
        let mut replies = Vec::new();
        for (layer, passage) in self.automata.layers.iter().zip(&self.run.passages) {
            let names =
                |vars: Vec<Var>| vars.into_iter().map(|var| self.circuit.input(var)).collect();
            replies.push(layer.vars_of(winner).map(names));
            if layer.player != winner {
                let parts =
                    [&[], &passage.choices[..]].into_iter().chain(passage.choices.chunks(1));
                self.argument.state(Rule::Turn, &Vec::from_iter(parts));
            }
        }
        let Some((zones, start)) = self.zones else {
            // A position is all that a result holds for, so a checker finds the same ones.
            let fails =
                self.run.gate(Place { factor: 0, cell: FALSE, layer: self.automata.layers.len() });
            let replies = Vec::from_iter(replies.into_iter().flatten().flatten());
            self.argument.state(Rule::Game, &[&[fails.negate_if(winner.goal())], &replies, fixed]);
            return Ok(());
        };
        let verdicts =
            self.run.survivals(self.circuit).into_iter().map(|it| it.negate_if(!winner.goal()));
        let game = Explained { zones, run: self.run, replies, verdicts: verdicts.collect() };
        reasons::state(&game, Some(start), winner.goal(), fixed, self.argument, self.budget)
    }

    /// The ways from a place, and the gates that they lead to.
    fn onwards(&self, arcs: &[Arc]) -> Vec<Edge> {
        arcs.iter().flat_map(|arc| [arc.way, self.run.gate(arc.target)]).collect()
    }

    fn backwards(&mut self) {
        for &(place, ref arcs) in self.run.passages.iter().rev().flat_map(|it| &it.places) {
            let mut cited = self.onwards(arcs);
            cited.extend(arcs.iter().map(|arc| self.case(arc)));
            self.argument.near(&[!self.run.gate(place), self.values[&place.cell]], &cited);
        }
    }

    fn forwards(&mut self) {
        let mut cited = IndexMap::<Place, Vec<Edge>, FxBuildHasher>::default();
        for &(place, ref arcs) in self.run.passages.iter().flat_map(|passage| &passage.places) {
            let (here, value) = (self.run.gate(place), self.values[&place.cell]);
            self.argument.near(&[!here, value], &cited.swap_remove(&place).unwrap_or_default());
            for arc in arcs.iter().filter(|arc| arc.target.cell != TRUE) {
                let own = [arc.way, here, value, self.case(arc)];
                match arc.target.cell {
                    FALSE => self.argument.near(&[!arc.way, Edge::FALSE], &own[1..]),
                    _ => cited.entry(arc.target).or_default().extend(own),
                }
            }
        }
        for (place, _) in self.run.gates.iter().filter(|(place, _)| place.cell == FALSE) {
            self.argument.near(&[!self.run.gate(*place)], &[]);
        }
    }

    /// No run fails, and ∀ would keep a lost one lost. So none is ever lost.
    fn none_is_lost(&mut self) {
        let mut exhaustive = FxHashSet::from_iter([Edge::TRUE]);
        for (layer, passage) in self.automata.layers.iter().zip(&self.run.passages).rev() {
            let names = Vec::from_iter(layer.vars.iter().map(|&var| self.circuit.input(var)));
            let arcs_of =
                FxHashMap::from_iter(passage.places.iter().map(|(place, arcs)| (*place, arcs)));
            for Keeping { selector, choice, places } in &passage.keepings {
                let is_made = passage.choices[*choice];
                self.argument.near(&[!*selector, is_made], &names);
                let is_called_for =
                    self.circuit.or(places.iter().map(|&place| self.run.gate(place)));
                for &place in places {
                    let mut cited = self.onwards(arcs_of[&place]);
                    cited.extend(arcs_of[&place].iter().map(|arc| arc.condition));
                    cited.extend([*selector, is_called_for]);
                    self.argument.near(&[!self.run.gate(place), Edge::FALSE], &cited);
                }
                self.argument.near(&[!is_called_for], &[]);
                self.argument.near(&[!*selector], &[]);
            }
            for (place, arcs) in passage.places.iter().filter(|it| self.automata.is_lost(it.0.cell))
            {
                let cited = self.exits(arcs, &mut exhaustive);
                self.argument.near(&[!self.run.gate(*place), Edge::FALSE], &cited);
            }
        }
        let mut before = &vec![Edge::TRUE; self.automata.start.len()];
        for (passage, alive) in self.run.passages.iter().zip(&self.run.alive) {
            let mut cited = Vec::from_iter(before.iter().map(|&was_alive| vec![was_alive]));
            for (place, arcs) in
                passage.places.iter().filter(|it| !self.automata.is_lost(it.0.cell))
            {
                cited[place.factor].extend(self.exits(arcs, &mut exhaustive));
            }
            alive
                .iter()
                .zip(cited)
                .for_each(|(&it, cited)| self.argument.near(&[it, Edge::FALSE], &cited));
            before = alive;
        }
        self.argument.near(&self.run.survivals(self.circuit)[self.run.alive.len()..], &[]);
    }

    /// What to cite for the claim that the run takes one of `arcs`.
    fn exits(&mut self, arcs: &[Arc], exhaustive: &mut FxHashSet<Edge>) -> Vec<Edge> {
        let any = self.circuit.or(arcs.iter().map(|arc| arc.condition));
        if exhaustive.insert(any) {
            self.argument.state(Rule::Diagram, &[&[any]]);
        }
        [self.onwards(arcs), vec![any]].concat()
    }
}
