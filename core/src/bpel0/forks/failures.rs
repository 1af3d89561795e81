//! Which activities may fail, more exactly than [`Node::may_fail`](crate::bpel0::code::Node::may_fail): an `undo` fails
//! only as its handlers do, and a link that is certain to become true fails no join.

use super::summary::{read_by, read_expressions, written_by};
use crate::bpel0::code::{Code, Form, NodeId};
use crate::bpel0::syntax::{Activity, Expression, Name, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// If the answers have not settled after so many rounds, everything may fail.
const MAX_ROUNDS: usize = 16;

pub struct Failures {
    /// By node.
    fails: Vec<bool>,
    handlers: FxHashMap<Name, Vec<NodeId>>,
    /// The variables that may get another value than true.
    doubtful: FxHashSet<Name>,
    partner_faults: bool,
}

impl Failures {
    /// The least solution. It is right because the first failure of a run cannot come from another.
    pub fn new(code: &Code, partner_faults: bool) -> Failures {
        let nodes = 0..code.nodes.len() as NodeId;
        let mut handlers = FxHashMap::<Name, Vec<NodeId>>::default();
        for (name, handler) in nodes.clone().filter_map(|node| code.compensation(node)) {
            handlers.entry(name.clone()).or_default().push(*handler);
        }
        let variables = code.variables.iter().filter(|(_, variable)| !variable.is_link);
        let doubtful = variables.map(|(name, _)| name.clone()).collect();
        let mut found = Failures { fails: vec![false; nodes.len()], handlers, doubtful, partner_faults };
        for _ in 0..MAX_ROUNDS {
            let mut changed = found.doubt_links(code);
            for node in nodes.clone() {
                let fails = found.fails_now(code, node);
                changed |= std::mem::replace(&mut found.fails[node as usize], fails) != fails;
            }
            if !changed {
                return found;
            }
        }
        Failures { fails: vec![true; nodes.len()], ..found }
    }

    pub fn may_fail(&self, node: NodeId) -> bool {
        self.fails[node as usize]
    }

    /// What may run as a part of the activity. The handlers of an `undo` do, and a compensation handler in its place does not.
    pub fn parts(&self, code: &Code, node: NodeId) -> Vec<NodeId> {
        match &code[node].form {
            Form::Basic(Activity::Undo(name)) => self.handlers.get(name).cloned().unwrap_or_default(),
            Form::Basic(_) => Vec::new(),
            Form::Join(_, body) | Form::Links(body, _) | Form::Loop(_, body) => vec![*body],
            Form::Sequence(one, other) | Form::Conditional(one, _, other) => vec![*one, *other],
            Form::Pick(branches) => branches.iter().flat_map(|&(guard, then)| [guard, then]).collect(),
            Form::Either(parts) | Form::Flow(_, parts) => parts.clone(),
            Form::Scope { body, fault, .. } if self.may_fail(*body) => vec![*body, *fault],
            Form::Scope { body, .. } => vec![*body],
        }
    }

    fn fails_now(&self, code: &Code, node: NodeId) -> bool {
        let form = &code[node].form;
        let by_itself = match form {
            Form::Basic(Activity::Message(_)) => self.partner_faults,
            Form::Basic(basic) => *basic == Activity::Throw,
            Form::Join(condition, _) => !condition.is_never_false() && !self.is_certain(condition),
            Form::Scope { body, fault, .. } => return self.may_fail(*body) && self.may_fail(*fault),
            _ => false,
        };
        by_itself
            || read_expressions(form).iter().any(|expression| expression.divides())
            || self.parts(code, node).into_iter().any(|part| self.may_fail(part))
    }

    fn is_certain(&self, condition: &Expression) -> bool {
        !condition.variables().any(|name| self.doubtful.contains(name))
            && condition.value(&|_| Value::Boolean(true)).is_ok_and(|value| value.truth() == Some(true))
    }

    /// A link becomes false if its source fails or is stopped. Says whether more links are in doubt now.
    fn doubt_links(&mut self, code: &Code) -> bool {
        let before = self.doubtful.len();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(code.main, false)];
        while let Some((node, is_stoppable)) = pending.pop() {
            let form = &code[node].form;
            let is_stoppable = is_stoppable || (matches!(form, Form::Flow(..)) && self.may_fail(node));
            if let Form::Links(source, settings) = form {
                let is_safe = !is_stoppable && !self.may_fail(*source);
                let unsure = settings.iter().filter(|(_, value)| !is_safe || *value != Expression::TRUE);
                self.doubtful.extend(unsure.map(|(link, _)| link.clone()));
            } else {
                self.doubtful.extend(written_by(form).cloned());
            }
            let parts = self.parts(code, node).into_iter().map(|part| (part, is_stoppable));
            pending.extend(parts.filter(|&part| seen.insert(part)));
        }
        self.doubtful.len() > before
    }

    /// Whether no event of the branch can be the very step in which it fails. The last event of a failing flow can.
    pub fn fails_silently(&self, code: &Code, branch: NodeId) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![branch];
        while let Some(node) = pending.pop() {
            let may_end_in_an_event =
                matches!(code[node].form, Form::Flow(..) | Form::Basic(Activity::Message(_)));
            if may_end_in_an_event && self.may_fail(node) {
                return false;
            }
            pending.extend(self.parts(code, node).into_iter().filter(|&part| seen.insert(part)));
        }
        true
    }

    /// Whether a branch that is forced to finish an event could as well stop at a `skip` right after it, and whether
    /// nothing else in it can tell that it is being stopped.
    pub fn stops_anywhere(&self, code: &Code, branch: NodeId) -> bool {
        let is_shared = |name: &Name| code.variables.get(name).is_none_or(|it| it.is_shared || it.is_link);
        // Each with whether a `skip` or the end of the branch comes next.
        let mut pending = vec![(branch, true)];
        while let Some((node, can_stop)) = pending.pop() {
            match &code[node].form {
                _ if self.may_fail(node) => return false,
                form if read_by(form).chain(written_by(form)).any(is_shared) => return false,
                Form::Basic(Activity::Message(_)) if !can_stop => return false,
                Form::Basic(Activity::Undo(_)) | Form::Join(..) | Form::Links(..) => return false,
                Form::Sequence(first, rest) => {
                    pending.extend([(*first, begins_with_skip(code, *rest)), (*rest, can_stop)]);
                }
                Form::Pick(branches) => {
                    for &(guard, then) in branches {
                        pending.extend([(guard, begins_with_skip(code, then)), (then, can_stop)]);
                    }
                }
                form => {
                    let passes_on = can_stop && matches!(form, Form::Either(_) | Form::Conditional(..));
                    pending.extend(self.parts(code, node).into_iter().map(|part| (part, passes_on)));
                }
            }
        }
        true
    }
}

fn begins_with_skip(code: &Code, mut node: NodeId) -> bool {
    while let Form::Sequence(first, _) | Form::Scope { body: first, .. } = code[node].form {
        node = first;
    }
    matches!(code[node].form, Form::Basic(Activity::Skip))
}
