//! The folder of a `Plan`.

use std::fs;
use std::path::Path;
use std::time::Duration;

use qsplit::{Family, Options, Plan, Qbf, Worker};

fn parity(size: usize) -> Qbf {
    Family::Parity.generate(size, 0).unwrap()
}

fn options() -> Options {
    Options::new().threads(1).preprocess(false)
}

/// Does up to `jobs` jobs on cubes, and returns the last finding.
fn work(plan: &mut Plan, jobs: usize) -> Vec<u8> {
    let (worker, mut finding) = (Worker::new(plan.briefing()).unwrap(), Vec::new());
    plan.use_only_cubes(4);
    for _ in 0..jobs {
        let Some(job) = plan.next_job(Duration::ZERO) else { break };
        finding = worker.run(job.bytes(), &options()).unwrap();
        plan.take(&finding).unwrap();
    }
    finding
}

#[test]
fn a_folder_that_cannot_be_gone_on_from_is_refused() {
    let (root, qbf) = (tempfile::tempdir().unwrap(), parity(8));
    let folder = root.path().join("run");
    let refusal =
        |qbf: &Qbf, options: Options| qbf.plan_in(&folder, &options).unwrap_err().to_string();
    let mut plan = qbf.plan_in(&folder, &options()).unwrap();
    work(&mut plan, 3);
    let mut errors = vec![refusal(&qbf, options())];
    drop(plan);
    errors.push(refusal(&parity(9), options()));
    errors.push(refusal(&qbf, options().certificate(true)));

    let second = folder.join("000002.finding");
    let whole = fs::read(&second).unwrap();
    fs::write(&second, &whole[..whole.len() - 1]).unwrap();
    errors.push(refusal(&qbf, options()));
    let foreign = work(&mut parity(9).plan(&options()).unwrap(), 2);
    fs::write(&second, foreign).unwrap();
    errors.push(refusal(&qbf, options()));
    fs::remove_file(&second).unwrap();
    errors.push(refusal(&qbf, options()));
    fs::write(&second, whole).unwrap();
    assert_eq!(qbf.plan_in(&folder, &options()).unwrap().findings(), 3);
    fs::remove_file(folder.join("plan")).unwrap();
    errors.push(refusal(&qbf, options()));
    let errors = errors.join("\n").replace(folder.to_str().unwrap(), "run").replace('\\', "/");
    insta::assert_snapshot!(errors);
}

#[test]
fn a_finding_counts_only_once_it_is_written() {
    let (folder, qbf) = (tempfile::tempdir().unwrap(), parity(8));
    let mut plan = qbf.plan_in(folder.path(), &options()).unwrap();
    let worker = Worker::new(plan.briefing()).unwrap();
    let job = plan.next_job(Duration::ZERO).unwrap();
    let finding = worker.run(job.bytes(), &options()).unwrap();
    let obstacle = folder.path().join("000001.finding");
    fs::create_dir(&obstacle).unwrap();
    assert!(plan.take(&finding).is_err() && !plan.is_over());
    assert!(plan.answer(&options()).value().is_err());
    fs::remove_dir(&obstacle).unwrap();
    plan.take(&finding).unwrap();
    assert_eq!(plan.answer(&options()).value(), Ok(false));
}

/// Folders of released versions must stay readable, so the fixtures are never made anew.
#[test]
fn goes_on_from_folders_of_version_4() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/plans-v4");
    for (name, value, certificate) in [("completion", false, true), ("nim", true, false)] {
        let folder = tempfile::tempdir().unwrap();
        for file in fixtures.join(name).read_dir().unwrap().map(Result::unwrap) {
            fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        let options = options().witness(true).certificate(certificate);
        let qbf = Qbf::open(fixtures.join(name).with_extension("qdimacs"), &options).unwrap();
        let mut plan = qbf.plan_in(folder.path(), &options).unwrap();
        assert!(plan.findings() >= 3 && !plan.is_over());
        work(&mut plan, usize::MAX);
        let answer = plan.answer(&options);
        assert_eq!((answer.value(), answer.witness().is_some()), (Ok(value), value));
        let checked = answer.certificate().map(|it| qbf.check(it, &options).unwrap().value());
        assert_eq!(checked, certificate.then_some(value));
    }
}
