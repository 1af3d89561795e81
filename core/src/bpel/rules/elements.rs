//! The rules that look at one element and its children.

use super::Checker;
use crate::bpel::parse::vocabulary::{fault_name, is_annotation, is_ellipsis};
use crate::bpel::syntax::Version;
use crate::bpel::xml::Element;
use rustc_hash::FxHashSet;

/// The element, an attribute and a child that exclude each other, and the rule that says so.
const EXCLUSIVE: &[(&str, &str, &str, &str)] = &[
    ("invoke", "inputVariable", "toParts", "SA00051"),
    ("invoke", "outputVariable", "fromParts", "SA00052"),
    ("receive", "variable", "fromParts", "SA00055"),
    ("reply", "variable", "toParts", "SA00059"),
    ("onMessage", "variable", "fromParts", "SA00063"),
    ("onEvent", "variable", "fromParts", "SA00085"),
];

fn count(element: &Element, attributes: &[&str]) -> usize {
    attributes.iter().filter(|name| element.get(name).is_some()).count()
}

impl Checker<'_> {
    pub(super) fn shape(&mut self, element: &Element) {
        let has = |name| element.get(name).is_some();
        let lacks = |children: &[&str]| {
            !element.elements().any(|child| children.contains(&child.local()))
                && !is_ellipsis(&element.text())
        };
        for &(_, attribute, child, code) in EXCLUSIVE.iter().filter(|rule| rule.0 == element.local()) {
            if has(attribute) && element.child(child).is_some() {
                self.warn(code, element, format!("use either `{attribute}` or `<{child}>`, not both"));
            }
        }
        let (code, message) = match element.local() {
            "extension" if element.is_set("mustUnderstand") => {
                ("SA00009", "this extension must be understood, but its meaning is not known here")
            }
            "partnerLink" if !has("myRole") && !has("partnerRole") && has("partnerLinkType") => {
                ("SA00016", "a partner link needs `myRole` or `partnerRole`")
            }
            "partnerLink" if has("initializePartnerRole") && !has("partnerRole") => {
                ("SA00017", "`initializePartnerRole` needs a `partnerRole`")
            }
            "variable" if count(element, &["messageType", "type", "element"]) != 1 => {
                ("SA00025", "a variable needs exactly one of `messageType`, `type` and `element`")
            }
            "from" | "to" if !is_one_variant(element) => {
                ("SA00032", "this mixes several forms of a from-spec or to-spec")
            }
            "literal" if element.elements().count() > usize::from(element.text().trim().is_empty()) => {
                ("SA00038", "a literal is one element or a text; only its first element is used")
            }
            "pick" if element.is_set("createInstance") && element.child("onAlarm").is_some() => {
                ("SA00062", "a pick that creates an instance can wait only for messages, not for an alarm")
            }
            "faultHandlers" if lacks(&["catch", "catchAll"]) => {
                ("SA00080", "`<faultHandlers>` needs a `<catch>` or a `<catchAll>`")
            }
            "faultHandlers" | "invoke" => return self.distinct_catches(element),
            "catch"
                if self.document.version == Version::V2
                    && count(element, &["faultMessageType", "faultElement"])
                        != usize::from(has("faultVariable")) =>
            {
                ("SA00081", "`faultVariable` goes with exactly one of `faultMessageType` and `faultElement`")
            }
            "eventHandlers" if lacks(&["onEvent", "onMessage", "onAlarm"]) => {
                ("SA00083", "`<eventHandlers>` needs an `<onEvent>` or an `<onAlarm>`")
            }
            "onEvent" if count(element, &["messageType", "element"]) != usize::from(has("variable")) => {
                ("SA00090", "`variable` goes with exactly one of `messageType` and `element`")
            }
            _ => return,
        };
        self.warn(code, element, message);
    }

    fn distinct_catches(&mut self, holder: &Element) {
        let mut seen = FxHashSet::default();
        for catch in holder.all("catch") {
            let types = ["faultMessageType", "faultElement"].map(|name| catch.qname(name));
            // In 1.1 the type is that of the variable.
            let variable = catch.get("faultVariable").filter(|_| self.document.version == Version::V1);
            if !seen.insert((catch.qname("faultName").map(fault_name), types, variable)) {
                self.warn(
                    "SA00093",
                    catch,
                    "an earlier `<catch>` takes the same faults, so this one never runs",
                );
            }
        }
    }
}

fn is_one_variant(spec: &Element) -> bool {
    let has = |name| spec.get(name).is_some();
    let has_query = has("query") || spec.child("query").is_some();
    let has_literal = spec.elements().any(|child| child.local() != "query" && !is_annotation(child));
    let has_text = !has_literal && !spec.text().trim().is_empty();
    let forms = count(spec, &["variable", "partnerLink", "expression"])
        + usize::from(has_literal)
        + usize::from(has_text);
    let selects = has("part") || has_query;
    forms <= 1 && (has("variable") || !(selects || has("property"))) && !(selects && has("property"))
}
