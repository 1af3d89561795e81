//! Says in words what the picture is, and what it leaves out.

use crate::widgets::{Limited, plural, up_to};
use amends_core::api::{Graphed, Limit, View};
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct SummaryProps {
    pub graphed: Rc<Graphed>,
    /// The user asked for the whole graph.
    pub is_searched: bool,
}

#[component]
pub fn Summary(SummaryProps { graphed, is_searched }: &SummaryProps) -> Html {
    let Graphed { view, states, transitions, limit, ways, bound, .. } = &**graphed;
    let size = match limit {
        None => {
            format!("{}, {}", plural(*states as usize, "state"), plural(*transitions as usize, "transition"))
        }
        Some(_) => format!("At least {}", plural(*states as usize, "state")),
    };
    let meaning = match view {
        View::Strong => "Strongly bisimilar states are drawn as one.",
        View::Weak => "Weakly bisimilar states are drawn as one.",
        View::Events => "Silent steps are hidden, and states with the same traces ahead are one.",
        _ => "",
    };
    // Unasked, the view of steps takes only a glance, which no limit of the user's has stopped.
    let limit = limit.filter(|&limit| *is_searched || *view != View::Steps || limit != Limit::States);
    html! {
        <p class="graph-summary muted" role="status">
            <strong>{size}{up_to(*bound)}{". "}</strong>{meaning}
            if graphed.passed > 0 { {"A chain of silent steps is drawn as one arrow."} }
            if is_excerpt(graphed) {
                {format!(" Only {} around the current one are drawn: click one to move on.", ways.len())}
            }
            if let Some(limit) = limit { {" "}<Limited {limit} /> }
        </p>
    }
}

/// Whether some states are neither drawn nor inside an arrow.
pub fn is_excerpt(graphed: &Graphed) -> bool {
    graphed.ways.len() as u64 + graphed.passed < graphed.states
}
