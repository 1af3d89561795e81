//! The source and its problems.

use super::files::FileMenu;
use super::reading::{OtherLanguage, ProcessChoice};
use crate::pictures::ProcessDiagram;
use crate::state::pointing::{Point, SOURCE, use_pointing};
use crate::state::{Action, App, Dispatch, use_app};
use crate::tabs::use_failing_pick;
use crate::widgets::{Editor, FillButton, LanguagePicker, ProblemList, Select, TaskStatus};
use crate::worker::{Task, ask, use_answer};
use amends_core::api::{Check, Language, Problem, Tab};
use amends_core::unstable::Repair;
use std::rc::Rc;
use yew::prelude::*;

#[component]
pub fn SourcePane() -> Html {
    let app = use_app();
    let is_blank = app.scene.source.trim().is_empty();
    // The first two tabs have the diagram in them, and the table of failures needs it at its side.
    let wants_diagram = match app.scene.tab {
        Tab::Encodings | Tab::Step => false,
        Tab::Verify => true,
        _ => app.scene.diagram,
    };
    let on_pick = Some(use_failing_pick()).filter(|_| app.scene.tab == Tab::Verify);
    let has_diagram = wants_diagram && !is_blank && app.language.abilities().diagram;
    let check = use_answer((!is_blank).then(|| Check::new(app.scene.source_subject())));
    let present: Option<Rc<[Problem]>> = match (&check.task, check.fresh()) {
        (Task::Rejected(rejection), _) => Some(rejection.diagnostics[..].into()),
        (_, Some(checked)) => Some(checked.diagnostics[..].into()),
        (Task::Working(..), _) => None,
        _ => Some(Rc::new([])),
    };
    // The list stays as it is until the next one comes, so that it does not blink with each key.
    let listed = use_mut_ref(|| None);
    if present.is_some() {
        listed.replace(present.clone());
    }
    let is_damaged = present.iter().flat_map(|problems| problems.iter()).any(Repair::mends);
    let list = match (listed.borrow().clone(), &check.task) {
        (_, Task::Lost(_)) => html! { <TaskStatus task={check.task.clone()} /> },
        (None, _) => html! { <p class="muted">{"Reading…"}</p> },
        (Some(problems), _) if problems.is_empty() => html! { <p class="muted">{"No problems"}</p> },
        (Some(problems), _) => html! { <ProblemList {problems} /> },
    };
    html! {
        <div class="pane source fillable">
            <div class="pane-head">
                <LanguagePicker label="Language" chosen={app.scene.language}
                    detected={Language::detect(&app.scene.source)} on_choose={app.on(Action::SetLanguage)} />
                <ProcessChoice />
                <span class="push" />
                if !app.compact { <FileMenu /> }
                <FillButton what="the editor" />
            </div>
            {project_files(&app)}
            <SourceEditor text={app.scene.source.clone()} problems={present} />
            if has_diagram { <ProcessDiagram key={app.opened} class="fills" {on_pick} shows_run={!app.scene.steps.is_empty()} /> }
            <section class="problems scrolls" aria-label="Problems" aria-live="polite" tabindex="0">
                // The box is always there: Yew fails to insert a node before a list that is itself being replaced.
                <div>if is_damaged { <button class="primary" onclick={repair(&app)}>{"Repair"}</button> }</div>
                <OtherLanguage />
                {list}
            </section>
        </div>
    }
}

/// The processes of a project, of which one is in the editor.
fn project_files<'a>(app: &'a App) -> Html {
    let names = app.scene.process_files();
    // The folder is shown only where it tells two files apart.
    let title = |path: &'a str| path.rsplit('/').next().unwrap_or(path);
    let is_unique = |path| names.iter().filter(|&&other| title(other) == title(path)).count() == 1;
    let option = |&path: &&'a str| (path.into(), if is_unique(path) { title(path) } else { path }.into());
    let options: Vec<(String, String)> = names.iter().map(option).collect();
    html! {
        if options.len() > 1 {
            <div class="toolbar project-files">
                <span class="muted">{format!("{} processes", options.len())}</span>
                <Select label="File of the project" {options} chosen={app.scene.file_name().to_owned()}
                    on_choose={app.on(Action::SwitchFile)} />
            </div>
        }
    }
}

fn repair(app: &App) -> Callback<MouseEvent> {
    let (app, asked_of) = (app.dispatcher(), app.scene.clone());
    Callback::from(move |_| {
        let (app, asked_of) = (app.clone(), asked_of.clone());
        ask(Repair { text: asked_of.source.clone() }, move |repaired| {
            repaired
                .into_iter()
                .for_each(|text| app.dispatch(Action::if_still(&asked_of, Action::Edit(text))));
        });
    })
}

#[derive(PartialEq, Properties)]
struct SourceEditorProps {
    text: AttrValue,
    problems: Option<Rc<[Problem]>>,
}

#[component]
fn SourceEditor(SourceEditorProps { text, problems }: &SourceEditorProps) -> Html {
    let (app, pointing) = (use_app(), use_pointing());
    let pointer = pointing.dispatcher();
    let on_point = move |offset: Option<u32>| {
        pointer.dispatch(offset.map_or(Point::At(SOURCE, Vec::new()), Point::Around));
    };
    html! {
        <Editor label="Source" hint="Paste a BPEL process, type a term, or drop a file here."
            {text} problems={problems.clone()} language={app.language} on_edit={app.on(Action::Edit)} {on_point}
            on_overwrite={app.on(|text| Action::Edit(text).overwriting())} document={app.opened}
            lit={pointing.lit.clone()} reveal={pointing.from != SOURCE} jump={pointing.jump} />
    }
}
