//! A program as a table of nodes, with what can be known about it before it runs.

use super::syntax::*;
use crate::model::Arrange;
use crate::text::{Diagnostic, Span};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

pub type NodeId = u32;

/// What `undo` runs where it finds no closure.
pub const SKIP: NodeId = 0;

pub enum Form {
    /// An activity with no parts.
    Basic(Activity),
    Join(Expression, NodeId),
    Links(NodeId, Vec<(Name, Expression)>),
    Loop(Expression, NodeId),
    Sequence(NodeId, NodeId),
    Conditional(NodeId, Expression, NodeId),
    Pick(Vec<(NodeId, NodeId)>),
    Either(Vec<NodeId>),
    Flow(Vec<Name>, Vec<NodeId>),
    Scope {
        body: NodeId,
        compensation: Option<(Name, NodeId)>,
        fault: NodeId,
    },
}

pub struct Node {
    pub form: Form,
    /// None for a node that nobody wrote.
    pub span: Option<Span>,
    /// False only if it never fails.
    pub may_fail: bool,
    /// At least the scopes that an `undo` in it names.
    pub undoes: Scopes,
}

/// A set of scopes by their names. Several names share a bit, so it may seem to hold more than it does.
pub type Scopes = u64;

#[derive(Default)]
pub struct Variable {
    pub is_link: bool,
    /// Two branches of a flow may use it at the same time.
    pub is_shared: bool,
    /// The innermost branches in which it has been seen, as a path from the top.
    branches: Vec<u32>,
    /// Where it is first read, set as a link, and set as a variable.
    read: Option<Span>,
    linked: Option<Span>,
    assigned: Option<Span>,
}

pub struct Code {
    pub nodes: Vec<Node>,
    pub variables: IndexMap<Name, Variable, FxBuildHasher>,
    /// The scopes that some `undo` names.
    pub undone: IndexSet<Name, FxBuildHasher>,
    pub main: NodeId,
}

impl std::ops::Index<NodeId> for Code {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }
}

struct Builder {
    code: Code,
    partner_faults: bool,
    /// The branches of flows around the activity at hand.
    branches: Vec<u32>,
    branches_so_far: u32,
    /// A compensation handler runs wherever it is called, and perhaps twice at once.
    compensations_around: usize,
}

impl Code {
    pub fn new(program: &Program, partner_faults: bool) -> (Code, Vec<Diagnostic>) {
        let code = Code {
            nodes: Vec::new(),
            variables: IndexMap::default(),
            undone: IndexSet::default(),
            main: SKIP,
        };
        let mut builder = Builder {
            code,
            partner_faults,
            branches: Vec::new(),
            branches_so_far: 0,
            compensations_around: 0,
        };
        builder.add(Form::Basic(Activity::Skip), None);
        builder.code.main = builder.activity(&program.main);
        let diagnostics = builder.code.diagnostics();
        (builder.code, diagnostics)
    }

    /// A scope's name and compensation handler.
    pub fn compensation(&self, scope: NodeId) -> Option<&(Name, NodeId)> {
        if let Form::Scope { compensation, .. } = &self[scope].form { compensation.as_ref() } else { None }
    }

    pub fn scope_name(&self, scope: NodeId) -> Option<&Name> {
        self.compensation(scope).map(|(name, _)| name)
    }

    /// The set of this one name, or the empty set if no `undo` names it.
    pub fn scopes_named(&self, name: &Name) -> Scopes {
        self.undone.get_index_of(name).map_or(0, |index| 1 << (index as u32 % Scopes::BITS))
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        let scopes: FxHashSet<_> =
            (0..self.nodes.len() as NodeId).filter_map(|node| self.scope_name(node)).collect();
        for node in &self.nodes {
            if let (Form::Basic(Activity::Undo(name)), Some(span)) = (&node.form, node.span)
                && !scopes.contains(name)
            {
                found.push(Diagnostic::warning(
                    "undefined",
                    span,
                    format!("no scope is called `{name}`, so this does nothing"),
                ));
            }
        }
        for (name, variable) in self.variables.iter().filter(|(_, variable)| variable.is_link) {
            if let Some(span) = variable.assigned {
                let error = Diagnostic::error(
                    "link",
                    span,
                    format!("`{name}` is a link, so only its source can set it"),
                );
                found.push(error.with_hint(format!("write `A links {{{name} := true}}`")));
            } else if let (None, Some(span)) = (variable.linked, variable.read) {
                found.push(Diagnostic::warning(
                    "link",
                    span,
                    format!("nothing sets the link `{name}`, so this waits for ever"),
                ));
            }
        }
        found.arrange_by(|diagnostic| diagnostic.span.start);
        found
    }
}

impl Builder {
    fn activity(&mut self, activity: &Activity) -> NodeId {
        let span = if let Activity::At(span, _) = activity { Some(*span) } else { None };
        let form = match activity.bare() {
            Activity::Sequence(steps) => return self.sequence(steps, span),
            Activity::Conditional(branches, otherwise) => return self.conditional(branches, otherwise, span),
            Activity::Join(condition, body) => Form::Join(condition.clone(), self.activity(body)),
            Activity::Links(source, settings) => Form::Links(self.activity(source), settings.clone()),
            Activity::Loop(condition, body) => Form::Loop(condition.clone(), self.activity(body)),
            Activity::Pick(branches) => Form::Pick(
                branches.iter().map(|(guard, then)| (self.activity(guard), self.activity(then))).collect(),
            ),
            Activity::Either(sides) => Form::Either(sides.iter().map(|side| self.activity(side)).collect()),
            Activity::Flow(links, branches) => {
                Form::Flow(links.clone(), branches.iter().map(|branch| self.branch(branch)).collect())
            }
            Activity::Scope { body, compensation, fault } => Form::Scope {
                body: self.activity(body),
                compensation: compensation
                    .as_ref()
                    .map(|(name, handler)| (name.clone(), self.compensation(handler))),
                fault: self.activity(fault),
            },
            basic => Form::Basic(basic.clone()),
        };
        self.add(form, span)
    }

    fn sequence(&mut self, steps: &[Activity], span: Option<Span>) -> NodeId {
        let mut steps: Vec<_> = steps.iter().map(|step| self.activity(step)).collect();
        let mut rest = steps.pop().unwrap_or(SKIP);
        while let Some(first) = steps.pop() {
            rest = self.add(Form::Sequence(first, rest), span.filter(|_| steps.is_empty()));
        }
        rest
    }

    fn conditional(
        &mut self,
        branches: &[(Activity, Expression)],
        otherwise: &Activity,
        span: Option<Span>,
    ) -> NodeId {
        let branches: Vec<_> =
            branches.iter().map(|(then, condition)| (self.activity(then), condition)).collect();
        let otherwise = self.activity(otherwise);
        branches.into_iter().rfold(otherwise, |rest, (then, condition)| {
            self.add(Form::Conditional(then, condition.clone(), rest), span)
        })
    }

    fn branch(&mut self, branch: &Activity) -> NodeId {
        self.branches_so_far += 1;
        self.branches.push(self.branches_so_far);
        let node = self.activity(branch);
        self.branches.pop();
        node
    }

    fn compensation(&mut self, handler: &Activity) -> NodeId {
        self.compensations_around += 1;
        let node = self.activity(handler);
        self.compensations_around -= 1;
        node
    }

    fn variable(&mut self, name: &Name) -> &mut Variable {
        let variable = self.code.variables.entry(name.clone()).or_default();
        if self.branches.starts_with(&variable.branches) {
            variable.branches.clone_from(&self.branches);
        }
        variable.is_shared |= self.compensations_around > 0 || !variable.branches.starts_with(&self.branches);
        variable
    }

    fn add(&mut self, form: Form, span: Option<Span>) -> NodeId {
        let (mut read, mut assigned): (Vec<&Expression>, Vec<&Name>) = Default::default();
        match &form {
            Form::Basic(Activity::Assign(settings)) => {
                (assigned, read) = settings.iter().map(|(name, value)| (name, value)).unzip()
            }
            Form::Basic(Activity::Message(message)) => {
                (assigned, read) = (message.takes.iter().collect(), message.sends.iter().collect())
            }
            Form::Basic(Activity::Undo(name)) => self.code.undone.extend([name.clone()]),
            Form::Join(condition, _) | Form::Loop(condition, _) | Form::Conditional(_, condition, _) => {
                read.push(condition)
            }
            Form::Links(_, settings) => {
                for (link, value) in settings {
                    let link = self.variable(link);
                    (link.is_link, link.linked) = (true, link.linked.or(span));
                    read.push(value);
                }
            }
            Form::Flow(links, _) => links.iter().for_each(|link| self.variable(link).is_link = true),
            _ => {}
        }
        for name in assigned {
            let variable = self.variable(name);
            variable.assigned = variable.assigned.or(span);
        }
        for name in read.iter().flat_map(|expression| expression.variables()) {
            let variable = self.variable(name);
            variable.read = variable.read.or(span);
        }
        let may_fail = self.may_fail(&form) || read.iter().any(|expression| expression.divides());
        let undoes = self.undoes(&form);
        self.code.nodes.push(Node { form, span, may_fail, undoes });
        self.code.nodes.len() as NodeId - 1
    }

    fn undoes(&self, form: &Form) -> Scopes {
        let of = |node: &NodeId| self.code[*node].undoes;
        match form {
            Form::Basic(Activity::Undo(name)) => self.code.scopes_named(name),
            // Inside a scope, an `undo` sees only the closures of that scope.
            Form::Basic(_) | Form::Scope { .. } => 0,
            Form::Join(_, body) | Form::Links(body, _) | Form::Loop(_, body) => of(body),
            Form::Sequence(one, other) | Form::Conditional(one, _, other) => of(one) | of(other),
            Form::Pick(branches) => branches.iter().fold(0, |all, (_, then)| all | of(then)),
            Form::Either(parts) | Form::Flow(_, parts) => parts.iter().fold(0, |all, part| all | of(part)),
        }
    }

    fn may_fail(&self, form: &Form) -> bool {
        let fails = |node: &NodeId| self.code[*node].may_fail;
        match form {
            Form::Basic(Activity::Message(_)) => self.partner_faults,
            Form::Basic(basic) => matches!(basic, Activity::Throw | Activity::Undo(_)),
            Form::Join(condition, body) => !condition.is_never_false() || fails(body),
            Form::Links(body, _) | Form::Loop(_, body) => fails(body),
            Form::Sequence(one, other) | Form::Conditional(one, _, other) => fails(one) || fails(other),
            Form::Pick(branches) => branches.iter().any(|(_, then)| fails(then)),
            Form::Either(parts) | Form::Flow(_, parts) => parts.iter().any(fails),
            Form::Scope { body, fault, .. } => fails(body) && fails(fault),
        }
    }
}
