//! The settings around the tabs: what is run, what changes its meaning, and how it is shown.

use crate::state::{Action, App, Dispatch, use_app};
use crate::widgets::{Choice, Menu, Switch, typed, when};
use amends_core::api::{Language, Notation, Options, Tab};
use yew::prelude::*;

/// The row under the tabs. Each switch is there only where it counts.
#[component]
pub fn Settings() -> Html {
    let app = use_app();
    // None of these applies to a run with data.
    if app.scene.tab == Tab::Data {
        return Html::default();
    }
    let (scene, options) = (&app.scene, app.scene.options);
    let encodings = app.language.encodings();
    let has_subject = matches!(scene.tab, Tab::Step | Tab::Graph | Tab::Verify);
    let together = scene.tab == Tab::Step && scene.lockstep.is_some() && !encodings.is_empty();
    let is_bpel = app.language == Language::Bpel;
    let shows_webpi = match scene.tab {
        Tab::Encodings => app.columns().contains(&Language::Webpi),
        _ => together || has_subject && scene.encoding == Some(Language::Webpi),
    };
    html! {
        <div class="toolbar">
            if has_subject && !encodings.is_empty() {
                {subjects(&app, &encodings, together)}
            }
            if is_bpel || app.language == Language::Bpel0 || options.partner_faults {
                <Switch label="Partners may fail" on={options.partner_faults}
                    title="Any request to a partner may be answered with a fault."
                    on_change={set(&app, |options, on| options.partner_faults = on)} />
            }
            if is_bpel && shows_webpi {
                <Switch label="As printed" on={options.printed}
                    title="Use the webπ∞ encoding as its paper prints it, in place of the repaired one."
                    on_change={set(&app, |options, on| options.printed = on)} />
            }
            if app.language == Language::Webpi && has_subject && (scene.tab != Tab::Verify || scene.labelled) {
                <Switch label="Labelled semantics" on={scene.labelled} on_change={app.on(Action::SetLabelled)}
                    title="The term is open: it may also send to the outside, and receive from it." />
            }
        </div>
    }
}

/// What stands beside the tabs, since it is the same for them all.
#[component]
pub fn CommonSettings() -> Html {
    let app = use_app();
    let (options, encodings) = (app.scene.options, app.language.encodings());
    let notations = vec![(Notation::Ascii, "ASCII"), (Notation::Math, "Maths")];
    html! {
        <div class="row push">
            <Menu label="Options" class="from-right">
                <div class="stack padded">
                    if encodings.len() > 1 {
                        <span class="caption">{"Encodings side by side"}</span>
                        for &target in &encodings {
                            <Switch label={target.title()} on={app.columns().contains(&target)}
                                on_change={app.does(Action::ToggleColumn(target))} />
                        }
                    }
                    <span class="caption">{"Limits"}</span>
                    {number("Bound on rounds", options.bound, Options::MAX_BOUND, set(&app, |options, n| options.bound = n))}
                    {number("Most states", options.max_states, u32::MAX, set(&app, |options, n| options.max_states = n))}
                </div>
            </Menu>
            <Choice<Notation> label="Notation" options={notations} chosen={app.scene.notation}
                on_choose={app.on(Action::SetNotation)} />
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

/// The source, each of its encodings and, in the Step tab, all of them together.
fn subjects(app: &App, encodings: &[Language], together: bool) -> Html {
    let (source, columns) = (app.language, app.columns());
    let running = app.scene.encoding.filter(|target| encodings.contains(target)).unwrap_or(source);
    let offered = encodings.iter().filter(|&target| columns.contains(target) || *target == running);
    let mut options: Vec<_> =
        [&source].into_iter().chain(offered).map(|&one| (Some(one), one.title())).collect();
    options.extend((app.scene.tab == Tab::Step).then_some((None, "Lockstep")));
    let on_choose = app.on(move |chosen| match chosen {
        Some(language) => Action::SetSubject(Some(language).filter(|&language| language != source)),
        None => Action::ShowLockstep(None, Vec::new(), None),
    });
    html! { <Choice<Option<Language>> label="What runs" {options} chosen={(!together).then_some(running)} {on_choose} /> }
}
