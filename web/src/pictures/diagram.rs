//! The diagram of a BPEL process, linked to the source and the encodings.

use super::Canvas;
use crate::state::pointing::{Point, View, covers, use_places, use_pointing};
use crate::state::use_app;
use crate::widgets::when;
use crate::worker::use_answer;
use amends_core::api::{Diagram, Drawing, Part, Reference, Span};
use std::rc::Rc;
use yew::prelude::*;

/// The diagram that stands under the editor.
#[component]
pub fn SourceDiagram() -> Html {
    let app = use_app();
    let answer = use_answer(Some(Diagram::new(app.scene.source_subject())));
    html! {
        if let Some(drawing) = answer.last.clone() {
            <LinkedDiagram {drawing} view="diagram" class={classes!("fills", answer.dimming())} />
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct LinkedDiagramProps {
    pub drawing: Rc<Drawing>,
    pub view: View,
    #[prop_or_default]
    pub class: Classes,
}

fn place(reference: Reference) -> Option<Span> {
    if let Reference::Source(span) = reference { Some(span) } else { None }
}

/// Pointing at a box lights it everywhere, and a click takes the editor there.
#[component]
pub fn LinkedDiagram(LinkedDiagramProps { drawing, view, class }: &LinkedDiagramProps) -> Html {
    let (pointing, view) = (use_pointing(), *view);
    let place_of = |part: &Part| part.refers.and_then(place);
    use_places(view, drawing.parts.iter().filter_map(place_of).collect::<Rc<[Span]>>());

    // A box comes before those in it, and its light covers them.
    let mut lit: Vec<(usize, Span)> = Vec::new();
    for (index, span) in
        drawing.parts.iter().enumerate().filter_map(|(index, part)| Some((index, place_of(part)?)))
    {
        if pointing.lights(span)
            && pointing.is_part(span)
            && !lit.iter().any(|&(_, outer)| covers(outer, span))
        {
            lit.push((index, span));
        }
    }
    let lit: Vec<usize> = lit.into_iter().map(|(index, _)| index).collect();

    let pointer = pointing.dispatcher();
    let dispatch = Callback::from(move |point| pointer.dispatch(point));
    let on_pick = when(&dispatch, |reference| place(reference).map(Point::Jump));
    let follows_light = pointing.from != view;
    let on_point = dispatch.reform(move |reference: Option<Reference>| {
        Point::At(view, Vec::from_iter(reference.and_then(place).filter(|&span| pointing.is_part(span))))
    });
    html! { <Canvas {drawing} class={class.clone()} {lit} {follows_light} {on_pick} {on_point} /> }
}
