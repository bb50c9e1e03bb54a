//! What older releases of the originals took and printed, and what older releases of qsplit left.

use super::{Folder, QSPLIT};

#[test]
fn their_options_do_their_job() {
    insta::assert_snapshot!(Folder::new().transcript(&[
        "caqe --partial-assignments true.qdimacs",
        "caqe --partial-assignments --expansion-refinement=1 < false.qdimacs",
        "caqe --partial-assignments lost.qdimacs",
        "caqe --partial-assignments --qdo true.qdimacs",
        "caqe -c false.qdimacs",
        "qfun --enum 1 true.qcir",
        "cadet --print true.qdimacs",
    ]));
}

#[test]
fn their_tuning_draws_no_warning() {
    let folder = Folder::new();
    for start in [
        "depqbf --no-dynamic-bloqqer --dyn-bloqqer-pow2-call-interval=3 --bloqqer-option=--no-ve",
        "caqe --sur --alo --collapse-empty-scopes 1 --abstraction-literal-optimization=0",
        "qfun --external-sat cadical",
        "qute --rrs both --prefix-mode",
        "cadet -2 --minimize_conflicts --delay_conflicts",
        "hqspre --preprocess 1 --std",
        "cqesto --no-c",
        "qsplit --no-dynamic-bloqqer --collapse-empty-scopes 1 --rrs both",
    ] {
        let run = folder.run(&format!("{start} true.qdimacs"));
        assert_eq!((run.status, run.err.as_str()), (10, ""), "{start}");
    }
}

#[test]
fn a_link_may_have_the_name_of_a_published_binary() {
    let folder = Folder::new();
    for (link, name) in [
        ("caqe-linux", "caqe"),
        ("caqe-mac", "caqe"),
        ("caqem", "caqe"),
        ("hqspre-linux", "hqspre"),
        ("bloqqer-031", "bloqqer"),
    ] {
        std::os::unix::fs::symlink(QSPLIT, folder.path().join(link)).unwrap();
        assert!(folder.run(&format!("./{link} --version")).out.ends_with(&format!("for {name}\n")));
    }
}

#[test]
fn a_folder_that_took_the_first_five_links_still_does() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path().join("tools")).unwrap();
    folder.write("tools/cadet", "the real one");
    insta::assert_snapshot!(folder.transcript(&["qsplit links tools"]));
    assert_eq!(std::fs::read(folder.path().join("tools/cadet")).unwrap(), b"the real one");
}

#[test]
fn the_result_that_quabs_adds_to_a_certificate_leaves_its_lemmas() {
    let folder = Folder::new();
    let solve = "qsplit --engine game --no-preprocess --tune strategy.hinted_gates=0";
    folder.run(&format!("qsplit generate nim 7 > nim; {solve} --certificate win.aag nim"));
    let plain = std::fs::read_to_string(folder.path().join("win.aag")).unwrap();
    let (circuit, lemmas) = plain.split_once("\nc\n").expect("the certificate has lemmas");
    let as_read = |text: &str| {
        format!("{:?}", qsplit::Evidence::read(text.as_bytes(), &qsplit::Options::new()).unwrap())
    };
    assert_ne!(as_read(&format!("{circuit}\n")), as_read(&plain));
    // As 0.2.0 printed it, and as it is printed now.
    for text in [format!("{plain}c\nSAT\n"), format!("{circuit}\nc\nSAT\n{lemmas}c\nSAT\n")] {
        assert_eq!(as_read(&text), as_read(&plain));
        folder.write("out", &text);
        assert_eq!(folder.run("qsplit check nim out").status, 0);
    }
}
