//! `qsplit eliminate`.

use std::path::PathBuf;
use std::process::ExitCode;

use rustc_hash::FxHashMap;

use super::input::InputArgs;
use super::limits::LimitArgs;
use super::{Error, output};
use crate::bdd::{Bdd, Manager};
use crate::engine::bdd::project;
use crate::format::{formula, qcir, qdimacs};
use crate::instance::{Body, Format, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Cnf, Edge, Gate, Lit, Prefix, PrenexCircuit, Var};
use crate::report::picture::{Kind, MOST_NODES, Picture};
use crate::transform::{prenex::prenex, recover::recover, to_formula::to_formula};

/// A formula shares nothing, so it can be far larger than the diagram. This many literals are
/// about 100 MB.
const MOST_LITERALS: u64 = 1 << 24;
/// The steps for finding a short formula, when the diagram's own circuit would do as well.
const SHORTENING_STEPS: u64 = 1 << 22;
/// Clauses need no new variables as long as they have at most so many literals, and so many more
/// for each node of the diagram.
const CLAUSE_LITERALS: (usize, usize) = (1 << 16, 16);

#[derive(clap::Args, Debug)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// The format to write
    #[arg(long, value_name = "FORMAT", default_value_t = Format::Formula)]
    to: Format,
    /// Also draw its decision diagram, as .svg, .dot or .html
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
    /// Write to this file [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode, Error> {
    let kind = args.picture.as_deref().map(Kind::of).transpose().map_err(Error::Usage)?;
    args.picture.as_deref().map(output::check_writable).transpose()?;
    let budget = Budget::new(args.limits.start());
    let instance = args.input.read(&budget)?;
    let (mut dag, f) =
        project(&circuit_over(&instance, &instance.free, &budget)?, &instance.free, &budget)?;
    let mut free = instance.free.clone();
    free.sort_unstable();
    let names = instance.names.selected(&free);
    let mut function = Function { dag: &mut dag, f, free: &free, budget: &budget };
    let target = args.output.as_deref();
    match args.to {
        Format::Formula => {
            let mut qbf = function.short_formula()?;
            qbf.prefix = Prefix::default();
            let text = to_formula(&qbf, &budget)?;
            output::write_to(target, |mut out| formula::write(&mut out, text.root(), &names))
        }
        Format::Qcir => {
            let qbf = function.circuit()?;
            let all: Vec<Var> = qbf.prefix.vars().collect();
            output::write_to(target, |out| qcir::write(&qbf, &names, &all, out))
        }
        Format::Qdimacs => {
            let cnf = function.clauses()?;
            let all: Vec<Var> = cnf.prefix.vars().collect();
            let added = all.len() - free.len();
            output::write_to(target, |out| {
                if added > 0 {
                    writeln!(out, "c the last {added} variables are defined by the others")?;
                }
                qdimacs::write(&cnf, &names, &all, out)
            })
        }
    }?;
    if let Some((path, kind)) = args.picture.as_deref().zip(kind) {
        let too_large =
            || Error::Failed(format!("no picture: the diagram has more than {MOST_NODES} nodes"));
        let picture = Picture::of_diagram(
            &dag.diagram(f, MOST_NODES).ok_or_else(too_large)?,
            &instance.names,
        );
        output::write_to(Some(path), |out| picture.write(kind, out))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// A circuit that has the value of `instance` under every assignment to `outer`, which are of its
/// outermost block.
pub(super) fn circuit_over(
    instance: &Instance,
    outer: &[Var],
    budget: &Budget,
) -> Result<PrenexCircuit, Stop> {
    Ok(match &*instance.body {
        Body::Circuit(qbf) => qbf.clone(),
        Body::Formula(formula) => prenex(formula, budget)?.qbf,
        Body::Cnf(cnf) => {
            // As universal variables they cannot be taken for gates.
            let mut levels: Vec<_> =
                cnf.prefix.vars().map(|var| cnf.prefix.level(var) + 2).collect();
            outer.iter().for_each(|var| levels[var.index()] = 1);
            let guarded = Cnf { prefix: Prefix::from_levels(levels), clauses: cnf.clauses.clone() };
            PrenexCircuit { prefix: cnf.prefix.clone(), ..recover(&guarded, budget)?.qbf }
        }
    })
}

/// A function of the sorted variables `free`, which its written forms number from 0.
struct Function<'a> {
    dag: &'a mut Manager,
    f: Bdd,
    free: &'a [Var],
    budget: &'a Budget,
}

impl Function<'_> {
    fn renamed(&self, var: Var) -> Var {
        Var::new(self.free.partition_point(|&other| other < var))
    }

    fn prefix(&self) -> Prefix {
        Prefix::from_levels(vec![0; self.free.len()])
    }

    fn over_free(&self, source: &Circuit, root: Edge) -> PrenexCircuit {
        let (prefix, mut circuit) = (self.prefix(), Circuit::default());
        // Operands are written in the order of their nodes.
        prefix.vars().for_each(|var| _ = circuit.input(var));
        let output =
            circuit.import(source, &[root], |circuit, var| circuit.input(self.renamed(var)))[0];
        PrenexCircuit { prefix, circuit, output }
    }

    fn short_formula(&mut self) -> Result<PrenexCircuit, Error> {
        let mut circuit = Circuit::default();
        let written =
            self.budget.within(16 * MOST_LITERALS, || self.dag.formula(self.f, &mut circuit))?;
        match written.filter(|written| written.literals <= MOST_LITERALS) {
            Some(written) => Ok(self.over_free(&circuit, written.edge)),
            None => Err(Error::Failed(format!(
                "the result is too long for a formula; `--to qcir` writes its {} nodes as gates",
                self.dag.size(&[self.f])?
            ))),
        }
    }

    /// One multiplexer a node, or the short formula if that has fewer gates.
    fn circuit(&mut self) -> Result<PrenexCircuit, Stop> {
        let mut circuit = Circuit::default();
        let plain = self.dag.to_circuit(self.f, &mut circuit, &mut FxHashMap::default())?;
        let plain = self.over_free(&circuit, plain);
        let short =
            self.budget.within(SHORTENING_STEPS, || self.dag.formula(self.f, &mut circuit))?;
        let short = short.map(|written| self.over_free(&circuit, written.edge));
        Ok(short.filter(|short| short.circuit.size() <= plain.circuit.size()).unwrap_or(plain))
    }

    fn clauses(&mut self) -> Result<Cnf, Stop> {
        let mut cnf = Cnf { prefix: self.prefix(), ..Cnf::default() };
        let literals = CLAUSE_LITERALS.0 + CLAUSE_LITERALS.1 * self.dag.size(&[self.f])?;
        let cover =
            self.budget.within(256 * literals as u64, || self.dag.cover(!self.f, literals))?;
        if let Some(cubes) = cover.flatten() {
            for mut cube in cubes {
                cube.sort_unstable();
                cnf.clauses
                    .push(cube.iter().map(|lit| self.renamed(lit.var()).lit(!lit.is_positive())));
            }
            return Ok(cnf);
        }
        // Each gate is defined in both directions, which keeps the number of models.
        let PrenexCircuit { circuit, output, .. } = self.circuit()?;
        let mut lits = vec![Lit::from_index(0); circuit.len()];
        let lit = |lits: &[Lit], edge: &Edge| lits[edge.node()].negate_if(edge.is_negated());
        for node in circuit.cone(&[output]) {
            self.budget.spend(1)?;
            lits[node] = match circuit.gate(node) {
                Gate::Input(var) => var.lit(true),
                Gate::And(operands) => {
                    let gate = cnf.prefix.push(0).lit(true);
                    operands.iter().for_each(|edge| cnf.clauses.push([!gate, lit(&lits, edge)]));
                    cnf.clauses.push(operands.iter().map(|edge| !lit(&lits, edge)).chain([gate]));
                    gate
                }
            };
        }
        cnf.clauses.push([lit(&lits, &output)]);
        Ok(cnf)
    }
}
