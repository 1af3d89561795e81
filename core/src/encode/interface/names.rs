//! Methods, blocks and locations. A method is its activity's name, made unique where it must be.

use crate::bpel::syntax::{ActivityId, LinkId, Process};
use crate::interface::syntax::{Action, Location};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Generated {
    Branch(ActivityId, u32),
    Message(ActivityId),
    Join(ActivityId),
    Started,
}

#[derive(Default)]
pub struct Names {
    activities: Vec<String>,
    links: Vec<String>,
    generated: FxHashMap<Generated, String>,
    methods: FxHashSet<String>,
    /// The last number that was put after each stem.
    counts: FxHashMap<String, u32>,
    /// How many actions have been asked for under each name.
    actions: FxHashMap<Action, u32>,
    locations: u32,
}

impl Names {
    pub fn new(process: &Process) -> Names {
        let mut names = Names::default();
        // An invoke with handlers has its name on the scope around it too, and keeps it for itself.
        let is_wrapper = |id: ActivityId| {
            id != Process::ROOT
                && process.scope(id).is_some_and(|scope| process[scope.body].name == process[id].name)
        };
        let mut messages = FxHashMap::default();
        let mut given = |id: ActivityId| {
            let name = process[id].name.as_ref().filter(|_| !is_wrapper(id))?;
            Some(match process.event(id) {
                Some(event) => messages.entry((name, event)).or_insert_with(|| names.unique(name)).clone(),
                None => names.unique(name),
            })
        };
        let given: Vec<Option<String>> = process.ids().map(&mut given).collect();
        for (id, given) in process.ids().zip(given) {
            let element = process[id].element.rsplit(':').next().unwrap_or_default();
            let name = given.unwrap_or_else(|| match &process[id].name {
                Some(name) => names.unique(&format!("scope_{name}")),
                None if id == Process::ROOT => names.unique("process"),
                None => names.numbered(if process.scope(id).is_some() { "scope" } else { element }),
            });
            names.activities.push(name);
        }
        for link in &process.links {
            // A link is also a location, so it must not look like one of the numbered ones.
            let clashes = link.name.strip_prefix('q').is_some_and(|rest| rest.parse::<u32>().is_ok());
            let name = names.unique(&if clashes { format!("link_{}", link.name) } else { link.name.clone() });
            names.links.push(name);
        }
        names
    }

    fn unique(&mut self, name: &str) -> String {
        if self.methods.insert(name.into()) {
            return name.into();
        }
        let stem = format!("{name}_");
        self.counts.entry(stem.clone()).or_insert(1);
        self.numbered(&stem)
    }

    fn numbered(&mut self, stem: &str) -> String {
        let count = self.counts.entry(stem.into()).or_default();
        loop {
            *count += 1;
            let name = format!("{stem}{count}");
            if self.methods.insert(name.clone()) {
                return name;
            }
        }
    }

    fn generate(&mut self, what: Generated, make: impl FnOnce(&mut Names) -> String) -> String {
        let name = self.generated.get(&what).cloned().unwrap_or_else(|| make(self));
        self.generated.entry(what).or_insert(name).clone()
    }

    /// The activity's method, which for a scope also names its block.
    pub fn activity(&self, id: ActivityId) -> String {
        self.activities[id.0 as usize].clone()
    }

    /// The link's method, which also names the location that its coordination transition leaves.
    pub fn link(&self, link: LinkId) -> String {
        self.links[link.0 as usize].clone()
    }

    pub fn branch(&mut self, body: ActivityId, instance: u32) -> String {
        self.generate(Generated::Branch(body, instance), |names| names.numbered("branch"))
    }

    /// The message that starts a branch of a pick or an event handler.
    pub fn trigger(&mut self, body: ActivityId, operation: &str) -> String {
        self.generate(Generated::Message(body), |names| names.unique(&format!("on_{operation}")))
    }

    pub fn join(&mut self, target: ActivityId) -> String {
        self.generate(Generated::Join(target), |names| {
            names.unique(&format!("join_{}", names.activity(target)))
        })
    }

    pub fn started(&mut self) -> String {
        self.generate(Generated::Started, |names| names.unique("started"))
    }

    /// A new action. A second one with the same method and result gets a number.
    pub fn action(&mut self, method: String, result: String) -> Action {
        let action = Action { method, result };
        let count = self.actions.entry(action.clone()).or_default();
        *count += 1;
        match *count {
            1 => action,
            count => self.action(action.method, format!("{}_{count}", action.result)),
        }
    }

    pub fn location(&mut self) -> Location {
        Location::Plain(self.location_name())
    }

    pub fn location_name(&mut self) -> String {
        self.locations += 1;
        format!("q{}", self.locations - 1)
    }
}
