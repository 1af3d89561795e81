//! XPath 1.0 as BPEL binds it (section 8.2). BPEL's variables and functions are turned into plain variables
//! that hold nodes, and the [`Evaluator`] does the rest.

use super::evaluator::Evaluator;
use super::functions::{self, Given};
use super::journal::shortened;
use super::stubs;
use super::value::{Content, Type, Xml};
use super::world::{MAX_VALUE_WEIGHT, Tried, Trouble, World, past_limit, standard, unsupported};
use crate::bpel::data_syntax::Expression;
use crate::bpel::semantics::Env;
use crate::bpel::syntax::QName;
use crate::bpel::xml::{Namespaces, split};
use crate::bpel::xpath::{self, MAX_BRACKETS, MAX_TOKENS, Unreadable, Value, is_core_function};
use xmloxide::tree::{Attribute, Document, NodeId, NodeKind};
use xmloxide::xpath::ast::{Axis, Expr, NodeTest, Step};
use xmloxide::xpath::{XPathContext, XPathError, XPathNode, XPathValue};

const MAX_PREDICATE_DEPTH: usize = 3;

/// A part of a variable, or a variable that is not a message.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Root {
    pub variable: String,
    pub part: String,
}

/// A node in a part: the positions of the children that lead to it, and perhaps of an attribute there.
#[derive(Clone, Debug, Default)]
pub struct Location {
    pub root: Root,
    pub path: Vec<usize>,
    pub attribute: Option<usize>,
}

/// What an expression selects: no node, or one node or value. Several nodes are a `selectionFailure`.
pub type Selected = Option<(Content, Option<Location>)>;

fn failure(reason: impl Into<String>) -> Trouble {
    standard("subLanguageExecutionFault", reason)
}

pub fn uninitialized(Root { variable, part }: &Root) -> Trouble {
    let dot = if part.is_empty() { "" } else { "." };
    standard("uninitializedVariable", format!("`{variable}{dot}{part}` has no value"))
}

impl Root {
    pub fn new(variable: &str, part: &str) -> Root {
        Root { variable: variable.into(), part: part.into() }
    }
}

/// One evaluation.
pub struct Evaluation<'w> {
    world: &'w World<'w>,
    env: Env,
    /// The first variable is to be written, so it need not have a value.
    writing: bool,
    document: Document,
    /// The parts that are used, and the element of each that has a value.
    roots: Vec<(Root, Option<NodeId>)>,
    values: Vec<(String, XPathValue)>,
    uris: Vec<String>,
    pub weight: usize,
}

/// Where a part of an expression stands.
#[derive(Clone, Copy)]
struct Setting<'e> {
    namespaces: &'e Namespaces,
    /// The root that paths start from, in a query.
    query: Option<usize>,
    predicates: usize,
}

impl<'w> Evaluation<'w> {
    pub fn new(world: &'w World<'w>, env: Env, writing: bool) -> Self {
        let (roots, values, uris) = (Vec::new(), Vec::new(), Vec::new());
        Evaluation { world, env, writing, document: Document::new(), roots, values, uris, weight: 0 }
    }

    /// The value of an expression, converted by one of XPath's functions such as `boolean`.
    pub fn converted(&mut self, function: &str, expression: &Expression) -> Tried<XPathValue> {
        let argument = self.compile(expression, None)?;
        self.run(&Expr::FunctionCall { name: function.into(), args: vec![argument] })
    }

    pub fn select(&mut self, expression: &Expression) -> Tried<Selected> {
        let compiled = self.compile(expression, None)?;
        self.single(&compiled, expression)
    }

    /// Runs a query with an element as its context.
    pub fn query(&mut self, root: Root, xml: &Xml, query: &Expression) -> Tried<Selected> {
        let root = self.bind(root, Some(xml));
        let compiled = self.compile(query, Some(root))?;
        self.single(&compiled, query)
    }

    fn single(&self, compiled: &Expr, written: &Expression) -> Tried<Selected> {
        match self.run(compiled)? {
            XPathValue::NodeSet(nodes) if nodes.len() > 1 => Err(standard(
                "selectionFailure",
                format!("`{}` selects {} nodes", shortened(&written.text, 80), nodes.len()),
            )),
            XPathValue::NodeSet(nodes) => {
                Ok(nodes.first().map(|&node| (self.content(node), self.locate(node))))
            }
            value => Ok(Some((Content::Text(value.to_xpath_string()), None))),
        }
    }

    fn run(&self, compiled: &Expr) -> Tried<XPathValue> {
        let mut context = XPathContext::new(&self.document, self.document.root());
        self.values.iter().for_each(|(name, value)| context.set_variable(name, value.clone()));
        self.uris
            .iter()
            .enumerate()
            .for_each(|(prefix, uri)| context.set_namespace(&prefix.to_string(), uri));
        Evaluator::evaluate(&self.document, context, compiled).map_err(|error| match &error {
            XPathError::UndefinedVariable { name } => {
                match name.parse().ok().and_then(|at: usize| self.roots.get(at)) {
                    Some((root, _)) => uninitialized(root),
                    None => failure(error.to_string()),
                }
            }
            _ => failure(error.to_string()),
        })
    }

    fn compile(&mut self, expression: &Expression, query: Option<usize>) -> Tried<Expr> {
        if expression.opaque {
            return Err(unsupported("an expression that is opaque or left out"));
        }
        let mut parsed = xpath::parse(&expression.text, &expression.namespaces).map_err(|why| match why {
            Unreadable::Invalid => {
                failure(format!("`{}` is not an expression of XPath 1.0", shortened(&expression.text, 80)))
            }
            Unreadable::TooLarge => {
                past_limit(format!("{MAX_TOKENS} tokens or {MAX_BRACKETS} nested brackets in an expression"))
            }
        })?;
        self.rewrite(&mut parsed, Setting { namespaces: &expression.namespaces, query, predicates: 0 })?;
        Ok(parsed)
    }

    fn rewrite(&mut self, expr: &mut Expr, setting: Setting) -> Tried<()> {
        let context = |root: Option<usize>| {
            let root = root.ok_or_else(|| failure("a path needs a variable to start from"))?;
            Ok(Box::new(Expr::Variable(root.to_string())))
        };
        match expr {
            Expr::Number(_) | Expr::String(_) => {}
            Expr::Variable(name) => *expr = self.variable(name, true)?,
            Expr::BinaryOp { left, right, .. } | Expr::Union(left, right) => {
                self.rewrite(left, setting)?;
                self.rewrite(right, setting)?;
            }
            Expr::UnaryNeg(inner) => self.rewrite(inner, setting)?,
            Expr::FunctionCall { name, args } if is_core_function(name) => {
                if args.is_empty() && setting.predicates == 0 && name != "true" && name != "false" {
                    let node = context(setting.query)?;
                    args.extend((name != "position" && name != "last").then_some(*node));
                }
                args.iter_mut().try_for_each(|argument| self.rewrite(argument, setting))?;
                // Outside a predicate, `lang` is about the node that a query starts from.
                if name == "lang" && setting.predicates == 0 {
                    let start =
                        Expr::Filter { expr: context(setting.query)?, predicates: vec![expr.clone()] };
                    *expr = Expr::FunctionCall { name: "boolean".into(), args: vec![start] };
                }
            }
            Expr::FunctionCall { name, args } if split(name).1.starts_with("getVariable") => {
                *expr = self.function(name, args, setting)?;
            }
            Expr::FunctionCall { name, args } => *expr = self.extension(name, args, setting)?,
            Expr::Path { steps } if setting.predicates > 0 => self.steps(steps, setting)?,
            Expr::Path { steps } => {
                self.steps(steps, setting)?;
                *expr = Expr::FilterPath { expr: context(setting.query)?, steps: std::mem::take(steps) };
            }
            Expr::RootPath { steps } => {
                self.steps(steps, setting)?;
                let up = Step { axis: Axis::Parent, node_test: NodeTest::Node, predicates: Vec::new() };
                let steps = std::iter::once(up).chain(std::mem::take(steps)).collect();
                *expr = Expr::FilterPath { expr: context(setting.query)?, steps };
            }
            Expr::Filter { expr, predicates } => {
                self.rewrite(expr, setting)?;
                self.predicates(predicates, setting)?;
            }
            Expr::FilterPath { expr, steps } => {
                match &**expr {
                    Expr::Variable(name) => **expr = self.variable(name, false)?,
                    _ => self.rewrite(expr, setting)?,
                }
                self.steps(steps, setting)?;
            }
        }
        Ok(())
    }

    fn predicates(&mut self, predicates: &mut [Expr], setting: Setting) -> Tried<()> {
        if setting.predicates == MAX_PREDICATE_DEPTH && !predicates.is_empty() {
            return Err(past_limit(format!("{MAX_PREDICATE_DEPTH} nested predicates")));
        }
        let inner = Setting { predicates: setting.predicates + 1, ..setting };
        predicates.iter_mut().try_for_each(|predicate| self.rewrite(predicate, inner))
    }

    fn steps(&mut self, steps: &mut [Step], setting: Setting) -> Tried<()> {
        for step in steps {
            self.predicates(&mut step.predicates, setting)?;
            if let NodeTest::Name(name) = &step.node_test {
                let (namespace, local) = xpath::expanded(name);
                self.uris.push(namespace.into());
                let number = self.uris.len() - 1;
                step.node_test = match local {
                    "*" => NodeTest::PrefixWildcard(number.to_string()),
                    _ => NodeTest::Name(format!("{number}:{local}")),
                };
            }
        }
        Ok(())
    }

    /// `$variable` or `$variable.part`. One of a simple type is no node, but a boolean, a number or a string.
    fn variable(&mut self, name: &str, typed: bool) -> Tried<Expr> {
        let whole = self.world.variable(self.env, name).map(|_| (name, ""));
        let (variable, part) = whole.or(name.split_once('.')).unwrap_or((name, ""));
        let (at, of) = self.part(Root::new(variable, part))?;
        let (Some(simple), Some(node), true) =
            (of.simple(), self.roots[at].1, typed && !(self.writing && at == 0))
        else {
            return Ok(Expr::Variable(at.to_string()));
        };
        Ok(match Value::of_type(simple, &self.document.text_content(node)) {
            Value::Boolean(truth) => Expr::FunctionCall { name: truth.to_string(), args: Vec::new() },
            Value::Number(number) => Expr::Number(number),
            other => Expr::String(other.text()),
        })
    }

    fn part(&mut self, root: Root) -> Tried<(usize, Type)> {
        let value = self.world.current(self.env, &root.variable, !root.part.is_empty());
        let root = match &value.parts[..] {
            [(only, _)] if root.part.is_empty() => Root { part: only.clone(), ..root },
            _ => root,
        };
        self.world.check_part(&value.of, &root)?;
        let of = self.world.wsdl.part_type(&value.of, &root.part);
        let blank = (self.writing && self.roots.is_empty()).then(|| self.world.blank(&value.of, &root));
        let xml = value.part(&root.part).map(|xml| &**xml).or(blank.as_ref());
        self.weight += xml.map_or(0, Xml::weight);
        if self.weight > 8 * MAX_VALUE_WEIGHT {
            return Err(past_limit(format!(
                "{} MiB of data in one expression",
                (8 * MAX_VALUE_WEIGHT) >> 20
            )));
        }
        Ok((self.bind(root, xml), of))
    }

    /// Gives a part a document of its own and a variable, which is named by its position.
    fn bind(&mut self, root: Root, xml: Option<&Xml>) -> usize {
        if let Some(known) = self.roots.iter().position(|(known, _)| *known == root) {
            return known;
        }
        let node = xml.map(|xml| {
            let holder = self.document.create_node(NodeKind::Document);
            self.build(xml, holder)
        });
        let nodes = node.map(|node| XPathValue::NodeSet(vec![XPathNode::Node(node)]));
        self.values.extend(nodes.map(|nodes| (self.roots.len().to_string(), nodes)));
        self.roots.push((root, node));
        self.roots.len() - 1
    }

    /// The functions of BPEL 2.0 (section 8.3) and 1.1, whose arguments are literals.
    fn function(&mut self, name: &str, arguments: &[Expr], setting: Setting) -> Tried<Expr> {
        let literals =
            arguments.iter().map(|it| if let Expr::String(text) = it { Some(text.as_str()) } else { None });
        let literals: Option<Vec<&str>> = literals.collect();
        let (root, query) = match (split(name).1, literals.as_deref()) {
            ("getVariableProperty", Some(&[variable, property])) => {
                let (root, query) =
                    self.world.property(self.env, variable, &setting.namespaces.resolve(property))?;
                (root, query.cloned())
            }
            ("getVariableData", Some(&[variable])) => return self.variable(variable, true),
            ("getVariableData", Some(&[variable, part])) if !part.starts_with('/') => {
                (Root::new(variable, part), None)
            }
            ("getVariableData", Some(&[variable, ref part @ .., path])) if part.len() < 2 => {
                let query = Expression {
                    text: path.into(),
                    namespaces: setting.namespaces.clone(),
                    ..Expression::default()
                };
                (Root::new(variable, part.first().unwrap_or(&"")), Some(query))
            }
            _ => return Err(unsupported(&format!("`{name}` with arguments that are not quoted names"))),
        };
        let (at, _) = self.part(root)?;
        match query {
            Some(_) if setting.query.is_some() => Err(unsupported("a query inside a query")),
            Some(query) => self.compile(&query, Some(at)),
            None => Ok(Expr::Variable(at.to_string())),
        }
    }

    /// The value of a vendor's function: the scenario's stub, or else one that is provided.
    fn extension(&mut self, name: &str, arguments: &mut [Expr], setting: Setting) -> Tried<Expr> {
        let call = |name: &str, args| Expr::FunctionCall { name: name.into(), args };
        let local = split(name).1;
        let given = match self.world.function_stub(name) {
            Some(stub) => match stubs::markup(stub)? {
                Some(element) => {
                    let root = Root::new(&format!("{name}()"), "");
                    return Ok(Expr::Variable(self.bind(root, Some(&Xml::from(&element))).to_string()));
                }
                None => Given::from(stub),
            },
            None if name.starts_with("fn:") && is_core_function(local) => {
                let mut core = call(local, arguments.to_vec());
                self.rewrite(&mut core, setting)?;
                return Ok(core);
            }
            // It is evaluated once and here, so it cannot see the node that a predicate is about.
            None if setting.predicates > 0 && !arguments.is_empty() => return Err(stubs::lacking(name, &[])),
            None => {
                let mut texts = Vec::new();
                for argument in arguments {
                    self.rewrite(argument, setting)?;
                    texts.push(self.run(&call("string", vec![argument.clone()]))?.to_xpath_string());
                }
                let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
                functions::call(self.world, local, &texts).ok_or_else(|| stubs::lacking(name, &texts))?
            }
        };
        Ok(match given {
            Given::Text(text) => Expr::String(text),
            Given::Number(number) => Expr::Number(number),
            Given::Truth(truth) => call(&truth.to_string(), Vec::new()),
        })
    }

    fn build(&mut self, xml: &Xml, parent: NodeId) -> NodeId {
        let attribute = |(name, value): &(QName, String)| {
            let prefix = xml.prefix(name);
            let namespace = Some(name.namespace.clone());
            Attribute { name: name.local.clone(), value: value.clone(), prefix, namespace, raw_value: None }
        };
        let node = self.document.create_node(NodeKind::Element {
            name: xml.name.local.clone(),
            prefix: xml.prefix(&xml.name),
            namespace: Some(xml.name.namespace.clone()),
            attributes: xml.attributes.iter().map(attribute).collect(),
        });
        self.document.append_child(parent, node);
        for child in &xml.children {
            match child {
                Content::Element(element) => _ = self.build(element, node),
                Content::Text(text) => {
                    let text = self.document.create_text(text);
                    self.document.append_child(node, text);
                }
            }
        }
        node
    }

    fn content(&self, node: XPathNode) -> Content {
        let (document, id) = (&self.document, node.anchor());
        let name = |namespace: &Option<String>, local: &str| QName {
            namespace: namespace.clone().unwrap_or_default(),
            local: local.into(),
        };
        let mut children = document.children(id).map(|child| self.content(XPathNode::Node(child)));
        match (node, &document.node(id).kind) {
            (XPathNode::Attribute { index, .. }, _) => {
                Content::Text(document.attributes(id)[index as usize].value.clone())
            }
            (_, NodeKind::Element { name: local, namespace, attributes, prefix }) => Content::Element(Xml {
                prefixes: (attributes.iter().map(|it| (&it.namespace, &it.prefix)))
                    .chain([(namespace, prefix)])
                    .filter_map(|(namespace, prefix)| namespace.clone().zip(prefix.clone()))
                    .collect(),
                name: name(namespace, local),
                attributes: attributes
                    .iter()
                    .map(|it| (name(&it.namespace, &it.name), it.value.clone()))
                    .collect(),
                children: children.collect(),
            }),
            _ => children.next().unwrap_or_else(|| Content::Text(document.text_content(id))),
        }
    }

    fn locate(&self, node: XPathNode) -> Option<Location> {
        let attribute =
            if let XPathNode::Attribute { index, .. } = node { Some(index as usize) } else { None };
        let (mut at, mut path) = (node.anchor(), Vec::new());
        loop {
            if let Some((root, _)) = self.roots.iter().find(|root| root.1 == Some(at)) {
                path.reverse();
                return Some(Location { root: root.clone(), path, attribute });
            }
            let parent = self.document.parent(at)?;
            path.push(self.document.children(parent).position(|child| child == at)?);
            at = parent;
        }
    }
}
