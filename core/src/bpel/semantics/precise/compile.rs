//! What each activity reads and writes, as conditions over tests and as copies between cells.

use super::cells::{CellId, Cells, Reading, Segment};
use super::scope_around;
use super::terms::{Location, Term, Translator, parse};
use crate::bpel::data_syntax::{Assignment, Expression, Payload, Spec};
use crate::bpel::syntax::{ActivityId, Condition, ForEach, Kind, Message, On, Process, Scope};
use crate::bpel::xml::{Element, Namespaces};
use crate::bpel::xpath::Value;
use crate::text::Span;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::rc::Rc;
use xmloxide::xpath::ast::{BinaryOp, Expr};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct TestId(pub u32);

/// A part of a condition with no `and`, `or` or `not` around it. Those that are written alike are one.
pub struct Test {
    pub term: Term,
    pub cells: Vec<CellId>,
    /// Once for each place where it is written.
    pub askers: Vec<ActivityId>,
}

pub enum Logic {
    Test(TestId),
    Not(Box<Logic>),
    /// An `or` is decided by a part that is true, and an `and` by one that is false.
    Junction {
        decisive: bool,
        parts: Box<[Logic; 2]>,
    },
}

/// The moment at which copies are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Moment {
    /// An activity takes its step, or a scope starts.
    Perform(ActivityId),
    /// A branch of a pick or an event handler takes its message.
    Trigger(ActivityId, usize),
    /// The `catch` with this body takes a fault.
    Catch(ActivityId),
    /// A round of this `forEach` starts.
    Round(ActivityId),
}

pub struct Copy {
    /// `None` if it could be anywhere.
    pub target: Option<CellId>,
    pub source: Source,
    /// The cells in the target that are tracked, each with its new value.
    pub sets: Vec<(CellId, Term)>,
}

pub enum Source {
    Term(Term),
    Xml(Rc<Element>),
}

/// The numbers of a `forEach`.
pub struct Range {
    pub first: Term,
    pub last: Term,
    pub needed: Option<Term>,
}

#[derive(Default)]
pub struct Code {
    pub cells: Cells,
    pub tests: IndexMap<String, Test>,
    pub conditions: FxHashMap<(ActivityId, Span), Logic>,
    pub copies: IndexMap<Moment, Vec<Copy>>,
    pub ranges: IndexMap<ActivityId, Range>,
}

impl Moment {
    pub fn activity(self) -> ActivityId {
        let (Moment::Perform(at) | Moment::Trigger(at, _) | Moment::Catch(at) | Moment::Round(at)) = self;
        at
    }
}

impl Logic {
    pub fn tests(&self) -> Vec<TestId> {
        match self {
            Logic::Test(test) => vec![*test],
            Logic::Not(inner) => inner.tests(),
            Logic::Junction { parts, .. } => parts.iter().flat_map(Logic::tests).collect(),
        }
    }
}

impl Range {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        [&self.first, &self.last].into_iter().chain(&self.needed)
    }
}

impl Copy {
    fn new(target: Option<CellId>, term: Term) -> Copy {
        Copy { target, source: Source::Term(term), sets: Vec::new() }
    }
}

impl Code {
    pub fn new(process: &Process) -> Code {
        let mut code = Code::default();
        for id in process.ids() {
            for condition in process.conditions(id) {
                if let Condition::Depends(expression) = condition {
                    code.add_condition(process, id, expression);
                }
            }
            code.add_triggers(process, id);
            match &process[id].kind {
                Kind::Assign(assignments) => {
                    let mut translator = code.translator(process, id);
                    let copies = assignments.iter().map(|it| translator.copy(it)).collect();
                    code.copies.insert(Moment::Perform(id), copies);
                }
                Kind::Receive(message) | Kind::Invoke(message) => {
                    code.add_message(process, id, Moment::Perform(id), message);
                }
                Kind::Opaque if !process.is_validation(id) => code.add_opaque(process, id),
                Kind::ForEach(each) => code.add_for_each(process, id, each),
                Kind::Scope(scope) => code.add_scope(process, id, scope),
                _ => {}
            }
        }
        code
    }

    pub fn test(&self, id: TestId) -> &Test {
        &self.tests[id.0 as usize]
    }

    pub fn copies(&self, moment: Moment) -> &[Copy] {
        self.copies.get(&moment).map_or(&[], Vec::as_slice)
    }

    fn translator<'a>(&'a mut self, process: &'a Process, at: ActivityId) -> Translator<'a> {
        Translator { process, cells: &mut self.cells, at }
    }

    fn add_condition(&mut self, process: &Process, at: ActivityId, expression: &Expression) {
        let logic = match parse(expression) {
            Some(mut tree) => self.logic(process, at, &mut tree, &expression.namespaces),
            None => self.add_test(String::new(), Term::Fickle, at),
        };
        self.conditions.insert((at, expression.span), logic);
    }

    fn logic(
        &mut self,
        process: &Process,
        at: ActivityId,
        expr: &mut Expr,
        namespaces: &Namespaces,
    ) -> Logic {
        match expr {
            Expr::BinaryOp { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                let parts = [left, right].map(|part| self.logic(process, at, part, namespaces));
                Logic::Junction { decisive: *op == BinaryOp::Or, parts: Box::new(parts) }
            }
            Expr::FunctionCall { name, args } if name == "not" && args.len() == 1 => {
                Logic::Not(Box::new(self.logic(process, at, &mut args[0], namespaces)))
            }
            // `a > b` is the same test as `b < a`. It is not the opposite of `a <= b`: NaN fails both.
            Expr::BinaryOp { op: op @ (BinaryOp::Gt | BinaryOp::Gte), left, right } => {
                *op = if *op == BinaryOp::Gt { BinaryOp::Lt } else { BinaryOp::Lte };
                std::mem::swap(left, right);
                self.logic(process, at, expr, namespaces)
            }
            _ => {
                let term = self.translator(process, at).term(expr, namespaces);
                match expr {
                    Expr::BinaryOp { op: op @ BinaryOp::Neq, .. } if !self.has_nodes(&term) => {
                        *op = BinaryOp::Eq;
                        Logic::Not(Box::new(self.logic(process, at, expr, namespaces)))
                    }
                    _ => self.add_test(format!("{expr:?}{:?}", term.cells()), term, at),
                }
            }
        }
    }

    /// With nodes, `=` and `!=` may both hold, or neither.
    fn has_nodes(&self, term: &Term) -> bool {
        !term.is_followed()
            || term.cells().iter().any(|&cell| !matches!(self.cells.reading(cell), Reading::Simple(_)))
    }

    fn add_test(&mut self, written: String, term: Term, at: ActivityId) -> Logic {
        let entry = self.tests.entry(written);
        let id = TestId(entry.index() as u32);
        entry.or_insert_with(|| Test { cells: term.cells(), term, askers: Vec::new() }).askers.push(at);
        Logic::Test(id)
    }

    fn add_triggers(&mut self, process: &Process, id: ActivityId) {
        for (index, trigger) in process.triggers(id).iter().enumerate() {
            if let On::Message(message) = &trigger.on {
                self.add_message(process, process.receiver(id, trigger), Moment::Trigger(id, index), message);
            }
        }
    }

    /// What comes from outside is unknown.
    fn add_message(&mut self, process: &Process, at: ActivityId, moment: Moment, message: &Message) {
        let Payload { variable, parts } = &message.data.received;
        let names =
            variable.iter().chain(parts.iter().map(|(_, name)| name)).chain(&message.data.also_received);
        let copies = names.map(|name| Copy::new(Some(self.whole(process, at, name)), Term::Fickle)).collect();
        self.copies.insert(moment, copies);
    }

    fn add_opaque(&mut self, process: &Process, at: ActivityId) {
        let targets = match process.touched.get(&at) {
            Some(names) => names.iter().map(|name| Some(self.whole(process, at, name))).collect(),
            None => vec![None],
        };
        let copies = targets.into_iter().map(|target| Copy::new(target, Term::Fickle));
        self.copies.insert(Moment::Perform(at), copies.collect());
    }

    fn whole(&mut self, process: &Process, at: ActivityId, name: &str) -> CellId {
        let cell = self.cells.variable(process, at, name);
        self.cells.add(cell)
    }

    /// The counter of a round is a number that the `forEach` keeps, and counts up from its first value.
    fn add_for_each(&mut self, process: &Process, id: ActivityId, each: &ForEach) {
        let mut translator = self.translator(process, id);
        let mut number = |expression| Term::Call("number".into(), vec![translator.expression(expression)]);
        let range = Range {
            first: number(&each.first),
            last: number(&each.last),
            needed: each.completion.as_ref().map(|completion| number(&completion.branches)),
        };
        let kept = self.cells.private(scope_around(process, id), id);
        let kept = self.cells.add(kept);
        let counter = self.whole(process, process.inside(each.body), &each.counter);
        let next =
            Term::Binary(BinaryOp::Add, Box::new([Term::Read(kept), Term::Constant(Value::Number(1.0))]));
        self.copies.insert(Moment::Perform(id), vec![Copy::new(Some(kept), range.first.clone())]);
        self.copies.insert(
            Moment::Round(id),
            vec![Copy::new(Some(counter), Term::Text(kept)), Copy::new(Some(kept), next)],
        );
        self.ranges.insert(id, range);
    }

    fn add_scope(&mut self, process: &Process, id: ActivityId, scope: &Scope) {
        let mut translator = self.translator(process, scope.body);
        let initialisers = scope.declarations.variables.iter().filter_map(|variable| {
            let to = Spec::Variable { name: variable.name.clone(), part: None, query: None };
            Some(translator.copy(&Assignment {
                from: variable.initial.clone()?,
                to,
                ..Assignment::default()
            }))
        });
        let copies = initialisers.collect();
        self.copies.insert(Moment::Perform(id), copies);
        for catch in &scope.catches {
            if let Some(variable) = &catch.variable {
                let copy = Copy::new(Some(self.whole(process, catch.body, &variable.name)), Term::Fickle);
                self.copies.insert(Moment::Catch(catch.body), vec![copy]);
            }
        }
    }
}

impl Translator<'_> {
    fn copy(&mut self, assignment: &Assignment) -> Copy {
        if let Spec::PartnerLink { .. } = assignment.to {
            let nowhere = self.cells.private(Process::ROOT, Process::ROOT);
            return Copy::new(Some(self.cells.add(nowhere)), Term::Fickle);
        }
        let changes_shape = assignment.keep_name || assignment.append;
        match self.spec(&assignment.to).map(|target| if changes_shape { target.somewhere() } else { target })
        {
            Some(Location::Exactly(cell)) => Copy {
                target: Some(self.cells.add(cell)),
                source: self.source(&assignment.from),
                sets: Vec::new(),
            },
            Some(Location::Within(cell)) => Copy::new(Some(self.cells.add(cell)), Term::Fickle),
            None => Copy::new(None, Term::Fickle),
        }
    }

    fn source(&mut self, from: &Spec) -> Source {
        Source::Term(match from {
            Spec::Literal(literal) if literal.elements().next().is_some() => {
                return Source::Xml(literal.clone());
            }
            Spec::Literal(literal) => Term::Constant(Value::Text(literal.text())),
            Spec::Expression(expression) => self.expression(expression),
            _ => match self.spec(from) {
                Some(Location::Exactly(cell)) => Term::Text(self.cells.add(cell)),
                Some(Location::Within(_)) | None => Term::Fickle,
            },
        })
    }

    fn spec(&mut self, spec: &Spec) -> Option<Location> {
        match spec {
            Spec::Variable { name, part, query } => {
                let location = Location::Exactly(self.part(name, part.as_deref()));
                Some(match query.as_ref().map(parse) {
                    Some(Some(query)) => location.query(&query),
                    Some(None) => location.somewhere(),
                    None => location,
                })
            }
            Spec::Property { variable, .. } => Some(Location::Within(self.part(variable, None))),
            Spec::Expression(expression) => self.location(&parse(expression)?, &expression.namespaces),
            _ => None,
        }
    }
}

impl Source {
    /// What it gives to the cell that lies this far inside the target.
    pub fn inside(&self, path: &[Segment], cells: &mut Cells) -> Option<Term> {
        match self {
            Source::Term(term) if path.is_empty() => Some(term.clone()),
            // The target keeps the name of its outermost element, so a path that says that name tells nothing.
            _ if path.first() == Some(&Segment::Document) => None,
            Source::Term(Term::Read(cell) | Term::Text(cell)) => {
                let mut inner = cells[*cell].clone();
                inner.path.extend_from_slice(path);
                Some(Term::Text(cells.add(inner)))
            }
            Source::Term(_) => None,
            Source::Xml(literal) => {
                Some(Term::Constant(Value::Text(text_at(literal.elements().next()?, path)?)))
            }
        }
    }
}

/// The text of the one element, with no others in it, that a path leads to.
fn text_at(element: &Element, path: &[Segment]) -> Option<String> {
    match path {
        [] => element.elements().next().is_none().then(|| element.text()),
        [Segment::Element(name), rest @ ..] => {
            let is_named = |child: &&Element| *name == format!("{{{}}}{}", child.namespace, child.local());
            match element.elements().filter(is_named).collect::<Vec<_>>()[..] {
                [only] => text_at(only, rest),
                _ => None,
            }
        }
        _ => None,
    }
}
