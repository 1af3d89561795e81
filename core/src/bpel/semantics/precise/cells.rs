//! The places that hold a value: a variable, a part of one, or a node that a plain path leads to.

use crate::bpel::data_syntax::{Sort, Variable};
use crate::bpel::facts;
use crate::bpel::syntax::{ActivityId, Process};
use crate::bpel::xpath;
use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct CellId(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub variable: VariableId,
    pub path: Vec<Segment>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Segment {
    Part(String),
    /// A path that starts with `/` names the outermost element too.
    Document,
    Element(String),
    Attribute(String),
}

/// What XPath makes of the text in a cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reading {
    /// A value of this built-in type.
    Simple(String),
    Node,
    /// That depends on a schema or a WSDL file.
    Untyped,
}

#[derive(PartialEq, Eq, Hash)]
struct Name {
    scope: ActivityId,
    handler: Option<ActivityId>,
    text: String,
}

#[derive(Default)]
pub struct Cells {
    variables: IndexMap<Name, Reading>,
    cells: IndexSet<Cell>,
}

impl std::ops::Index<CellId> for Cells {
    type Output = Cell;

    fn index(&self, id: CellId) -> &Cell {
        &self.cells[id.0 as usize]
    }
}

impl Cells {
    /// The whole of the variable that a name means at an activity. What no scope declares belongs to the process.
    pub fn variable(&mut self, process: &Process, at: ActivityId, name: &str) -> Cell {
        match facts::declaration(process, at, name) {
            Some(found) => {
                let name = Name { scope: found.scope, handler: found.handler, text: name.into() };
                self.declare(name, Reading::of(found.variable))
            }
            None => self
                .declare(Name { scope: Process::ROOT, handler: None, text: name.into() }, Reading::Untyped),
        }
    }

    /// A variable of a scope in which an activity keeps a number for itself.
    pub fn private(&mut self, scope: ActivityId, user: ActivityId) -> Cell {
        self.declare(Name { scope, handler: Some(user), text: String::new() }, Reading::Node)
    }

    fn declare(&mut self, name: Name, reading: Reading) -> Cell {
        Cell { variable: VariableId(self.variables.insert_full(name, reading).0), path: Vec::new() }
    }

    pub fn add(&mut self, cell: Cell) -> CellId {
        CellId(self.cells.insert_full(cell).0 as u32)
    }

    /// The scope that declares the cell's variable.
    pub fn owner(&self, id: CellId) -> ActivityId {
        self.variables.get_index(self[id].variable.0).map_or(Process::ROOT, |(name, _)| name.scope)
    }

    pub fn is_private(&self, id: CellId) -> bool {
        self.variables.get_index(self[id].variable.0).is_some_and(|(name, _)| name.text.is_empty())
    }

    /// The cell as an expression would name it, without prefixes.
    pub fn name(&self, id: CellId) -> String {
        let variable = self.variables.get_index(self[id].variable.0).map_or("", |(name, _)| &name.text);
        let path = self[id].path.iter().map(|segment| match segment {
            Segment::Part(part) => format!(".{part}"),
            Segment::Document => String::new(),
            Segment::Element(name) => format!("/{}", xpath::expanded(name).1),
            Segment::Attribute(name) => format!("/@{}", xpath::expanded(name).1),
        });
        format!("${variable}{}", String::from_iter(path))
    }

    pub fn reading(&self, id: CellId) -> &Reading {
        match self[id].path[..] {
            [] => &self.variables[self[id].variable.0],
            [Segment::Part(_)] => &Reading::Untyped,
            _ => &Reading::Node,
        }
    }

    /// Whether writing one may change the other. Only paths that part at two different names are apart.
    pub fn overlap(&self, one: CellId, other: CellId) -> bool {
        let (one, other) = (&self[one], &self[other]);
        let parting = one.path.iter().zip(&other.path).find(|(one, other)| one != other);
        let is_apart = parting.is_some_and(|pair| match pair {
            (Segment::Part(_), Segment::Part(_)) => true,
            (one, other) => one.is_node() && other.is_node(),
        });
        one.variable == other.variable && !is_apart
    }
}

impl Segment {
    pub fn is_node(&self) -> bool {
        matches!(self, Segment::Element(_) | Segment::Attribute(_))
    }
}

impl Reading {
    fn of(variable: &Variable) -> Reading {
        match (variable.sort, variable.declared_as.as_ref().and_then(|name| name.built_in())) {
            (Sort::Type, Some(simple)) => Reading::Simple(simple.into()),
            (Sort::Element, _) => Reading::Node,
            (Sort::Type | Sort::Message, _) => Reading::Untyped,
        }
    }
}
