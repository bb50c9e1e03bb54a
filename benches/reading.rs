//! How fast formulas are read, and that time and memory grow linearly with their size.
//!
//! `cargo bench --bench reading` reads generated files of about 4 and 40 MB. To time files of your
//! own as well, name them in `QSPLIT_BENCH_FILES`, separated as in `PATH`.

use std::fmt::Write;

use divan::Bencher;
use divan::counter::BytesCount;
use qsplit::{Format, Options, Qbf};

#[global_allocator]
static ALLOCATOR: divan::AllocProfiler = divan::AllocProfiler::system();

fn main() {
    divan::main();
}

/// Random clauses of two to five literals under four blocks.
fn random_qdimacs(megabytes: usize) -> Vec<u8> {
    let (vars, clauses) = (10_000 * megabytes, 42_000 * megabytes);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text = format!("p cnf {vars} {clauses}\n");
    for (block, quantifier) in "aeae".chars().enumerate() {
        text.push(quantifier);
        (block * vars / 4 + 1..=(block + 1) * vars / 4).for_each(|v| write!(text, " {v}").unwrap());
        text.push_str(" 0\n");
    }
    for _ in 0..clauses {
        for _ in 0..rng.usize(2..=5) {
            write!(text, "{}{} ", if rng.bool() { "-" } else { "" }, rng.usize(1..=vars)).unwrap();
        }
        text.push_str("0\n");
    }
    text.into_bytes()
}

fn read(bencher: Bencher, text: &[u8]) {
    bencher.counter(BytesCount::of_slice(text)).bench(|| Qbf::read(text, &Options::new()).unwrap());
}

#[divan::bench(args = [4, 40], sample_count = 20)]
fn qdimacs(bencher: Bencher, megabytes: usize) {
    read(bencher, &random_qdimacs(megabytes));
}

#[divan::bench(args = [4, 40], sample_count = 5)]
fn qcir(bencher: Bencher, megabytes: usize) {
    let clauses = Qbf::read(&random_qdimacs(megabytes / 2)[..], &Options::new()).unwrap();
    let mut text = Vec::new();
    clauses.write(Format::Qcir, &mut text).unwrap();
    read(bencher, &text);
}

fn named_files() -> Vec<String> {
    let list = std::env::var_os("QSPLIT_BENCH_FILES");
    list.iter().flat_map(std::env::split_paths).map(|path| path.display().to_string()).collect()
}

#[divan::bench(args = named_files(), sample_count = 20)]
fn file(bencher: Bencher, path: &str) {
    read(bencher, &std::fs::read(path).unwrap());
}
