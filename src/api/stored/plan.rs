//! How a plan, its jobs and their findings travel, and are kept in a folder.
//!
//! The *briefing* is what all jobs of a plan share. Its checksum is the plan's *mark*, which each job
//! repeats, and each finding repeats its job. So nothing is taken for another plan's or another job's.
//!
//! A job or a finding may end in results of game search. A folder keeps none of those.

use std::sync::Arc;
use std::time::Duration;

use super::bytes::{Loaded, Reader, Writer, damage, load, require, store};
use super::certificate::{read_strategy, write_strategy};
use super::instance;
use super::tree::{self, read_lits, write_lits};
use crate::api::Error;
use crate::engine::game::Results;
use crate::engine::{Engine, Request};
use crate::instance::Instance;
use crate::limits::{Budget, Stop};
use crate::logic::{Circuit, Extent, Outcome, Prefix, PrenexCircuit, Strategy};
use crate::portfolio::cubes::{Base, Finding, Job, Lanes, Method, Parcel};
use crate::problem::Problem;
use crate::transform::to_circuit::to_circuit;

const EXTENTS: [Extent; 3] = [Extent::Value, Extent::Move, Extent::Strategy];
const STOPS: [Stop; 5] =
    [Stop::Time, Stop::Memory, Stop::Cancelled, Stop::Fault, Stop::Unfit("its worker says so")];

// The first number of a method.
const SCOUT: usize = 0;
const WHOLE: usize = 1;
const CUBE: usize = 2;
const CUT: usize = 3;
const SEARCH: usize = 4;

// The first number of a finding.
const SOLVED: usize = 0;
const PARTS: usize = 1;
const POSITIONS: usize = 2;
const SHARES: usize = 3;
const STOPPED: usize = 4;

#[derive(Debug)]
pub(in crate::api) struct Briefing {
    pub(in crate::api) instance: Instance,
    pub(in crate::api) request: Request,
    pub(in crate::api) preprocess: Option<bool>,
    pub(in crate::api) base: Base,
    /// That of the formula's prenex form. The base may have moved variables.
    prefix: Prefix,
    mark: u32,
}

/// What a worker sends back.
pub(in crate::api) struct Report {
    pub(in crate::api) job: Job,
    pub(in crate::api) finding: Finding,
    pub(in crate::api) results: Option<Results>,
}

fn put_results(out: &mut Writer, results: &Results) {
    out.wide(results.machine);
    out.list(&results.entries, |out, &word| out.wide(word));
}

fn get_results(from: &mut Reader) -> Loaded<Results> {
    Ok(Results { machine: from.wide()?, entries: from.list(Reader::wide)? })
}

impl Briefing {
    pub(in crate::api) fn write(
        instance: &Instance,
        request: Request,
        preprocess: Option<bool>,
        base: &Base,
    ) -> Vec<u8> {
        store("plan", |out| {
            instance::write_problem(out, &Problem::Linear(instance.clone()));
            out.number(request.evidence as usize);
            out.wide(request.seed);
            out.list(preprocess, Writer::flag);
            out.number(base.qbf.prefix.len());
            out.prefix(&base.qbf.prefix);
            out.circuit(&base.qbf.circuit);
            out.edge(base.qbf.output);
            for way in &base.ways_back {
                let mut circuit = Circuit::default();
                let roots = Vec::from_iter(base.qbf.prefix.vars().map(|var| way.function(var)));
                let roots = circuit.import(&way.circuit, &roots, Circuit::input);
                out.circuit(&circuit);
                roots.into_iter().for_each(|root| out.edge(root));
            }
        })
    }

    pub(in crate::api) fn read(bytes: &[u8]) -> Result<Briefing, Error> {
        load("plan", bytes, |from| {
            let Problem::Linear(instance) = instance::read_problem(from)? else {
                return damage("its formula has dependency quantifiers");
            };
            let request = Request { evidence: EXTENTS[from.below(3)?], seed: from.wide()? };
            let (preprocess, vars) = (from.list(Reader::flag)?.pop(), from.count()?);
            let (prefix, nodes) = (from.prefix(vars)?, from.circuit(vars)?);
            let output = from.edge(&nodes)?;
            let qbf = Arc::new(PrenexCircuit { prefix, circuit: nodes.circuit, output });
            let mut way_back = || {
                let (mut way, nodes) = (Strategy::default(), from.circuit(vars)?);
                for var in qbf.prefix.vars() {
                    way.set(var, from.edge(&nodes)?);
                }
                way.circuit = nodes.circuit;
                Ok(way)
            };
            let base = Base { ways_back: [way_back()?, way_back()?], qbf };
            let prenex = to_circuit(&instance, &Budget::unlimited());
            let prefix = prenex.or(damage("its formula has no prenex form"))?.0.prefix.clone();
            let is_alike = |var| prefix.quantifier(var) == base.qbf.prefix.quantifier(var);
            let fits = prefix.len() == vars && prefix.vars().all(is_alike);
            require(fits, "its circuit has other variables than its formula")?;
            let mark = u32::from_le_bytes(*bytes.last_chunk().expect("it has a checksum"));
            Ok(Briefing { instance, request, preprocess, base, prefix, mark })
        })
    }

    /// Whether it is for `instance`.
    pub(in crate::api) fn is_for(&self, instance: &Instance) -> bool {
        let bytes = |it: &Instance| {
            store("formula", |out| instance::write_problem(out, &Problem::Linear(it.clone())))
        };
        bytes(&self.instance) == bytes(instance)
    }

    pub(in crate::api) fn write_job(&self, job: &Job, parcel: &Parcel) -> Vec<u8> {
        store("job", |out| {
            self.put_job(out, job);
            if let Some(steps) = parcel.least_steps {
                out.wide(steps);
                out.list(&parcel.results, |out, results| put_results(out, results));
            }
        })
    }

    pub(in crate::api) fn read_job(&self, bytes: &[u8]) -> Result<(Job, Parcel), Error> {
        load("job", bytes, |from| {
            let (job, mut parcel) = (self.get_job(from)?, Parcel::default());
            if !from.is_at_end() {
                parcel.least_steps = Some(from.wide()?);
                parcel.results = from.list(|from| get_results(from).map(Arc::new))?;
            }
            Ok((job, parcel))
        })
    }

    pub(in crate::api) fn write_finding(
        &self,
        job: &Job,
        finding: Finding,
        results: Option<&Results>,
    ) -> Vec<u8> {
        store("finding", |out| {
            self.put_job(out, job);
            match finding {
                Finding::Solved(engine, outcome) => {
                    out.number(SOLVED);
                    out.text(engine.name());
                    self.put_outcome(out, outcome, self.prefix_of(job));
                }
                Finding::Parts(ref parts) | Finding::Positions(ref parts) => {
                    out.number(if matches!(finding, Finding::Parts(_)) {
                        PARTS
                    } else {
                        POSITIONS
                    });
                    tree::write(out, parts);
                }
                Finding::Shares(shares) => {
                    out.number(SHARES);
                    out.list(shares, |out, share| out.list(share, Writer::part));
                }
                Finding::Stopped(stop) => {
                    out.number(STOPPED);
                    out.number(STOPS.iter().position(|&it| it == stop).unwrap_or(STOPS.len() - 1));
                }
            }
            results.into_iter().for_each(|results| put_results(out, results));
        })
    }

    pub(in crate::api) fn read_finding(&self, bytes: &[u8]) -> Result<Report, Error> {
        load("finding", bytes, |from| {
            let (job, prefix) = (self.get_job(from)?, &self.base.qbf.prefix);
            let cuts = matches!(job.method, Method::Cut(_) | Method::Search(_));
            let finding = match from.below(usize::MAX)? {
                SOLVED if !cuts => {
                    let engine = Engine::named(from.text()?).unwrap_or_default();
                    let outcome = self.get_outcome(from, self.prefix_of(&job))?;
                    Finding::Solved(engine, outcome)
                }
                PARTS if cuts => Finding::Parts(tree::read(from, prefix)?),
                POSITIONS if cuts => Finding::Positions(tree::read(from, prefix)?),
                SHARES => Finding::Shares(from.list(|from| Ok(from.list(Reader::part)?.pop()))?),
                STOPPED => Finding::Stopped(STOPS[from.below(STOPS.len())?]),
                _ => return damage("it is of a kind that its job cannot give"),
            };
            let results = if from.is_at_end() { None } else { Some(get_results(from)?) };
            Ok(Report { job, finding, results })
        })
    }

    fn prefix_of(&self, job: &Job) -> &Prefix {
        if job.method.is_on_whole() { &self.prefix } else { &self.base.qbf.prefix }
    }

    fn put_job(&self, out: &mut Writer, job: &Job) {
        out.wide(self.mark.into());
        out.number(job.number);
        out.number(job.node);
        write_lits(out, &job.cube);
        let (kind, number) = match job.method {
            Method::Scout(time) => (SCOUT, time.as_micros() as u64),
            Method::Whole(lanes) => (WHOLE, lanes.0.into()),
            Method::Cube(lanes) => (CUBE, lanes.0.into()),
            Method::Cut(count) => (CUT, count as u64),
            Method::Search(time) => (SEARCH, time.as_micros() as u64),
        };
        out.number(kind);
        out.wide(number);
    }

    fn get_job(&self, from: &mut Reader) -> Loaded<Job> {
        require(from.wide()? == u64::from(self.mark), "it belongs to another plan")?;
        let (number, node) = (from.below(usize::MAX)?, from.below(usize::MAX)?);
        let cube = read_lits(from, &self.prefix)?;
        // Another version may have other lanes. Which ones found a result does not matter.
        let lanes = |bits: u64| Some(Lanes(bits as u32 & Lanes::ALL.0)).filter(|it| it.0 != 0);
        let method = match (from.below(usize::MAX)?, from.wide()?) {
            (SCOUT, time) => Method::Scout(Duration::from_micros(time)),
            (WHOLE, bits) => Method::Whole(lanes(bits).unwrap_or(Lanes::ALL)),
            (CUBE, bits) => Method::Cube(lanes(bits).unwrap_or(Lanes::ALL)),
            (CUT, count) => Method::Cut(count as usize),
            (SEARCH, time) => Method::Search(Duration::from_micros(time)),
            _ => return damage("its method is unknown"),
        };
        require(!method.is_on_whole() || node == 0, "the whole formula is not the root")?;
        Ok(Job { number, node, cube, method })
    }

    /// As much of it as the plan asks for. A move is the winner's variables that are true.
    fn put_outcome(&self, out: &mut Writer, mut outcome: Outcome, prefix: &Prefix) {
        out.flag(outcome.value);
        outcome.strategy.close(prefix);
        match self.request.evidence {
            Extent::Value => {}
            Extent::Move => {
                let vars = Vec::from_iter(prefix.vars_of(outcome.winner()));
                let mut lits = outcome.strategy.first_move(&vars);
                lits.retain(|lit| lit.is_positive());
                write_lits(out, &lits);
            }
            Extent::Strategy => write_strategy(out, &outcome, prefix),
        }
    }

    fn get_outcome(&self, from: &mut Reader, prefix: &Prefix) -> Loaded<Outcome> {
        let (value, evidence) = (from.flag()?, self.request.evidence);
        match evidence {
            Extent::Value => Ok(Outcome { value, evidence, strategy: Strategy::default() }),
            Extent::Move => Ok(Outcome::with_move(value, read_lits(from, prefix)?)),
            Extent::Strategy => read_strategy(from, value, prefix),
        }
    }
}
