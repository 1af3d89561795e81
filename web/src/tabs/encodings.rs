//! The encodings side by side, each with its verdict.

use super::compare::Simulation;
use super::overview::Overview;
use crate::state::{Action, App, Dispatch, Tone, use_app};
use crate::widgets::{
    Badge, Limited, Notes, TaskStatus, Term, TraceView, awaiting_source, checking, copy, is_lack, plural,
    up_to, use_columns,
};
use crate::worker::{Answer, Task, use_answer};
use amends_core::api::{
    Agree, Agreement, AgreementVerdict, Encode, Encoded, Language, OnlyIn, Printed, Subject, Tab, Witness,
};
use gloo::timers::callback::Timeout;
use std::rc::Rc;
use yew::prelude::*;

/// After a key, the new texts get this long to be painted before their checks take a processor.
const CHECK_AFTER_MS: u32 = 30;
/// An edit that changes the length by more bytes than this is a paste, and is checked at once.
const TYPED_BYTES: usize = 16;

#[component]
pub fn EncodingsTab() -> Html {
    let app = use_app();
    let columns = app.columns();
    html! {
        if app.language.encodings().is_empty() {
            <Overview key={app.language.name()} />
        } else if columns.is_empty() {
            <p class="empty">{"Every encoding is switched off. Choose some under Options."}</p>
        } else {
            <div class="columns">
                for target in columns { <Column key={target.name()} {target} /> }
            </div>
        }
    }
}

/// The subject's text, laid out for the width of the element.
#[hook]
pub fn use_printed(subject: &Subject, node: &NodeRef) -> (Answer<Encoded>, Option<Rc<Printed>>) {
    let notation = use_app().scene.notation;
    let width = use_columns(node);
    let encoded = use_answer(width.map(|width| {
        let mut question = Encode::new(subject.clone());
        (question.notation, question.width) = (notation, width);
        question
    }));
    let printed = use_memo(encoded.last.clone(), |encoded| {
        let Encoded { text, marks, .. } = encoded.as_deref()?.clone();
        Some(Rc::new(Printed { text, marks }))
    });
    (encoded, Option::clone(&printed))
}

#[derive(PartialEq, Properties)]
struct ColumnProps {
    target: Language,
}

#[component]
fn Column(&ColumnProps { target }: &ColumnProps) -> Html {
    let (app, node) = (use_app(), use_node_ref());
    let subject = app.scene.source_subject().encoded_as(target);
    let (encoded, printed) = use_printed(&subject, &node);

    // The check waits for the text, which matters more, and then goes on however the column is resized.
    let shown = use_mut_ref(|| None);
    if encoded.fresh().is_some() {
        shown.replace(Some(subject.clone()));
    }
    let is_current = shown.borrow().as_ref() == Some(&subject);
    let due = use_state_eq(|| subject.clone());
    use_effect_with(is_current.then(|| subject.clone()), {
        let due = due.setter();
        move |shown: &Option<Subject>| {
            let timer = shown.clone().map(|shown| Timeout::new(CHECK_AFTER_MS, move || due.set(shown)));
            move || drop(timer)
        }
    });
    let is_due = *due == subject || due.text.len().abs_diff(subject.text.len()) > TYPED_BYTES;
    let agreement = use_answer((is_current && is_due).then(|| Agree::new(subject)));

    let is_inexpressible = encoded.rejection().is_some_and(|why| why.diagnostics.iter().any(is_lack));
    let is_broken = encoded.rejection().is_some() && !is_inexpressible;
    let dimming = (!is_current).then_some("stale");
    let verdict = if is_broken { agreement.last.as_ref() } else { agreement.fresh() };
    let badge = match (verdict, &agreement.task) {
        _ if is_inexpressible => cannot_express(),
        (Some(verdict), _) => html! { <span class={dimming}>{badge(verdict)}</span> },
        (_, Task::Lost(_) | Task::Rejected(_)) => html! { <Badge tone={Tone::Neutral} text="unknown" /> },
        _ if is_broken => Html::default(),
        _ => checking(),
    };
    let result = encoded.last.as_ref().zip(printed).filter(|_| !is_inexpressible);
    html! {
        <section class="column" aria-label={target.title()} ref={node}>
            <header>
                <h2>{target.title()}</h2>
                <span aria-live="polite">{badge}</span>
            </header>
            <TaskStatus task={encoded.task.clone()} />
            if let Some((encoded, printed)) = result {
                {actions(&app, target, encoded)}
                <Term {printed} label={format!("The {target} term")} linked={target.name()} class={classes!(dimming)} />
                <footer class={classes!("scrolls", dimming)}>
                    <TaskStatus task={agreement.task.clone()} />
                    if app.language == Language::TimedPi {
                        <Simulation encoded={app.scene.source_subject().encoded_as(target)} />
                    }
                    if let Some(agreement) = verdict { {reasons(&app, target, agreement)} }
                    <Notes notes={encoded.notes.clone()}
                        open={encoded.notes.len() <= 2 || app.scene.options.printed && target == Language::Webpi} />
                </footer>
            } else {
                {awaiting_source("The encoding", &encoded.task)}
            }
        </section>
    }
}

fn cannot_express() -> Html {
    html! { <Badge tone={Tone::Warn} sign="∅" text="cannot express" /> }
}

fn badge(agreement: &Agreement) -> Html {
    match &agreement.verdict {
        AgreementVerdict::Agrees => {
            let title = format!(
                "The process and this encoding have the same traces. The check ran through {}.",
                plural(agreement.states as usize, "state")
            );
            html! { <Badge tone={Tone::Good} text={format!("agrees{}", up_to(agreement.bound))} {title} /> }
        }
        AgreementVerdict::Differs(_) => html! { <Badge tone={Tone::Bad} sign="≠" text="differs" /> },
        AgreementVerdict::Inexpressible(_) => cannot_express(),
        AgreementVerdict::Unknown(_) => html! { <Badge tone={Tone::Neutral} text="unknown" /> },
    }
}

fn reasons(app: &App, target: Language, agreement: &Agreement) -> Html {
    match &agreement.verdict {
        AgreementVerdict::Differs(Witness { events, end, only_in, .. }) => html! {
            <div class="callout bad witness">
                <p>{match only_in {
                    OnlyIn::Bpel => "The process has a trace that the encoding lacks.",
                    OnlyIn::Encoding => "The encoding has a trace that the process lacks.",
                }}</p>
                <button onclick={app.does(Action::ShowLockstep(Some(target), events.clone(), *end))}>
                    {"Replay side by side"}
                </button>
                <TraceView events={events.clone()} end={*end} brief=true />
            </div>
        },
        &AgreementVerdict::Unknown(limit) => html! { <p class="callout neutral"><Limited {limit} /></p> },
        _ => Html::default(),
    }
}

fn actions(app: &App, target: Language, encoded: &Rc<Encoded>) -> Html {
    let act = |act: fn(&App, Language, &str)| {
        let (app, encoded) = (app.clone(), encoded.clone());
        move |_: MouseEvent| act(&app, target, &encoded.text)
    };
    fn show(app: &App, target: Language, tab: Tab) {
        app.dispatch(Action::SetSubject(Some(target)));
        app.dispatch(Action::ShowTab(tab));
    }
    html! {
        <div class="actions">
            <button class="quiet" onclick={act(|app, target, _| show(app, target, Tab::Step))}>{"Step"}</button>
            <button class="quiet" onclick={act(|app, target, _| show(app, target, Tab::Graph))}>{"Graph"}</button>
            <button class="quiet" onclick={act(|app, _, text| copy(app, "The encoding", text.into()))}>{"Copy"}</button>
            <button class="quiet" onclick={act(|app, target, text| app.dispatch(Action::OpenTerm(target, text.into())))}>{"Open as source"}</button>
        </div>
    }
}
