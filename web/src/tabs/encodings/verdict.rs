//! Whether an encoding agrees with its process, and if not, why.

use crate::state::{Action, Dispatch, Tone, use_app};
use crate::widgets::{Badge, Limited, LineLink, TaskStatus, TraceView, plural, prose, up_to};
use crate::worker::use_answer;
use amends_core::api::{Agreement, AgreementVerdict, Language, OnlyIn, Relation, Subject, Witness};
use amends_core::unstable::Blame;
use std::rc::Rc;
use yew::prelude::*;

pub fn is_by_barbs(source: Language) -> bool {
    source.checked_by() == Relation::Barbed
}

pub fn cannot_express() -> Html {
    html! { <Badge tone={Tone::Warn} sign="∅" text="cannot express" /> }
}

pub fn badge(agreement: &Agreement, source: Language) -> Html {
    match &agreement.verdict {
        AgreementVerdict::Agrees => {
            let related =
                if is_by_barbs(source) { "are weakly barbed bisimilar" } else { "have the same traces" };
            let title = format!(
                "The process and this encoding {related}. The check ran through {}.",
                plural(agreement.states as usize, "state")
            );
            html! { <Badge tone={Tone::Good} text={format!("agrees{}", up_to(agreement.bound))} {title} /> }
        }
        AgreementVerdict::Differs(_) => html! { <Badge tone={Tone::Bad} sign="≠" text="differs" /> },
        AgreementVerdict::Inexpressible(_) => cannot_express(),
        AgreementVerdict::Unknown(_) => html! { <Badge tone={Tone::Neutral} text="unknown" /> },
    }
}

#[derive(PartialEq, Properties)]
pub struct ReasonsProps {
    /// The process, with the encoding that was checked.
    pub subject: Subject,
    pub agreement: Rc<Agreement>,
}

/// What stands right under a verdict that is not "agrees".
#[component]
pub fn Reasons(ReasonsProps { subject, agreement }: &ReasonsProps) -> Html {
    let app = use_app();
    match &agreement.verdict {
        AgreementVerdict::Differs(witness) if is_by_barbs(subject.language) => html! {
            <p class="callout bad">
                {format!("They differ: {}. ", witness.about_barbs(["the term", "the encoding"]))}
                <button class="link" onclick={app.does(Action::CompareWith(subject.runs_in(), Relation::Barbed))}>
                    {"Compare them"}
                </button>
            </p>
        },
        AgreementVerdict::Differs(witness) => {
            html! { <Difference subject={subject.clone()} witness={witness.clone()} /> }
        }
        &AgreementVerdict::Unknown(limit) => html! {
            <p class="callout neutral">
                if let Some(covered) = &agreement.covered { {format!("{covered} ")} }
                <Limited {limit} />
            </p>
        },
        AgreementVerdict::Agrees | AgreementVerdict::Inexpressible(_) => Html::default(),
    }
}

#[derive(PartialEq, Properties)]
struct DifferenceProps {
    subject: Subject,
    witness: Witness,
}

#[component]
fn Difference(DifferenceProps { subject, witness }: &DifferenceProps) -> Html {
    let app = use_app();
    let blamed = use_answer(Some(Blame { subject: subject.clone(), witness: witness.clone() }));
    let Witness { events, end, only_in, .. } = witness;
    let replay = app.does(Action::ShowLockstep(subject.encoding, events.clone(), *end));
    html! {
        <div class="callout bad witness scrolls" tabindex="0">
            if let Some(note) = blamed.fresh().and_then(|note| note.as_ref().as_ref()) {
                <p><LineLink span={note.span} line={note.line} />{": "}{prose(&note.message)}</p>
            }
            <p>
                {match only_in {
                    OnlyIn::Bpel => "Only the process has this trace. ",
                    OnlyIn::Encoding => "Only the encoding has this trace. ",
                }}
                <button class="link" onclick={replay}>{"Replay side by side"}</button>
            </p>
            <TraceView events={events.clone()} end={*end} brief=true />
            <TaskStatus task={blamed.task.clone()} />
        </div>
    }
}
