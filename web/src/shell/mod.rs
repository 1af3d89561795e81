//! The frame around the tabs: the header, the source and what ties the page to the browser.

mod drafts;
mod files;
mod header;
mod memory;
mod notices;
pub mod reading;
mod results;
mod settings;
mod share;
mod source;
mod splitter;

pub use files::mark_chosen;
pub use share::share_as_it_stands;

use crate::learn::{ExerciseBuilder, Guide, Help, LessonList, Marking, SheetEditor};
use crate::pictures::FigureMaker;
use crate::state::pointing::Pointing;
use crate::state::stage::{Stage, Staging, use_stage};
use crate::state::{Action, App, Dialog, Dispatch, Notice, use_app};
use crate::widgets::Modal;
use crate::worker;
use yew::prelude::*;

#[component]
pub fn Page() -> Html {
    let (app, pointing) = (use_reducer(memory::recall), use_reducer(Pointing::default));
    let stage = use_reducer(Stage::default);
    let frame = use_memo((), |()| html! { <Frame /> });
    html! {
        <ContextProvider<App> context={app}>
            <ContextProvider<UseReducerDispatcher<Pointing>> context={pointing.dispatcher()}>
                <ContextProvider<UseReducerHandle<Pointing>> context={pointing}>
                    <ContextProvider<Staging> context={stage}>{Html::clone(&frame)}</ContextProvider<Staging>>
                </ContextProvider<UseReducerHandle<Pointing>>>
            </ContextProvider<UseReducerDispatcher<Pointing>>>
        </ContextProvider<App>>
    }
}

#[component]
fn Frame() -> Html {
    let app = use_app();
    memory::use_memory(&app);
    let dropping = files::use_drops(&app);
    let restarted = Notice::warning("The worker stopped and has been restarted. Your text is unchanged.");
    let on_restart = app.does(Action::Notify(restarted));
    use_effect_with((), move |()| worker::on_restart(on_restart));
    use_effect_with(app.scene.source.clone(), |_| worker::give_memory_back());
    // A narrow iframe has room for the source or for the scene, and it is there for the scene.
    let shows_source = use_state(|| !app.compact || has_guide(&app) || has_room_for_two_panes());
    let stage = use_stage();
    let class = classes!(
        "app",
        stage.presenting.then_some("presenting"),
        app.compact.then_some("compact"),
        dropping.then_some("dropping"),
        (!*shows_source).then_some("without-source"),
    );
    html! {
        <div {class}>
            <header::Header shows_source={*shows_source} on_show_source={move |on| shows_source.set(on)} />
            <main class="panes" style={format!("--split: {}%", app.preferences.split)}>
                <div class="side">
                    <Guide />
                    <source::SourcePane />
                </div>
                <splitter::Splitter />
                <results::Results />
            </main>
            <notices::Notices />
            // A bare `Option` would change the number of children, and Yew would then rebuild all those before it.
            if let Some(dialog) = app.dialog { {modal(&app, dialog)} }
            <code id="ruler" aria-hidden="true">{"0"}</code>
        </div>
    }
}

fn has_guide(app: &App) -> bool {
    app.scene.exercise.is_some() || app.scene.lesson.is_some() || app.scene.sheet.is_some()
}

fn has_room_for_two_panes() -> bool {
    gloo::utils::document_element().client_width() >= 52 * 16
}

fn modal(app: &App, dialog: Dialog) -> Html {
    let (title, content) = match dialog {
        Dialog::Drafts => ("Your drafts", html! { <drafts::DraftList /> }),
        Dialog::Help => ("Help", html! { <Help /> }),
        Dialog::Lessons => ("Lessons", html! { <LessonList /> }),
        Dialog::SetExercise => ("Set an exercise", html! { <ExerciseBuilder /> }),
        Dialog::WriteSheet => ("Write a sheet", html! { <SheetEditor /> }),
        Dialog::Mark => ("Mark answers", html! { <Marking /> }),
        Dialog::Figure => ("Make a figure", html! { <FigureMaker /> }),
    };
    html! { <Modal {title} on_close={app.does(Action::ShowDialog(None))}>{content}</Modal> }
}
