//! Finds the two ends of every link. A link that breaks a rule of section 11.6.1 is reported and dropped.

use super::{Place, Reader, data, join};
use crate::bpel::syntax::{ActivityId, Condition, Formula, Join, Link, LinkId, Source};
use crate::bpel::xml::Element;
use rustc_hash::{FxHashMap, FxHashSet};

type End<'a> = (ActivityId, &'a Element);

struct Declared<'a> {
    name: &'a str,
    element: &'a Element,
    flow: ActivityId,
    sources: Vec<End<'a>>,
    targets: Vec<End<'a>>,
}

/// The `source`s or `target`s of an activity. In 1.1 there is no list around them.
fn ends<'a>(
    activity: &'a Element,
    list: &'a str,
    item: &'a str,
) -> impl Iterator<Item = (&'a str, &'a Element)> {
    activity.listed(list, item).chain(activity.all(item)).filter_map(|end| Some((end.get("linkName")?, end)))
}

impl<'a> Reader<'a> {
    pub(super) fn resolve_links(&mut self) {
        let mut incoming: FxHashMap<ActivityId, Vec<LinkId>> = FxHashMap::default();
        let mut pairs = FxHashMap::default();
        for link in self.declared_links() {
            let Some(((source, written), (target, _))) = self.ends_of(&link) else { continue };
            let (name, span) = (link.name, link.element.span);
            if let Some(other) = pairs.insert((source, target), name) {
                self.warn(
                    "SA00067",
                    span,
                    format!("the links `{other}` and `{name}` join the same two activities"),
                );
            }
            let id = LinkId(self.process.links.len() as u32);
            self.process.links.push(Link { name: name.into(), span, flow: link.flow, source, target });
            let condition = data::expression(written, "transitionCondition")
                .map_or(Condition::Always(true), data::condition);
            self.process.activities[source.0 as usize].sources.push(Source { link: id, condition });
            incoming.entry(target).or_default().push(id);
        }
        for (id, element) in self.written() {
            if let Some(links) = incoming.remove(&id) {
                let condition = self.join_condition(element, &links);
                let suppress = self.origins[id.0 as usize].suppress_join_failure;
                self.process.activities[id.0 as usize].join = Some(Join { links, condition, suppress });
            }
        }
    }

    fn declared_links(&mut self) -> Vec<Declared<'a>> {
        let (mut links, mut by_name) = (Vec::<Declared>::new(), FxHashMap::default());
        let mut strays = Vec::new();
        for (id, activity) in self.written() {
            for element in activity.listed("links", "link").filter(|_| activity.local() == "flow") {
                let name = element.get("name").unwrap_or_default();
                if *by_name.entry((id, name)).or_insert(links.len()) == links.len() {
                    links.push(Declared {
                        name,
                        element,
                        flow: id,
                        sources: Vec::new(),
                        targets: Vec::new(),
                    });
                } else {
                    self.warn(
                        "SA00064",
                        element.head,
                        format!("this flow already has a link named `{name}`"),
                    );
                }
            }
            for (list, item, code) in [("sources", "source", "SA00068"), ("targets", "target", "SA00069")] {
                let mut seen = FxHashSet::default();
                for (name, end) in ends(activity, list, item) {
                    let found =
                        self.process.ancestors(id).skip(1).find_map(|flow| by_name.get(&(flow, name)));
                    match found.map(|&index| &mut links[index]) {
                        // A link that leaves a `catchAll` has its source there, and not in the copy.
                        Some(link) if self.process.is_copy(id) && !self.process.is_copy(link.flow) => {}
                        _ if !seen.insert(name) => {
                            self.warn(
                                code,
                                end.head,
                                format!("this activity is already the {item} of `{name}`"),
                            );
                        }
                        Some(link) if item == "source" => link.sources.push((id, end)),
                        Some(link) => link.targets.push((id, end)),
                        None => strays.push((id, name, end)),
                    }
                }
            }
        }
        let flows: FxHashMap<&str, ActivityId> = links.iter().map(|link| (link.name, link.flow)).collect();
        for (id, name, end) in strays {
            self.warn(
                "SA00065",
                end.head,
                format!("no flow around this activity declares the link `{name}`; it is ignored"),
            );
            let Some(&flow) = flows.get(name) else { continue };
            let around: Vec<ActivityId> = self.process.ancestors(id).collect();
            if let Some(crossed) =
                self.barrier(self.process.ancestors(flow).take_while(|outer| !around.contains(outer)))
            {
                self.warn(
                    "SA00070",
                    end.head,
                    format!("the link `{name}` is declared in {crossed} and cannot leave it"),
                );
            }
        }
        links
    }

    /// The first of these activities that no link may enter or leave.
    fn barrier(&self, mut crossed: impl Iterator<Item = ActivityId>) -> Option<&'static str> {
        crossed.find_map(|id| match self.place(id) {
            Place::Loop => Some("a loop"),
            Place::EventHandler => Some("an event handler"),
            Place::CompensationHandler => Some("a compensation handler"),
            _ => None,
        })
    }

    fn ends_of(&mut self, link: &Declared<'a>) -> Option<(End<'a>, End<'a>)> {
        let (before, name) = (self.diagnostics.len(), link.name);
        for (ends, role) in [(&link.sources, "source"), (&link.targets, "target")] {
            if ends.len() != 1 {
                let has =
                    if ends.is_empty() { format!("no {role}") } else { format!("{} {role}s", ends.len()) };
                let message = format!("the link `{name}` has {has}, but needs exactly one; it is ignored");
                self.warn("SA00066", link.element.head, message);
            }
            for &(id, end) in ends {
                if let Some(crossed) = self.barrier(self.inside(id, link.flow)) {
                    let message = format!(
                        "the link `{name}` is used in {crossed} but declared outside it; it is ignored"
                    );
                    self.warn("SA00070", end.head, message);
                }
            }
        }
        let (source, target) = (*link.sources.first()?, *link.targets.first()?);
        let within = |id, outer| self.process.ancestors(id).any(|ancestor| ancestor == outer);
        let handlers = |id| {
            self.inside(id, link.flow)
                .filter(|&id| matches!(self.place(id), Place::FaultHandler | Place::TerminationHandler))
        };
        let enters = handlers(target.0).any(|handler| !within(source.0, handler));
        let returns = handlers(source.0).any(|handler| {
            !within(target.0, handler)
                && self.process[handler].parent.is_some_and(|scope| within(target.0, scope))
        });
        if enters || returns {
            let does = if enters {
                "enters a fault or termination handler"
            } else {
                "leads from a handler into its own scope"
            };
            self.warn("SA00071", target.1.head, format!("the link `{name}` {does}; it is ignored"));
        }
        (self.diagnostics.len() == before).then_some((source, target))
    }

    /// The activity and those around it, as far as they are inside the flow.
    fn inside(&self, id: ActivityId, flow: ActivityId) -> impl Iterator<Item = ActivityId> {
        self.process.ancestors(id).take_while(move |&id| id != flow)
    }

    fn join_condition(&mut self, activity: &Element, links: &[LinkId]) -> Formula {
        let written =
            activity.child("targets").and_then(|targets| data::expression(targets, "joinCondition"));
        let written = written.or_else(|| data::expression(activity, "joinCondition"));
        let Some(written) = written.filter(|written| written.opaque || !written.text.is_empty()) else {
            return join::any(links.iter().copied().map(Formula::Link).collect());
        };
        if written.opaque {
            return Formula::Unknown;
        }
        let kept: FxHashMap<&str, LinkId> =
            links.iter().map(|&id| (self.process[id].name.as_str(), id)).collect();
        let named: FxHashSet<&str> = ends(activity, "targets", "target").map(|end| end.0).collect();
        let mut stranger = None;
        let formula = join::formula(&written.text, &mut |name| {
            if !named.contains(name) {
                stranger.get_or_insert(name.to_owned());
            }
            kept.get(name).map_or(Formula::Unknown, |&id| Formula::Link(id))
        });
        if let Some(name) = stranger {
            let message =
                format!("`{name}` is not an incoming link of this activity; its value is taken as unknown");
            self.warn("SA00073", written.span, message);
        } else if formula.is_none() {
            self.warn(
                "SA00073",
                written.span,
                "this join condition is not a formula over links; it goes both ways",
            );
        }
        formula.unwrap_or(Formula::Unknown)
    }
}
