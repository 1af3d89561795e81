//! Expressions over cells, and their values where the cells are known.

use super::cells::{Cell, CellId, Cells, Reading, Segment};
use crate::bpel::data_syntax::Expression;
use crate::bpel::facts;
use crate::bpel::syntax::{ActivityId, Process};
use crate::bpel::xml::{Namespaces, split};
use crate::bpel::xpath::{self, Value};
use xmloxide::xpath::ast::{Axis, BinaryOp, Expr, NodeTest, Step};

/// The most ways of reading the untyped cells of one expression that are tried.
const MAX_READINGS: usize = 64;

#[derive(Clone, Debug)]
pub enum Term {
    Constant(Value),
    /// A cell as XPath sees it.
    Read(CellId),
    /// The text of a cell as it stands.
    Text(CellId),
    Binary(BinaryOp, Box<[Term; 2]>),
    Call(String, Vec<Term>),
    /// Not followed, but the same for as long as these cells are.
    Steady(Vec<CellId>),
    /// It may differ each time.
    Fickle,
}

/// A place that a path names exactly, or the whole of a variable somewhere in which it lies.
pub enum Location {
    Exactly(Cell),
    Within(Cell),
}

impl Term {
    /// The term itself and all those inside it.
    pub fn parts(&self) -> Vec<&Term> {
        let inner: &[Term] = match self {
            Term::Binary(_, operands) => &operands[..],
            Term::Call(_, arguments) => arguments,
            _ => &[],
        };
        std::iter::once(self).chain(inner.iter().flat_map(Term::parts)).collect()
    }

    pub fn cells(&self) -> Vec<CellId> {
        let own = |term: &Term| match term {
            Term::Read(cell) | Term::Text(cell) => vec![*cell],
            Term::Steady(cells) => cells.clone(),
            _ => Vec::new(),
        };
        self.parts().into_iter().flat_map(own).collect()
    }

    /// Whether it has a value once its cells have.
    pub fn is_followed(&self) -> bool {
        !self.parts().iter().any(|term| matches!(term, Term::Steady(_) | Term::Fickle))
    }

    pub fn is_fickle(&self) -> bool {
        self.parts().iter().any(|term| matches!(term, Term::Fickle))
    }

    /// Its value after a conversion, if that is the same however its untyped cells are read.
    pub fn value<'a, T: PartialEq>(
        &self,
        cells: &Cells,
        text: &dyn Fn(CellId) -> Option<&'a str>,
        convert: fn(&Value) -> T,
    ) -> Option<T> {
        let values = self.values(cells, text)?;
        let first = convert(values.first()?);
        values[1..].iter().all(|other| convert(other) == first).then_some(first)
    }

    fn values<'a>(&self, cells: &Cells, text: &dyn Fn(CellId) -> Option<&'a str>) -> Option<Vec<Value>> {
        let combinations = |operands: &[Term]| {
            operands.iter().try_fold(vec![Vec::new()], |lists: Vec<Vec<Value>>, operand| {
                let values = operand.values(cells, text)?;
                let longer = |list: &Vec<Value>| {
                    Vec::from_iter(values.iter().map(|it| [&list[..], std::slice::from_ref(it)].concat()))
                };
                (lists.len() * values.len() <= MAX_READINGS).then(|| lists.iter().flat_map(longer).collect())
            })
        };
        let mut values = match self {
            Term::Constant(value) => vec![value.clone()],
            Term::Read(cell) => readings(cells.reading(*cell), text(*cell)?),
            Term::Text(cell) => vec![Value::Text(text(*cell)?.into())],
            Term::Binary(operator, operands) => {
                combinations(&operands[..])?.iter().map(|pair| pair[0].combine(*operator, &pair[1])).collect()
            }
            Term::Call(function, arguments) => {
                let results = combinations(arguments)?.into_iter().map(|list| Value::call(function, &list));
                results.collect::<Option<_>>()?
            }
            Term::Steady(_) | Term::Fickle => return None,
        };
        values.dedup();
        Some(values)
    }
}

/// An untyped cell may be a node, or of any simple type that its text suits. `0` and `1` are taken as numbers.
fn readings(reading: &Reading, text: &str) -> Vec<Value> {
    let node = Value::Nodes(vec![text.into()]);
    match reading {
        Reading::Simple(simple) => vec![Value::of_type(simple, text)],
        Reading::Node => vec![node],
        Reading::Untyped => {
            let number = Some(xpath::number(text)).filter(|number| !number.is_nan()).map(Value::Number);
            let boolean = text.trim().parse().ok().map(Value::Boolean);
            [node, Value::Text(text.into())].into_iter().chain(number).chain(boolean).collect()
        }
    }
}

/// Turns the expressions of one activity into terms.
pub struct Translator<'a> {
    pub process: &'a Process,
    pub cells: &'a mut Cells,
    /// The activity whose variables they see.
    pub at: ActivityId,
}

pub fn parse(expression: &Expression) -> Option<Expr> {
    xpath::parse(&expression.text, &expression.namespaces).ok().filter(|_| !expression.opaque)
}

impl Translator<'_> {
    pub fn expression(&mut self, expression: &Expression) -> Term {
        parse(expression).map_or(Term::Fickle, |mut tree| self.term(&mut tree, &expression.namespaces))
    }

    pub fn term(&mut self, expr: &mut Expr, namespaces: &Namespaces) -> Term {
        match self.location(expr, namespaces) {
            Some(Location::Exactly(cell)) => return Term::Read(self.cells.add(cell)),
            Some(Location::Within(_)) | None => {}
        }
        match expr {
            Expr::Number(number) => Term::Constant(Value::Number(*number)),
            Expr::String(text) => Term::Constant(Value::Text(text.clone())),
            Expr::BinaryOp { op, left, right } => {
                Term::Binary(*op, Box::new([self.term(left, namespaces), self.term(right, namespaces)]))
            }
            Expr::UnaryNeg(inner) => {
                let factor = Term::Constant(Value::Number(-1.0));
                Term::Binary(BinaryOp::Mul, Box::new([factor, self.term(inner, namespaces)]))
            }
            Expr::FunctionCall { name, args } if xpath::is_core_function(name) => {
                Term::Call(name.clone(), args.iter_mut().map(|it| self.term(it, namespaces)).collect())
            }
            _ => self.mentioned(expr, namespaces).map_or(Term::Fickle, Term::Steady),
        }
    }

    /// The variables that an expression reads. `None` if it calls a function that is not known.
    pub fn mentioned(&mut self, expr: &mut Expr, namespaces: &Namespaces) -> Option<Vec<CellId>> {
        let mut cells = Vec::new();
        match expr {
            Expr::FunctionCall { name, .. } if xpath::is_core_function(name) => {}
            Expr::FunctionCall { .. } | Expr::Variable(_) => {
                let (Location::Exactly(cell) | Location::Within(cell)) = self.location(expr, namespaces)?;
                cells.push(self.cells.add(cell.whole()));
            }
            _ => {}
        }
        for operand in xpath::operands(expr) {
            cells.extend(self.mentioned(operand, namespaces)?);
        }
        Some(cells)
    }

    /// The place in a variable that an expression selects.
    pub fn location(&mut self, expr: &Expr, namespaces: &Namespaces) -> Option<Location> {
        match expr {
            Expr::Variable(name) => {
                let is_declared = facts::declaration(self.process, self.at, name).is_some();
                Some(Location::Exactly(match name.split_once('.').filter(|_| !is_declared) {
                    Some((variable, part)) => self.part(variable, Some(part)),
                    None => self.part(name, None),
                }))
            }
            Expr::FilterPath { expr, steps } => Some(self.location(expr, namespaces)?.along(steps)),
            Expr::Filter { expr, .. } => Some(self.location(expr, namespaces)?.somewhere()),
            Expr::FunctionCall { name, args } => self.function(split(name).1, args, namespaces),
            _ => None,
        }
    }

    pub fn part(&mut self, variable: &str, part: Option<&str>) -> Cell {
        let mut cell = self.cells.variable(self.process, self.at, variable);
        cell.path.extend(part.map(|part| Segment::Part(part.into())));
        cell
    }

    /// BPEL's functions that read a variable (WS-BPEL 2.0, 8.3; BPEL4WS 1.1, 14.1).
    fn function(&mut self, name: &str, arguments: &[Expr], namespaces: &Namespaces) -> Option<Location> {
        let literals: Vec<&str> = arguments.iter().map(string_literal).collect::<Option<_>>()?;
        let (cell, query) = match (name, &literals[..]) {
            ("getVariableProperty", &[variable, _]) => {
                return Some(Location::Within(self.part(variable, None)));
            }
            ("getVariableData", &[variable]) => return Some(Location::Exactly(self.part(variable, None))),
            ("getVariableData", &[variable, query]) if query.starts_with('/') => {
                (self.part(variable, None), query)
            }
            ("getVariableData", &[variable, part]) => {
                return Some(Location::Exactly(self.part(variable, Some(part))));
            }
            ("getVariableData", &[variable, part, query]) => (self.part(variable, Some(part)), query),
            _ => return None,
        };
        let mut query = xpath::parse(query, namespaces).ok()?;
        // A query that reads further variables changes with them too.
        let is_closed = self.mentioned(&mut query, namespaces)?.is_empty();
        is_closed.then(|| Location::Exactly(cell).query(&query))
    }
}

impl Cell {
    pub fn whole(self) -> Cell {
        Cell { path: Vec::new(), ..self }
    }
}

impl Location {
    pub fn query(self, query: &Expr) -> Location {
        match (self, query) {
            (location, Expr::Path { steps }) => location.along(steps),
            (Location::Exactly(mut cell), Expr::RootPath { steps }) => {
                cell.path.push(Segment::Document);
                Location::Exactly(cell).along(steps)
            }
            (location, _) => location.somewhere(),
        }
    }

    pub fn somewhere(self) -> Location {
        let (Location::Exactly(cell) | Location::Within(cell)) = self;
        Location::Within(cell.whole())
    }

    fn along(self, steps: &[Step]) -> Location {
        match (self, steps.iter().map(segment).collect::<Option<Vec<_>>>()) {
            (Location::Exactly(mut cell), Some(segments)) => {
                cell.path.extend(segments);
                Location::Exactly(cell)
            }
            (location, _) => location.somewhere(),
        }
    }
}

/// A step to the children or the attribute of one name.
fn segment(step: &Step) -> Option<Segment> {
    match (step.axis, &step.node_test) {
        (_, NodeTest::Name(name)) if !step.predicates.is_empty() || name.ends_with('*') => None,
        (Axis::Child, NodeTest::Name(name)) => Some(Segment::Element(name.clone())),
        (Axis::Attribute, NodeTest::Name(name)) => Some(Segment::Attribute(name.clone())),
        _ => None,
    }
}

fn string_literal(argument: &Expr) -> Option<&str> {
    if let Expr::String(text) = argument { Some(text) } else { None }
}
