//! Calls that time out leave nothing behind. This file has one test, so the process is its own.

#![cfg(target_os = "linux")]

use std::time::Duration;

use qsplit::{Family, Options, Reason};

fn status(field: &str) -> usize {
    let text = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = text.lines().find_map(|line| line.strip_prefix(field)).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}

/// The system lists a thread for a moment after it was joined.
fn threads_settle_at(expected: usize) -> bool {
    (0..1000).any(|pause| {
        std::thread::sleep(Duration::from_micros(pause));
        status("Threads:") == expected
    })
}

#[test]
fn a_thousand_calls_that_time_out_leave_no_threads_and_no_memory() {
    let hard = Family::Random.generate(200, 1).unwrap();
    let options = Options::new().threads(4).timeout(Duration::from_millis(8));
    let options = options.tune("auto.first_try_steps", 0.0).unwrap();
    let threads = status("Threads:");
    let (mut warm, mut races) = (0, 0);
    for call in 0..1000 {
        let answer = hard.solve(&options);
        assert!(matches!(answer.value(), Err(Reason::Time) | Ok(_)));
        assert!(threads_settle_at(threads));
        races += usize::from(answer.value().is_err() && answer.lanes().len() > 2);
        if call == 200 {
            warm = status("VmRSS:");
        }
    }
    assert!(races > 100, "only {races} calls were stopped with their lanes running");
    assert!(status("VmRSS:") < warm + (32 << 10), "from {warm} to {} KiB", status("VmRSS:"));

    let folder = tempfile::tempdir().unwrap();
    let cubes = hard.cubes(16, folder.path(), &Options::new().threads(4)).unwrap();
    assert!(cubes.jobs().len() > 4 && threads_settle_at(threads));
}
