//! Formulas, as a table in which equal parts are one node.

use crate::analysis::components::components;
use crate::model::{Alphabet, Ending, Label, action_set, outcome};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub type Id = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// `φ or ψ`, `φ and ψ`. With no operands these are `ff` and `tt`.
    Junction(Quantifier, Vec<Id>),
    Modal(Modality, Id),
    Not(Id),
    /// A run ends here, in this way.
    Ends(Ending),
    /// By the number of its definition.
    Variable(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// `or`, `<a>`
    Some,
    /// `and`, `[a]`
    Every,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Modality {
    pub quantifier: Quantifier,
    /// Silent steps may come before and after the action, and `tau` is any number of them.
    pub weak: bool,
    pub actions: Vec<Action>,
    /// It is about all the actions that are not listed, as in `<->` and `<-a>`.
    pub except: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Silent,
    /// A label, one of the things that a step does at once, an input on the channel `x`, or an output on `'x`.
    Named(String),
    /// In quotes: this label and no other.
    Exactly(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixpoint {
    Least,
    Greatest,
}

/// `X max= φ`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: String,
    pub fixpoint: Fixpoint,
    pub body: Id,
}

#[derive(Clone, Debug)]
pub struct Formula {
    /// Each node comes after its operands.
    pub nodes: IndexSet<Node, FxBuildHasher>,
    pub definitions: Vec<Definition>,
    pub root: Id,
}

impl Formula {
    pub const TRUE: Id = 0;
    pub const FALSE: Id = 1;

    /// `tt`
    pub fn new() -> Formula {
        let constants = [Quantifier::Every, Quantifier::Some].map(|it| Node::Junction(it, Vec::new()));
        Formula { nodes: constants.into_iter().collect(), definitions: Vec::new(), root: Formula::TRUE }
    }

    pub fn constant(truth: bool) -> Id {
        if truth { Formula::TRUE } else { Formula::FALSE }
    }

    pub fn add(&mut self, node: Node) -> Id {
        self.nodes.insert_full(node).0
    }

    /// The junction without repeated operands, inner junctions of its kind, or brackets around one operand.
    pub fn junction(&mut self, quantifier: Quantifier, operands: impl IntoIterator<Item = Id>) -> Id {
        let mut flat = IndexSet::<Id, FxBuildHasher>::default();
        for operand in operands {
            match &self.nodes[operand] {
                Node::Junction(inner, parts) if *inner == quantifier => flat.extend(parts),
                _ => flat.extend([operand]),
            }
        }
        if flat.len() == 1 { flat[0] } else { self.add(Node::Junction(quantifier, Vec::from_iter(flat))) }
    }

    /// The modal formula, where `<<tau>><<a>>φ` and `<<a>><<tau>>φ` are `<<a>>φ`.
    pub fn modal(&mut self, modality: Modality, then: Id) -> Id {
        match &self.nodes[then] {
            Node::Modal(inner, _) if inner.absorbs(&modality) => then,
            Node::Modal(inner, rest) if modality.absorbs(inner) => self.add(Node::Modal(modality, *rest)),
            _ => self.add(Node::Modal(modality, then)),
        }
    }

    /// The nodes on which the node's truth rests.
    pub fn operands(&self, node: Id) -> &[Id] {
        match &self.nodes[node] {
            Node::Junction(_, operands) => operands,
            Node::Modal(_, operand) | Node::Not(operand) => std::slice::from_ref(operand),
            Node::Variable(number) => std::slice::from_ref(&self.definitions[*number].body),
            Node::Ends(_) => &[Formula::TRUE, Formula::FALSE],
        }
    }

    /// The groups of nodes that rest on each other. Each comes after those that it needs.
    pub fn strata(&self) -> Vec<Vec<Id>> {
        let operands: Vec<Vec<Id>> = (0..self.nodes.len()).map(|node| self.operands(node).to_vec()).collect();
        let mut strata = components(&operands);
        strata.reverse();
        strata
    }

    /// The definitions of the variables among these nodes.
    pub fn definitions_in<'a>(&'a self, nodes: &'a [Id]) -> impl Iterator<Item = &'a Definition> {
        nodes.iter().filter_map(|&node| match self.nodes[node] {
            Node::Variable(number) => Some(&self.definitions[number]),
            _ => None,
        })
    }

    /// Every action that a modality lists.
    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        self.nodes.iter().flat_map(|node| match node {
            Node::Modal(modality, _) => &modality.actions[..],
            _ => &[],
        })
    }

    /// Whether it only claims or denies a trace, so that it cannot see where runs branch.
    pub fn is_linear(&self) -> bool {
        let mut node = self.root;
        let mut outer = None;
        while let Node::Modal(modality, then) = &self.nodes[node] {
            if !modality.weak || *outer.get_or_insert(modality.quantifier) != modality.quantifier {
                return false;
            }
            node = *then;
        }
        match (outer, &self.nodes[node]) {
            (Some(_), Node::Junction(_, operands)) => operands.is_empty(),
            (Some(Quantifier::Some), Node::Ends(_)) => true,
            (Some(Quantifier::Every), Node::Not(inner)) => matches!(self.nodes[*inner], Node::Ends(_)),
            _ => false,
        }
    }
}

impl Quantifier {
    pub fn dual(self) -> Quantifier {
        match self {
            Quantifier::Some => Quantifier::Every,
            Quantifier::Every => Quantifier::Some,
        }
    }

    /// The truth that one operand or step is enough to give it.
    pub fn settled_by(self) -> bool {
        self == Quantifier::Some
    }
}

impl Fixpoint {
    /// The truth of a play that unfolds the variable for ever.
    pub fn for_ever(self) -> bool {
        self == Fixpoint::Greatest
    }
}

impl Modality {
    pub fn strong(quantifier: Quantifier, action: Action) -> Modality {
        Modality { quantifier, weak: false, actions: vec![action], except: false }
    }

    pub fn weak(quantifier: Quantifier, action: Action) -> Modality {
        Modality { weak: true, ..Modality::strong(quantifier, action) }
    }

    pub fn covers(&self, label: Label, alphabet: &Alphabet) -> bool {
        let is_listed = self.actions.iter().any(|action| match label {
            Label::SILENT => *action == Action::Silent,
            _ => action.is_done_by(alphabet.name(label)),
        });
        is_listed != self.except
    }

    /// Whether the other only takes silent steps, which this one may take anyway.
    fn absorbs(&self, other: &Modality) -> bool {
        self.weak && *other == Modality::weak(self.quantifier, Action::Silent)
    }
}

impl Action {
    pub fn name(&self) -> Option<&str> {
        match self {
            Action::Silent => None,
            Action::Named(name) | Action::Exactly(name) => Some(name),
        }
    }

    /// Whether a step with this visible label does it.
    pub fn is_done_by(&self, label: &str) -> bool {
        match self {
            Action::Silent => false,
            Action::Exactly(name) => name == label,
            Action::Named(name) => {
                let unspaced = label.chars().filter(|&c| c != ' ');
                unspaced.eq(name.chars())
                    || action_set::members(label).contains(&&**name)
                    || uses_channel(label, name)
                    || has_outcome(label, name)
            }
        }
    }
}

/// Whether the label is the event, with the outcome that follows a colon or with any.
fn has_outcome(label: &str, name: &str) -> bool {
    let (event, wanted) = outcome::split(name);
    outcome::matches(label, event, wanted)
}

/// Whether the label is an input `x(…)` on the channel `x`, or an output `x<…>` on the channel `'x`.
fn uses_channel(label: &str, channel: &str) -> bool {
    let Some(channel) = channel.strip_prefix('\'') else {
        return label.strip_prefix(channel).is_some_and(|values| values.starts_with('('));
    };
    let after_restriction = label.strip_prefix("(new ").and_then(|rest| rest.split_once(')'));
    let output = after_restriction.map_or(label, |(_, output)| output.trim_start());
    output.strip_prefix(channel).is_some_and(|values| values.starts_with('<'))
}
