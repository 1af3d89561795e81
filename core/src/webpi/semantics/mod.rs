//! The reduction semantics. A state is a term up to structural congruence.

mod abbreviations;
mod canonical;
mod code;
mod compile;
mod explain;
mod laws;
mod reactions;
mod reduce;
mod rules;
mod show;
mod soup;
mod state;
mod trail;

use super::syntax::Program;
use crate::model::{
    Alphabet, Aside, Concurrency, Ending, Explanation, Label, Limit, Options, Picture, Precedence, Rank,
    Semantics, Steps, words,
};
use crate::text::Doc;
use canonical::{MoleculeId, Molecules};
use code::{Code, FreeName, Kind, Value};
use reactions::{ReactionId, Reactions};
use reduce::{Ordered, Reducer};
use rules::Redex;
use show::{View, spell};
use soup::{Frame, Index, Soup};
use state::Packing;
use std::rc::Rc;
use trail::Trail;

/// A term counts as growing without bound once it has this many components, and this many for each in its program.
const BASE_COMPONENTS: usize = 500;
const GROWTH: usize = 8;

pub struct Machine {
    program: Rc<Program>,
    code: Rc<Code>,
    molecules: Molecules,
    reactions: Reactions,
    reducer: Option<Reducer>,
    /// Set once the machine follows an order. Its states are then those of this search.
    ordered: Option<Box<Ordered>>,
    packing: Packing,
    initial: Vec<u32>,
    /// The run that a reader follows.
    trail: Trail,
    alphabet: Alphabet,
    /// By free name, its label once it has been an event.
    labels: Vec<Label>,
    limit: Option<Limit>,
    /// Scratch for `steps`.
    enabled: Vec<(u64, ReactionId)>,
    target: Vec<u32>,
}

impl Machine {
    pub fn new(program: Rc<Program>, _options: &Options) -> Machine {
        let mut code = compile::compile(&program);
        let mut soup = Soup::new(&code);
        let started = soup.start(&code, &code.main.body, Frame::default());
        code.pinned = soup.pin(&canonical::pinned(&code, &soup).unwrap_or_default());
        let size = code.sites.len() + soup.components.len();
        let mut molecules = Molecules::new(&code, BASE_COMPONENTS + GROWTH * size);
        let initial = started.and_then(|_| molecules.split(&code, &mut soup));
        let packing = Packing::new(size);
        let limit = initial.as_ref().err().copied();
        let initial = packing.pack(&initial.unwrap_or_default());
        let soup = if limit.is_some() { Soup::new(&code) } else { soup };
        let trail = Trail::new(&code, initial.clone(), &soup);
        Machine {
            labels: vec![Label::SILENT; code.free.len()],
            limit,
            initial,
            trail,
            program,
            code: Rc::new(code),
            molecules,
            reactions: Reactions::default(),
            reducer: None,
            ordered: None,
            packing,
            alphabet: Alphabet::default(),
            enabled: Vec::new(),
            target: Vec::new(),
        }
    }

    /// The free channels on which the state has messages, once for each molecule that has one.
    pub(super) fn barbs(&self, state: &[u32]) -> impl Iterator<Item = &FreeName> {
        let channels = self.packing.unpack(state).into_iter().flat_map(|id| self.molecules.get(id).barbs());
        channels.filter_map(|&channel| self.code.free_name(channel))
    }

    fn find_enabled(&mut self, state: &[u32]) {
        self.reactions.enabled(&self.code, &mut self.molecules, self.packing, state, &mut self.enabled);
    }

    #[inline]
    #[cfg_attr(site, optimize(speed))]
    fn push(&mut self, event: Option<Value>, steps: &mut Steps) {
        if self.target.len() > 4 * self.molecules.max_components {
            self.limit = Some(Limit::Size);
            return;
        }
        let label = event.map_or(Label::SILENT, |event| {
            let label = &mut self.labels[event as usize];
            if *label == Label::SILENT {
                *label = self.alphabet.label(&self.code.free[event as usize].name);
            }
            *label
        });
        steps.push(label, &self.target);
    }

    /// The state as one soup, and where each of its molecules starts in it.
    fn soup(&self, state: &[u32]) -> (Soup, Vec<(MoleculeId, Index)>) {
        let mut soup = Soup::new(&self.code);
        let mut starts = Vec::new();
        for id in self.packing.unpack(state) {
            starts.push((id, soup.components.len() as Index));
            self.molecules.unpack(&self.code, id, &mut soup);
        }
        (soup, starts)
    }

    /// The state for a reader, and its redexes in the order of `steps`.
    fn view(&mut self, state: &[u32]) -> (View<'_>, Vec<Redex>) {
        if let Some(redexes) = (self.trail.term().state == state).then(|| self.on_trail(None)).flatten() {
            let trail::Term { soup, names, .. } = self.trail.term().clone();
            return (View::new(&self.program, &self.code, soup, names), redexes);
        }
        let (soup, redexes) = self.redexes(state);
        let names = spell(&self.code, Vec::new(), &[&self.code.pinned[..], &soup.spellings].concat());
        (View::new(&self.program, &self.code, soup, names), redexes)
    }

    /// The first term that was met of those that the state stands for, and its redexes in the order of `steps`.
    fn redexes(&mut self, state: &[u32]) -> (Soup, Vec<Redex>) {
        self.find_enabled(state);
        let (soup, starts) = self.soup(state);
        let end = soup.components.len() as Index;
        let place = |&(_, id): &(u64, ReactionId)| {
            let reaction = self.reactions.get(id);
            let (Redex { receiver, branch, message }, (own, other)) = (reaction.redex, reaction.between);
            let first = starts.iter().position(|&(id, _)| id == own)?;
            let (start, next) = (starts[first].1, starts.get(first + 1).map_or(end, |&(_, start)| start));
            let message = match other {
                None => message.map(|message| start + message),
                Some(other) => {
                    Some(starts.iter().rfind(|&&(id, _)| id == other)?.1 + message? - (next - start))
                }
            };
            Some(Redex { receiver: start + receiver, branch, message })
        };
        let redexes = self.enabled.iter().filter_map(place).collect();
        (soup, redexes)
    }
}

impl Semantics for Machine {
    fn initial(&mut self) -> Vec<u32> {
        self.ordered.as_ref().map_or(&self.initial, |ordered| &ordered.initial).clone()
    }

    #[cfg_attr(site, optimize(speed))]
    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        self.find_enabled(state);
        for position in 0..self.enabled.len() {
            let reaction = self.reactions.get(self.enabled[position].1);
            self.target.clear();
            words::append(&mut self.target, state);
            self.reactions.apply(reaction, self.packing, &mut self.target);
            self.push(reaction.event, steps);
        }
    }

    fn reduced_steps(&mut self, state: &[u32], steps: &mut Steps) {
        if let Some(ordered) = &mut self.ordered {
            let found = ordered.steps(state).unwrap_or_else(|limit| {
                self.limit = Some(limit);
                Vec::new()
            });
            for (event, target) in found {
                self.target = target;
                self.push(event, steps);
            }
            return;
        }
        let (soup, _) = self.soup(state);
        let Machine { code, molecules, packing, initial, .. } = self;
        let reducer = self.reducer.get_or_insert_with(|| Reducer::new(code.clone()));
        let canonical = |soup: &mut Soup| molecules.split(code, soup).map(|ids| packing.pack(&ids));
        for outcome in reducer.steps(soup, state, initial, canonical) {
            match outcome {
                Ok((event, target)) => {
                    self.target = target;
                    self.push(event, steps);
                }
                Err(limit) => self.limit = Some(limit),
            }
        }
    }

    fn concurrency(&mut self) -> Concurrency {
        Concurrency::assumed(self.code.free[1..].iter().map(|free| &*free.name))
    }

    fn follow(&mut self, order: Rc<Precedence>) {
        let (soup, _) = self.soup(&self.initial);
        self.ordered = Some(Box::new(Ordered::new(self.code.clone(), order, &soup)));
    }

    fn causes(&self) -> Vec<(Rank, Rank)> {
        self.ordered.as_ref().map(|ordered| ordered.causes()).unwrap_or_default()
    }

    fn ending(&mut self, state: &[u32]) -> Ending {
        let soup = match &mut self.ordered {
            Some(ordered) => ordered.soup(state),
            None => self.soup(state).0,
        };
        if self.code.declares_endings {
            let channels = soup.of_kind(Kind::Message).map(|message| soup.held(message)[0]);
            return channels
                .filter_map(|channel| self.code.ending_on(channel))
                .max()
                .unwrap_or(Ending::Stuck);
        }
        let waits = soup.of_kind(Kind::Sum).next().is_some();
        if waits { Ending::Stuck } else { Ending::Completed }
    }

    fn barb_names(&mut self, state: &[u32]) -> Vec<String> {
        self.barbs(state).map(|channel| channel.name.to_string()).collect()
    }

    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        let (view, redexes) = self.view(state);
        redexes.into_iter().map(|redex| view.explain(redex)).collect()
    }

    fn asides(&mut self, state: &[u32]) -> Vec<Aside> {
        let (view, redexes) = self.view(state);
        redexes.into_iter().map(|redex| view.aside(redex)).collect()
    }

    fn opening_laws(&self) -> Vec<&'static str> {
        let mut laws = laws::Laws::default();
        laws.start(&self.program, std::slice::from_ref(&self.program.main), false);
        laws.names()
    }

    fn arrive_by(&mut self, run: &[u32]) {
        self.walk_trail(run);
    }

    fn abbreviations(&mut self, state: &[u32], step: usize) -> Vec<(&'static str, Doc)> {
        let (view, redexes) = self.view(state);
        redexes.get(step).map(|&redex| view.abbreviations(redex)).unwrap_or_default()
    }

    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        let (view, redexes) = self.view(state);
        view.term(step.and_then(|step| redexes.get(step).copied()))
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        self.view(state).0.network()
    }

    fn picture_after(&mut self, run: &[usize], state: &[u32]) -> Picture {
        self.walk_trail(&Vec::from_iter(run.iter().map(|&position| position as u32)));
        self.picture(state)
    }

    fn limit(&self) -> Option<Limit> {
        self.limit.or(self.reactions.limit)
    }

    fn bytes(&self) -> usize {
        self.molecules.total_bytes() + self.ordered.as_ref().map_or(0, |ordered| ordered.bytes())
    }

    fn take_work(&mut self) -> usize {
        let ordered = self.ordered.as_mut().map_or(0, |ordered| std::mem::take(&mut ordered.work));
        ordered + std::mem::take(&mut self.molecules.work)
    }
}
