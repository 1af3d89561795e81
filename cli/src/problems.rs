//! Problems for people, with the source under them.

use crate::input::Text;
use amends_core::api::{Problem, Severity};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// How many problems are shown with their source. The rest get a line each.
const IN_FULL: usize = 20;
/// How many characters of a line are shown after the start of a problem.
const CONTEXT: usize = 200;

pub fn render<'a>(
    problems: &[Problem],
    text_of: impl Fn(&Problem) -> Option<&'a Text>,
    colour: bool,
) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    // Errors come first, so that many warnings do not hide the reason for a refusal.
    let mut problems: Vec<&Problem> = problems.iter().collect();
    problems.sort_by_key(|problem| problem.severity != Severity::Error);
    let rendered = problems.iter().enumerate().map(|(index, problem)| match text_of(problem) {
        Some(text) if index >= IN_FULL => one_line(problem, &text.name),
        text => renderer.render(&[annotated(problem, text)]) + if text.is_some() { "\n" } else { "" },
    });
    rendered.collect::<Vec<_>>().join("\n").trim_end().to_owned()
}

pub fn one_line(problem: &Problem, file: &str) -> String {
    let severity = if problem.severity == Severity::Error { "error" } else { "warning" };
    format!("{file}:{}:{}: {severity}[{}]: {}", problem.line, problem.column, problem.code, problem.message)
}

/// Shows the line on which the problem starts. An element may go on for pages.
fn annotated<'a>(problem: &'a Problem, source: Option<&'a Text>) -> Group<'a> {
    let level = if problem.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let group = Group::with_title(level.primary_title(&problem.message).id(&problem.code));
    let place =
        source.and_then(|source| Some((source, source.text.split_at_checked(problem.span.start as usize)?)));
    let group = match place {
        None => group,
        Some((source, (before, after))) => {
            let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
            let after: String =
                after.chars().take_while(|c| !matches!(c, '\n' | '\r')).take(CONTEXT).collect();
            let length = (problem.span.end.saturating_sub(problem.span.start) as usize).min(after.len());
            let marked = AnnotationKind::Primary.span(before.len()..before.len() + length);
            let snippet = Snippet::source(format!("{before}{after}")).line_start(problem.line as usize);
            group.element(snippet.path(&source.name).annotation(marked))
        }
    };
    group.elements(problem.hint.iter().map(|hint| Level::HELP.message(hint)))
}
