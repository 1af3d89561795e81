//! One encoding: its verdict, its term and its notes.

use super::use_laid_out;
use super::verdict::{Reasons, badge, cannot_express};
use crate::state::stage::{Cue, Staging, cue, use_stage};
use crate::state::{Action, App, Dispatch, Tone, use_app};
use crate::tabs::compare::Simulation;
use crate::tabs::equations::{Equation, whole_process};
use crate::widgets::{
    Badge, Choice, Icon, Menu, Notes, Switch, TaskStatus, Term, awaiting_source, copy, is_lack, unfinished,
    use_filling,
};
use crate::worker::{Answer, Task, use_answer};
use amends_core::api::{Agree, Agreement, Encode, Encoded, Language, Style, Subject, Tab};
use gloo::timers::callback::Timeout;
use std::rc::Rc;
use yew::prelude::*;

/// After a key, the new texts get this long to be painted before their checks take a processor.
const CHECK_AFTER_MS: u32 = 30;
/// An edit that changes the length by more bytes than this is a paste, and is checked at once.
const TYPED_BYTES: usize = 16;

#[derive(PartialEq, Properties)]
pub struct ColumnProps {
    pub target: Language,
}

#[component]
pub fn Column(&ColumnProps { target }: &ColumnProps) -> Html {
    let (app, stage) = (use_app(), use_stage());
    let node = use_node_ref();
    let filling = use_filling(&node);
    let subject = app.scene.source_subject().encoded_as(target);
    let expanded = use_state_eq(|| false);
    let mut question = Encode::new(subject.clone());
    question.expanded = *expanded;
    let (encoded, printed) = use_laid_out(question, &node);

    // The check waits for the text, which matters more, and then goes on however the column is resized.
    let shown = use_mut_ref(|| None);
    if encoded.fresh().is_some() {
        shown.replace(Some(subject.clone()));
    }
    let is_current = shown.borrow().as_ref() == Some(&subject);
    let agreement = use_agreement(&subject, is_current);

    let is_inexpressible = encoded.rejection().is_some_and(|why| why.diagnostics.iter().any(is_lack));
    let is_broken = encoded.rejection().is_some() && !is_inexpressible;
    let dimming = (!is_current).then_some("stale");
    let verdict = agreement.fresh().or(agreement.so_far.as_ref()).filter(|_| is_current);
    let badge = match (verdict, &agreement.task) {
        _ if is_inexpressible => cannot_express(),
        _ if is_broken => html! { <Badge tone={Tone::Neutral} sign="–" text="not checked" /> },
        (Some(verdict), _) => badge(verdict, app.language),
        (_, Task::Lost(_) | Task::Rejected(_)) => html! { <Badge tone={Tone::Neutral} text="unknown" /> },
        (_, task) => unfinished(task),
    };
    let result = encoded.last.as_ref().zip(printed).filter(|_| !is_inexpressible);
    let selected = stage.selected.filter(|_| has_equations(&app, target));
    let picker = stage.dispatcher();
    let on_pick = is_current.then(|| Callback::from(move |place| picker.dispatch(Cue::Select(Some(place)))));
    html! {
        <section class="column fillable" aria-label={target.title()} ref={node}>
            <header>
                <h2>{target.title()}</h2>
                <span aria-live="polite">{badge}</span>
                {unusual_style(&app, target)}
                if let Some((encoded, _)) = &result { {actions(&app, &stage, target, encoded, &filling, &expanded)} }
            </header>
            <TaskStatus task={encoded.task.clone()} />
            if let Some(place) = selected {
                <Equation key={format!("{place:?}")} subject={subject.clone()} {place} on_close={cue(&stage, Cue::Select(None))} />
            }
            if let Some((encoded, printed)) = result {
                <TaskStatus task={agreement.task.clone()} />
                if let Some(agreement) = verdict { <Reasons subject={subject.clone()} {agreement} /> }
                <Term {printed} label={format!("The {target} term")} linked={is_current.then(|| target.name())}
                    class={classes!(dimming)} {on_pick} />
                <footer class={classes!("scrolls", dimming)}>
                    if app.language == Language::TimedPi { <Simulation encoded={subject} /> }
                    <Notes notes={encoded.notes.clone()} />
                </footer>
            } else {
                {awaiting_source("The encoding", &encoded.task)}
            }
        </section>
    }
}

#[hook]
fn use_agreement(subject: &Subject, is_shown: bool) -> Answer<Agreement> {
    let due = use_state_eq(|| subject.clone());
    use_effect_with(is_shown.then(|| subject.clone()), {
        let due = due.setter();
        move |shown: &Option<Subject>| {
            let timer = shown.clone().map(|shown| Timeout::new(CHECK_AFTER_MS, move || due.set(shown)));
            move || drop(timer)
        }
    });
    let is_due = *due == *subject || due.text.len().abs_diff(subject.text.len()) > TYPED_BYTES;
    use_answer((is_shown && is_due).then(|| Agree::new(subject.clone())))
}

fn has_equations(app: &App, target: Language) -> bool {
    target.abilities().usual_target && app.language.abilities().diagram
}

fn has_styles(app: &App, target: Language) -> bool {
    target.abilities().styles && app.language.abilities().diagram
}

/// A style other than the page's own is named, so that it is never on unseen.
fn unusual_style(app: &App, target: Language) -> Html {
    let name = match app.scene.options.style() {
        _ if !has_styles(app, target) => None,
        Style::Full => Some("in full"),
        Style::Printed => Some("as printed"),
        _ => None,
    };
    html! { if let Some(name) = name { <span class="muted">{name}</span> } }
}

fn actions(
    app: &App,
    stage: &Staging,
    target: Language,
    encoded: &Rc<Encoded>,
    filling: &UseStateHandle<bool>,
    expanded: &UseStateHandle<bool>,
) -> Html {
    let item = |label: &'static str, act: fn(&App, Language, &str)| {
        let (app, encoded) = (app.clone(), encoded.clone());
        html! { <button class="item" onclick={move |_| act(&app, target, &encoded.text)}>{label}</button> }
    };
    let options = app.scene.options;
    let styles = vec![(Style::Simple, "Simple"), (Style::Full, "Full"), (Style::Printed, "As printed")];
    let on_style = app.on(move |style| Action::SetOptions(options.with_style(style)));
    let unfold = cue(stage, Cue::Select(Some(whole_process(&app.scene.source))));
    let (is_expanded, expanded) = (**expanded, expanded.setter());
    let (is_filling, filling) = (**filling, filling.setter());
    html! {
        <Menu label="More" icon={Icon::More} class="push">
            {item("Step", |app, target, _| show(app, target, Tab::Step))}
            {item("Graph", |app, target, _| show(app, target, Tab::Graph))}
            if has_equations(app, target) { <button class="item" onclick={unfold}>{"Unfold ⟦process⟧"}</button> }
            {item("Copy", |app, _, text| copy(app, "The encoding", text.into()))}
            {item("Open as source", |app, target, text| app.dispatch(Action::OpenTerm(target, text.into())))}
            <button class="item" onclick={move |_| filling.set(!is_filling)}>
                {if is_filling { "Leave the full window" } else { "Fill the window" }}
            </button>
            if has_styles(app, target) {
                <span class="caption">{"Style"}</span>
                <Choice<Style> label="Style" options={styles} chosen={options.style()} on_choose={on_style} />
                if options.style() == Style::Simple {
                    <Switch label="Expand abbreviations" on={is_expanded} on_change={move |on| expanded.set(on)}
                        title="Write the plain terms that [e].P and P ⊕ Q stand for." />
                }
            }
        </Menu>
    }
}

fn show(app: &App, target: Language, tab: Tab) {
    app.dispatch(Action::SetSubject(Some(target)));
    app.dispatch(Action::ShowTab(tab));
}
