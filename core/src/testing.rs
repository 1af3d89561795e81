//! Helpers for the tests of every module.

use crate::analysis::inclusion::{self, Difference};
use crate::analysis::{Verdict, traces};
use crate::graph::{Explorer, Graph, Search};
use crate::model::{Meter, Semantics};

const MAX_STATES: u32 = 300_000;

/// A file under `tests/cases`.
pub fn case_file(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The entries of a list of cases, such as `ccsp.json`.
pub fn cases(name: &str) -> Vec<serde_json::Value> {
    serde_json::from_str(&case_file(name)).unwrap()
}

/// A JSON list of strings, sorted.
pub fn strings(list: &serde_json::Value) -> Vec<String> {
    let mut strings: Vec<String> = serde_json::from_value(list.clone()).unwrap();
    strings.sort();
    strings
}

pub fn explorer(semantics: impl Semantics + 'static, search: Search) -> Explorer {
    Explorer::new(Box::new(semantics), search, MAX_STATES)
}

pub fn graph(semantics: impl Semantics + 'static, search: Search) -> Graph {
    let mut explorer = explorer(semantics, search);
    Meter::finish(async |meter| explorer.explore(meter).await.len());
    explorer.into_graph()
}

/// All traces, each as its events and its ending with spaces between, sorted.
pub fn trace_lines(semantics: impl Semantics + 'static, search: Search) -> Vec<String> {
    let mut explorer = explorer(semantics, search);
    let found = Meter::finish(async |meter| traces::traces(&mut explorer, 100_000, meter).await);
    assert_eq!(found.limit, None);
    let mut lines: Vec<String> = found.traces.iter().map(ToString::to_string).collect();
    lines.sort();
    lines
}

pub fn same_traces(mut left: Explorer, mut right: Explorer) -> Verdict<Difference> {
    Meter::finish(async |meter| inclusion::equal(&mut left, &mut right, meter).await)
}
