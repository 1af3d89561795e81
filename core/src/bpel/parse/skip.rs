//! Oracle's `bpelx:skipCondition`. The activity becomes an `if` that does nothing when the condition holds.

use super::data::vendor_attribute;
use super::rewrite::{Builder, children_mut, without_content};
use crate::bpel::xml::{Element, Node};

pub const CONDITION: &str = "skipCondition";
/// A skipped activity counts as completed, so its links belong to the `if`.
const LINKS: &[&str] = &["source", "sources", "target", "targets"];
const LINK_ATTRIBUTES: &[&str] = &["joinCondition", "suppressJoinFailure"];

pub fn expand(top: &mut Element) {
    let has_condition = |it: &Element| it.local() == CONDITION || vendor_attribute(it, CONDITION).is_some();
    if top.contains(&has_condition) {
        visit(top);
    }
}

fn visit(parent: &mut Element) {
    let own = without_content(parent);
    // What these hold is data, or is guarded together with them.
    let is_sealed = matches!(parent.local(), "assign" | "variables" | "extensionActivity");
    for child in children_mut(parent).filter(|_| !is_sealed) {
        visit(child);
        let builder = Builder { like: &own, span: child.span, head: child.head };
        let choice = match child.local() {
            "process" => None,
            "extensionActivity" => children_mut(child).find_map(|inner| choice(inner, builder)),
            _ => choice(child, builder),
        };
        if let Some(mut choice) = choice {
            let otherwise = builder.element("else", &[], [Node::Element(std::mem::take(child))]);
            choice.children.push(Node::Element(otherwise));
            *child = choice;
        }
    }
}

/// The `if` for an activity with a skip condition, still without its `else`. It takes the activity's links away.
fn choice(activity: &mut Element, builder: Builder) -> Option<Element> {
    let written = activity.child(CONDITION);
    let text = written.map(Element::text).or_else(|| vendor_attribute(activity, CONDITION).map(String::from));
    let text = text.filter(|text| !text.trim().is_empty())?;
    let place = written.map_or(activity.head, |written| written.span);
    let condition = Element {
        namespaces: written.unwrap_or(activity).namespaces.clone(),
        ..Builder { span: place, head: place, ..builder }.element("condition", &[], [Node::Text(text, place)])
    };
    let skipped = builder.element("empty", &[("name", "skipped")], []);

    let is_link = |node: &mut Node| matches!(node, Node::Element(it) if LINKS.contains(&it.local()));
    let links = activity.children.extract_if(.., is_link);
    let mut choice = builder.element("if", &[], links.chain([condition, skipped].map(Node::Element)));
    let is_about_links = |(name, _): &mut (String, String)| LINK_ATTRIBUTES.contains(&name.as_str());
    choice.attributes.extend(activity.attributes.extract_if(.., is_about_links));
    Some(choice)
}
