//! The architecture: imports point one way, and no language knows another.

use crate::support::{files, read};
use std::collections::BTreeSet;
use std::path::Path;

/// The core's modules. One may import only from the layers before its own.
const LAYERS: &[&[&str]] = &[
    &["text"],
    &["model"],
    &["graph"],
    &["analysis"],
    &["draw", "names"],
    &["bpel", "webpi", "ccsp", "bpel0", "interface", "ccs", "pi"],
    &["encode", "diagram"],
    &["api"],
];

fn layer(module: &str) -> usize {
    LAYERS
        .iter()
        .position(|layer| layer.contains(&module))
        .unwrap_or_else(|| panic!("`{module}` has no layer"))
}

/// The top-level modules that the code names after `crate::`, alone or in braces.
fn imports(code: &str) -> BTreeSet<&str> {
    fn word(text: &str) -> &str {
        text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default()
    }
    let mut found = BTreeSet::new();
    for path in code.split("crate::").skip(1) {
        found.insert(word(path));
        let mut depth = 0;
        for (at, c) in path.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (depth, c) {
                (..=0, _) => break,
                (1, '{' | ',') => found.extend([word(&path[at + 1..])]),
                _ => {}
            }
        }
    }
    found.remove("");
    found
}

fn is_test(path: &Path) -> bool {
    path.iter()
        .filter_map(|part| part.to_str())
        .any(|part| part.starts_with("test") || part.ends_with("_tests.rs"))
}

#[test]
fn imports_are_found_alone_and_in_braces() {
    let code =
        "use crate::text::{Doc, Span};\nuse crate::{ccsp::{a, b}, webpi};\nlet x = crate::bpel::read(a, b);";
    assert_eq!(imports(code), BTreeSet::from(["bpel", "ccsp", "text", "webpi"]));
}

#[test]
fn imports_point_one_way_and_no_language_imports_another() {
    let mut breaches = Vec::new();
    for path in files("core/src").iter().filter(|path| !is_test(path) && !path.ends_with("lib.rs")) {
        let own = path.iter().nth(2).unwrap().to_str().unwrap().trim_end_matches(".rs");
        let code = read(path);
        let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let foreign = imports(code).into_iter().filter(|&other| other != own && other != "testing");
        breaches.extend(
            foreign
                .filter(|other| layer(other) >= layer(own))
                .map(|other| format!("{path:?} imports {other}")),
        );
    }
    assert!(breaches.is_empty(), "{breaches:#?}");
}

/// `web/src/worker/wire.rs` counts fields and variants by their names, so each must have only one.
#[test]
fn what_crosses_to_the_worker_has_no_second_name() {
    let has_alias = |line: &str| line.contains("serde(") && line.contains("alias");
    let mut sources = files("core/src");
    sources.retain(|path| read(path).lines().any(has_alias));
    assert!(sources.is_empty(), "{sources:#?}");
}
