//! Printed terms: a short one within a line, and a long one that folds and lights up.

use super::line::{Line, offset_of, runs, spans};
use super::listing::{Listing, origin};
use super::when;
use crate::browser::{self, Watch};
use crate::state::pointing::{Point, Pointing, View, use_places, use_pointing};
use crate::state::use_app;
use amends_core::api::{Notation, Printed, Role, Span};
use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;
use web_sys::Element;
use yew::prelude::*;

/// Lines are drawn in blocks. Only those near the view get colours, so a huge term costs little.
const BLOCK: usize = 32;

#[hook]
fn use_term_class() -> Classes {
    let app = use_app();
    classes!("term", (app.scene.notation == Notation::Math).then_some("math"))
}

#[derive(PartialEq, Properties)]
pub struct InlineTermProps {
    pub printed: Printed,
}

/// A short term, within a line of text or a table.
#[component]
pub fn InlineTerm(InlineTermProps { printed }: &InlineTermProps) -> Html {
    let class = use_term_class();
    html! { <code {class}>{spans(&runs(&Listing::new(printed.clone()), 0..printed.text.len(), None))}</code> }
}

#[derive(PartialEq, Properties)]
pub struct TermProps {
    pub printed: Rc<Printed>,
    /// The accessible name of its scrolling pane.
    pub label: AttrValue,
    /// Takes part in linked highlighting, under this name.
    #[prop_or_default]
    pub linked: Option<View>,
    #[prop_or_default]
    pub class: Classes,
    /// Gets the place in the source of the part that is clicked.
    #[prop_or_default]
    pub on_pick: Option<Callback<Span>>,
}

/// Compared by identity, since a listing may be huge.
#[derive(Clone)]
struct Shared(Rc<Listing>);

impl PartialEq for Shared {
    fn eq(&self, other: &Shared) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

/// A term of any size in a scrolling pane. It scrolls to its redex, and to what is pointed at elsewhere.
#[component]
pub fn Term(TermProps { printed, label, linked, class, on_pick }: &TermProps) -> Html {
    let (pane, pointing, term_class) = (use_node_ref(), use_pointing(), use_term_class());
    let listing = Shared(use_memo(printed.clone(), |printed| Listing::new(Printed::clone(printed))));
    let places = use_memo((listing.clone(), *linked), |(listing, linked)| {
        listing.0.origins().filter(|_| linked.is_some()).collect::<Rc<[Span]>>()
    });
    use_places(linked.unwrap_or_default(), Rc::clone(&places));

    // Folds are known by their first line, so they outlast an edit.
    let folded = use_state(|| Rc::new(BTreeSet::<String>::new()));
    let on_fold = use_callback(folded.clone(), |head: String, folded| {
        let mut heads = BTreeSet::clone(folded);
        if !heads.remove(&head) {
            heads.insert(head);
        }
        folded.set(Rc::new(heads));
    });
    let redex = *use_memo(listing.clone(), |listing| listing.0.first_line(|role| role == Role::Redex));

    let lit = linked.filter(|_| !pointing.lit.is_empty()).map(|_| Rc::new(Pointing::clone(&pointing)));
    let lit_elsewhere = lit.as_ref().filter(|lit| Some(lit.from) != *linked);
    let lit_line = lit_elsewhere
        .and_then(|lit| listing.0.first_line(|role| origin(role).is_some_and(|place| lit.lights(place))));
    let wanted_line = lit_line.or(redex);

    // A folded definition opens for as long as what is wanted lies inside it.
    let opened =
        wanted_line.and_then(|line| listing.0.fold_around(line)).filter(|head| folded.contains(*head));
    let folded = match opened {
        Some(head) => Rc::new(folded.iter().filter(|other| *other != head).cloned().collect()),
        None => Rc::clone(&folded),
    };
    let lines = use_memo((listing.clone(), Rc::clone(&folded)), |(listing, folded)| {
        listing.0.unfolded(|head| folded.contains(head))
    });
    let focus = wanted_line.map(|line| lines.partition_point(|&shown| shown <= line) - 1);
    let scrolled_for = (focus.map(|at| lines[at]), lit_elsewhere.map(|lit| lit.lit.clone()));
    use_effect_with((scrolled_for, pane.clone()), |((line, _), pane)| {
        if let Some((line, pane)) = line.zip(pane.cast::<Element>()) {
            browser::reveal(&pane, &format!("[data-line='{line}']"));
        }
    });

    let onclick = on_pick.as_ref().map(|on_pick| {
        let listing = listing.clone();
        when(on_pick, move |click: MouseEvent| {
            place_under(&listing.0, &click).filter(|_| !browser::has_selection())
        })
    });
    let onmouseover = linked.map(|view| {
        let (listing, pointing) = (listing.clone(), pointing.clone());
        Callback::from(move |event: MouseEvent| {
            let place = place_under(&listing.0, &event).filter(|&place| pointing.is_part(place));
            pointing.dispatch(Point::At(view, Vec::from_iter(place)));
        })
    });
    let onmouseleave = linked.map(|view| {
        let pointer = pointing.dispatcher();
        Callback::from(move |_| pointer.dispatch(Point::At(view, Vec::new())))
    });

    let block = |(index, lines): (usize, &[usize])| {
        let wanted = index == 0 || focus.is_some_and(|at| at / BLOCK == index);
        html! {
            <Block listing={listing.clone()} lines={Rc::from(lines)} {wanted} lit={lit.clone()}
                folded={Rc::clone(&folded)} on_fold={&on_fold} />
        }
    };
    html! {
        <div class={classes!("scrolls", class.clone())} ref={pane} tabindex="0" role="group" aria-label={label}>
            <div class={term_class} {onclick} {onmouseover} {onmouseleave}>{for lines.chunks(BLOCK).enumerate().map(block)}</div>
        </div>
    }
}

/// The place in the source that the text under the pointer came from.
fn place_under(listing: &Listing, event: &MouseEvent) -> Option<Span> {
    listing.origin_at(offset_of(listing, &event.target_dyn_into::<Element>()?)?)
}

#[derive(PartialEq, Properties)]
struct BlockProps {
    listing: Shared,
    lines: Rc<[usize]>,
    /// Draw it in full even if it is far from the view.
    wanted: bool,
    lit: Option<Rc<Pointing>>,
    folded: Rc<BTreeSet<String>>,
    on_fold: Callback<String>,
}

#[component]
fn Block(props: &BlockProps) -> Html {
    let (node, near) = (use_node_ref(), use_state_eq(|| false));
    use_effect_with((node.clone(), near.setter()), |(node, near)| {
        let near = near.clone();
        let watch = node.cast::<Element>().map(|block| Watch::nearness(&block, move |now| near.set(now)));
        move || drop(watch)
    });
    let listing = &props.listing.0;
    let line = |&index: &usize| {
        let text = listing.line(index);
        let indent = text.len() - text.trim_start_matches(' ').len();
        let Range { start, end } = listing.lines[index].bytes;
        let fold = listing.lines[index].folds_to.map(|_| (text.to_owned(), !props.folded.contains(text)));
        let runs = runs(listing, start + indent..end, props.lit.as_deref());
        html! { <Line {index} {indent} {runs} {fold} on_fold={&props.on_fold} /> }
    };
    let plain = !props.wanted && !*near;
    let content = if plain {
        Html::from(props.lines.iter().flat_map(|&index| [listing.line(index), "\n"]).collect::<String>())
    } else {
        props.lines.iter().map(line).collect()
    };
    html! {
        <div class={classes!("block", plain.then_some("plain"))} ref={node}
            style={format!("--lines: {}", props.lines.len())}>{content}</div>
    }
}

/// How many characters of a term fit across the element, in steps so that a drag asks for few layouts.
#[hook]
pub fn use_columns(node: &NodeRef) -> Option<u32> {
    let columns = use_state_eq(|| None);
    use_effect_with((node.clone(), columns.setter()), |(node, columns)| {
        let columns = columns.clone();
        let tell = move |across: u32| columns.set(Some((across.saturating_sub(4) / 2 * 2).clamp(24, 120)));
        let watch = node.cast::<Element>().map(|element| Watch::columns(&element, tell));
        move || drop(watch)
    });
    *columns
}
