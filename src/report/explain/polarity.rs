//! Every position of a formula with its polarity, the pure atoms, and the coloured parse tree.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use super::written::with_formula;
use super::{Account, Size};
use crate::format::formula::Shown;
use crate::instance::{Body, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{Formula, Names, Shape, Var};
use crate::report::outline::{Line, Outline, clipped, counted, joined};
use crate::report::picture::{Arc, Drawing, Graph, Node, Stroke, Tone};
use crate::transform::polarity::{Polarity, polarities};
use crate::transform::walk::Walk;

const LEGEND: &[&str] = &[
    "below each symbol: its polarity, 1 (green), -1 (red) or 0 (blue)",
    "a dashed arc flips the polarity; a dotted arc is below ↔",
];

pub(crate) fn polarity(instance: &Instance, size: Size, budget: &Budget) -> Result<Account, Stop> {
    with_formula(&instance.body, budget, |formula| {
        // The ∃ that closes a formula was not typed.
        let is_closed_by_reader =
            matches!(*instance.body, Body::Formula(_)) && !instance.free.is_empty();
        let root = if is_closed_by_reader { formula.root().children()[0] } else { formula.root() };
        let names = &instance.names;
        let (positions, is_cut) = positions(root, size.lines, budget)?;
        let mut outline = Outline::default();
        let mut rows = vec![["position", "subformula", "polarity"].map(String::from)];
        for (index, position) in positions.iter().enumerate() {
            let subformula = clipped(Shown { formula: position.formula, names }, size.width);
            let (path, polarity) = (clipped(&position.path, size.width), number(position.polarity));
            position.parent.map(|parent| outline.open(parent, &path));
            let remark = format!("polarity {polarity}");
            outline.sections[index].lines.push(Line { remark, ..Line::formula(&subformula) });
            rows.push([path, subformula, polarity.to_owned()]);
        }
        if is_cut {
            let shown = counted(size.lines, "position");
            outline
                .conclusion
                .push(Line::words(format_args!("cut after {shown}; --limit shows more")));
        }
        let atoms = atom_polarities(root, budget)?;
        for (polarity, heading) in [
            (Polarity::Positive, "pure, positive"),
            (Polarity::Negative, "pure, negative"),
            (Polarity::Both, "not pure"),
        ] {
            let listed =
                || atoms.iter().filter(|atom| *atom.1 == polarity).map(|atom| names.of(*atom.0));
            if listed().next().is_some() {
                let listed = clipped(joined(listed, ", "), size.width);
                outline.conclusion.push(Line::words(format_args!("{heading}: {listed}")));
            }
        }
        let mut table = aligned(&rows);
        table.push(Line::default());
        table.extend(outline.conclusion.iter().cloned());
        let graphs = vec![parse_tree(&positions, names, size)];
        let picture =
            Drawing { title: "Positions and polarity".into(), graphs, legend: LEGEND, outline };
        Ok(Account { picture, table: Some(table) })
    })
}

struct Position<'a> {
    /// Such as `1.2.1`.
    path: String,
    depth: usize,
    formula: Formula<'a>,
    polarity: Polarity,
    parent: Option<usize>,
}

/// The first `most` positions in reading order, and whether there are more.
fn positions<'a>(
    formula: Formula<'a>,
    most: usize,
    budget: &Budget,
) -> Result<(Vec<Position<'a>>, bool), Stop> {
    let root = Position {
        path: "ε".into(),
        depth: 0,
        formula,
        polarity: Polarity::Positive,
        parent: None,
    };
    // Each open position, with the number of its children that are listed.
    let (mut positions, mut open) = (vec![root], vec![(0, 0)]);
    while let Some((parent, listed)) = open.pop() {
        let Position { ref path, depth, formula, polarity, .. } = positions[parent];
        let Some(&child) = formula.children().get(listed) else { continue };
        if positions.len() == most {
            return Ok((positions, true));
        }
        budget.spend(path.len())?;
        let path =
            if depth == 0 { format!("{}", listed + 1) } else { format!("{path}.{}", listed + 1) };
        let polarity = polarity.of_child(formula, listed);
        open.extend([(parent, listed + 1), (positions.len(), 0)]);
        positions.push(Position {
            path,
            depth: depth + 1,
            formula: child,
            polarity,
            parent: Some(parent),
        });
    }
    Ok((positions, false))
}

/// The polarity of each atom: in the body of its binder, or in `root` if it is free.
fn atom_polarities(root: Formula<'_>, budget: &Budget) -> Result<BTreeMap<Var, Polarity>, Stop> {
    let (mut walk, mut found) = (Walk::default(), BTreeMap::new());
    // Seen from the root, everything below `↔` is 0, so a binder there needs a look of its own.
    let mut viewpoints = BTreeMap::from([(root.id(), root)]);
    while let Some((_, viewpoint)) = viewpoints.pop_last() {
        walk.visit(viewpoint);
        budget.spend(4 * walk.size())?;
        let polarity = polarities(walk.subformulas(), |formula| walk.index(formula));
        let mut atoms = BTreeMap::new();
        for (&formula, &own) in walk.subformulas().iter().zip(&polarity) {
            match (formula.shape(), own.sign()) {
                (Shape::Atom(var), _) => {
                    atoms.insert(var, own);
                    found.entry(var).or_insert(own);
                }
                (Shape::Quantified(_, vars, _), Some(binder)) => {
                    for (&var, atom) in vars.iter().filter_map(|var| atoms.get_key_value(var)) {
                        let seen =
                            atom.sign().map(|atom| Polarity::of(atom == binder, atom != binder));
                        found.insert(var, seen.unwrap_or(Polarity::Both));
                    }
                }
                (Shape::Quantified(..), None) => _ = viewpoints.insert(formula.id(), formula),
                _ => {}
            }
        }
    }
    Ok(found)
}

fn number(polarity: Polarity) -> &'static str {
    polarity.sign().map_or("0", |positive| if positive { "1" } else { "-1" })
}

fn aligned(rows: &[[String; 3]]) -> Vec<Line> {
    let widths = [0, 1].map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
    let line = |[path, subformula, polarity]: &[String; 3]| {
        let gaps =
            [widths[0] - path.width(), widths[1] - subformula.width()].map(|gap| " ".repeat(gap));
        Line::words(format_args!("{path}{}  {subformula}{}  {polarity:>2}", gaps[0], gaps[1]))
    };
    rows.iter().map(line).collect()
}

fn parse_tree(positions: &[Position<'_>], names: &Names, size: Size) -> Graph {
    let mut graph = Graph::default();
    for (to, &Position { depth, formula, polarity, parent, .. }) in positions.iter().enumerate() {
        let symbol = clipped(Shown { formula, names }.symbol(), size.width);
        let tone = polarity.sign().map_or(Tone::Blue, |positive| Tone::of(Some(positive)));
        let lines = [Line::formula(symbol), Line::words(number(polarity))];
        graph.nodes.push(Node::new(&lines, depth, tone, to).round());
        graph.arcs.extend(parent.map(|from| {
            let (tone, stroke) = match polarity {
                Polarity::Both => (Tone::Blue, Stroke::Dotted),
                _ if polarity == positions[from].polarity => (Tone::Grey, Stroke::Solid),
                _ => (Tone::Red, Stroke::Dashed),
            };
            Arc { from, to, label: String::new(), tone, stroke }
        }));
    }
    graph
}
