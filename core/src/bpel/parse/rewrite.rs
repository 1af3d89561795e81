//! Writes BPEL's own elements into a document, in place of those of a vendor.

use crate::bpel::xml::{Element, Node};
use crate::text::Span;

/// Makes elements at the place of the one that they stand for.
#[derive(Clone, Copy)]
pub struct Builder<'a> {
    /// An element with no content, whose namespace they take.
    pub like: &'a Element,
    pub span: Span,
    pub head: Span,
}

impl Builder<'_> {
    pub fn element(
        self,
        tag: &str,
        attributes: &[(&str, &str)],
        inner: impl IntoIterator<Item = Node>,
    ) -> Element {
        Element {
            tag: tag.into(),
            attributes: attributes.iter().map(|&(name, value)| (name.into(), value.into())).collect(),
            children: inner.into_iter().collect(),
            span: self.span,
            head: self.head,
            ..self.like.clone()
        }
    }
}

pub fn without_content(element: &Element) -> Element {
    Element {
        namespace: element.namespace.clone(),
        namespaces: element.namespaces.clone(),
        ..Element::default()
    }
}

pub fn children_mut(element: &mut Element) -> impl Iterator<Item = &mut Element> {
    element.children.iter_mut().filter_map(|node| match node {
        Node::Element(child) => Some(child),
        Node::Text(..) => None,
    })
}
