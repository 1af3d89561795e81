//! Checks that a formula tells two sides apart, and drops the parts that it does not need for that.

use super::check::Checker;
use super::syntax::{Action, Formula, Id, Node};
use crate::graph::Explorer;
use crate::model::Meter;

/// The most shorter formulas that are tried, times the states that each try may visit.
const MAX_WORK: usize = 400_000;
const MAX_TRIES: usize = 300;

/// Whether the left side is known to satisfy the formula, and the right side not to.
pub async fn tells_apart(formula: &Formula, [left, right]: &mut [Explorer; 2], meter: &Meter) -> bool {
    Checker::new(formula, left).check(meter).await == Ok(true)
        && Checker::new(formula, right).check(meter).await == Ok(false)
}

/// One operand of `and` or `or` often refutes several answers, which makes others needless.
pub async fn trimmed(mut formula: Formula, sides: &mut [Explorer; 2], meter: &Meter) -> Formula {
    let states: usize = sides.iter().map(|side| side.graph().len()).sum();
    let mut tries = MAX_TRIES.min(MAX_WORK / states);
    // The outermost junctions come last, and dropping an operand there drops the most.
    let mut kept = 0;
    while tries > 0 {
        let Some((junction, operand)) = operands(&formula).nth(kept) else { break };
        let shorter = formula.without(junction, operand);
        if tells_apart(&shorter, sides, meter).await {
            formula = shorter;
        } else {
            kept += 1;
        }
        tries -= 1;
    }
    formula
}

/// Each junction with each of its operands, the outermost and largest first.
fn operands(formula: &Formula) -> impl Iterator<Item = (Id, Id)> {
    let junctions =
        (0..formula.nodes.len()).filter(|&node| matches!(formula.nodes[node], Node::Junction(..)));
    junctions.rev().flat_map(|node| formula.operands(node).iter().rev().map(move |&operand| (node, operand)))
}

/// These are for formulas without variables.
impl Formula {
    /// The same formula, without the nodes that its root does not need.
    pub(super) fn reachable(&self) -> Formula {
        self.rewritten(|_, _| {})
    }

    /// The formula in which each action means one label only.
    pub fn with_exact_labels(&self) -> Formula {
        self.rewritten(|_, node| {
            let Node::Modal(modality, _) = node else { return };
            for action in &mut modality.actions {
                if let Action::Named(name) = action {
                    *action = Action::Exactly(std::mem::take(name));
                }
            }
        })
    }

    fn without(&self, junction: Id, operand: Id) -> Formula {
        let shorter = self.rewritten(|id, node| match node {
            Node::Junction(_, operands) if id == junction => operands.retain(|&other| other != operand),
            _ => {}
        });
        shorter.reachable()
    }

    fn rewritten(&self, change: impl Fn(Id, &mut Node)) -> Formula {
        let mut is_needed = vec![false; self.nodes.len()];
        is_needed[self.root] = true;
        for node in (0..self.nodes.len()).rev() {
            if is_needed[node] {
                self.operands(node).iter().for_each(|&operand| is_needed[operand] = true);
            }
        }
        let mut formula = Formula::new();
        let mut new = vec![Formula::TRUE; self.nodes.len()];
        for id in (0..self.nodes.len()).filter(|&id| is_needed[id]) {
            let mut node = self.nodes[id].clone();
            change(id, &mut node);
            new[id] = match node {
                Node::Junction(quantifier, operands) => {
                    formula.junction(quantifier, operands.into_iter().map(|operand| new[operand]))
                }
                Node::Modal(modality, then) => formula.modal(modality, new[then]),
                Node::Not(operand) => formula.add(Node::Not(new[operand])),
                Node::Ends(_) | Node::Variable(_) => formula.add(node),
            };
        }
        Formula { root: new[self.root], ..formula }
    }
}
