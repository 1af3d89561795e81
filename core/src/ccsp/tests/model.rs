//! The trace model of Butler, Hoare and Ferreira, which shares nothing with the machine but the syntax.

use crate::ccsp::syntax::{Operator, Process, Terminal};
use std::collections::BTreeSet;

type Trace = (Vec<String>, Terminal);
/// Forward traces, each with a trace of its compensation.
type Behaviour = BTreeSet<(Trace, Trace)>;

const NOTHING: Trace = (Vec::new(), Terminal::Success);

/// Stands in for the runs that cannot end, so that a part which is never run cannot empty the whole.
const DEADLOCK: &str = "deadlock";

pub fn trace_lines(process: &Process) -> Vec<String> {
    let line = |((events, end), _): (Trace, Trace)| {
        [events, vec![["completed", "yielded", "faulted"][end as usize].into()]].concat().join(" ")
    };
    traces(process)
        .into_iter()
        .map(line)
        .filter(|line| !line.contains(DEADLOCK))
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

fn standard(traces: impl IntoIterator<Item = Trace>) -> Behaviour {
    traces.into_iter().map(|trace| (trace, NOTHING)).collect()
}

/// Goes on with `second` if `first` ends in `on`.
fn then(first: &Trace, on: Terminal, second: &Trace) -> Trace {
    if first.1 == on { ([&first.0[..], &second.0].concat(), second.1) } else { first.clone() }
}

fn merges(left: &[String], right: &[String], shared: &[String]) -> Vec<Vec<String>> {
    let mut found = if left.is_empty() && right.is_empty() { vec![Vec::new()] } else { Vec::new() };
    let mut add = |event: &String, left, right| {
        found
            .extend(merges(left, right, shared).into_iter().map(|rest| [vec![event.clone()], rest].concat()));
    };
    for (one, other) in [(left, right), (right, left)] {
        match one.split_first() {
            Some((event, rest)) if !shared.contains(event) => add(event, rest, other),
            Some((event, rest)) if other.first() == Some(event) => add(event, rest, &other[1..]),
            _ => {}
        }
    }
    found
}

fn combine(
    left: &Behaviour,
    right: &Behaviour,
    rule: impl Fn(&(Trace, Trace), &(Trace, Trace)) -> Behaviour,
) -> Behaviour {
    left.iter().flat_map(|p| right.iter().flat_map(|q| rule(p, q)).collect::<Vec<_>>()).collect()
}

fn parallel(left: &Behaviour, right: &Behaviour, shared: &[String]) -> Behaviour {
    let merge = |p: &Trace, q: &Trace| {
        let merged = merges(&p.0, &q.0, shared).into_iter().map(|events| (events, p.1.max(q.1)));
        standard(merged.chain(shared.first().map(|_| (vec![DEADLOCK.into()], Terminal::Success))))
    };
    combine(left, right, |p, q| {
        combine(&merge(&p.0, &q.0), &merge(&p.1, &q.1), |r, s| [(r.0.clone(), s.0.clone())].into())
    })
}

fn pair(forward: &Process, back: &Process) -> Behaviour {
    let mut found = combine(&traces(forward), &traces(back), |(p, _), (q, _)| {
        [(p.clone(), if p.1 == Terminal::Success { q.clone() } else { NOTHING })].into()
    });
    found.insert(((Vec::new(), Terminal::Yield), NOTHING));
    found
}

fn binary(operator: Operator, left: Behaviour, right: Behaviour) -> Behaviour {
    use Terminal::{Success, Throw};
    match operator {
        Operator::Choice => &left | &right,
        Operator::Parallel => parallel(&left, &right, &[]),
        Operator::Handle => combine(&left, &right, |p, q| standard([then(&p.0, Throw, &q.0)])),
        Operator::Sequence => combine(&left, &right, |p, q| {
            [if p.0.1 == Success {
                (then(&p.0, Success, &q.0), then(&q.1, Success, &p.1))
            } else {
                p.clone()
            }]
            .into()
        }),
    }
}

fn traces(process: &Process) -> Behaviour {
    match process {
        Process::Event(name, _) => standard([(vec![name.to_string()], Terminal::Success)]),
        Process::Basic(Terminal::Yield) => standard([NOTHING, (Vec::new(), Terminal::Yield)]),
        Process::Basic(terminal) => standard([(Vec::new(), *terminal)]),
        Process::BasicPair(terminal) => pair(&Process::Basic(*terminal), &Process::SKIP),
        Process::Pair(forward, back) => pair(forward, back),
        Process::Chain(operator, parts) => {
            parts.iter().map(traces).reduce(|p, q| binary(*operator, p, q)).unwrap()
        }
        Process::Synchronised(left, events, right) => parallel(
            &traces(left),
            &traces(right),
            &events.iter().map(|entry| entry.join(".")).collect::<Vec<_>>(),
        ),
        Process::Block(body) => standard(
            (traces(body).iter().filter(|(p, _)| p.1 != Terminal::Yield))
                .map(|(p, back)| then(p, Terminal::Throw, back)),
        ),
        other => panic!("the model has no {other:?}"),
    }
}
