//! The equation as the webπ∞ paper prints it, to stand beside the repaired one.

use crate::widgets::prose;
use amends_core::unstable::Unfolded;
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct PaperProps {
    pub equation: Rc<Unfolded>,
}

#[component]
pub fn Paper(PaperProps { equation }: &PaperProps) -> Html {
    let Some(paper) = &equation.paper else {
        return html! { <p class="muted">{"The paper has no equation for this kind of activity."}</p> };
    };
    html! {
        <figure class="paper">
            <figcaption>{format!("In the paper, Section {}", paper.section)}</figcaption>
            <pre class="term">{&paper.text}</pre>
            if let Some(flaw) = &paper.flaw { <p class="muted">{prose(flaw)}</p> }
        </figure>
    }
}
