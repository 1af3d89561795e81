//! The equation that encoded an activity, in one calculus.

mod paper;
mod unfolding;

use crate::state::use_app;
use crate::widgets::{TaskStatus, Term, use_columns};
use crate::worker::use_answer;
use amends_core::api::{Span, Subject};
use amends_core::unstable::{Unfold, Unfolded};
use paper::Paper;
use std::rc::Rc;
use unfolding::{Turn, Unfolding, UnfoldingBar};
use yew::prelude::*;

/// A place that stands for the whole process, and lights up none of it.
pub fn whole_process(source: &str) -> Span {
    Span { start: source.len() as u32, end: source.len() as u32 }
}

#[derive(PartialEq, Properties)]
pub struct EquationProps {
    /// The process, with the calculus as its encoding.
    pub subject: Subject,
    /// A place in the activity. One that no activity holds stands for the whole process.
    pub place: Span,
    pub on_close: Callback<()>,
}

/// Give it the place as its key, so that another activity starts folded.
#[component]
pub fn Equation(EquationProps { subject, place, on_close }: &EquationProps) -> Html {
    let (app, node) = (use_app(), use_node_ref());
    let unfolding = use_reducer(Unfolding::default);
    let width = use_columns(&node);
    let answer = use_answer(width.map(|width| {
        let mut question = Unfold::new(subject.clone(), Some(*place));
        (question.notation, question.width) = (app.scene.notation, width);
        unfolding.applied_to(question)
    }));
    let printed = use_memo(answer.last.clone(), |last| last.as_ref()?.term.clone().map(Rc::new));
    let equation = answer.last.clone().filter(|_| answer.rejection().is_none());
    let calculus = subject.runs_in();
    let on_pick = {
        let (unfolding, equation) = (unfolding.dispatcher(), equation.clone());
        Callback::from(move |place: Span| {
            if equation.iter().flat_map(|it| &it.folded).any(|folded| folded.span == place) {
                unfolding.dispatch(Turn::Open(vec![place]));
            }
        })
    };
    html! {
        <section class="equation" aria-label={format!("Equation in {calculus}")} ref={node}>
            <header>
                <h3>{equation.as_ref().map_or("The equation".into(), |it| format!("⟦{}⟧", it.activity.label))}</h3>
                if let Some(equation) = &equation {
                    <UnfoldingBar unfolding={unfolding.clone()} equation={equation.clone()} />
                }
                <button class="quiet" aria-label="Close the equation" title="Close the equation"
                    onclick={on_close.reform(|_| ())}>{"✕"}</button>
            </header>
            <TaskStatus task={answer.task.clone()} />
            if let Some(equation) = equation {
                <div class="scrolls" tabindex="0" role="group" aria-label={format!("The equation and its reason in {calculus}")}>
                    if let Some(printed) = Option::clone(&printed) {
                        <Term {printed} label={format!("The {calculus} equation")} {on_pick} />
                    }
                    {reason(&equation)}
                    if calculus.abilities().styles { <Paper {equation} /> }
                </div>
            }
        </section>
    }
}

fn reason(equation: &Unfolded) -> Html {
    html! {
        <p>
            if equation.became_nothing { <strong>{"It became nothing in the finished term. "}</strong> }
            {&equation.why}
        </p>
    }
}
