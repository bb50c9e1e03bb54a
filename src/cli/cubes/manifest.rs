//! `manifest.json`: all that `join` needs to know of a formula and its jobs.
//!
//! Folders outlive releases: a change to the format takes a new version, and the old ones stay
//! readable.

use std::io::{self, Write};

use clap::ValueEnum;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use crate::instance::{Format, Header, Instance};
use crate::logic::{Lit, Quantifier, Var};
use crate::portfolio::cubes::Tree;

pub(crate) const FILE: &str = "manifest.json";
const VERSION: u64 = 1;

#[derive(Debug)]
pub(crate) struct Job {
    pub(crate) file: String,
    /// `None` for QCIR.
    pub(crate) header: Option<Header>,
}

/// The index of each `Var` in here is its number in the jobs.
#[derive(Debug)]
pub(crate) struct Manifest {
    pub(crate) format: Format,
    pub(crate) header: Header,
    /// Who moves first.
    pub(crate) player: Quantifier,
    /// The variables of the first move, with their names in the input.
    pub(crate) first_block: Vec<(Var, String)>,
    /// Of the forced literals it has only those of the first block.
    pub(crate) tree: Tree,
    /// By node.
    pub(crate) jobs: FxHashMap<usize, Job>,
}

impl Manifest {
    pub(super) fn new(
        instance: &Instance,
        tree: &Tree,
        jobs: FxHashMap<usize, Job>,
        number: impl Fn(Var) -> u32,
    ) -> Manifest {
        let block = instance.body.outermost_block();
        let vars = block.as_ref().map_or(&[][..], |block| &block.vars);
        let numbered = |var| Var::new(number(var) as usize);
        let is_first: FxHashSet<&Var> = vars.iter().collect();
        Manifest {
            format: instance.format,
            header: instance.header,
            player: block.as_ref().map_or(Quantifier::Exists, |block| block.quantifier),
            first_block: vars.iter().map(|&v| (numbered(v), instance.names.of(v).into())).collect(),
            tree: tree.renamed(numbered, |var| is_first.contains(&var)),
            jobs,
        }
    }

    /// A node a line, in the order of the splits that made them.
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let names: Value =
            self.first_block.iter().map(|(v, name)| json!([v.index(), name])).collect();
        writeln!(out, "{{\n\"version\": {VERSION},\n\"format\": \"{}\",", self.format)?;
        writeln!(out, "\"header\": {},", json!([self.header.vars, self.header.clauses]))?;
        writeln!(out, "\"player\": \"{}\",\n\"first_block\": {names},", keyword(self.player))?;
        write!(out, "\"nodes\": [")?;
        for (index, node) in self.tree.nodes().iter().enumerate() {
            let signed =
                |lit: &Lit| lit.var().index() as i64 * if lit.is_positive() { 1 } else { -1 };
            let mut entry = json!({"move": node.lits.iter().map(signed).collect::<Value>()});
            if let Some(split) = node.split {
                entry["split"] = split.var.index().into();
                entry["quantifier"] = keyword(split.quantifier).into();
                entry["branches"] = json!(split.branches);
            } else if let Some(value) = node.value {
                entry["value"] = value.into();
            } else if let Some(Job { file, header }) = self.jobs.get(&index) {
                entry["job"] = file.as_str().into();
                entry["header"] = json!(header.map(|header| [header.vars, header.clauses]));
            }
            write!(out, "{}\n{entry}", if index == 0 { "" } else { "," })?;
        }
        writeln!(out, "\n]\n}}")
    }

    pub(crate) fn read(text: &[u8]) -> Result<Manifest, String> {
        let root: Value = serde_json::from_slice(text).map_err(|error| error.to_string())?;
        let version = field(&root, "version", Value::as_u64)?;
        if version != VERSION {
            return Err(format!("this qsplit reads manifests of version {VERSION}, not {version}"));
        }
        let named = |pair: &Value| Some((variable(&pair[0])?, pair[1].as_str()?.to_owned()));
        let (tree, jobs) = read_nodes(field(&root, "nodes", Value::as_array)?)?;
        Ok(Manifest {
            format: field(&root, "format", |name| Format::from_str(name.as_str()?, false).ok())?,
            header: field(&root, "header", header)?,
            player: field(&root, "player", quantifier)?,
            first_block: field(&root, "first_block", |list| list_of(list, named))?,
            tree,
            jobs,
        })
    }
}

fn read_nodes(entries: &[Value]) -> Result<(Tree, FxHashMap<usize, Job>), String> {
    let (mut tree, mut jobs) = (Tree::default(), FxHashMap::default());
    let mut seen = FxHashSet::default();
    let mut open = vec![(0, Tree::ROOT)];
    while let Some((index, node)) = open.pop() {
        let entry = entries.get(index).filter(|_| seen.insert(index));
        let entry = entry.ok_or_else(|| format!("node {index} is missing or used twice"))?;
        let mut read = || {
            tree.force(node, &field(entry, "move", |list| list_of(list, literal))?);
            if entry.get("split").is_some() {
                let index = |value: &Value| usize::try_from(value.as_u64()?).ok();
                let pair = |list| <[usize; 2]>::try_from(list_of(list, index)?).ok();
                let var = field(entry, "split", variable)?;
                let branches = tree.split(node, var, field(entry, "quantifier", quantifier)?);
                open.extend(field(entry, "branches", pair)?.into_iter().zip(branches));
            } else if entry.get("value").is_some() {
                tree.record(node, field(entry, "value", Value::as_bool)?);
            } else if entry.get("job").is_some() {
                let file = field(entry, "job", |name| name.as_str().filter(|name| is_plain(name)))?;
                let counts = |c: &Value| if c.is_null() { Some(None) } else { header(c).map(Some) };
                jobs.insert(
                    node,
                    Job { file: file.into(), header: field(entry, "header", counts)? },
                );
            }
            Ok(())
        };
        read().map_err(|cause: String| format!("node {index}: {cause}"))?;
    }
    if tree.jobs().iter().any(|node| !jobs.contains_key(node)) {
        return Err("a node that matters has no split, value or job".into());
    }
    Ok((tree, jobs))
}

/// Whether `name` is that of a file in the manifest's own folder.
fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
}

fn field<'a, T>(
    object: &'a Value,
    name: &str,
    parse: impl FnOnce(&'a Value) -> Option<T>,
) -> Result<T, String> {
    object.get(name).and_then(parse).ok_or_else(|| format!("`{name}` is missing or malformed"))
}

fn list_of<T>(list: &Value, parse: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    list.as_array()?.iter().map(parse).collect()
}

fn header(pair: &Value) -> Option<Header> {
    Some(Header { vars: pair[0].as_u64()?, clauses: pair[1].as_u64()? })
}

fn keyword(quantifier: Quantifier) -> &'static str {
    if quantifier.goal() { "exists" } else { "forall" }
}

fn quantifier(word: &Value) -> Option<Quantifier> {
    [Quantifier::Exists, Quantifier::Forall].into_iter().find(|&q| word == keyword(q))
}

fn literal(number: &Value) -> Option<Lit> {
    signed_literal(number.as_i64()?)
}

fn variable(number: &Value) -> Option<Var> {
    literal(number).filter(|lit| lit.is_positive()).map(Lit::var)
}

/// The literal that the jobs write as `number`.
pub(crate) fn signed_literal(number: i64) -> Option<Lit> {
    let index = i32::try_from(number.unsigned_abs()).ok().filter(|&index| index > 0)?;
    Some(Var::new(index as usize).lit(number > 0))
}
