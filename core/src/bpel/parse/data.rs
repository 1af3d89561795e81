//! Expressions, declarations, messages and assignments. None of them holds an activity.

use super::vocabulary::{PARTS, is_annotation, is_ellipsis};
use crate::bpel::data_syntax::{
    Assignment, Correlation, CorrelationSet, Declarations, Expression, Import, Initiate, MessageData,
    PartnerLink, Payload, Sort, Spec, Timer, Variable,
};
use crate::bpel::syntax::{Condition, QName, Version};
use crate::bpel::xml::{Element, split};
use crate::text::Span;
use std::rc::Rc;

const SCHEMA: &str = "http://www.w3.org/2001/XMLSchema";

fn written(text: &str, element: &Element, span: Span) -> Expression {
    let text = text.trim();
    let left_out = is_ellipsis(text) && text.chars().all(|c| ". …".contains(c)) && text != "..";
    let opaque = element.is_set("opaque") || text == "##opaque" || left_out;
    Expression { text: text.into(), span, namespaces: element.namespaces.clone(), opaque }
}

/// The expression that is an element's text.
pub fn content(element: &Element) -> Expression {
    written(&element.text(), element, element.span)
}

/// The expression in the child of this name, as in 2.0, or in the attribute, as in 1.1.
pub fn expression(element: &Element, name: &str) -> Option<Expression> {
    element.child(name).map(content).or_else(|| Some(written(element.get(name)?, element, element.head)))
}

pub fn condition(expression: Expression) -> Condition {
    match expression.text.split_whitespace().collect::<String>().as_str() {
        "true()" => Condition::Always(true),
        "false()" => Condition::Always(false),
        _ => Condition::Depends(expression),
    }
}

pub fn timer(element: &Element) -> Option<Timer> {
    expression(element, "for").map(Timer::For).or_else(|| expression(element, "until").map(Timer::Until))
}

fn first_type(element: &Element, attributes: [&str; 3]) -> Option<(QName, Sort)> {
    let mut sorts = attributes.into_iter().zip([Sort::Message, Sort::Element, Sort::Type]);
    sorts.find_map(|(attribute, sort)| Some((element.qname(attribute)?, sort)))
}

pub fn declared_type(element: &Element) -> Option<(QName, Sort)> {
    first_type(element, ["messageType", "element", "type"])
}

fn typed(name: String, of: Option<(QName, Sort)>) -> Variable {
    let (declared_as, sort) = of.unzip();
    Variable { name, declared_as, sort: sort.unwrap_or_default(), initial: None }
}

pub fn fault_variable(catch: &Element) -> Option<Variable> {
    Some(typed(
        catch.string("faultVariable")?,
        first_type(catch, ["faultMessageType", "faultElement", "faultType"]),
    ))
}

pub fn counter(name: &str) -> Variable {
    let declared_as = Some(QName { namespace: SCHEMA.into(), local: "unsignedInt".into() });
    Variable { name: name.into(), declared_as, sort: Sort::Type, initial: None }
}

/// The variables that an `onEvent` declares. The `onMessage` of 1.1 uses one from outside.
pub fn event_variables(handler: &Element) -> Vec<Variable> {
    if handler.local() != "onEvent" {
        return Vec::new();
    }
    let whole = handler.string("variable").map(|name| typed(name, declared_type(handler)));
    let parts = parts(handler, "fromPart", "toVariable").into_iter();
    whole
        .into_iter()
        .chain(parts.map(|(_, name)| Variable { name, sort: Sort::Type, ..Variable::default() }))
        .collect()
}

pub fn declarations(scope: &Element) -> Declarations {
    let variable = |variable: &Element| {
        Some(Variable {
            initial: variable.child("from").map(|from| spec(from, Version::V2)),
            ..typed(variable.string("name")?, declared_type(variable))
        })
    };
    let partner_link = |link: &Element| {
        Some(PartnerLink {
            name: link.string("name")?,
            link_type: link.qname("partnerLinkType"),
            my_role: link.string("myRole"),
            partner_role: link.string("partnerRole"),
            initialize: link.flag("initializePartnerRole"),
        })
    };
    let correlation_set = |set: &Element| {
        let names = set.get("properties").unwrap_or_default().split_whitespace().take(100);
        Some(CorrelationSet {
            name: set.string("name")?,
            properties: names.map(|name| set.namespaces.resolve(name)).collect(),
        })
    };
    Declarations {
        variables: scope.listed("variables", "variable").filter_map(variable).collect(),
        partner_links: scope.listed("partnerLinks", "partnerLink").filter_map(partner_link).collect(),
        correlation_sets: scope
            .listed("correlationSets", "correlationSet")
            .filter_map(correlation_set)
            .collect(),
        exchanges: scope
            .listed("messageExchanges", "messageExchange")
            .filter_map(|exchange| exchange.string("name"))
            .collect(),
    }
}

/// The 2004 draft has no list around the parts.
fn parts(element: &Element, item: &str, variable: &str) -> Vec<(String, String)> {
    let list = format!("{item}s");
    let parts = element.listed(&list, item).chain(element.all(item));
    parts.filter_map(|part| Some((part.string("part")?, part.string(variable)?))).collect()
}

pub fn message(element: &Element) -> MessageData {
    let (sent, received) = match element.local() {
        "invoke" => (element.string("inputVariable"), element.string("outputVariable")),
        "reply" => (element.string("variable"), None),
        _ => (None, element.string("variable")),
    };
    let received = Payload { variable: received, parts: parts(element, "fromPart", "toVariable") };
    let correlation = |correlation: &Element| {
        let initiate = match correlation.get("initiate") {
            Some("yes") => Initiate::Yes,
            Some("join" | "rendezvous") => Initiate::Join,
            _ => Initiate::No,
        };
        let pattern = correlation.get("pattern").unwrap_or("request");
        let (on_request, on_response) =
            (!matches!(pattern, "response" | "in"), !matches!(pattern, "request" | "out"));
        Some(Correlation { set: correlation.string("set")?, initiate, on_request, on_response })
    };
    MessageData {
        create_instance: element.is_set("createInstance"),
        request_response: element.local() == "invoke"
            && (received.variable.is_some() || !received.parts.is_empty()),
        answered: None,
        sent: Payload { variable: sent, parts: parts(element, "toPart", "fromVariable") },
        received,
        also_received: also_received(element),
        correlations: element.listed("correlations", "correlation").filter_map(correlation).collect(),
        exchange: element.string("messageExchange"),
    }
}

/// The value of an attribute that has a prefix, whichever that is.
pub fn vendor_attribute<'a>(element: &'a Element, local: &str) -> Option<&'a str> {
    let is_wanted = |name: &str| name.split_once(':').is_some_and(|(_, name)| name == local);
    element.attributes.iter().find(|(name, _)| is_wanted(name)).map(|(_, value)| value.trim())
}

/// Oracle's `headerVariable` and `outputHeaderVariable`, and the variables of its `fromProperty` and `property`.
fn also_received(element: &Element) -> Vec<String> {
    let is_header = |name: &str| matches!(split(name).1, "headerVariable" | "outputHeaderVariable");
    let headers = element.attributes.iter().filter(|(name, _)| is_header(name));
    let headers = headers.flat_map(|(_, names)| names.split_whitespace().map(String::from));
    let listed = element.listed("fromProperties", "fromProperty");
    let properties = listed.chain(element.all("property")).chain(element.all("outputProperty"));
    headers.chain(properties.filter_map(|property| property.string("variable"))).collect()
}

pub fn assignments(assign: &Element, version: Version) -> Vec<Assignment> {
    let unsupported = |what: String| Assignment { from: Spec::Unsupported(what), ..Assignment::default() };
    let spec = |element: &Element| spec(element, version);
    let operation = |operation: &Element| match operation.local() {
        "copy" | "append" => Assignment {
            from: operation.child("from").map_or(Spec::Opaque, spec),
            to: operation.child("to").map_or(Spec::Opaque, spec),
            keep_name: operation.is_set("keepSrcElementName"),
            ignore_missing: operation.is_set("ignoreMissingFromData"),
            create_missing: vendor_attribute(operation, "insertMissingToData") == Some("yes"),
            append: operation.local() == "append",
            validate: assign.is_set("validate"),
        },
        "extensionAssignOperation" if operation.child("append").is_some() => {
            assignments(operation, version).into_iter().next().unwrap_or_default()
        }
        _ => unsupported(format!("the extension `<{}>`", operation.tag)),
    };
    let operations =
        assign.elements().filter(|child| !is_annotation(child) && !PARTS.contains(&child.local()));
    operations.map(operation).collect()
}

fn spec(element: &Element, version: Version) -> Spec {
    if let Some(name) = element.string("variable") {
        return match element.qname("property") {
            Some(property) => Spec::Property { variable: name, property },
            None => {
                let query = expression(element, "query").filter(|query| !query.text.is_empty());
                Spec::Variable { name, part: element.string("part"), query }
            }
        };
    }
    if let Some(name) = element.string("partnerLink") {
        return Spec::PartnerLink { name, my_role: element.get("endpointReference") == Some("myRole") };
    }
    if let Some(expression) = expression(element, "expression") {
        return Spec::Expression(expression);
    }
    // In 1.1, a literal has no element of its own.
    let is_text =
        version == Version::V1 && !element.is_set("opaque") && !element.text().trim_start().starts_with('$');
    let bare = (is_text || element.elements().any(|child| !is_annotation(child))).then_some(element);
    match element.child("literal").or(bare) {
        Some(literal) => Spec::Literal(Rc::new(literal.clone())),
        None => Spec::Expression(content(element)),
    }
}

/// The WSDL files that a process, or a WSDL file, imports.
pub fn imports(root: &Element) -> impl Iterator<Item = Import> {
    let is_wsdl = |import: &&Element| import.get("importType").is_none_or(|kind| kind.contains("wsdl"));
    root.all("import")
        .filter(is_wsdl)
        .filter_map(|import| Some(Import { location: import.string("location")?, span: import.head }))
}
