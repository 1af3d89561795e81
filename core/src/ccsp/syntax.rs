//! Terms of cCSP as they are written. Standard and compensable processes share one tree.

use crate::text::{Span, Symbol};
use std::rc::Rc;

pub type Name = Rc<str>;

pub const RESERVED: &[&str] = &["set", "SKIP", "THROW", "YIELD", "SKIPP", "THROWW", "YIELDD"];

pub const PAIR: Symbol = Symbol::new("/", "÷", "\\div");
pub const DEFINES: Symbol = Symbol::new("=", "≙", "\\mathrel{\\widehat{=}}");
pub const MEMBER: Symbol = Symbol::new(":", "∈", "\\in");
pub const SUCH_THAT: Symbol = Symbol::new("@", "•", "\\bullet");

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    /// Printed above the program. The parser drops comments.
    pub comment: Option<String>,
    pub sets: Vec<Set>,
    pub definitions: Vec<Definition>,
    /// Without a bare term, the last definition runs.
    pub main: Option<Process>,
}

/// `set M = {x, y}`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set {
    pub span: Span,
    pub name: Name,
    pub members: Vec<Name>,
}

/// `Name(x) = P`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub comment: Option<String>,
    pub span: Span,
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Process,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Process {
    /// `a`, `c.v`, `c!v`, `c?x:M`
    Event(Name, Vec<Field>),
    /// `SKIP`, `YIELD`, `THROW`
    Basic(Terminal),
    /// `SKIPP`, `YIELDD`, `THROWW`
    BasicPair(Terminal),
    /// `P / Q`
    Pair(Box<Process>, Box<Process>),
    /// Two or more processes, joined by one associative operator.
    Chain(Operator, Vec<Process>),
    /// `P [| a, c.v |] Q`. An entry stands for all events that begin with it, or for the set that it names.
    Synchronised(Box<Process>, Vec<Vec<Name>>, Box<Process>),
    /// `[ PP ]`
    Block(Box<Process>),
    /// `[] x:M @ P`
    Indexed(Name, Values, Box<Process>),
    /// `Name(a, b)`
    Call(Name, Vec<Name>),
    /// Where the term came from: its own text if it was parsed, or the BPEL that it encodes.
    At(Span, Box<Process>),
    /// `<PP, P>`, only in a state: PP runs, and P compensates what came before it.
    Kept(Box<Process>, Box<Process>),
    /// Only in a state: the part that takes a step.
    Redex(Box<Process>),
    /// Only in a state: more than is worth showing.
    Elided,
    /// Only in an equation: `⟦A⟧`, the encoding of the activity with this label.
    Folded(Name),
}

/// The terminal events ✓, ? and !. Where two meet, the greater wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Terminal {
    Success,
    Yield,
    Throw,
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operator {
    Parallel,
    Choice,
    Handle,
    Sequence,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Field {
    /// `.v`
    Dot(Name),
    /// `!v`
    Output(Name),
    /// `?v`, which takes that one value, as in the paper's `Reply?Accept`.
    Expect(Name),
    /// `?x:M`
    Input(Name, Values),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Values {
    /// A declared set, or a variable whose value names one.
    Named(Name),
    Listed(Vec<Name>),
}

impl Terminal {
    pub const ALL: [Terminal; 3] = [Self::Success, Self::Yield, Self::Throw];

    /// The standard process that ends so, and its compensable counterpart.
    pub fn keywords(self) -> (&'static str, &'static str) {
        [("SKIP", "SKIPP"), ("YIELD", "YIELDD"), ("THROW", "THROWW")][self as usize]
    }
}

impl Operator {
    pub const ALL: [Operator; 4] = [Self::Parallel, Self::Choice, Self::Handle, Self::Sequence];

    pub fn symbol(self) -> &'static Symbol {
        const SYMBOLS: &[Symbol] = &[
            Symbol::new("||", "∥", "\\parallel"),
            Symbol::new("[]", "□", "\\Box"),
            Symbol::new("|>", "▷", "\\triangleright"),
            Symbol::new(";", ";", ";"),
        ];
        &SYMBOLS[self as usize]
    }
}

impl Field {
    /// The value or variable.
    pub fn name(&self) -> &Name {
        let (Field::Dot(name) | Field::Output(name) | Field::Expect(name) | Field::Input(name, _)) = self;
        name
    }
}

impl Values {
    pub fn names(&self) -> &[Name] {
        match self {
            Values::Named(name) => std::slice::from_ref(name),
            Values::Listed(names) => names,
        }
    }
}

impl Process {
    pub const SKIP: Process = Process::Basic(Terminal::Success);

    pub fn at(self, span: Span) -> Process {
        Process::At(span, Box::new(self))
    }

    /// The term under its marks.
    pub fn bare(&self) -> &Process {
        match self {
            Process::At(_, inner) | Process::Redex(inner) => inner.bare(),
            _ => self,
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Process> {
        use Process::*;
        match self {
            Event(..) | Basic(_) | BasicPair(_) | Call(..) | Elided | Folded(_) => Vec::new(),
            Pair(left, right) | Synchronised(left, _, right) | Kept(left, right) => vec![left, right],
            Chain(_, parts) => parts.iter_mut().collect(),
            Block(inner) | Indexed(_, _, inner) | At(_, inner) | Redex(inner) => vec![inner],
        }
    }
}
