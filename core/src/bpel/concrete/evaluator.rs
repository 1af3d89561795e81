//! Evaluates a compiled expression over a tree. The library walks the axes. Operators, predicates and functions
//! are evaluated here, so that every conversion follows XPath 1.0.

use crate::bpel::xpath::Value;
use xmloxide::tree::{Document, NodeKind};
use xmloxide::xpath::ast::{Axis, BinaryOp, Expr, Step};
use xmloxide::xpath::{XPathContext, XPathError, XPathNode, XPathValue};

const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
/// The variable through which nodes are handed to the library.
const NODES: &str = "nodes";

type Evaluated<T> = Result<T, XPathError>;

pub struct Evaluator<'d> {
    document: &'d Document,
    /// It has the variables and the prefixes.
    library: XPathContext<'d>,
}

/// The context node, and its position among how many (XPath 1.0, section 1).
#[derive(Clone, Copy)]
struct Focus {
    node: XPathNode,
    position: usize,
    size: usize,
}

impl<'d> Evaluator<'d> {
    pub fn evaluate(document: &'d Document, library: XPathContext<'d>, expr: &Expr) -> Evaluated<XPathValue> {
        let focus = Focus { node: XPathNode::Node(document.root()), position: 1, size: 1 };
        Evaluator { document, library }.any(expr, focus)
    }

    fn any(&mut self, expr: &Expr, focus: Focus) -> Evaluated<XPathValue> {
        Ok(match expr {
            Expr::Number(_) | Expr::String(_) | Expr::Variable(_) => self.library.evaluate(expr)?,
            Expr::BinaryOp { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                let first = self.any(left, focus)?.to_boolean();
                let is_decided = first == (*op == BinaryOp::Or);
                XPathValue::Boolean(if is_decided { first } else { self.any(right, focus)?.to_boolean() })
            }
            Expr::BinaryOp { op, left, right } => {
                scalar(self.value(left, focus)?.combine(*op, &self.value(right, focus)?))
            }
            Expr::UnaryNeg(inner) => XPathValue::Number(-self.value(inner, focus)?.number()),
            Expr::FunctionCall { name, args } => self.call(name, args, focus)?,
            Expr::Path { steps } => self.path(vec![focus.node], steps)?,
            Expr::RootPath { steps } => self.path(vec![XPathNode::Node(self.document.root())], steps)?,
            Expr::FilterPath { expr, steps } => {
                let start = self.nodes(expr, focus)?;
                self.path(start, steps)?
            }
            Expr::Filter { expr, predicates } => {
                let nodes = self.nodes(expr, focus)?;
                XPathValue::NodeSet(self.filter(nodes, predicates)?)
            }
            Expr::Union(left, right) => {
                XPathValue::NodeSet(in_order([self.nodes(left, focus)?, self.nodes(right, focus)?].concat()))
            }
        })
    }

    fn value(&mut self, expr: &Expr, focus: Focus) -> Evaluated<Value> {
        Ok(match self.any(expr, focus)? {
            XPathValue::Boolean(value) => Value::Boolean(value),
            XPathValue::Number(value) => Value::Number(value),
            XPathValue::String(text) => Value::Text(text),
            XPathValue::NodeSet(nodes) => {
                Value::Nodes(nodes.into_iter().map(|node| self.text(node)).collect())
            }
        })
    }

    fn nodes(&mut self, expr: &Expr, focus: Focus) -> Evaluated<Vec<XPathNode>> {
        match self.any(expr, focus)? {
            XPathValue::NodeSet(nodes) => Ok(nodes),
            other => {
                Err(XPathError::TypeError { expected: "node-set".into(), found: other.type_name().into() })
            }
        }
    }

    fn text(&self, node: XPathNode) -> String {
        match node {
            XPathNode::Attribute { owner, index } => {
                self.document.attributes(owner)[index as usize].value.clone()
            }
            XPathNode::Node(id) => self.document.text_content(id),
        }
    }

    /// Has the library evaluate something that needs no conversion, with these nodes as its variable.
    fn with_nodes(
        &mut self,
        nodes: Vec<XPathNode>,
        make: impl FnOnce(Expr) -> Expr,
    ) -> Evaluated<XPathValue> {
        self.library.set_variable(NODES, XPathValue::NodeSet(nodes));
        self.library.evaluate(&make(Expr::Variable(NODES.into())))
    }

    fn path(&mut self, mut nodes: Vec<XPathNode>, steps: &[Step]) -> Evaluated<XPathValue> {
        for step in steps {
            let mut next = Vec::new();
            // A predicate counts positions among the nodes that one node leads to.
            for from in nodes.chunks(if step.predicates.is_empty() { usize::MAX } else { 1 }) {
                let steps =
                    vec![Step { axis: step.axis, node_test: step.node_test.clone(), predicates: Vec::new() }];
                let found =
                    self.with_nodes(from.to_vec(), |from| Expr::FilterPath { expr: Box::new(from), steps })?;
                let mut found = in_order(found.as_node_set().cloned().unwrap_or_default());
                if matches!(
                    step.axis,
                    Axis::Ancestor | Axis::AncestorOrSelf | Axis::Preceding | Axis::PrecedingSibling
                ) {
                    found.reverse();
                }
                next.extend(self.filter(found, &step.predicates)?);
            }
            nodes = in_order(next);
        }
        Ok(XPathValue::NodeSet(nodes))
    }

    fn filter(&mut self, mut nodes: Vec<XPathNode>, predicates: &[Expr]) -> Evaluated<Vec<XPathNode>> {
        for predicate in predicates {
            let size = nodes.len();
            for (node, position) in std::mem::take(&mut nodes).into_iter().zip(1..) {
                let is_kept = match self.any(predicate, Focus { node, position, size })? {
                    XPathValue::Number(wanted) => wanted == position as f64,
                    other => other.to_boolean(),
                };
                nodes.extend(is_kept.then_some(node));
            }
        }
        Ok(nodes)
    }

    fn call(&mut self, name: &str, arguments: &[Expr], focus: Focus) -> Evaluated<XPathValue> {
        let here = [Expr::Path { steps: Vec::new() }];
        let takes_context = matches!(
            name,
            "local-name"
                | "name"
                | "namespace-uri"
                | "normalize-space"
                | "number"
                | "string"
                | "string-length"
        );
        Ok(match (name, if arguments.is_empty() && takes_context { &here } else { arguments }) {
            ("position", []) => XPathValue::Number(focus.position as f64),
            ("last", []) => XPathValue::Number(focus.size as f64),
            ("count", [nodes]) => XPathValue::Number(self.nodes(nodes, focus)?.len() as f64),
            // Without a DTD, no attribute is an id.
            ("id", [_]) => XPathValue::NodeSet(Vec::new()),
            ("lang", [wanted]) => {
                let wanted = self.value(wanted, focus)?.text().to_lowercase();
                let language = self.language(focus.node).map(str::to_lowercase);
                let rest = language.as_deref().and_then(|language| language.strip_prefix(&wanted));
                XPathValue::Boolean(rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('-')))
            }
            ("name" | "local-name" | "namespace-uri", [nodes]) => {
                let first = self.nodes(nodes, focus)?.first().copied();
                let Name { prefix, namespace, local } =
                    first.and_then(|node| self.name(node)).unwrap_or_default();
                XPathValue::String(match name {
                    "name" if !prefix.is_empty() => format!("{prefix}:{local}"),
                    "namespace-uri" => namespace.into(),
                    _ => local.into(),
                })
            }
            (_, arguments) => {
                let values: Vec<_> =
                    arguments.iter().map(|it| self.value(it, focus)).collect::<Evaluated<_>>()?;
                scalar(Value::call(name, &values).ok_or_else(|| XPathError::TypeError {
                    expected: format!("the arguments of `{name}`"),
                    found: "others".into(),
                })?)
            }
        })
    }

    fn name(&self, node: XPathNode) -> Option<Name<'d>> {
        let (prefix, namespace, local) = match (node, &self.document.node(node.anchor()).kind) {
            (XPathNode::Attribute { index, .. }, NodeKind::Element { attributes, .. }) => {
                let attribute = attributes.get(index as usize)?;
                (&attribute.prefix, &attribute.namespace, &attribute.name)
            }
            (XPathNode::Node(_), NodeKind::Element { prefix, namespace, name, .. }) => {
                (prefix, namespace, name)
            }
            _ => return None,
        };
        Some(Name {
            prefix: prefix.as_deref().unwrap_or(""),
            namespace: namespace.as_deref().unwrap_or(""),
            local,
        })
    }

    /// The nearest `xml:lang`.
    fn language(&self, node: XPathNode) -> Option<&'d str> {
        let around = std::iter::successors(Some(node.anchor()), |&id| self.document.parent(id));
        let mut attributes = around.flat_map(|id| self.document.attributes(id));
        let found = attributes.find(|it| it.name == "lang" && it.namespace.as_deref() == Some(XML_NAMESPACE));
        found.map(|attribute| attribute.value.as_str())
    }
}

#[derive(Default)]
struct Name<'d> {
    prefix: &'d str,
    namespace: &'d str,
    local: &'d str,
}

/// Operators and functions on values give no nodes.
fn scalar(value: Value) -> XPathValue {
    match value {
        Value::Boolean(value) => XPathValue::Boolean(value),
        Value::Number(value) => XPathValue::Number(value),
        Value::Text(_) | Value::Nodes(_) => XPathValue::String(value.text()),
    }
}

/// Nodes are numbered in the order of their document.
fn in_order(mut nodes: Vec<XPathNode>) -> Vec<XPathNode> {
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
