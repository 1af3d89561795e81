//! An audit for people.

use crate::problems::one_line;
use crate::report::{Status, count, trace_line, why_unknown};
use amends_core::api::Severity;
use amends_core::unstable::{AuditFinding, Audited};
use std::collections::BTreeSet;

/// `known` are the findings of a baseline, which are only counted.
pub fn render(audited: &Audited, known: Option<&[AuditFinding]>, status: Status) -> String {
    let wires = audited.wiring.iter().map(|wire| format!("wired: {}", wire.in_words()));
    let groups = audited.groups.iter().map(|group| group.in_words());
    let is_unwired = audited.wiring.is_empty() && audited.files.len() > 1;
    let unwired =
        is_unwired.then(|| "wired: nothing, as no partner link leads to another of these processes".into());
    let together: Vec<String> =
        wires.chain(unwired).chain(audited.notes.iter().cloned()).chain(groups).collect();
    let mut paragraphs = vec![together.join("\n").replace('`', "")];
    paragraphs.extend(audited.paths().into_iter().map(|path| file(audited, path)));
    paragraphs.push(summary(audited, known, status));
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n\n")
}

fn file(audited: &Audited, path: &str) -> String {
    let warnings =
        audited.diagnostics.iter().filter(|it| it.file == path && it.problem.severity == Severity::Warning);
    let mut lines: Vec<String> = warnings.map(|it| one_line(&it.problem, path)).collect();
    for (findings, what) in [(&audited.findings, "finding"), (&audited.advice, "advice")] {
        for AuditFinding { finding, sequence, .. } in findings.iter().filter(|it| it.file == path) {
            let (note, kind) = (&finding.note, finding.kind.name());
            lines.push(format!("{path}:{}:{}: {what}[{kind}]: {}", note.line, note.column, note.message));
            lines.extend(sequence.iter().map(|line| format!("  {line}")));
            let run = finding.witness.iter().filter(|_| sequence.is_empty());
            lines.extend(run.map(|run| format!("  {}", trace_line(&run.labels(), run.end))));
        }
    }
    let limit = audited.files.iter().find(|file| file.file == path).and_then(|file| file.limit);
    lines.extend(limit.map(|limit| format!("{path}: incomplete: {}", why_unknown(limit))));
    lines.join("\n")
}

fn summary(audited: &Audited, known: Option<&[AuditFinding]>, status: Status) -> String {
    let noun = if known.is_some() { "new finding" } else { "finding" };
    let verdict = match status {
        Status::Yes if known.is_some() => "nothing new".into(),
        Status::Yes => "nothing found".into(),
        Status::Unknown => "unknown: nothing found up to a limit".into(),
        Status::No | Status::Unusable => count(audited.findings.len() as u64, noun),
    };
    let mut line = format!("{} in {}", status.paint(verdict), count(audited.paths().len() as u64, "file"));
    line.extend(known.map(|known| format!("; the baseline has {} more", known.len())));
    // What holds for every file is said once. The JSON has each file's own assumptions.
    let liftable =
        audited.files.iter().flat_map(|file| &file.assumes).filter(|it| it.flag.as_deref() != Some("--wsdl"));
    let assumed: BTreeSet<String> =
        liftable.filter_map(|it| Some(format!("{} ({})", it.message, it.flag.as_ref()?))).collect();
    line.extend((!assumed.is_empty()).then(|| format!("\nassumes: {}", Vec::from_iter(assumed).join("; "))));
    line
}
