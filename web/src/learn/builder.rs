//! The form in which a teacher turns the scene into an exercise.

use crate::shell::share_as_it_stands;
use crate::state::teaching::Binder;
use crate::state::teaching::form::{ExerciseForm, Kind, Made};
use crate::state::{Action, App, Dialog, Provenance, Tone, use_app};
use crate::widgets::{Badge, Choice, Editor, Select, TaskStatus, checking, prose, typed};
use crate::worker::{Answer, use_answer};
use amends_core::api::{Language, Relation, Trace, Traces};
use amends_core::unstable::{AnswerForm, TryOut};
use std::cell::RefCell;
use std::rc::Rc;
use yew::prelude::*;

/// The most traces that are filled in from the model answer.
const OFFERED_TRACES: u32 = 30;

const KINDS: [(Kind, &str); 8] = [
    (Kind::Repair, "Repair this process"),
    (Kind::Traces, "Write a term with these traces"),
    (Kind::Encode, "Encode this process"),
    (Kind::Property, "Make a property hold"),
    (Kind::Related, "Relate to another term"),
    (Kind::Distinguish, "Tell two terms apart"),
    (Kind::State, "Reach this state"),
    (Kind::Run, "Step through this trace"),
];

fn explanation(kind: Kind) -> &'static str {
    match kind {
        Kind::Repair => "The student changes the starting text until it has the traces of your model answer.",
        Kind::Traces => "The student's text must have exactly the traces that you list.",
        Kind::Encode => {
            "The student sees your process, and writes a term in another calculus with the same traces."
        }
        Kind::Property => "The student changes the starting text until your formulas hold of it.",
        Kind::Related => {
            "The student's text must be related to the other term in some ways, and not in others."
        }
        Kind::Distinguish => {
            "The student sees two terms, and writes a formula that holds of just one of them."
        }
        Kind::State => {
            "The student gets your text, and steps from its start to the state that you have reached."
        }
        Kind::Run => "The student gets your text, and steps until the run has this trace.",
    }
}

type Field = fn(&mut ExerciseForm) -> &mut String;

/// The form, which is stored at every change, so closing it loses nothing.
#[derive(Clone)]
struct Filling {
    app: App,
    form: Rc<RefCell<ExerciseForm>>,
}

impl Filling {
    fn change(&self, change: impl FnOnce(&mut ExerciseForm)) {
        let mut form = self.form.borrow_mut();
        form.is_done = false;
        change(&mut form);
        let note = serde_json::to_string(&*form).unwrap_or_default();
        drop(form);
        self.app.dispatch(Action::Note(ExerciseForm::KEY.into(), note));
    }

    fn on<T>(&self, change: impl Fn(&mut ExerciseForm, T) + 'static) -> Callback<T> {
        let filling = self.clone();
        Callback::from(move |value| filling.change(|form| change(form, value)))
    }

    fn text(&self, field: Field) -> String {
        field(&mut self.form.borrow_mut()).clone()
    }

    fn input(&self, field: Field) -> Callback<InputEvent> {
        self.on(move |form, event: InputEvent| *field(form) = typed(&event))
    }

    fn line(&self, label: &'static str, field: Field) -> Html {
        html! { <label key={label}>{label}<input value={self.text(field)} oninput={self.input(field)} /></label> }
    }

    fn lines(&self, label: &'static str, field: Field) -> Html {
        html! {
            <label key={label}>
                {label}<textarea rows="3" spellcheck="false" value={self.text(field)} oninput={self.input(field)} />
            </label>
        }
    }

    fn editor(&self, label: &'static str, about: &'static str, language: Language, field: Field) -> Html {
        html! {
            <div key={label}>
                {label}{" "}<span class="muted">{prose(about)}</span>
                <Editor {label} text={self.text(field)} {language} on_edit={self.on(move |form, text| *field(form) = text)} />
            </div>
        }
    }
}

#[component]
pub fn ExerciseBuilder() -> Html {
    let app = use_app();
    let form = use_mut_ref(|| ExerciseForm::opened(ExerciseForm::last(&app.memory), &app.scene));
    let now = form.borrow().clone();
    let filling = Filling { app, form };
    use_models_traces(&filling, &now);
    let made = now.made();
    let tried =
        use_answer(made.as_ref().ok().and_then(|made| TryOut::new(&made.scene, made.solution.clone())));
    let sound = made.as_ref().ok().filter(|_| tried.fresh().is_some_and(|flaws| flaws.is_empty()));
    let mut anew = filling.app.scene.as_set();
    anew.exercise = None;
    html! {
        <div class="stack form exercise-form">
            <Choice<Kind> label="Kind of exercise" options={KINDS.to_vec()} chosen={now.kind} on_choose={filling.on(ExerciseForm::choose)} />
            <p class="muted">{explanation(now.kind)}</p>
            <div>{filling.line("Task", |form| &mut form.task)}</div>
            <div class="fields">{for fields(&filling, &now)}</div>
            <details open={[&now.hint, &now.requires, &now.forbids, &now.given].iter().any(|text| !text.is_empty())}>
                <summary>{"A hint, a process to show, and what the answer must use"}</summary>
                <div class="fields">{for extras(&filling, &now)}</div>
            </details>
            <div class="form-foot stack">
                <div role="status">{trial(&made, &tried)}</div>
                <div class="row">
                    <button class="primary" disabled={sound.is_none()} onclick={sound.map(|made| share(&filling, made))}>
                        {"Open it and copy its link"}
                    </button>
                    <button disabled={sound.is_none()} onclick={sound.map(|made| add_to_sheet(&filling, made))}>{"Add it to my sheet"}</button>
                    <button class="quiet push" onclick={filling.on(move |form, _| *form = ExerciseForm::new(&anew))}>{"Clear the form"}</button>
                </div>
            </div>
        </div>
    }
}

fn fields(filling: &Filling, form: &ExerciseForm) -> Vec<Html> {
    let own = |label, about| filling.editor(label, about, form.language(), |form| &mut form.model);
    let model = || match form.kind {
        Kind::Repair => own("Model answer", "is in the link, and is not shown"),
        _ => own("Model answer", "is only used to try the exercise"),
    };
    let start = || {
        let about = "is what the student gets; `___` makes a hole to fill";
        filling.editor("Starting text", about, form.answer_language(), |form| &mut form.start)
    };
    let other = |label| filling.editor(label, "", form.other_language(), |form| &mut form.other);
    match form.kind {
        Kind::Repair => vec![model(), start()],
        Kind::Traces => {
            vec![model(), start(), filling.lines("Traces, one on each line", |form| &mut form.traces)]
        }
        Kind::Encode => vec![
            own("Given process", "is shown with the task"),
            start(),
            filling.editor(
                "Model answer",
                "if you like, to try the exercise",
                form.answer_language(),
                |form| &mut form.solution,
            ),
            target(filling, form),
        ],
        Kind::Property => vec![
            model(),
            start(),
            filling.lines("Formulas that must hold, one on each line", |form| &mut form.holds),
            filling.lines("Formulas that must not hold", |form| &mut form.fails),
        ],
        Kind::Related => vec![model(), start(), other("The other term"), relations(filling, form)],
        Kind::Distinguish => vec![
            own("The first term", ""),
            other("The second term"),
            filling.line("Model answer, if you like: a formula that tells them apart", |form| {
                &mut form.solution
            }),
        ],
        Kind::State => Vec::new(),
        Kind::Run => vec![filling.line("The trace, with its ending if that matters", |form| &mut form.trace)],
    }
}

fn extras(filling: &Filling, form: &ExerciseForm) -> Vec<Html> {
    let mut extras = Vec::new();
    if form.kind.answer_form() == AnswerForm::Text {
        extras.push(filling.lines("Must use, one on each line, such as / or compensationHandler", |form| {
            &mut form.requires
        }));
        extras.push(filling.lines("Must do without", |form| &mut form.forbids));
    }
    extras.push(filling.line("Hint, if you like", |form| &mut form.hint));
    if form.kind != Kind::Encode {
        extras.push(
            filling.editor("A process to show", "", Language::detect(&form.given), |form| &mut form.given),
        );
    }
    extras
}

fn target(filling: &Filling, form: &ExerciseForm) -> Html {
    let others = Language::ALL.iter().filter(|&&language| language != form.language());
    let options: Vec<_> = others.map(|language| (language.name().into(), language.title().into())).collect();
    let on_choose = filling.on(|form, name: String| form.target = name.parse().ok());
    html! {
        <label key="target">
            {"The answer's calculus"}
            <Select label="The answer's calculus" {options} chosen={form.answer_language().name()} {on_choose} />
        </label>
    }
}

fn relations(filling: &Filling, form: &ExerciseForm) -> Html {
    let row = |&relation: &Relation| {
        let chosen = form
            .related
            .contains(&relation)
            .then_some(true)
            .or(form.unrelated.contains(&relation).then_some(false));
        let on_choose = filling.on(move |form, wanted: String| {
            form.related.retain(|&other| other != relation);
            form.unrelated.retain(|&other| other != relation);
            form.related.extend((wanted == "true").then_some(relation));
            form.unrelated.extend((wanted == "false").then_some(relation));
        });
        let options = [("", "either way"), ("true", "must hold"), ("false", "must not hold")];
        let options: Vec<_> = options.iter().map(|&(value, title)| (value.into(), title.into())).collect();
        html! {
            <label class="demand">
                {relation.title()}
                <Select label={relation.title()} {options} chosen={chosen.map(|it| it.to_string()).unwrap_or_default()} {on_choose} />
            </label>
        }
    };
    let applies = |relation: &&Relation| {
        relation.applies_to(form.language()) && relation.applies_to(form.other_language())
    };
    html! { <div key="relations" class="stack">{for Relation::ALL.iter().filter(applies).map(row)}</div> }
}

/// The list of traces follows the model answer until the teacher changes it.
#[hook]
fn use_models_traces(filling: &Filling, form: &ExerciseForm) {
    let written = |trace: &Trace| {
        trace.events.iter().map(String::as_str).chain([trace.end.name()]).collect::<Vec<_>>().join(" ") + "\n"
    };
    let mut question = Traces::new(form.subject());
    question.max_traces = OFFERED_TRACES;
    let found = use_answer((form.kind == Kind::Traces && !form.model.trim().is_empty()).then_some(question));
    let traces =
        found.fresh().filter(|list| list.complete).map(|list| list.traces.iter().map(written).collect());
    let filling = filling.clone();
    use_effect_with(traces, move |traces: &Option<String>| {
        traces.iter().for_each(|traces| filling.change(|form| form.offer_traces(traces)));
    });
}

fn trial(made: &Result<Made, &'static str>, tried: &Answer<Vec<String>>) -> Html {
    match (made, tried.fresh()) {
        (Err(missing), _) => html! { <p class="muted">{prose(missing)}</p> },
        (Ok(_), None) => html! { <>{checking()}<TaskStatus task={tried.task.clone()} /></> },
        (Ok(made), Some(flaws)) if flaws.is_empty() => {
            let is_tried = made.solution.is_some() || !asks_for_a_text(made);
            let verdict = match is_tried {
                true => " It can be solved, and what the student starts from does not pass.",
                false => {
                    " What the student starts from does not pass. Add a model answer to see that it can be solved."
                }
            };
            html! { <p><Badge tone={Tone::Good} text="tried" />{verdict}</p> }
        }
        (Ok(_), Some(flaws)) => {
            html! { for flaw in flaws.iter() { <p class="callout warn">{prose(flaw)}</p> } }
        }
    }
}

fn asks_for_a_text(made: &Made) -> bool {
    made.scene.exercise.iter().any(|exercise| exercise.goal.form() == AnswerForm::Text)
}

fn share(filling: &Filling, Made { scene, .. }: &Made) -> Callback<MouseEvent> {
    let (filling, scene) = (filling.clone(), scene.clone());
    Callback::from(move |_| {
        filling.change(|form| form.finish(&scene));
        filling.app.dispatch(Action::Open(Box::new(scene.clone()), Provenance::Own));
        share_as_it_stands(&filling.app, &scene);
    })
}

fn add_to_sheet(filling: &Filling, Made { scene, solution }: &Made) -> Callback<MouseEvent> {
    let (filling, scene, solution) = (filling.clone(), scene.clone(), solution.clone());
    Callback::from(move |_| {
        filling.change(|form| form.finish(&scene));
        let binder = Binder::of(&filling.app.memory).extended(&scene.to_exercise(solution.as_deref()));
        filling.app.dispatch(Action::Note(Binder::KEY.into(), binder.to_note()));
        filling.app.dispatch(Action::ShowDialog(Some(Dialog::WriteSheet)));
    })
}
