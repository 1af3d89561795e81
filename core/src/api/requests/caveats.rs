//! What a comparison leaves out, and what makes its answer say less than it seems to.

use super::assumption::Assumption;
use crate::analysis::findings::{AssumptionKind, Premise};
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::{Compare, Options, Rejection, Relation, Side};
use crate::bpel::Machine;
use crate::bpel::findings::{Guesses, differences, of_control_model};
use crate::graph::{Explorer, Search};
use crate::model::{Meter, action_set, outcome};
use crate::text::Lines;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

/// How many states of each side are searched for its events and its guesses.
const SAMPLE: u32 = 5_000;
/// How many events a warning names.
const LISTED: usize = 5;

/// Asks what the answer to a comparison rests on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Qualify {
    pub compare: Compare,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Caveats {
    /// Clauses, with notation between backticks.
    pub warnings: Vec<String>,
    pub assumes: Vec<Assumption>,
}

impl Qualify {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Caveats, Rejection> {
        let Compare { left, right, by, .. } = &self.compare;
        let sides = [cx.load(left)?, cx.load(right)?];
        let definition = unchecked(*by);
        let mut premises = [Vec::new(), Vec::new()];
        let mut warnings = Vec::new();
        for (side, premises) in sides.iter().zip(&mut premises) {
            *premises = assumed(side, definition.is_none() && side.options.precise, &cx.meter).await;
        }
        if let [Some(one), Some(other)] = sides.each_ref().map(|side| side.source().bpel()) {
            let [ours, theirs] = differences::of_data([(one, &left.text), (other, &right.text)]);
            premises[0].extend(ours);
            premises[1].extend(theirs);
            let tells_outcomes =
                definition.is_none() && sides.iter().all(|it| it.options.precise && !it.is_encoding());
            warnings.extend(differences::of_fault_replies(one, other).filter(|_| !tells_outcomes));
        }
        if definition.is_none() && by.is_general() {
            let ours = events(&sides[0], left.observer.is_plain(), &cx.meter).await;
            let theirs = events(&sides[1], right.observer.is_plain(), &cx.meter).await;
            warnings.extend(alphabets([ours, theirs]));
        }

        let mut assumes = Assumption::all(&Lines::new(""), Vec::from_iter(definition));
        let [ours, theirs] = premises;
        let theirs =
            if left.text == right.text && left.encoding == right.encoding { Vec::new() } else { theirs };
        for (side, subject, premises) in [(Side::Left, left, ours), (Side::Right, right, theirs)] {
            let located = Assumption::all(&Lines::new(&subject.text), premises);
            assumes
                .extend(located.into_iter().map(|assumption| Assumption { side: Some(side), ..assumption }));
        }
        Ok(Caveats { warnings, assumes })
    }
}

/// What the interface paper's definitions do not ask.
fn unchecked(by: Relation) -> Option<Premise> {
    let (summary, detail) = match by {
        Relation::Compatible => (
            "order and deadlock are not checked",
            "The paper's definition asks only that the two can be composed. They may still call each other in \
             an order that leaves both waiting: `amends audit` runs processes together, and finds that.",
        ),
        Relation::Substitutes => (
            "doing less, deadlock and the order of a client's calls are not checked",
            "The paper's definition asks only that the replacement does nothing new within each provided action. \
             It may do less, or get stuck halfway. The relation `traces` sees both.",
        ),
        _ => return None,
    };
    Some(Premise {
        kind: AssumptionKind::Definition,
        summary: summary.into(),
        detail: detail.into(),
        places: Vec::new(),
    })
}

/// What the model of one side leaves out of its process, if it has one.
async fn assumed(side: &Loaded, is_precise: bool, meter: &Meter) -> Vec<Premise> {
    let Some(process) = side.source().bpel() else { return Vec::new() };
    if !is_precise || side.is_encoding() {
        return of_control_model(process, &side.options);
    }
    let guesses = Guesses::default();
    let machine = guesses.watch(Machine::new(process.clone(), &side.options));
    if Explorer::new(Box::new(machine), Search::Reduced, SAMPLE).explore(meter).await.limit.is_some() {
        guesses.assume_all(process, &side.options);
    }
    guesses.premises(process, &side.options)
}

/// The events of one side's runs. If those are too many, the events that its text spells out,
/// which tell nothing unless they are `is_plain`: neither renamed nor hidden.
async fn events(side: &Loaded, is_plain: bool, meter: &Meter) -> Option<IndexSet<String>> {
    let mut side = side.clone();
    side.options = Options { max_states: SAMPLE.min(side.options.max_states), ..side.options };
    let mut explorer = side.explorer(Search::Reduced);
    let graph = explorer.explore(meter).await;
    let labels = graph.states().flat_map(|state| graph.edges(state)).map(|edge| edge.label);
    let labels: IndexSet<_> = labels.filter(|label| label.is_event()).collect();
    let actions = labels.into_iter().flat_map(|label| action_set::members(graph.alphabet.name(label)));
    let mut events: IndexSet<String> = actions.map(|action| outcome::split(action).0.to_owned()).collect();
    if graph.limit.is_some() {
        events.extend(is_plain.then(|| side.program.events().names)?);
    }
    Some(events)
}

fn alphabets(events: [Option<IndexSet<String>>; 2]) -> Option<String> {
    let [Some(left), Some(right)] = events else { return None };
    if left.is_empty() && right.is_empty() {
        return Some("neither side has any event, so this compares little more than how they end".into());
    }
    let only = |side: Side, own: &IndexSet<String>, other: &IndexSet<String>| {
        let names: Vec<_> = own.difference(other).map(|event| format!("`{event}`")).collect();
        let more = if names.len() > LISTED { ", …" } else { "" };
        let listed = names[..names.len().min(LISTED)].join(", ");
        (!names.is_empty()).then(|| format!("only the {} has {listed}{more}", side.name()))
    };
    let parts = [only(Side::Left, &left, &right), only(Side::Right, &right, &left)];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    (!parts.is_empty()).then(|| format!("the two have different alphabets: {}", parts.join("; ")))
}
