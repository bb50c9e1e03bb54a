//! How a diagram is stored: its names, its free variables, the order, and its nodes from the top.

use super::bytes::{Loaded, Reader, Writer, require};
use crate::api::Diagram;
use crate::bdd::{Decision, PlainDiagram, Target};
use crate::logic::Var;

pub(super) fn write(out: &mut Writer, diagram: &Diagram) {
    let Diagram { plain, order, free, names } = diagram;
    // The two leaves come first.
    let target = |out: &mut Writer, target| match target {
        Target::Leaf(value) => out.flag(value),
        Target::Node(index) => out.number(2 + index),
    };
    out.names(names);
    out.vars(free);
    out.vars(order);
    out.list(&plain.nodes, |out, &Decision { var, low, high }| {
        out.number(var.index());
        target(out, low);
        target(out, high);
    });
    target(out, plain.root);
}

pub(super) fn read(from: &mut Reader) -> Loaded<Diagram> {
    let names = from.names()?;
    let free = from.distinct_vars(names.len())?;
    // The order may have variables that prenexing added, which have no names.
    let order = from.list(|from| from.var(u32::MAX as usize))?;
    let mut depths = vec![None; order.len()];
    for (depth, var) in order.iter().enumerate() {
        let is_new = depths.get_mut(var.index()).is_some_and(|slot| slot.replace(depth).is_none());
        require(is_new, "the order does not list each variable once")?;
    }
    let is_ordered = |var: &Var| var.index() < order.len();
    require(free.is_sorted() && free.iter().all(is_ordered), "a free variable is out of order")?;

    let count = from.count()?;
    let target = |from: &mut Reader| {
        from.below(2 + count).map(|n| n.checked_sub(2).map_or(Target::Leaf(n == 1), Target::Node))
    };
    let mut nodes = Vec::new();
    for _ in 0..count {
        let var = from.var(names.len())?;
        require(free.binary_search(&var).is_ok(), "a node decides a variable that is not free")?;
        nodes.push(Decision { var, low: target(from)?, high: target(from)? });
    }
    let depth = |node: &Decision| depths[node.var.index()];
    let leads_down = |node: &Decision| {
        let is_below =
            |target| !matches!(target, Target::Node(i) if depth(&nodes[i]) <= depth(node));
        is_below(node.low) && is_below(node.high)
    };
    let is_top_down = nodes.is_sorted_by_key(depth) && nodes.iter().all(leads_down);
    require(is_top_down, "the nodes do not follow the order")?;
    Ok(Diagram { plain: PlainDiagram { root: target(from)?, nodes }, order, free, names })
}
