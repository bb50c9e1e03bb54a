//! Short ways to write a function down.
//!
//! A *cover* is an irredundant disjunction of cubes, by Minato and Morreale's method. A *formula* is
//! the shortest of the cover, the dual cover, and a decomposition at a narrow cut of the diagram:
//! `f = ⋁ᵢ (the variables above lead to nᵢ) ∧ nᵢ`, with each part written in the same way.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Bdd, Manager};
use crate::limits::{Stop, deeper};
use crate::logic::{Circuit, Edge, Lit};

/// Covers compete only for a diagram of at most this many nodes.
const MOST_COVERED: usize = 64;

/// An edge, and how many literals it has when nothing is shared.
#[derive(Clone, Copy)]
pub(crate) struct Written {
    pub(crate) edge: Edge,
    pub(crate) literals: u64,
}

impl Manager {
    /// Prime cubes whose disjunction is `f`, unless they have more than `literals` in all.
    pub(crate) fn cover(&mut self, f: Bdd, literals: usize) -> Result<Option<Vec<Vec<Lit>>>, Stop> {
        let mut cover = Cover { cubes: Vec::new(), path: Vec::new(), literals };
        Ok(cover.between(self, f, f)?.map(|_| cover.cubes))
    }

    /// Adds a short formula for `f` to `circuit`.
    pub(crate) fn formula(&mut self, f: Bdd, circuit: &mut Circuit) -> Result<Written, Stop> {
        Writer { dag: self, circuit, known: FxHashMap::default() }.write(f)
    }

    /// The nodes at which `f` arrives from above `depth`.
    fn cut(&self, f: Bdd, depth: usize) -> Result<Vec<Bdd>, Stop> {
        let mut reached: IndexSet<Bdd, FxBuildHasher> = IndexSet::from_iter([f]);
        let mut next = 0;
        while let Some(&node) = reached.get_index(next) {
            self.budget.spend(1)?;
            next += 1;
            if let Some((_, halves)) = self.branch(node).filter(|_| self.depth(node) < depth) {
                reached.extend(halves);
            }
        }
        Ok(reached.into_iter().filter(|&node| self.depth(node) >= depth).collect())
    }

    /// The depth of a cut through `f` that is narrow and near the middle. `f` is no literal.
    fn narrow_cut(&self, f: Bdd) -> Result<usize, Stop> {
        let mut crossing = std::collections::BTreeSet::from([(self.depth(f), f)]);
        let mut widths: Vec<(usize, usize)> = Vec::new();
        while let Some((depth, (_, halves))) =
            crossing.first().and_then(|&(depth, node)| Some((depth, self.branch(node)?)))
        {
            self.budget.spend(4)?;
            if widths.last().is_none_or(|&(last, _)| last < depth) {
                widths.push((depth, crossing.len()));
            }
            crossing.pop_first();
            crossing.extend(halves.map(|half| (self.depth(half), half)));
        }
        // A cut through a constant and one node, or a node and its negation, repeats nothing.
        let cost = |index: usize| {
            let (width, off_centre) = (widths[index].1, (2 * index).abs_diff(widths.len()));
            let is_central = 3 * off_centre <= widths.len() + 2;
            (!(is_central || width == 2 && index > 1), width, off_centre)
        };
        Ok(widths[(1..widths.len()).min_by_key(|&index| cost(index)).unwrap_or(0)].0)
    }

    /// The condition on the variables above `depth` under which `f` arrives at `target`.
    fn leads_to(
        &mut self,
        f: Bdd,
        depth: usize,
        target: Bdd,
        known: &mut FxHashMap<Bdd, Bdd>,
    ) -> Result<Bdd, Stop> {
        let Some((var, halves)) = self.branch(f).filter(|_| self.depth(f) < depth) else {
            return Ok(Bdd::constant(f == target));
        };
        if let Some(&condition) = known.get(&f) {
            return Ok(condition);
        }
        self.budget.spend(2)?;
        let [low, high] = halves.map(|half| deeper(|| self.leads_to(half, depth, target, known)));
        let condition = self.integrate(low?, var, high?)?;
        known.insert(f, condition);
        Ok(condition)
    }
}

struct Cover {
    cubes: Vec<Vec<Lit>>,
    path: Vec<Lit>,
    /// How many more are allowed.
    literals: usize,
}

impl Cover {
    /// Covers all of `lower` and no more than `upper`, and tells what it covered.
    fn between(&mut self, dag: &mut Manager, lower: Bdd, upper: Bdd) -> Result<Option<Bdd>, Stop> {
        if lower == Bdd::FALSE {
            return Ok(Some(lower));
        }
        let highest = if dag.depth(lower) < dag.depth(upper) { lower } else { upper };
        let Some((var, _)) = dag.branch(highest).filter(|_| upper != Bdd::TRUE) else {
            let Some(left) = self.literals.checked_sub(self.path.len()) else { return Ok(None) };
            self.literals = left;
            self.cubes.push(self.path.clone());
            return Ok(Some(upper));
        };
        dag.budget.spend(1)?;
        let [lowers, uppers] = [lower, upper].map(|f| dag.cofactors(f, super::label_of(var)));
        let (mut covered, mut rest) = ([Bdd::FALSE; 2], Bdd::FALSE);
        for side in 0..2 {
            let needs_literal = dag.and(lowers[side], !uppers[1 - side])?;
            self.path.push(var.lit(side == 1));
            let Some(done) = deeper(|| self.between(dag, needs_literal, uppers[side]))? else {
                return Ok(None);
            };
            self.path.pop();
            covered[side] = done;
            let missing = dag.and(lowers[side], !done)?;
            rest = dag.or(rest, missing)?;
        }
        let allowed = dag.and(uppers[0], uppers[1])?;
        let Some(shared) = deeper(|| self.between(dag, rest, allowed))? else { return Ok(None) };
        let split = dag.integrate(covered[0], var, covered[1])?;
        dag.or(split, shared).map(Some)
    }
}

struct Writer<'a> {
    dag: &'a mut Manager,
    circuit: &'a mut Circuit,
    known: FxHashMap<Bdd, Written>,
}

impl Writer<'_> {
    fn write(&mut self, f: Bdd) -> Result<Written, Stop> {
        let Some((var, halves)) = self.dag.branch(f) else {
            return Ok(Written { edge: Edge::constant(f == Bdd::TRUE), literals: 0 });
        };
        if halves.iter().all(|half| half.is_constant()) {
            return Ok(Written {
                edge: self.circuit.lit(var.lit(halves[1] == Bdd::TRUE)),
                literals: 1,
            });
        }
        if let Some(&written) = self.known.get(&f) {
            return Ok(written);
        }
        let mut best = deeper(|| self.decompose(f))?;
        if self.dag.size(&[f])? <= MOST_COVERED {
            for negate in [true, false] {
                let most = best.literals.min(4 * MOST_COVERED as u64) as usize;
                if let Some(cubes) = self.dag.cover(f.negate_if(negate), most)? {
                    let literals = cubes.iter().map(|cube| cube.len() as u64).sum();
                    let negations = cubes.iter().map(|cube| cube.iter().map(|&lit| !lit).collect());
                    let clauses: Vec<Edge> =
                        negations.map(|lits: Vec<Lit>| self.circuit.clause(&lits)).collect();
                    best = Written { edge: self.circuit.and(clauses).negate_if(!negate), literals };
                }
            }
        }
        self.known.insert(f, best);
        Ok(best)
    }

    fn decompose(&mut self, f: Bdd) -> Result<Written, Stop> {
        let depth = self.dag.narrow_cut(f)?;
        let cut = self.dag.cut(f, depth)?;
        let mut part = |target: Bdd| {
            let condition = self.dag.leads_to(f, depth, target, &mut FxHashMap::default())?;
            Ok((self.write(condition)?, self.write(target)?))
        };
        let is_xor = matches!(cut[..], [a, b] if a == !b);
        let targets = cut.iter().copied().filter(|&node| node != Bdd::FALSE).take(if is_xor {
            1
        } else {
            cut.len()
        });
        let mut parts = targets.map(&mut part).collect::<Result<Vec<_>, Stop>>()?;
        if cut.len() == 2 && cut.contains(&Bdd::TRUE) {
            // `c ∨ (¬c ∧ n)` is `c ∨ n`.
            let other = parts.iter_mut().find(|(_, target)| target.edge != Edge::TRUE);
            other
                .into_iter()
                .for_each(|(condition, _)| *condition = Written { edge: Edge::TRUE, literals: 0 });
        }
        let literals =
            parts.iter().flat_map(|(a, b)| [a.literals, b.literals]).fold(0, u64::saturating_add);
        let edge = if is_xor {
            !self.circuit.xor(parts[0].0.edge, parts[0].1.edge)
        } else {
            let cases: Vec<Edge> =
                parts.iter().map(|(a, b)| !self.flat_and(&[a.edge, b.edge])).collect();
            !self.flat_and(&cases)
        };
        Ok(Written { edge, literals })
    }

    /// A conjunction without conjunctions among its operands, unless one is an equivalence.
    fn flat_and(&mut self, operands: &[Edge]) -> Edge {
        let mut flat = Vec::new();
        for &edge in operands {
            let inner = self.circuit.operands(edge.node());
            let is_xor = self.circuit.as_xor(edge.node()).is_some();
            if edge.is_negated() || inner.is_empty() || is_xor {
                flat.push(edge)
            } else {
                flat.extend(inner)
            }
        }
        self.circuit.and(flat)
    }
}
