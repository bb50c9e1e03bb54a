//! How the parts of a cube are stored: the splits in the order in which they were made, and then each
//! node's literals, position, forecast and value.

use super::bytes::{Loaded, Reader, Writer, require};
use crate::logic::{Lit, Prefix};
use crate::portfolio::cubes::Tree;

pub(super) fn write_lits(out: &mut Writer, lits: &[Lit]) {
    out.list(lits, |out, lit| out.number(lit.index()));
}

pub(super) fn read_lits(from: &mut Reader, prefix: &Prefix) -> Loaded<Vec<Lit>> {
    from.list(|from| from.below(2 * prefix.len()).map(Lit::from_index))
}

pub(super) fn write(out: &mut Writer, tree: &Tree) {
    let nodes = tree.nodes().iter().enumerate();
    let mut splits = Vec::from_iter(nodes.clone().filter_map(|(at, it)| Some((at, it.split?))));
    splits.sort_by_key(|(_, split)| split.branches);
    out.list(splits, |out, (node, split)| {
        out.number(node);
        out.number(split.var.index());
        out.part(split.odds);
    });
    let maybe = |value: Option<bool>| value.map_or(2, usize::from);
    for (index, node) in nodes {
        // A split gives its branches their first literals, and their values give it its own.
        write_lits(out, &node.lits[usize::from(index != Tree::ROOT)..]);
        out.list(node.position, Writer::wide);
        out.number(maybe(node.forecast));
        out.number(maybe(node.value.filter(|_| node.split.is_none())));
    }
}

pub(super) fn read(from: &mut Reader, prefix: &Prefix) -> Loaded<Tree> {
    let mut tree = Tree::default();
    for _ in 0..from.count()? {
        let (node, var) = (from.below(tree.nodes().len())?, from.var(prefix.len())?);
        require(!tree.has_parts(node), "a node is split twice")?;
        tree.split(node, var, prefix.quantifier(var), from.part()?);
    }
    let maybe = |from: &mut Reader| Ok([Some(false), Some(true), None][from.below(3)?]);
    for node in 0..tree.nodes().len() {
        tree.force(node, &read_lits(from, prefix)?);
        tree.set_position(node, from.list(Reader::wide)?.pop());
        tree.set_forecast(node, maybe(from)?);
        if let Some(value) = maybe(from)? {
            require(!tree.has_parts(node), "a split has a value of its own")?;
            tree.record(node, value);
        }
    }
    Ok(tree)
}
