//! The order in which definitions call each other.

pub struct CallOrder {
    /// Every definition, after those that it calls, except around a cycle.
    pub callees_first: Vec<usize>,
    /// Calls, as a caller and a position among its callees, of which every cycle has one.
    pub closing: Vec<(usize, usize)>,
}

/// A depth-first search with its own stack, because a chain of definitions may be very long.
pub fn call_order(callees: &[Vec<usize>]) -> CallOrder {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Unseen,
        Open,
        Done,
    }
    let mut visits = vec![Visit::Unseen; callees.len()];
    let mut order = CallOrder { callees_first: Vec::new(), closing: Vec::new() };
    let mut stack: Vec<(usize, usize)> = (0..callees.len()).rev().map(|root| (root, 0)).collect();
    while let Some((caller, position)) = stack.pop() {
        if visits[caller] == Visit::Done {
            continue;
        }
        let Some(&callee) = callees[caller].get(position) else {
            visits[caller] = Visit::Done;
            order.callees_first.push(caller);
            continue;
        };
        visits[caller] = Visit::Open;
        stack.push((caller, position + 1));
        match visits[callee] {
            Visit::Unseen => stack.push((callee, 0)),
            Visit::Open => order.closing.push((caller, position)),
            Visit::Done => {}
        }
    }
    order
}
