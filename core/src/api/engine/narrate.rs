//! Says what steps mean in the user's process, and tells apart those that would read alike.

use super::load::Loaded;
use crate::api::{Ending, Language, Move, Span};
use crate::bpel::syntax::{ActivityId, Process};
use crate::bpel::wording;
use crate::encode;
use crate::model::{Aside, Explanation};
use crate::text::Lines;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The most characters of a term that a meaning quotes.
const MAX_QUOTED: usize = 48;
/// More steps that read alike than this are told apart without their terms.
const MAX_COMPARED: usize = 16;

/// Knows the process behind a run.
pub(crate) struct Narrator {
    process: Rc<Process>,
    language: Language,
    activities: FxHashMap<Span, ActivityId>,
    webpi: encode::webpi::Meanings,
}

impl Narrator {
    /// `None` unless the source is a process.
    pub fn new(loaded: &Loaded) -> Option<Narrator> {
        let process = loaded.source().bpel()?.clone();
        let triggers = process.ids().flat_map(|id| process.triggers(id).iter().map(move |it| (it.span, id)));
        let activities = triggers.chain(process.ids().rev().map(|id| (process[id].span, id))).collect();
        let webpi =
            (loaded.language == Language::Webpi).then(|| encode::webpi::meanings(&process, &loaded.options));
        Some(Narrator { process, language: loaded.language, activities, webpi: webpi.unwrap_or_default() })
    }

    pub fn meaning(&self, step: &Move, why: &Explanation, aside: &Aside) -> Option<String> {
        let process = &self.process;
        let at = step.origins.first().and_then(|origin| self.activities.get(origin)).copied();
        if let Some(meaning) = &aside.meaning {
            return Some(meaning.clone());
        }
        if let Some(event) = &step.event {
            let said = wording::event(process, event, at)?;
            return Some(if why.rule.name == "PARTNER-FAULT" { format!("{said}, and fails") } else { said });
        }
        match self.language {
            _ if step.tick => Some("time passes".into()),
            Language::Webpi => aside.branch.and_then(|branch| self.webpi.of(branch, &why.subject)),
            Language::Bpel0 => Some(encode::bpel0::meaning(process, why, at.unwrap_or(Process::ROOT))),
            // Its only silent step is its last.
            Language::Ccsp => {
                Ending::ALL.into_iter().find(|it| it.name() == why.subject).map(wording::ending)
            }
            _ => None,
        }
    }
}

/// Adds to the meanings of the steps until no two read alike. `outcome` gives the term that a step starts or leads to.
pub(crate) fn tell_apart(steps: &mut [Move], source: &str, mut outcome: impl FnMut(usize) -> String) {
    if alike(steps).is_empty() {
        return;
    }
    let lines = Lines::new(source);
    let line = |step: &Move| Some(format!("on line {}", lines.locate(step.origins.first()?.start).0));
    // A process is known by its lines, and a term by what it does.
    for group in alike(steps) {
        let is_of_process = steps[group[0]].meaning.is_some();
        let remarks = group.iter().map(|&index| line(&steps[index]).filter(|_| is_of_process)).collect();
        add_remarks(steps, &group, remarks);
    }
    for group in alike(steps).into_iter().filter(|group| group.len() <= MAX_COMPARED) {
        let terms: Vec<String> = group.iter().map(|&index| outcome(index)).collect();
        let remarks = differences(&terms).into_iter().map(|term| Some(format!("then {term}"))).collect();
        add_remarks(steps, &group, remarks);
    }
    for group in alike(steps) {
        let remarks = group.iter().map(|&index| line(&steps[index])).collect();
        add_remarks(steps, &group, remarks);
    }
    for group in alike(steps) {
        let remarks =
            (1..=group.len()).map(|number| Some(format!("way {number} of {}", group.len()))).collect();
        add_remarks(steps, &group, remarks);
    }
}

/// The groups of two or more steps that read alike.
fn alike(steps: &[Move]) -> Vec<Vec<usize>> {
    let mut groups = IndexMap::<_, Vec<usize>, rustc_hash::FxBuildHasher>::default();
    for (index, step) in steps.iter().enumerate() {
        let reading = step.meaning.as_ref().ok_or((&step.rule, &step.subject, &step.event));
        groups.entry(reading).or_default().push(index);
    }
    groups.into_values().filter(|group| group.len() > 1).collect()
}

/// Adds a remark to each step of the group, unless all the remarks are the same.
fn add_remarks(steps: &mut [Move], group: &[usize], remarks: Vec<Option<String>>) {
    if FxHashSet::from_iter(&remarks).len() < 2 {
        return;
    }
    for (&index, remark) in group.iter().zip(remarks) {
        let meaning = &mut steps[index].meaning;
        *meaning = match (meaning.take(), remark) {
            (Some(meaning), Some(remark)) => Some(format!("{meaning}, {remark}")),
            (meaning, remark) => meaning.or(remark),
        };
    }
}

/// A short part of each term, from the word at which they begin to differ if they are long.
fn differences(terms: &[String]) -> Vec<String> {
    let words: Vec<Vec<&str>> = terms.iter().map(|term| term.split_whitespace().collect()).collect();
    let is_shared =
        |&index: &usize| words.iter().all(|term| index + 1 < term.len() && term[index] == words[0][index]);
    let is_long = terms.iter().any(|term| term.chars().count() > MAX_QUOTED);
    let shared = if is_long { (0..).take_while(is_shared).count() } else { 0 };
    let quote = |term: &Vec<&str>| {
        let rest = wording::shortened(term[shared..].join(" "), MAX_QUOTED);
        if shared > 0 { format!("… {rest}") } else { rest }
    };
    words.iter().map(quote).collect()
}
