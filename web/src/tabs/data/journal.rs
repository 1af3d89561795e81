//! What happened in a run, and the variables at any point of it.

use crate::browser;
use crate::state::pointing::{Point, use_pointer};
use crate::widgets::{ProblemList, plural, prose};
use amends_core::api::{Change, Entry, Happening, Played, Problem};
use std::rc::Rc;
use web_sys::Element;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct JournalProps {
    pub played: Rc<Played>,
    pub dimming: Option<&'static str>,
}

#[component]
pub fn Journal(JournalProps { played, dimming }: &JournalProps) -> Html {
    let (picked, pointer) = (use_state(|| None::<usize>), use_pointer());
    let problems: Rc<[Problem]> = played.halt.iter().chain(&played.warnings).cloned().collect();
    let last = played.journal.len().checked_sub(1);
    let shown = picked.filter(|&picked| Some(picked) <= last).or(last);
    let list = use_node_ref();
    use_effect_with((list.clone(), shown), |(list, _)| {
        list.cast::<Element>().inspect(|list| browser::reveal(list, "[aria-pressed=true]"));
    });
    let several = played.instances.len() > 1;
    let row = |(at, entry): (usize, &Entry)| {
        let (picked, span) = (picked.setter(), entry.span);
        let light = |spans: Vec<_>| {
            let pointer = pointer.clone();
            move |_: MouseEvent| pointer.dispatch(Point::At("journal", spans.clone()))
        };
        let is_new_time =
            at.checked_sub(1).is_none_or(|before| played.journal[before].time_ms != entry.time_ms);
        html! {
            <li>
                if is_new_time && entry.time_ms > 0 { <p class="caption">{format!("After {}", elapsed(entry.time_ms))}</p> }
                <button class={classes!("quiet", sign(entry.happening).1)} aria-pressed={(shown == Some(at)).to_string()}
                    onclick={move |_| picked.set(Some(at))} onmouseenter={light(vec![span])} onmouseleave={light(Vec::new())}>
                    if several { <span class="muted">{format!("#{}", entry.instance)}</span> }
                    <span class="sign" aria-hidden="true">{sign(entry.happening).0}</span>
                    <span>{prose(&entry.text)}</span>
                </button>
            </li>
        }
    };
    html! {
        <>
            if !problems.is_empty() {
                <div class={classes!("callout", "neutral", *dimming)} tabindex="0"><ProblemList {problems} /></div>
            }
            if let Some(shown) = shown {
                <ol class={classes!("journal", "scrolls", *dimming)} aria-label="What happened" ref={list}>
                    {for played.journal.iter().enumerate().map(row)}
                    if played.omitted > 0 {
                        <li class="muted">{format!("and {}", plural(played.omitted as usize, "further step"))}</li>
                    }
                </ol>
                <div class={classes!("variables", "scrolls", *dimming)} tabindex="0">{variables(played, shown)}</div>
            } else {
                <p class="empty">{"Add a message to start the process. What it does, and its variables, appear here."}</p>
            }
        </>
    }
}

/// A sign for the kind of entry, and its class.
fn sign(happening: Happening) -> (&'static str, Option<&'static str>) {
    match happening {
        Happening::Message => ("⇄", Some("message")),
        Happening::Time => ("◷", None),
        Happening::Fault => ("!", Some("fault")),
        Happening::Handler => ("↺", None),
        Happening::End => ("■", None),
        _ => ("·", None),
    }
}

/// Such as `1 d 2 h 0.5 s`.
fn elapsed(milliseconds: u64) -> String {
    let minutes = milliseconds / 60_000;
    let amounts = [
        (minutes / 1440) as f64,
        (minutes / 60 % 24) as f64,
        (minutes % 60) as f64,
        (milliseconds % 60_000) as f64 / 1000.0,
    ];
    let parts = amounts.into_iter().zip(["d", "h", "min", "s"]).filter(|&(amount, _)| amount > 0.0);
    parts.map(|(amount, unit)| format!("{amount} {unit}")).collect::<Vec<_>>().join(" ")
}

fn variables(played: &Played, at: usize) -> Html {
    let entry = &played.journal[at];
    let row = |change: &Change| {
        let is_new = entry.changes.contains(change);
        html! {
            <tr class={classes!(is_new.then_some("changed"))}>
                <th scope="row">
                    <code>{&change.name}</code>
                    if !change.scope.is_empty() { <span class="muted">{format!(" in {}", change.scope)}</span> }
                </th>
                <td><code>{&change.value}</code>if is_new { <span class="muted">{" just set"}</span> }</td>
            </tr>
        }
    };
    let whose =
        if played.instances.len() > 1 { format!(" of instance #{}", entry.instance) } else { String::new() };
    let values = played.variables_after(at);
    if values.is_empty() {
        return html! { <p class="muted">{format!("No variable{whose} has a value at the marked step.")}</p> };
    }
    html! {
        <table aria-label="Variables">
            <caption class="caption">{format!("Variables{whose} after the marked step")}</caption>
            <tbody>{for values.into_iter().map(row)}</tbody>
        </table>
    }
}
