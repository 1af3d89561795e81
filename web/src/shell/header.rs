//! The top of the page.

use super::share;
use crate::browser;
use crate::learn::Examples;
use crate::pictures::ExportItems;
use crate::state::{Action, App, Dialog, Dispatch, Preferences, Theme, use_app};
use crate::widgets::{Choice, Menu, Switch};
use amends_core::api::Notation;

use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct HeaderProps {
    pub shows_source: bool,
    pub on_show_source: Callback<bool>,
}

#[component]
pub fn Header(HeaderProps { shows_source, on_show_source }: &HeaderProps) -> Html {
    let app = use_app();
    let with_app = |act: fn(&App)| {
        let app = app.clone();
        move |_: MouseEvent| act(&app)
    };
    let dialog = |dialog| app.does(Action::ShowDialog(Some(dialog)));
    html! {
        <header class="masthead">
            <nav class="skips" aria-label="Jump">
                <button onclick={|_| browser::focus_on(".source .cm-content")}>{"Jump to the editor"}</button>
                <button onclick={|_| browser::focus_on("[role=tab][aria-selected=true]")}>{"Jump to the tabs"}</button>
                <button onclick={|_| browser::focus_on("#panel .move, #panel:not(:has(.move)) button")}>{"Jump into the view"}</button>
            </nav>
            <h1><img src="icon.svg" alt="" /><span>{"Amends"}</span></h1>
            if app.compact {
                <Switch label="Show the source" on={*shows_source} on_change={on_show_source} />
                <a class="push" target="_blank" rel="noopener" href={app.scene.to_link(&share::site_address())}>
                    {"Open the full page"}
                </a>
            } else {
                <Menu label="Examples"><Examples /></Menu>
                <button class="quiet" onclick={dialog(Dialog::Lessons)}>{"Lessons"}</button>
                <button class="share push" onclick={with_app(|app| share::share(app, &app.scene))}>{"Share"}</button>
                <Menu label="Export">
                    <ExportItems />
                    <span class="caption">{"The whole scene"}</span>
                    <button class="item" onclick={with_app(|app| share::save_scene(&app.scene))}>{"Save as a file"}</button>
                    <button class="item" onclick={with_app(share::copy_iframe)}>{"Copy an iframe for course notes"}</button>
                    if app.language.abilities().failures {
                        <button class="item" onclick={with_app(crate::tabs::save_report)}>{"Report of failures and findings, as HTML"}</button>
                    }
                    <span class="caption">{"For a course"}</span>
                    <button class="item" onclick={dialog(Dialog::SetExercise)}>{"Set an exercise…"}</button>
                    <button class="item" onclick={dialog(Dialog::WriteSheet)}>{"Write a sheet…"}</button>
                    <button class="item" onclick={dialog(Dialog::Mark)}>{"Mark answers…"}</button>
                </Menu>
                <Menu label="Display">{display(&app)}</Menu>
                <button class="quiet" onclick={dialog(Dialog::Help)}>{"Help"}</button>
            }
        </header>
    }
}

fn display(app: &App) -> Html {
    let preferences = app.preferences;
    let notations = vec![(Notation::Ascii, "ASCII"), (Notation::Math, "Maths")];
    let themes = vec![(Theme::System, "Automatic"), (Theme::Light, "Light"), (Theme::Dark, "Dark")];
    html! {
        <div class="stack padded">
            <span class="caption">{"Terms"}</span>
            <Choice<Notation> label="Notation" options={notations} chosen={app.scene.notation}
                on_choose={app.on(Action::SetNotation)} />
            <span class="caption">{"The page"}</span>
            <Choice<Theme> label="Theme" options={themes} chosen={preferences.theme}
                on_choose={app.on(move |theme| Action::Prefer(Preferences { theme, ..preferences }))} />
            <Switch label="Large type, for a projector" on={preferences.large_type}
                on_change={app.on(move |large_type| Action::Prefer(Preferences { large_type, ..preferences }))} />
        </div>
    }
}
