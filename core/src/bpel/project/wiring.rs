//! Which partner link of which process leads to which other.

use super::descriptors::Described;
use super::files::{self, File};
use crate::bpel::concrete::Definitions;
use crate::bpel::data_syntax::PartnerLink;
use crate::bpel::facts;
use crate::bpel::syntax::{Kind, Message, Process, QName};
use crate::text::Diagnostic;
use std::rc::Rc;

const BY_ROLES: &str = "partner link types and roles";
const BY_PORT_TYPES: &str = "port types";

/// A process of a project.
pub struct Member {
    pub path: String,
    pub process: Rc<Process>,
    pub wsdl: Definitions,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct End {
    pub member: usize,
    pub link: String,
}

/// What is sent on one partner link arrives on another.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Wire {
    pub from: End,
    pub to: End,
    /// The descriptor that says so, or what else it was told from.
    pub basis: String,
}

#[derive(Default)]
pub struct Wiring {
    pub wires: Vec<Wire>,
    /// The partner links that several processes fit equally well, with those. They lead to the outside.
    pub ambiguous: Vec<(End, Vec<usize>)>,
    /// The processes that a descriptor names and that are not at hand, each after the descriptor's path.
    pub absent: Vec<(String, String)>,
    /// The descriptors that cannot be read, by their positions.
    pub errors: Vec<(usize, Diagnostic)>,
}

impl Member {
    pub fn name(&self) -> &str {
        self.process[Process::ROOT].name.as_deref().unwrap_or(files::name(&self.path))
    }

    fn links(&self) -> impl Iterator<Item = &PartnerLink> {
        let scopes = self.process.ids().filter_map(|id| self.process.scope(id));
        scopes.flat_map(|scope| &scope.declarations.partner_links)
    }

    pub fn link(&self, name: &str) -> Option<&PartnerLink> {
        self.links().find(|link| link.name == name)
    }

    /// The messages that create an instance.
    pub fn starts(&self) -> impl Iterator<Item = &Message> {
        let starts = self.process.ids().filter(|&id| facts::is_start(&self.process, id));
        starts.flat_map(|id| self.process.received_by(id))
    }

    pub fn is_started_on(&self, link: &str) -> bool {
        self.starts().any(|message| message.partner_link == link)
    }

    fn calls_on(&self, link: &str) -> bool {
        self.process
            .activities
            .iter()
            .any(|it| matches!(&it.kind, Kind::Invoke(sent) if sent.partner_link == link))
    }

    fn port_type(&self, link: &PartnerLink, role: Option<&String>) -> Option<&QName> {
        self.wsdl.port_type(link.link_type.as_ref()?, role?)
    }
}

impl Wire {
    pub fn reversed(&self) -> Wire {
        Wire { from: self.to.clone(), to: self.from.clone(), basis: self.basis.clone() }
    }

    pub fn is_reverse_of(&self, other: &Wire) -> bool {
        self.from == other.to && self.to == other.from
    }
}

impl Wiring {
    pub fn new(members: &[Member], descriptors: &[File]) -> Wiring {
        let (mut described, mut wiring) = (Described::default(), Wiring::default());
        for (index, &file) in descriptors.iter().enumerate() {
            wiring.errors.extend(described.read(file, members).err().map(|error| (index, error)));
        }
        described.join_endpoints(members);
        wiring.wires = described.wires;
        wiring.absent = described.absent;

        let ends = members.iter().enumerate().flat_map(|(member, it)| {
            it.links().map(move |link| (End { member, link: link.name.clone() }, link))
        });
        let ends: Vec<(End, &PartnerLink)> = ends.collect();
        let open = ends.iter().filter(|(end, _)| !described.settled.contains(end));
        let calling = open.filter(|(end, _)| members[end.member].calls_on(&end.link));
        // A process calls back whoever started it, so those wires follow from the others.
        let (callbacks, calls): (Vec<_>, Vec<_>) =
            calling.partition(|(end, _)| members[end.member].is_started_on(&end.link));
        for (from, link) in calls {
            wiring.add_call(members, from, fitting(members, &ends, from, link));
        }
        for (from, _) in callbacks {
            let back: Vec<Wire> =
                wiring.wires.iter().filter(|wire| wire.to == *from).map(Wire::reversed).collect();
            wiring.wires.extend(back);
        }
        wiring.wires.sort();
        wiring.wires.dedup_by(|one, other| one.from == other.from && one.to == other.to);
        wiring
    }

    /// Of the processes that fit, the one in the nearest folder is meant.
    fn add_call(&mut self, members: &[Member], from: &End, mut fitting: Vec<Wire>) {
        let nearness =
            |wire: &Wire| files::nearness(&members[from.member].path, &members[wire.to.member].path);
        let nearest = fitting.iter().map(nearness).max();
        fitting.retain(|wire| Some(nearness(wire)) == nearest);
        if fitting.len() > 1 {
            self.ambiguous.push((from.clone(), fitting.iter().map(|wire| wire.to.member).collect()));
        } else {
            self.wires.append(&mut fitting);
        }
    }

    /// The sets of members that wires join, each in order.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for Wire { from, to, .. } in &self.wires {
            let touched =
                groups.extract_if(.., |group| group.contains(&from.member) || group.contains(&to.member));
            let joined = crate::model::distinct(touched.flatten().chain([from.member, to.member]));
            groups.push(joined);
        }
        groups.sort();
        groups
    }
}

/// The wires to the other processes that play the partner's role, or else offer its port type.
fn fitting(members: &[Member], ends: &[(End, &PartnerLink)], from: &End, link: &PartnerLink) -> Vec<Wire> {
    let wires = |basis: &str, fits: &dyn Fn(&Member, &PartnerLink) -> bool| {
        let others =
            ends.iter().filter(|(to, other)| to.member != from.member && fits(&members[to.member], other));
        Vec::from_iter(others.map(|(to, _)| Wire { from: from.clone(), to: to.clone(), basis: basis.into() }))
    };
    if link.link_type.is_none() || link.partner_role.is_none() {
        return Vec::new();
    }
    let by_roles =
        wires(BY_ROLES, &|_, other| other.link_type == link.link_type && other.my_role == link.partner_role);
    match members[from.member].port_type(link, link.partner_role.as_ref()) {
        Some(wanted) if by_roles.is_empty() => wires(BY_PORT_TYPES, &|member, other| {
            member.port_type(other, other.my_role.as_ref()) == Some(wanted)
        }),
        _ => by_roles,
    }
}
