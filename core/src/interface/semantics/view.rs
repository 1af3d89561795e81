//! A state for people: the tree and the stacks, as text and as a picture.

use super::Machine;
use super::state::{Node, Stack, State, Task};
use crate::interface::automaton::ActionId;
use crate::interface::print;
use crate::interface::syntax::{Part, RACE, Term};
use crate::model::Item;
use crate::text::{Doc, Notation, Role, Span, Symbol};

const CHILDREN: Symbol = Symbol::new(">", "▹", "\\triangleright");
/// How deep a drawing goes. A recursive action can make the tree much deeper.
const MAX_DRAWN_DEPTH: usize = 40;

fn item(label: &Doc, children: Vec<Item>) -> Item {
    Item::tree(label.render(Notation::Math, 1 << 20).text, children)
}

impl Machine {
    pub(super) fn action(&self, action: ActionId) -> Doc {
        print::action(&self.automaton.actions[action])
    }

    /// Where what the node is doing is written.
    pub(super) fn entry(&self, node: &Node) -> Option<Span> {
        match node.task {
            Task::Call | Task::Block(_) => self.automaton.span(node.action, Part::Normal),
            Task::Handle(_) => self.automaton.span(node.action, Part::FaultHandling),
            Task::Compensate(_) => self.automaton.span(node.action, Part::Compensation),
            Task::Undo(transition) => Some(self.automaton.transitions[transition].span),
        }
    }

    pub(super) fn title(&self, node: &Node) -> Doc {
        match node.task {
            Task::Call | Task::Block(_) => self.action(node.action),
            Task::Handle(_) => Doc::keyword("handle") + " " + self.action(node.action),
            Task::Compensate(_) => Doc::keyword("compensate") + " " + self.action(node.action),
            Task::Undo(transition) => match &self.automaton.transitions[transition].term {
                Term::Undo { block, .. } => Doc::keyword("undo") + " " + print::name(block),
                _ => Doc::keyword("undo"),
            },
        }
    }

    fn node(&self, node: &Node) -> Doc {
        let location = print::location(&self.automaton.locations[node.location]);
        match node.task {
            Task::Undo(_) => self.title(node),
            _ if node.racing => self.title(node) + ": " + location + " " + &RACE,
            _ => self.title(node) + ": " + location,
        }
    }

    /// A node and its children on one line.
    pub(super) fn subtree(&self, state: &State, at: usize) -> Doc {
        let Some(top) = state.nodes.get(at) else { return Doc::keyword("idle") };
        let children = state.nodes[state.descendants(at)].iter().filter(|node| node.depth == top.depth + 1);
        let children = print::set(children.map(|node| self.node(node)));
        if state.is_leaf(at) { self.node(top) } else { self.node(top) + " " + &CHILDREN + " " + children }
    }

    /// One line for each node, then the stacks with their tops first.
    pub(super) fn term(&self, state: &State, redex: Option<usize>) -> Doc {
        if self.program.is_signature {
            return Doc::text("-- A signature has no order of calls, so it takes no steps.")
                .role(Role::Comment);
        }
        if state.nodes.is_empty() {
            return Doc::keyword("provides")
                + " "
                + print::set(self.provided.iter().map(|&id| self.action(id)));
        }
        let tree = state.nodes.iter().enumerate().map(|(at, node)| {
            let roles = self
                .entry(node)
                .filter(|_| state.is_leaf(at))
                .map(Role::Origin)
                .into_iter()
                .chain((redex == Some(at)).then_some(Role::Redex));
            Doc::text("  ".repeat(node.depth.min(MAX_DRAWN_DEPTH))) + roles.fold(self.node(node), Doc::role)
        });
        let stacks = state.nodes.iter().filter_map(|node| {
            let entries = self.stacks.entries(node.stack).map(|(entry, _)| self.action(entry.action));
            let block = print::name(&self.blocks[node.block()?]);
            Some(Doc::keyword("stack") + " " + block + " = [" + Doc::join(entries, ", ") + "]")
        });
        let links = self.link_lines(state).into_iter().map(|line| Doc::keyword("link") + " " + line);
        Doc::join(tree.chain([Doc::nil()]).chain(stacks).chain(links), Doc::newline())
    }

    fn link_lines(&self, state: &State) -> Vec<Doc> {
        let value = |(link, value): (&str, bool)| print::name(link) + " = " + Doc::text(value.to_string());
        let has_no_value = |&id: &usize| {
            let from = &self.automaton.locations[self.automaton.transitions[id].from];
            from.name().is_none_or(|link| self.links.value(state, link).is_none())
        };
        let taken = self.links.taken(state).filter(has_no_value).map(|id| self.transition(id) + " taken");
        self.links.values(state).map(value).chain(taken).collect()
    }

    pub(super) fn trees(&self, state: &State) -> Vec<Item> {
        if state.nodes.is_empty() {
            let provided = self.provided.iter().map(|&action| item(&self.action(action), Vec::new()));
            return vec![Item::tree("Provided actions", provided.collect())];
        }
        let stacks = state.nodes.iter().filter_map(|node| {
            let entries = self.stack_items(node.stack, 0);
            let entries = if entries.is_empty() { vec![Item::leaf("empty")] } else { entries };
            Some(Item::tree(&self.blocks[node.block()?], entries))
        });
        let links: Vec<Item> = self.link_lines(state).iter().map(|line| item(line, Vec::new())).collect();
        let mut trees = vec![
            Item::tree("Tree", vec![self.tree_item(state, 0)]),
            Item::tree("Stacks, top first", stacks.collect()),
        ];
        trees.extend((!links.is_empty()).then(|| Item::tree("Links", links)));
        trees
    }

    fn tree_item(&self, state: &State, at: usize) -> Item {
        let node = &state.nodes[at];
        if node.depth == MAX_DRAWN_DEPTH {
            return Item::leaf("…");
        }
        let children = state.descendants(at).filter(|&below| state.nodes[below].depth == node.depth + 1);
        item(&self.node(node), children.map(|child| self.tree_item(state, child)).collect())
    }

    fn stack_items(&self, stack: Stack, depth: usize) -> Vec<Item> {
        let entries = self.stacks.entries(stack).filter(|_| depth < MAX_DRAWN_DEPTH);
        entries
            .map(|(entry, _)| item(&self.action(entry.action), self.stack_items(entry.inner, depth + 1)))
            .collect()
    }
}
