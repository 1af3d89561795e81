//! An audit in SARIF 2.1.0.

use crate::report::trace_line;
use amends_core::api::{FindingKind, Severity};
use amends_core::unstable::{AuditFinding, Audited, FileProblem};
use serde_json::{Value, json};
use std::collections::BTreeMap;

pub const FINGERPRINT: &str = "amends/v1";
const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// `known` are the findings of a baseline, if there is one.
pub fn log(audited: &Audited, known: Option<&[AuditFinding]>) -> Value {
    let new = audited.findings.iter().map(|it| (it, known.map(|_| "new")));
    let unchanged = known.into_iter().flatten().map(|it| (it, Some("unchanged")));
    let advice = audited.advice.iter().map(|it| (it, None));
    let findings: Vec<_> = new.chain(unchanged).chain(advice).collect();
    let warnings = || audited.diagnostics.iter().filter(|it| it.problem.severity == Severity::Warning);

    let mut rules: BTreeMap<&str, String> =
        findings.iter().map(|(it, _)| (it.finding.kind.name(), it.finding.kind.title().into())).collect();
    rules.extend(warnings().map(|it| (it.problem.code.as_str(), format!("The warning {}", it.problem.code))));
    let rules: Vec<Value> =
        rules.iter().map(|(id, title)| json!({"id": id, "shortDescription": {"text": title}})).collect();
    let results: Vec<Value> =
        findings.iter().map(|&(it, state)| result(it, state)).chain(warnings().map(warning)).collect();

    let limited = audited.files.iter().filter(|file| file.limit.is_some());
    let limited = limited.map(|file| format!("the search of {} stopped at a limit", file.file));
    let too_large = audited.groups.iter().filter(|group| group.limit.is_some()).map(|group| group.in_words());
    let notes = limited.chain(too_large).chain(audited.notes.iter().cloned());
    let notes: Vec<Value> =
        notes.map(|note| json!({"level": "warning", "message": message(&note)})).collect();
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "amends", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
            "invocations": [{"executionSuccessful": true, "toolExecutionNotifications": notes}],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

fn result(
    AuditFinding { file, finding, fingerprint, sequence, .. }: &AuditFinding,
    state: Option<&str>,
) -> Value {
    let level = match finding.kind {
        FindingKind::NoTimeout => "note",
        FindingKind::NeverRuns | FindingKind::NeverCompensated => "warning",
        _ => "error",
    };
    let mut result = json!({
        "ruleId": finding.kind.name(),
        "level": level,
        "message": message(&finding.note.message),
        "locations": [location(file, finding.note.line, finding.note.column)],
        "partialFingerprints": {FINGERPRINT: fingerprint},
    });
    if let Some(state) = state {
        result["baselineState"] = state.into();
    }
    if let Some(witness) = &finding.witness {
        let lines: Vec<String> = sequence.iter().map(ToString::to_string).collect();
        result["properties"] = json!({"run": trace_line(&witness.labels(), witness.end), "sequence": lines});
    }
    result
}

fn warning(FileProblem { file, problem }: &FileProblem) -> Value {
    json!({
        "ruleId": problem.code,
        "level": "warning",
        "message": message(&problem.message),
        "locations": [location(file, problem.line, problem.column)],
    })
}

/// Square brackets would make a link of the user's text (section 3.11.6).
fn message(text: &str) -> Value {
    json!({"text": text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]")})
}

fn location(file: &str, line: u32, column: u32) -> Value {
    json!({"physicalLocation": {
        "artifactLocation": {"uri": uri(file)},
        "region": {"startLine": line, "startColumn": column},
    }})
}

/// A relative path stays relative, so that a code host finds the file in its repository.
fn uri(path: &str) -> String {
    let path = path.replace('\\', "/");
    let encoded = path.trim_start_matches("./").bytes().map(|byte| match byte {
        b'/' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    let scheme = if path.starts_with('/') { "file://" } else { "" };
    scheme.to_owned() + &encoded.collect::<String>()
}
