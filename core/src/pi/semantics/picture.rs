//! A state as Milner draws it: each process with a link to every name that it knows, and what the last step changed.

use super::moves::Transition;
use super::show::Shown;
use super::term::{Library, Part, Term};
use crate::model::{Agent, Arrange, Change, Channel, Flow, Link};
use crate::names::{Name, Operator, normal};
use crate::pi::syntax::Program;
use crate::text::Notation;
use indexmap::IndexSet;
use std::ops::Range;

pub struct Painter<'a> {
    pub program: &'a Program,
    pub library: &'a Library,
}

/// A process that has taken a step.
struct Actor {
    title: String,
    /// The names that it knew before, as the new state numbers them.
    knew: IndexSet<Name>,
    /// The parts of the new state that it has become.
    became: Range<usize>,
}

impl Painter<'_> {
    /// `last` is the term before and its step, if `term` is the normal form of their target.
    pub fn flow(&self, term: &Term, last: Option<(&Term, &Transition)>) -> Flow {
        let known: Vec<IndexSet<Name>> =
            term.parts.iter().map(|part| self.known(part, &term.private)).collect();
        let (actors, sent) = last.map(|(before, step)| self.actors(before, step)).unwrap_or_default();
        let mut names = Vec::from_iter(known.iter().flatten().copied().collect::<IndexSet<_>>());
        // In the order of the source, so that a channel stays in its place from step to step.
        names.arrange_by(|&name| match name {
            Name::Free(spelling) | Name::Bound { spelling, .. } => spelling,
            Name::Learned(_) => u32::MAX,
        });
        let mut shown = Shown::new(self.library, term);
        let mut flow = Flow::default();
        for &name in &names {
            flow.channels.push(Channel {
                name: shown.speller.name(name).to_string(),
                is_private: term.private.contains(&name),
            });
        }
        for (position, part) in term.parts.iter().enumerate() {
            let alone = Term::of(vec![part.clone()]);
            let text = shown.term(&alone).render(Notation::Math, 1 << 20).text;
            flow.agents.push(Agent { title: self.title(part).map(String::from), term: text });
            let offers = alone.offers();
            let actor = actors.iter().find(|actor| actor.became.contains(&position));
            for (channel, name) in names.iter().enumerate() {
                let Some(change) = change(name, position, actor, &known) else { continue };
                let on_it = || {
                    offers.iter().filter(|offer| offer.public().is_some_and(|(subject, _)| subject == *name))
                };
                let sends = on_it().any(|offer| offer.is_output());
                let listens = on_it().any(|offer| !offer.is_output());
                flow.links.push(Link { agent: position, channel, sends, listens, change });
            }
        }
        if let [sender, receiver] = &actors[..] {
            let knows =
                |actor: &Actor, name| known[actor.became.clone()].iter().any(|names| names.contains(name));
            for name in sent.iter().filter(|&name| !receiver.knew.contains(name) && knows(receiver, name)) {
                let spelling = shown.speller.name(*name);
                let (from, to) = (&sender.title, &receiver.title);
                flow.remarks.push(match (knows(sender, name), term.private.contains(name)) {
                    (false, _) => format!("The link {spelling} has moved from {from} to {to}."),
                    (true, true) => format!("The scope of {spelling} has grown to take in {to}."),
                    (true, false) => format!("The link {spelling} has been passed to {to}."),
                });
            }
        }
        flow
    }

    /// The name of the definition in which the part is written.
    fn title(&self, part: &Part) -> Option<&str> {
        let origin = part.origin?;
        self.program.definitions.iter().find(|it| it.body.span.contains(origin)).map(|it| &*it.name)
    }

    /// The free and private names in a part, and the free names of the definitions that it can come to call.
    fn known(&self, part: &Part, private: &[Name]) -> IndexSet<Name> {
        let mut names = IndexSet::new();
        let mut callees = IndexSet::new();
        part.each_part(&mut |inner| {
            callees.extend(inner.form.callee());
            inner.form.own_names(&mut |name, _| _ = names.insert(name));
        });
        names.retain(|name| !matches!(name, Name::Bound { .. }) || private.contains(name));
        let mut next = 0;
        while let Some(&callee) = callees.get_index(next) {
            let body = &self.library.definitions[callee].body;
            body.each_part(&mut |inner| callees.extend(inner.form.callee()));
            body.each_name(&mut |name, _| names.extend(matches!(name, Name::Free(_)).then_some(name)));
            next += 1;
        }
        names
    }

    /// The processes that took the step, the sender first, and the names that it sent.
    fn actors(&self, before: &Term, step: &Transition) -> (Vec<Actor>, IndexSet<Name>) {
        let exposed = before.exposed(step);
        let after = before.after(step);
        // The normal form numbers the outermost private names in order.
        let renumbered = |name: &Name| match *name {
            Name::Bound { spelling, .. } => after
                .private
                .iter()
                .position(|it| it == name)
                .map(|id| Name::Bound { id: id as u32, spelling }),
            _ => Some(*name),
        };
        let parts_until = |end: usize| {
            let start = Term { private: after.private.clone(), parts: after.parts[..end].to_vec() };
            normal(&start, self.library).map_or(0, |(term, _)| term.parts.len())
        };
        let sites = exposed.sites[..step.paths().len()].iter().zip(["the sender", "the receiver"]);
        let actors = sites.map(|(&site, role)| {
            let prefix = &exposed.term.parts[site];
            // What its alternatives knew, it knew too.
            let whole = &before.parts[step.paths()[usize::from(site != exposed.sites[0])][0]];
            let knew = [prefix, whole].into_iter().flat_map(|part| self.known(part, &exposed.term.private));
            Actor {
                title: self.title(prefix).unwrap_or(role).into(),
                knew: knew.filter_map(|name| renumbered(&name)).collect(),
                became: parts_until(site)..parts_until(site + 1),
            }
        });
        (actors.collect(), exposed.values().iter().filter_map(renumbered).collect())
    }
}

/// What the last step did to the link between a part and a name, if there is or was one.
fn change(name: &Name, position: usize, actor: Option<&Actor>, known: &[IndexSet<Name>]) -> Option<Change> {
    let knows = known[position].contains(name);
    let Some(Actor { knew, became, .. }) = actor else { return knows.then_some(Change::Kept) };
    let is_lost = position == became.start && !known[became.clone()].iter().any(|names| names.contains(name));
    match (knew.contains(name), knows) {
        (true, true) => Some(Change::Kept),
        (false, true) => Some(Change::Gained),
        (true, false) => is_lost.then_some(Change::Lost),
        (false, false) => None,
    }
}
