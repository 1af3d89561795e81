//! A program without its shorthands, as a table of binary nodes.
//!
//! `c?x:M ; P` becomes a choice over M around `c.x ; P`, and a standard process among compensable ones becomes
//! `P / SKIP`. Names that mean nothing, and compensable processes out of place, are found on the way.

use super::check;
use super::syntax::*;
use crate::model::Arrange;
use crate::text::{Diagnostic, MAX_DEPTH, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub type NodeId = u32;

/// The compensation of what needs none.
pub const NOTHING: NodeId = 0;

pub enum Form {
    Event(Name, Vec<Field>),
    Basic(Terminal),
    Pair(NodeId, NodeId),
    Binary(Operator, NodeId, NodeId),
    Synchronised(NodeId, Vec<Vec<Name>>, NodeId),
    Block(NodeId),
    /// An indexed choice, which may have been written as an input at the start of `body`.
    Each {
        variable: Name,
        over: Values,
        body: NodeId,
        input: bool,
    },
    Call(usize, Vec<Name>),
}

pub struct Node {
    pub form: Form,
    /// None for a node that nobody wrote.
    pub span: Option<Span>,
    /// The variables that it reads.
    pub free: Vec<Name>,
    compensable: bool,
}

pub struct Code {
    pub nodes: Vec<Node>,
    /// By the number of the definition.
    pub bodies: Vec<NodeId>,
    pub sets: FxHashMap<Name, Rc<[Name]>>,
    pub main: NodeId,
}

impl Code {
    pub fn new(program: &Program) -> (Code, Vec<Diagnostic>) {
        let numbers = check::numbers(program);
        let mut builder = Builder {
            program,
            compensable: check::compensable(program, &numbers),
            numbers,
            sets: program.sets.iter().map(|set| (set.name.clone(), set.members[..].into())).collect(),
            members: program.sets.iter().flat_map(|set| &set.members).collect(),
            nodes: Vec::new(),
            bound: FxHashMap::default(),
            diagnostics: Vec::new(),
        };
        builder.add(Form::Basic(Terminal::Success), None);
        let bodies: Vec<_> =
            program.definitions.iter().map(|it| builder.body(&it.parameters, &it.body)).collect();
        let main = match (&program.main, bodies.len().checked_sub(1)) {
            (Some(main), _) => builder.body(&[], main),
            (None, Some(last)) => {
                builder.add(Form::Call(last, Vec::new()), Some(program.definitions[last].span))
            }
            (None, None) => NOTHING,
        };
        if let Node { compensable: true, span: Some(span), .. } = builder.nodes[main as usize] {
            let message =
                "this compensable process is in no transaction block, so its compensations never run";
            builder
                .diagnostics
                .push(Diagnostic::warning("sort", span, message).with_hint("write `[ … ]` around it"));
        }
        (Code { nodes: builder.nodes, bodies, sets: builder.sets, main }, builder.diagnostics)
    }

    /// Whether the process that runs has a pair outside every block.
    pub fn is_compensable(&self) -> bool {
        self[self.main].compensable
    }
}

impl std::ops::Index<NodeId> for Code {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }
}

/// The inputs of the event that a process starts with, which the rest of its pair and sequence may use.
fn leading_inputs(process: &Process) -> Vec<(&Name, &Values)> {
    match process.bare() {
        Process::Event(_, fields) => (fields.iter())
            .filter_map(
                |field| if let Field::Input(variable, over) = field { Some((variable, over)) } else { None },
            )
            .collect(),
        Process::Pair(forward, _) => leading_inputs(forward),
        Process::Chain(Operator::Sequence, parts) => parts.first().map(leading_inputs).unwrap_or_default(),
        _ => Vec::new(),
    }
}

struct Builder<'a> {
    program: &'a Program,
    numbers: check::Numbers<'a>,
    compensable: Vec<bool>,
    sets: FxHashMap<Name, Rc<[Name]>>,
    members: FxHashSet<&'a Name>,
    nodes: Vec<Node>,
    /// The variables of this definition so far, with how many binders of each are open.
    bound: FxHashMap<&'a Name, usize>,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Builder<'a> {
    fn body(&mut self, parameters: &'a [Name], body: &'a Process) -> NodeId {
        self.bound = parameters.iter().map(|parameter| (parameter, 1)).collect();
        self.process(body)
    }

    fn process(&mut self, process: &'a Process) -> NodeId {
        if leading_inputs(process).is_empty() {
            self.after_inputs(process, None)
        } else {
            self.sequence(std::slice::from_ref(process), None, false)
        }
    }

    /// A process whose leading inputs are bound further out.
    fn after_inputs(&mut self, process: &'a Process, span: Option<Span>) -> NodeId {
        let form = match process {
            Process::At(span, inner) => return self.after_inputs(inner, Some(*span)),
            Process::Chain(Operator::Sequence, parts) => return self.sequence(parts, span, true),
            Process::Chain(operator, parts) => return self.chain(*operator, parts, span),
            Process::Event(channel, fields) => self.event(channel, fields, span),
            Process::Basic(terminal) => Form::Basic(*terminal),
            Process::BasicPair(terminal) => Form::Pair(self.add(Form::Basic(*terminal), span), NOTHING),
            Process::Pair(forward, back) => self.pair(forward, back),
            Process::Synchronised(left, events, right) => self.synchronised(left, events, right),
            Process::Block(body) => {
                let body = self.process(body);
                Form::Block(self.lifted(body))
            }
            Process::Indexed(variable, over, body) => self.indexed(variable, over, body, span),
            Process::Call(name, arguments) => self.call(name, arguments, span),
            Process::Kept(..) | Process::Redex(_) | Process::Elided | Process::Folded(_) => return NOTHING,
        };
        self.add(form, span)
    }

    fn event(&mut self, channel: &Name, fields: &[Field], span: Option<Span>) -> Form {
        for field in fields {
            self.value(field.name(), span);
            match field {
                Field::Input(_, over) => self.values(over, span),
                Field::Expect(name) if !self.is_bound(name) && !self.members.contains(name) => {
                    let message = format!("`?{name}` has no set, so it takes only the value `{name}`");
                    let warning = Diagnostic::warning("unbound", span.unwrap_or_default(), message);
                    self.diagnostics
                        .push(warning.with_hint(format!("write `?{name}:M` to take any value of M")));
                }
                _ => {}
            }
        }
        let mut earlier = FxHashSet::default();
        if fields.iter().any(|field| !earlier.insert(field.name()) && matches!(field, Field::Input(..))) {
            self.error("duplicate", span, "an input's variable is already used earlier in this event".into());
        }
        Form::Event(channel.clone(), fields.to_vec())
    }

    fn pair(&mut self, forward: &'a Process, back: &'a Process) -> Form {
        let forward = self.after_inputs(forward, None);
        let back = if *back.bare() == Process::SKIP { NOTHING } else { self.process(back) };
        self.must_be_standard(&[forward, back], "both parts of a pair");
        Form::Pair(forward, back)
    }

    fn synchronised(&mut self, left: &'a Process, events: &[Vec<Name>], right: &'a Process) -> Form {
        let mut sides = [self.process(left), self.process(right)];
        self.make_alike(&mut sides);
        Form::Synchronised(sides[0], events.to_vec(), sides[1])
    }

    fn indexed(&mut self, variable: &'a Name, over: &Values, body: &'a Process, span: Option<Span>) -> Form {
        self.values(over, span);
        *self.bound.entry(variable).or_default() += 1;
        let body = self.process(body);
        *self.bound.entry(variable).or_default() -= 1;
        Form::Each { variable: variable.clone(), over: over.clone(), body, input: false }
    }

    fn call(&mut self, name: &Name, arguments: &[Name], span: Option<Span>) -> Form {
        arguments.iter().for_each(|argument| self.value(argument, span));
        let Some(&number) = self.numbers.get(&**name) else {
            self.error("undefined", span, format!("the process `{name}` is not defined"));
            return Form::Basic(Terminal::Success);
        };
        let (wanted, given) = (self.program.definitions[number].parameters.len(), arguments.len());
        if wanted != given {
            let values = if wanted == 1 { "value" } else { "values" };
            self.error("arity", span, format!("`{name}` takes {wanted} {values}, but is given {given}"));
        }
        Form::Call(number, arguments.to_vec())
    }

    /// `c?x:M ; P` is `[] x:M @ c.x ; P`, and `(c?x:M / Q) ; PP` is `[] x:M @ (c.x / Q) ; PP`.
    fn sequence(&mut self, parts: &'a [Process], span: Option<Span>, first_is_bound: bool) -> NodeId {
        let (mut nodes, mut binders) = (Vec::new(), Vec::new());
        for (index, part) in parts.iter().enumerate() {
            let inputs = if index == 0 && first_is_bound { Vec::new() } else { leading_inputs(part) };
            inputs.iter().for_each(|(variable, _)| *self.bound.entry(variable).or_default() += 1);
            binders.push(inputs);
            nodes.push(self.after_inputs(part, None));
        }
        self.make_alike(&mut nodes);
        let mut rest = None;
        for (index, (first, inputs)) in nodes.into_iter().zip(binders).enumerate().rev() {
            let span = span.filter(|_| index == 0);
            let mut body =
                rest.map_or(first, |rest| self.add(Form::Binary(Operator::Sequence, first, rest), span));
            for (variable, over) in inputs.into_iter().rev() {
                *self.bound.entry(variable).or_default() -= 1;
                body = self.add(
                    Form::Each { variable: variable.clone(), over: over.clone(), body, input: true },
                    None,
                );
            }
            rest = Some(body);
        }
        rest.unwrap_or(NOTHING)
    }

    fn chain(&mut self, operator: Operator, parts: &'a [Process], span: Option<Span>) -> NodeId {
        let mut nodes: Vec<_> = parts.iter().map(|part| self.process(part)).collect();
        if operator == Operator::Handle {
            self.must_be_standard(&nodes, "both sides of `|>`");
        }
        self.make_alike(&mut nodes);
        self.balanced(operator, &nodes, span)
    }

    /// A balanced tree is shallow, and lets states share the halves that a step leaves alone.
    fn balanced(&mut self, operator: Operator, nodes: &[NodeId], span: Option<Span>) -> NodeId {
        if nodes.len() < 2 {
            return nodes.first().copied().unwrap_or(NOTHING);
        }
        let (left, right) = nodes.split_at(nodes.len() / 2);
        let form =
            Form::Binary(operator, self.balanced(operator, left, None), self.balanced(operator, right, None));
        self.add(form, span)
    }

    fn make_alike(&mut self, nodes: &mut [NodeId]) {
        if nodes.iter().any(|&node| self.nodes[node as usize].compensable) {
            nodes.iter_mut().for_each(|node| *node = self.lifted(*node));
        }
    }

    /// A standard process where a compensable one is needed is `P / SKIP`.
    fn lifted(&mut self, node: NodeId) -> NodeId {
        if self.nodes[node as usize].compensable { node } else { self.add(Form::Pair(node, NOTHING), None) }
    }

    fn must_be_standard(&mut self, nodes: &[NodeId], place: &str) {
        for &node in nodes.iter().filter(|&&node| self.nodes[node as usize].compensable) {
            let span =
                self.nodes[..=node as usize].iter().rev().find_map(|node| node.span).unwrap_or_default();
            let message = format!("this process is compensable, but {place} must be standard");
            let hint = "a transaction block `[ … ]` makes it a standard process";
            self.diagnostics.push(Diagnostic::error("sort", span, message).with_hint(hint));
        }
    }

    fn is_bound(&self, name: &Name) -> bool {
        self.bound.get(name).is_some_and(|&binders| binders > 0)
    }

    fn value(&mut self, name: &Name, span: Option<Span>) {
        if self.bound.get(name) == Some(&0) && !self.members.contains(name) {
            let message =
                format!("the variable `{name}` does not reach this far, so here it is a plain value");
            let hint =
                "an input binds the rest of its sequence, and a compensation only if it starts the pair";
            self.diagnostics
                .push(Diagnostic::warning("unbound", span.unwrap_or_default(), message).with_hint(hint));
        }
    }

    fn values(&mut self, values: &Values, span: Option<Span>) {
        if let Values::Named(name) = values
            && !self.sets.contains_key(name)
            && !self.is_bound(name)
        {
            let error = Diagnostic::error(
                "undefined",
                span.unwrap_or_default(),
                format!("the set `{name}` is not declared"),
            );
            self.diagnostics.push(error.with_hint(format!("declare it with `set {name} = {{x, y}}`")));
        }
    }

    fn error(&mut self, code: &'static str, span: Option<Span>, message: String) {
        self.diagnostics.push(Diagnostic::error(code, span.unwrap_or_default(), message));
    }

    fn add(&mut self, form: Form, span: Option<Span>) -> NodeId {
        let (parts, names): (Vec<NodeId>, Vec<&Name>) = match &form {
            Form::Event(_, fields) => (vec![], fields.iter().map(Field::name).collect()),
            Form::Basic(_) => (vec![], vec![]),
            Form::Pair(left, right) | Form::Binary(_, left, right) => (vec![*left, *right], vec![]),
            Form::Synchronised(left, events, right) => {
                (vec![*left, *right], events.iter().flatten().collect())
            }
            Form::Block(body) => (vec![*body], vec![]),
            Form::Each { over, body, .. } => (vec![*body], over.names().iter().collect()),
            Form::Call(_, arguments) => (vec![], arguments.iter().collect()),
        };
        let parts = || parts.iter().map(|&part| &self.nodes[part as usize]);
        let binds = |name: &Name| matches!(&form, Form::Each { variable, .. } if variable == name);
        let inner = parts().flat_map(|part| &part.free).filter(|name| !binds(name));
        let mut free: Vec<Name> =
            inner.chain(names.into_iter().filter(|name| self.is_bound(name))).cloned().collect();
        free.arrange();
        free.dedup();
        let compensable = match form {
            Form::Pair(..) => true,
            Form::Block(_) | Form::Binary(Operator::Handle, ..) => false,
            Form::Call(number, _) => self.compensable[number],
            _ => parts().any(|part| part.compensable),
        };
        if free.len() > MAX_DEPTH {
            let message = format!("more than {MAX_DEPTH} variables are in use at once");
            self.diagnostics.push(Diagnostic::limit(span.unwrap_or_default(), message));
            free.clear();
        }
        self.nodes.push(Node { form, span, free, compensable });
        self.nodes.len() as NodeId - 1
    }
}
