//! `manifest.json`: all that `join` needs to know of a formula and its jobs.
//!
//! Folders outlive releases: a change to the format takes a new version, and the old ones stay
//! readable.

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::engine::Engine;
use crate::instance::{Format, Header, Instance};
use crate::logic::{Lit, Quantifier, Var};
use crate::portfolio::cubes::Tree;

pub(crate) const FILE: &str = "manifest.json";
/// A manifest with no `same` is written as version 2, which earlier releases read too.
const VERSION: u64 = 3;

#[derive(Clone, Debug)]
pub(crate) struct Job {
    /// Several jobs may decide the same one.
    pub(crate) node: usize,
    pub(crate) file: String,
    /// With which qsplit is to run it.
    pub(crate) engine: Engine,
    /// `None` for QCIR.
    pub(crate) header: Option<Header>,
}

/// The index of each `Var` in here is its number in the jobs.
#[derive(Clone, Debug)]
pub(crate) struct Manifest {
    pub(crate) format: Format,
    pub(crate) header: Header,
    /// Who moves first.
    pub(crate) player: Quantifier,
    /// The variables of the first move, with their names in the input.
    pub(crate) first_block: Vec<(Var, String)>,
    /// Of the forced literals it has only those of the first block.
    pub(crate) tree: Tree,
    /// In the order in which they are best run.
    pub(crate) jobs: Vec<Job>,
}

impl Manifest {
    pub(super) fn new(
        instance: &Instance,
        tree: &Tree,
        jobs: Vec<Job>,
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

    /// A node a line, in the order of the splits that made them, and then a job a line.
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let names: Vec<_> = self.first_block.iter().map(|(v, name)| (v.index(), name)).collect();
        let has_transpositions = self.tree.nodes().iter().any(|node| node.leads_to.is_some());
        let version = if has_transpositions { VERSION } else { 2 };
        writeln!(out, "{{\n\"version\": {version},\n\"format\": \"{}\",", self.format)?;
        writeln!(out, "\"header\": {},", json!(self.header))?;
        writeln!(out, "\"player\": {},", json!(Player::of(self.player)))?;
        write!(out, "\"first_block\": {},\n\"nodes\": [", json!(names))?;
        for (index, node) in self.tree.nodes().iter().enumerate() {
            let mut entry =
                json!({"move": node.lits.iter().map(|&l| Number(l)).collect::<Vec<_>>()});
            if let Some(split) = node.split {
                entry["split"] = split.var.index().into();
                entry["quantifier"] = json!(Player::of(split.quantifier));
                entry["branches"] = json!(split.branches);
            } else if let Some(value) = node.value {
                entry["value"] = value.into();
            } else if let Some(target) = node.leads_to {
                entry["same"] = target.into();
            }
            write!(out, "{}\n{entry}", if index == 0 { "" } else { "," })?;
        }
        write!(out, "\n],\n\"jobs\": [")?;
        for (index, Job { node, file, engine, header }) in self.jobs.iter().enumerate() {
            let entry =
                json!({"job": file, "node": node, "engine": engine.name(), "header": header});
            write!(out, "{}\n{entry}", if index == 0 { "" } else { "," })?;
        }
        writeln!(out, "\n]\n}}")
    }

    pub(crate) fn read(text: &[u8]) -> Result<Manifest, String> {
        let root: Value = serde_json::from_slice(text).map_err(|error| error.to_string())?;
        let version: u64 = field(&root, "version")?;
        if !(1..=VERSION).contains(&version) {
            return Err(format!(
                "this qsplit reads manifests up to version {VERSION}, not {version}"
            ));
        }
        let entries: Vec<Value> = field(&root, "nodes")?;
        let (tree, nodes) = read_nodes(&entries)?;
        let jobs = match version {
            1 => jobs_in_nodes(&entries, &nodes)?,
            _ => read_jobs(&field::<Vec<Value>>(&root, "jobs")?, &nodes)?,
        };
        let has_job: FxHashSet<usize> = jobs.iter().map(|job| job.node).collect();
        if tree.jobs().iter().any(|node| !has_job.contains(node)) {
            return Err("a node that matters has no split, value or job".into());
        }
        let first_block: Vec<(Variable, String)> = field(&root, "first_block")?;
        Ok(Manifest {
            format: field::<FormatName>(&root, "format")?.0,
            header: field(&root, "header")?,
            player: field::<Player>(&root, "player")?.quantifier(),
            first_block: first_block.into_iter().map(|(var, name)| (var.0, name)).collect(),
            tree,
            jobs,
        })
    }
}

/// The tree, and its node for each entry that it has.
fn read_nodes(entries: &[Value]) -> Result<(Tree, FxHashMap<usize, usize>), String> {
    let (mut tree, mut nodes) = (Tree::default(), FxHashMap::default());
    let (mut open, mut transpositions) = (vec![(0, Tree::ROOT)], Vec::new());
    while let Some((index, node)) = open.pop() {
        let entry = entries.get(index).filter(|_| nodes.insert(index, node).is_none());
        let entry = entry.ok_or_else(|| format!("node {index} is missing or used twice"))?;
        let mut read = || {
            let forced: Vec<Number> = field(entry, "move")?;
            tree.force(node, &forced.iter().map(|number| number.0).collect::<Vec<_>>());
            if entry.get("split").is_some() {
                let Variable(var) = field(entry, "split")?;
                let branches =
                    tree.split(node, var, field::<Player>(entry, "quantifier")?.quantifier(), 0.5);
                open.extend(field::<[usize; 2]>(entry, "branches")?.into_iter().zip(branches));
            } else if entry.get("value").is_some() {
                tree.record(node, field(entry, "value")?);
            } else if entry.get("same").is_some() {
                transpositions.push((index, node, field::<usize>(entry, "same")?));
            }
            Ok(())
        };
        read().map_err(|cause: String| format!("node {index}: {cause}"))?;
    }
    for (index, node, same) in transpositions {
        if !nodes.get(&same).is_some_and(|&target| tree.lead(node, target)) {
            return Err(format!("node {index}: `same` is not in the tree, or leads back here"));
        }
    }
    Ok((tree, nodes))
}

fn read_job(entry: &Value, node: usize, engine: Engine) -> Result<Job, String> {
    let FileName(file) = field(entry, "job")?;
    Ok(Job { node, file, engine, header: field(entry, "header")? })
}

fn read_jobs(entries: &[Value], nodes: &FxHashMap<usize, usize>) -> Result<Vec<Job>, String> {
    let read = |entry: &Value| {
        let node = nodes.get(&field(entry, "node")?).ok_or("its node is not in the tree")?;
        read_job(entry, *node, field::<EngineName>(entry, "engine")?.0)
    };
    let named = |(index, entry)| read(entry).map_err(|cause| format!("job {index}: {cause}"));
    entries.iter().enumerate().map(named).collect()
}

/// In version 1 each job stands in its leaf, and the names give the order.
fn jobs_in_nodes(entries: &[Value], nodes: &FxHashMap<usize, usize>) -> Result<Vec<Job>, String> {
    let mut jobs = Vec::new();
    for (index, entry) in entries.iter().enumerate().filter(|(_, e)| e.get("job").is_some()) {
        if let Some(&node) = nodes.get(&index) {
            let job = read_job(entry, node, Engine::Auto);
            jobs.push(job.map_err(|cause| format!("node {index}: {cause}"))?);
        }
    }
    jobs.sort_by(|a, b| a.file.cmp(&b.file));
    Ok(jobs)
}

/// Field by field, so that an error names the node and the field.
fn field<T: DeserializeOwned>(object: &Value, name: &str) -> Result<T, String> {
    let parsed = object.get(name).and_then(|value| T::deserialize(value).ok());
    parsed.ok_or_else(|| format!("`{name}` is missing or malformed"))
}

#[derive(Serialize, Deserialize, Clone, Copy)]
#[serde(rename_all = "lowercase")]
enum Player {
    Exists,
    Forall,
}

impl Player {
    fn of(quantifier: Quantifier) -> Player {
        if quantifier.goal() { Player::Exists } else { Player::Forall }
    }

    fn quantifier(self) -> Quantifier {
        Quantifier::winner_of(matches!(self, Player::Exists))
    }
}

/// Declares a type that is read as another and then checked.
macro_rules! checked {
    ($(#[$attribute:meta])* $name:ident($type:ty) from $read:ty, $check:expr) => {
        $(#[$attribute])*
        struct $name($type);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<$name, D::Error> {
                let check: fn($read) -> Option<$type> = $check;
                check(<$read>::deserialize(from)?).map($name).ok_or(serde::de::Error::custom(""))
            }
        }
    };
}

checked!(Number(Lit) from i64, signed_literal);
checked!(Variable(Var) from u32, |number| signed_literal(number.into()).map(Lit::var));
checked!(EngineName(Engine) from String, |name| Engine::named(&name));
checked!(FormatName(Format) from String, |name| Format::named(&name));
checked!(
    /// That of a file in the manifest's own folder.
    FileName(String) from String,
    |name| {
        let is_plain = name.starts_with(|c: char| c.is_ascii_alphanumeric())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
        is_plain.then_some(name)
    }
);

impl Serialize for Number {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_i64(self.0.var().index() as i64 * if self.0.is_positive() { 1 } else { -1 })
    }
}

/// The literal that the jobs write as `number`.
pub(crate) fn signed_literal(number: i64) -> Option<Lit> {
    let index = i32::try_from(number.unsigned_abs()).ok().filter(|&index| index > 0)?;
    Some(Var::new(index as usize).lit(number > 0))
}
