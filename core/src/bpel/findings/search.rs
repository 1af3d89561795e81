//! A search of the precise model that leaves out the interleavings which a question cannot tell apart.

use crate::analysis::ordered::reaching;
use crate::bpel::Machine;
use crate::bpel::semantics::State;
use crate::graph::{Explorer, Search, StateId};
use crate::model::{Meter, Precedence, Semantics};
use std::rc::Rc;

/// A search that keeps the order of the watched events only. The twin is made to take the same steps.
pub fn watching(mut machine: Machine, twin: &mut Machine, watched: Vec<String>, max_states: u32) -> Explorer {
    let order = Rc::new(Precedence::watching(watched));
    twin.follow(order.clone());
    machine.follow(order);
    Explorer::new(Box::new(machine), Search::Reduced, max_states)
}

/// Whether such a search, once complete, has put no thread off for ever. Every run then begins one of its runs, but for
/// the order of steps that commute. That is so if each state leads to one in which no move was left out.
pub async fn ignores_nothing(explorer: &Explorer, twin: &Machine, meter: &Meter) -> bool {
    let graph = explorer.graph();
    let mut whole: Vec<StateId> = graph.states().filter(|&state| graph.ending(state).is_some()).collect();
    let can_end = reaching(graph, whole.clone(), meter).await;
    for id in graph.states().filter(|&id| !can_end[id as usize]) {
        let state = State::unpack(explorer.state(id));
        whole.extend(state.is_some_and(|state| twin.leaves_nothing_out(&state)).then_some(id));
        meter.spend(16 * explorer.state(id).len()).await;
    }
    !can_end.contains(&false) || !reaching(graph, whole, meter).await.contains(&false)
}
