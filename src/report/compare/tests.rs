use std::io::{self, Write};

use super::*;

fn run(file: &str, engine: &str, ending: Ending, seconds: f64) -> Run {
    Run { file: file.into(), engine: engine.into(), ending, seconds, counts: [12, 3456, 0] }
}

fn runs() -> Vec<Run> {
    vec![
        run("easy.qdimacs", "split", Ending::Decided(true), 0.002),
        run("easy.qdimacs", "bdd", Ending::Decided(true), 0.5),
        run("難.qcir", "split", Ending::Unknown("timeout".into()), 10.0),
        run("難.qcir", "bdd", Ending::Decided(false), 2.5),
        run("broken", "split", Ending::Failed("the input is empty".into()), 0.0),
        run("broken", "bdd", Ending::Failed("the input is empty".into()), 0.0),
    ]
}

fn written(write: fn(&Comparison, &mut dyn Write) -> io::Result<()>, runs: Vec<Run>) -> String {
    let mut out = Vec::new();
    write(&Comparison::new(runs, 10.0), &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn text_table() {
    insta::assert_snapshot!(written(table::write, runs()));
}

#[test]
fn cactus_plot() {
    insta::assert_snapshot!(plots::cactus(&Comparison::new(runs(), 10.0)));
}

#[test]
fn csv_reads_back() {
    assert_eq!(csv::read(written(csv::write, runs()).as_bytes()), Ok(runs()));
}

#[test]
fn a_bad_record_is_named() {
    let error = |text: &str| csv::read(text.as_bytes()).unwrap_err();
    assert_eq!(error("file,engine,seconds\n"), "line 1: no column `result`");
    let table = "file\tsolver\tresult\tseconds\na\tb\ttrue\t1\na\tc\tyes\t1\n";
    assert_eq!(error(table), "line 3: `yes` is no result");
    assert_eq!(error("file,engine,result,seconds\na,b,true,1,5\n"), "line 2: 5 cells, not 4");
}

#[test]
fn reads_what_a_spreadsheet_saves() {
    let expected = Run { counts: [0; 3], ..run("a", "b", Ending::Decided(true), 1.5) };
    for table in [
        "File;Solver;Result;Seconds\na;b;TRUE;1,5\n;;;\n",
        "file, engine, result, seconds\n  \na, b, true , 1.5\n",
    ] {
        assert_eq!(csv::read(table.as_bytes()).unwrap(), std::slice::from_ref(&expected));
    }
}

#[test]
fn no_cell_is_a_formula() {
    let names = ["=1+1", "+x", "-x", "@x", " =x", "\t=x", "a;=x", "a\n=x", "a,\"b\""];
    let runs = names.map(|name| run(name, "bdd", Ending::Decided(true), 1.0));
    let read = csv::read(written(csv::write, runs.into()).as_bytes()).unwrap();
    let cells: Vec<&str> = read.iter().map(|run| run.file.as_str()).collect();
    assert_eq!(
        cells,
        ["'=1+1", "'+x", "'-x", "'@x", "' =x", r"\t=x", "a;'=x", r"a\n=x", "a,\"b\""]
    );
}

#[test]
fn names_stay_text_in_the_page() {
    let name = "<script>&\u{1b}";
    let runs = vec![
        run(name, name, Ending::Decided(true), 1.0),
        run(name, "bdd", Ending::Decided(false), 1.0),
        run(name, "dll", Ending::Failed(name.into()), 1.0),
    ];
    let page = written(page::write, runs);
    assert!(page.contains(r"DISAGREEMENT on &lt;script&gt;&amp;\u{1b}"));
    assert!(!page.contains("<script") && !page.contains('\u{1b}'));
}

#[test]
fn only_true_against_false_is_a_disagreement() {
    assert!(Comparison::new(runs(), 10.0).disagreements().is_empty());
    let wrong = run("easy.qdimacs", "dll", Ending::Decided(false), 1.0);
    assert_eq!(
        Comparison::new(runs().into_iter().chain([wrong]), 10.0).disagreements(),
        ["DISAGREEMENT on easy.qdimacs: true by split, bdd, but false by dll"]
    );
}
