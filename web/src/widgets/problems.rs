//! Messages that point at a line.

use super::plural;
use crate::state::Tone;
use crate::state::pointing::{Point, use_pointer};
use amends_core::api::{Input, Note, Problem, Severity, Span};
use std::rc::Rc;
use yew::prelude::*;

/// More problems or notes than this are counted, but not listed.
const LISTED: usize = 200;

#[derive(PartialEq, Properties)]
pub struct LineLinkProps {
    pub span: Span,
    pub line: u32,
    #[prop_or_default]
    pub column: Option<u32>,
}

/// A place in the source. Pointing at it lights the place, and a click puts the cursor there.
#[component]
pub fn LineLink(&LineLinkProps { span, line, column }: &LineLinkProps) -> Html {
    let pointer = use_pointer();
    let point = |point: fn(Span) -> Point| {
        let pointer = pointer.clone();
        move |_: MouseEvent| pointer.dispatch(point(span))
    };
    html! {
        <button class="link" onclick={point(Point::Jump)} onmouseenter={point(|span| Point::At("note", vec![span]))}
            onmouseleave={point(|_| Point::At("note", Vec::new()))}>
            {place(line, column)}
        </button>
    }
}

fn place(line: u32, column: Option<u32>) -> String {
    column.map_or_else(|| format!("Line {line}"), |column| format!("Line {line}, column {column}"))
}

#[derive(PartialEq, Properties)]
pub struct ProblemListProps {
    pub problems: Rc<[Problem]>,
}

/// Errors come first. Those of the source lead to their place in it.
#[component]
pub fn ProblemList(ProblemListProps { problems }: &ProblemListProps) -> Html {
    let of = |severity| problems.iter().filter(move |problem| problem.severity == severity);
    html! {
        <ul>
            {for of(Severity::Error).chain(of(Severity::Warning)).take(LISTED).map(entry)}
            if problems.len() > LISTED {
                <li class="muted">{format!("and {}", plural(problems.len() - LISTED, "other"))}</li>
            }
        </ul>
    }
}

#[derive(PartialEq, Properties)]
pub struct NotesProps {
    pub notes: Vec<Note>,
    #[prop_or_default]
    pub open: bool,
    /// What follows "2 notes".
    #[prop_or_default]
    pub about: &'static str,
}

/// Where an encoding departs from the source.
#[component]
pub fn Notes(NotesProps { notes, open, about }: &NotesProps) -> Html {
    html! {
        if !notes.is_empty() {
            <details class="notes" open={*open}>
                <summary>{plural(notes.len(), "note")}{*about}</summary>
                <ul>
                    for note in notes.iter().take(LISTED) {
                        <li><LineLink span={note.span} line={note.line} />{": "}{super::prose(&note.message)}</li>
                    }
                </ul>
            </details>
        }
    }
}

/// What a calculus cannot express stops an encoding, but is no fault of the source.
pub fn is_lack(problem: &Problem) -> bool {
    problem.code == "inexpressible"
}

fn entry(problem: &Problem) -> Html {
    let (tone, kind) = match problem.severity {
        _ if is_lack(problem) => (Tone::Warn, ""),
        Severity::Error => (Tone::Bad, "error"),
        Severity::Warning => (Tone::Warn, "warning"),
    };
    let at = match problem.input {
        Input::Source => {
            html! { <><LineLink span={problem.span} line={problem.line} column={problem.column} />{": "}</> }
        }
        Input::Request => Html::default(),
        Input::Formula => Html::from(format!("Column {}: ", problem.column)),
        _ => Html::from(format!("{}: ", place(problem.line, Some(problem.column)))),
    };
    html! {
        <li class={classes!("problem", tone.class())}>
            if !kind.is_empty() { <span class="sign">{kind}</span> }
            <div>
                {at}{super::prose(&problem.message)}
                if problem.code.starts_with("SA") {
                    <span class="muted">{format!(" ({})", problem.code)}</span>
                }
                if let Some(hint) = &problem.hint {
                    <p class="muted">{"Hint: "}{super::prose(hint)}</p>
                }
            </div>
        </li>
    }
}
