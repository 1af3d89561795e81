//! The receives and replies of a process: which belong together, and which receives can get in each other's way.

use crate::bpel::data_syntax::{Declarations, Initiate};
use crate::bpel::facts::{self, Handler};
use crate::bpel::syntax::{ActivityId, Kind, Message, On, Process, Trigger, Version};
use crate::text::Span;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// A `receive` or `reply`, or a branch of a pick or an event handler.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Site {
    pub at: ActivityId,
    pub branch: Option<u32>,
}

/// One end of an operation, with the scopes that declare what it names.
pub struct Port {
    /// The same for the same partner link and operation.
    pub operation: usize,
    /// The same if the message exchange is the same too.
    pub names: u32,
    pub link: ActivityId,
    pub exchange: ActivityId,
    pub sets: Vec<(ActivityId, String, Initiate)>,
    pub creates_instance: bool,
    /// It takes a message whose caller waits.
    pub is_request: bool,
    /// Another receive of its operation may wait at the same time.
    pub is_contested: bool,
}

pub struct Exchanges {
    pub ports: IndexMap<Site, Port>,
    /// The scopes that may end with a request open that nothing outside them can answer.
    pub checked: FxHashSet<ActivityId>,
    /// Those, and the scopes that declare something by which two receives are told apart.
    pub scopes: FxHashSet<ActivityId>,
}

impl Site {
    pub fn of(at: ActivityId) -> Site {
        Site { at, branch: None }
    }

    fn trigger(self, process: &Process) -> Option<&Trigger> {
        process.triggers(self.at).get(self.branch? as usize)
    }

    pub fn span(self, process: &Process) -> Span {
        self.trigger(process).map_or(process[self.at].span, |trigger| trigger.span)
    }

    pub fn message(self, process: &Process) -> Option<&Message> {
        match (self.trigger(process).map(|trigger| &trigger.on), &process[self.at].kind) {
            (Some(On::Message(message)), _) | (_, Kind::Receive(message) | Kind::Reply { message, .. }) => {
                Some(message)
            }
            _ => None,
        }
    }

    /// Every site of a process that has a message, in the order of the document.
    pub fn all(process: &Process) -> impl Iterator<Item = (Site, &Message)> {
        let sites = process.ids().flat_map(|at| {
            let branches = (0..process.triggers(at).len() as u32).map(Some);
            std::iter::once(None).chain(branches).map(move |branch| Site { at, branch })
        });
        sites.filter_map(|site| Some((site, site.message(process)?)))
    }

    pub fn is_reply(self, process: &Process) -> bool {
        matches!(process[self.at].kind, Kind::Reply { .. })
    }
}

impl Exchanges {
    pub fn new(process: &Process) -> Exchanges {
        let requests = facts::requests(process);
        let mut operations = IndexSet::new();
        let mut names = IndexSet::new();
        let mut ports = IndexMap::new();
        for (site, message) in Site::all(process) {
            let event = message.event("receive");
            let is_request = !site.is_reply(process) && requests.contains(&event);
            let operation = operations.insert_full(event).0;
            let names = names.insert_full((operation, message.data.exchange.clone())).0 as u32;
            ports.insert(site, Port { operation, names, is_request, ..Port::new(process, site, message) });
        }
        mark_contested(process, &mut ports);

        let requests = ports.values().filter(|port| port.is_request);
        let around = requests.flat_map(|port| process.ancestors(port.link.max(port.exchange)));
        let checked: FxHashSet<_> = around.filter(|&id| process.scope(id).is_some()).collect();
        let mut scopes = checked.clone();
        for (site, port) in &ports {
            if port.is_request || site.is_reply(process) {
                scopes.extend([port.link, port.exchange]);
            }
            if port.is_contested {
                scopes.extend(port.sets.iter().map(|set| set.0).chain([port.link]));
            }
        }
        Exchanges { ports, checked, scopes }
    }
}

impl Port {
    fn new(process: &Process, site: Site, message: &Message) -> Port {
        let inside = site.trigger(process).map_or(site.at, |trigger| process.receiver(site.at, trigger));
        let around = |test: &dyn Fn(ActivityId, &Declarations) -> bool| {
            let declares =
                |&id: &ActivityId| process.scope(id).is_some_and(|scope| test(id, &scope.declarations));
            process.ancestors(inside).skip(1).find(declares).unwrap_or(Process::ROOT)
        };
        let link =
            around(&|_, declared| declared.partner_links.iter().any(|it| it.name == message.partner_link));
        let exchange = match &message.data.exchange {
            Some(name) => around(&|_, declared| declared.exchanges.contains(name)),
            None => around(&|id, _| has_default_exchange(process, id)),
        };
        let sets = message.data.correlations.iter().map(|used| {
            let owner =
                around(&|_, declared| declared.correlation_sets.iter().any(|set| set.name == used.set));
            (owner, used.set.clone(), used.initiate)
        });
        Port {
            operation: 0,
            names: 0,
            link,
            exchange,
            sets: sets.collect(),
            creates_instance: message.data.create_instance,
            is_request: false,
            is_contested: false,
        }
    }
}

/// The scope of an `onEvent` and that of a parallel `forEach` have one of their own (WS-BPEL 2.0, 10.4.1).
fn has_default_exchange(process: &Process, scope: ActivityId) -> bool {
    process[scope].parent.is_some_and(|parent| match &process[parent].kind {
        Kind::ForEach(each) => each.parallel,
        Kind::Scope(around) if process.version == Version::V2 => {
            around.events.iter().any(|trigger| trigger.body == scope && matches!(trigger.on, On::Message(_)))
        }
        _ => false,
    })
}

fn mark_contested(process: &Process, ports: &mut IndexMap<Site, Port>) {
    // For an operation and an activity whose parts may run side by side: the parts that receive it.
    let mut takers = FxHashMap::<(usize, ActivityId), FxHashSet<Site>>::default();
    for (&site, port) in ports.iter().filter(|(site, _)| !site.is_reply(process)) {
        for (fork, part) in forks(process, site) {
            takers.entry((port.operation, fork)).or_default().insert(part);
        }
    }
    let mut sites = FxHashMap::<usize, usize>::default();
    let mut undoing = FxHashSet::default();
    for (site, port) in ports.iter().filter(|(site, _)| !site.is_reply(process)) {
        *sites.entry(port.operation).or_default() += 1;
        if process
            .ancestors(site.at)
            .any(|id| facts::handler_kind(process, id) == Some(Handler::Compensation))
        {
            undoing.insert(port.operation);
        }
    }
    for (&site, port) in ports.iter_mut().filter(|(site, _)| !site.is_reply(process)) {
        let has_rival = forks(process, site).any(|(fork, _)| takers[&(port.operation, fork)].len() > 1);
        let is_multiple = process.ancestors(site.at).any(|id| facts::runs_side_by_side(process, id));
        // A compensation handler runs away from its place in the document.
        let is_displaced = undoing.contains(&port.operation) && sites[&port.operation] > 1;
        port.is_contested = has_rival || is_multiple || is_displaced;
    }
}

/// The activities around a site whose parts may wait at the same time, each with the part that holds it.
fn forks(process: &Process, site: Site) -> impl Iterator<Item = (ActivityId, Site)> {
    let own = site.branch.map(|_| (site.at, site));
    let around = process.ancestors(site.at).filter_map(|part| {
        let fork = process[part].parent?;
        facts::is_fork(process, fork).then_some((fork, Site::of(part)))
    });
    own.into_iter().chain(around)
}
