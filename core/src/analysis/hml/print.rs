//! Writes formulas as they are read.

use super::parse::{SILENT, plain_length};
use super::syntax::{Action, Formula, Id, Modality, Node, Quantifier};
use crate::text::quoted;

enum Piece {
    Text(&'static str),
    Node(Id),
}

/// One part of a formula, without the definitions of its variables. It may be deep, so there is no recursion.
pub fn print(formula: &Formula, node: Id) -> String {
    let mut text = String::new();
    let mut pending = vec![Piece::Node(node)];
    while let Some(piece) = pending.pop() {
        let node = match piece {
            Piece::Node(node) => node,
            Piece::Text(literal) => {
                text += literal;
                continue;
            }
        };
        let mut between = "";
        match &formula.nodes[node] {
            _ if node == Formula::TRUE => text += "tt",
            _ if node == Formula::FALSE => text += "ff",
            Node::Ends(ending) => {
                text += ending.name();
                continue;
            }
            Node::Variable(number) => {
                text += &formula.definitions[*number].name;
                continue;
            }
            Node::Not(_) => text += "not ",
            Node::Modal(modality, _) => text += &modality.to_string(),
            Node::Junction(Quantifier::Some, _) => between = " or ",
            Node::Junction(Quantifier::Every, _) => between = " and ",
        }
        for (at, &operand) in formula.operands(node).iter().enumerate().rev() {
            if matches!(&formula.nodes[operand], Node::Junction(_, inner) if !inner.is_empty()) {
                pending.extend([Piece::Text(")"), Piece::Node(operand), Piece::Text("(")]);
            } else {
                pending.push(Piece::Node(operand));
            }
            pending.extend((at > 0).then_some(Piece::Text(between)));
        }
    }
    text
}

impl std::fmt::Display for Modality {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [open, close] = match (self.quantifier, self.weak) {
            (Quantifier::Some, false) => ["<", ">"],
            (Quantifier::Some, true) => ["<<", ">>"],
            (Quantifier::Every, false) => ["[", "]"],
            (Quantifier::Every, true) => ["[[", "]]"],
        };
        let except = if self.except { "-" } else { "" };
        let actions: Vec<String> = self.actions.iter().map(ToString::to_string).collect();
        write!(out, "{open}{except}{}{close}", actions.join(", "))
    }
}

impl std::fmt::Display for Action {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Action::Silent => out.write_str(SILENT[0]),
            Action::Named(name) => out.write_str(name),
            Action::Exactly(label) => out.write_str(&quoted(label, &[label])),
        }
    }
}

impl Action {
    /// The action of a visible label, without quotes if it reads well so.
    pub fn of_label(label: &str) -> Action {
        let is_plain = !label.is_empty() && plain_length(label) == label.len();
        if is_plain && !label.contains(['<', ' ']) && !SILENT.contains(&label) {
            Action::Named(label.into())
        } else {
            Action::Exactly(label.into())
        }
    }
}
