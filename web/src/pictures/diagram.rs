//! The diagram of a BPEL process, linked to the source and the encodings.

use super::Canvas;
use crate::state::pointing::{Point, View, covers, use_places, use_pointing};
use crate::state::use_app;
use crate::widgets::{Menu, use_frame};
use crate::worker::use_answer;
use amends_core::api::{Drawing, Part, Reference, Span};
use amends_core::unstable::{FittedDiagram, Folding, Heading};
use std::rc::Rc;
use yew::prelude::*;

const VIEW: View = "diagram";

#[derive(PartialEq, Properties)]
pub struct ProcessDiagramProps {
    /// Marks how far the scene's run has come.
    #[prop_or_default]
    pub shows_run: bool,
    /// Gets the place of a box that is clicked. Without it, a click takes the editor there.
    #[prop_or_default]
    pub on_pick: Option<Callback<Span>>,
    #[prop_or_default]
    pub class: Classes,
}

/// Pointing at a box lights it everywhere.
#[component]
pub fn ProcessDiagram(ProcessDiagramProps { shows_run, on_pick, class }: &ProcessDiagramProps) -> Html {
    let app = use_app();
    let pointing = use_pointing();
    let node = use_node_ref();
    let foldings = use_state(Vec::<Folding>::new);
    let sought = use_state_eq(|| None);
    let frame = use_frame(&node);
    let answer = use_answer(frame.map(|frame| FittedDiagram {
        subject: if *shows_run { app.scene.subject() } else { app.scene.source_subject() },
        steps: shows_run.then(|| app.scene.steps.clone()),
        frame,
        foldings: Vec::clone(&foldings),
    }));
    let drawing =
        use_memo(answer.last.clone(), |last| last.as_ref().map(|last| Rc::new(last.drawing.clone())));

    // The boxes of an earlier text stand for places that are gone.
    let drawn_text = use_mut_ref(String::new);
    if answer.fresh().is_some() {
        drawn_text.borrow_mut().clone_from(&app.scene.source);
    }
    let is_current = *drawn_text.borrow() == app.scene.source;
    let parts = drawing.as_deref().filter(|_| is_current).map_or(&[][..], |drawing| &drawing.parts);
    use_places(VIEW, parts.iter().filter_map(place_of).collect::<Rc<[Span]>>());

    let fold = {
        let foldings = foldings.clone();
        Callback::from(move |folding: Folding| foldings.set([&foldings[..], &[folding]].concat()))
    };
    let on_reference = {
        let (pointer, fold, on_pick) = (pointing.dispatcher(), fold.clone(), on_pick.clone());
        let sought = sought.setter();
        Callback::from(move |reference| {
            sought.set(None);
            match (reference, &on_pick) {
                _ if !is_current => {}
                (Reference::Fold(activity, opens), _) => fold.emit(Folding { activity, opens }),
                (Reference::Source(place), Some(on_pick)) => on_pick.emit(place),
                (Reference::Source(place), None) => pointer.dispatch(Point::Jump(place)),
                _ => {}
            }
        })
    };
    let on_point = {
        let pointing = pointing.clone();
        Callback::from(move |reference: Option<Reference>| {
            let place = reference.and_then(place).filter(|&span| is_current && pointing.is_part(span));
            pointing.dispatch(Point::At(VIEW, Vec::from_iter(place)));
        })
    };
    let on_heading = {
        let sought = sought.setter();
        Callback::from(move |heading: Heading| {
            fold.emit(heading.opening);
            sought.set(Some(heading.span));
        })
    };

    let is_seeking = pointing.lit.is_empty() && sought.is_some();
    let lit = outermost(parts, |span| match *sought {
        Some(sought) if is_seeking => span == sought,
        _ => pointing.lights(span) && pointing.is_part(span),
    });
    let is_stale = drawing.is_some() && !is_current;
    let follows_light = is_seeking || pointing.from != VIEW;
    let tools = answer.last.as_ref().map(|fitted| outline(&fitted.outline, &on_heading));
    html! {
        <div class={classes!("diagram", "fillable", class.clone(), is_stale.then_some("stale"))} ref={node}>
            if let Some(drawing) = Option::<Rc<Drawing>>::clone(&drawing) {
                <Canvas {drawing} {lit} {follows_light} on_pick={on_reference} {on_point}>{tools}</Canvas>
            }
        </div>
    }
}

fn place(reference: Reference) -> Option<Span> {
    if let Reference::Source(span) = reference { Some(span) } else { None }
}

fn place_of(part: &Part) -> Option<Span> {
    part.refers.and_then(place)
}

/// The positions of the wanted boxes. A box comes before those in it, and its light covers them.
fn outermost(parts: &[Part], is_wanted: impl Fn(Span) -> bool) -> Vec<usize> {
    let mut lit: Vec<(usize, Span)> = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let Some(span) = place_of(part).filter(|&span| is_wanted(span)) else { continue };
        if !lit.iter().any(|&(_, outer)| covers(outer, span)) {
            lit.push((index, span));
        }
    }
    lit.into_iter().map(|(index, _)| index).collect()
}

fn outline(headings: &[Heading], on_heading: &Callback<Heading>) -> Html {
    let item = |heading: &Heading| {
        let chosen = heading.clone();
        html! {
            <button class="item heading" style={format!("--depth: {}", heading.depth)}
                onclick={on_heading.reform(move |_| chosen.clone())}>{&heading.title}</button>
        }
    };
    html! { if !headings.is_empty() { <Menu label="Outline" class="outline">{for headings.iter().map(item)}</Menu> } }
}
