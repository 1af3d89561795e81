//! The control flow of a process, as one tree for every version of BPEL.
//!
//! The reader resolves names and removes shorthands. An invoke with handlers becomes a scope of the same name
//! around it, `switch` becomes `If`, and `terminate` becomes `Exit`. Activities, scopes and links live in
//! tables, and an activity's number is its position in document order, so a parent comes before its children.

use super::data_syntax::{Assignment, Declarations, Expression, Import, MessageData, Timer, Variable};
use crate::text::Span;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ActivityId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct LinkId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    /// BPEL4WS 1.1
    V1,
    /// WS-BPEL 2.0 and its 2004/03 draft
    V2,
}

#[derive(Clone, Debug)]
pub struct Process {
    pub version: Version,
    pub imports: Vec<Import>,
    /// Activity 0 is the process itself, as a scope.
    pub activities: Vec<Activity>,
    pub links: Vec<Link>,
    /// The message types that a WSDL file at hand defines, each with the element of its only part if it has that.
    pub message_elements: FxHashMap<QName, Option<QName>>,
    /// The opaque activities that can change only certain variables, with those.
    pub touched: FxHashMap<ActivityId, Vec<String>>,
}

#[derive(Clone, Debug)]
pub struct Activity {
    pub name: Option<String>,
    /// The element's name as written, such as `switch`.
    pub element: String,
    /// The whole element.
    pub span: Span,
    pub parent: Option<ActivityId>,
    pub join: Option<Join>,
    pub sources: Vec<Source>,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Empty,
    /// An unknown or left-out activity, or `validate`: one silent step.
    Opaque,
    Assign(Vec<Assignment>),
    Wait(Timer),
    Receive(Message),
    Reply {
        message: Message,
        fault: Option<QName>,
    },
    Invoke(Message),
    Throw {
        fault: QName,
        variable: Option<String>,
    },
    Rethrow,
    Exit,
    /// `compensate`, or `compensateScope` with its target. A target that does not exist reads as `Empty`.
    Compensate(Option<ActivityId>),
    Sequence(Vec<ActivityId>),
    Flow(Vec<ActivityId>),
    If {
        branches: Vec<(Condition, ActivityId)>,
        otherwise: Option<ActivityId>,
    },
    While(Condition, ActivityId),
    RepeatUntil(ActivityId, Condition),
    ForEach(Box<ForEach>),
    Pick(Vec<Trigger>),
    Scope(Box<Scope>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct QName {
    pub namespace: String,
    pub local: String,
}

/// One end of an operation.
#[derive(Clone, Debug, Default)]
pub struct Message {
    pub partner_link: String,
    pub operation: String,
    /// Its local name, where the activity gives one.
    pub port_type: Option<String>,
    pub data: MessageData,
}

#[derive(Clone, Debug)]
pub enum Condition {
    /// Literally `true()` or `false()`.
    Always(bool),
    Depends(Expression),
}

/// An `onMessage`, `onEvent` or `onAlarm`, of a pick or among a scope's event handlers.
#[derive(Clone, Debug)]
pub struct Trigger {
    pub span: Span,
    pub on: On,
    /// In an event handler this is a scope. In 1.1 it need not be, so that `compensate` can name the scopes in it.
    pub body: ActivityId,
}

#[derive(Clone, Debug)]
pub enum On {
    Message(Message),
    Alarm { timer: Option<Timer>, repeat_every: Option<Expression> },
}

#[derive(Clone, Debug)]
pub struct ForEach {
    pub parallel: bool,
    pub counter: String,
    pub first: Expression,
    pub last: Expression,
    pub completion: Option<Completion>,
    /// Always a scope.
    pub body: ActivityId,
}

#[derive(Clone, Debug)]
pub struct Completion {
    pub branches: Expression,
    pub successful_only: bool,
}

#[derive(Clone, Debug)]
pub struct Scope {
    pub body: ActivityId,
    pub catches: Vec<Catch>,
    pub catch_all: Option<ActivityId>,
    pub compensation: Option<ActivityId>,
    pub termination: Option<ActivityId>,
    pub events: Vec<Trigger>,
    pub isolated: bool,
    /// With inheritance applied.
    pub exit_on_standard_fault: bool,
    pub declarations: Declarations,
}

#[derive(Clone, Debug)]
pub struct Catch {
    pub span: Span,
    pub fault: Option<QName>,
    pub variable: Option<Variable>,
    pub body: ActivityId,
}

/// A link has one source and one target. It enters or leaves no loop, event handler or compensation handler,
/// and enters no fault or termination handler. The reader reports and drops any other.
#[derive(Clone, Debug)]
pub struct Link {
    pub name: String,
    pub span: Span,
    pub flow: ActivityId,
    pub source: ActivityId,
    pub target: ActivityId,
}

#[derive(Clone, Debug)]
pub struct Source {
    pub link: LinkId,
    pub condition: Condition,
}

/// The incoming links of an activity, of which there is at least one.
#[derive(Clone, Debug)]
pub struct Join {
    pub links: Vec<LinkId>,
    /// Where none is written, the disjunction of the links.
    pub condition: Formula,
    /// `suppressJoinFailure`, with inheritance applied.
    pub suppress: bool,
}

/// A join condition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    Constant(bool),
    /// Opaque, or not a formula over links: it goes both ways.
    Unknown,
    Link(LinkId),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

impl QName {
    /// The reader gives the standard faults of every version this namespace.
    pub const STANDARD: &str = "http://docs.oasis-open.org/wsbpel/2.0/process/executable";

    pub fn standard(local: &str) -> QName {
        QName { namespace: QName::STANDARD.into(), local: local.into() }
    }

    /// The name of the built-in simple type of XML Schema that it stands for, if it is one.
    pub fn built_in(&self) -> Option<&str> {
        let is_schema = self.namespace.ends_with("/XMLSchema") || matches!(&*self.namespace, "xsd:" | "xs:");
        (is_schema && self.local != "anyType").then_some(&self.local)
    }

    /// Whether `exitOnStandardFault` applies to a fault of this name.
    pub fn exits(&self) -> bool {
        self.namespace == QName::STANDARD && self.local != "joinFailure"
    }
}

impl Message {
    /// The event of a `receive`, `reply` or `invoke` of this operation.
    pub fn event(&self, verb: &str) -> String {
        format!("{verb}.{}.{}", self.partner_link, self.operation)
    }
}

impl std::ops::Index<ActivityId> for Process {
    type Output = Activity;

    fn index(&self, id: ActivityId) -> &Activity {
        &self.activities[id.0 as usize]
    }
}

impl std::ops::Index<LinkId> for Process {
    type Output = Link;

    fn index(&self, id: LinkId) -> &Link {
        &self.links[id.0 as usize]
    }
}

impl Process {
    pub const ROOT: ActivityId = ActivityId(0);

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ActivityId> + use<> {
        (0..self.activities.len() as u32).map(ActivityId)
    }

    pub fn scope(&self, id: ActivityId) -> Option<&Scope> {
        if let Kind::Scope(scope) = &self[id].kind { Some(scope) } else { None }
    }

    /// The activity's name, or failing that what it acts on.
    pub fn title(&self, id: ActivityId) -> Option<&str> {
        self[id].name.as_deref().or_else(|| match &self[id].kind {
            Kind::Receive(message) | Kind::Reply { message, .. } | Kind::Invoke(message) => {
                Some(&message.operation)
            }
            Kind::Throw { fault, .. } => Some(&fault.local),
            Kind::Compensate(target) => self[(*target)?].name.as_deref(),
            _ => None,
        })
    }

    /// The activity itself, its parent, and so on up to the process.
    pub fn ancestors(&self, id: ActivityId) -> impl Iterator<Item = ActivityId> {
        std::iter::successors(Some(id), |&id| self[id].parent)
    }

    /// The branches of a pick, or the event handlers of a scope.
    pub fn triggers(&self, id: ActivityId) -> &[Trigger] {
        match &self[id].kind {
            Kind::Pick(triggers) => triggers,
            Kind::Scope(scope) => &scope.events,
            _ => &[],
        }
    }

    /// The body of a scope, which sees what the scope declares. Any other activity is its own inside.
    pub fn inside(&self, id: ActivityId) -> ActivityId {
        self.scope(id).map_or(id, |scope| scope.body)
    }

    /// The activity that sees the same names as a trigger. An event handler sees those of its own scope.
    pub fn receiver(&self, id: ActivityId, trigger: &Trigger) -> ActivityId {
        if self.scope(id).is_some() { self.inside(trigger.body) } else { id }
    }

    /// The conditions of a choice or a loop, and those of the activity's outgoing links.
    pub fn conditions(&self, id: ActivityId) -> impl Iterator<Item = &Condition> {
        let own: Vec<&Condition> = match &self[id].kind {
            Kind::If { branches, .. } => branches.iter().map(|(condition, _)| condition).collect(),
            Kind::While(condition, _) | Kind::RepeatUntil(_, condition) => vec![condition],
            _ => Vec::new(),
        };
        own.into_iter().chain(self[id].sources.iter().map(|source| &source.condition))
    }

    /// The termination handler as it is written. In 1.1 the reader also adds a copy of a `catchAll` as one.
    pub fn written_termination(&self, scope: &Scope) -> Option<ActivityId> {
        scope
            .termination
            .filter(|&handler| scope.catch_all.is_none_or(|all| self[all].span != self[handler].span))
    }

    /// Whether the activity lies in such a copy.
    pub fn is_copy(&self, id: ActivityId) -> bool {
        self.ancestors(id).any(|inner| {
            let scope = self[inner].parent.and_then(|parent| self.scope(parent));
            scope.is_some_and(|scope| {
                scope.termination == Some(inner) && self.written_termination(scope).is_none()
            })
        })
    }

    /// Whether the activity is a `validate`, the one opaque step that is known to change nothing.
    pub fn is_validation(&self, id: ActivityId) -> bool {
        self[id].element == "validate"
    }

    /// The messages that the activity itself can take.
    pub fn received_by(&self, id: ActivityId) -> impl Iterator<Item = &Message> {
        let own = if let Kind::Receive(message) = &self[id].kind { Some(message) } else { None };
        let triggers = self.triggers(id).iter();
        own.into_iter()
            .chain(triggers.filter_map(|it| if let On::Message(on) = &it.on { Some(on) } else { None }))
    }

    /// Every message that the process can take.
    pub fn inbound(&self) -> impl Iterator<Item = &Message> {
        self.ids().flat_map(|id| self.received_by(id))
    }

    /// The event of a receive, reply or invoke.
    pub fn event(&self, id: ActivityId) -> Option<String> {
        match &self[id].kind {
            Kind::Receive(message) => Some(message.event("receive")),
            Kind::Reply { message, .. } => Some(message.event("reply")),
            Kind::Invoke(message) => Some(message.event("invoke")),
            _ => None,
        }
    }

    /// Its own event, or those of its triggers.
    pub fn events(&self, id: ActivityId) -> Vec<String> {
        let received = || self.received_by(id).map(|message| message.event("receive")).collect();
        self.event(id).map_or_else(received, |event| vec![event])
    }

    /// The activities directly inside, handlers included.
    pub fn children(&self, id: ActivityId) -> Vec<ActivityId> {
        match &self[id].kind {
            Kind::Sequence(children) | Kind::Flow(children) => children.clone(),
            Kind::If { branches, otherwise } => {
                branches.iter().map(|branch| branch.1).chain(*otherwise).collect()
            }
            Kind::While(_, body) | Kind::RepeatUntil(body, _) => vec![*body],
            Kind::ForEach(each) => vec![each.body],
            Kind::Pick(triggers) => triggers.iter().map(|trigger| trigger.body).collect(),
            Kind::Scope(scope) => std::iter::once(scope.body)
                .chain(scope.events.iter().map(|trigger| trigger.body))
                .chain(scope.fault_handlers())
                .chain(scope.compensation)
                .chain(scope.termination)
                .collect(),
            _ => Vec::new(),
        }
    }
}

impl Scope {
    /// The `catch` that has this body.
    pub fn catch_with(&self, body: ActivityId) -> Option<&Catch> {
        Some(&self.catches[self.catches.binary_search_by_key(&body, |catch| catch.body).ok()?])
    }

    pub fn fault_handlers(&self) -> impl Iterator<Item = ActivityId> {
        self.catches.iter().map(|catch| catch.body).chain(self.catch_all)
    }
}
