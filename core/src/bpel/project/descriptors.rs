//! The wires that an Oracle `composite.xml` or an Apache ODE `deploy.xml` states.

use super::files::{self, File};
use super::wiring::{End, Member, Wire};
use crate::bpel::syntax::QName;
use crate::bpel::xml::{self, Element};
use crate::text::{Diagnostic, Parsed};

/// A service and a port, as ODE names them.
type Endpoint = (QName, String);

#[derive(Default)]
pub struct Described {
    pub wires: Vec<Wire>,
    /// The partner links that a descriptor leads somewhere, if only to the outside.
    pub settled: Vec<End>,
    /// The processes that a composite names and that are not at hand, each after the composite's path.
    pub absent: Vec<(String, String)>,
    provided: Vec<(End, Endpoint)>,
    invoked: Vec<(End, Endpoint, String)>,
}

impl Described {
    pub fn read(&mut self, file: File, members: &[Member]) -> Parsed<()> {
        let top = xml::parse(file.text)?;
        if let Some(composite) = top.child("composite") {
            self.composite(file.path, composite, members);
        } else if let Some(deploy) = top.child("deploy") {
            self.deploy(file.path, deploy, members);
        } else {
            let span = top.elements().next().map(|root| root.head).unwrap_or_default();
            return Err(Diagnostic::error("wrong-kind", span, "expected `<composite>` or `<deploy>`"));
        }
        Ok(())
    }

    fn composite(&mut self, path: &str, composite: &Element, members: &[Member]) {
        let member_at =
            |source: &str| files::find(members.iter().map(|member| member.path.as_str()), path, source);
        let sources = composite.all("component").filter_map(|it| it.child("implementation.bpel")?.get("src"));
        let absent = sources.filter(|&source| member_at(source).is_none());
        self.absent.extend(absent.map(|source| (path.into(), source.into())));
        let end = |wire: &Element, side: &str| {
            let uri = wire.child(side)?.text();
            let (component, link) = uri.trim().split_once('/')?;
            let component = composite.all("component").find(|it| it.get("name") == Some(component))?;
            let source = component.child("implementation.bpel")?.get("src")?;
            Some(End { member: member_at(source)?, link: link.into() })
        };
        for wire in composite.all("wire") {
            let Some(from) = end(wire, "source.uri") else { continue };
            self.settled.push(from.clone());
            let Some(to) = end(wire, "target.uri") else { continue };
            let wire = Wire { from, to, basis: path.into() };
            // Callbacks go back along the same wire.
            if members[wire.from.member].link(&wire.from.link).is_some_and(|link| link.my_role.is_some()) {
                self.settled.push(wire.to.clone());
                self.wires.push(wire.reversed());
            }
            self.wires.push(wire);
        }
    }

    fn deploy(&mut self, path: &str, deploy: &Element, members: &[Member]) {
        for process in deploy.all("process") {
            let name = process.qname("name").unwrap_or_default().local;
            let namesakes = (0..members.len()).filter(|&index| members[index].name() == name);
            let Some(member) = namesakes.max_by_key(|&it| files::nearness(path, &members[it].path)) else {
                continue;
            };
            let bound = |binding: &Element| {
                let service = binding.child("service")?;
                let endpoint = (service.qname("name")?, service.string("port").unwrap_or_default());
                Some((End { member, link: binding.string("partnerLink")? }, endpoint))
            };
            self.provided.extend(process.all("provide").filter_map(bound));
            let invoked = process.all("invoke").filter_map(bound);
            self.invoked.extend(invoked.map(|(end, endpoint)| (end, endpoint, path.to_owned())));
        }
    }

    /// Joins what ODE's processes invoke with what they provide, which may be in different files.
    pub fn join_endpoints(&mut self, members: &[Member]) {
        for (from, endpoint, basis) in std::mem::take(&mut self.invoked) {
            let providers = self.provided.iter().filter(|provided| provided.1 == endpoint).map(|it| &it.0);
            let nearest = providers.max_by_key(|to| files::nearness(&basis, &members[to.member].path));
            self.wires.extend(nearest.map(|to| Wire { from: from.clone(), to: to.clone(), basis }));
            self.settled.push(from);
        }
    }
}
