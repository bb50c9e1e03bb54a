//! Where the nodes of a graph go, in rows from the top (Sugiyama's method).
//!
//! An arc passes each row between its ends through a waypoint that has room of its own, so it never
//! crosses a node. `layout-rs` orders the rows of a dag and places their members; a tree keeps the
//! order of its children, which the crate would not.

use ::layout::core::base::Orientation;
use ::layout::core::geometry::{Point, Position};
use ::layout::std_shapes::shapes::{Element, ShapeKind};
use ::layout::topo::layout::VisualGraph;
use ::layout::topo::optimizer::EdgeCrossOptimizer;
use ::layout::topo::placer::place::Placer;
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::{Graph, Node};

/// A little more than a column of a 13-pixel monospace font, since symbols may come from another.
const COLUMN: f64 = 8.1;
pub(super) const LINE: f64 = 17.0;
pub(super) const PADDING: f64 = 8.0;
const NODE_GAP: f64 = 18.0;
const ROW_GAP: f64 = 40.0;

pub(super) fn text_width(text: &str) -> f64 {
    text.width() as f64 * COLUMN
}

#[derive(Clone, Copy, Default, Debug)]
pub(super) struct Place {
    pub(super) centre: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

#[derive(Debug)]
pub(super) struct Layout {
    pub(super) nodes: Vec<Place>,
    /// For each arc, the upright stretches that it runs along, as their `x`, top and bottom.
    pub(super) arcs: Vec<Vec<[f64; 3]>>,
    pub(super) width: f64,
    pub(super) height: f64,
}

/// A node or a waypoint.
struct Slot {
    row: usize,
    width: f64,
}

pub(super) fn lay_out(graph: &Graph) -> Layout {
    let mut nodes: Vec<Place> = graph.nodes.iter().map(measured).collect();
    let slot =
        |(node, place): (&Node, &Place)| Slot { row: node.row, width: place.width + NODE_GAP };
    let mut slots: Vec<Slot> = graph.nodes.iter().zip(&nodes).map(slot).collect();
    for arc in &graph.arcs {
        slots[arc.to].width = slots[arc.to].width.max(text_width(&arc.label) + NODE_GAP);
    }
    let routes = routes(graph, &mut slots);
    let is_tree = graph.is_tree() && slots.len() == nodes.len();
    let centres = if is_tree { place_tree(graph, &slots) } else { place_dag(&routes, &slots) };
    let edges = |side: f64| centres.iter().zip(&slots).map(move |(x, slot)| x + side * slot.width);
    let left = edges(-0.5).fold(f64::INFINITY, f64::min);
    let width = edges(0.5).fold(left, f64::max) - left;

    let label_height =
        if graph.arcs.iter().all(|arc| arc.label.is_empty()) { 0.0 } else { LINE + 4.0 };
    let mut heights = vec![0.0f64; 1 + slots.iter().map(|slot| slot.row).max().unwrap_or(0)];
    for (slot, place) in slots.iter().zip(&nodes) {
        heights[slot.row] = heights[slot.row].max(place.height);
    }
    // Wide rows of a dag need more room, or the arcs between them lie on each other.
    let gap = label_height + if is_tree { ROW_GAP } else { ROW_GAP.max((width / 25.0).round()) };
    let mut tops = vec![0.0];
    heights.iter().for_each(|height| tops.push(tops[tops.len() - 1] + height + gap));
    for ((place, slot), centre) in nodes.iter_mut().zip(&slots).zip(&centres) {
        (place.centre, place.top) = (centre - left, tops[slot.row]);
    }
    let stretches = |route: &Vec<usize>| {
        let stretch = |(step, &slot): (usize, &usize)| {
            let (x, row) = (centres[slot] - left, slots[slot].row);
            match nodes.get(slot) {
                None if step + 1 == route.len() => [x, tops[row], tops[row]],
                None => [x, tops[row], tops[row] + heights[row]],
                Some(from) if step == 0 => [x, from.top + from.height, from.top + heights[row]],
                Some(to) => [x, to.top - label_height, to.top],
            }
        };
        route.iter().enumerate().map(stretch).collect()
    };
    let arcs = routes.iter().map(stretches).collect();
    Layout { nodes, arcs, width, height: tops[heights.len()] - gap }
}

fn measured(node: &Node) -> Place {
    let text = node.lines.iter().map(|line| text_width(&line.text)).fold(0.0, f64::max);
    let height = node.lines.len() as f64 * LINE + 2.0 * PADDING;
    Place { width: (text + 2.5 * PADDING).max(LINE + 2.0 * PADDING), height, ..Place::default() }
}

/// The slots that each arc passes. Arcs of one stroke to one node merge: a later one ends at the
/// first waypoint that it shares, since dashes drawn twice would look solid.
fn routes(graph: &Graph, slots: &mut Vec<Slot>) -> Vec<Vec<usize>> {
    let mut waypoints = FxHashMap::default();
    let routes = graph.arcs.iter().map(|arc| {
        let mut route = vec![arc.from];
        for row in slots[arc.from].row + 1..slots[arc.to].row {
            let waypoint = *waypoints.entry((arc.to, arc.stroke, row)).or_insert(slots.len());
            route.push(waypoint);
            if waypoint < slots.len() {
                return route;
            }
            slots.push(Slot { row, width: NODE_GAP });
        }
        route.push(arc.to);
        route
    });
    routes.collect()
}

/// Puts each node midway above its children, and subtrees as close as their outlines allow
/// (Reingold and Tilford).
fn place_tree(graph: &Graph, slots: &[Slot]) -> Vec<f64> {
    let mut children = vec![Vec::new(); slots.len()];
    graph.arcs.iter().for_each(|arc| children[arc.from].push(arc.to));
    // A subtree's left and right edge in each of its rows, and its root, all seen from its parent.
    let mut outlines: Vec<Vec<(f64, f64)>> = vec![Vec::new(); slots.len()];
    let mut centres = vec![0.0; slots.len()];
    for node in (0..slots.len()).rev() {
        let mut below: Vec<(f64, f64)> = Vec::new();
        for &child in &children[node] {
            let outline = std::mem::take(&mut outlines[child]);
            let shift = below.iter().zip(&outline).map(|(a, b)| a.1 - b.0).fold(0.0, f64::max);
            for (row, (left, right)) in outline.into_iter().enumerate() {
                match below.get_mut(row) {
                    Some(edges) => edges.1 = right + shift,
                    None => below.push((left + shift, right + shift)),
                }
            }
            centres[child] = shift;
        }
        let middle = children[node].last().map_or(0.0, |&last| centres[last] / 2.0);
        children[node].iter().for_each(|&child| centres[child] -= middle);
        outlines[node].push((-slots[node].width / 2.0, slots[node].width / 2.0));
        outlines[node]
            .extend(below.into_iter().map(|(left, right)| (left - middle, right - middle)));
    }
    for (node, children) in children.iter().enumerate() {
        children.iter().for_each(|&child| centres[child] += centres[node]);
    }
    centres
}

fn place_dag(routes: &[Vec<usize>], slots: &[Slot]) -> Vec<f64> {
    let mut visual = VisualGraph::new(Orientation::TopToBottom);
    visual.dag.set_validate(false);
    let mut add = |slot: &Slot| {
        let mut element = Element::empty_connector(Orientation::TopToBottom);
        element.shape = ShapeKind::None;
        let size = Point::new(slot.width - 2.0, LINE);
        element.pos = Position::new(Point::zero(), size, Point::zero(), Point::splat(2.0));
        visual.add_node(element)
    };
    let handles: Vec<_> = slots.iter().map(&mut add).collect();
    for step in routes.iter().flat_map(|route| route.windows(2)) {
        if !visual.succ(handles[step[0]]).contains(&handles[step[1]]) {
            visual.dag.add_edge(handles[step[0]], handles[step[1]]);
        }
    }
    visual.dag.recompute_node_ranks();
    EdgeCrossOptimizer::new(&mut visual.dag).optimize();
    Placer::new(&mut visual).layout(false);
    handles.iter().map(|&handle| visual.pos(handle).center().x).collect()
}
