use super::*;
use crate::format::{Source, tracecheck};
use crate::limits::Limits;
use crate::logic::{Clauses, Cnf, Var};
use crate::proof::tests::{any_cnf, hard_cnf, numbers, proved};
use crate::testing::for_seeds;

/// Runs `compress` with a search that stops after `steps`.
fn within(
    steps: u64,
    compress: impl FnOnce(&Budget) -> Result<Compressed, Rejection>,
) -> Compressed {
    let search = Budget::unlimited();
    let compressed = search.within(steps, || Ok(compress(&search))).unwrap().unwrap().unwrap();
    let Sizes { trimmed, written, saved, .. } = compressed.sizes;
    assert_eq!(written.resolutions + saved.iter().sum::<usize>(), trimmed.resolutions);
    assert_eq!(compressed.trace.used_steps().len(), written.steps);
    compressed
}

#[test]
fn each_method_alone_keeps_proofs_valid_and_shrinks_some() {
    let budget = Budget::unlimited();
    let mut shrunk = [0; Method::ALL.len()];
    for_seeds(200, |rng| {
        let cnf = hard_cnf(rng, 21);
        let mut qrp = proved(&cnf, rng);
        let source = qrp.trace.clone();
        let mut graph = Graph::new(&cnf.prefix, !Quantifier::winner_of(qrp.value), usize::MAX);
        let root = convert::load_qrp(&mut graph, &source, &source.used_steps(), qrp.value, &budget);
        let mut merged = graph.trimmed(root.unwrap().unwrap(), rng, &budget).unwrap();
        for method in Method::ALL {
            let (before, after) = match method {
                Method::Merging => (graph.resolutions(), Some(merged.clone())),
                _ => (merged.resolutions(), apply(method, &mut merged, rng, &budget).unwrap()),
            };
            let Some(after) = after else { continue };
            assert!(after.resolutions() <= before || method == Method::Splitting, "{method:?}");
            shrunk[method as usize] += usize::from(after.resolutions() < before);
            qrp.trace = convert::store(&after, &source, qrp.value, false);
            check::qrp::check(&cnf, &numbers(&cnf), &qrp, &budget).unwrap();
        }
    });
    assert!(shrunk.iter().all(|&count| count > 3), "{shrunk:?}");
}

#[test]
fn compressed_proofs_are_valid_and_no_larger_wherever_the_search_stops() {
    let budget = Budget::unlimited();
    for_seeds(200, |rng| {
        let cnf = if rng.bool() { any_cnf(rng) } else { hard_cnf(rng, 18) };
        let mut qrp = proved(&cnf, rng);
        let steps = 1 << rng.u32(..20);
        let compressed = within(steps, |search| compress_qrp(&qrp, 7, search, &budget));
        assert!(compressed.sizes.written.steps <= qrp.trace.len());
        let again = within(steps, |search| compress_qrp(&qrp, 7, search, &budget));
        assert_eq!(format!("{again:?}"), format!("{compressed:?}"), "one seed, two results");
        qrp.trace = compressed.trace;
        check::qrp::check(&cnf, &numbers(&cnf), &qrp, &budget).unwrap();
    });
}

/// `trace` with some resolvents folded into the chains that use them, in any order.
fn with_chains(trace: &Trace, rng: &mut Rng) -> Trace {
    let mut chained = Trace::over(trace.numbers.clone());
    for step in 0..trace.len() {
        let mut antecedents = trace.antecedents(step).to_vec();
        if let Some(&first) = antecedents.first()
            && !chained.antecedents(first as usize).is_empty()
            && rng.u32(..4) > 0
        {
            antecedents.splice(..1, chained.antecedents(first as usize).to_vec());
        }
        rng.shuffle(&mut antecedents);
        chained.push(trace.id(step), trace.lits(step).to_vec(), antecedents);
    }
    chained
}

#[test]
fn propositional_proofs_shrink_and_stay_valid() {
    let budget = Budget::unlimited();
    let (mut before, mut after) = (0, 0);
    for_seeds(60, |rng| {
        let mut clauses = Clauses::default();
        for _ in 0..120 {
            let vars = rng.choose_multiple(0..18, 3);
            clauses.push(vars.into_iter().map(|var| Var::new(var).lit(rng.bool())));
        }
        let cnf = Cnf { prefix: Prefix::from_levels(vec![0; 18]), clauses };
        let Qrp { value: false, trace, .. } = proved(&cnf, rng) else { return };
        let trace = if rng.bool() { with_chains(&trace, rng) } else { trace };
        let compressed = within(1 << 20, |search| compress_tracecheck(&trace, 0, search, &budget));
        check::tracecheck::check(&cnf, &numbers(&cnf), &compressed.trace, &budget).unwrap();
        before += compressed.sizes.trimmed.resolutions;
        after += compressed.sizes.written.resolutions;
    });
    assert!(10 * after < 9 * before, "{before} became {after}");
}

/// A proof as deep as it is long, written backwards, whose every step uses one unit.
#[test]
fn a_deep_proof_takes_work_linear_in_its_size() {
    let work = |n: usize| {
        let mut lines = vec!["1 1 0 0".to_string(), "2 2 0 0".into()];
        for var in 3..n {
            let (id, before) = (3 * var, if var == 3 { 2 } else { 3 * var - 1 });
            lines.push(format!("{id} -1 -{} {var} 0 0", var - 1));
            lines.push(format!("{} -1 {var} 0 {id} {before} 0", id + 1));
            lines.push(format!("{} {var} 0 {} 1 0", id + 2, id + 1));
        }
        lines.push(format!("{} -{} 0 0\n{} 0 {0} {} 0", 3 * n, n - 1, 3 * n + 1, 3 * n - 1));
        lines.reverse();
        let budget = Budget::new(Limits::default());
        let trace = tracecheck::read(&Source::new("deep", lines.join("\n")), &budget).unwrap();
        let compressed = within(5000 * n as u64, |s| compress_tracecheck(&trace, 0, s, &budget));
        assert_eq!(compressed.sizes.written.resolutions, n - 1);
        budget.steps()
    };
    assert!(work(30_000) < 11 * work(3_000));
}
