//! XML as people paste it: a tree with spans, in which a prefix need not be declared.

mod brackets;
mod entities;
mod parse;

use super::syntax::QName;
use crate::text::Span;
pub use parse::parse;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Debug, Default)]
pub struct Element {
    pub namespace: Rc<str>,
    /// As written, with its prefix.
    pub tag: String,
    /// Without the namespace declarations.
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Node>,
    pub namespaces: Namespaces,
    pub span: Span,
    /// The start tag, which is where a message about the element points.
    pub head: Span,
}

#[derive(Clone, Debug)]
pub enum Node {
    Element(Element),
    /// The span leaves out the blanks around it.
    Text(String, Span),
}

/// The prefixes in force at some place. The default namespace has the empty prefix.
#[derive(Clone, Debug, Default)]
pub struct Namespaces(Option<Rc<(Declared, Namespaces)>>);

type Declared = FxHashMap<String, Rc<str>>;

/// The prefix, which may be empty, and the local part.
pub fn split(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

impl Namespaces {
    fn with(&self, declared: FxHashMap<String, Rc<str>>) -> Namespaces {
        if declared.is_empty() { self.clone() } else { Namespaces(Some(Rc::new((declared, self.clone())))) }
    }

    pub fn declared(&self, prefix: &str) -> Option<&Rc<str>> {
        let mut levels = std::iter::successors(self.0.as_ref(), |level| level.1.0.as_ref());
        levels.find_map(|level| level.0.get(prefix))
    }

    /// An undeclared prefix `p` stands for the namespace `p:`, so that its names still differ from others.
    pub fn uri(&self, prefix: &str) -> Rc<str> {
        match (self.declared(prefix), prefix) {
            (Some(uri), _) => uri.clone(),
            (None, "") => "".into(),
            (None, "xml") => "http://www.w3.org/XML/1998/namespace".into(),
            (None, _) => format!("{prefix}:").into(),
        }
    }

    pub fn resolve(&self, name: &str) -> QName {
        let (prefix, local) = split(name.trim());
        QName { namespace: self.uri(prefix).to_string(), local: local.into() }
    }
}

impl Element {
    pub fn local(&self) -> &str {
        split(&self.tag).1
    }

    /// The value of an unprefixed attribute, without the blanks around it.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| attribute.1.trim())
    }

    /// Like `get`, but an empty value counts as none.
    pub fn string(&self, name: &str) -> Option<String> {
        self.get(name).filter(|value| !value.is_empty()).map(str::to_owned)
    }

    pub fn flag(&self, name: &str) -> Option<bool> {
        self.get(name).map(|value| ["yes", "true"].iter().any(|yes| value.eq_ignore_ascii_case(yes)))
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.flag(name) == Some(true)
    }

    pub fn qname(&self, name: &str) -> Option<QName> {
        self.get(name).filter(|value| !value.is_empty()).map(|value| self.namespaces.resolve(value))
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.children.iter().filter_map(|node| match node {
            Node::Element(element) => Some(element),
            Node::Text(..) => None,
        })
    }

    /// The children with this local name.
    pub fn all<'a>(&'a self, local: &'a str) -> impl Iterator<Item = &'a Element> {
        self.elements().filter(move |element| element.local() == local)
    }

    pub fn child(&self, local: &str) -> Option<&Element> {
        self.elements().find(|element| element.local() == local)
    }

    /// The `item`s of every `list` child, such as the `variable`s of `variables`.
    pub fn listed<'a>(&'a self, list: &'a str, item: &'a str) -> impl Iterator<Item = &'a Element> {
        self.all(list).flat_map(move |list| list.all(item))
    }

    /// The text directly inside.
    pub fn text(&self) -> String {
        let texts = self.children.iter().filter_map(|node| match node {
            Node::Text(text, _) => Some(text.as_str()),
            Node::Element(_) => None,
        });
        texts.collect()
    }

    pub fn contains(&self, wanted: &impl Fn(&Element) -> bool) -> bool {
        wanted(self) || self.elements().any(|child| child.contains(wanted))
    }
}
