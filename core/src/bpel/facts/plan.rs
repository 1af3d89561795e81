//! The order of default compensation, which reverses control dependency (WS-BPEL 2.0, 12.5.2).

use super::{active_parts, ending_handlers, is_sealed};
use crate::bpel::syntax::{ActivityId, Kind, Link, Process};
use crate::model::Arrange;
use rustc_hash::{FxHashMap, FxHashSet};

/// The compensable scopes directly inside a scope, in the order in which they are compensated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Plan {
    Scope(ActivityId),
    /// `each` once for every run of the repeated activity `body`: all at once, or last run first.
    Rounds {
        body: ActivityId,
        parallel: bool,
        each: Box<Plan>,
    },
    /// First to last. With no parts, there is nothing to compensate.
    Series(Vec<Plan>),
    Parallel(Vec<Plan>),
    /// An order that links make. Each part waits for the earlier parts that it lists.
    Ordered(Vec<(Plan, Vec<usize>)>),
}

const NOTHING: Plan = Plan::Series(Vec::new());

impl Plan {
    pub fn is_empty(&self) -> bool {
        *self == NOTHING
    }

    /// Its `Scope` and outermost `Rounds` parts.
    pub fn units(&self) -> Vec<&Plan> {
        match self {
            Plan::Scope(_) | Plan::Rounds { .. } => vec![self],
            Plan::Series(parts) | Plan::Parallel(parts) => parts.iter().flat_map(Plan::units).collect(),
            Plan::Ordered(parts) => parts.iter().map(|(part, _)| part).collect(),
        }
    }

    pub fn scopes(&self) -> Vec<ActivityId> {
        let scopes = |unit: &Plan| match unit {
            Plan::Rounds { each, .. } => each.scopes(),
            _ => vec![unit.activity()],
        };
        self.units().into_iter().flat_map(scopes).collect()
    }

    /// The activity that a unit stands for.
    pub fn activity(&self) -> ActivityId {
        match self {
            Plan::Scope(id) | Plan::Rounds { body: id, .. } => *id,
            _ => Process::ROOT,
        }
    }

    /// Whether two handlers may run at the same time.
    pub fn is_concurrent(&self) -> bool {
        match self {
            Plan::Scope(_) => false,
            Plan::Rounds { parallel, each, .. } => *parallel || each.is_concurrent(),
            Plan::Series(parts) => parts.iter().any(Plan::is_concurrent),
            Plan::Parallel(_) | Plan::Ordered(_) => true,
        }
    }

    /// What `compensateScope` runs for this target.
    pub fn only(&self, target: ActivityId) -> Plan {
        let narrowed = |unit: &Plan| match unit {
            Plan::Rounds { body, parallel, each } => Some(rounds(*body, *parallel, each.only(target))),
            _ => (unit.activity() == target).then(|| unit.clone()),
        };
        self.units().into_iter().filter_map(narrowed).find(|plan| !plan.is_empty()).unwrap_or(NOTHING)
    }
}

fn rounds(body: ActivityId, parallel: bool, each: Plan) -> Plan {
    if each.is_empty() { each } else { Plan::Rounds { body, parallel, each: Box::new(each) } }
}

fn combine(parts: impl IntoIterator<Item = Plan>, together: fn(Vec<Plan>) -> Plan) -> Plan {
    let mut parts: Vec<Plan> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    if parts.len() > 1 { together(parts) } else { parts.pop().unwrap_or(NOTHING) }
}

pub(super) struct Plans {
    plans: FxHashMap<ActivityId, Plan>,
    compensable: FxHashSet<ActivityId>,
    installing_loops: FxHashSet<ActivityId>,
    nothing: Plan,
}

impl Plans {
    pub fn new(process: &Process) -> Plans {
        let mut plans = Plans {
            plans: FxHashMap::default(),
            compensable: FxHashSet::default(),
            installing_loops: FxHashSet::default(),
            nothing: NOTHING,
        };
        plans.structure(process, Process::ROOT);
        plans
    }

    pub fn of(&self, id: ActivityId) -> &Plan {
        self.plans.get(&id).unwrap_or(&self.nothing)
    }

    pub fn is_compensable(&self, scope: ActivityId) -> bool {
        self.compensable.contains(&scope)
    }

    pub fn loop_installs(&self, id: ActivityId) -> bool {
        self.installing_loops.contains(&id)
    }

    /// The plan of the body of a scope or of a repeated activity.
    fn whole(&mut self, process: &Process, id: ActivityId) -> Plan {
        let plan = self.structure(process, id);
        with_links(process, id, plan)
    }

    /// The order that sequences and loops make.
    fn structure(&mut self, process: &Process, id: ActivityId) -> Plan {
        match &process[id].kind {
            Kind::Flow(branches) => {
                combine(branches.iter().map(|&id| self.structure(process, id)), Plan::Parallel)
            }
            Kind::While(_, body) | Kind::RepeatUntil(body, _) => {
                let plan = rounds(*body, false, self.whole(process, *body));
                self.installing_loops.extend((!plan.is_empty()).then_some(id));
                plan
            }
            Kind::ForEach(each) => rounds(each.body, each.parallel, self.whole(process, each.body)),
            Kind::Scope(scope) => {
                let part = |id| {
                    let plan = self.whole(process, id);
                    if id == scope.body { plan } else { rounds(id, true, plan) }
                };
                let plan = combine(active_parts(scope).map(part), Plan::Parallel);
                let compensable = scope.compensation.is_some() || !plan.is_empty();
                self.plans.insert(id, plan);
                for handler in ending_handlers(scope).chain(scope.compensation) {
                    self.structure(process, handler);
                }
                self.compensable.extend(compensable.then_some(id));
                if compensable { Plan::Scope(id) } else { NOTHING }
            }
            // Of the branches of a choice only one runs, so any order will do.
            _ => combine(
                process.children(id).into_iter().rev().map(|id| self.structure(process, id)),
                Plan::Series,
            ),
        }
    }
}

/// A point in the control flow: the start or the end of an activity. A unit is one point.
type Point = (ActivityId, bool);

/// For each point, those that control passes just before it.
#[derive(Default)]
struct Dependencies {
    before: FxHashMap<Point, Vec<Point>>,
    /// The unit that each activity inside one belongs to.
    unit_of: FxHashMap<ActivityId, ActivityId>,
    /// The activities that have a point.
    known: FxHashSet<ActivityId>,
    /// Some link joins two of the points.
    has_links: bool,
    /// Some link leaves these activities, or enters them.
    is_left: bool,
    is_entered: bool,
}

impl Dependencies {
    /// Those among the activities in `root`.
    fn among(process: &Process, root: ActivityId, units: &[&Plan]) -> Dependencies {
        let unit_of = units.iter().map(|unit| (unit.activity(), unit.activity())).collect();
        let mut graph = Dependencies { unit_of, ..Dependencies::default() };
        graph.add(process, root);
        let mut entering = graph.known.iter().flat_map(|&id| &process[id].join).flat_map(|join| &join.links);
        graph.is_entered = entering.any(|&link| !graph.known.contains(&process[link].source));
        let mut links: Vec<_> =
            graph.known.iter().flat_map(|&id| &process[id].sources).map(|it| it.link).collect();
        links.arrange();
        for Link { source, target, .. } in links.into_iter().map(|link| &process[link]) {
            if !graph.known.contains(target) {
                graph.is_left = true;
            } else if graph.point(*source, true) != graph.point(*target, false) {
                graph.has_links = true;
                graph.order((*source, true), (*target, false));
            }
        }
        graph
    }

    /// For each unit, those that come next after it, and so are compensated just before it.
    fn waits(&self, units: &[&Plan]) -> Vec<Vec<usize>> {
        let index: FxHashMap<_, _> =
            units.iter().enumerate().map(|(index, unit)| (unit.activity(), index)).collect();
        let mut waits = vec![Vec::new(); units.len()];
        for (later, unit) in units.iter().enumerate() {
            self.units_before(unit.activity()).iter().for_each(|earlier| waits[index[earlier]].push(later));
        }
        waits
    }

    fn point(&self, id: ActivityId, end: bool) -> Point {
        self.unit_of.get(&id).map_or((id, end), |&unit| (unit, false))
    }

    fn order(&mut self, first: (ActivityId, bool), then: (ActivityId, bool)) {
        let (first, then) = (self.point(first.0, first.1), self.point(then.0, then.1));
        self.before.entry(then).or_default().push(first);
    }

    fn add(&mut self, process: &Process, id: ActivityId) {
        self.known.insert(id);
        let (unit, children) = (self.unit_of.get(&id).copied(), process.children(id));
        self.unit_of.extend(children.iter().filter_map(|&child| Some((child, unit?))));
        children.iter().for_each(|&child| self.add(process, child));
        if unit.is_some() {
            return;
        }
        self.order((id, false), (id, true));
        for &child in &children {
            self.order((id, false), (child, false));
            self.order((child, true), (id, true));
        }
        if let Kind::Sequence(steps) = &process[id].kind {
            steps.windows(2).for_each(|pair| self.order((pair[0], true), (pair[1], false)));
        }
    }

    /// The units that control passes last before this one.
    fn units_before(&self, unit: ActivityId) -> Vec<ActivityId> {
        let (mut found, mut pending) = (Vec::new(), vec![(unit, false)]);
        let mut seen = FxHashSet::from_iter([(unit, false)]);
        while let Some(point) = pending.pop() {
            for &earlier in self.before.get(&point).into_iter().flatten().filter(|&&point| seen.insert(point))
            {
                if self.unit_of.contains_key(&earlier.0) {
                    found.push(earlier.0)
                } else {
                    pending.push(earlier)
                }
            }
        }
        found
    }
}

/// Adds the order that links make among the units in `root`, also along paths that leave it and come back.
fn with_links(process: &Process, root: ActivityId, plan: Plan) -> Plan {
    let units = plan.units();
    if process.links.is_empty() || units.len() < 2 {
        return plan;
    }
    let inside = Dependencies::among(process, root, &units);
    if !(inside.has_links || inside.is_left && inside.is_entered) {
        return plan;
    }
    let mut waits = inside.waits(&units);
    let mut is_linked = inside.has_links;
    if inside.is_left && inside.is_entered {
        let region = process.ancestors(root).find(|&id| is_sealed(process, id)).unwrap_or(Process::ROOT);
        let around = Dependencies::among(process, region, &units).waits(&units);
        is_linked |= around != waits;
        waits = around;
    }
    if is_linked && waits.iter().any(|waits| !waits.is_empty()) { ordered(&units, &waits) } else { plan }
}

/// Sorts the units so that each comes after those it waits for. A cycle (SA00082) is cut.
fn ordered(units: &[&Plan], waits: &[Vec<usize>]) -> Plan {
    let mut parts: Vec<(Plan, Vec<usize>)> = Vec::new();
    let mut position = vec![None; units.len()];
    let mut entered = vec![false; units.len()];
    let mut pending: Vec<(usize, bool)> = (0..units.len()).rev().map(|unit| (unit, false)).collect();
    while let Some((unit, ready)) = pending.pop() {
        if ready {
            position[unit] = Some(parts.len());
            parts.push((
                units[unit].clone(),
                waits[unit].iter().filter_map(|&other| position[other]).collect(),
            ));
        } else if !std::mem::replace(&mut entered[unit], true) {
            pending.push((unit, true));
            pending.extend(waits[unit].iter().map(|&other| (other, false)));
        }
    }
    if parts.iter().enumerate().skip(1).all(|(index, (_, waits))| waits.contains(&(index - 1))) {
        return Plan::Series(parts.into_iter().map(|(part, _)| part).collect());
    }
    Plan::Ordered(parts)
}
