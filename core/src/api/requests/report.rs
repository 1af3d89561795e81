//! An audit as one HTML file, with its diagrams, tables and runs. It has no script and loads nothing.

use super::audit::{Audit, AuditFinding, Audited, AuditedFile};
use super::failures::{FailureRow, FailureTable, Unreached};
use super::outcome::{Concern, FailureOutcome};
use crate::api::engine::Context;
use crate::api::{Drawing, Evidence, Rejection, Severity};
use crate::model::distinct;
use serde::{Deserialize, Serialize};

const STYLE: &str = include_str!("report.css");

/// Asks for the report of an audit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AuditReport(pub Audit);

impl AuditReport {
    pub(crate) async fn answer(self, cx: &Context) -> Result<String, Rejection> {
        Ok(Audit { illustrated: true, ..self.0 }.answer(cx).await?.html())
    }
}

/// Markup. Text becomes markup only through [`text`], which escapes it.
#[derive(Default)]
struct Html(String);

impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Html>>(parts: I) -> Html {
        Html(parts.into_iter().map(|part| part.0).collect())
    }
}

fn text(text: &str) -> Html {
    Html(quick_xml::escape::escape(text).replace(|c: char| c.is_control() && c != '\n', " "))
}

/// `opening` is the element's name and its attributes, none of which come from the user.
fn element(opening: &str, inside: impl IntoIterator<Item = Html>) -> Html {
    let name = opening.split(' ').next().unwrap_or_default();
    let end = if matches!(name, "code" | "span" | "a") { "" } else { "\n" };
    Html(format!("<{opening}>{}</{name}>{end}", Html::from_iter(inside).0))
}

/// A sentence with notation between backticks.
fn prose(sentence: &str) -> Html {
    let piece = |(index, piece)| if index % 2 == 1 { element("code", [text(piece)]) } else { text(piece) };
    sentence.split('`').enumerate().map(piece).collect()
}

fn list(items: impl IntoIterator<Item = Html>) -> Html {
    element("ul", items.into_iter().map(|item| element("li", [item])))
}

fn folded(summary: &str, inside: impl IntoIterator<Item = Html>) -> Html {
    element("details", [element("summary", [prose(summary)])].into_iter().chain(inside))
}

/// The heading, and under it the items if there are any.
fn listed(heading: &str, items: impl IntoIterator<Item = Html>) -> Html {
    let items: Vec<Html> = items.into_iter().collect();
    if items.is_empty() {
        Html::default()
    } else {
        Html::from_iter([element("h3", [text(heading)]), list(items)])
    }
}

fn picture(drawing: &Drawing) -> Html {
    element("div class=\"picture\"", [Html(drawing.svg())])
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

impl Audited {
    /// Every file that has a process or a finding.
    pub fn paths(&self) -> Vec<&str> {
        let found = self.findings.iter().map(|it| it.file.as_str());
        distinct(
            self.files
                .iter()
                .map(|it| it.file.as_str())
                .chain(found)
                .chain(self.diagnostics.iter().map(|it| it.file.as_str())),
        )
    }

    pub fn html(&self) -> String {
        let paths = self.paths();
        let totals = format!("{} in {}.", count(self.findings.len(), "finding"), count(paths.len(), "file"));
        let contents = paths.iter().enumerate().map(|(index, path)| {
            let findings = self.findings.iter().filter(|it| it.file == *path).count();
            let link = element(&format!("a href=\"#file{index}\""), [text(path)]);
            Html::from_iter([link, text(&format!(": {}", count(findings, "finding")))])
        });
        let together = self.groups.iter().map(|group| group.in_words()).chain(self.notes.iter().cloned());
        let body = [
            element("h1", [text("Amends audit")]),
            element("p", [text(&totals)]),
            list(contents),
            listed("Wiring", self.wiring.iter().map(|wire| prose(&wire.in_words()))),
            listed("Together", together.map(|sentence| prose(&sentence))),
            paths.iter().enumerate().map(|(index, path)| self.section(index, path)).collect(),
        ];
        let head = format!(
            "<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>Amends audit</title>\n<style>\n{STYLE}</style>\n"
        );
        format!(
            "<!DOCTYPE html>\n{}",
            element("html lang=\"en\"", [element("head", [Html(head)]), element("body", body)]).0
        )
    }

    fn section(&self, index: usize, path: &str) -> Html {
        let own =
            |all: &[AuditFinding]| all.iter().filter(|it| it.file == path).map(finding).collect::<Vec<_>>();
        let warnings =
            self.diagnostics.iter().filter(|it| it.file == path && it.problem.severity == Severity::Warning);
        let warnings = warnings.map(|it| {
            prose(&format!("Line {}: {} ({})", it.problem.line, it.problem.message, it.problem.code))
        });
        let parts = [
            element("h2", [text(path)]),
            listed("Findings", own(&self.findings)),
            listed("Advice", own(&self.advice)),
            listed("Warnings", warnings),
            self.files.iter().filter(|file| file.file == path).map(process).collect(),
        ];
        element(&format!("section id=\"file{index}\""), parts)
    }
}

fn finding(AuditFinding { finding, chart, sequence, .. }: &AuditFinding) -> Html {
    let title = element("strong", [text(&format!("{}.", finding.kind.title()))]);
    let message = prose(&format!("Line {}: {}.", finding.note.line, finding.note.message));
    let shown = finding.witness.iter().map(|witness| {
        let words = if sequence.is_empty() {
            run(witness)
        } else {
            list(sequence.iter().map(|it| text(&it.to_string())))
        };
        folded("A run that shows it", chart.iter().map(picture).chain([words]))
    });
    [title, message].into_iter().chain(shown).collect()
}

fn run(witness: &Evidence) -> Html {
    let end = witness.end.map(|end| end.name().to_owned());
    let events =
        witness.labels().into_iter().chain(end).map(|event| element("li", [element("code", [text(&event)])]));
    let assumed = witness.assumes.iter().map(|it| prose(&format!("Line {}: {}", it.line, it.message)));
    Html::from_iter([element("ol class=\"run\"", events), list(assumed)])
}

fn process(AuditedFile { limit, assumes, diagram, failures, .. }: &AuditedFile) -> Html {
    let limited = limit.map(|_| {
        element("p class=\"bad\"", [text("The search stopped at a limit, so there may be more findings.")])
    });
    let assumed: Vec<&str> = assumes.iter().map(|it| it.message.as_str()).collect();
    let assumed = (!assumed.is_empty())
        .then(|| element("p", [prose(&format!("The findings assume: {}.", assumed.join("; ")))]));
    let diagram = diagram.iter().flat_map(|diagram| [element("h3", [text("Diagram")]), picture(diagram)]);
    limited.into_iter().chain(assumed).chain(failures.iter().map(table)).chain(diagram).collect()
}

fn table(FailureTable { failures, unreached, limit, assumes, .. }: &FailureTable) -> Html {
    let headings =
        ["If"].into_iter().chain(FailureOutcome::COLUMNS).map(|heading| element("th", [text(heading)]));
    let rows =
        failures.iter().flat_map(|row| row.outcomes.iter().map(move |outcome| table_row(row, outcome)));
    let table = element("table", [element("thead", [element("tr", headings)]), element("tbody", rows)]);
    let unreached = unreached.iter().map(|Unreached { note, reached }| {
        format!("Line {}: {} has no row, as it is {}.", note.line, note.message, reached.reason())
    });
    let assumed = assumes.iter().map(|it| format!("The table assumes that {}.", it.message));
    let limited = limit.map(|_| "The search stopped at a limit, so there may be more rows.".to_owned());
    let remarks = list(limited.into_iter().chain(unreached).chain(assumed).map(|remark| prose(&remark)));
    match failures.is_empty() && limit.is_none() {
        true => Html::default(),
        false => Html::from_iter([element("h3", [text("If this fails, what is undone?")]), table, remarks]),
    }
}

fn table_row(row: &FailureRow, outcome: &FailureOutcome) -> Html {
    let tone = if outcome.concern == Concern::Handled { "span class=\"good\"" } else { "span class=\"bad\"" };
    let sentence = |sentence: &str| element("p", [prose(sentence)]);
    let first = [
        sentence(&format!("{}, line {}", row.title(), row.line)),
        outcome.condition(&row.outcomes).iter().map(|condition| sentence(condition)).collect(),
        element(tone, [text(outcome.concern.title())]),
        if row.complete { Html::default() } else { sentence(FailureRow::CUT) },
        folded("Run", [run(&outcome.witness)]),
    ];
    let cells = outcome.cells().map(|cell| element("td", cell.iter().map(|it| sentence(it))));
    element("tr", [element("td", first)].into_iter().chain(cells))
}
