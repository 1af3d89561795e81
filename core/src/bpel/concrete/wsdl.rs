//! What a run needs of WSDL 1.1: messages, operations, partner link types and property aliases.

use super::value::Type;
use crate::bpel::data_syntax::{Expression, Sort};
use crate::bpel::parse::{self, declared_type, expression};
use crate::bpel::syntax::{ActivityId, Kind, Message, On, Process, QName};
use crate::bpel::xml::{self, Element};
use crate::text::{Diagnostic, Parsed};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Definitions {
    messages: FxHashMap<QName, Vec<(String, Type)>>,
    operations: FxHashMap<(QName, String), Operation>,
    /// The port type of each role of each partner link type.
    roles: FxHashMap<(QName, String), QName>,
    properties: FxHashMap<QName, Type>,
    /// By the property and the type that has it.
    aliases: FxHashMap<(QName, Sort, QName), Alias>,
}

pub struct Operation {
    pub namespace: String,
    pub input: Option<QName>,
    pub output: Option<QName>,
    pub faults: FxHashMap<String, QName>,
}

pub struct Alias {
    pub part: String,
    pub query: Option<Expression>,
}

fn type_of(element: &Element) -> Type {
    let (name, sort) = declared_type(element).unzip();
    Type { sort: sort.unwrap_or(Sort::Type), name }
}

/// The locations of the WSDL files that a process or a WSDL file imports, as written.
pub fn wsdl_imports(text: &str) -> Vec<String> {
    let Ok(top) = xml::parse(text) else { return Vec::new() };
    top.elements().flat_map(parse::imports).map(|import| import.location).collect()
}

impl Definitions {
    /// Adds what a WSDL file defines. A schema is accepted, and adds nothing.
    pub fn add(&mut self, text: &str) -> Parsed<()> {
        let top = xml::parse(text)?;
        let Some(root) = top.child("definitions").or(top.child("schema")) else {
            let span = top.elements().next().map(|root| root.head).unwrap_or_default();
            return Err(Diagnostic::error("wrong-kind", span, "expected the `<definitions>` of WSDL 1.1"));
        };
        let namespace = root.string("targetNamespace").unwrap_or_default();
        let own_name = |element: &Element| element.string("name").unwrap_or_default();
        for element in root.elements() {
            let name = QName { namespace: namespace.clone(), local: own_name(element) };
            match element.local() {
                "message" => {
                    self.messages.insert(
                        name,
                        element.all("part").map(|part| (own_name(part), type_of(part))).collect(),
                    );
                }
                "portType" => {
                    let operation = |it| ((name.clone(), own_name(it)), Operation::read(it, &namespace));
                    self.operations.extend(element.all("operation").map(operation));
                }
                "partnerLinkType" => self.roles.extend(element.all("role").filter_map(|role| {
                    // In 1.1 the port type is an element.
                    let port_type =
                        role.qname("portType").or_else(|| role.child("portType")?.qname("name"))?;
                    Some(((name.clone(), own_name(role)), port_type))
                })),
                "property" => _ = self.properties.insert(name, type_of(element)),
                "propertyAlias" => {
                    if let Some((property, (of, sort))) =
                        element.qname("propertyName").zip(declared_type(element))
                    {
                        let query = expression(element, "query").filter(|query| !query.text.is_empty());
                        let alias = Alias { part: element.string("part").unwrap_or_default(), query };
                        self.aliases.insert((property, sort, of), alias);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn parts(&self, of: &Type) -> Option<&[(String, Type)]> {
        self.messages.get(of.name.as_ref().filter(|_| of.is_message())?).map(Vec::as_slice)
    }

    /// The type of a part of a message. Anything else is its own only part.
    pub fn part_type(&self, of: &Type, part: &str) -> Type {
        if !of.is_message() {
            return of.clone();
        }
        let declared = self.parts(of).and_then(|parts| parts.iter().find(|(name, _)| name == part));
        declared.map_or(Type { sort: Sort::Type, name: None }, |(_, of)| of.clone())
    }

    pub fn operation(&self, link_type: &QName, role: &str, name: &str) -> Option<&Operation> {
        let port_type = self.roles.get(&(link_type.clone(), role.into()))?;
        self.operations.get(&(port_type.clone(), name.into()))
    }

    /// Notes in the process which elements its messages hold, and which of its operations have an output.
    pub fn describe(&self, process: &mut Process) {
        for (name, parts) in &self.messages {
            let element = match &parts[..] {
                [(_, only)] if only.sort == Sort::Element => only.name.clone(),
                _ => None,
            };
            process.message_elements.insert(name.clone(), element);
        }
        for id in process.ids().filter(|_| !self.operations.is_empty()) {
            let scopes = process.ancestors(id).filter_map(|id| process.scope(id));
            let links: Vec<_> = scopes.flat_map(|scope| scope.declarations.partner_links.clone()).collect();
            let has_output = |message: &Message| {
                let link = links.iter().find(|link| link.name == message.partner_link)?;
                let operation =
                    self.operation(link.link_type.as_ref()?, link.my_role.as_ref()?, &message.operation)?;
                Some(operation.output.is_some())
            };
            let describe = |message: &mut Message| message.data.answered = has_output(message);
            let triggers = match &mut process.activities[id.0 as usize].kind {
                Kind::Receive(message) => {
                    describe(message);
                    continue;
                }
                Kind::Pick(triggers) => triggers,
                Kind::Scope(scope) => &mut scope.events,
                _ => continue,
            };
            for trigger in triggers {
                if let On::Message(message) = &mut trigger.on {
                    describe(message);
                }
            }
        }
    }

    /// What these files define. Those that are no WSDL add nothing.
    pub fn at_hand<'a>(texts: impl Iterator<Item = &'a str>) -> Definitions {
        let mut definitions = Definitions::default();
        texts.for_each(|text| _ = definitions.add(text));
        definitions
    }

    pub fn port_type(&self, link_type: &QName, role: &str) -> Option<&QName> {
        self.roles.get(&(link_type.clone(), role.into()))
    }

    /// The names of the faults that the operation of an invoke declares.
    pub fn faults_of(&self, process: &Process, invoke: ActivityId, message: &Message) -> Vec<String> {
        let scopes = process.ancestors(invoke).filter_map(|id| process.scope(id));
        let mut links = scopes.flat_map(|scope| &scope.declarations.partner_links);
        let link = links.find(|link| link.name == message.partner_link);
        let operation = link.and_then(|it| {
            self.operation(it.link_type.as_ref()?, it.partner_role.as_ref()?, &message.operation)
        });
        crate::model::distinct(operation.into_iter().flat_map(|operation| operation.faults.keys().cloned()))
    }

    pub fn alias(&self, property: &QName, of: &Type) -> Option<&Alias> {
        self.aliases.get(&(property.clone(), of.sort, of.name.clone()?))
    }

    pub fn property(&self, property: &QName) -> Option<&Type> {
        self.properties.get(property)
    }
}

impl Operation {
    fn read(element: &Element, namespace: &str) -> Operation {
        let message = |name| element.child(name)?.qname("message");
        let fault = |fault: &Element| Some((fault.string("name")?, fault.qname("message")?));
        let faults = element.all("fault").filter_map(fault).collect();
        Operation { namespace: namespace.into(), input: message("input"), output: message("output"), faults }
    }
}
