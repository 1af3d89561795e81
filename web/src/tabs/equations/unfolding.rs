//! How far an equation is unfolded, and the buttons that change it.

use amends_core::api::Span;
use amends_core::unstable::{Unfold, Unfolded};
use std::rc::Rc;
use yew::prelude::*;

/// The turns that have been taken, so that each can be taken back.
#[derive(Clone, Default, PartialEq)]
pub struct Unfolding(Vec<Opening>);

#[derive(Clone, PartialEq)]
enum Opening {
    These(Vec<Span>),
    All,
}

pub enum Turn {
    Open(Vec<Span>),
    OpenAll,
    Back,
}

impl Reducible for Unfolding {
    type Action = Turn;

    fn reduce(self: Rc<Self>, turn: Turn) -> Rc<Self> {
        let mut openings = self.0.clone();
        let opening = match turn {
            Turn::Open(places) => Some(Opening::These(places)),
            Turn::OpenAll => Some(Opening::All),
            Turn::Back => None,
        };
        match opening {
            // A second click may come before the answer to the first.
            Some(opening) if openings.last() == Some(&opening) => {}
            Some(opening) => openings.push(opening),
            None => _ = openings.pop(),
        }
        Rc::new(Unfolding(openings))
    }
}

impl Unfolding {
    pub fn applied_to(&self, mut question: Unfold) -> Unfold {
        for opening in &self.0 {
            match opening {
                Opening::These(places) => question.open.extend(places),
                Opening::All => question.levels = u32::MAX,
            }
        }
        question
    }
}

#[derive(PartialEq, Properties)]
pub struct UnfoldingBarProps {
    pub unfolding: UseReducerHandle<Unfolding>,
    pub equation: Rc<Unfolded>,
}

/// A basic activity has nothing to unfold, and gets no buttons.
#[component]
pub fn UnfoldingBar(UnfoldingBarProps { unfolding, equation }: &UnfoldingBarProps) -> Html {
    let (can_unfold, can_fold) = (!equation.folded.is_empty(), !unfolding.0.is_empty());
    if !can_unfold && !can_fold {
        return Html::default();
    }
    // A button that is out of use keeps the keyboard's focus.
    let button = |label: &'static str, title: &'static str, is_usable: bool, turn: fn(&Unfolded) -> Turn| {
        let (unfolding, equation) = (unfolding.dispatcher(), equation.clone());
        let onclick = move |_| {
            if is_usable {
                unfolding.dispatch(turn(&equation));
            }
        };
        html! { <button {title} aria-disabled={(!is_usable).to_string()} {onclick}>{label}</button> }
    };
    let next_level = |equation: &Unfolded| Turn::Open(equation.folded.iter().map(|it| it.span).collect());
    html! {
        <div class="choice" role="group" aria-label="Unfolding">
            {button("Fold", "Take the last unfolding back.", can_fold, |_| Turn::Back)}
            {button("Unfold", "Write out each ⟦…⟧ by its equation. A click on one unfolds only that.", can_unfold, next_level)}
            {button("All", "Unfold down to the finished term.", can_unfold, |_| Turn::OpenAll)}
        </div>
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use amends_core::api::{Language, Subject};

    #[test]
    fn a_repeated_turn_counts_once_and_each_can_be_taken_back() {
        let place = Span { start: 1, end: 2 };
        let asked = |unfolding: &Unfolding| {
            let question = unfolding.applied_to(Unfold::new(Subject::new("", Language::Bpel), None));
            (question.open, question.levels)
        };
        let turns = [Turn::Open(vec![place]), Turn::Open(vec![place]), Turn::OpenAll];
        let all = turns.into_iter().fold(Rc::default(), Unfolding::reduce);
        assert_eq!(asked(&all), (vec![place], u32::MAX));
        let one = all.reduce(Turn::Back);
        assert_eq!(asked(&one), (vec![place], 0));
        assert_eq!(asked(&one.reduce(Turn::Back)), (vec![], 0));
    }
}
