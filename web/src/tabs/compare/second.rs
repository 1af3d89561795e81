//! The right side of a comparison: a second term, or an encoding of the source.

use super::super::encodings::use_printed;
use crate::shell::reading::{process_options, use_processes};
use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{Choice, Editor, LanguagePicker, ProblemList, Select, Term};
use crate::worker::use_answer;
use amends_core::api::{Check, Input, Language, Problem, Subject};
use std::rc::Rc;
use yew::prelude::*;

#[component]
pub fn Second() -> Html {
    let app = use_app();
    let (scene, right) = (&app.scene, app.scene.second_subject());
    let encodings = app.language.encodings().into_iter().map(|target| (Some(target), target.title()));
    let options: Vec<_> = [(None, "Second term")].into_iter().chain(encodings).collect();
    let has_text = !scene.second.trim().is_empty();
    let processes = use_processes();
    let process = scene.second_process.as_ref().filter(|_| right.encoding.is_none());
    let has_processes = right.encoding.is_none() && (processes.len() > 1 || process.is_some());
    let on_process =
        app.on(|name: String| Action::SetSecondProcess(Some(name).filter(|name| !name.is_empty())));
    html! {
        <section class="second" aria-label="Right side">
            <div class="toolbar">
                <span class="caption" title="The source is the left side.">{"Right side"}</span>
                if options.len() > 1 {
                    <Choice<Option<Language>> label="Right side" {options} chosen={right.encoding}
                        on_choose={app.on(Action::SetSecondEncoding)} />
                }
                if has_processes {
                    <Select label="Process on the right" options={process_options("a second term", processes, process)}
                        chosen={process.cloned().unwrap_or_default()} on_choose={on_process} />
                }
                if process.is_some() {
                    if scene.process.is_some() { <button class="push" onclick={app.does(Action::SwapSides)}>{"Swap sides"}</button> }
                } else if right.encoding.is_none() && (has_text || scene.second_language.is_some()) {
                    <LanguagePicker label="Language of the second term" chosen={scene.second_language}
                        detected={scene.detect_second()} on_choose={app.on(Action::SetSecondLanguage)} />
                    <button class="push" disabled={!has_text} onclick={app.does(Action::SwapSides)}>
                        {"Swap sides"}
                    </button>
                }
            </div>
            if right.encoding.is_some() {
                <Encoding subject={right} />
            } else if process.is_none() {
                <Written subject={right} />
            }
        </section>
    }
}

#[derive(PartialEq, Properties)]
struct SideProps {
    subject: Subject,
}

#[component]
fn Written(SideProps { subject }: &SideProps) -> Html {
    let app = use_app();
    let check = use_answer((!subject.text.trim().is_empty()).then(|| Check::new(subject.clone())));
    let found =
        check.rejection().map(|rejection| &rejection.diagnostics).or(check.fresh().map(|it| &it.diagnostics));
    let problems: Option<Rc<[Problem]>> = found.map(|found| {
        let mut problems = found.clone();
        problems.iter_mut().for_each(|problem| problem.input = Input::Second);
        problems.into()
    });
    html! {
        <>
            <Editor label="Second term" hint="The source is the left side. Type or paste the right side here." text={app.scene.second.clone()}
                language={subject.language} problems={problems.clone()} on_edit={app.on(Action::EditSecond)}
                on_overwrite={app.on(|text| Action::EditSecond(text).overwriting())} />
            if let Some(problems) = problems.filter(|problems| !problems.is_empty()) {
                <section class="problems" aria-label="Problems of the second term"><ProblemList {problems} /></section>
            }
        </>
    }
}

#[component]
fn Encoding(SideProps { subject }: &SideProps) -> Html {
    let node = use_node_ref();
    let (encoded, printed) = use_printed(subject, &node);
    html! {
        <div class="encoded" ref={node}>
            if let Some(printed) = printed {
                <Term {printed} label="The encoding" linked={subject.runs_in().name()} class={classes!(encoded.dimming())} />
            }
        </div>
    }
}
