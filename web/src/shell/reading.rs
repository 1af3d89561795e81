//! What a text leaves open: which of its processes runs, and perhaps which language it is in.

use crate::state::{Action, App, Dispatch, use_app};
use crate::widgets::Select;
use crate::worker::{Answer, use_answer};
use amends_core::unstable::{Alternatives, Readings};
use yew::prelude::*;

/// A BPEL process is told by its first character, and has no definitions to choose from.
fn leaves_choices(app: &App) -> bool {
    let is_process = app.scene.language.is_none() && app.language.abilities().diagram;
    !is_process && !app.scene.source.trim().is_empty()
}

#[hook]
fn use_alternatives() -> Answer<Alternatives> {
    let app = use_app();
    let is_detected = app.scene.language.is_none();
    use_answer(leaves_choices(&app).then(|| Readings { subject: app.scene.source_subject(), is_detected }))
}

/// The definitions of the source. They stay as they were while it has an error, so that nothing blinks with each key.
#[hook]
pub fn use_processes() -> Vec<String> {
    let app = use_app();
    let alternatives = use_alternatives();
    let known = use_mut_ref(|| (app.opened, Vec::new()));
    let has_none = !leaves_choices(&app);
    match alternatives.fresh().filter(|_| !has_none).and_then(|it| it.processes.clone()) {
        Some(processes) => *known.borrow_mut() = (app.opened, processes),
        None if has_none || known.borrow().0 != app.opened => known.borrow_mut().1.clear(),
        None => {}
    }
    known.borrow().1.clone()
}

/// The options of a list of processes, after the one that stands for no choice.
pub fn process_options(none: &str, processes: Vec<String>, chosen: Option<&String>) -> Vec<(String, String)> {
    let missing = chosen.filter(|chosen| !processes.contains(chosen)).cloned();
    let named = processes.into_iter().chain(missing).map(|name| (name.clone(), name));
    [(String::new(), none.to_owned())].into_iter().chain(named).collect()
}

#[component]
pub fn ProcessChoice() -> Html {
    let app = use_app();
    let processes = use_processes();
    let chosen = app.scene.process.as_ref();
    let has_choice = processes.len() > 1 || chosen.is_some();
    let on_choose = app.on(|name: String| Action::SetProcess(Some(name).filter(|name| !name.is_empty())));
    html! {
        if has_choice {
            <Select label="Process that runs" options={process_options("Last process", processes, chosen)}
                chosen={chosen.cloned().unwrap_or_default()} {on_choose} />
        }
    }
}

#[component]
pub fn OtherLanguage() -> Html {
    let app = use_app();
    let alternatives = use_alternatives();
    let found = alternatives.last.as_deref().filter(|_| leaves_choices(&app));
    let offer = found
        .and_then(|it| Some((it.language.filter(|&other| other != app.language)?, it.processes.is_some())));
    let Some((other, has_meaning)) = offer else { return Html::default() };
    let verdict = if has_meaning { "but it is also" } else { "but it has no error as" };
    html! {
        <p class="muted">
            {format!("This text was read as {}, {verdict} {other}. ", app.language)}
            <button class="link" onclick={app.does(Action::SetLanguage(Some(other)))}>{format!("Read it as {other}")}</button>
        </p>
    }
}
