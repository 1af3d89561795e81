//! A program in the form that runs: flat blocks of components, with numbers for names.

use crate::model::Ending;
use crate::text::Span;
use crate::webpi::syntax::{Name, Process};

/// A name at run time. The free names come first, and the private ones after them.
pub type Value = u32;
/// Stands where there is no name: no transaction around a component, or no event on a prefix.
pub const NOBODY: Value = 0;

pub type SiteId = u32;
/// A position in [`Code::spellings`].
pub type Spelling = u32;

/// Where a block finds a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operand {
    Free(Value),
    /// Among the names that its site holds, or the parameters of its definition.
    Held(u32),
    /// In the message that started it.
    Received(u32),
    /// Among its own restrictions.
    Fresh(u32),
}

/// A term in the normal form of Definition 3.2: restrictions first, then components side by side,
/// with every message and inner transaction floated out.
#[derive(Debug, Default)]
pub struct Block {
    /// Its restricted names, and a name for the identity of each of its transactions.
    pub fresh: Vec<Spelling>,
    pub parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub site: SiteId,
    /// The identity of the block's transaction that it is, or is in.
    pub transaction: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Holds its channel and then what it carries.
    Message,
    /// Holds the arguments for this definition.
    Call(u32),
    Sum,
    Replicated,
    /// Its two branches have the compared names as their subjects.
    If,
    /// The handler, as one branch that waits for the abort message. The body's components are sites of their own.
    Transaction,
}

/// A place in the program where a component is written.
#[derive(Debug)]
pub struct Site {
    pub kind: Kind,
    /// Where the block around it finds the names that it holds.
    pub holds: Vec<Operand>,
    pub branches: Vec<Branch>,
    pub source: Source,
}

#[derive(Debug)]
pub struct Branch {
    pub subject: Operand,
    pub arity: usize,
    pub event: Operand,
    pub body: Block,
}

/// What it takes to show a component as it was written.
#[derive(Debug)]
pub struct Source {
    pub node: NodeId,
    pub span: Option<Span>,
    /// How the site spells the names that it holds.
    pub names: Vec<Name>,
}

/// Identifies a node of a syntax tree that stays in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(*const Process);

impl NodeId {
    pub fn of(node: &Process) -> NodeId {
        NodeId(node)
    }
}

#[derive(Debug, Default)]
pub struct FreeName {
    pub name: Name,
    pub is_event: bool,
    pub ending: Option<Ending>,
}

#[derive(Debug, Default)]
pub struct Procedure {
    pub body: Block,
    /// Its sites, each after those inside it.
    pub sites: std::ops::Range<SiteId>,
    /// Every cycle of calls passes through a definition that has this set.
    pub closes_cycle: bool,
}

#[derive(Debug, Default)]
pub struct Code {
    pub free: Vec<FreeName>,
    /// The private names that are numbered next, and that the search treats like free ones.
    pub pinned: Vec<Spelling>,
    pub spellings: Vec<Name>,
    pub sites: Vec<Site>,
    pub definitions: Vec<Procedure>,
    /// The definitions, each after those that it calls, except around a cycle.
    pub callees_first: Vec<usize>,
    pub main: Procedure,
    pub declares_endings: bool,
    /// `(new never) never().0` and `(new never) !never().0`, which stand in for inputs that wait for ever.
    pub idle: Vec<(Box<Process>, Block)>,
}

impl Code {
    pub fn site(&self, site: SiteId) -> &Site {
        &self.sites[site as usize]
    }

    pub fn first_private(&self) -> Value {
        (self.free.len() + self.pinned.len()) as Value
    }

    pub fn free_name(&self, value: Value) -> Option<&FreeName> {
        self.free.get(value as usize)
    }

    pub fn ending_on(&self, channel: Value) -> Option<Ending> {
        self.free_name(channel)?.ending
    }
}
