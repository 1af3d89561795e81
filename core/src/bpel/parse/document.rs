//! What kind of document a text is: a process, a fragment of one, or something else.

use super::vocabulary::{ACTIVITIES, PARTS, is_bpel, version_of};
use crate::bpel::syntax::Version;
use crate::bpel::xml::{Element, Node};
use crate::text::{Diagnostic, Parsed, Span};

pub struct Document<'a> {
    /// The `process`, or the nameless element around a fragment.
    pub root: &'a Element,
    pub version: Version,
    /// A whole process that is not abstract.
    pub executable: bool,
    namespace: &'a str,
}

fn wrong_kind(span: Span, kind: &str, hint: &str) -> Diagnostic {
    Diagnostic::error("wrong-kind", span, format!("this is {kind}, not a BPEL process")).with_hint(hint)
}

pub fn refuse_binary(text: &str) -> Parsed<()> {
    let (kind, hint) = match text.as_bytes() {
        [b'P', b'K', 3 | 5, 4 | 6, ..] => ("a ZIP archive", "unpack it, and open the .bpel file inside"),
        [b'%', b'P', b'D', b'F', b'-', ..] => {
            ("a PDF document", "copy the process out of it, and paste that")
        }
        bytes if bytes.iter().take(1024).any(|&byte| byte == 0) => ("a binary file", "open a .bpel file"),
        _ => return Ok(()),
    };
    Err(wrong_kind(Span::default(), kind, hint))
}

fn other_kind(root: &Element) -> Option<Diagnostic> {
    let namespace = root.namespace.to_lowercase();
    let has = |names: &[&str]| root.elements().any(|child| names.contains(&child.local()));
    let (kind, hint) = match root.local() {
        _ if namespace.contains("bpmn") || has(&["startEvent", "sequenceFlow"]) => {
            ("a BPMN model", "export it as BPEL")
        }
        "definitions" if has(&["process", "collaboration"]) => ("a BPMN model", "export it as BPEL"),
        "definitions" | "description" => {
            ("a WSDL file", "it describes a service; open the .bpel file that imports it")
        }
        "schema" => ("an XML Schema", "it describes data; open the .bpel file that imports it"),
        "stylesheet" | "transform" => ("an XSLT stylesheet", "open the .bpel file that uses it"),
        "deploy" | "composite" | "BPELSuitcase" => {
            ("a deployment descriptor", "open the .bpel file that it names")
        }
        "subProcess" => {
            ("an Oracle subprocess", "open the .bpel file that calls it, with this file beside it")
        }
        "Envelope" => ("a SOAP message", "open a .bpel file"),
        "html" => ("a web page", "save the raw file, or copy the process out of the page"),
        _ => return None,
    };
    Some(wrong_kind(root.head, kind, hint))
}

impl<'a> Document<'a> {
    pub fn recognise(top: &'a Element, warnings: &mut Vec<Diagnostic>) -> Parsed<Self> {
        let Some(first) = top.elements().next() else {
            let message = "expected a BPEL `<process>` or an activity, but the text has no element";
            return Err(Diagnostic::error("syntax", Span::default(), message));
        };
        if let Some(error) = other_kind(first) {
            return Err(error);
        }
        if let Some(second) = top.all("process").nth(1) {
            let error = Diagnostic::error("syntax", second.head, "a second process starts here");
            return Err(error.with_hint("a file holds one process"));
        }
        let process = top.child("process");
        let known = |element: &&Element| {
            [ACTIVITIES, PARTS, &["flowN"]].iter().any(|set| set.contains(&element.local()))
        };
        let Some(sample) = process.or(top.elements().find(known)) else {
            return Err(wrong_kind(
                first.head,
                &format!("a `<{}>`", first.tag),
                "expected `<process>` or an activity",
            ));
        };
        let declared = version_of(&sample.namespace);
        let mut warn = |code, span, message: &str| warnings.push(Diagnostic::warning(code, span, message));
        if process.is_none() {
            warn("fragment", first.head, "this is a fragment; it is read as the inside of a process");
        } else if declared.is_none() {
            let message = match sample.namespace.is_empty() || sample.namespace.ends_with(':') {
                true => "the process declares no namespace for its elements; it is read as BPEL".into(),
                false => {
                    format!("`{}` is not a namespace of BPEL; the process is read as BPEL", sample.namespace)
                }
            };
            warn("namespace", sample.head, &message);
        }
        for node in top.children.iter().filter(|_| process.is_some()) {
            let span = match node {
                Node::Text(text, span) if !text.trim().is_empty() => *span,
                Node::Element(element) if element.local() != "process" => element.head,
                _ => continue,
            };
            warn("ignored", span, "this is outside the process, and is ignored");
        }
        let root = process.unwrap_or(top);
        let is_abstract = root.is_set("abstractProcess")
            || root.get("abstractProcessProfile").is_some()
            || root.namespace.ends_with("abstract");
        let version =
            declared.unwrap_or(if root.contains(&only_in_version_1) { Version::V1 } else { Version::V2 });
        let namespace = if sample.local() == "flowN" { "" } else { &sample.namespace };
        Ok(Document { root, version, executable: process.is_some() && !is_abstract, namespace })
    }

    /// Whether the element is BPEL's own, and not a vendor's.
    pub fn owns(&self, element: &Element) -> bool {
        *element.namespace == *self.namespace || is_bpel(&element.namespace)
    }
}

fn only_in_version_1(element: &Element) -> bool {
    matches!(element.local(), "switch" | "terminate")
        || ["condition", "expression", "query", "joinCondition"]
            .iter()
            .any(|name| element.get(name).is_some())
}
