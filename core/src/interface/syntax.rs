//! Interfaces as they are written: Definitions 1 and 4 to 6.

use crate::text::{Span, Symbol};

pub const RESERVED: &[&str] = &[
    "signature",
    "provides",
    "exits",
    "events",
    "return",
    "throw",
    "never",
    "tau",
    "link",
    "choice",
    "fork",
    "race",
    "undo",
    "in",
    "dead",
    "reset",
    "if",
    "true",
    "false",
    "τ",
    "ℓ",
];

pub const RETURN: Symbol = Symbol::new("return", "⊥", "\\bot");
pub const THROW: Symbol = Symbol::new("throw", "⊠", "\\boxtimes");
pub const NEVER: Symbol = Symbol::new("never", "∅", "\\emptyset");
pub const JOIN: Symbol = Symbol::new("+", "⊕", "\\oplus");
pub const TAU: Symbol = Symbol::new("tau", "τ", "\\tau");
pub const LINK: Symbol = Symbol::new("link", "ℓ", "\\ell");
pub const CHOICE: Symbol = Symbol::new("choice", "⊔", "\\sqcup");
pub const FORK: Symbol = Symbol::new("fork", "⊓", "\\sqcap");
pub const RACE: Symbol = Symbol::new("race", "⊞", "\\boxplus");
pub const OPEN: Symbol = Symbol::new("<", "⟨", "\\langle");
pub const CLOSE: Symbol = Symbol::new(">", "⟩", "\\rangle");
pub const ARROW: Symbol = Symbol::new("->", "→", "\\longrightarrow");
pub const NOT: Symbol = Symbol::new("!", "¬", "\\neg");
pub const AND: Symbol = Symbol::new("&", "∧", "\\wedge");
pub const OR: Symbol = Symbol::new("|", "∨", "\\vee");

/// ⟨m, o⟩: a call of the method `m` that has the result `o`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Action {
    pub method: String,
    pub result: String,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// A signature interface lists the calls of each action and has no automaton.
    pub is_signature: bool,
    /// D, the actions that a client may call.
    pub provided: Vec<(Action, Span)>,
    /// The provided actions whose exception is the ending `exited`.
    pub exits: Vec<(Action, Span)>,
    /// The actions that are messages, each with its event. Without this list every action is its own event.
    pub events: Option<Vec<(Action, String)>>,
    pub entries: Vec<Entry>,
}

/// One value of R, R_C or R_F. In a signature it is one of S, S_C or S_F.
#[derive(Clone, Debug)]
pub struct Entry {
    pub action: Action,
    pub part: Part,
    pub body: Body,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Part {
    Normal,
    Compensation,
    FaultHandling,
}

#[derive(Clone, Debug)]
pub enum Body {
    Calls(Vec<Action>),
    /// A start location alone.
    Location(Location),
    /// Never empty. The first one leaves the start location.
    Transitions(Vec<Transition>),
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub from: Location,
    pub term: Term,
    pub to: Location,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    /// ⊥
    Return,
    /// ⊠
    Throw,
    /// A run that gets here cannot have the result that it was called for, and does not count.
    Never,
    /// It is left as soon as it is reached.
    Plain(String),
    /// It is left only when every transition into it has been taken.
    Join(String),
}

/// Definition 4, over actions of type `A`. The last three terms are ours, for dead-path elimination.
/// A link is named by the location that its coordination transition leaves.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term<A = Action> {
    Tau,
    /// ℓ
    Coordinate,
    Call(A),
    /// ⊔B
    Choice(Vec<A>),
    /// ⊓B
    Fork(Vec<A>),
    /// ⊞B, the fork-choice
    Race(Vec<A>),
    /// ⟨n₁, n₂⟩
    Begin {
        block: String,
        parent: String,
    },
    /// The default compensation of a block, or of only one of the blocks in it.
    Undo {
        block: String,
        only: Option<String>,
    },
    /// Makes those of the links false that have no value yet.
    Dead(Vec<String>),
    /// Forgets the values of the links.
    Reset(Vec<String>),
    If(Guard),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    Constant(bool),
    Link(String),
    Not(Box<Guard>),
    And(Vec<Guard>),
    Or(Vec<Guard>),
}

impl Action {
    pub fn new(method: impl Into<String>, result: impl Into<String>) -> Action {
        Action { method: method.into(), result: result.into() }
    }
}

/// As a label and in a formula.
impl std::fmt::Display for Action {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}.{}", self.method, self.result)
    }
}

impl Part {
    pub const ALL: [Part; 3] = [Part::Normal, Part::Compensation, Part::FaultHandling];

    /// The letter after the arrow.
    pub fn letter(self) -> &'static str {
        ["R", "C", "F"][self as usize]
    }

    pub fn describe(self, action: &Action) -> String {
        format!("{}`{action}`", ["", "the compensation of ", "the fault handling of "][self as usize])
    }
}

impl Location {
    pub fn name(&self) -> Option<&str> {
        match self {
            Location::Plain(name) | Location::Join(name) => Some(name),
            _ => None,
        }
    }
}

impl<A> Term<A> {
    /// φ(term): the actions that it may invoke.
    pub fn calls(&self) -> &[A] {
        match self {
            Term::Call(action) => std::slice::from_ref(action),
            Term::Choice(actions) | Term::Fork(actions) | Term::Race(actions) => actions,
            _ => &[],
        }
    }

    /// The links that it reads or writes.
    pub fn links(&self) -> Vec<&str> {
        match self {
            Term::Dead(links) | Term::Reset(links) => links.iter().map(String::as_str).collect(),
            Term::If(guard) => guard.links(),
            _ => Vec::new(),
        }
    }

    pub fn map<B>(&self, mut action: impl FnMut(&A) -> B) -> Term<B> {
        let mut all = |actions: &[A]| actions.iter().map(&mut action).collect();
        match self {
            Term::Tau => Term::Tau,
            Term::Coordinate => Term::Coordinate,
            Term::Call(called) => Term::Call(action(called)),
            Term::Choice(actions) => Term::Choice(all(actions)),
            Term::Fork(actions) => Term::Fork(all(actions)),
            Term::Race(actions) => Term::Race(all(actions)),
            Term::Begin { block, parent } => Term::Begin { block: block.clone(), parent: parent.clone() },
            Term::Undo { block, only } => Term::Undo { block: block.clone(), only: only.clone() },
            Term::Dead(links) => Term::Dead(links.clone()),
            Term::Reset(links) => Term::Reset(links.clone()),
            Term::If(guard) => Term::If(guard.clone()),
        }
    }
}

impl Guard {
    pub fn links(&self) -> Vec<&str> {
        match self {
            Guard::Constant(_) => Vec::new(),
            Guard::Link(link) => vec![link],
            Guard::Not(guard) => guard.links(),
            Guard::And(guards) | Guard::Or(guards) => guards.iter().flat_map(Guard::links).collect(),
        }
    }

    /// None while a link that it reads has no value.
    pub fn value(&self, link: &impl Fn(&str) -> Option<bool>) -> Option<bool> {
        match self {
            Guard::Constant(value) => Some(*value),
            Guard::Link(name) => link(name),
            Guard::Not(guard) => guard.value(link).map(|value| !value),
            Guard::And(guards) => guards.iter().try_fold(true, |all, guard| Some(all & guard.value(link)?)),
            Guard::Or(guards) => guards.iter().try_fold(false, |any, guard| Some(any | guard.value(link)?)),
        }
    }
}

impl Body {
    pub fn start(&self) -> Option<&Location> {
        match self {
            Body::Calls(_) => None,
            Body::Location(location) => Some(location),
            Body::Transitions(transitions) => transitions.first().map(|first| &first.from),
        }
    }

    pub fn transitions(&self) -> &[Transition] {
        if let Body::Transitions(transitions) = self { transitions } else { &[] }
    }
}

impl Program {
    /// δ
    pub fn transitions(&self) -> impl Iterator<Item = &Transition> {
        self.entries.iter().flat_map(|entry| entry.body.transitions())
    }

    /// Whether some runs are wrong guesses, which do not count.
    pub fn guesses(&self) -> bool {
        let starts = self.entries.iter().filter_map(|entry| entry.body.start());
        self.transitions().map(|step| &step.to).chain(starts).any(|location| *location == Location::Never)
    }

    /// L without its three ends, each as often as it is written, and where.
    pub fn locations(&self) -> impl Iterator<Item = (&Location, Span)> {
        let starts = self.entries.iter().filter_map(|entry| Some((entry.body.start()?, entry.span)));
        let ends = self.transitions().flat_map(|step| [(&step.from, step.span), (&step.to, step.span)]);
        ends.chain(starts).filter(|(location, _)| location.name().is_some())
    }

    /// B_T, and where each is written. A provided method is the outermost block of its own calls.
    pub fn blocks(&self) -> impl Iterator<Item = (&str, Span)> {
        let begun = self.transitions().filter_map(|step| match &step.term {
            Term::Begin { block, .. } => Some((block.as_str(), step.span)),
            _ => None,
        });
        begun.chain(self.provided.iter().map(|(action, span)| (action.method.as_str(), *span)))
    }

    /// A, each as often as it is written.
    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        let called = self.transitions().flat_map(|step| step.term.calls());
        let provided = self.provided.iter().map(|(action, _)| action);
        provided.chain(called).chain(self.entries.iter().map(|entry| &entry.action))
    }
}
