//! Collapsing: the functions become decision diagrams, and those become multiplexers.
//!
//! Rewriting sees only a few gates at a time. This forgets all structure, which pays where a simple function was
//! found case by case.

use rustc_hash::FxHashMap;

use super::tuning;
use crate::bdd::{Bdd, Manager};
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Edge, Gate, Var};

/// Sifting starts at this many nodes, and comes again when they have doubled.
const FIRST_SIFT: usize = 256;

/// A circuit with the same functions as `roots`, which must need every gate. It gives up if the diagrams outgrow
/// the gates.
pub(super) fn collapse(
    source: &Circuit,
    roots: &[Edge],
    budget: &Budget,
) -> Result<(Circuit, Vec<Edge>), Stop> {
    let most = FIRST_SIFT + tuning::COLLAPSED_NODES.of(budget) * source.len();
    let mut dag = Manager::new(order(source, roots), usize::MAX, budget);
    let mut last_readers = vec![0; source.len()];
    for node in 0..source.len() {
        source.operands(node).iter().for_each(|operand| last_readers[operand.node()] = node);
    }
    roots.iter().for_each(|root| last_readers[root.node()] = source.len());
    let (mut diagrams, mut next_sift) = (vec![Bdd::TRUE; source.len()], FIRST_SIFT);
    let of = |diagrams: &[Bdd], edge: &Edge| diagrams[edge.node()].negate_if(edge.is_negated());
    for node in source.cone(roots) {
        diagrams[node] = match source.gate(node) {
            Gate::Input(var) => dag.lit(var.lit(true))?,
            Gate::And(all) => dag.and_all(all.iter().map(|it| of(&diagrams, it)).collect())?,
        };
        if dag.len() > 4 * next_sift {
            let live = (0..=node).filter(|&it| last_readers[it] > node).map(|it| diagrams[it]);
            let live = Vec::from_iter(live);
            dag.collect(&live)?;
            budget.spend(node)?;
            if dag.size(&live)? > next_sift {
                dag.sift(&live, budget.steps())?;
                next_sift = next_sift.max(2 * dag.size(&live)?);
            }
            if next_sift > 2 * most {
                return Err(Stop::Spent("nodes"));
            }
        }
    }
    let functions = Vec::from_iter(roots.iter().map(|root| of(&diagrams, root)));
    dag.sift(&functions, budget.steps())?;
    let (mut circuit, mut made) = (Circuit::default(), FxHashMap::default());
    let roots = functions.into_iter().map(|f| dag.to_circuit(f, &mut circuit, &mut made));
    let roots = roots.collect::<Result<_, _>>()?;
    Ok((circuit, roots))
}

/// All variables, from the top down: what the gates read last comes first.
fn order(source: &Circuit, roots: &[Edge]) -> Vec<Var> {
    let vars = (0..source.len()).filter_map(|node| source.variable(node)).max();
    let mut places = vec![usize::MAX; vars.map_or(0, |var| var.index() + 1)];
    let (mut seen, mut count) = (vec![false; source.len()], 0);
    let mut open = Vec::from_iter(roots.iter().map(|root| root.node()));
    open.sort_unstable_by(|a, b| b.cmp(a));
    while let Some(node) = open.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            open.extend(source.operands(node).iter().map(|operand| operand.node()));
            source.variable(node).into_iter().for_each(|var| places[var.index()] = count);
            count += 1;
        }
    }
    let mut vars = Vec::from_iter((0..places.len()).map(Var::new));
    vars.sort_by_key(|var| std::cmp::Reverse(places[var.index()]));
    vars
}
