//! Oracle's subprocesses. Each `bpelx:call` is replaced by a scope that holds the subprocess's activities.

use super::rewrite::{Builder, children_mut, without_content};
use super::skip;
use super::vocabulary::is_annotation;
use crate::bpel::xml::{self, Element, Node, split};
use crate::text::{Diagnostic, Lines, Parsed, Span};

/// The most elements that calls may add to a process. Subprocesses that call each other twice double it.
const MAX_ADDED: usize = 200_000;
const MAX_DEPTH: usize = 500;

/// The attributes that name a variable or a partner link.
const USES: &[&str] =
    &["variable", "inputVariable", "outputVariable", "faultVariable", "toVariable", "fromVariable"];

/// Replaces the calls in a document. `files` are the texts at hand, of which some may be subprocesses.
pub fn expand(top: &mut Element, files: &[&str], warnings: &mut Vec<Diagnostic>) -> Parsed<()> {
    if !top.contains(&|element| is_call(element) || element.local() == "inlineSubProcess") {
        return Ok(());
    }
    let mut expander = Expander {
        subprocesses: Vec::new(),
        unreadable: Vec::new(),
        calling: Vec::new(),
        added: 0,
        warnings,
    };
    expander.collect_inline(top);
    for text in files.iter().filter(|text| text.contains("subProcess")) {
        match xml::parse(text).map(|top| top.child("subProcess").cloned()) {
            Ok(found) => {
                expander.subprocesses.extend(found.map(|element| Subprocess { element, is_inline: false }))
            }
            Err(error) => expander.unreadable.push((text, error)),
        }
    }
    expander.visit(top, 0)
}

fn is_call(element: &Element) -> bool {
    element.local() == "call" && element.get("target").is_some()
}

#[derive(Clone)]
struct Subprocess {
    element: Element,
    is_inline: bool,
}

struct Expander<'a> {
    subprocesses: Vec<Subprocess>,
    /// The files that look like subprocesses and are not XML.
    unreadable: Vec<(&'a str, Diagnostic)>,
    /// The subprocesses whose calls are being replaced, outermost first.
    calling: Vec<String>,
    added: usize,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Expander<'_> {
    /// Takes the inline subprocesses out of the tree.
    fn collect_inline(&mut self, element: &mut Element) {
        for node in std::mem::take(&mut element.children) {
            match node {
                Node::Element(element) if element.local() == "inlineSubProcess" => {
                    self.subprocesses.push(Subprocess { element, is_inline: true });
                }
                other => element.children.push(other),
            }
        }
        children_mut(element).for_each(|child| self.collect_inline(child));
    }

    fn visit(&mut self, parent: &mut Element, depth: usize) -> Parsed<()> {
        if depth > MAX_DEPTH || self.added > MAX_ADDED {
            let message = "with its subprocesses written out, the process is past the limit of its size";
            return Err(Diagnostic::limit(parent.head, message));
        }
        let own = without_content(parent);
        for child in children_mut(parent).filter(|child| child.local() != "literal") {
            let wrapped = child.child("call").filter(|_| child.local() == "extensionActivity");
            let call = wrapped.unwrap_or(child);
            if !is_call(call) {
                self.visit(child, depth + 1)?;
                continue;
            }
            let call = call.clone();
            let target = split(call.get("target").unwrap_or_default()).1.to_owned();
            *child =
                self.replacement(&call, &target, Builder { like: &own, span: call.span, head: call.head });
            self.added += size(child);
            self.calling.push(target);
            self.visit(child, depth + 1)?;
            self.calling.pop();
        }
        Ok(())
    }

    fn replacement(&mut self, call: &Element, target: &str, builder: Builder) -> Element {
        let found = self.subprocesses.iter().find(|known| known.element.get("name") == Some(target));
        let problem = match found {
            Some(_) if self.calling.iter().any(|outer| outer == target) => {
                format!("the subprocess `{target}` calls itself; this call is read as one opaque step")
            }
            Some(subprocess) => return builder.scope(call, subprocess.clone()),
            None => self.why_missing(target),
        };
        self.warnings.push(Diagnostic::warning("subprocess", call.head, problem));
        let mut opaque =
            builder.element("opaqueActivity", &[("name", call.get("name").unwrap_or(target))], []);
        opaque.children.extend(guards(call));
        opaque
    }

    fn why_missing(&self, target: &str) -> String {
        let reading = "so this call is read as one opaque step";
        match self.unreadable.iter().find(|(text, _)| text.contains(target)) {
            Some((text, error)) => {
                let (line, _) = Lines::new(text).locate(error.span.start);
                format!(
                    "the file of the subprocess `{target}` has an error, {reading}. At its line {line}: {}",
                    error.message
                )
            }
            None => format!("the subprocess `{target}` is not at hand, {reading}; add its .sbpel file"),
        }
    }
}

impl Builder<'_> {
    fn scope(self, call: &Element, Subprocess { element: mut subprocess, is_inline }: Subprocess) -> Element {
        if !is_inline {
            // A place in another file cannot be shown, so the call stands for all of it.
            move_to(&mut subprocess, self.span, self.head);
        }
        let copies: Vec<Node> =
            call.all("param").filter_map(|it| self.pass(it, call, &mut subprocess)).collect();
        for parameter in call.all("partnerLinkParam") {
            if let Some((inner, outer)) = parameter.get("name").zip(parameter.get("partnerLink")) {
                undeclare(&mut subprocess, "partnerLinks", inner);
                rename_attributes(&mut subprocess, &["partnerLink"], inner, outer);
            }
        }
        let name = subprocess.string("name").unwrap_or_default();
        let is_compensable = subprocess.child("compensationHandler").is_some();
        let (mut parts, mut steps) = (Vec::from_iter(guards(call)), Vec::new());
        if !copies.is_empty() {
            steps.push(Node::Element(self.element("assign", &[("name", "parameters")], copies)));
        }
        for child in subprocess.elements().filter(|child| !is_annotation(child) && child.local() != "import")
        {
            let is_part = super::vocabulary::PARTS.contains(&child.local());
            if is_part { &mut parts } else { &mut steps }.push(Node::Element(child.clone()));
        }
        parts.push(Node::Element(self.element("sequence", &[("name", &name)], steps)));
        // Calls often share a name, which only a scope that can be compensated has a use for.
        let title = [("name", call.get("name").unwrap_or(&name))];
        self.element("scope", if is_compensable { &title } else { &[] }, parts)
    }

    /// Hands one argument to the subprocess. One that is passed by value gives a `copy`.
    fn pass(self, parameter: &Element, call: &Element, subprocess: &mut Element) -> Option<Node> {
        let name = parameter.get("name")?;
        let is_variable = parameter.get("part").is_none() && parameter.child("query").is_none();
        if let Some(outer) =
            parameter.get("variable").filter(|_| is_variable && !parameter.is_set("copyByValue"))
        {
            undeclare(subprocess, "variables", name);
            rename_variable(subprocess, name, outer);
            return None;
        }
        // The copy is made inside the scope, where the parameter would hide a variable of the same name.
        let uses_name =
            |it: &Element| it.get("variable") == Some(name) || it.text().contains(&format!("${name}"));
        let inner = if call.contains(&uses_name) { format!("{name}_parameter") } else { name.to_owned() };
        if inner != name {
            rename_variable(subprocess, name, &inner);
            let lists = children_mut(subprocess).filter(|list| list.local() == "variables");
            lists.for_each(|list| rename_attributes(list, &["name"], name, &inner));
        }
        let mut from =
            Element { tag: "from".into(), namespace: self.like.namespace.clone(), ..parameter.clone() };
        from.attributes.retain(|(attribute, _)| attribute != "name" && attribute != "copyByValue");
        let to = self.element("to", &[("variable", &inner)], []);
        Some(Node::Element(self.element("copy", &[], [Node::Element(from), Node::Element(to)])))
    }
}

/// What says when the call runs: its links and its skip condition.
fn guards(call: &Element) -> impl Iterator<Item = Node> {
    call.all("targets")
        .chain(call.all("sources"))
        .chain(call.all(skip::CONDITION))
        .cloned()
        .map(Node::Element)
}

fn size(element: &Element) -> usize {
    1 + element.text().len() / 100 + element.elements().map(size).sum::<usize>()
}

fn move_to(element: &mut Element, span: Span, head: Span) {
    element.span = span;
    element.head = head;
    for node in &mut element.children {
        match node {
            Node::Element(child) => move_to(child, span, head),
            Node::Text(_, place) => *place = head,
        }
    }
}

/// Removes a declaration, and its list with it if that leaves the list empty.
fn undeclare(subprocess: &mut Element, list: &str, name: &str) {
    let is_other = |node: &Node| !matches!(node, Node::Element(it) if it.get("name") == Some(name));
    children_mut(subprocess).filter(|it| it.local() == list).for_each(|it| it.children.retain(is_other));
    let is_empty = |it: &Element| it.local() == list && it.elements().next().is_none();
    subprocess.children.retain(|node| !matches!(node, Node::Element(it) if is_empty(it)));
}

fn rename_attributes(element: &mut Element, attributes: &[&str], old: &str, new: &str) {
    let uses =
        element.attributes.iter_mut().filter(|(name, value)| attributes.contains(&&**name) && value == old);
    uses.for_each(|(_, value)| *value = new.into());
    children_mut(element).for_each(|child| rename_attributes(child, attributes, old, new));
}

fn rename_variable(element: &mut Element, old: &str, new: &str) {
    rename_attributes(element, USES, old, new);
    rename_in_expressions(element, old, new);
}

fn rename_in_expressions(element: &mut Element, old: &str, new: &str) {
    let continues_name = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
    let renamed = |piece: &str| match piece.strip_prefix(old) {
        Some(rest) if !rest.starts_with(continues_name) => format!("${new}{rest}"),
        _ => format!("${piece}"),
    };
    for node in &mut element.children {
        match node {
            Node::Element(child) if child.local() == "literal" => {}
            Node::Element(child) => rename_in_expressions(child, old, new),
            Node::Text(text, _) => {
                let mut pieces = text.split('$');
                let first = pieces.next().unwrap_or_default().to_owned();
                *text = pieces.fold(first, |all, piece| all + &renamed(piece));
            }
        }
    }
}
