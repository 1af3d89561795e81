//! What may be amiss in a comparison itself: names that differ between its sides, or letters meant as variables.

use super::contest::Sides;
use super::law::Law;
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::engine::observer::{EventMap, Observer};
use crate::api::{Compare, Rejection, Side};
use crate::graph::Search;
use crate::model::{Arrange, Meter};
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

/// The most states of a side that are searched for its events.
const SEARCHED: u32 = 5000;
/// The most events of a side that are listed and paired.
const LISTED: usize = 200;
/// How alike two names must be for one to be taken for the other.
const ALIKE: f64 = 0.6;

/// Asks for advice on a comparison. Its sides need not have a meaning.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Advise {
    pub compare: Compare,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Advice {
    /// The events of the left and the right, as they call them.
    pub events: [Vec<String>; 2],
    /// The comparison's own map with what it lacks to give both sides one alphabet, if it lacks anything.
    pub suggestion: Option<EventMap>,
    /// What the comparison's map names and no side has.
    pub unknown: Vec<String>,
    /// The undefined letters that a law would read as process variables.
    pub variables: Vec<String>,
}

impl Advise {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Advice, Rejection> {
        let variables = Law::variables_of(&self.compare);
        let sides = Sides::load(&self.compare, cx).ok().filter(|_| self.compare.by.is_general());
        let Some(sides) = sides else { return Ok(Advice { variables, ..Advice::default() }) };
        let [left, right] = sides.within(SEARCHED);
        let events = [events(left, &cx.meter).await, events(right, &cx.meter).await];
        let map = &self.compare.right.observer.events;
        let completed = completed(map, &events);
        // With every event hidden, the two would agree for no good reason.
        let keeps_an_event = events[Side::Left as usize].iter().any(|event| !completed.hides(event));
        let suggestion = (keeps_an_event && completed != *map).then_some(completed);
        Ok(Advice { suggestion, unknown: unknown(map, &events), events, variables })
    }
}

/// In the order in which a search meets them. If it cannot finish, the source tells the rest.
async fn events(mut side: Loaded, meter: &Meter) -> Vec<String> {
    side.observer = Observer { events: EventMap::default(), ..side.observer };
    let mut explorer = side.explorer(Search::Reduced);
    let graph = explorer.explore(meter).await;
    let labels = graph.states().flat_map(|state| graph.edges(state)).map(|edge| edge.label);
    let labels: IndexSet<_> = labels.filter(|label| label.is_event()).collect();
    let mut events: IndexSet<String> =
        labels.into_iter().map(|label| graph.alphabet.name(label).into()).collect();
    if graph.limit.is_some() {
        events.extend(side.program.events().names);
    }
    events.into_iter().filter(|event| !event.starts_with(crate::ccsp::FORWARD)).take(LISTED).collect()
}

fn unknown(map: &EventMap, events: &[Vec<String>; 2]) -> Vec<String> {
    let right = &events[Side::Right as usize];
    let old_names = map.renamed.iter().map(|(old, _)| old).filter(|old| !right.contains(old));
    let all = || events.iter().flatten().chain(map.renamed.iter().map(|(_, new)| new));
    let hidden = map.hidden.iter().filter(|pattern| !all().any(|event| EventMap::matches(pattern, event)));
    old_names.chain(hidden).cloned().collect()
}

/// Pairs the events that only one side has, by their names and then by their order, and hides the rest.
fn completed(map: &EventMap, [left, right]: &[Vec<String>; 2]) -> EventMap {
    let seen_right: Vec<&str> = right.iter().filter_map(|event| map.apply(event)).collect();
    let is_only_left = |event: &&String| !map.hides(event) && !seen_right.contains(&event.as_str());
    let is_only_right = |event: &&String| map.apply(event) == Some(event) && !left.contains(event);
    let mut only_left: Vec<&String> = left.iter().filter(is_only_left).collect();
    let mut only_right: Vec<&String> = right.iter().filter(is_only_right).collect();

    let mut pairs = Vec::new();
    for &old in &only_right {
        pairs.extend(
            only_left.iter().map(|&new| (likeness(old, new), old, new)).filter(|pair| pair.0 >= ALIKE),
        );
    }
    // The bits of a positive number are in the order of the numbers.
    pairs.arrange_by(|(likeness, ..)| std::cmp::Reverse(likeness.to_bits()));
    let mut completed = map.clone();
    for (_, old, new) in pairs {
        if only_right.contains(&old) && only_left.contains(&new) {
            only_right.retain(|&other| other != old);
            only_left.retain(|&other| other != new);
            completed.renamed.push((old.clone(), new.clone()));
        }
    }
    if only_left.len() == only_right.len() {
        completed.renamed.extend(only_right.into_iter().cloned().zip(only_left.into_iter().cloned()));
    } else {
        completed.hidden.extend(only_left.into_iter().chain(only_right).cloned());
    }
    completed
}

/// Between 0 and 1. `bookHotel` is much like `invoke.hotel.book`, since all its words are there.
fn likeness(one: &str, other: &str) -> f64 {
    let [one, other] = [one, other].map(words);
    let (few, many) = if one.len() <= other.len() { (one, other) } else { (other, one) };
    let best = |word: &String| {
        many.iter().map(|it| strsim::normalized_damerau_levenshtein(word, it)).fold(0.0, f64::max)
    };
    let found: f64 = few.iter().map(best).sum();
    // Among names that hold all the words, the one with the fewest others is the nearest.
    found / (few.len() as f64 + 0.01 * many.len() as f64).max(1.0)
}

/// The first few words of a name, in lower case.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_lower = false;
    for letter in name.chars().take(100) {
        spaced.extend((follows_lower && letter.is_uppercase()).then_some(' '));
        spaced.extend(letter.to_lowercase());
        follows_lower = letter.is_lowercase();
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.take(8).map(str::to_owned).collect()
}
