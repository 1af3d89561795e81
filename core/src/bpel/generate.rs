//! Seeded random processes, as text, for property tests.

use fastrand::Rng;

/// Keeps a full search of each process quick.
const MAX_ELEMENTS: usize = 40;

/// What a process may use beyond sagas: sequence, flow, choices, loops without compensation,
/// scopes with default fault handling and handlers that only invoke, and faults outside flows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    /// Catches, `rethrow`, `compensate` and `compensateScope`.
    pub catches: bool,
    pub links: bool,
    /// Faults inside flows, join failures and termination handlers.
    pub races: bool,
    /// Any activity inside a handler.
    pub rich_handlers: bool,
    /// Scopes in loops, `forEach` and event handlers.
    pub repetition: bool,
    /// `exit`, `exitOnStandardFault` and isolated scopes.
    pub exotic: bool,
}

impl Features {
    pub const ALL: Features = Features {
        catches: true,
        links: true,
        races: true,
        rich_handlers: true,
        repetition: true,
        exotic: true,
    };
}

/// The seeds of a property test: 200, or as many as `AMENDS_SEEDS` says, from `AMENDS_FIRST_SEED` on.
pub fn seeds() -> std::ops::Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |value: String| value.parse().unwrap());
    let first = setting("AMENDS_FIRST_SEED", 0);
    first..first + setting("AMENDS_SEEDS", 200)
}

pub fn process(seed: u64, features: Features) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), features, nodes: Vec::new(), names: 0 };
    let root = 0;
    while !(1..=MAX_ELEMENTS).contains(&generator.nodes.len()) {
        (generator.nodes, generator.names) = (Vec::new(), 0);
        generator.add(None, "process", r#"name="Random" targetNamespace="urn:t""#);
        let (size, start) = (generator.rng.usize(3..12), generator.rng.bool());
        generator.scope_parts(root, size, Place { start, ..Place::default() });
    }
    if features.links {
        (0..generator.rng.usize(..5)).for_each(|index| generator.link(index));
    }
    generator.nodes[root].attributes +=
        r#" xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable" xmlns:t="urn:t""#;
    generator.nodes[root].head = r#"<partnerLinks><partnerLink name="p" partnerLinkType="t:P" myRole="us" partnerRole="them"/></partnerLinks><variables><variable name="n" type="t:int"/></variables>"#.into();
    generator.print(root, 0)
}

#[derive(Default)]
struct Node {
    parent: Option<usize>,
    tag: &'static str,
    attributes: String,
    /// Text before and after the children.
    head: String,
    tail: String,
    children: Vec<usize>,
    is_activity: bool,
    links: Vec<String>,
    sources: Vec<String>,
    targets: Vec<String>,
}

#[derive(Clone, Default)]
struct Place {
    start: bool,
    in_flow: bool,
    in_loop: bool,
    in_catch: bool,
    /// Inside a handler, the scopes that it may compensate.
    targets: Option<Vec<String>>,
}

struct Generator {
    rng: Rng,
    features: Features,
    nodes: Vec<Node>,
    names: usize,
}

impl Generator {
    fn add(&mut self, parent: Option<usize>, tag: &'static str, attributes: &str) -> usize {
        let id = self.nodes.len();
        self.nodes.push(Node { parent, tag, attributes: attributes.into(), ..Node::default() });
        parent.into_iter().for_each(|parent| self.nodes[parent].children.push(id));
        id
    }

    fn add_activity(&mut self, parent: usize, tag: &'static str, attributes: &str) -> usize {
        let id = self.add(Some(parent), tag, attributes);
        self.nodes[id].is_activity = true;
        id
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// Mostly a new operation, and sometimes one that others use too.
    fn operation(&mut self) -> String {
        let name = if self.chance(15) { "same".into() } else { self.name("op") };
        format!(r#"partnerLink="p" operation="{name}""#)
    }

    fn fault(&mut self) -> String {
        let standard = [if self.features.races { "joinFailure" } else { "t:f" }, "selectionFailure"];
        let name =
            if self.chance(20) { standard[self.rng.usize(..2)] } else { ["t:f", "t:g"][self.rng.usize(..2)] };
        format!(r#"faultName="{name}""#)
    }

    fn condition(&mut self, tag: &str) -> String {
        format!("<{tag}>{}</{tag}>", ["true()", "false()", "$n"][self.rng.usize(..12).min(2)])
    }

    fn basic(&mut self, parent: usize, place: &Place) {
        let may_throw = self.features.races || !place.in_flow;
        let may_undo = self.features.catches && may_throw;
        let (tag, attributes) = match (self.rng.u32(..100), &place.targets) {
            (..25, _) if may_throw => ("throw", self.fault()),
            (25..35, _) if place.in_catch && may_throw => ("rethrow", String::new()),
            (35..50, Some(_)) if may_undo => ("compensate", String::new()),
            (50..65, Some(targets)) if may_undo && !targets.is_empty() => {
                ("compensateScope", format!(r#"target="{}""#, targets[self.rng.usize(..targets.len())]))
            }
            (65..68, _) if self.features.exotic => ("exit", String::new()),
            (68..73, _) => ("empty", String::new()),
            (73..78, _) => ("receive", self.operation()),
            _ => ("invoke", self.operation()),
        };
        self.add_activity(parent, tag, &attributes);
    }

    /// Splits a size into two or three.
    fn parts(&mut self, size: usize) -> Vec<usize> {
        let mut parts = vec![1; self.rng.usize(2..=3).min(size.max(2))];
        for _ in parts.len()..size {
            let index = self.rng.usize(..parts.len());
            parts[index] += 1;
        }
        parts
    }

    fn activity(&mut self, parent: usize, size: usize, place: &Place) {
        let may_nest = self.features.repetition || !place.in_loop;
        let looping = Place { in_loop: true, ..place.clone() };
        match self.rng.u32(..100) {
            ..28 if may_nest => self.scope(parent, size, place),
            _ if size <= 1 => self.basic(parent, place),
            ..54 => {
                let sequence = self.add_activity(parent, "sequence", "");
                self.parts(size).into_iter().for_each(|size| self.activity(sequence, size, place));
            }
            54..62 => {
                let choice = self.add_activity(parent, "if", "");
                self.nodes[choice].head = self.condition("condition");
                let parts = self.parts(size);
                self.activity(choice, parts[0], place);
                for (index, &size) in parts.iter().enumerate().skip(1) {
                    let is_else = index + 1 == parts.len() && self.chance(70);
                    let branch = self.add(Some(choice), if is_else { "else" } else { "elseif" }, "");
                    self.nodes[branch].head =
                        if is_else { String::new() } else { self.condition("condition") };
                    self.activity(branch, size, place);
                }
            }
            62..66 => {
                let pick = self.add_activity(parent, "pick", "");
                let parts = self.parts(size);
                for (index, &size) in parts.iter().enumerate() {
                    let is_alarm = index + 1 == parts.len() && self.rng.bool();
                    let branch = self.trigger(pick, "onMessage", is_alarm);
                    self.activity(branch, size, place);
                }
            }
            66..73 => {
                let tag = ["while", "repeatUntil"][self.rng.usize(..2)];
                let (repeat, condition) = (self.add_activity(parent, tag, ""), self.condition("condition"));
                let node = &mut self.nodes[repeat];
                *(if tag == "while" { &mut node.head } else { &mut node.tail }) = condition;
                self.activity(repeat, size.div_ceil(2), &looping);
            }
            73..79 if self.features.repetition => self.for_each(parent, size / 3, looping),
            _ => {
                let flow = self.add_activity(parent, "flow", "");
                let inside = Place { in_flow: true, ..place.clone() };
                self.parts(size).into_iter().for_each(|size| self.activity(flow, size, &inside));
            }
        }
    }

    fn trigger(&mut self, parent: usize, tag: &'static str, is_alarm: bool) -> usize {
        if !is_alarm {
            let operation = format!(r#"partnerLink="p" operation="{}""#, self.name("on"));
            return self.add(Some(parent), tag, &operation);
        }
        let alarm = self.add(Some(parent), "onAlarm", "");
        let timer = if tag == "onEvent" && self.chance(30) { "repeatEvery" } else { "for" };
        self.nodes[alarm].head = format!("<{timer}>'PT1S'</{timer}>");
        alarm
    }

    fn for_each(&mut self, parent: usize, size: usize, place: Place) {
        let parallel = self.rng.bool();
        let attributes = format!(r#"counterName="i" parallel="{}""#, if parallel { "yes" } else { "no" });
        let each = self.add_activity(parent, "forEach", &attributes);
        self.nodes[each].head =
            "<startCounterValue>1</startCounterValue><finalCounterValue>$n</finalCounterValue>".into();
        if self.features.races && self.rng.bool() {
            let successful = if self.rng.bool() { "yes" } else { "no" };
            self.nodes[each].head += &format!(
                r#"<completionCondition><branches successfulBranchesOnly="{successful}">$n</branches></completionCondition>"#
            );
        }
        self.scope(each, size, &Place { in_flow: place.in_flow || parallel, ..place });
    }

    fn scope(&mut self, parent: usize, size: usize, place: &Place) {
        let mut attributes = format!(r#"name="{}""#, self.name("S"));
        if self.features.exotic && self.chance(12) {
            attributes += [r#" isolated="yes""#, r#" exitOnStandardFault="yes""#][self.rng.usize(..3) / 2];
        }
        let scope = self.add_activity(parent, "scope", &attributes);
        self.scope_parts(scope, size, Place { start: false, ..place.clone() });
    }

    fn scope_parts(&mut self, scope: usize, size: usize, place: Place) {
        let is_root = scope == 0;
        if is_root {
            let body = self.add_activity(scope, "sequence", "");
            if place.start {
                self.add_activity(
                    body,
                    "receive",
                    r#"partnerLink="p" operation="start" createInstance="yes""#,
                );
            }
            self.activity(body, size, &place);
            self.basic(body, &place);
        } else {
            self.activity(scope, size.saturating_sub(1), &place);
        }
        if self.features.repetition && self.chance(7) {
            let handlers = self.add(Some(scope), "eventHandlers", "");
            let is_alarm = self.chance(40);
            let handler = self.trigger(handlers, "onEvent", is_alarm);
            self.scope(handler, 1, &Place { in_flow: true, in_loop: true, ..place.clone() });
        }
        let inside = Place { targets: Some(self.child_scopes(scope)), in_catch: false, ..place };
        if self.features.catches && self.chance(if size > 1 { 45 } else { 15 }) {
            let handlers = self.add(Some(scope), "faultHandlers", "");
            for tag in [&["catch"][..], &["catchAll"], &["catch", "catchAll"]][self.rng.usize(..3)] {
                let attributes = if *tag == "catch" { self.fault() } else { String::new() };
                let catch = self.add(Some(handlers), tag, &attributes);
                self.handler(catch, true, &Place { in_catch: true, ..inside.clone() });
            }
        }
        for (tag, percent) in
            [("compensationHandler", 65), ("terminationHandler", 25 * u32::from(self.features.races))]
        {
            if !is_root && self.chance(if size > 1 { percent / 2 } else { percent }) {
                let handler = self.add(Some(scope), tag, "");
                self.handler(handler, false, &inside);
            }
        }
        // The schema puts the body last.
        self.nodes[scope].children.rotate_left(1);
    }

    fn handler(&mut self, parent: usize, is_catch: bool, place: &Place) {
        if self.features.rich_handlers && self.chance(40) && self.nodes.len() < 40 {
            let size = self.rng.usize(1..4);
            self.activity(parent, size, place);
        } else if is_catch {
            let sequence = self.add_activity(parent, "sequence", "");
            (0..self.rng.usize(1..4)).for_each(|_| self.basic(sequence, place));
        } else {
            let operation = self.operation();
            self.add_activity(parent, "invoke", &operation);
        }
    }

    fn child_scopes(&self, node: usize) -> Vec<String> {
        let scopes = |&child: &usize| match self.nodes[child].tag {
            "scope" => vec![self.nodes[child].attributes.split('"').nth(1).unwrap().to_owned()],
            _ => self.child_scopes(child),
        };
        self.nodes[node].children.iter().flat_map(scopes).collect()
    }

    fn ancestors(&self, node: usize) -> Vec<usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent).collect()
    }

    /// The flow that can declare a link between the two, if the standard allows one.
    fn declaring_flow(&self, source: usize, target: usize) -> Option<usize> {
        let (from, to) = (self.ancestors(source), self.ancestors(target));
        let common = *from.iter().find(|node| to.contains(node))?;
        let flow = *self.ancestors(common).iter().find(|&&node| self.nodes[node].tag == "flow")?;
        let crosses = |path: &[usize], walls: &[&str]| {
            path[1..]
                .iter()
                .take_while(|&&node| node != flow)
                .any(|&node| walls.contains(&self.nodes[node].tag))
        };
        let walls = ["while", "repeatUntil", "forEach", "eventHandlers", "compensationHandler"];
        let apart = common != source && common != target;
        (apart
            && !crosses(&from, &walls)
            && !crosses(&to, &walls)
            && !crosses(&to, &["faultHandlers", "terminationHandler"]))
        .then_some(flow)
    }

    /// Links point forward in the order of generation, so they make no cycle.
    fn link(&mut self, index: usize) {
        for _ in 0..20 {
            let (a, b) = (self.rng.usize(..self.nodes.len()), self.rng.usize(..self.nodes.len()));
            let (source, target, name) = (a.min(b), a.max(b), format!("l{index}"));
            let is_new = !self.nodes[source].sources.iter().any(|it| self.nodes[target].targets.contains(it));
            let both = is_new && self.nodes[source].is_activity && self.nodes[target].is_activity;
            if let Some(flow) = self.declaring_flow(source, target).filter(|_| both) {
                self.nodes[flow].links.push(name.clone());
                self.nodes[source].sources.push(name.clone());
                self.nodes[target].targets.push(name);
                return;
            }
        }
    }

    fn print(&mut self, id: usize, depth: usize) -> String {
        let Node { tag, mut attributes, head, tail, mut children, links, sources, targets, .. } =
            std::mem::take(&mut self.nodes[id]);
        let mut text = String::new();
        if !targets.is_empty() {
            let suppress = !self.features.races || self.chance(70);
            attributes += &format!(r#" suppressJoinFailure="{}""#, if suppress { "yes" } else { "no" });
            text += "<targets>";
            if self.rng.bool() {
                let operator = [" and ", " or "][self.rng.usize(..2)];
                let literal =
                    |link| if self.chance(40) { format!("not(${link})") } else { format!("${link}") };
                text += &format!(
                    "<joinCondition>{}</joinCondition>",
                    targets.iter().map(literal).collect::<Vec<_>>().join(operator)
                );
            }
            text.extend(targets.iter().map(|link| format!(r#"<target linkName="{link}"/>"#)));
            text += "</targets>";
        }
        if !sources.is_empty() {
            text += "<sources>";
            for link in sources {
                let condition =
                    if self.chance(40) { self.condition("transitionCondition") } else { String::new() };
                text += &format!(r#"<source linkName="{link}">{condition}</source>"#);
            }
            text += "</sources>";
        }
        if !links.is_empty() {
            text += &format!(
                "<links>{}</links>",
                links.iter().map(|link| format!(r#"<link name="{link}"/>"#)).collect::<String>()
            );
        }
        if tag == "flow" {
            self.rng.shuffle(&mut children);
        }
        text += &head;
        let indent = "  ".repeat(depth);
        if !children.is_empty() {
            text += "\n";
            text.extend(children.into_iter().map(|child| self.print(child, depth + 1)));
            text += &indent;
        }
        format!("{indent}<{tag} {attributes}>{text}{tail}</{tag}>\n")
    }
}
