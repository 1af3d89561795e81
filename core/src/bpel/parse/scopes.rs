//! Scopes and their handlers, and the scopes that the standard implies.

use super::activities::Item;
use super::vocabulary::fault_name;
use super::{Context, Place, Reader, data};
use crate::bpel::data_syntax::{Declarations, Variable};
use crate::bpel::syntax::{ActivityId, Catch, Kind, On, Process, QName, Scope, Trigger, Version};
use crate::bpel::xml::Element;
use crate::text::Parsed;

fn bare_scope(body: ActivityId, context: Context) -> Box<Scope> {
    Box::new(Scope {
        body,
        catches: Vec::new(),
        catch_all: None,
        compensation: None,
        termination: None,
        events: Vec::new(),
        isolated: false,
        exit_on_standard_fault: context.exit_on_standard_fault,
        declarations: Declarations::default(),
    })
}

impl<'a> Reader<'a> {
    pub(super) fn scope(&mut self, element: &'a Element, mut inner: Context) -> Parsed<Kind> {
        inner.exit_on_standard_fault =
            element.flag("exitOnStandardFault").unwrap_or(inner.exit_on_standard_fault);
        let mut scope = bare_scope(Process::ROOT, inner);
        scope.isolated = element.is_set("isolated") || element.is_set("variableAccessSerializable");
        scope.declarations = data::declarations(element);
        let body_start = self.body_items(element).first().map_or(u32::MAX, |item| item.span().start);
        for handler in element.elements().filter(|child| child.span.start < body_start) {
            self.handler(handler, &mut scope, inner)?;
        }
        scope.body = self.body(element, inner)?;
        for handler in element.elements().filter(|child| child.span.start >= body_start) {
            self.handler(handler, &mut scope, inner)?;
        }
        Ok(Kind::Scope(scope))
    }

    /// An invoke with handlers is short for a scope that has them (section 10.3).
    pub(super) fn invoke(&mut self, element: &'a Element, inner: Context) -> Parsed<Kind> {
        let invoke = Kind::Invoke(self.message(element));
        let handlers = ["catch", "catchAll", "compensationHandler", "faultHandlers"];
        if !element.elements().any(|child| handlers.contains(&child.local())) {
            return Ok(invoke);
        }
        let body = self.add_implied("invoke", element.span, inner, |_, _| Ok(invoke))?;
        self.process.activities[body.0 as usize].name = element.string("name");
        let mut scope = bare_scope(body, inner);
        for handler in element.elements() {
            self.handler(handler, &mut scope, inner)?;
        }
        Ok(Kind::Scope(scope))
    }

    /// Adds the element to the scope if it is a handler, or a list of them.
    fn handler(&mut self, element: &'a Element, scope: &mut Scope, inner: Context) -> Parsed<()> {
        if !self.document.owns(element) {
            return Ok(());
        }
        let fault = element.qname("faultName").map(fault_name);
        // BPEL 1.1 has no termination handler: there, a scope catches this fault.
        let terminated =
            self.process.version == Version::V1 && fault == Some(QName::standard("forcedTermination"));
        let (slot, place) = match element.local() {
            "faultHandlers" | "eventHandlers" => {
                return element.elements().try_for_each(|handler| self.handler(handler, scope, inner));
            }
            "onEvent" | "onMessage" | "onAlarm" => {
                let on = self.on(element, false);
                let body = self.event_body(element, inner.at(Place::EventHandler))?;
                scope.events.push(Trigger { span: element.span, on, body });
                return Ok(());
            }
            "catch" if !terminated => {
                let body = self.body(element, inner.at(Place::FaultHandler))?;
                let variable = data::fault_variable(element);
                if fault.is_none() && variable.is_none() {
                    let message = "this `<catch>` names no fault and no variable; write `<catchAll>` to catch every fault";
                    self.warn("missing", element.head, message);
                }
                scope.catches.push(Catch { span: element.span, fault, variable, body });
                return Ok(());
            }
            "catchAll" => (&mut scope.catch_all, Place::FaultHandler),
            "compensationHandler" => (&mut scope.compensation, Place::CompensationHandler),
            "terminationHandler" | "catch" => (&mut scope.termination, Place::TerminationHandler),
            _ => return Ok(()),
        };
        match slot {
            Some(_) => self.repeated(element),
            None => *slot = Some(self.body(element, inner.at(place))?),
        }
        let is_terminable = |body: ActivityId| self.terminable.contains(&self.process[body].span);
        if element.local() == "catchAll"
            && scope.termination.is_none()
            && scope.catch_all.is_some_and(is_terminable)
        {
            scope.termination = Some(self.body(element, inner.at(Place::TerminationHandler))?);
        }
        Ok(())
    }

    /// In 1.1 an event handler is no scope, so the scopes in it belong to the scope that has the handler.
    /// That shows only in their compensation.
    fn event_body(&mut self, handler: &'a Element, context: Context) -> Parsed<ActivityId> {
        let is_compensable = handler.contains(&|inner| inner.local() == "compensationHandler");
        if self.process.version == Version::V1 && is_compensable && handler.local() != "onEvent" {
            self.body(handler, context)
        } else {
            self.scoped_body(handler, context, data::event_variables(handler))
        }
    }

    /// What an `onMessage`, `onEvent` or `onAlarm` waits for.
    pub(super) fn on(&mut self, element: &Element, create_instance: bool) -> On {
        if element.local() == "onAlarm" {
            let repeat_every = data::expression(element, "repeatEvery");
            let timer = if repeat_every.is_some() { data::timer(element) } else { Some(self.timer(element)) };
            return On::Alarm { timer, repeat_every };
        }
        let mut message = self.message(element);
        message.data.create_instance = create_instance;
        On::Message(message)
    }

    /// The activity of an element as a scope, which declares these variables too.
    pub(super) fn scoped_body(
        &mut self,
        holder: &'a Element,
        context: Context,
        variables: Vec<Variable>,
    ) -> Parsed<ActivityId> {
        let id = match self.body_items(holder)[..] {
            [Item::Known(only)] if only.local() == "scope" => self.body(holder, context)?,
            _ => self.add_implied("scope", holder.span, context, |reader, inner| {
                Ok(Kind::Scope(bare_scope(reader.body(holder, inner)?, inner)))
            })?,
        };
        if let Kind::Scope(scope) = &mut self.process.activities[id.0 as usize].kind {
            scope.declarations.variables.splice(..0, variables);
        }
        Ok(id)
    }
}
