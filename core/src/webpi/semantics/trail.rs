//! The term that a run has really come to. A state stands for all terms that are congruent, and is kept as the first
//! of them that was met. A reader needs the very one: with the names and the places that the run has given it.

use super::Machine;
use super::code::{Code, Value};
use super::rules::{Redex, redexes};
use super::show::spell;
use super::soup::{Index, Soup};
use crate::model::{Arrange, Semantics, Steps};
use crate::webpi::syntax::Name;
use std::collections::VecDeque;

/// How many steps a reader can go back before the run must be taken again from its start.
const REMEMBERED: usize = 32;

/// A run, with its first term and its last few.
pub struct Trail {
    run: Vec<u32>,
    first: Term,
    last: VecDeque<Term>,
}

#[derive(Clone)]
pub struct Term {
    pub state: Vec<u32>,
    pub soup: Soup,
    /// How its private names are spelled, the pinned ones first.
    pub names: Vec<Name>,
}

/// What two redexes have in common if they are the same step of congruent terms.
#[derive(PartialEq)]
struct Likeness {
    rule: &'static str,
    event: Option<Value>,
    receiver: Option<usize>,
    /// The message, without its private names.
    sent: Vec<Option<Value>>,
}

impl Likeness {
    fn of(redex: Redex, machine: &Machine, soup: &Soup) -> Likeness {
        let free = |&name: &Value| soup.private(name).is_none().then_some(name);
        Likeness {
            rule: redex.rule(soup).name,
            event: redex.event(&machine.code, soup),
            receiver: machine.molecules.shape(soup, redex.receiver),
            sent: redex.message.iter().flat_map(|&message| soup.held(message)).map(free).collect(),
        }
    }
}

impl Trail {
    pub fn new(code: &Code, state: Vec<u32>, soup: &Soup) -> Trail {
        let first = Term::new(code, state, soup, &spell(code, Vec::new(), &code.pinned));
        Trail { run: Vec::new(), first, last: VecDeque::new() }
    }

    pub fn term(&self) -> &Term {
        self.last.back().unwrap_or(&self.first)
    }

    /// Takes back the steps that are not those of this run.
    fn go_back_to(&mut self, run: &[u32]) {
        let shared = self.run.iter().zip(run).take_while(|(own, other)| own == other).count();
        self.last.truncate(self.last.len().saturating_sub(self.run.len() - shared));
        self.run.truncate(if self.last.is_empty() { 0 } else { shared });
    }

    fn push(&mut self, position: u32, term: Term) {
        if self.last.len() == REMEMBERED {
            self.last.pop_front();
        }
        self.last.push_back(term);
        self.run.push(position);
    }
}

impl Term {
    /// The soup has `grown` from one whose private names were `spelled` so. Those that are left keep their spelling.
    fn new(code: &Code, state: Vec<u32>, grown: &Soup, spelled: &[Name]) -> Term {
        let (soup, kept) = grown.tidied(code);
        let (pinned, others) = spelled.split_at(code.pinned.len());
        let old = kept.iter().map_while(|&private| others.get(private));
        let known: Vec<Name> = pinned.iter().chain(old).cloned().collect();
        let new = &soup.spellings[known.len() - pinned.len()..];
        Term { names: spell(code, known, new), state, soup }
    }
}

impl Machine {
    /// Moves the trail to the end of this run, or as far as the run fits.
    pub(super) fn walk_trail(&mut self, run: &[u32]) {
        self.trail.go_back_to(run);
        for &position in &run[self.trail.run.len()..] {
            let step = self.on_trail(Some(position as usize)).and_then(|mut steps| steps.pop());
            let Some((grown, state)) = step.and_then(|redex| self.after(redex)) else { return };
            let next = Term::new(&self.code, state, &grown, &self.trail.term().names);
            self.trail.push(position, next);
        }
    }

    /// The redex of each step in the term on the trail, or of only one. `None` if the search has no room for one.
    pub(super) fn on_trail(&mut self, only: Option<usize>) -> Option<Vec<Redex>> {
        let state = self.trail.term().state.clone();
        let mut steps = Steps::default();
        self.steps(&state, &mut steps);
        let (canonical, wanted) = self.redexes(&state);
        let soup = &self.trail.term().soup;
        let candidate = |redex| (redex, Likeness::of(redex, self, soup), None);
        let mut candidates: Vec<_> = redexes(&self.code, soup).into_iter().map(candidate).collect();
        // Of two that are the same step, the one that is written first is taken.
        candidates.arrange_by(|(redex, ..)| soup.at(redex.receiver).site);
        let mut found = Vec::new();
        for position in (0..steps.len()).filter(|&position| only.is_none_or(|only| only == position)) {
            let (likeness, (_, target)) =
                (Likeness::of(*wanted.get(position)?, self, &canonical), steps.get(position)?);
            let mut alike = candidates.iter_mut().filter(|(_, other, _)| *other == likeness);
            let redex = alike.find_map(|(redex, _, reached)| {
                let reached = reached.get_or_insert_with(|| self.after(*redex).map(|(_, state)| state));
                (reached.as_deref() == Some(target)).then_some(*redex)
            })?;
            found.push(redex);
        }
        Some(found)
    }

    /// The trail's soup after a reduction, and its state.
    fn after(&mut self, redex: Redex) -> Option<(Soup, Vec<u32>)> {
        let mut soup = self.trail.term().soup.clone();
        redex.reduce(&self.code, &mut soup).ok()?;
        let molecules = self.molecules.split(&self.code, &mut soup).ok()?;
        Some((soup, self.packing.pack(&molecules)))
    }
}

impl Soup {
    /// The soup without what is gone, and the old numbers of the private names that are left.
    fn tidied(&self, code: &Code) -> (Soup, Vec<usize>) {
        let names = |index: Index| self.held(index).iter().copied().chain([self.at(index).transaction]);
        let mut kept: Vec<usize> =
            self.indices().flat_map(names).filter_map(|name| self.private(name)).collect();
        kept.arrange();
        kept.dedup();
        let renamed = |name: Value| match self.private(name) {
            Some(private) => code.first_private() + kept.partition_point(|&other| other < private) as Value,
            None => name,
        };
        let mut soup = Soup::new(code);
        soup.spellings = kept.iter().map(|&private| self.spellings[private]).collect();
        for index in self.indices() {
            let old = self.at(index);
            let held = self.held(index).iter().map(|&name| renamed(name));
            soup.push(code, old.site, renamed(old.transaction), held).class = old.class;
        }
        (soup, kept)
    }
}
