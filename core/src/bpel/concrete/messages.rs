//! Receiving, replying and invoking (sections 10.3 and 10.4).

use super::assign::deployed_endpoint;
use super::journal::{Happening, shortened};
use super::scenario::{Reply, fits, names, plain};
use super::value::{Content, Type, Value, Xml};
use super::world::{Thrown, Tried, Trouble, World, standard};
use super::wsdl::Operation;
use super::xpath::{Location, Root, uninitialized};
use crate::bpel::data_syntax::{Assignment, Initiate, Payload};
use crate::bpel::semantics::{Env, Place};
use crate::bpel::syntax::{Catch, Message, QName};
use crate::bpel::xml;
use serde_json::Value as Json;
use std::rc::Rc;

/// A message from the scenario, on its way into a receive.
pub struct Delivery {
    /// Its position among the replies, if it is a request.
    pub request: Option<usize>,
    pub message: Value,
    /// Set when another receive could take it too.
    pub clash: Option<Trouble>,
}

/// A request that has been received and not yet answered.
pub struct Open {
    pub instance: usize,
    pub request: usize,
    exchange: Exchange,
    /// `missingReply` has been raised for it.
    reported: bool,
}

/// What pairs a reply with its request. The partner link and the message exchange are those of one frame.
#[derive(PartialEq, Eq)]
struct Exchange {
    link: (Env, String),
    operation: String,
    name: (Env, Option<String>),
}

fn bad_value(message: String) -> Trouble {
    Trouble::Halt("scenario", message)
}

impl<'a> World<'a> {
    pub fn operation(&self, env: Env, message: &Message, mine: bool) -> Option<&'a Operation> {
        let link = self.partner_link(env, &message.partner_link).1?;
        let role = if mine { &link.my_role } else { &link.partner_role };
        self.wsdl.operation(link.link_type.as_ref()?, role.as_ref()?, &message.operation)
    }

    /// The type of a message, by the WSDL or else by its variable.
    pub fn message_type(&self, env: Env, declared: Option<&QName>, payload: &Payload) -> Type {
        let variable = payload
            .variable
            .as_ref()
            .and_then(|name| self.variable(env, name))
            .filter(|it| it.of.is_message());
        Type::message(declared.or(variable.and_then(|variable| variable.of.name.as_ref())).cloned())
    }

    /// A message of this type from a value of the scenario.
    pub fn message_from(&self, of: Type, written: &Json) -> Tried<Value> {
        let declared = self.wsdl.parts(&of);
        let listed = || {
            declared
                .unwrap_or_default()
                .iter()
                .map(|part| format!("`{}`", part.0))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let given: Vec<(&str, &Json)> = match (written, declared) {
            (Json::Object(parts), _) => parts.iter().map(|(name, part)| (name.as_str(), part)).collect(),
            (Json::Null, _) | (_, Some([])) => Vec::new(),
            (_, Some([(only, _)])) => vec![(only, written)],
            (_, None) => vec![("", written)],
            _ => {
                return Err(bad_value(format!(
                    "this message has the parts {}; give an object with a value for each",
                    listed()
                )));
            }
        };
        let mut message = Value { of, parts: Vec::new() };
        for (name, part) in given {
            if declared.is_some_and(|parts| parts.iter().all(|part| part.0 != name)) {
                return Err(bad_value(format!("this message has no part `{name}`, only {}", listed())));
            }
            let of = self.wsdl.part_type(&message.of, name);
            message.parts.push((name.into(), Rc::new(part_from(&of, name, part)?)));
        }
        Ok(message)
    }

    fn exchange(&self, env: Env, message: &Message) -> Exchange {
        let name = message.data.exchange.clone();
        let owner = match &name {
            Some(name) => self.declarer(env, |declared| declared.exchanges.contains(name)),
            None => self.owner(env, |frame| frame.exchanges),
        };
        let link = (self.partner_link(env, &message.partner_link).0, message.partner_link.clone());
        Exchange { link, operation: message.operation.clone(), name: (owner, name) }
    }

    /// Fails for the open requests whose partner link or message exchange ends with this frame, or has ended
    /// with one inside it. One fault covers them all, and none is reported again (section 12.2).
    pub fn check_orphans(&mut self, frame: Env) -> Tried<()> {
        let mut outcome = Ok(());
        for index in 0..self.open.len() {
            let Open { exchange, reported, .. } = &self.open[index];
            let is_inside = |owner| self.chain(owner).any(|around| around == frame);
            if !reported && (is_inside(exchange.link.0) || is_inside(exchange.name.0)) {
                let reason = format!("the request for `{}` is still open", exchange.operation);
                outcome = outcome.and(Err(standard("missingReply", reason)));
                self.open[index].reported = true;
            }
        }
        outcome
    }

    fn log_message(&mut self, place: Place, event: String, shown: &Json) {
        let text =
            if shown.is_null() { event } else { format!("{event}: {}", shortened(&plain(shown), 200)) };
        self.log(place.at, Happening::Message, &text);
    }

    pub fn receive(&mut self, place: Place, message: &Message) -> Tried<()> {
        let Some(Delivery { request, message: received, mut clash }) = self.delivery.take() else {
            return Ok(());
        };
        if let Some(request) = request {
            let exchange = self.exchange(place.env, message);
            if self.open.iter().any(|open| open.exchange == exchange) {
                let reason = format!("an earlier request for `{}` is still open", message.operation);
                clash.get_or_insert(standard("conflictingRequest", reason));
            }
            self.open.push(Open { instance: self.instance, request, exchange, reported: false });
        }
        let outcome = clash.map_or(Ok(()), Err).and_then(|()| {
            message
                .data
                .correlations
                .iter()
                .try_for_each(|it| self.correlate(place, &it.set, it.initiate, &received))?;
            self.unpack(place.env, &message.data.received, &received)
        });
        self.log_message(place, message.event("receive"), &received.to_json());
        outcome
    }

    pub fn reply(&mut self, place: Place, message: &Message, fault: Option<&QName>) -> Tried<()> {
        let exchange = self.exchange(place.env, message);
        let Some(index) = self.open.iter().position(|open| open.exchange == exchange) else {
            return Err(standard(
                "missingRequest",
                format!("no request for `{}` is open", message.operation),
            ));
        };
        let declared = self.operation(place.env, message, true).and_then(|operation| match fault {
            Some(fault) => operation.faults.get(&fault.local),
            None => operation.output.as_ref(),
        });
        let sent = self.pack(place.env, declared, &message.data.sent)?;
        message
            .data
            .correlations
            .iter()
            .try_for_each(|it| self.correlate(place, &it.set, it.initiate, &sent))?;
        let value = sent.to_json();
        let reply = match fault {
            Some(fault) => Reply::Fault { fault: fault.local.clone(), value },
            None => Reply::Value { value },
        };
        self.log_message(place, message.event("reply"), &reply.to_string().into());
        self.replies[self.open.remove(index).request] = Some(reply);
        Ok(())
    }

    pub fn invoke(&mut self, place: Place, message: &Message) -> Tried<()> {
        let (operation, data) = (self.operation(place.env, message, false), &message.data);
        let sent = self.pack(place.env, operation.and_then(|it| it.input.as_ref()), &data.sent)?;
        let mut on_request = data.correlations.iter().filter(|it| it.on_request);
        on_request.try_for_each(|it| self.correlate(place, &it.set, it.initiate, &sent))?;
        let (link, request) = (&message.partner_link, sent.to_json());
        let owner = self.partner_link(place.env, link).0;
        self.frame_mut(owner)
            .endpoints
            .entry(link.clone())
            .or_insert_with(|| deployed_endpoint(link, "partnerRole"));
        self.log_message(place, message.event("invoke"), &request);

        let rule =
            self.scenario.partners.iter().filter(|_| operation.is_none_or(|it| it.output.is_some())).find(
                |rule| {
                    names(&rule.operation, link, &message.operation)
                        && rule.when.as_ref().is_none_or(|when| fits(when, &request))
                },
            );
        let Some(rule) = rule else {
            let halt = bad_value(format!(
                "no partner's rule answers `{}` here; add one to the scenario",
                message.operation
            ));
            return if data.request_response { Err(halt) } else { Ok(()) };
        };
        let written = if rule.echo { Some(&request) } else { rule.value.as_ref() };
        if let Some(fault) = &rule.fault {
            return Err(self.partner_fault(place, operation, fault, written)?);
        }
        if !data.request_response {
            return Ok(());
        }
        let of = self.message_type(place.env, operation.and_then(|it| it.output.as_ref()), &data.received);
        let answer = self.message_from(of, written.unwrap_or(&Json::Null))?;
        for correlation in data.correlations.iter().filter(|it| it.on_response) {
            // Where the request has initiated the set, the answer must agree with it.
            let initiate = if correlation.on_request { Initiate::No } else { correlation.initiate };
            self.correlate(place, &correlation.set, initiate, &answer)?;
        }
        self.unpack(place.env, &data.received, &answer)?;
        self.log_message(place, format!("{link} answers"), &answer.to_json());
        Ok(())
    }

    /// A fault that is written without its namespace is the one that a catch around the invoke names.
    fn partner_fault(
        &self,
        place: Place,
        operation: Option<&Operation>,
        fault: &str,
        data: Option<&Json>,
    ) -> Tried<Trouble> {
        let written = fault.strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let local = written.map_or(xml::split(fault).1, |(_, local)| local);
        let scopes = self.process.ancestors(place.at).filter_map(|id| self.process.scope(id));
        let catches = scopes.flat_map(|scope| &scope.catches);
        let catches: Vec<&Catch> =
            catches.filter(|it| it.fault.as_ref().is_some_and(|it| it.local == local)).collect();
        let caught =
            catches.iter().find_map(|catch| catch.fault.as_ref()).map(|name| name.namespace.as_str());
        let namespace =
            written.map(|(namespace, _)| namespace).or(caught).or(operation.map(|it| it.namespace.as_str()));
        let name = QName { namespace: namespace.unwrap_or_default().into(), local: local.into() };
        let of = match operation.and_then(|operation| operation.faults.get(local)) {
            Some(declared) => Type::message(Some(declared.clone())),
            None => {
                catches.iter().find_map(|catch| catch.variable.as_ref()).map(Type::from).unwrap_or_default()
            }
        };
        let data = data.map(|data| self.message_from(of, data)).transpose()?;
        Ok(Trouble::Fault(Box::new(Thrown { name, data }), "the partner answered with it".into()))
    }

    /// The message that a variable or `toParts` make. Every part must have a value.
    fn pack(&mut self, env: Env, declared: Option<&QName>, payload: &Payload) -> Tried<Value> {
        let mut message = Value { of: self.message_type(env, declared, payload), parts: Vec::new() };
        let parts = self.wsdl.parts(&message.of);
        if let Some(name) = &payload.variable {
            let value = self.whole(env, name)?;
            message.parts = match (value.only_part(), parts) {
                (Some(only), Some([(part, _)])) => vec![(part.clone(), only.clone())],
                _ => value.parts,
            };
        }
        for (part, name) in &payload.parts {
            let content = self
                .content(&self.current(env, name, false), "")
                .ok_or_else(|| uninitialized(&Root::new(name, "")))?;
            message.set(part, Rc::new(self.wsdl.part_type(&message.of, part).blank(part).filled(content)));
        }
        message.parts.iter().try_for_each(|(_, xml)| self.admit(xml))?;
        Ok(message)
    }

    /// A variable that is initialised, in all its parts.
    pub fn whole(&self, env: Env, name: &str) -> Tried<Value> {
        let value = self.current(env, name, true);
        let missing = match self.wsdl.parts(&value.of) {
            Some(parts) => parts.iter().map(|part| part.0.as_str()).find(|part| value.part(part).is_none()),
            None => value.parts.is_empty().then_some(""),
        };
        missing.map_or(Ok(value), |part| Err(uninitialized(&Root::new(name, part))))
    }

    /// Stores a message, or a fault's data, in a variable or by `fromParts`.
    pub fn unpack(&mut self, env: Env, payload: &Payload, message: &Value) -> Tried<()> {
        if let Some(name) = &payload.variable {
            let of = self.current(env, name, message.of.is_message()).of;
            let value = match message.only_part() {
                Some(only) if !of.is_message() => Value { of, parts: vec![(String::new(), only.clone())] },
                _ => Value {
                    of: Type { name: of.name.or(message.of.name.clone()), ..of },
                    parts: message.parts.clone(),
                },
            };
            self.store(env, name, value)?;
        }
        for (part, name) in &payload.parts {
            let content = self
                .content(message, part)
                .ok_or_else(|| standard("selectionFailure", format!("the message has no `{part}`")))?;
            let location = Location { root: Root::new(name, ""), ..Location::default() };
            self.replace(env, &location, content, &Assignment::default())?;
        }
        Ok(())
    }
}

/// A part from a text, which is its content or, if it is the right element, the part itself.
fn part_from(of: &Type, name: &str, written: &Json) -> Tried<Xml> {
    let blank = of.blank(name);
    let text = match written {
        Json::Array(_) | Json::Object(_) => {
            return Err(bad_value("a part is a number, a boolean, a text or XML in a text".into()));
        }
        Json::String(text) => text.clone(),
        Json::Null => String::new(),
        _ => written.to_string(),
    };
    if !text.trim_start().starts_with('<') || of.simple().is_some() {
        return Ok(blank.filled(Content::Text(text)));
    }
    let top = xml::parse(&text)
        .map_err(|error| bad_value(format!("a value of the scenario is not XML: {}", error.message)))?;
    let content = Xml::from(&top);
    let mut roots = content.elements();
    Ok(match (roots.next(), roots.next()) {
        (Some(only), None) if of.name.is_none() => only.clone(),
        (Some(only), None) if only.name.local == blank.name.local => {
            blank.filled(Content::Element(only.clone()))
        }
        _ => blank.filled(Content::Element(content.clone())),
    })
}
