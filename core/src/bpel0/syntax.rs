//! Programs of BPEL0 as they are written.

pub use super::expression::{Expression, Operator, Value};
use crate::text::{Span, Symbol};
use std::ops::RangeInclusive;
use std::rc::Rc;

pub type Name = Rc<str>;

pub const RESERVED: &[&str] = &[
    "skip", "throw", "wait", "rec", "rep", "inv", "undo", "join", "links", "values", "true", "false", "and",
    "or", "not",
];

pub const IF: Symbol = Symbol::new("<|", "◁", "\\triangleleft");
pub const ELSE: Symbol = Symbol::new("|>", "▷", "\\triangleright");
pub const THEN: Symbol = Symbol::new("->", "→", "\\rightarrow");
pub const PICK: Symbol = Symbol::new("[]", "□", "\\Box");
pub const EITHER: Symbol = Symbol::new("|~|", "⊓", "\\sqcap");
pub const FLOW: Symbol = Symbol::new("||", "∥", "\\parallel");
pub const LOOP: Symbol = Symbol::new("*", "∗", "\\ast");

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    /// Printed above the program. The parser drops comments.
    pub comment: Option<String>,
    /// `values 0..2`: what partners may send.
    pub values: RangeInclusive<i32>,
    /// `termination forced`, as in Section 3.3, or `termination none`, as in Section 3.2.
    pub forced_termination: bool,
    pub main: Activity,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Activity {
    Skip,
    Throw,
    /// `x, y := e, f`
    Assign(Vec<(Name, Expression)>),
    /// `wait 3`
    Wait(u32),
    Message(Message),
    /// `undo n`
    Undo(Name),
    /// `join (b) A`
    Join(Expression, Box<Activity>),
    /// `A links {l := b}`
    Links(Box<Activity>, Vec<(Name, Expression)>),
    /// `(b) * A`
    Loop(Expression, Box<Activity>),
    /// `A ; B`
    Sequence(Vec<Activity>),
    /// `A <| b |> B <| c |> C`
    Conditional(Vec<(Activity, Expression)>, Box<Activity>),
    /// `g -> A [] g -> B`, where a guard is a `rec` or a `wait`.
    Pick(Vec<(Activity, Activity)>),
    /// `A |~| B`
    Either(Vec<Activity>),
    /// `A ||{l, m} B`
    Flow(Vec<Name>, Vec<Activity>),
    /// `{ A ? C : F }n`, or without a name and a compensation handler `{| A : F |}`.
    Scope {
        body: Box<Activity>,
        compensation: Option<(Name, Box<Activity>)>,
        fault: Box<Activity>,
    },
    /// Where the term came from: its own text if it was parsed, or the BPEL that it encodes.
    At(Span, Box<Activity>),
    /// Only in a state: it has ended.
    Ended(End),
    /// Only in a state: a handler that runs in a context of its own, with the name of its scope.
    Within(Option<Name>, Box<Activity>),
    /// Only in a state: the part that takes a step.
    Redex(Box<Activity>),
    /// Only in a state: more than is worth showing.
    Elided,
    /// Only in an equation: `⟦A⟧`, the encoding of the activity with this label.
    Folded(Name),
}

/// The paper's termination marks. Where branches of a flow end differently, the greatest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum End {
    Completed,
    Terminated,
    Failed,
}

/// `rec a x`, `rep a x` or `inv a x y`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub verb: Verb,
    pub channel: Name,
    pub sends: Option<Expression>,
    pub takes: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Receive,
    Reply,
    Invoke,
}

impl Verb {
    pub const ALL: [Verb; 3] = [Verb::Receive, Verb::Reply, Verb::Invoke];

    pub fn keyword(self) -> &'static str {
        ["rec", "rep", "inv"][self as usize]
    }

    /// How its events begin.
    pub fn event(self) -> &'static str {
        ["receive", "reply", "invoke"][self as usize]
    }
}

impl Program {
    pub fn new(main: Activity) -> Program {
        Program { comment: None, values: 0..=1, forced_termination: true, main }
    }
}

impl Activity {
    pub fn at(self, span: Span) -> Activity {
        Activity::At(span, Box::new(self))
    }

    /// The term under its marks.
    pub fn bare(&self) -> &Activity {
        match self {
            Activity::At(_, inner) | Activity::Redex(inner) => inner.bare(),
            _ => self,
        }
    }
}
