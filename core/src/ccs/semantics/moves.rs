//! What a state can do.
//!
//! A state is a *frame*, which is the static operators around holes, and then the component in each hole.
//! Components are parts of the source, so what each offers is worked out once. Most steps then only change a
//! word or two of the state.

use super::terms::{Act, HOLE, Id, NIL, Term, Terms};
use crate::model::Limit;
use std::rc::Rc;

/// The most components that may run side by side.
const MAX_WIDTH: usize = 500;
/// The most words that the targets of one state may take, since nothing can interrupt that work.
const MAX_WORK: usize = 2 << 20;

/// Something that a component can do.
#[derive(Clone, Copy)]
pub struct Offer {
    pub action: Act,
    /// What the component becomes.
    pub target: Id,
    /// In a sum: the position of the summand, and its own move.
    pub summand: Option<(usize, Move)>,
}

/// A component's share in a move.
#[derive(Clone, Copy)]
pub struct Share {
    /// The component, counted from the left.
    pub slot: u32,
    /// The position among its offers.
    pub offer: u32,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub action: Act,
    pub first: Share,
    /// The partner in a synchronisation, which is further to the right.
    pub second: Option<Share>,
}

impl Move {
    pub fn shares(self) -> impl Iterator<Item = Share> {
        std::iter::once(self.first).chain(self.second)
    }
}

pub struct Engine {
    pub terms: Terms,
    /// The words handled in putting terms together and taking them apart.
    pub work: usize,
    /// By the number of the component.
    offers: Vec<Option<Rc<[Offer]>>>,
}

impl Engine {
    pub fn new(terms: Terms) -> Engine {
        Engine { terms, work: 0, offers: Vec::new() }
    }

    /// The state that an active term is.
    pub fn state(&mut self, term: Id) -> Result<Vec<u32>, Limit> {
        if self.terms.facts(term).width > MAX_WIDTH {
            return Err(Limit::Size);
        }
        let mut state = vec![HOLE];
        state[0] = self.frame(term, &mut state);
        self.work += 8 * state.len();
        Ok(state)
    }

    fn frame(&mut self, id: Id, components: &mut Vec<Id>) -> Id {
        let frame = match self.terms.get(id).clone() {
            Term::Parallel(parts) => {
                Term::Parallel(parts.iter().map(|&it| self.frame(it, components)).collect())
            }
            Term::Restriction(body, channels) => Term::Restriction(self.frame(body, components), channels),
            Term::Relabelling(body, function) => Term::Relabelling(self.frame(body, components), function),
            _ => {
                components.push(id);
                return HOLE;
            }
        };
        self.terms.intern(frame)
    }

    /// The active term that a state is. Any active term may stand in a hole.
    pub fn term(&mut self, state: &[u32]) -> Result<Id, Limit> {
        self.filled(state[0], &mut state[1..].iter())
    }

    fn filled(&mut self, frame: Id, components: &mut std::slice::Iter<Id>) -> Result<Id, Limit> {
        if frame == HOLE {
            return Ok(components.next().copied().unwrap_or(NIL));
        }
        let frame = self.terms.get(frame).clone();
        let children = frame.children().iter().map(|&child| self.filled(child, components));
        let children = children.collect::<Result<_, _>>()?;
        self.terms.rebuilt(&frame, children)
    }

    /// What a component offers, once `moves` has seen it.
    pub fn offers(&self, component: Id) -> &[Offer] {
        self.offers.get(component as usize).and_then(Option::as_deref).unwrap_or_default()
    }

    fn learn(&mut self, component: Id) -> Result<(), Limit> {
        let index = component as usize;
        if self.offers.get(index).is_some_and(Option::is_some) {
            return Ok(());
        }
        let offers = match self.terms.get(component).clone() {
            // (Act)  α.P —α→ P
            Term::Prefix(action, then) => {
                vec![Offer { action, target: self.terms.active(then)?, summand: None }]
            }
            Term::Sum(summands) => self.offers_of_sum(&summands)?,
            _ => Vec::new(),
        };
        self.offers.resize(self.offers.len().max(index + 1), None);
        self.offers[index] = Some(offers.into());
        Ok(())
    }

    /// (Sum)  Σ Pᵢ —α→ P′, if Pⱼ —α→ P′
    fn offers_of_sum(&mut self, summands: &[Id]) -> Result<Vec<Offer>, Limit> {
        let mut offers = Vec::new();
        let mut moves = Vec::new();
        for (position, &summand) in summands.iter().enumerate() {
            let state = self.state(summand)?;
            self.moves(&state, &mut moves)?;
            for &step in &moves {
                let mut target = state.clone();
                self.replace(&mut target, step);
                offers.push(Offer {
                    action: step.action,
                    target: self.term(&target)?,
                    summand: Some((position, step)),
                });
            }
        }
        Ok(offers)
    }

    /// Puts the state's moves in the list, in an order that depends on the state alone.
    #[cfg_attr(site, optimize(speed))]
    pub fn moves(&mut self, state: &[u32], moves: &mut Vec<Move>) -> Result<(), Limit> {
        moves.clear();
        for &component in &state[1..] {
            self.learn(component)?;
        }
        Collector { engine: self, components: &state[1..], slot: 0, moves }.collect(state[0])
    }

    /// Puts what the components that move become in their holes. False if the frame then no longer fits.
    #[cfg_attr(site, optimize(speed))]
    fn replace(&self, state: &mut [u32], step: Move) -> bool {
        let mut fits = true;
        for Share { slot, offer } in step.shares() {
            let component = &mut state[1 + slot as usize];
            *component = self.offers(*component)[offer as usize].target;
            fits &= *component != NIL && !self.terms.get(*component).is_static();
        }
        fits
    }

    /// Turns a state into the target of one of its moves.
    pub fn take(&mut self, state: &mut Vec<u32>, step: Move) -> Result<(), Limit> {
        if !self.replace(state, step) {
            let term = self.term(state)?;
            *state = self.state(term)?;
        }
        Ok(())
    }
}

/// Gathers the moves of a state, from its components out to the whole frame.
struct Collector<'a> {
    engine: &'a Engine,
    components: &'a [Id],
    /// The next hole.
    slot: u32,
    moves: &'a mut Vec<Move>,
}

impl Collector<'_> {
    #[cfg_attr(site, optimize(speed))]
    fn collect(&mut self, frame: Id) -> Result<(), Limit> {
        let start = self.moves.len();
        match self.engine.terms.get(frame) {
            // (Com1) and (Com2): each part's moves are the whole's.
            Term::Parallel(parts) => {
                for &part in parts.iter() {
                    let own = self.moves.len();
                    self.collect(part)?;
                    self.synchronise(start, own)?;
                }
            }
            // (Res)  P \ L —α→ P′ \ L, if α, ᾱ ∉ L
            Term::Restriction(body, channels) => {
                self.collect(*body)?;
                self.moves.extract_if(start.., |step| step.action.is_restricted_by(channels)).for_each(drop);
            }
            // (Rel)  P[f] —f(α)→ P′[f]
            Term::Relabelling(body, function) => {
                self.collect(*body)?;
                self.moves[start..]
                    .iter_mut()
                    .for_each(|step| step.action = step.action.relabelled(function));
            }
            _ => self.component(),
        }
        Ok(())
    }

    fn component(&mut self) {
        let slot = self.slot;
        self.slot += 1;
        for (offer, Offer { action, .. }) in (0..).zip(self.engine.offers(self.components[slot as usize])) {
            self.moves.push(Move { action: *action, first: Share { slot, offer }, second: None });
        }
    }

    /// (Com3)  P | Q —τ→ P′ | Q′, where the moves of P begin at `start`, and those of Q at `own`.
    fn synchronise(&mut self, start: usize, own: usize) -> Result<(), Limit> {
        for later in own..self.moves.len() {
            let right = self.moves[later];
            for earlier in start..own {
                let left = self.moves[earlier];
                if left.action.complements(right.action) {
                    self.moves.push(Move {
                        action: Act::SILENT,
                        first: left.first,
                        second: Some(right.first),
                    });
                }
            }
            if self.moves.len() * (self.components.len() + 32) > MAX_WORK {
                return Err(Limit::Size);
            }
        }
        Ok(())
    }
}
