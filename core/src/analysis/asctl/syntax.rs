//! ASCTL formulas (Definition 14 of the interface paper), with every derived operator spelt out.

use crate::model::{Ending, action_set, outcome};
use crate::text::Span;

/// `action -> φ`, or a bare φ.
#[derive(Clone, Debug)]
pub struct Property {
    pub action: Option<Name>,
    pub formula: Formula,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    /// What follows its colon: `ok`, `fault`, or the name of a fault.
    pub outcome: Option<String>,
    pub span: Span,
}

impl Name {
    /// With its outcome.
    pub fn whole(&self) -> String {
        outcome::label(&self.text, self.outcome.as_deref())
    }

    pub fn matches(&self, action: &str) -> bool {
        outcome::matches(action, &self.text, self.outcome.as_deref())
    }
}

/// χ, which describes one step.
#[derive(Clone, Debug)]
pub enum Step {
    Constant(bool),
    Action(Name),
    Ends(Ending),
    Not(Box<Step>),
    And(Vec<Step>),
    Or(Vec<Step>),
}

/// A position in [`Formula::nodes`].
pub type Id = usize;

/// φ, as its subformulas with each one after its parts.
#[derive(Clone, Debug)]
pub struct Formula {
    pub nodes: Vec<Node>,
    pub root: Id,
}

#[derive(Clone, Debug)]
pub enum Node {
    Constant(bool),
    Not(Id),
    And(Vec<Id>),
    Or(Vec<Id>),
    Until(Until),
}

/// `E[stay {along} U {last} goal]`, or with `A` if `all`, or with `W` if `weak`.
#[derive(Clone, Debug)]
pub struct Until {
    pub all: bool,
    pub weak: bool,
    pub stay: Id,
    pub along: Step,
    pub last: Step,
    pub goal: Id,
}

impl Step {
    fn atoms(&self) -> Vec<&Step> {
        match self {
            Step::Not(step) => step.atoms(),
            Step::And(steps) | Step::Or(steps) => steps.iter().flat_map(Step::atoms).collect(),
            atom => vec![atom],
        }
    }

    fn value(&self, atom: &impl Fn(&Step) -> bool) -> bool {
        match self {
            Step::Constant(value) => *value,
            Step::Not(step) => !step.value(atom),
            Step::And(steps) => steps.iter().all(|step| step.value(atom)),
            Step::Or(steps) => steps.iter().any(|step| step.value(atom)),
            Step::Action(_) | Step::Ends(_) => atom(self),
        }
    }

    /// A ⊨ χ, where A is the set of actions that the label stands for.
    pub fn matches(&self, label: &str) -> bool {
        let actions = action_set::members(label);
        self.value(&|atom| matches!(atom, Step::Action(name) if actions.iter().any(|it| name.matches(it))))
    }

    /// Only braces that name `raised` see the step in which a fault is raised.
    fn matches_raise(&self, label: &str) -> Option<bool> {
        let sees = self
            .atoms()
            .iter()
            .any(|atom| matches!(atom, Step::Action(name) if outcome::is_raised(&name.text)));
        sees.then(|| self.matches(label))
    }

    /// Braces that name an ending see how a run ends as its last step. Others do not see it at all.
    pub fn matches_ending(&self, ending: Ending) -> Option<bool> {
        let sees = self.atoms().iter().any(|atom| matches!(atom, Step::Ends(_)));
        sees.then(|| self.value(&|atom| matches!(atom, Step::Ends(named) if *named == ending)))
    }
}

impl Until {
    /// Whether a label matches `along` and `last`. None for a step that is skipped.
    pub fn matches(&self, label: &str) -> Option<(bool, bool)> {
        if !outcome::is_raise(label) {
            return Some((self.along.matches(label), self.last.matches(label)));
        }
        let along = self.along.matches_raise(label);
        let last = self.last.matches_raise(label) == Some(true);
        (along.is_some() || last).then_some((along != Some(false), last))
    }
}

impl Formula {
    pub const FALSE: Id = 0;
    pub const TRUE: Id = 1;

    pub fn new() -> Formula {
        Formula { nodes: vec![Node::Constant(false), Node::Constant(true)], root: Formula::TRUE }
    }

    /// Adds a subformula, which becomes the root.
    pub fn add(&mut self, node: Node) -> Id {
        self.root = self.nodes.len();
        self.nodes.push(node);
        self.root
    }

    fn atoms(&self) -> impl Iterator<Item = &Step> {
        self.nodes.iter().flat_map(|node| match node {
            Node::Until(until) => [until.along.atoms(), until.last.atoms()].concat(),
            _ => Vec::new(),
        })
    }

    pub fn actions(&self) -> impl Iterator<Item = &Name> {
        self.atoms().filter_map(|atom| if let Step::Action(name) = atom { Some(name) } else { None })
    }

    pub fn endings(&self) -> impl Iterator<Item = Ending> {
        self.atoms().filter_map(|atom| if let Step::Ends(ending) = atom { Some(*ending) } else { None })
    }

    /// Whether the answer depends only on the set of paths, and not on where they branch.
    /// A search that keeps traces, endings and divergence then keeps the answer.
    pub fn is_linear(&self) -> bool {
        self.is_combination(self.root)
    }

    fn untils(&self) -> impl Iterator<Item = &Until> {
        self.nodes.iter().filter_map(|node| if let Node::Until(until) = node { Some(until) } else { None })
    }

    /// Whether an event that the formula does not name is to it as a silent step.
    pub fn skips_other_events(&self) -> bool {
        self.untils().all(|until| until.along.value(&|_| false) && !until.last.value(&|_| false))
    }

    /// Whether each of its untils is shown to hold, or shown to fail, by the beginning of one run.
    pub fn is_shown_by_finite_runs(&self) -> bool {
        self.untils().all(|until| until.all == until.weak)
    }

    fn is_combination(&self, id: Id) -> bool {
        match &self.nodes[id] {
            Node::Not(inner) => self.is_combination(*inner),
            Node::And(parts) | Node::Or(parts) => parts.iter().all(|&part| self.is_combination(part)),
            _ => self.is_about_paths(id, true) || self.is_about_paths(id, false),
        }
    }

    /// Whether the subformula says that all paths from a state, or that some path, has a property of its own.
    fn is_about_paths(&self, id: Id, all: bool) -> bool {
        let constant = |id| matches!(self.nodes[id], Node::Constant(_));
        match &self.nodes[id] {
            Node::Constant(_) => true,
            Node::Not(inner) => self.is_about_paths(*inner, !all),
            Node::And(parts) => all && parts.iter().all(|&part| self.is_about_paths(part, all)),
            Node::Or(parts) => !all && parts.iter().all(|&part| self.is_about_paths(part, all)),
            Node::Until(until) if until.all != all => false,
            Node::Until(until) if all => constant(until.goal) && self.is_about_paths(until.stay, all),
            Node::Until(until) => constant(until.stay) && self.is_about_paths(until.goal, all),
        }
    }
}
