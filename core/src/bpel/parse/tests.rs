use super::read;
use crate::testing::{case_file, cases};

#[test]
fn the_cases_are_read_without_a_diagnostic() {
    for case in cases("bpel.json") {
        let (process, diagnostics) = read(&case_file(case["file"].as_str().unwrap()));
        assert!(process.is_some() && diagnostics.is_empty(), "{}: {diagnostics:?}", case["file"]);
    }
}
