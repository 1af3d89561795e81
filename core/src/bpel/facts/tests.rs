//! The facts against a second, naive derivation from the words of the standard. It shares no code with them,
//! because the semantics and every encoding do: a wrong fact would still read "agrees".

use super::{Facts, Plan};
use crate::bpel::generate::{self, Features};
use crate::bpel::read;
use crate::bpel::semantics::shorthand;
use crate::bpel::syntax::{ActivityId, Formula, Kind, Process, QName};
use crate::model::Options;
use fastrand::Rng;
use std::collections::BTreeSet;

type Pairs = BTreeSet<(ActivityId, ActivityId)>;

fn is_inside(process: &Process, inner: ActivityId, outer: ActivityId) -> bool {
    inner == outer || process[inner].parent.is_some_and(|parent| is_inside(process, parent, outer))
}

fn closure<T: Ord + Copy>(mut pairs: BTreeSet<(T, T)>) -> BTreeSet<(T, T)> {
    let middles: BTreeSet<T> = pairs.iter().map(|pair| pair.1).collect();
    for middle in middles {
        let before: Vec<T> = pairs.iter().filter(|pair| pair.1 == middle).map(|pair| pair.0).collect();
        let after: Vec<T> = pairs.iter().filter(|pair| pair.0 == middle).map(|pair| pair.1).collect();
        pairs.extend(before.iter().flat_map(|&first| after.iter().map(move |&then| (first, then))));
    }
    pairs
}

/// 12.5.2: B depends on A if A must complete before B begins. A moment is an activity, and whether it has completed.
fn control_dependencies(process: &Process) -> Pairs {
    let mut moments = BTreeSet::new();
    for id in process.ids() {
        moments.insert(((id, false), (id, true)));
        if let Some(parent) = process[id].parent {
            moments.extend([((parent, false), (id, false)), ((id, true), (parent, true))]);
        }
        if let Kind::Sequence(steps) = &process[id].kind {
            moments.extend(steps.windows(2).map(|pair| ((pair[0], true), (pair[1], false))));
        }
    }
    moments.extend(process.links.iter().map(|link| ((link.source, true), (link.target, false))));
    let ordered =
        closure(moments).into_iter().filter(|((_, is_over), (_, is_then_over))| *is_over && !is_then_over);
    ordered.map(|((first, _), (then, _))| (first, then)).collect()
}

/// The scopes whose nearest scope is this one, and that have a compensation handler somewhere in them.
fn peers(process: &Process, owner: ActivityId) -> Vec<ActivityId> {
    let is_scope = |id: ActivityId| matches!(process[id].kind, Kind::Scope(_));
    let is_between = |id, inner| {
        id != owner && id != inner && is_inside(process, inner, id) && is_inside(process, id, owner)
    };
    let undoes =
        |id: ActivityId| matches!(&process[id].kind, Kind::Scope(scope) if scope.compensation.is_some());
    let children = process.ids().filter(|&id| is_scope(id) && id != owner && is_inside(process, id, owner));
    let children = children.filter(|&child| !process.ids().any(|id| is_scope(id) && is_between(id, child)));
    children.filter(|&child| process.ids().any(|id| undoes(id) && is_inside(process, id, child))).collect()
}

/// The pairs of scopes of which a plan compensates the first before the second.
fn order_of(plan: &Plan) -> Pairs {
    let all = |first: &Plan, then: &Plan| {
        let thens = then.scopes();
        Vec::from_iter(
            first.scopes().into_iter().flat_map(|first| thens.iter().map(move |&then| (first, then))),
        )
    };
    closure(match plan {
        Plan::Scope(_) => Pairs::new(),
        Plan::Rounds { each, .. } => order_of(each),
        Plan::Parallel(parts) => parts.iter().flat_map(order_of).collect(),
        Plan::Series(parts) => parts
            .iter()
            .flat_map(order_of)
            .chain(parts.windows(2).flat_map(|it| all(&it[0], &it[1])))
            .collect(),
        Plan::Ordered(parts) => {
            let waits = parts
                .iter()
                .flat_map(|(part, waits)| waits.iter().flat_map(move |&it| all(&parts[it].0, part)));
            waits.collect()
        }
    })
}

/// Flows, sequences and scopes, with many links that all point forward.
fn linked(random: &mut Rng, depth: u32, open: &mut Vec<u32>, links: &mut u32) -> String {
    let read: Vec<u32> = open.extract_if(.., |_| random.u8(..4) == 0).collect();
    let targets: String = read.iter().map(|link| format!(r#"<target linkName="l{link}"/>"#)).collect();
    let mut inner = |random: &mut Rng, count| {
        (0..count).map(|_| linked(random, depth - 1, open, links)).collect::<String>()
    };
    let undo = "<compensationHandler><empty/></compensationHandler>";
    let (tag, content) = match if depth == 0 { random.u8(..2) } else { random.u8(1..8) } {
        0 => ("empty", String::new()),
        1 => ("scope", format!("{undo}<empty/>")),
        2 => ("sequence", inner(random, 2)),
        3 | 4 => ("scope", inner(random, 1)),
        _ => ("flow", inner(random, 3)),
    };
    let mut sources = String::new();
    if random.bool() {
        sources = format!(r#"<source linkName="l{links}"/>"#);
        open.push(*links);
        *links += 1;
    }
    format!("<{tag}>{targets}{sources}{content}</{tag}>")
}

/// A scope of two branches beside a third that comes between them in time, so that paths leave it and come back.
fn process_with_links(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let (mut open, mut links) = (Vec::new(), 0);
    let [first, between, last] = [2, 1, 2].map(|depth| linked(&mut random, depth, &mut open, &mut links));
    let declared: String = (0..links).map(|link| format!(r#"<link name="l{link}"/>"#)).collect();
    shorthand(&format!(
        "<flow><links>{declared}</links><scope><flow>{first}{last}</flow></scope>{between}</flow>"
    ))
}

#[test]
fn default_compensation_reverses_exactly_the_dependencies_of_peer_scopes() {
    let mut compared = 0;
    for seed in generate::seeds() {
        let text = process_with_links(seed);
        let process = read(&text).0.unwrap();
        let facts = Facts::new(&process, &Options::default());
        let dependencies = control_dependencies(&process);
        for owner in process.ids().filter(|&id| process.scope(id).is_some()) {
            let peers = peers(&process, owner);
            let peer_of = |id| peers.iter().copied().find(|&peer| is_inside(&process, id, peer));
            let reversed = dependencies.iter().filter_map(|&(first, then)| peer_of(then).zip(peer_of(first)));
            let expected = closure(reversed.filter(|(then, first)| then != first).collect());
            assert_eq!(BTreeSet::from_iter(facts.plan(owner).scopes()), peers.iter().copied().collect());
            // Peers that depend on each other break SA00082, and have no order.
            if expected.iter().all(|(then, first)| then != first) {
                assert_eq!(order_of(facts.plan(owner)), expected, "seed {seed}\n{text}");
                compared += expected.len();
            }
        }
    }
    assert!(compared > generate::seeds().count());
}

/// A fault's name and the type of its data, or what a catch says of them. The message `M` holds the element `e`.
type Described = (Option<&'static str>, Option<&'static str>);

/// The list of 12.5, as it stands.
fn chosen(catches: &[Described], (name, data): Described) -> Option<usize> {
    let element = data.filter(|&data| data == "M").map(|_| "e");
    let tries = match data {
        None => vec![Some((name, None))],
        Some(_) => {
            let by_element = |name| element.map(|element| (name, Some(element)));
            vec![
                Some((name, data)),
                by_element(name),
                Some((name, None)),
                Some((None, data)),
                by_element(None),
            ]
        }
    };
    tries.into_iter().flatten().find_map(|wanted| catches.iter().position(|&catch| catch == wanted))
}

#[test]
fn a_fault_goes_to_the_catch_that_the_standard_s_list_gives() {
    let types = [None, Some("M"), Some("N"), Some("e"), Some("other")];
    let all: Vec<Described> =
        [None, Some("f"), Some("g")].iter().flat_map(|&name| types.map(|it| (name, it))).skip(1).collect();
    let sort = |data: &str| if data.len() == 1 && data != "e" { "MessageType" } else { "Element" };
    let named = |name: Option<&str>| name.map_or(String::new(), |name| format!(r#"faultName="t:{name}""#));
    let variables = r#"<variable name="M" messageType="t:M"/><variable name="N" messageType="t:N"/>
        <variable name="e" element="t:e"/><variable name="other" element="t:other"/>"#;
    for seed in generate::seeds() {
        let mut random = Rng::with_seed(seed);
        let mut catches = all.clone();
        random.shuffle(&mut catches);
        catches.truncate(6);
        let written = catches.iter().map(|&(name, data)| {
            let variable =
                data.map_or(String::new(), |it| format!(r#"faultVariable="v" fault{}="t:{it}""#, sort(it)));
            format!("<catch {} {variable}><empty/></catch>", named(name))
        });
        let handlers = format!(
            "<variables>{variables}</variables><faultHandlers>{}</faultHandlers>",
            String::from_iter(written)
        );
        for data in types {
            let variable = data.map_or(String::new(), |it| format!(r#"faultVariable="{it}""#));
            let mut process =
                read(&shorthand(&format!(r#"{handlers}<throw faultName="t:f" {variable}/>"#))).0.unwrap();
            let name = |local: &str| QName { namespace: "urn:t".into(), local: local.into() };
            process.message_elements.extend([(name("M"), Some(name("e"))), (name("N"), None)]);
            let scope = process.scope(Process::ROOT).unwrap();
            let faults = Facts::new(&process, &Options::default()).faults;
            let expected = chosen(&catches, (Some("f"), data)).map(|index| scope.catches[index].body);
            assert_eq!(
                faults.handler(scope, faults.raised_by(scope.body)[0]),
                expected,
                "{catches:?} {data:?}"
            );
        }
    }
}

/// The faults that can leave an activity, by recursion and with no tables.
struct Escapes<'a>(&'a Process);

type Names = BTreeSet<String>;

impl Escapes<'_> {
    /// `caught` and `owner` are what a `rethrow` and a `compensate` here would mean.
    fn of(&self, id: ActivityId, caught: &Names, owner: Option<ActivityId>) -> Names {
        let activity = &self.0[id];
        let mut names = match &activity.kind {
            Kind::Throw { fault, .. } => Names::from([fault.local.clone()]),
            Kind::Rethrow => caught.clone(),
            Kind::Compensate(target) => owner.map(|owner| self.undoing(owner, *target)).unwrap_or_default(),
            Kind::Scope(_) => self.of_scope(id, caught, owner),
            _ => self.0.children(id).into_iter().flat_map(|child| self.of(child, caught, owner)).collect(),
        };
        if matches!(&activity.kind, Kind::ForEach(each) if each.completion.as_ref().is_some_and(|it| it.successful_only))
        {
            names.insert("completionConditionFailure".into());
        }
        if activity
            .join
            .as_ref()
            .is_some_and(|join| !join.suppress && join.condition != Formula::Constant(true))
        {
            names.insert("joinFailure".into());
        }
        names
    }

    fn of_scope(&self, id: ActivityId, caught: &Names, owner: Option<ActivityId>) -> Names {
        let scope = self.0.scope(id).unwrap();
        let running = scope.events.iter().map(|trigger| trigger.body).chain([scope.body]);
        let mut left: Names = running.flat_map(|part| self.of(part, caught, owner)).collect();
        left.retain(|name| {
            !scope.exit_on_standard_fault || matches!(name.as_str(), "f" | "g" | "joinFailure")
        });
        let mut names = Names::new();
        for catch in &scope.catches {
            let taken = Names::from_iter(left.take(&catch.fault.as_ref().unwrap().local));
            names.extend(self.of(catch.body, &taken, Some(id)));
        }
        match scope.catch_all {
            Some(handler) => names.extend(self.of(handler, &left, Some(id))),
            None if left.is_empty() => {}
            None => names.extend(left.into_iter().chain(self.undoing(id, None))),
        }
        names
    }

    fn undoing(&self, owner: ActivityId, target: Option<ActivityId>) -> Names {
        let scope = self.0.scope(owner).unwrap();
        let running: Vec<_> = scope.events.iter().map(|trigger| trigger.body).chain([scope.body]).collect();
        let children =
            peers(self.0, owner).into_iter().filter(|&child| target.is_none_or(|target| target == child));
        let children = children.filter(|&child| running.iter().any(|&part| is_inside(self.0, child, part)));
        let undo = |child| match self.0.scope(child).unwrap().compensation {
            Some(handler) => self.of(handler, &Names::new(), Some(child)),
            None => self.undoing(child, None),
        };
        children.flat_map(undo).collect()
    }
}

#[test]
fn the_faults_that_can_leave_a_process_are_those_of_a_plain_recursion() {
    for seed in generate::seeds() {
        let text = generate::process(seed, Features::ALL);
        let process = read(&text).0.unwrap();
        let faults = Facts::new(&process, &Options::default()).faults;
        let found: Names =
            faults.leaving(Process::ROOT).iter().map(|&it| faults[it].label().into()).collect();
        assert_eq!(found, Escapes(&process).of(Process::ROOT, &Names::new(), None), "seed {seed}\n{text}");
    }
}

#[test]
fn the_invokes_under_one_scope_share_their_list_of_faults() {
    let catches: String =
        (0..50).map(|n| format!("<catch faultName='t:f{n}'> !handle{n} </catch>")).collect();
    let text = shorthand(&format!("<faultHandlers>{catches}</faultHandlers> !call"));
    let process = read(&text).0.unwrap();
    let faults = Facts::new(&process, &Options { partner_faults: true, ..Options::default() }).faults;
    let invokes = Vec::from_iter(process.ids().filter(|&id| matches!(process[id].kind, Kind::Invoke(_))));
    let first = faults.raised_by(invokes[0]);
    assert_eq!((invokes.len(), first.len()), (51, 51));
    assert!(invokes.iter().all(|&id| std::ptr::eq(faults.leaving(id), first)));
}
