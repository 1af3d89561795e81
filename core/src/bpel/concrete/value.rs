//! What variables and messages hold.

use crate::bpel::data_syntax::Sort;
use crate::bpel::syntax::QName;
use crate::bpel::xml::{Element, Node, split};
use quick_xml::escape::{escape, partial_escape};
use std::rc::Rc;

/// What a node weighs beside its text, roughly in bytes of memory.
const NODE_WEIGHT: usize = 128;

/// An element. A value of a simple type is the text of one, which is named after its part or variable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Xml {
    pub name: QName,
    pub attributes: Vec<(QName, String)>,
    pub children: Vec<Content>,
    /// The namespaces of its own name and its attributes' that were written with a prefix, each with that prefix.
    pub prefixes: Vec<(String, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    Element(Xml),
    Text(String),
}

/// The message type, element or type of a variable or part, as far as it is known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Type {
    pub sort: Sort,
    pub name: Option<QName>,
}

/// A variable's content, a message or a fault's data: the parts that are initialised.
///
/// What is not a message has one part, with the empty name. So has a message whose part no WSDL names.
#[derive(Clone, Debug, Default)]
pub struct Value {
    pub of: Type,
    pub parts: Vec<(String, Rc<Xml>)>,
}

impl Type {
    pub fn message(name: Option<QName>) -> Type {
        Type { sort: Sort::Message, name }
    }

    pub fn is_message(&self) -> bool {
        self.sort == Sort::Message
    }

    /// The name of the built-in simple type, if it is one.
    pub fn simple(&self) -> Option<&str> {
        self.name.as_ref().filter(|_| self.sort == Sort::Type)?.built_in()
    }

    /// An element with nothing in it, for a part or variable of this type and name.
    pub fn blank(&self, holder: &str) -> Xml {
        let declared = self.name.clone().filter(|_| self.sort == Sort::Element);
        let local = if holder.is_empty() { "value" } else { holder }.into();
        Xml { name: declared.unwrap_or(QName { namespace: String::new(), local }), ..Xml::default() }
    }
}

impl Value {
    fn position(&self, part: &str) -> Option<usize> {
        self.parts.iter().position(|(name, _)| name == part || (name.is_empty() && self.of.is_message()))
    }

    pub fn part(&self, part: &str) -> Option<&Rc<Xml>> {
        self.position(part).map(|at| &self.parts[at].1)
    }

    pub fn set(&mut self, part: &str, xml: Rc<Xml>) {
        match self.position(part) {
            Some(at) => self.parts[at] = (part.into(), xml),
            None => self.parts.push((part.into(), xml)),
        }
    }

    pub fn only_part(&self) -> Option<&Rc<Xml>> {
        if let [(_, only)] = &self.parts[..] { Some(only) } else { None }
    }

    /// The only part as text, or an object of the parts.
    pub fn to_json(&self) -> serde_json::Value {
        match &self.parts[..] {
            [] => serde_json::Value::Null,
            [(_, only)] => only.shown().into(),
            parts => parts.iter().map(|(name, xml)| (name.clone(), xml.shown())).collect(),
        }
    }
}

impl From<&Element> for Xml {
    fn from(element: &Element) -> Xml {
        let attribute = |(name, value): &(String, String)| {
            let namespace = match split(name).0 {
                "" => String::new(),
                prefix => element.namespaces.uri(prefix).to_string(),
            };
            (QName { namespace, local: split(name).1.into() }, value.clone())
        };
        let child = |node: &Node| match node {
            Node::Element(child) => Content::Element(child.into()),
            Node::Text(text, _) => Content::Text(text.clone()),
        };
        let names = element.attributes.iter().map(|(name, _)| name).chain([&element.tag]);
        let prefixes = names.map(|name| split(name).0).filter(|prefix| !prefix.is_empty());
        Xml {
            prefixes: prefixes
                .map(|prefix| (element.namespaces.uri(prefix).to_string(), prefix.into()))
                .collect(),
            name: QName { namespace: element.namespace.to_string(), local: element.local().into() },
            attributes: element.attributes.iter().map(attribute).collect(),
            children: element.children.iter().map(child).collect(),
        }
    }
}

impl Content {
    pub fn text(&self) -> String {
        match self {
            Content::Element(element) => element.text(),
            Content::Text(text) => text.clone(),
        }
    }
}

impl Xml {
    /// The prefix with which its name, or that of one of its attributes, was written.
    pub fn prefix(&self, name: &QName) -> Option<String> {
        self.prefixes
            .iter()
            .rfind(|(namespace, _)| *namespace == name.namespace)
            .map(|(_, prefix)| prefix.clone())
    }

    /// XPath's string value.
    pub fn text(&self) -> String {
        self.children.iter().map(Content::text).collect()
    }

    pub fn elements(&self) -> impl Iterator<Item = &Xml> {
        self.children
            .iter()
            .filter_map(|child| if let Content::Element(it) = child { Some(it) } else { None })
    }

    /// Takes the content of an element or a text, and keeps its own name (section 8.4.2).
    pub fn filled(mut self, content: Content) -> Xml {
        match content {
            Content::Element(mut source) => {
                let own = self.prefix(&self.name).map(|prefix| (self.name.namespace.clone(), prefix));
                source.prefixes.retain(|(namespace, _)| own.as_ref().is_none_or(|own| own.0 != *namespace));
                source.prefixes.extend(own);
                Xml { name: self.name, ..source }
            }
            Content::Text(text) => {
                self.children = Vec::from_iter((!text.is_empty()).then_some(Content::Text(text)));
                self
            }
        }
    }

    pub fn weight(&self) -> usize {
        let name = |name: &QName| NODE_WEIGHT + name.namespace.len() + name.local.len();
        let child = |child: &Content| match child {
            Content::Element(element) => element.weight(),
            Content::Text(text) => NODE_WEIGHT + text.len(),
        };
        let attributes: usize = self.attributes.iter().map(|(key, value)| name(key) + value.len()).sum();
        name(&self.name) + attributes + self.children.iter().map(child).sum::<usize>()
    }

    pub fn depth(&self) -> usize {
        1 + self.elements().map(Xml::depth).max().unwrap_or(0)
    }

    /// The text of an element that has no more than that, and otherwise its markup.
    pub fn shown(&self) -> String {
        if self.elements().next().is_none()
            && self.attributes.iter().all(|(name, _)| !name.namespace.is_empty())
        {
            return self.text().trim().into();
        }
        let mut markup = String::new();
        self.write("", &mut markup);
        markup
    }

    fn write(&self, around: &str, out: &mut String) {
        let QName { namespace, local } = &self.name;
        out.extend(["<", local]);
        if namespace != around {
            out.extend([" xmlns=\"", &escape(namespace), "\""]);
        }
        for (index, (name, value)) in self.attributes.iter().enumerate() {
            let prefix = match &*name.namespace {
                "" => String::new(),
                "http://www.w3.org/XML/1998/namespace" => "xml:".into(),
                namespace => format!("xmlns:a{index}=\"{}\" a{index}:", escape(namespace)),
            };
            out.extend([" ", &prefix, &name.local, "=\"", &escape(value), "\""]);
        }
        if self.children.is_empty() {
            return out.push_str("/>");
        }
        out.push('>');
        for child in &self.children {
            match child {
                Content::Element(element) => element.write(namespace, out),
                Content::Text(text) if text.trim().is_empty() && text.contains('\n') => {}
                Content::Text(text) => out.push_str(&partial_escape(text)),
            }
        }
        out.extend(["</", local, ">"]);
    }
}
