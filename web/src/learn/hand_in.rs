//! A student's answers to a sheet, as one file with their name.

use crate::browser;
use crate::state::{Action, App, Dispatch, Notice, use_app};
use crate::widgets::{plural, typed};
use amends_core::api::{Lesson, Scene};
use amends_core::unstable::{Answer, HandIn};
use std::rc::Rc;
use yew::prelude::*;

const NAME: &str = "student's name";

/// What the student has made of an exercise, unless that is just its start.
pub fn stored_answer(app: &App, set: &Scene) -> Option<Answer> {
    let answer = Answer::shown_in(&app.memory.answer(set)?, set)?;
    Some(answer).filter(|answer| !answer.is_blank() && Some(answer) != Answer::shown_in(set, set).as_ref())
}

pub fn answers(app: &App, sheet: &Lesson) -> Vec<Option<Answer>> {
    sheet.exercises().into_iter().map(|set| stored_answer(app, &app.in_the_guide(set.clone()))).collect()
}

#[derive(PartialEq, Properties)]
pub struct HandInFormProps {
    pub sheet: Rc<Lesson>,
}

#[component]
pub fn HandInForm(HandInFormProps { sheet }: &HandInFormProps) -> Html {
    let app = use_app();
    let name = app.memory.note(NAME).unwrap_or_default();
    let file = HandIn::new(&name, &sheet.title, answers(&app, sheet));
    let unanswered = file.answers.iter().filter(|answer| answer.is_none()).count();
    let onsubmit = app.on(move |event: SubmitEvent| {
        event.prevent_default();
        let words: Vec<&str> =
            file.name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let stem = if words.is_empty() { "my".into() } else { words.join("-") };
        let saved = format!("{stem}{}", HandIn::EXTENSION);
        browser::download(&saved, "application/json", &file.to_file());
        Action::Notify(Notice::done(format!(
            "Your answers are saved as {saved}. Send that file to your teacher."
        )))
    });
    html! {
        <form class="card stack hand-in" aria-label="Hand in" {onsubmit}>
            <p class="muted">
                {"Your answers stay in this browser. To hand them in, save them as one file and send it to your teacher."}
                if unanswered > 0 { {format!(" You have not answered {} yet.", plural(unanswered, "exercise"))} }
            </p>
            <div class="row">
                <input aria-label="Your name" placeholder="Your name" autocomplete="name" required=true pattern=".*\\S.*"
                    value={name} oninput={app.on(|event: InputEvent| Action::Note(NAME.into(), typed(&event)))} />
                <button class="primary" type="submit">{"Hand in"}</button>
            </div>
        </form>
    }
}
