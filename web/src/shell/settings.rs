//! The settings beside the tabs: what changes the meaning of the source, and how far it is searched.

use crate::state::{Action, App, Dispatch, use_app};
use crate::tabs::{LabelledSwitch, PreciseSwitch};
use crate::widgets::{Breadth, Icon, Menu, Switch, typed, use_breadth, when};
use amends_core::api::{Options, Tab};
use yew::prelude::*;

#[component]
pub fn Settings() -> Html {
    let app = use_app();
    let is_wide = use_breadth() == Breadth::Wide;
    let options = app.scene.options;
    let encodings = app.language.encodings();
    let abilities = app.language.abilities();
    // A run with data takes its partners' answers from its scenario.
    let has_partners = (abilities.partners || options.partner_faults) && app.scene.tab != Tab::Data;
    let partners = html! {
        <Switch label="Partners may fail" on={options.partner_faults}
            title="Any request to a partner may be answered with a fault."
            on_change={set(&app, |options, on| options.partner_faults = on)} />
    };
    // It changes every answer, so it is never on unseen.
    let shows_partners = is_wide || options.partner_faults;
    let shows_states = matches!(app.scene.tab, Tab::Step | Tab::Graph);
    html! {
        <div class="row push settings">
            if has_partners && shows_partners { {partners.clone()} }
            <Menu label="Options" icon={(!is_wide).then_some(Icon::More)}>
                <div class="stack padded">
                    if has_partners && !shows_partners { {partners} }
                    if abilities.data && !options.precise && shows_states { <PreciseSwitch /> }
                    if abilities.labelled && !app.scene.labelled && shows_states && !is_wide { <LabelledSwitch /> }
                    if encodings.len() > 1 {
                        <span class="caption">{"Encodings side by side"}</span>
                        for &target in &encodings {
                            <Switch label={target.title()} on={app.columns().contains(&target)}
                                on_change={app.does(Action::ToggleColumn(target))} />
                        }
                    }
                    if abilities.diagram && matches!(app.scene.tab, Tab::Graph | Tab::Compare | Tab::Data) {
                        <Switch label="Diagram under the source" on={app.scene.diagram} on_change={app.on(Action::ShowDiagram)} />
                    }
                    <span class="caption">{"Limits"}</span>
                    {number("Bound on rounds", options.bound, Options::MAX_BOUND, set(&app, |options, n| options.bound = n))}
                    {number("Most states", options.max_states, u32::MAX, set(&app, |options, n| options.max_states = n))}
                </div>
            </Menu>
        </div>
    }
}

fn set<T: 'static>(app: &App, change: fn(&mut Options, T)) -> Callback<T> {
    let options = app.scene.options;
    app.on(move |value| {
        let mut options = options;
        change(&mut options, value);
        Action::SetOptions(options)
    })
}

fn number(label: &'static str, value: u32, most: u32, on_change: Callback<u32>) -> Html {
    let onchange =
        when(&on_change, move |event: Event| Some(typed(&event).parse::<u32>().ok()?.clamp(1, most)));
    html! {
        <label class="field">
            {label}
            <input class="push" type="number" min="1" max={most.to_string()} value={value.to_string()} {onchange} />
        </label>
    }
}
