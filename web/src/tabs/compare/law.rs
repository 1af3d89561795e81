//! A comparison that is stated as a law, with process variables.

use super::sides;
use super::verdict::telling_formula;
use crate::state::{Action, Dispatch, Tone, use_app};
use crate::widgets::{Badge, Switch, TaskStatus, TraceView, awaiting_source, plural, prose, typed};
use crate::worker::use_answer;
use amends_core::api::Input;
use amends_core::unstable::{Counterexample, Law, Tested};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct LawSwitchProps {
    /// The letters that a law would read as variables.
    pub variables: Vec<String>,
}

/// It is there only if the two terms have undefined letters, or are already stated as a law.
#[component]
pub fn LawSwitch(LawSwitchProps { variables }: &LawSwitchProps) -> Html {
    let app = use_app();
    let conditions = app.scene.stated_law().map(|law| law.conditions);
    if conditions.is_none() && variables.is_empty() {
        return Html::default();
    }
    let letters: Vec<String> = variables.iter().map(|variable| format!("`{variable}`")).collect();
    let verb = if letters.len() == 1 { "is" } else { "are" };
    html! {
        <div class={classes!("row", "law", conditions.is_none().then_some("callout warn"))}>
            if conditions.is_none() { <span>{prose(&format!("{} {verb} not defined.", letters.join(", ")))}</span> }
            <Switch label="Test it as a law" on={conditions.is_some()}
                title="Reads each undefined capital letter as a process variable, and tries small terms for it."
                on_change={app.on(|on: bool| Action::StateLaw(on.then(String::new)))} />
            if let Some(conditions) = conditions {
                <label class="field">
                    <span class="caption">{"where"}</span>
                    <input aria-label="Side conditions" value={conditions} placeholder="x not in P" spellcheck="false"
                        autocapitalize="off" oninput={app.on(|event: InputEvent| Action::StateLaw(Some(typed(&event))))} />
                </label>
            }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct LawVerdictProps {
    pub law: Law,
}

#[component]
pub fn LawVerdict(LawVerdictProps { law }: &LawVerdictProps) -> Html {
    let app = use_app();
    // A longer search is wanted of the law for which it was asked, and not of the next one that is typed.
    let further = use_state(|| None::<(Law, u32)>);
    let instances =
        further.as_ref().filter(|(asked, _)| asked == law).map_or(law.instances, |(_, more)| *more);
    let answer = use_answer(Some(Law { instances, ..law.clone() }));
    let broken = answer.rejection().and_then(|why| why.diagnostics.first()).map(|problem| problem.input);
    let tested = answer.recent().filter(|_| broken != Some(Input::Request));
    let try_more = {
        let law = law.clone();
        move |_| further.set(Some((law.clone(), instances * 10)))
    };
    html! {
        <>
            if broken != Some(Input::Second) { <TaskStatus task={answer.task.clone()} /> }
            if let Some(tested) = tested {
                <section class={classes!("stack", answer.dimming())} aria-label="Verdict" aria-live="polite">
                    {headline(tested)}
                    if let Some(found) = &tested.counterexample {
                        {counterexample(found)}
                        <div class="row">
                            <button onclick={app.does(Action::OpenInstance(Box::new(found.instance.clone())))}>
                                {"Open this instance"}
                            </button>
                        </div>
                    } else {
                        {reservation(tested)}
                        if tested.instances + tested.undecided == instances && instances < Law::MAX_INSTANCES {
                            <div class="row"><button onclick={try_more}>{"Try ten times as many"}</button></div>
                        }
                    }
                </section>
            } else {
                {awaiting_source("The verdict", &answer.task)}
            }
        </>
    }
}

fn headline(tested: &Tested) -> Html {
    let (tone, text) = match tested.counterexample {
        Some(_) => (Tone::Bad, "refuted"),
        None => (Tone::Neutral, "not refuted"),
    };
    html! { <p class="headline"><Badge {tone} {text} /><strong>{prose(&tested.verdict())}</strong></p> }
}

fn reservation(tested: &Tested) -> Html {
    let letters: Vec<String> = tested.variables.iter().map(|variable| format!("`{variable}`")).collect();
    html! {
        <p class="muted">
            {prose(&format!("Small terms were tried for {}, smallest first. That is no proof.", letters.join(", ")))}
            if tested.undecided > 0 {
                {format!(" A limit left {} without a verdict.", plural(tested.undecided as usize, "other instance"))}
            }
        </p>
    }
}

fn counterexample(Counterexample { instance, compared, .. }: &Counterexample) -> Html {
    let side = |text: &str| html! { <code class="term">{text.trim().to_owned()}</code> };
    let witness = compared.witness.as_ref();
    html! {
        <>
            {sides("The instance", std::iter::once([side(&instance.left.text), side(&instance.right.text)]))}
            <p>{instance.by.verdict(false)}{" "}{for witness.map(|witness| prose(&witness.reason))}</p>
            if let Some(trace) = witness.and_then(|witness| witness.trace.as_ref()) {
                <TraceView events={trace.events.clone()} end={trace.end} label="Distinguishing trace" />
            }
            {for compared.formula.as_deref().map(telling_formula)}
        </>
    }
}
