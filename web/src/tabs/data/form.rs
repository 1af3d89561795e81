//! A scenario as rows of fields. Every edit gives the whole scenario as JSON.

use crate::state::Tone;
use crate::widgets::{Badge, Select, prose, typed};
use amends_core::api::{PartnerRule, Played, Reply, Scenario, ScenarioStep};
use serde_json::Value;
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct FormProps {
    pub scenario: Scenario,
    pub played: Option<Rc<Played>>,
    pub dimming: Option<&'static str>,
    pub on_edit: Callback<String>,
}

/// Makes handlers that each change one thing.
struct Editing(Rc<Scenario>, Callback<String>);

impl Editing {
    fn on<T>(&self, change: impl Fn(&mut Scenario, T) + 'static) -> Callback<T> {
        let scenario = self.0.clone();
        self.1.reform(move |given| {
            let mut changed = Scenario::clone(&scenario);
            change(&mut changed, given);
            serde_json::to_string_pretty(&changed).unwrap_or_default()
        })
    }

    fn step<T: 'static>(&self, at: usize, change: fn(&mut ScenarioStep, T)) -> Callback<T> {
        self.on(move |scenario, given| change(&mut scenario.steps[at], given))
    }

    fn rule<T: 'static>(&self, at: usize, change: fn(&mut PartnerRule, T)) -> Callback<T> {
        self.on(move |scenario, given| change(&mut scenario.partners[at], given))
    }
}

#[component]
pub fn Form(FormProps { scenario, played, dimming, on_edit }: &FormProps) -> Html {
    let edit = Editing(Rc::new(scenario.clone()), on_edit.clone());
    let (offers, calls) =
        played.as_ref().map_or((&[][..], &[][..]), |played| (&played.offers, &played.calls));
    let mut outcomes = played.iter().flat_map(|played| played.replies.iter().zip(&played.met));
    let steps: Vec<Html> = (scenario.steps.iter().enumerate())
        .map(|(at, step)| {
            let outcome = step.send.as_ref().and_then(|_| outcomes.next());
            let outcome = outcome.map(
                |(reply, met)| html! { <p class={classes!("reply", *dimming)}>{answered(reply, *met)}</p> },
            );
            html! { <li>{step_fields(&edit, at, step, offers)}{outcome.unwrap_or_default()}</li> }
        })
        .collect();

    let (mut message, mut pause, mut rule) =
        (ScenarioStep::default(), ScenarioStep::default(), PartnerRule::default());
    (message.send, pause.wait_ms) = (offers.first().cloned(), Some(1000));
    let unanswered = calls.iter().find(|&call| scenario.partners.iter().all(|rule| rule.operation != *call));
    rule.operation = unanswered.or(calls.first()).cloned().unwrap_or_default();
    let add = |step: ScenarioStep| edit.on(move |scenario, _| scenario.steps.push(step.clone()));
    html! {
        <>
            <h3 class="caption">{"What the process is sent"}</h3>
            <ol class="fields" aria-label="Steps">{for steps}</ol>
            <div class="row">
                <button disabled={offers.is_empty()} onclick={add(message)}>{"Add a message"}</button>
                <button onclick={add(pause)}>{"Add a wait"}</button>
            </div>
            <h3 class="caption">{"How its partners answer"}</h3>
            <ol class="fields" aria-label="Answers">
                for (at, rule) in scenario.partners.iter().enumerate() {
                    <li>
                        {rule_fields(&edit, at, rule, calls)}
                        if let Some(why) = played.as_ref().and_then(|played| played.idle_rules.get(at)?.as_ref()) {
                            <p class={classes!("callout", "warn", *dimming)}>{"This answer can never apply: "}{prose(why)}{"."}</p>
                        }
                    </li>
                }
            </ol>
            <div class="row">
                <button disabled={calls.is_empty()} onclick={edit.on(move |scenario, _| scenario.partners.push(rule.clone()))}>
                    {"Add an answer"}
                </button>
            </div>
            <p class="muted">
                {"A value is a number, a text, XML, or "}<code>{r#"{"part": value}"#}</code>
                {" for several parts. The first answer that fits a call is given."}
            </p>
        </>
    }
}

fn answered(reply: &Option<Reply>, met: Option<bool>) -> Html {
    html! {
        <>
            <span aria-hidden="true">{"↳ "}</span>
            if let Some(reply) = reply {
                <output>{reply.to_string()}</output>
            } else {
                <span class="muted">{"no reply"}</span>
            }
            {" "}
            if met == Some(true) { <Badge tone={Tone::Good} text="as expected" /> }
            if met == Some(false) { <Badge tone={Tone::Bad} text="not as expected" /> }
        </>
    }
}

fn step_fields(edit: &Editing, at: usize, step: &ScenarioStep, offers: &[String]) -> Html {
    let label = |what: &str| format!("{what} of step {}", at + 1);
    let seconds = step.wait_ms.map(|ms| Value::from(ms as f64 / 1000.0));
    let set_seconds = edit.step(at, |step, seconds: Option<Value>| {
        let milliseconds = seconds.and_then(|seconds| seconds.as_f64()).map(|seconds| seconds * 1000.0);
        step.wait_ms = milliseconds.map(|milliseconds| milliseconds.round() as u64);
    });
    html! {
        <div class="row">
            if step.wait_ms.is_some() || step.send.is_none() {
                <span>{"Wait"}</span>
                <Field label={label("Seconds")} value={seconds} read={Reading::Seconds} on_change={set_seconds} />
                <span>{"seconds"}</span>
            }
            if let Some(operation) = &step.send {
                <span>{"Send"}</span>
                {select(label("Operation"), operation, offers, edit.step(at, |step, name| step.send = Some(name)))}
                <Field label={label("Value")} placeholder="value" value={step.value.clone()}
                    on_change={edit.step(at, |step, value| step.value = value)} />
            }
            {remove(format!("Remove step {}", at + 1), edit.on(move |scenario, _| drop(scenario.steps.remove(at))))}
        </div>
    }
}

fn rule_fields(edit: &Editing, at: usize, rule: &PartnerRule, calls: &[String]) -> Html {
    let label = |what: &str| format!("{what} of answer {}", at + 1);
    let kinds = ["answers", "echoes", "faults"].map(String::from);
    let kind = &kinds[if rule.fault.is_some() { 2 } else { usize::from(rule.echo) }];
    let set_kind = edit.rule(at, |rule, kind: String| {
        (rule.echo, rule.fault) = (kind == "echoes", (kind == "faults").then(|| "failure".into()));
    });
    html! {
        <>
            <div class="row">
                {select(label("Operation"), &rule.operation, calls, edit.rule(at, |rule, name| rule.operation = name))}
                <span>{"of"}</span>
                <Field label={label("Request")} placeholder="any value" value={rule.when.clone()}
                    on_change={edit.rule(at, |rule, value| rule.when = value)} />
                {remove(format!("Remove answer {}", at + 1), edit.on(move |scenario, _| drop(scenario.partners.remove(at))))}
            </div>
            <div class="row reply">
                <span aria-hidden="true">{"↳"}</span>
                {select(label("Kind"), kind, &kinds, set_kind)}
                if let Some(fault) = &rule.fault {
                    <input aria-label={label("Fault")} value={fault.clone()} spellcheck="false"
                        oninput={edit.rule(at, |rule, event: InputEvent| rule.fault = Some(typed(&event)))} />
                }
                if !rule.echo {
                    <Field label={label("Value")} placeholder={if rule.fault.is_some() { "no data" } else { "value" }}
                        value={rule.value.clone()} on_change={edit.rule(at, |rule, value| rule.value = value)} />
                }
            </div>
        </>
    }
}

fn remove(label: String, onclick: Callback<MouseEvent>) -> Html {
    html! { <button class="quiet push" data-once="" aria-label={label} {onclick}>{"✕"}</button> }
}

fn select(label: String, chosen: &String, options: &[String], on_choose: Callback<String>) -> Html {
    let stranger = (!options.contains(chosen)).then_some(chosen);
    let options: Vec<_> = options.iter().chain(stranger).map(|name| (name.clone(), name.clone())).collect();
    html! { <Select {label} {options} chosen={chosen.clone()} {on_choose} /> }
}

/// What the text of a field stands for.
#[derive(Clone, Copy, Default, PartialEq)]
enum Reading {
    #[default]
    Value,
    Seconds,
}

impl Reading {
    /// What the text means, or what to type in its place.
    fn of(self, text: &str) -> Result<Option<Value>, &'static str> {
        match self {
            Reading::Seconds => {
                let seconds = text.trim().parse::<f64>().ok().filter(|it| it.is_finite() && *it >= 0.0);
                let in_milliseconds = seconds.map(|seconds| (seconds * 1000.0).round() / 1000.0);
                in_milliseconds
                    .map(|seconds| Some(seconds.into()))
                    .ok_or("Type a number of seconds, such as 1.5.")
            }
            Reading::Value if text.is_empty() => Ok(None),
            Reading::Value => {
                let is_exact = |json: &Value| {
                    json.is_object() || (json.is_number() && json.to_string().as_str() == text)
                };
                Ok(Some(serde_json::from_str(text).ok().filter(is_exact).unwrap_or(text.into())))
            }
        }
    }
}

#[derive(PartialEq, Properties)]
struct FieldProps {
    label: AttrValue,
    value: Option<Value>,
    on_change: Callback<Option<Value>>,
    #[prop_or_default]
    read: Reading,
    #[prop_or_default]
    placeholder: Option<&'static str>,
}

/// Keeps a value as it was typed, for as long as that text still means it. A text that means nothing is
/// refused, and the value stays.
#[component]
fn Field(FieldProps { label, value, on_change, read, placeholder }: &FieldProps) -> Html {
    let (draft, read) = (use_state(|| None::<(String, Option<Value>)>), *read);
    let written = || match value {
        Some(Value::String(text)) => text.clone(),
        Some(other) => other.to_string().trim_end_matches(".0").into(),
        None => String::new(),
    };
    let text = (*draft).clone().filter(|(_, meant)| meant == value).map_or_else(written, |(text, _)| text);
    let refusal = read.of(&text).err().filter(|_| value.is_some());
    let refusal = refusal.map(|advice| format!("{advice} It is still {}.", written()));
    let oninput = {
        let (on_change, kept) = (on_change.clone(), value.clone());
        move |event: InputEvent| {
            let meant = read.of(&typed(&event));
            draft.set(Some((typed(&event), meant.clone().unwrap_or_else(|_| kept.clone()))));
            meant.into_iter().for_each(|meant| on_change.emit(meant));
        }
    };
    let inputmode = (read == Reading::Seconds).then_some("decimal");
    html! {
        <>
            <input aria-label={label} placeholder={*placeholder} {inputmode} spellcheck="false" value={text} {oninput}
                aria-invalid={refusal.is_some().then_some("true")} />
            if let Some(refusal) = refusal { <p class="callout warn refusal" role="alert">{refusal}</p> }
        </>
    }
}
