//! Each test gives a client's command line, and reads the output as that client does.

use super::Folder;

fn numbers(text: &str) -> Option<Vec<i32>> {
    let words = text.split(' ').filter(|word| !word.is_empty() && *word != "0");
    words.map(|word| word.parse().ok()).collect()
}

#[test]
fn ersatz() {
    let folder = Folder::new();
    let run = folder.run("depqbf --version");
    let word = run.err.lines().next().unwrap().split_whitespace().nth(1).unwrap();
    let version: Vec<u32> = word.split('.').map(|part| part.parse().unwrap()).collect();
    assert_eq!((run.status, version), (0, vec![6, 3]));
    assert!(run.err.contains("qsplit") && run.out.starts_with("qsplit "));

    let run = folder.run("depqbf true.qdimacs --qdo --no-dynamic-nenofex");
    let literals = run.out.lines().skip(1).map(|line| line.split(' ').nth(1).unwrap());
    assert_eq!((run.status, Vec::from_iter(literals)), (10, vec!["1", "-2"]));
}

/// It prints an answer set for each `V` line, and its tests count on the result's line number.
#[test]
fn qasp2qbf() {
    let folder = Folder::new();
    for (file, out) in [("true", "V 1 -2 0\nSAT\n"), ("lost", "UNSAT\n")] {
        let run = folder.run(&format!("caqe --partial-assignments < {file}.qdimacs"));
        assert_eq!((run.out.as_str(), run.err.as_str()), (out, ""));
    }
}

/// It takes any line of numbers for a part of the model.
#[test]
fn touist() {
    let folder = Folder::new();
    for solver in [
        "caqe --partial-assignments",
        "qute --partial-certificate",
        "qute --partial-certificate --prefix-mode",
        "depqbf --qdo --no-dynamic-nenofex",
        "rareqs",
    ] {
        let run = folder.run(&format!("{solver} < true.qdimacs"));
        let literals =
            |line: &str| numbers(if line.starts_with(['v', 'V']) { &line[2..] } else { line });
        let model = run.out.lines().filter_map(literals).flatten().collect();
        assert_eq!((run.status, model, run.err.as_str()), (10, vec![1, -2], ""), "{solver}");
        assert_eq!(folder.run(&format!("{solver} < lost.qdimacs")).status, 20);
    }
}

#[test]
fn bosy() {
    let folder = Folder::new();
    for solver in ["rareqs", "depqbf --qdo", "caqe --qdo"] {
        let bloqqer = "bloqqer --partial-assignment=1 --keep=1 true.qdimacs";
        let run = folder.run(&format!("{bloqqer} > simpler; {solver} simpler"));
        let lines = run.out.lines().filter_map(|line| line.strip_prefix(['v', 'V']));
        let model = lines.flat_map(|line| numbers(line).unwrap()).collect();
        assert_eq!((run.status, model), (10, vec![1, -2]), "{solver}");

        for (file, status) in [("true", 10), ("lost", 20)] {
            // Its output file exists before the call.
            let hqspre = format!(": > simpler; hqspre -o simpler {file}.qdimacs");
            assert_eq!(folder.run(&format!("{hqspre}; {solver} simpler")).status, status);
        }
    }
    // All of the output goes to an AIGER reader, and functions are looked up by number.
    for solver in ["cadet -c stdout true.qdimacs", "caqe -c true.qdimacs", "quabs -c true.qcir"] {
        let run = folder.run(solver);
        assert!(run.status == 10 && run.out.starts_with("aag ") && run.out.contains("\no1 2\n"));
        folder.write("out", &run.out);
        let file = solver.rsplit(' ').next().unwrap();
        assert_eq!(folder.run(&format!("qsplit check {file} out")).status, 0, "{solver}");
    }
}

#[test]
fn subxpat() {
    let folder = Folder::new();
    let text = "#QCIR-14\nexists(710, 711)\nforall()\noutput(90)\n91 = and()\n92 = or()\n#\n";
    folder.write("script.txt", &format!("{text}90 = and(710, -711, 91, -92)\n"));
    let run = folder.run("cqesto script.txt");
    let words = Vec::from_iter(run.out.split('\n').nth(3).unwrap().split_whitespace());
    assert_eq!((run.status, &words[1..words.len() - 1]), (10, &["+710", "-711"][..]));
    assert_eq!(folder.run("cqesto lost.qcir").status, 20);
}
