//! Lists the traces of a semantics, shortest first.

use super::automaton::{Automaton, Choices, Subset};
use crate::graph::Explorer;
use crate::model::{Ending, Limit, Meter};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// The most events that one list holds. A loop has endlessly many traces, each longer than the last.
const MAX_EVENTS: usize = 4_000_000;
/// How many traces are listed when there are endlessly many.
const SAMPLE: usize = 100;

/// The events of a run that cannot go on, and how it ends.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Trace {
    pub events: Vec<String>,
    pub end: Ending,
}

impl std::fmt::Display for Trace {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.events.iter().try_for_each(|event| write!(out, "{event} "))?;
        out.write_str(self.end.name())
    }
}

pub struct Traces {
    pub traces: Vec<Trace>,
    /// Why the list is not complete.
    pub limit: Option<Limit>,
}

type Table = IndexMap<Subset, Rc<Choices>>;

pub async fn traces(explorer: &mut Explorer, max_traces: usize, meter: &Meter) -> Traces {
    let mut automaton = Automaton::new(explorer);
    let mut table = Table::default();
    let mut queue = std::collections::VecDeque::from([Automaton::START]);
    while let Some(subset) = queue.pop_front().filter(|_| automaton.limit().is_none()) {
        if !table.contains_key(&subset) {
            let choices = automaton.choices(subset, meter).await;
            queue.extend(choices.moves.iter().map(|&(_, next)| next));
            table.insert(subset, choices);
        }
    }
    let mut sources = FxHashMap::<Subset, Vec<Subset>>::default();
    for (&subset, choices) in &table {
        choices.moves.iter().for_each(|&(_, next)| sources.entry(next).or_default().push(subset));
    }

    // `ends_in[n]` holds the subsets that can end after exactly n more events.
    let ends_now = table.iter().filter(|(_, choices)| !choices.endings.is_empty());
    let mut ends_in: Vec<FxHashSet<Subset>> = vec![ends_now.map(|(&subset, _)| subset).collect()];
    let mut list = List { table: &table, traces: Vec::new(), events: 0, max_traces };
    // A run without an end, or one that repeats a subset, is not covered by a finite list.
    let endless = has_cycle(&table);
    if endless {
        list.max_traces = max_traces.min(SAMPLE);
    }
    let mut fits = true;
    while let Some(last) = ends_in.last().filter(|last| fits && !last.is_empty()) {
        let before = last.iter().filter_map(|subset| sources.get(subset)).flatten().copied().collect();
        list.events += last.len();
        meter.spend(last.len() * 8).await;
        fits = list.add_of_length(&ends_in, meter).await;
        ends_in.push(before);
    }
    Traces { traces: list.traces, limit: automaton.limit().or((endless || !fits).then_some(Limit::Traces)) }
}

fn has_cycle(table: &Table) -> bool {
    let targets = |index: usize| table[index].moves.iter().filter_map(|(_, next)| table.get_index_of(next));
    let mut incoming = vec![0; table.len()];
    (0..table.len()).flat_map(targets).for_each(|next| incoming[next] += 1);
    let mut free: Vec<usize> = (0..table.len()).filter(|&index| incoming[index] == 0).collect();
    while let Some(index) = free.pop() {
        for next in targets(index) {
            incoming[next] -= 1;
            free.extend((incoming[next] == 0).then_some(next));
        }
    }
    incoming.iter().any(|&count| count > 0)
}

struct List<'a> {
    table: &'a Table,
    traces: Vec<Trace>,
    events: usize,
    max_traces: usize,
}

impl List<'_> {
    /// Adds the traces with `ends_in.len() - 1` events in alphabetical order, and says whether all fitted.
    async fn add_of_length(&mut self, ends_in: &[FxHashSet<Subset>], meter: &Meter) -> bool {
        let mut events = Vec::new();
        let mut pending = vec![(Automaton::START, 0usize, "")];
        while let Some((subset, depth, event)) = pending.pop() {
            let left = ends_in.len() - 1 - depth;
            if !ends_in[left].contains(&subset) {
                continue;
            }
            events.truncate(depth);
            events.push(event);
            let choices = &self.table[&subset];
            if left > 0 {
                pending.extend(choices.moves.iter().rev().map(|(event, next)| (*next, depth + 1, &**event)));
                continue;
            }
            for &end in &choices.endings {
                if self.traces.len() == self.max_traces || self.events > MAX_EVENTS {
                    return false;
                }
                self.events += depth;
                self.traces
                    .push(Trace { events: events[1..].iter().map(|&event| event.into()).collect(), end });
            }
            meter.spend(depth * 8).await;
        }
        self.events <= MAX_EVENTS
    }
}
