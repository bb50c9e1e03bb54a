//! Files that `convert` wrote in earlier releases. A folder's `index.tsv` has, for each, the value that
//! the release found for it, and the QCIR that it made of it on one line.

use std::path::Path;

use qsplit::{Format, Options, Qbf};

use crate::text_of;

#[test]
fn what_earlier_releases_wrote_reads_as_it_did() {
    let options = Options::new();
    for folder in ["tests/fixtures/converted-v1", "tests/fixtures/converted-v2"].map(Path::new) {
        let index = std::fs::read_to_string(folder.join("index.tsv")).unwrap();
        assert_eq!(index.lines().count() + 1, folder.read_dir().unwrap().count());
        for row in index.lines() {
            let [file, value, circuit] = Vec::from_iter(row.split('\t'))[..] else {
                panic!("{row}")
            };
            let qbf = Qbf::open(folder.join(file), &options).unwrap();
            assert_eq!(qbf.solve(&options).value(), Ok(value == "true"), "{folder:?} {file}");
            let text = text_of(|out| qbf.write(Format::Qcir, out));
            assert_eq!(text.trim_end().replace('\n', " "), circuit, "{folder:?} {file}");
            assert!(
                qbf.warnings().iter().all(|w| w.is_about_free_variables()),
                "{folder:?} {file}"
            );
        }
    }
}
