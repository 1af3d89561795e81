//! Linked highlighting: which places of the source are lit, in every view of it.
//!
//! It is apart from the rest of the state, so that a moving pointer redraws only what lights up.

use amends_core::api::Span;
use std::cell::RefCell;
use std::rc::Rc;
use yew::prelude::*;

/// Names a view, so that the one under the pointer does not scroll.
pub type View = &'static str;

pub const SOURCE: View = "source";
const PINNED: View = "pinned";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pointing {
    pub lit: Vec<Span>,
    pub from: View,
    /// What is lit while nothing is pointed at: the selected activity, or the step in hand.
    pinned: Vec<Span>,
    /// Where the editor's cursor was last sent, and how many times it has been sent anywhere.
    pub jump: Option<(u32, u32)>,
    /// What each view can light up. It changes in place, since nothing that is drawn depends on it.
    places: Rc<RefCell<Vec<Places>>>,
}

type Places = (View, Rc<[Span]>);

pub enum Point {
    /// Light these places. None puts the light out.
    At(View, Vec<Span>),
    /// Light the smallest place around this offset of the source.
    Around(u32),
    /// Light these places whenever nothing is pointed at.
    Pin(Vec<Span>),
    /// Put the editor's cursor at this place.
    Jump(Span),
    Offer(View, Rc<[Span]>),
}

pub fn covers(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

impl Pointing {
    pub fn lights(&self, place: Span) -> bool {
        self.lit.iter().any(|&lit| covers(lit, place))
    }

    /// The place that holds all the others is left out, since lighting everything says nothing.
    fn around(&self, offset: u32) -> Option<Span> {
        let offered = self.places.borrow();
        let places = offered.iter().flat_map(|(_, places)| places.iter().copied());
        let around = places.filter(|place| (place.start..place.end).contains(&offset));
        let smallest = around.min_by_key(|place| place.end - place.start)?;
        self.is_part(smallest).then_some(smallest)
    }

    /// Whether something that can light up lies outside the place, or nothing else can light up.
    pub fn is_part(&self, place: Span) -> bool {
        let offered = self.places.borrow();
        let mut others = offered.iter().flat_map(|(_, all)| all.iter()).filter(|&&other| other != place);
        others.clone().next().is_none() || others.any(|&other| !covers(place, other))
    }
}

impl Reducible for Pointing {
    type Action = Point;

    fn reduce(self: Rc<Self>, point: Point) -> Rc<Self> {
        let mut next = Pointing::clone(&self);
        match point {
            Point::At(from, lit) => (next.from, next.lit) = (from, lit),
            Point::Around(offset) => (next.from, next.lit) = (SOURCE, Vec::from_iter(self.around(offset))),
            Point::Pin(places) => {
                next.pinned = places;
                next.lit.clear();
                next.from = PINNED;
            }
            Point::Jump(place) => {
                next.jump = Some((place.start, self.jump.map_or(0, |(_, count)| count + 1)))
            }
            Point::Offer(view, places) => {
                let mut offered = self.places.borrow_mut();
                offered.retain(|(other, _)| *other != view);
                offered.push((view, places));
                // The text or the view has changed, so what was lit may be somewhere else now.
                next.lit.retain(|_| self.from != view && self.from != SOURCE);
            }
        }
        if next.lit.is_empty() {
            next.lit = next.pinned.clone();
        }
        if (&next.lit, &next.pinned, next.jump) == (&self.lit, &self.pinned, self.jump) {
            self
        } else {
            Rc::new(next)
        }
    }
}

/// What is lit. The component is redrawn when that changes.
#[hook]
pub fn use_pointing() -> UseReducerHandle<Pointing> {
    use_context().expect("the page provides it")
}

/// A way to point, for a component that does not itself light up.
#[hook]
pub fn use_pointer() -> UseReducerDispatcher<Pointing> {
    use_context().expect("the page provides it")
}

/// Keeps these places lit for as long as the component is shown, except while the user points elsewhere.
#[hook]
pub fn use_pinned(places: Vec<Span>) {
    let pointer = use_pointer();
    use_effect_with(places, move |places| {
        pointer.dispatch(Point::Pin(places.clone()));
        move || pointer.dispatch(Point::Pin(Vec::new()))
    });
}

/// Offers the places that this view can light up, for as long as it is shown.
#[hook]
pub fn use_places(view: View, places: Rc<[Span]>) {
    let pointer = use_pointer();
    use_effect_with((view, places), move |(view, places)| {
        let view = *view;
        pointer.dispatch(Point::Offer(view, places.clone()));
        move || pointer.dispatch(Point::Offer(view, Rc::new([])))
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_offset_lights_the_smallest_place_that_any_view_offers_but_never_the_whole() {
        let span = |start, end| Span { start, end };
        let pointing = Rc::new(Pointing::default())
            .reduce(Point::Offer("one", Rc::new([span(0, 50), span(10, 40)])))
            .reduce(Point::Offer("two", Rc::new([span(20, 30), span(42, 45)])));
        let lit = |offset| pointing.clone().reduce(Point::Around(offset)).lit.clone();
        assert_eq!(
            [lit(25), lit(12), lit(3), lit(99)],
            [vec![span(20, 30)], vec![span(10, 40)], vec![], vec![]]
        );
    }
}
