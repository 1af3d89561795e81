//! Declarations: a name is declared once in its scope, and a name that is used is declared.

use super::Checker;
use crate::bpel::syntax::Version;
use crate::bpel::xml::{Element, split};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sort {
    Variable,
    PartnerLink,
    CorrelationSet,
    Exchange,
    Prefix,
}

/// Each list of declarations, its items, and the rule that makes their names unique.
const LISTS: &[(Sort, &str, &str, &str)] = &[
    (Sort::PartnerLink, "partnerLinks", "partnerLink", "SA00018"),
    (Sort::Variable, "variables", "variable", "SA00023"),
    (Sort::CorrelationSet, "correlationSets", "correlationSet", "SA00044"),
    (Sort::Exchange, "messageExchanges", "messageExchange", "duplicate"),
];

const VARIABLE_ATTRIBUTES: &[&str] =
    &["variable", "inputVariable", "outputVariable", "faultVariable", "fromVariable", "toVariable"];
#[rustfmt::skip]
const QNAME_ATTRIBUTES: &[&str] = &[
    "faultName", "faultMessageType", "faultElement", "messageType", "element", "type", "portType", "partnerLinkType", "property",
];

type Key<'a> = (Sort, &'a str);

#[derive(Default)]
pub struct Names<'a> {
    /// The elements that declare each name that is in scope, the innermost last.
    visible: FxHashMap<Key<'a>, Vec<&'a Element>>,
    /// A name that is not declared is reported once.
    reported: FxHashSet<(Sort, String)>,
}

impl<'a> Names<'a> {
    pub fn forget(&mut self, declared: Vec<Key<'a>>) {
        for key in declared {
            self.visible.entry(key).or_default().pop();
        }
    }

    pub fn find<'s>(&'s self, sort: Sort, name: &'s str) -> Option<&'s Element> {
        self.visible.get(&(sort, name))?.last().copied()
    }
}

impl Sort {
    fn noun(self) -> &'static str {
        ["variable", "partner link", "correlation set", "message exchange", "prefix"][self as usize]
    }
}

/// The variables that an element declares for what is inside it, other than in a list.
fn implied(element: &Element, version: Version) -> Vec<&str> {
    match element.local() {
        "forEach" => Vec::from_iter(element.get("counterName")),
        "catch" if version == Version::V2 => Vec::from_iter(element.get("faultVariable")),
        "onEvent" => {
            let parts = element.listed("fromParts", "fromPart").filter_map(|part| part.get("toVariable"));
            parts.chain(element.get("variable")).collect()
        }
        _ => Vec::new(),
    }
}

impl<'a> Checker<'a> {
    /// Brings what the element declares into scope.
    pub(super) fn declare(&mut self, element: &'a Element) -> Vec<Key<'a>> {
        let mut declared: Vec<(Key, &Element)> = Vec::new();
        let implied: FxHashSet<&str> = implied(element, self.document.version).into_iter().collect();
        declared.extend(implied.iter().map(|&name| ((Sort::Variable, name), element)));
        let own_scope = element.child("scope").filter(|_| matches!(element.local(), "forEach" | "onEvent"));
        for variable in own_scope.iter().flat_map(|scope| scope.listed("variables", "variable")) {
            if let Some(name) = variable.get("name").filter(|name| implied.contains(name)) {
                let code = if element.local() == "forEach" { "SA00076" } else { "SA00086" };
                self.warn(
                    code,
                    variable,
                    format!("the `<{}>` around this scope already declares `{name}`", element.tag),
                );
            }
        }
        // The names of an `onEvent` are looked for first in its own scope, which is checked in its turn.
        let holder = own_scope.filter(|_| element.local() == "onEvent").unwrap_or(element);
        for &(sort, list, item, code) in LISTS {
            let mut seen = FxHashSet::default();
            for (name, item) in holder.listed(list, item).filter_map(|item| Some((item.get("name")?, item))) {
                if !seen.insert(name) {
                    self.warn(
                        code,
                        item,
                        format!("this scope already declares a {} named `{name}`", sort.noun()),
                    );
                    continue;
                }
                if sort == Sort::Variable && name.contains('.') && self.document.version == Version::V2 {
                    self.warn(
                        "SA00024",
                        item,
                        "a variable's name cannot have a dot, which is how XPath names a part",
                    );
                }
                declared.push(((sort, name), item));
            }
        }
        declared.iter().for_each(|&(key, element)| self.names.visible.entry(key).or_default().push(element));
        declared.into_iter().map(|(key, _)| key).collect()
    }

    pub(super) fn need(&mut self, code: &'static str, sort: Sort, name: &str, user: &Element) {
        let is_left_out = name.is_empty() || name == "##opaque" || name.chars().all(|c| c == '.' || c == '…');
        if !is_left_out
            && self.names.find(sort, name).is_none()
            && self.names.reported.insert((sort, name.into()))
        {
            self.warn(code, user, format!("the {} `{name}` is not declared", sort.noun()));
        }
    }

    /// Checks the names that an element uses in its attributes.
    pub(super) fn uses(&mut self, element: &Element) {
        let of_event = element.local() == "onEvent";
        for (attribute, name) in
            element.attributes.iter().map(|(attribute, name)| (attribute.as_str(), name.trim()))
        {
            match attribute {
                "partnerLink" => self.need(
                    if of_event { "SA00084" } else { "undeclared" },
                    Sort::PartnerLink,
                    name,
                    element,
                ),
                "messageExchange" => {
                    self.need(if of_event { "SA00089" } else { "SA00061" }, Sort::Exchange, name, element)
                }
                _ if VARIABLE_ATTRIBUTES.contains(&attribute) => {
                    self.need("undeclared", Sort::Variable, name, element)
                }
                _ if QNAME_ATTRIBUTES.contains(&attribute) => self.prefix(name, element),
                _ => {}
            }
        }
        self.prefix(&element.tag, element);
        for correlation in element.listed("correlations", "correlation") {
            let set = correlation.get("set").unwrap_or_default();
            self.need(
                if of_event { "SA00088" } else { "undeclared" },
                Sort::CorrelationSet,
                set,
                correlation,
            );
        }
        if matches!(element.local(), "from" | "to") {
            self.spec(element);
        }
    }

    fn prefix(&mut self, name: &str, element: &Element) {
        let prefix = split(name).0;
        if element.namespaces.declared(prefix).is_none() {
            self.need("undeclared", Sort::Prefix, prefix, element);
        }
    }

    fn spec(&mut self, spec: &Element) {
        let declared = |sort, attribute| self.names.find(sort, spec.get(attribute)?);
        let has_no_parts = declared(Sort::Variable, "variable")
            .is_some_and(|it| it.get("type").or(it.get("element")).is_some());
        let (code, role) = match (spec.local(), spec.get("endpointReference")) {
            ("to", _) => ("SA00037", "partnerRole"),
            (_, Some("myRole")) => ("SA00035", "myRole"),
            _ => ("SA00036", "partnerRole"),
        };
        if declared(Sort::PartnerLink, "partnerLink").is_some_and(|link| link.get(role).is_none()) {
            self.warn(code, spec, format!("this partner link has no `{role}`"));
        }
        if has_no_parts && spec.get("part").is_some() {
            self.warn("SA00034", spec, "only a variable with a `messageType` has parts");
        }
    }
}
