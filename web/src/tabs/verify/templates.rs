//! The ways to add a property: a suggestion, a sentence with blanks, or a formula.

use crate::state::{Action, use_app};
use crate::widgets::{Select, TaskStatus, prose, typed};
use crate::worker::use_answer;
use amends_core::api::{Pattern, Suggest, Suggestions, Template};
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct TemplatesProps {
    pub on_add: Callback<Action>,
}

#[component]
pub fn Templates(TemplatesProps { on_add }: &TemplatesProps) -> Html {
    let app = use_app();
    let answer = use_answer(Some(Suggest::new(app.scene.subject())));
    let found = answer.so_far.as_ref().or(answer.last.as_ref());
    let dimming = answer.dimming().filter(|_| answer.so_far.is_none());
    let templates = found.iter().flat_map(|suggestions| &suggestions.templates);
    let unasked: Vec<_> = templates.filter(|it| !app.scene.formulas.contains(&it.formula())).collect();
    let suggestion = |template: &Template| {
        let addition = Action::AddTemplate(Box::new(template.clone()));
        html! {
            <li>
                <button class="item suggestion" onclick={on_add.reform(move |_| addition.clone())}>
                    <span>
                        {prose(&template.sentence())}
                        if template.partner_faults && !app.scene.options.partner_faults {
                            <span class="muted">{" (with partners failing)"}</span>
                        }
                    </span>
                </button>
            </li>
        }
    };
    html! {
        <>
            if !unasked.is_empty() {
                <div class={dimming}>
                    <h3 class="caption" id="suggested">{"Ask whether"}</h3>
                    <ul aria-labelledby="suggested">{for unasked.into_iter().map(suggestion)}</ul>
                </div>
            }
            <TaskStatus task={answer.task.clone()} />
            if let Some(suggestions) = found.filter(|it| !it.events.is_empty()) {
                <Sentence suggestions={suggestions.clone()} {on_add} />
            }
            <Written {on_add} />
        </>
    }
}

/// What a template asks, in words.
pub fn sentence(template: &Template) -> Html {
    html! {
        <>
            {prose(&template.sentence())}
            if let Some(caveat) = template.caveat() { <span class="muted">{", "}{caveat}</span> }
        </>
    }
}

#[derive(PartialEq, Properties)]
struct SentenceProps {
    /// With at least one event.
    suggestions: Rc<Suggestions>,
    on_add: Callback<Action>,
}

#[component]
fn Sentence(SentenceProps { suggestions, on_add }: &SentenceProps) -> Html {
    let events = &suggestions.events;
    let (pattern, a, b) = (use_state(|| Pattern::Followed), use_state(String::new), use_state(String::new));
    // What was chosen may have gone from the source since.
    let known = |chosen: &String, otherwise: usize| {
        (if events.contains(chosen) { chosen } else { &events[otherwise] }).clone()
    };
    let template = suggestions.template(*pattern, &known(&a, 0), &known(&b, events.len() - 1));
    let names: Vec<_> = events.iter().map(|event| (event.clone(), event.clone())).collect();
    let patterns =
        Pattern::ALL.map(|pattern| (pattern.title().to_owned(), pattern.title().to_owned())).to_vec();
    let on_pattern = move |title: String| {
        Pattern::ALL.into_iter().filter(|it| it.title() == title).for_each(|it| pattern.set(it));
    };
    let formula = template.formula();
    html! {
        <div class="adder" role="group" aria-labelledby="sentence">
            <h3 class="caption" id="sentence">{"Fill in a sentence"}</h3>
            <Select label="Template" options={patterns} chosen={template.pattern.title()} on_choose={on_pattern} />
            <div class="row">
                if template.pattern != Pattern::Ends {
                    <span class="field">
                        {"A"}<Select label="Event A" options={names.clone()} chosen={template.a} on_choose={move |it| a.set(it)} />
                    </span>
                    <span class="field">
                        {"B"}<Select label="Event B" options={names} chosen={template.b} on_choose={move |it| b.set(it)} />
                    </span>
                }
                <button class="push" onclick={on_add.reform(move |_| Action::AddFormula(formula.clone()))}>{"Add"}</button>
            </div>
        </div>
    }
}

#[component]
fn Written(TemplatesProps { on_add }: &TemplatesProps) -> Html {
    let text = use_state(String::new);
    let is_blank = text.trim().is_empty();
    let onsubmit = {
        let (text, on_add) = (text.clone(), on_add.clone());
        move |event: SubmitEvent| {
            event.prevent_default();
            if !is_blank {
                on_add.emit(Action::AddFormula(text.trim().into()));
                text.set(String::new());
            }
        }
    };
    let (value, oninput) = ((*text).clone(), move |event: InputEvent| text.set(typed(&event)));
    html! {
        <form class="adder" {onsubmit}>
            <h3 class="caption">{"Write a formula"}</h3>
            <div class="row">
                <input class="formula" aria-label="New formula" placeholder="AF {completed}" spellcheck="false"
                    autocapitalize="off" {value} {oninput} />
                <button aria-disabled={is_blank.then_some("true")}>{"Add"}</button>
            </div>
        </form>
    }
}
