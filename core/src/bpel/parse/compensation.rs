//! Finds the handler of every `rethrow` and `compensate`, and the target of every `compensateScope`.

use super::{Place, Reader};
use crate::bpel::syntax::{ActivityId, Kind, QName, Version};
use crate::bpel::xml::Element;
use rustc_hash::FxHashMap;

/// The named activities by their nearest scope and their name.
type Names<'a> = FxHashMap<(ActivityId, &'a str), ActivityId>;

impl<'a> Reader<'a> {
    pub(super) fn resolve_compensation(&mut self) {
        let names = self.names();
        let compensable = self.compensable();
        for (id, element) in self.written() {
            let handler = self.handler_around(id);
            match &self.process[id].kind {
                // In 1.1 a termination handler is a fault handler, which has this fault in hand.
                Kind::Rethrow
                    if self.process.version == Version::V1
                        && handler
                            .is_some_and(|handler| self.place(handler) == Place::TerminationHandler) =>
                {
                    let fault = QName::standard("forcedTermination");
                    self.process.activities[id.0 as usize].kind = Kind::Throw { fault, variable: None };
                }
                Kind::Rethrow if handler.is_none_or(|handler| self.place(handler) != Place::FaultHandler) => {
                    self.warn(
                        "SA00006",
                        element.head,
                        "`<rethrow>` is allowed only in a fault handler; here it does nothing",
                    );
                }
                Kind::Compensate(_) => {
                    let kind = self.compensate(element, handler, &names, &compensable);
                    self.process.activities[id.0 as usize].kind = kind;
                }
                Kind::Scope(scope)
                    if scope.compensation.is_some()
                        && handler
                            .is_some_and(|handler| self.scope_around(handler) == self.scope_around(id)) =>
                {
                    let message =
                        "nothing can run the compensation handler of a scope that is outermost in a handler";
                    self.warn(
                        "SA00079",
                        element.child("compensationHandler").unwrap_or(element).head,
                        message,
                    );
                }
                _ => {}
            }
        }
    }

    fn scope_around(&self, id: ActivityId) -> Option<ActivityId> {
        self.process.ancestors(id).skip(1).find(|&id| self.process.scope(id).is_some())
    }

    /// The body of the nearest fault, compensation or termination handler.
    fn handler_around(&self, id: ActivityId) -> Option<ActivityId> {
        self.process.ancestors(id).find(|&id| {
            matches!(
                self.place(id),
                Place::FaultHandler | Place::CompensationHandler | Place::TerminationHandler
            )
        })
    }

    /// Of two activities with one name, a scope counts before any other, and one in the body before one in a handler.
    fn names(&mut self) -> Names<'a> {
        let mut names = Names::default();
        for (id, element) in self.written() {
            let (Some(around), Some(name)) = (self.scope_around(id), element.get("name")) else { continue };
            let first = *names.entry((around, name)).or_insert(id);
            if first == id || self.process.scope(id).is_none() {
                continue;
            }
            if self.process.scope(first).is_some() && !name.is_empty() {
                self.warn(
                    "SA00092",
                    element.head,
                    format!("another scope at this level is already named `{name}`"),
                );
            }
            if self.process.scope(first).is_none() || self.in_handler_of(first, around) {
                names.insert((around, name), id);
            }
        }
        names
    }

    fn in_handler_of(&self, id: ActivityId, scope: ActivityId) -> bool {
        self.handler_around(id).is_some_and(|handler| self.process[handler].parent == Some(scope))
    }

    /// For each activity, whether it or something in it has a compensation handler.
    fn compensable(&self) -> Vec<bool> {
        let mut compensable = vec![false; self.origins.len()];
        for id in self.process.ids().rev() {
            if let Some(parent) = self.process[id].parent {
                compensable[parent.0 as usize] |=
                    compensable[id.0 as usize] || self.place(id) == Place::CompensationHandler;
            }
        }
        compensable
    }

    fn compensate(
        &mut self,
        element: &Element,
        handler: Option<ActivityId>,
        names: &Names,
        compensable: &[bool],
    ) -> Kind {
        let (target, head) = (element.string("target").or(element.string("scope")), element.head);
        let named = target.is_some() || element.local() == "compensateScope";
        let Some(owner) = handler.and_then(|handler| self.process[handler].parent) else {
            let message = format!(
                "`<{}>` is allowed only in a fault, compensation or termination handler; here it does nothing",
                element.tag
            );
            self.warn(if named { "SA00007" } else { "SA00008" }, head, message);
            return Kind::Compensate(None);
        };
        if !named {
            return Kind::Compensate(None);
        }
        let name = target.unwrap_or_default();
        let Some(&id) = names.get(&(owner, &name)).filter(|&&id| !self.in_handler_of(id, owner)) else {
            self.warn(
                "SA00077",
                head,
                format!("no scope named `{name}` is directly inside the scope of this handler"),
            );
            self.warn("SA00078", head, format!("the target `{name}` is not a scope that can be compensated from here, so this does nothing"));
            return Kind::Empty;
        };
        let Some(scope) = self.process.scope(id) else {
            self.warn("SA00078", head, format!("the target `{name}` is neither a scope nor an invoke with a handler, so this does nothing"));
            return Kind::Empty;
        };
        if !compensable[id.0 as usize] && scope.fault_handlers().next().is_none() {
            self.warn(
                "SA00078",
                head,
                format!("the target `{name}` has no fault or compensation handler, so this does nothing"),
            );
        }
        Kind::Compensate(Some(id))
    }
}
