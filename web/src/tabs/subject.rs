//! The choice of what is stepped, graphed and verified.

use crate::state::stage::{Cue, use_stage};
use crate::state::{Action, Dispatch, use_app};
use crate::widgets::{Breadth, Choice, Select, Switch, use_breadth, when};
use amends_core::api::{Language, Relation, Tab};
use yew::prelude::*;

/// The source, each of its encodings and, in the Step tab, all of them together.
#[component]
pub fn SubjectChoice() -> Html {
    let (app, stage) = (use_app(), use_stage());
    let breadth = use_breadth();
    let (scene, source) = (&app.scene, app.language);
    let (encodings, columns) = (source.encodings(), app.columns());
    let running = scene.encoding.filter(|target| encodings.contains(target)).unwrap_or(source);
    let is_together = scene.tab == Tab::Step && scene.lockstep.is_some();
    let chosen = (!is_together).then_some(running);

    let offered = encodings.iter().filter(|&target| columns.contains(target) || *target == running);
    let mut options: Vec<_> =
        [&source].into_iter().chain(offered).map(|&one| (Some(one), one.title())).collect();
    // Lockstep follows events, and a term that is checked by its barbs has none.
    if scene.tab == Tab::Step && source.checked_by() == Relation::Traces {
        options.push((None, "Lockstep"));
    }
    let on_choose = {
        let app = app.dispatcher();
        Callback::from(move |chosen| {
            stage.dispatch(Cue::Play(false));
            app.dispatch(match chosen {
                Some(language) => Action::SetSubject(Some(language).filter(|&language| language != source)),
                None => Action::ResumeLockstep,
            });
        })
    };
    // Where there is little room it is under Options, until it is on.
    let has_room = breadth == Breadth::Wide && scene.tab != Tab::Verify;
    let offers_labels = scene.labelled || (source.abilities().labelled && has_room);
    // It is switched on under Options, or by the replay of a witness, and is never on unseen.
    let is_precise = scene.options.precise
        && source.abilities().data
        && chosen == Some(source)
        && scene.tab != Tab::Verify;
    html! {
        <>
            if !encodings.is_empty() || (is_together && scene.beside_second) {
                {match breadth {
                    Breadth::Wide => html! { <Choice<Option<Language>> label="What runs" {options} {chosen} {on_choose} /> },
                    Breadth::Narrow => as_a_list(options, chosen, &on_choose),
                }}
            }
            if is_precise { <PreciseSwitch /> }
            if offers_labels { <LabelledSwitch /> }
        </>
    }
}

#[component]
pub fn LabelledSwitch() -> Html {
    let app = use_app();
    html! {
        <Switch label="Labelled semantics" on={app.scene.labelled} on_change={app.on(Action::SetLabelled)}
            title="The term is open: it may also send to the outside, and receive from it." />
    }
}

#[component]
pub fn PreciseSwitch() -> Html {
    let app = use_app();
    let options = app.scene.options;
    let on_change = app.on(move |precise| {
        let mut options = options;
        options.precise = precise;
        Action::SetOptions(options)
    });
    html! {
        <Switch label="Precise model" on={options.precise} {on_change}
            title="Steps show failed calls and fault replies, and follow open requests and the process's own data. Verify always does." />
    }
}

type Subjects = Vec<(Option<Language>, &'static str)>;

fn as_a_list(subjects: Subjects, chosen: Option<Language>, on_choose: &Callback<Option<Language>>) -> Html {
    let options: Vec<_> = subjects.iter().map(|&(_, title)| (title.to_owned(), title.to_owned())).collect();
    let chosen = subjects.iter().find(|(subject, _)| *subject == chosen).map_or("", |&(_, title)| title);
    let on_choose = when(on_choose, move |picked: String| {
        subjects.iter().find(|(_, title)| *title == picked).map(|&(subject, _)| subject)
    });
    html! { <Select label="What runs" {options} {chosen} {on_choose} /> }
}
