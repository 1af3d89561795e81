//! How far the branches of each flow are independent of each other, read from the text.

mod failures;
mod summary;

use super::code::{Code, Form, NodeId};
use super::syntax::{Activity, Name, Program};
use crate::model::{Concurrency, ForkId, Place};
use crate::text::MAX_DEPTH;
use failures::Failures;
use rustc_hash::{FxHashMap, FxHashSet};
pub use summary::Summary;

/// Handlers are read once for each `undo` of them. A program that takes this many times its size is not looked into.
const MAX_READINGS: usize = 64;

/// The flows in which a search may run one branch at a time.
#[derive(Default)]
pub struct Forks {
    pub flows: FxHashMap<NodeId, Flow>,
}

pub struct Flow {
    pub branches: Vec<Branch>,
    /// The one branch that may fail. The others can then stop at any activity that they have not begun, since a `skip`
    /// follows each of their events. So the failure can come first, and each of them may still go on as far as it likes.
    pub failing: Option<usize>,
}

pub struct Branch {
    pub node: NodeId,
    pub summary: Summary,
    /// It shares a variable with another branch, and not only a link that is set once.
    pub is_entangled: bool,
    /// The links that it needs before it can start, each with the one branch that sets it.
    pub gates: Vec<(Name, usize)>,
}

/// Where in the program the reader stands.
#[derive(Clone, Default)]
struct Spot {
    place: Place,
    depth: usize,
    is_repeated: bool,
    /// Inside a flow that may fail, or a choice that a link could decide.
    is_contested: bool,
    /// Inside a flow that may fail, and that is not looked into.
    is_opaque: bool,
    is_stoppable: bool,
}

struct Reader<'a> {
    code: &'a Code,
    failures: Failures,
    forced_termination: bool,
    concurrency: Concurrency,
    forks: Vec<(NodeId, ForkId)>,
    /// Flows that are opaque in one of the places from which they run.
    opaque: FxHashSet<NodeId>,
    /// Links that may change once they are set, or that are read by more than a condition that waits for them.
    unruly: FxHashSet<Name>,
    set: FxHashSet<Name>,
    fuel: usize,
}

/// None for a program in which time passes or events carry values.
pub fn read(program: &Program, code: &Code, partner_faults: bool) -> Option<(Forks, Concurrency)> {
    let mut reader = Reader {
        code,
        failures: Failures::new(code, partner_faults),
        forced_termination: program.forced_termination,
        concurrency: Concurrency::default(),
        forks: Vec::new(),
        opaque: FxHashSet::default(),
        unruly: FxHashSet::default(),
        set: FxHashSet::default(),
        fuel: MAX_READINGS * code.nodes.len(),
    };
    reader.activity(code.main, &Spot::default())?;
    let mut forks = Forks::default();
    for (node, fork) in std::mem::take(&mut reader.forks) {
        forks.flows.insert(node, reader.relate(node, fork));
    }
    forks.flows.retain(|node, _| !reader.opaque.contains(node));
    Some((forks, reader.concurrency))
}

impl Reader<'_> {
    fn activity(&mut self, mut node: NodeId, spot: &Spot) -> Option<()> {
        let spot = &Spot { depth: (spot.depth < MAX_DEPTH).then_some(spot.depth + 1)?, ..spot.clone() };
        while let Form::Sequence(first, rest) = self.code[node].form {
            self.activity(first, spot)?;
            node = rest;
        }
        self.fuel = self.fuel.checked_sub(1)?;
        self.note_links(node, spot);
        let inner = match &self.code[node].form {
            Form::Basic(Activity::Wait(1..)) => return None,
            Form::Basic(Activity::Message(message)) => {
                self.concurrency.add_event(summary::event(message)?, &spot.place);
                return Some(());
            }
            Form::Flow(_, branches) => return self.flow(node, branches, spot),
            Form::Loop(..) => &Spot { is_repeated: true, ..spot.clone() },
            Form::Either(_) => &Spot { is_contested: true, ..spot.clone() },
            _ => spot,
        };
        self.failures.parts(self.code, node).into_iter().try_for_each(|part| self.activity(part, inner))
    }

    fn note_links(&mut self, node: NodeId, spot: &Spot) {
        let form = &self.code[node].form;
        let waits = matches!(form, Form::Join(..) | Form::Conditional(..) | Form::Loop(..));
        if spot.is_contested || !waits {
            self.unruly.extend(summary::read_by(form).cloned());
        }
        if let Form::Flow(links, _) = form {
            self.unruly.extend(links.iter().filter(|&link| self.set.contains(link)).cloned());
        }
        for name in summary::written_by(form) {
            let is_unruly = match form {
                Form::Links(..) => !self.set.insert(name.clone()) || spot.is_repeated,
                _ => true,
            };
            self.unruly.extend(is_unruly.then(|| name.clone()));
        }
    }

    fn flow(&mut self, node: NodeId, branches: &[NodeId], spot: &Spot) -> Option<()> {
        let failing = self.failing(branches);
        let may_stop = !failing.is_empty();
        let is_opaque =
            spot.is_opaque || (may_stop && (spot.is_stoppable || !self.is_lenient(branches, &failing)));
        let mut inner = Spot { is_opaque, ..spot.clone() };
        inner.is_contested |= may_stop;
        inner.is_stoppable |= may_stop;
        let fork = self.concurrency.add_fork();
        if is_opaque || spot.is_repeated {
            self.concurrency.dissolve(fork..fork + 1);
        }
        self.opaque.extend(is_opaque.then_some(node));
        self.forks.push((node, fork));
        let others = (0..branches.len()).filter(|index| !failing.contains(index));
        for index in failing.iter().copied().chain(others) {
            inner.place = spot.place.enter(fork, index as u32);
            self.activity(branches[index], &inner)?;
        }
        Some(())
    }

    /// The branches whose failure would stop the others.
    fn failing(&self, branches: &[NodeId]) -> Vec<usize> {
        let stops = |&index: &usize| self.forced_termination && self.failures.may_fail(branches[index]);
        (0..branches.len()).filter(stops).collect()
    }

    fn is_lenient(&self, branches: &[NodeId], failing: &[usize]) -> bool {
        let &[only] = failing else { return false };
        let mut others = branches.iter().enumerate().filter(|&(index, _)| index != only);
        self.failures.fails_silently(self.code, branches[only])
            && others.all(|(_, &branch)| self.failures.stops_anywhere(self.code, branch))
    }

    /// Ties the branches that variables join.
    fn relate(&mut self, node: NodeId, fork: ForkId) -> Flow {
        let nodes = self.failures.parts(self.code, node);
        let summarised = |&node: &NodeId| Branch {
            node,
            summary: Summary::of(self.code, &self.failures, node),
            is_entangled: false,
            gates: Vec::new(),
        };
        let mut branches: Vec<Branch> = nodes.iter().map(summarised).collect();
        let mut users = FxHashMap::<Name, [Vec<usize>; 2]>::default();
        for (index, Branch { summary, .. }) in branches.iter().enumerate() {
            summary.written.iter().for_each(|name| users.entry(name.clone()).or_default()[0].push(index));
            summary.read.iter().for_each(|name| users.entry(name.clone()).or_default()[1].push(index));
        }
        for (name, [writers, readers]) in users {
            let Some(&writer) = writers.first() else { continue };
            for &other in writers.iter().chain(&readers).filter(|&&other| other != writer) {
                self.concurrency.tie(fork, writer as u32, other as u32);
                if writers.len() > 1 || self.unruly.contains(&name) {
                    self.concurrency.tie(fork, other as u32, writer as u32);
                    branches[writer].is_entangled = true;
                    branches[other].is_entangled = true;
                } else if summary::is_gate(self.code, nodes[other], &name) {
                    branches[other].gates.push((name.clone(), writer));
                }
            }
        }
        Flow { branches, failing: self.failing(&nodes).first().copied() }
    }
}
