//! Help: how the page works, and a notation card for each language.

use super::{fetch_json, use_loaded};
use crate::state::use_app;
use crate::widgets::{Choice, prose};
use amends_core::api::Language;
use amends_core::unstable::EditorMode;
use serde::Deserialize;
use yew::prelude::*;

/// A file of static/notation. The editor makes its snippets from the same forms.
#[derive(Deserialize)]
struct Card {
    summary: String,
    forms: Vec<Form>,
}

#[derive(Deserialize)]
struct Form {
    form: String,
    meaning: String,
}

impl Form {
    /// Without the marks around the places that a snippet lets the user fill in.
    fn plain(&self) -> String {
        let mut parts = self.form.split("#{");
        let start = parts.next().unwrap_or_default().to_owned();
        let filled = parts.map(|part| {
            if part.starts_with('}') { part.replacen('}', "…", 1) } else { part.replacen('}', "", 1) }
        });
        filled.fold(start, |text, part| text + &part).replace('\t', "  ")
    }
}

const TOUR: [(&str, &str); 9] = [
    (
        "Source",
        "Paste, type or drop a BPEL process, or a term of one of the calculi. Results follow the typing, and nothing leaves your browser.",
    ),
    (
        "Encodings",
        "Amends runs the process by the standard's rules and each encoding by its calculus's rules, and compares their traces. Where they differ, you can replay the run that tells them apart. Point at any part to see where it went or came from.",
    ),
    (
        "Step",
        "Take one step at a time, and see the rule behind it. Next event skips the silent steps, and Present is for a projector. In lockstep, the process and its encodings take each event together.",
    ),
    ("Graph", "All the states at once. Click one to go there."),
    (
        "Verify",
        "See what is undone when a call fails, and what else can go wrong. Ask whether something always or never happens.",
    ),
    ("Compare", "Ask whether the source and a second term are the same, by one of several equivalences."),
    ("Data", "Send a BPEL process messages, say how its partners answer, and watch its variables change."),
    (
        "Traces",
        "A trace is the events of a run and how it ends: `completed`, `faulted`, `exited`, `yielded` or `stuck`. Silent steps, written `τ`, are no part of it.",
    ),
    (
        "Keys",
        "`Ctrl+Space` completes and offers snippets, `Ctrl+F` searches, and `Ctrl+/` comments. `Tab` leaves the editor. The arrow keys move among tabs and menu items. In the Step tab, `←` and `→` or a clicker move along the run.",
    ),
];

/// A card's file, without its extension, and its title.
type Topic = (&'static str, &'static str);

fn topics() -> impl Iterator<Item = Topic> {
    let logics = [("asctl", "ASCTL"), ("hml", "Hennessy–Milner logic")];
    Language::ALL.iter().map(|language| (language.name(), language.title())).chain(logics)
}

async fn card(name: &'static str) -> Option<Card> {
    fetch_json(&format!("notation/{name}.json")).await
}

#[component]
pub fn Help() -> Html {
    let language = use_app().language;
    let shown = use_state(|| {
        (language.abilities().editor == EditorMode::Terms).then(|| (language.name(), language.title()))
    });
    let cards = topics().map(|topic| (Some(topic), topic.1));
    let options: Vec<_> = [(None, "The page")].into_iter().chain(cards).collect();
    let choose = shown.setter();
    html! {
        <>
            <div><Choice<Option<Topic>> label="Topic" {options} chosen={*shown} on_choose={move |topic| choose.set(topic)} /></div>
            if let Some((name, title)) = *shown {
                <NotationCard {name} {title} />
            } else {
                <dl class="tour">for (name, text) in TOUR { <dt>{name}</dt><dd>{prose(text)}</dd> }</dl>
            }
        </>
    }
}

#[derive(PartialEq, Properties)]
pub struct NotationCardProps {
    pub name: &'static str,
    pub title: &'static str,
}

#[component]
pub fn NotationCard(&NotationCardProps { name, title }: &NotationCardProps) -> Html {
    let is_xml =
        name.parse().is_ok_and(|language: Language| language.abilities().editor != EditorMode::Terms);
    use_loaded(name, card).view(|card| {
        html! {
            <>
                <p>{prose(&card.summary)}</p>
                <table class="notation" aria-label={format!("The notation of {title}")}>
                    <tbody>
                        for form in &card.forms {
                            <tr><th scope="row"><pre>{form.plain()}</pre></th><td>{prose(&form.meaning)}</td></tr>
                        }
                    </tbody>
                </table>
                if !is_xml {
                    <p class="muted">{prose("`--` starts a comment. The papers' symbols are read too, and any name may be written in double quotes.")}</p>
                }
            </>
        }
    })
}

#[test]
fn every_language_has_a_card_whose_forms_read_plainly() {
    for (name, _) in topics() {
        let path = format!("{}/../static/notation/{name}.json", env!("CARGO_MANIFEST_DIR"));
        let card: Card = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        assert!(
            !card.forms.is_empty() && card.forms.iter().all(|form| !form.plain().contains('#')),
            "{name}"
        );
    }
    let form = Form { form: "{ #{A} ? #{} }#{n}".into(), meaning: String::new() };
    assert_eq!(form.plain(), "{ A ? … }n");
}
