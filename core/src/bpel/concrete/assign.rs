//! Assignment (section 8.4): what a from-spec gives, and how it replaces what a to-spec selects.

use super::journal::shortened;
use super::value::{Content, Type, Value, Xml};
use super::world::{Tried, Trouble, World, standard, unsupported};
use super::xpath::{Evaluation, Location, Root, Selected, uninitialized};
use crate::bpel::data_syntax::{Assignment, Expression, Sort, Spec};
use crate::bpel::semantics::Env;
use crate::bpel::syntax::QName;
use std::rc::Rc;

const SERVICE_REF: &str = "http://docs.oasis-open.org/wsbpel/2.0/serviceref";
const ADDRESSING: &str = "http://www.w3.org/2005/08/addressing";

/// What a from-spec gives.
pub enum Source {
    Message(Value),
    Content(Content),
}

/// What an assign has overwritten, so that a fault can undo it.
enum Overwritten {
    Variable(String, Value),
    Endpoint(Env, String, Option<Xml>),
}

fn mismatch(reason: impl Into<String>) -> Trouble {
    standard("mismatchedAssignmentFailure", reason)
}

/// The reference that a partner link has from its deployment.
pub fn deployed_endpoint(link: &str, role: &str) -> Xml {
    let element = |namespace: &str, local: &str, child| Xml {
        name: QName { namespace: namespace.into(), local: local.into() },
        children: vec![child],
        ..Xml::default()
    };
    let address = element(ADDRESSING, "Address", Content::Text(format!("urn:amends:{link}:{role}")));
    element(
        SERVICE_REF,
        "service-ref",
        Content::Element(element(ADDRESSING, "EndpointReference", Content::Element(address))),
    )
}

/// Whether a reference is one of WS-Addressing, SOAP or WSDL that has an address.
fn is_supported(reference: &Xml) -> bool {
    let is_known = |uri: &str| ["addressing", "/wsdl/"].iter().any(|scheme| uri.contains(scheme));
    fn has_address(xml: &Xml) -> bool {
        xml.name.local.eq_ignore_ascii_case("address") || xml.elements().any(has_address)
    }
    let inner =
        if reference.name.local == "service-ref" { reference.elements().next() } else { Some(reference) };
    reference.attributes.iter().all(|(name, scheme)| name.local != "reference-scheme" || is_known(scheme))
        && inner.is_some_and(|inner| is_known(&inner.name.namespace) && has_address(inner))
}

impl<'a> World<'a> {
    /// Does all the copies, or none.
    pub fn assign(&mut self, env: Env, assignments: &[Assignment]) -> Tried<()> {
        let mut overwritten = Vec::new();
        let outcome =
            assignments.iter().try_for_each(|assignment| self.copy(env, assignment, &mut overwritten));
        if outcome.is_err() {
            self.journal.changes.clear();
            for old in overwritten.into_iter().rev() {
                match old {
                    Overwritten::Variable(name, value) => {
                        _ = self.frame_mut(self.holder(env, &name)).variables.insert(name, value)
                    }
                    Overwritten::Endpoint(owner, name, Some(xml)) => {
                        _ = self.frame_mut(owner).endpoints.insert(name, xml)
                    }
                    Overwritten::Endpoint(owner, name, None) => {
                        _ = self.frame_mut(owner).endpoints.remove(&name)
                    }
                }
            }
        }
        outcome
    }

    fn missing_target(&self, to: &Spec) -> Trouble {
        match selects_nothing(to) {
            Trouble::Fault(fault, reason) if !self.scenario.create_missing_nodes => Trouble::Fault(
                fault,
                reason + "; `\"create_missing_nodes\": true` in the scenario creates it",
            ),
            other => other,
        }
    }

    fn copy(&mut self, env: Env, how: &Assignment, overwritten: &mut Vec<Overwritten>) -> Tried<()> {
        let source = match self.source(env, &how.from)? {
            Some(source) => source,
            None if how.ignore_missing => return Ok(()),
            None => return Err(selects_nothing(&how.from)),
        };
        match (source, &how.to) {
            (Source::Message(message), Spec::Variable { name, part: None, query: None }) => {
                let old = self.current(env, name, true);
                let differs =
                    old.of.name.as_ref().zip(message.of.name.as_ref()).is_some_and(|(old, new)| old != new);
                if differs || !old.of.is_message() {
                    return Err(mismatch(format!("`{name}` is not of the message's type")));
                }
                overwritten.push(Overwritten::Variable(name.clone(), old.clone()));
                self.store(
                    env,
                    name,
                    Value { of: Type::message(old.of.name.or(message.of.name)), parts: message.parts },
                )
            }
            (Source::Message(_), _) => {
                Err(mismatch("a whole message can only be copied to a message variable"))
            }
            (Source::Content(Content::Element(reference)), Spec::PartnerLink { name, .. }) => {
                if !is_supported(&reference) {
                    return Err(standard(
                        "unsupportedReference",
                        "the value is no endpoint reference of a known scheme",
                    ));
                }
                self.admit(&reference)?;
                let owner = self.partner_link(env, name).0;
                self.record(owner, format!("partner link {name}"), || reference.text().trim().into());
                let old = self.frame_mut(owner).endpoints.insert(name.clone(), reference);
                overwritten.push(Overwritten::Endpoint(owner, name.clone(), old));
                Ok(())
            }
            (Source::Content(content), to) => {
                let location = match self.selected(env, to)? {
                    Some(location) => Some(location),
                    None if how.create_missing || self.scenario.create_missing_nodes => {
                        if let Some(variable) = to.variable() {
                            let old = self.variable(env, variable).cloned().unwrap_or_default();
                            overwritten.push(Overwritten::Variable(variable.into(), old));
                        }
                        self.created(env, to)?
                    }
                    None => None,
                };
                let location = location.ok_or_else(|| self.missing_target(to))?;
                let Root { variable, part } = &location.root;
                overwritten.push(Overwritten::Variable(
                    variable.clone(),
                    self.current(env, variable, !part.is_empty()),
                ));
                self.replace(env, &location, content, how)
            }
        }
    }

    /// Evaluates with a fresh [`Evaluation`], and accounts for the work.
    pub fn evaluate<T>(
        &mut self,
        env: Env,
        writing: bool,
        ask: impl FnOnce(&mut Evaluation) -> Tried<T>,
    ) -> Tried<T> {
        let mut evaluation = Evaluation::new(self, env, writing);
        let outcome = ask(&mut evaluation);
        self.work += 200 + evaluation.weight / 8;
        outcome
    }

    /// The part, and the query in it, where a variable has a property.
    pub fn property(
        &self,
        env: Env,
        variable: &str,
        property: &QName,
    ) -> Tried<(Root, Option<&'a Expression>)> {
        let alias = self.wsdl.alias(property, &self.current(env, variable, true).of).ok_or_else(|| {
            let message =
                format!("no WSDL file at hand says where `{variable}` has the property `{}`", property.local);
            Trouble::Halt("wsdl", message)
        })?;
        Ok((Root::new(variable, &alias.part), alias.query.as_ref()))
    }

    /// Refuses a part that the variable's type is known not to have.
    pub fn check_part(&self, of: &Type, Root { variable, part }: &Root) -> Tried<()> {
        let has_part = match self.wsdl.parts(of) {
            Some(parts) => part.is_empty() || parts.iter().any(|(name, _)| name == part),
            None => of.is_message() || part.is_empty(),
        };
        if has_part {
            Ok(())
        } else {
            Err(standard("selectionFailure", format!("`{variable}` has no part `{part}`")))
        }
    }

    /// What a part starts from when it is first written.
    pub fn blank(&self, of: &Type, root: &Root) -> Xml {
        self.wsdl.part_type(of, &root.part).blank(if of.is_message() { &root.part } else { &root.variable })
    }

    /// A part as a source. One of a simple type is a text.
    pub fn content(&self, value: &Value, part: &str) -> Option<Content> {
        let xml = value.part(part)?;
        let is_simple = self.wsdl.part_type(&value.of, part).simple().is_some();
        Some(if is_simple { Content::Text(xml.text()) } else { Content::Element(Xml::clone(xml)) })
    }

    /// The part and query of the two specs that name a variable.
    fn named<'s>(&self, env: Env, spec: &'s Spec) -> Tried<(Root, Option<&'s Expression>)>
    where
        'a: 's,
    {
        match spec {
            Spec::Variable { name, part, query } => {
                Ok((Root::new(name, part.as_deref().unwrap_or("")), query.as_ref()))
            }
            Spec::Property { variable, property } => self.property(env, variable, property),
            Spec::Unsupported(what) => Err(unsupported(what)),
            Spec::Opaque => Err(unsupported("a copy that is opaque or left out")),
            _ => Err(mismatch("this value cannot be copied there")),
        }
    }

    fn source(&mut self, env: Env, from: &Spec) -> Tried<Option<Source>> {
        let content = |selected: Selected| selected.map(|(content, _)| Source::Content(content));
        match from {
            Spec::Expression(expression) => {
                self.evaluate(env, false, |it| it.select(expression)).map(content)
            }
            Spec::Literal(literal) => {
                let element = literal.elements().next().map(|element| Content::Element(element.into()));
                Ok(Some(Source::Content(element.unwrap_or_else(|| Content::Text(literal.text())))))
            }
            Spec::PartnerLink { name, my_role } => {
                Ok(Some(Source::Content(Content::Element(self.endpoint(env, name, *my_role)?))))
            }
            _ => {
                let (root, query) = self.named(env, from)?;
                let value = self.current(env, &root.variable, !root.part.is_empty());
                self.check_part(&value.of, &root)?;
                if value.of.is_message() && root.part.is_empty() && query.is_none() {
                    let is_empty = value.parts.is_empty()
                        && self.wsdl.parts(&value.of).is_none_or(|parts| !parts.is_empty());
                    return if is_empty {
                        Err(uninitialized(&root))
                    } else {
                        Ok(Some(Source::Message(value)))
                    };
                }
                match (query, value.part(&root.part)) {
                    (_, None) => Err(uninitialized(&root)),
                    (Some(query), Some(xml)) => {
                        self.evaluate(env, false, |it| it.query(root, xml, query)).map(content)
                    }
                    (None, _) => Ok(self.content(&value, &root.part).map(Source::Content)),
                }
            }
        }
    }

    fn endpoint(&self, env: Env, name: &str, my_role: bool) -> Tried<Xml> {
        let (owner, link) = self.partner_link(env, name);
        match self.frame(owner).endpoints.get(name) {
            _ if my_role => Ok(deployed_endpoint(name, "myRole")),
            Some(reference) => Ok(reference.clone()),
            None if link.is_some_and(|link| link.initialize == Some(false)) => {
                Err(standard("uninitializedPartnerRole", format!("`{name}` has no partner yet")))
            }
            None => Ok(deployed_endpoint(name, "partnerRole")),
        }
    }

    /// The node that a to-spec selects, if there is one.
    pub fn selected(&mut self, env: Env, to: &Spec) -> Tried<Option<Location>> {
        let selected = if let Spec::Expression(expression) = to {
            self.evaluate(env, true, |it| it.select(expression))?
        } else {
            let (root, query) = self.named(env, to)?;
            let value = self.current(env, &root.variable, !root.part.is_empty());
            self.check_part(&value.of, &root)?;
            if value.of.is_message() && root.part.is_empty() {
                return Err(mismatch(format!(
                    "`{}` is a message variable, and the source is no message",
                    root.variable
                )));
            }
            let Some(query) = query else { return Ok(Some(Location { root, ..Location::default() })) };
            let xml =
                value.part(&root.part).cloned().unwrap_or_else(|| Rc::new(self.blank(&value.of, &root)));
            self.evaluate(env, false, |it| it.query(root, &xml, query))?
        };
        Ok(selected.and_then(|(_, location)| location))
    }

    /// Replaces a node by the rules of section 8.4.2.
    pub fn replace(
        &mut self,
        env: Env,
        location: &Location,
        content: Content,
        how: &Assignment,
    ) -> Tried<()> {
        let root = &location.root;
        let mut value = self.current(env, &root.variable, !root.part.is_empty());
        let of = self.wsdl.part_type(&value.of, &root.part);
        let old = match (value.part(&root.part), &content) {
            (Some(xml), _) => Xml::clone(xml),
            // Without its WSDL, the best guess at a part's element is the first that is copied to it.
            (None, Content::Element(source)) if of.name.is_none() => {
                Xml { name: source.name.clone(), ..Xml::default() }
            }
            (None, _) => self.blank(&value.of, root),
        };
        let mut whole = Content::Element(old);
        let node = location.path.iter().try_fold(&mut whole, |node, &index| match node {
            Content::Element(element) => element.children.get_mut(index),
            Content::Text(_) => None,
        });
        let is_top = location.path.is_empty();
        let content = if is_top && location.attribute.is_none() && of.simple().is_some() {
            Content::Text(content.text())
        } else {
            content
        };
        match (node, location.attribute, content) {
            (Some(Content::Element(target)), None, content) if how.append => target.children.push(content),
            (Some(Content::Element(target)), None, Content::Element(source)) if how.keep_name => {
                if is_top && of.sort == Sort::Element && of.name.as_ref() != Some(&source.name) {
                    return Err(mismatch(format!(
                        "`{}` is not the element that `{}` holds",
                        source.name.local, root.variable
                    )));
                }
                *target = source;
            }
            _ if how.keep_name => {
                return Err(mismatch("`keepSrcElementName` needs an element on both sides"));
            }
            (Some(Content::Element(target)), None, content) => {
                *target = std::mem::take(target).filled(content)
            }
            (Some(Content::Element(target)), Some(index), content) => {
                target.attributes[index].1 = content.text()
            }
            (Some(Content::Text(text)), _, content) => *text = content.text(),
            (None, ..) => return Err(standard("selectionFailure", "the target is not in its variable")),
        }
        if let Content::Element(xml) = whole {
            value.set(&root.part, Rc::new(xml));
        }
        self.store(env, &root.variable, value)
    }
}

fn selects_nothing(spec: &Spec) -> Trouble {
    let what = match spec {
        Spec::Expression(written) | Spec::Variable { query: Some(written), .. } => {
            format!("`{}`", shortened(&written.text, 80))
        }
        _ => "the property's query".into(),
    };
    standard("selectionFailure", format!("{what} selects no node"))
}
