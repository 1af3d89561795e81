//! What a comparison leaves out, and what makes its answer say less than it seems to.

use crate::widgets::{Assumes, prose};
use crate::worker::use_answer;
use amends_core::api::Compare;
use amends_core::unstable::Qualify;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct CaveatsProps {
    pub compare: Compare,
}

#[component]
pub fn Caveats(CaveatsProps { compare }: &CaveatsProps) -> Html {
    let answer = use_answer(Some(Qualify { compare: compare.clone() }));
    html! {
        if let Some(caveats) = answer.fresh() {
            for warning in &caveats.warnings { <p class="callout warn">{"Note that "}{prose(warning)}{"."}</p> }
            <Assumes assumes={caveats.assumes.clone()} />
        }
    }
}
