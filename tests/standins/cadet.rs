//! CADET, and the circuits that it writes.

use std::collections::HashMap;
use std::fs;

use super::Folder;

/// 3 is the conjunction of 1 and 2.
const AND: &str = "p cnf 3 3\na 1 2 0\ne 3 0\n1 -3 0\n2 -3 0\n-1 -2 3 0\n";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("and.qdimacs", AND);
    folder.write("copy.qdimacs", "p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n");
    folder
}

/// The outputs of an ASCII AIGER file by name, where the input named `n` is bit `n - 1` of `bits`.
fn evaluate(aiger: &str, bits: u32) -> HashMap<String, bool> {
    let lines: Vec<&str> = aiger.lines().collect();
    let numbers =
        |line: &str| Vec::from_iter(line.split(' ').filter_map(|n| n.parse::<usize>().ok()));
    let [largest, inputs, 0, outputs, gates] = numbers(lines[0])[..] else { panic!("{aiger}") };
    let (body, symbols) = lines[1..].split_at(inputs + outputs + gates);
    let name = |index: usize| symbols[index].split_once(' ').unwrap().1;
    let mut values = vec![false; largest + 1];
    let value = |values: &[bool], literal: usize| values[literal / 2] ^ (literal % 2 == 1);
    for (index, line) in body[..inputs].iter().enumerate() {
        values[numbers(line)[0] / 2] = bits >> (name(index).parse::<u32>().unwrap() - 1) & 1 == 1;
    }
    for gate in body[inputs + outputs..].iter().map(|line| numbers(line)) {
        values[gate[0] / 2] = value(&values, gate[1]) && value(&values, gate[2]);
    }
    let output = |at: usize| (name(at).to_owned(), value(&values, numbers(body[at])[0]));
    (inputs..inputs + outputs).map(output).collect()
}

#[test]
fn output() {
    insta::assert_snapshot!(folder().transcript(&[
        "cadet and.qdimacs",
        "cadet --no_colors -s 3 -v 0 --cegar < false.qdimacs",
        "cadet --qdimacs_out and.qdimacs",
        "cadet --qdimacs_out false.qdimacs",
        "cadet lost.qdimacs",
        "cadet -l 100 --trace_learnt_clauses true.qdimacs",
        "cadet -c stdout copy.qdimacs",
        "cadet -c stdout --qaiger copy.qdimacs",
        "cadet -c stdout --qbfcert copy.qdimacs",
        "cadet -c stdout false.qdimacs",
        "cadet -f f.aag false.qdimacs",
        "cadet -e stdout and.qdimacs",
        "cadet --help",
    ]));
}

#[test]
fn mistakes_write_nothing() {
    let folder = folder();
    folder.write("in.aag", "aag 1 1 0 1 0\n2\n2\ni0 2 x\n");
    insta::assert_snapshot!(folder.transcript(&[
        "cadet -c and.qdimacs",
        "cadet -c in.aag in.aag",
        "cadet -c out.aag -f out.aig and.qdimacs",
        "cadet --qbfcert -c out.aig and.qdimacs",
        "cadet --qbfcert -e out.aag and.qdimacs",
        "cadet -f out.aag true.qdimacs",
        "echo 'p cnf 1 1\n1 0' | cadet -f out.aag",
        "echo 'aag 1 1 0 1 0\n2\n2\ni0 1 a b' | cadet -e out.aag",
        "cadet --aiger_controllable_inputs pi_ in.aag",
        "cadet --rl and.qdimacs",
    ]));
    // Only a true formula has Skolem functions.
    assert_eq!(folder.run("cadet -c out.aag false.qdimacs").status, 20);
    assert!(["out.aag", "out.aig"].iter().all(|name| !folder.path().join(name).exists()));
    assert_eq!(fs::read_to_string(folder.path().join("and.qdimacs")).unwrap(), AND);
}

#[test]
fn functions_pass_the_check_in_every_layout() {
    let folder = folder();
    assert_eq!(folder.run("qsplit convert and.qdimacs --to qaiger -o and.aag").status, 0);
    for (layout, out) in
        [("", "o.aag"), ("", "o.aig"), ("--qaiger", "o.aig"), ("--qbfcert", "o.aag")]
    {
        for (job, file, how) in [
            ("-c", "and.qdimacs", ""),
            ("-c", "true.qdimacs", ""),
            ("-c", "and.aag", ""),
            ("-f", "false.qdimacs", "--synthesis"),
            ("--functional-synthesis -c", "false.qdimacs", "--synthesis"),
        ] {
            let line = format!("cadet {layout} {job} {out} {file}");
            assert_eq!(folder.run(&line).status, 10, "{line}");
            let text = fs::read(folder.path().join(out)).unwrap();
            assert!(text.starts_with(&out.as_bytes()[2..]), "{line}");
            assert_eq!(text.ends_with(b" result\n"), layout.is_empty() && file != "and.aag");
            let run = folder.run(&format!("qsplit check {how} {file} {out}"));
            assert!(run.out.starts_with("valid"), "{line}: {run:?}");
        }
    }
}

#[test]
fn circuits_agree_with_brute_force() {
    const INPUTS: u32 = 3;
    const OUTPUTS: u32 = 3;
    let (folder, mut random, mut statuses) = (folder(), fastrand::Rng::with_seed(7), Vec::new());
    for _ in 0..40 {
        let count = random.usize(3..16);
        let mut literal = || random.i32(1..=6) * if random.bool() { 1 } else { -1 };
        let clauses = Vec::from_iter((0..count).map(|_| [literal(), literal(), literal()]));
        let lines = String::from_iter(clauses.iter().map(|[a, b, c]| format!("{a} {b} {c} 0\n")));
        folder.write("f", &format!("p cnf 6 {count}\na 3 1 2 0\ne 5 4 6 0\n{lines}"));
        let is_true = |bits: u32, lit: i32| (bits >> (lit.abs() - 1) & 1 == 1) == (lit > 0);
        let holds = |bits| clauses.iter().all(|each| each.iter().any(|&lit| is_true(bits, lit)));
        let is_served = |inputs: u32| (0..1 << OUTPUTS).any(|out| holds(inputs | out << INPUTS));

        let [functions, served] =
            ["-f", "-e"].map(|job| folder.run(&format!("cadet {job} stdout f")));
        assert_eq!((functions.status, served.status), (10, 10), "{lines}{functions:?}{served:?}");
        for inputs in 0..1 << INPUTS {
            let values = evaluate(&functions.out, inputs);
            let bit = |var: u32| u32::from(values[&var.to_string()]) << (var - 1);
            assert_eq!(holds(inputs | bit(4) | bit(5) | bit(6)), is_served(inputs), "{lines}");
            let said = Vec::from_iter(evaluate(&served.out, inputs).into_values());
            assert_eq!(said, [is_served(inputs)], "{lines}");
        }
        let status = folder.run("cadet f").status;
        assert_eq!(status, if (0..1 << INPUTS).all(is_served) { 10 } else { 20 }, "{lines}");
        statuses.push(status);
    }
    assert!([10, 20].iter().all(|status| statuses.iter().filter(|&s| s == status).count() > 5));
}

#[test]
fn a_signal_leaves_the_result_unknown_with_status_30() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let folder = folder().with_hard_formula();
    let mut command = Command::new(folder.path().join("bin/cadet"));
    command.args(["-v", "1", "-c", "out.aag", "hard"]).current_dir(folder.path());
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The first line is about threads, and the next comes from the run itself.
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    log.nth(1).unwrap().unwrap();
    folder.run(&format!("kill {}", child.id()));
    log.for_each(drop);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(30));
    assert!(output.stdout.ends_with(b"\nUNKNOWN\n") && !folder.path().join("out.aag").exists());
}
