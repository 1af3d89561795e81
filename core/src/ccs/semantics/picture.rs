//! A state as components and the channels that they are ready to use.

use super::show::Shown;
use super::terms::{Act, Id, NIL, Term};
use crate::model::{Item, Picture};
use crate::text::Notation;
use indexmap::IndexSet;

/// An action that a component offers, as it is seen from further out.
#[derive(PartialEq)]
struct Port {
    action: Act,
    /// The restriction that hides it, by its number in the state.
    hidden_by: Option<usize>,
}

pub fn picture(shown: &mut Shown, term: Id) -> Picture {
    let mut components = Vec::new();
    gather(shown, term, &mut components, &mut 0);
    let terms = &shown.engine.terms;
    let mut private = IndexSet::new();
    let mut items = Vec::new();
    for (label, ports) in components {
        let mut item = Item::leaf(label);
        for Port { action, hidden_by } in ports.into_iter().filter(|port| port.action != Act::SILENT) {
            let mut name = terms.channel_name(action).to_string();
            if let Some(restriction) = hidden_by {
                // Two restrictions of one name make two channels.
                let (position, _) = private.insert_full((action.channel(), restriction));
                let namesakes = private.iter().take(position).filter(|(other, _)| *other == action.channel());
                name = format!("{name}{} (private)", "′".repeat(namesakes.count()));
            }
            let ends = if action.is_output() { &mut item.sends } else { &mut item.listens };
            if !ends.contains(&name) {
                ends.push(name);
            }
        }
        items.push(item);
    }
    Picture::Network(items)
}

fn gather(shown: &mut Shown, id: Id, components: &mut Vec<(String, Vec<Port>)>, restrictions: &mut usize) {
    let engine = shown.engine;
    let term = engine.terms.get(id);
    if !term.is_static() {
        let ports = engine.offers(id).iter().map(|offer| Port { action: offer.action, hidden_by: None });
        components.extend((id != NIL).then(|| (label(shown, id), ports.collect())));
        return;
    }
    let start = components.len();
    term.children().iter().for_each(|&child| gather(shown, child, components, restrictions));
    *restrictions += 1;
    let ports = components[start..].iter_mut().flat_map(|(_, ports)| ports);
    for port in ports.filter(|port| port.hidden_by.is_none()) {
        match term {
            Term::Restriction(_, channels) if port.action.is_restricted_by(channels) => {
                port.hidden_by = Some(*restrictions);
            }
            Term::Relabelling(_, function) => port.action = port.action.relabelled(function),
            _ => {}
        }
    }
}

fn label(shown: &mut Shown, id: Id) -> String {
    let body = shown.body(id).whole();
    let doc =
        if shown.engine.terms.name(id).is_some() { shown.term(id).whole() + " = " + body } else { body };
    doc.render(Notation::Math, 1 << 20).text
}
