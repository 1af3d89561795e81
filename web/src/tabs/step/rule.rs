//! Why a step is possible: the rule as its paper sets it, its letters, and the derivation.

use crate::widgets::{InlineTerm, prose};
use amends_core::api::{Explained, Inference};
use yew::prelude::*;

/// A deeper derivation is cut off here, at the side of the premises.
const DEEPEST: usize = 60;

/// Premises over a line over a conclusion, with the rule's name beside the line.
fn inference(name: &str, meaning: &str, premises: Html, conclusion: Html) -> Html {
    html! {
        <div class="inference">
            <div class="premises">{premises}</div>
            <span class="rule-name" title={meaning.to_owned()}>{name}</span>
            <div class="conclusion">{conclusion}</div>
        </div>
    }
}

fn tree(derivation: &[Inference], at: usize, depth: usize) -> Html {
    let Some(used) = derivation.get(at).filter(|_| depth < DEEPEST) else { return Html::from("⋮") };
    let premises =
        used.premises.iter().map(|&premise| tree(derivation, premise as usize, depth + 1)).collect();
    inference(
        &used.rule.name,
        &used.rule.meaning,
        premises,
        html! { <InlineTerm printed={used.conclusion.clone()} /> },
    )
}

#[derive(PartialEq, Properties)]
pub struct WhyProps {
    pub why: Explained,
}

#[component]
pub fn RuleView(WhyProps { why: Explained { rule, letters, .. } }: &WhyProps) -> Html {
    let premises = rule.premises.iter().map(|premise| html! { <span>{premise}</span> }).collect();
    html! {
        <section class="stack" aria-label="Rule">
            <h2 class="caption">{"Why this step is possible"}</h2>
            <div class="rule">{inference(&rule.name, &rule.meaning, premises, Html::from(&rule.conclusion))}</div>
            <p>{prose(&rule.meaning)}</p>
            <dl class="letters">
                for (letter, term) in letters {
                    <dt>{letter}</dt>
                    <dd><InlineTerm printed={term.clone()} /></dd>
                }
            </dl>
        </section>
    }
}

#[component]
pub fn DerivationView(WhyProps { why }: &WhyProps) -> Html {
    html! {
        <div class="derivation scrolls" role="group" aria-label="Derivation tree" tabindex="0">
            {tree(&why.derivation, 0, 0)}
        </div>
    }
}
