//! One function for each kind of activity, other than scopes.

use super::vocabulary::{ACTIVITIES, PARTS, VENDOR_ACTIVITIES, fault_name, is_annotation, is_ellipsis};
use super::{Context, Place, Reader, data};
use crate::bpel::data_syntax::{Expression, Timer};
use crate::bpel::syntax::{ActivityId, Completion, Condition, ForEach, Kind, Message, QName, Trigger};
use crate::bpel::xml::{Element, Node, split};
use crate::model::distinct;
use crate::text::{Diagnostic, Parsed, Span};

/// Something that stands where an activity may.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    Known(&'a Element),
    Unknown(&'a Element),
    LeftOut(Span),
}

impl Item<'_> {
    pub fn span(self) -> Span {
        match self {
            Item::Known(element) | Item::Unknown(element) => element.span,
            Item::LeftOut(span) => span,
        }
    }
}

impl<'a> Reader<'a> {
    fn item(&self, node: &'a Node) -> Option<Item<'a>> {
        let element = match node {
            Node::Text(text, span) => return is_ellipsis(text).then_some(Item::LeftOut(*span)),
            Node::Element(element) => element,
        };
        let (name, own) = (element.local(), self.document.owns(element));
        if if own { ACTIVITIES.contains(&name) || name == "flowN" } else { VENDOR_ACTIVITIES.contains(&name) }
        {
            Some(Item::Known(element))
        } else {
            (!is_annotation(element) && !PARTS.contains(&name)).then_some(Item::Unknown(element))
        }
    }

    fn items(&self, holder: &'a Element) -> Vec<Item<'a>> {
        holder.children.iter().filter_map(|node| self.item(node)).collect()
    }

    /// What stands for the one activity of an element. Beside a real one, `...` and vendors' elements do not.
    pub(super) fn body_items(&self, holder: &'a Element) -> Vec<Item<'a>> {
        let mut items = self.items(holder);
        if items.iter().any(|item| matches!(item, Item::Known(_))) {
            items.retain(|item| match item {
                Item::Known(_) => true,
                Item::Unknown(element) => self.document.owns(element),
                Item::LeftOut(_) => false,
            });
        } else if let Some(last) =
            items.iter().rfind(|item| matches!(item, Item::Unknown(_))).or(items.last())
        {
            items = vec![*last];
        }
        items
    }

    /// The one activity of an element. None is read as `empty`, and several as a sequence.
    pub(super) fn body(&mut self, holder: &'a Element, context: Context) -> Parsed<ActivityId> {
        let items = self.body_items(holder);
        let tag = &holder.tag;
        match items[..] {
            [] => {
                let what = if tag.is_empty() { "fragment".into() } else { format!("`<{tag}>`") };
                self.warn(
                    "missing",
                    holder.head,
                    format!("this {what} has no activity; it is read as `<empty>`"),
                );
                self.add_implied("empty", holder.head, context, |_, _| Ok(Kind::Empty))
            }
            [only] => self.activity(only, context),
            [first, .., last] => {
                if !tag.is_empty() {
                    let message = format!("`<{tag}>` takes one activity; these are read as a sequence");
                    self.warn("structure", holder.head, message);
                }
                let span = Span { start: first.span().start, end: last.span().end };
                self.add_implied("sequence", span, context, |reader, inner| {
                    Ok(Kind::Sequence(reader.activities(&items, inner)?))
                })
            }
        }
    }

    fn activities(&mut self, items: &[Item<'a>], context: Context) -> Parsed<Vec<ActivityId>> {
        items.iter().map(|&item| self.activity(item, context)).collect()
    }

    /// The children of a sequence or flow, of which there is at least one.
    fn children(&mut self, element: &'a Element, context: Context) -> Parsed<Vec<ActivityId>> {
        let items = self.items(element);
        if items.is_empty() {
            Ok(vec![self.body(element, context)?])
        } else {
            self.activities(&items, context)
        }
    }

    fn activity(&mut self, item: Item<'a>, context: Context) -> Parsed<ActivityId> {
        match item {
            Item::Known(element) if element.local() == "extensionActivity" => {
                let inner =
                    element.elements().find(|inner| !is_annotation(inner) && !PARTS.contains(&inner.local()));
                match inner {
                    Some(inner) if VENDOR_ACTIVITIES.contains(&inner.local()) => {
                        self.activity(Item::Known(inner), context)
                    }
                    _ => self.activity(Item::Unknown(inner.unwrap_or(element)), context),
                }
            }
            Item::Known(element) => self.add(element, context, |reader, inner| reader.kind(element, inner)),
            Item::Unknown(element) => {
                let message =
                    format!("`<{}>` is not an activity of BPEL; it is read as one opaque step", element.tag);
                let mut warning = Diagnostic::warning("unknown-activity", element.head, message);
                warning.hint = similar(element.local()).map(|name| format!("did you mean `<{name}>`?"));
                self.diagnostics.push(warning);
                let id = self.add(element, context, |_, _| Ok(Kind::Opaque))?;
                self.process.touched.extend(embedded_variables(element).map(|names| (id, names)));
                Ok(id)
            }
            Item::LeftOut(span) => {
                self.warn("left-out", span, "what is left out here is read as one opaque step");
                self.add_implied("opaqueActivity", span, context, |_, _| Ok(Kind::Opaque))
            }
        }
    }

    fn kind(&mut self, element: &'a Element, inner: Context) -> Parsed<Kind> {
        Ok(match element.local() {
            "empty" => Kind::Empty,
            "exit" | "terminate" => Kind::Exit,
            "rethrow" => Kind::Rethrow,
            "compensate" | "compensateScope" => Kind::Compensate(None),
            "assign" => Kind::Assign(data::assignments(element, self.process.version)),
            "wait" => Kind::Wait(self.timer(element)),
            "receive" => Kind::Receive(self.message(element)),
            "reply" => Kind::Reply {
                message: self.message(element),
                fault: element.qname("faultName").map(fault_name),
            },
            "invoke" => self.invoke(element, inner)?,
            "throw" => self.throw(element),
            "sequence" => Kind::Sequence(self.children(element, inner)?),
            "flow" => Kind::Flow(self.children(element, inner)?),
            "if" | "switch" => self.conditional(element, inner)?,
            "while" => Kind::While(self.condition(element), self.body(element, inner.at(Place::Loop))?),
            "repeatUntil" => {
                Kind::RepeatUntil(self.body(element, inner.at(Place::Loop))?, self.condition(element))
            }
            "forEach" | "flowN" => self.for_each(element, inner)?,
            "pick" => self.pick(element, inner)?,
            "scope" => self.scope(element, inner)?,
            _ => Kind::Opaque,
        })
    }

    fn missing(&mut self, element: &Element, what: &str, reading: &str) {
        self.warn("missing", element.head, format!("this `<{}>` has no {what}; {reading}", element.tag));
    }

    fn attribute_or(&mut self, element: &Element, name: &str, default: &str) -> String {
        element.string(name).unwrap_or_else(|| {
            self.missing(element, &format!("`{name}`"), &format!("it is read as `{default}`"));
            default.into()
        })
    }

    pub(super) fn message(&mut self, element: &Element) -> Message {
        // Oracle publishes an event, or subscribes to one, with no partner link and no operation.
        if let Some(event) = data::vendor_attribute(element, "eventName") {
            let operation = split(event).1.into();
            let data = data::message(element);
            return Message { partner_link: "events".into(), operation, data, ..Message::default() };
        }
        // BPEL4WS 1.0 says `partner`.
        let partner_link =
            element.string("partner").unwrap_or_else(|| self.attribute_or(element, "partnerLink", "partner"));
        let name = element.string("name").unwrap_or("operation".into());
        Message {
            partner_link,
            operation: self.attribute_or(element, "operation", &name),
            port_type: element.qname("portType").map(|name| name.local),
            data: data::message(element),
        }
    }

    fn throw(&mut self, element: &Element) -> Kind {
        let fault = match element.qname("faultName") {
            Some(name) => fault_name(name),
            None => QName { local: self.attribute_or(element, "faultName", "fault"), ..QName::default() },
        };
        Kind::Throw { fault, variable: element.string("faultVariable") }
    }

    fn expression(&mut self, element: &Element, name: &str) -> Expression {
        data::expression(element, name).unwrap_or_else(|| {
            self.missing(element, &format!("`{name}`"), "its value is taken as unknown");
            Expression { span: element.head, opaque: true, ..Expression::default() }
        })
    }

    fn condition(&mut self, element: &Element) -> Condition {
        data::condition(self.expression(element, "condition"))
    }

    pub(super) fn timer(&mut self, element: &Element) -> Timer {
        data::timer(element).unwrap_or_else(|| Timer::For(self.expression(element, "for")))
    }

    fn conditional(&mut self, element: &'a Element, inner: Context) -> Parsed<Kind> {
        let (mut branches, mut otherwise) = (Vec::new(), None);
        // The 2004 draft puts a branch's activity inside `then`.
        let then = |branch: &'a Element| branch.child("then").unwrap_or(branch);
        if element.local() == "if" || element.child("case").is_none() {
            branches.push((self.condition(element), self.body(then(element), inner)?));
        }
        for branch in element.elements() {
            match branch.local() {
                "elseif" | "case" => branches.push((self.condition(branch), self.body(then(branch), inner)?)),
                "else" | "otherwise" if otherwise.is_none() => otherwise = Some(self.body(branch, inner)?),
                "else" | "otherwise" => self.repeated(branch),
                _ => {}
            }
        }
        Ok(Kind::If { branches, otherwise })
    }

    pub(super) fn repeated(&mut self, element: &Element) {
        self.warn(
            "ignored",
            element.head,
            format!("there can be only one `<{}>` here; this one is ignored", element.tag),
        );
    }

    fn pick(&mut self, element: &'a Element, inner: Context) -> Parsed<Kind> {
        let mut triggers = Vec::new();
        for branch in element.elements().filter(|branch| matches!(branch.local(), "onMessage" | "onAlarm")) {
            let on = self.on(branch, element.is_set("createInstance"));
            triggers.push(Trigger { span: branch.span, on, body: self.body(branch, inner)? });
        }
        if triggers.is_empty() {
            self.missing(element, "`<onMessage>`", "it is read as one opaque step");
            return Ok(Kind::Opaque);
        }
        Ok(Kind::Pick(triggers))
    }

    fn for_each(&mut self, element: &'a Element, inner: Context) -> Parsed<Kind> {
        let flow_n = element.local() == "flowN";
        let (counter, first, last) = if flow_n {
            let first = Expression { text: "1".into(), span: element.head, ..Expression::default() };
            (self.attribute_or(element, "indexVariable", "index"), first, self.expression(element, "N"))
        } else {
            let range = element.child("iterator").unwrap_or(element);
            let counter = self.attribute_or(element, "counterName", "counter");
            (
                counter,
                self.expression(range, "startCounterValue"),
                self.expression(range, "finalCounterValue"),
            )
        };
        let completion = element.child("completionCondition").and_then(|condition| {
            let branches = condition.child("branches")?;
            let successful_only =
                branches.is_set("successfulBranchesOnly") || branches.is_set("countCompletedBranchesOnly");
            Some(Completion { branches: data::content(branches), successful_only })
        });
        let body = self.scoped_body(element, inner.at(Place::Loop), vec![data::counter(&counter)])?;
        let parallel = flow_n || element.is_set("parallel");
        Ok(Kind::ForEach(Box::new(ForEach { parallel, counter, first, last, completion, body })))
    }
}

/// The variables that the Java in Oracle's `exec` gets or sets, if it names each of them by a literal.
fn embedded_variables(element: &Element) -> Option<Vec<String>> {
    let literal = |after: &str| {
        let argument = after.trim_start().strip_prefix('(')?.trim_start().strip_prefix('"')?;
        let (name, rest) = argument.split_once('"')?;
        rest.trim_start().starts_with([',', ')']).then(|| name.to_owned())
    };
    let code = Some(element).filter(|it| it.local() == "exec")?.text();
    let names: Vec<String> = code.split("etVariableData").skip(1).map(literal).collect::<Option<_>>()?;
    (!names.is_empty()).then_some(names)
}

/// The activity that has the same letters as a misspelt one.
fn similar(name: &str) -> Option<&'static str> {
    let letters = |name: &str| distinct(name.to_lowercase().chars());
    let wanted = letters(name);
    ACTIVITIES.iter().copied().find(|known| *known != name && letters(known) == wanted)
}
