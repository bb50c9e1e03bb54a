//! Makes a function of few gates from given divisors, by branch and bound.
//!
//! The function must be true on some rows and false on others. It is a divisor, or else its top is taken off: an
//! and-gate with a divisor that is true on all the first rows, an xor, or a multiplexer. What is left cares for
//! fewer rows.

use super::graph::Graph;
use super::table::Table;
use super::window::Divisor;
use crate::logic::Edge;

/// How many tops of a kind are tried, by depth. Further down it is one.
const BREADTH: [usize; 2] = [3, 2];
/// The gates of an xor or a multiplexer.
const FORK: u32 = 3;

/// Where a function must be true, and where false.
#[derive(Clone, Copy)]
struct Wanted {
    on: Table,
    off: Table,
}

impl Wanted {
    fn negate_if(self, negate: bool) -> Wanted {
        if negate { Wanted { on: self.off, off: self.on } } else { self }
    }

    fn within(self, rows: Table) -> Wanted {
        Wanted { on: self.on & rows, off: self.off & rows }
    }
}

/// A function that has been found, with the gates that it takes.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// To one of the parts.
    part: Edge,
    cost: u32,
}

#[derive(Clone, Copy)]
enum Part {
    Given(Edge),
    And([Edge; 2]),
}

#[derive(Default)]
pub(super) struct Decomposer {
    parts: Vec<Part>,
    /// How many more functions may be looked for.
    tries: usize,
    /// The divisors that have been looked at.
    pub(super) steps: usize,
}

impl Decomposer {
    /// A plan for `table` that costs less than `bound`, if so many `tries` find one.
    pub(super) fn plan(
        &mut self,
        table: Table,
        divisors: &[Divisor],
        bound: u32,
        tries: usize,
    ) -> Option<Plan> {
        self.parts.clear();
        (self.tries, self.steps) = (tries, 0);
        self.search(Wanted { on: table, off: !table }, divisors, bound, 0)
    }

    pub(super) fn build(&self, plan: Plan, graph: &mut Graph) -> Edge {
        self.gate(plan.part, graph)
    }

    fn gate(&self, part: Edge, graph: &mut Graph) -> Edge {
        let edge = match self.parts[part.node()] {
            Part::Given(edge) => edge,
            Part::And(operands) => {
                let [a, b] = operands.map(|operand| self.gate(operand, graph));
                graph.and(a, b)
            }
        };
        edge.negate_if(part.is_negated())
    }

    fn push(&mut self, part: Part) -> Edge {
        self.parts.push(part);
        Edge::to(self.parts.len() - 1)
    }

    fn given(&mut self, edge: Edge, cost: u32) -> Plan {
        Plan { part: self.push(Part::Given(edge)), cost }
    }

    fn fork(&mut self, by: &Divisor, [then, otherwise]: [Edge; 2], cost: u32) -> Plan {
        let condition = self.push(Part::Given(by.edge));
        let cases =
            [[condition, then], [!condition, otherwise]].map(|it| !self.push(Part::And(it)));
        Plan { part: !self.push(Part::And(cases)), cost: FORK + by.cost + cost }
    }

    /// The cheapest constant or divisor that will do.
    fn single(&mut self, wanted: Wanted, divisors: &[Divisor], mut bound: u32) -> Option<Plan> {
        let (care, mut best) = (wanted.on ^ wanted.off, None);
        if wanted.on.is_empty() || wanted.off.is_empty() {
            return (bound > 0).then(|| self.given(Edge::constant(wanted.off.is_empty()), 0));
        }
        self.steps += 8 + divisors.len() / 4;
        // One word rules out nearly all.
        let place = care.fullest_word();
        let [on, off] = [wanted.on.word(place), wanted.off.word(place)];
        let may_do = |it: &&Divisor| [on, off].contains(&(it.table.word(place) & (on | off)));
        for divisor in divisors.iter().filter(may_do) {
            let rows = divisor.table & care;
            if divisor.cost < bound && (rows == wanted.on || rows == wanted.off) {
                (best, bound) = (Some(divisor.edge.negate_if(rows == wanted.off)), divisor.cost);
            }
        }
        best.map(|edge| self.given(edge, bound))
    }

    fn search(
        &mut self,
        wanted: Wanted,
        divisors: &[Divisor],
        bound: u32,
        depth: usize,
    ) -> Option<Plan> {
        let mut best = self.single(wanted, divisors, bound);
        let limit = |best: Option<Plan>| best.map_or(bound, |plan| plan.cost);
        if limit(best) <= 1 || self.tries == 0 {
            return best;
        }
        self.tries -= 1;
        let breadth = BREADTH.get(depth).copied().unwrap_or(1);
        let (tops, selectors) = self.tops(wanted, divisors, limit(best), breadth);
        for &(_, (divisor, is_flipped, is_or)) in &tops {
            let rest = wanted.negate_if(is_or).within(divisor.table.negate_if(is_flipped));
            let room = limit(best).saturating_sub(1 + divisor.cost);
            if let Some(rest) = self.search(rest, divisors, room, depth + 1) {
                let top = self.push(Part::Given(divisor.edge.negate_if(is_flipped)));
                let part = self.push(Part::And([top, rest.part])).negate_if(is_or);
                best = Some(Plan { part, cost: 1 + divisor.cost + rest.cost });
            }
        }
        for (place, divisor) in divisors.iter().enumerate().filter(|_| depth <= 1) {
            // Either side of an xor may be taken off, and the older one is.
            let older = &divisors[..place];
            let room = limit(best).saturating_sub(FORK + divisor.cost);
            if room > 0 {
                let flipped = (wanted.on ^ wanted.off) & divisor.table;
                let rest = Wanted { on: wanted.on ^ flipped, off: wanted.off ^ flipped };
                if let Some(rest) = self.single(rest, older, room) {
                    best = Some(self.fork(divisor, [!rest.part, rest.part], rest.cost));
                }
            }
        }
        for &(_, divisor) in &selectors {
            let room = limit(best).saturating_sub(FORK + divisor.cost);
            let [high, low] = [divisor.table, !divisor.table].map(|rows| wanted.within(rows));
            if let Some(then) = self.search(high, divisors, room, depth + 1)
                && let Some(other) = self.search(low, divisors, room - then.cost, depth + 1)
            {
                best = Some(self.fork(divisor, [then.part, other.part], then.cost + other.cost));
            }
        }
        best
    }

    /// The most promising operands of a top gate, each with whether it is negated and whether the gate is an
    /// or-gate. And the most promising conditions of a multiplexer.
    fn tops<'a>(
        &mut self,
        wanted: Wanted,
        divisors: &'a [Divisor],
        bound: u32,
        breadth: usize,
    ) -> (Best<(&'a Divisor, bool, bool)>, Best<&'a Divisor>) {
        let (mut tops, mut selectors) = (Vec::new(), Vec::new());
        let [ons, offs] = [wanted.on, wanted.off].map(|rows| rows.rows() as f32);
        self.steps += 4 * divisors.len();
        for divisor in divisors.iter().filter(|divisor| divisor.cost + 1 < bound) {
            let mut is_unate = false;
            for (is_flipped, is_or) in [(false, false), (true, false), (false, true), (true, true)]
            {
                let (own, table) = (wanted.negate_if(is_or), divisor.table.negate_if(is_flipped));
                if own.on.is_within(table) {
                    is_unate = true;
                    let left = (own.off & table).rows() as f32 / if is_or { ons } else { offs };
                    if left < 1.0 {
                        // What is left should halve with each gate that it costs.
                        let gain = -left.max(0.004).log2() / (1 + divisor.cost) as f32;
                        keep(&mut tops, breadth, gain, (divisor, is_flipped, is_or));
                    }
                }
            }
            if !is_unate && divisor.cost + FORK < bound {
                let [on, off] =
                    [wanted.on, wanted.off].map(|it| (it & divisor.table).rows() as f32);
                let gain = (on / ons - off / offs).abs() / (FORK + divisor.cost) as f32;
                keep(&mut selectors, breadth, gain, divisor);
            }
        }
        (tops, selectors)
    }
}

/// Each with what it promises, the most first.
type Best<T> = Vec<(f32, T)>;

fn keep<T>(best: &mut Best<T>, most: usize, gain: f32, item: T) {
    let place = best.partition_point(|it| it.0 >= gain);
    if place < most {
        best.truncate(most - 1);
        best.insert(place, (gain, item));
    }
}
