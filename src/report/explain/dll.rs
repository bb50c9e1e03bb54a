//! The clause set of DLL, step by step.

use std::fmt::{self, Display};

use super::Rules;
use super::recorder::{Recorder, assignment, binder};
use crate::engine::dll::{self, ClauseSet, DllTrace, Event, Options};
use crate::format::spelling::spellable;
use crate::instance::{Body, Instance};
use crate::limits::{Budget, Stop};
use crate::logic::{Block, Cnf, Lit, Names, Outcome, Var};
use crate::report::outline::{Line, clipped, joined};
use crate::report::step::Rule;
use crate::transform::encode::encode;
use crate::transform::to_circuit::to_circuit;

pub(super) fn trace(
    instance: &Instance,
    Rules { selection, pure_literals, .. }: Rules<'_>,
    recorder: &mut Recorder,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let encoded;
    let (cnf, names) = if let Body::Cnf(cnf) = &*instance.body {
        (cnf, &instance.names)
    } else {
        let (qbf, names) = to_circuit(instance, budget)?;
        let cnf = encode(&qbf, budget)?;
        if cnf.prefix.len() > qbf.prefix.len() {
            recorder.words("as clauses, with new variables for subformulas:")?;
        }
        encoded = (spellable(&names, cnf.prefix.len(), |_| true), cnf);
        (&encoded.1, &encoded.0)
    };
    let mut tracer = Tracer {
        recorder,
        cnf,
        blocks: cnf.prefix.blocks(),
        names,
        reduced: Vec::new(),
        is_loaded: false,
    };
    tracer.show(|_| true, |clause| Some(cnf.clauses.get(clause).to_vec()))?;
    dll::run(cnf, Options { selection, pure_literals }, &mut tracer, budget)
}

struct Tracer<'t> {
    recorder: &'t mut Recorder,
    cnf: &'t Cnf,
    blocks: Vec<Block>,
    names: &'t Names,
    /// The literals reduced since the set was last shown, each clause's innermost first.
    reduced: Vec<(usize, Lit)>,
    is_loaded: bool,
}

impl DllTrace for Tracer<'_> {
    fn event(&mut self, event: Event, set: &ClauseSet<'_>) -> Result<(), Stop> {
        let names = self.names;
        match event {
            Event::Changed => self.show_change(set),
            Event::Unit(lit) => {
                let (unit, value) = (clause(&[lit], names).to_string(), assignment(lit, names));
                self.recorder.by(Rule::Unit).words(format_args!("unit clause {unit}: {value}"))
            }
            Event::Pure(lit, case) => self.recorder.pure(lit, case, names),
            Event::Leaf(true) => self.recorder.by(Rule::NoClause).words("no clause is left"),
            Event::Leaf(false) => {
                self.recorder.by(Rule::EmptyClause).words("□ is the empty clause")
            }
            Event::Split(quantifier, lit) => self.recorder.split(quantifier, lit, names),
            Event::Branch(lit) => self.recorder.branch(lit, names),
            Event::Return(value) => self.recorder.leave_with(value),
            Event::Case(value, quantifier) => {
                self.recorder.case(value, quantifier);
                Ok(())
            }
        }
    }

    fn reduced(&mut self, clause: usize, lit: Lit) {
        self.reduced.push((clause, lit));
    }
}

impl Tracer<'_> {
    fn show_change(&mut self, set: &ClauseSet<'_>) -> Result<(), Stop> {
        let rest_of = |index| set.rest_of(index).map(Vec::from_iter);
        let mut has_changed = self.is_loaded || !self.reduced.is_empty();
        if !std::mem::replace(&mut self.is_loaded, true) {
            for index in (0..self.cnf.clauses.len()).filter(|&index| set.rest_of(index).is_none()) {
                let tautology = self.recorder.clip(clause(self.cnf.clauses.get(index), self.names));
                self.recorder
                    .by(Rule::Tautology)
                    .words(format_args!("drop the tautology {tautology}"))?;
                has_changed = true;
            }
        }
        for reduced in std::mem::take(&mut self.reduced).chunk_by(|a, b| a.0 == b.0) {
            let after = rest_of(reduced[0].0).unwrap_or_default();
            let dropped = reduced.iter().rev().map(|&(_, lit)| lit);
            let before = after.iter().copied().chain(dropped).collect();
            let [before, after] =
                [before, after].map(|lits| self.recorder.clip(clause(&lits, self.names)));
            self.recorder
                .by(Rule::UniversalReduction)
                .words(format_args!("universal reduction: {before} ⇒ {after}"))?;
        }
        if has_changed { self.show(|var| set.occurs(var), rest_of) } else { Ok(()) }
    }

    /// Shows the prefix of the variables that `occur`, and the clauses that are `left`.
    fn show(
        &mut self,
        occurs: impl Fn(Var) -> bool,
        left: impl Fn(usize) -> Option<Vec<Lit>>,
    ) -> Result<(), Stop> {
        let blocks =
            || self.blocks.iter().filter(|block| block.vars.iter().any(|&var| occurs(var)));
        let prefix = joined(|| blocks().map(|block| binder(block, &occurs, self.names)), " ");
        let prefix = clipped(prefix, self.recorder.size.width / 2);
        let clauses = || (0..self.cnf.clauses.len()).filter_map(&left);
        let set = joined(|| clauses().map(|lits| clause(&lits, self.names).to_string()), ", ");
        let text = match (clauses().next(), blocks().next()) {
            (None, _) => "∅".to_owned(),
            (_, None) => self.recorder.clip(set),
            (_, Some(_)) => self.recorder.clip(format_args!("{prefix}: {set}")),
        };
        self.recorder.add(Line::formula(text))
    }
}

fn clause(lits: &[Lit], names: &Names) -> impl Display {
    let shown =
        |lit: &Lit| format!("{}{}", if lit.is_positive() { "" } else { "¬" }, names.of(lit.var()));
    fmt::from_fn(move |f| match lits {
        [] => f.write_str("□"),
        _ => write!(f, "{{{}}}", joined(|| lits.iter().map(shown), ", ")),
    })
}
