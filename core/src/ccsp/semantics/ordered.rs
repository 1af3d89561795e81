//! Picks one parallel branch whose moves may as well come first.
//!
//! A branch that could also end without an event is made to choose: it does an event, or it is replaced by one of its
//! endings in a silent step. That leaves it fewer moves, so the only trace that it can add is a run that gets stuck.

use super::forks::{Prospect, Prospects, branches};
use super::moves::{Action, Engine};
use super::terms::{INTERLEAVED, Id, Term, Terms};
use crate::ccsp::syntax::Terminal;
use crate::model::{Arrange, Label, Precedence};
use crate::text::MAX_DEPTH;
use std::rc::Rc;

pub struct Ordered {
    order: Rc<Precedence>,
    prospects: Prospects,
    /// What the branches beside the term in question may do.
    beside: Vec<Rc<Prospect>>,
    depth: usize,
    /// Some branch has been made to choose its ending.
    pub has_forced_a_choice: bool,
}

/// What becomes of a run in which a branch yields.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Yielding {
    /// It is a run: another branch is bound to throw, or there is no block.
    Counts,
    /// It is no run of the block.
    Refused,
    /// That depends on whether another branch throws.
    Undecided,
}

type Moves = Vec<(Label, Id)>;

impl Ordered {
    pub fn new(order: Rc<Precedence>) -> Ordered {
        Ordered {
            order,
            prospects: Prospects::default(),
            beside: Vec::new(),
            depth: 0,
            has_forced_a_choice: false,
        }
    }

    /// None if no branch can go first.
    pub fn moves(&mut self, engine: &mut Engine, term: Id) -> Option<Moves> {
        self.inside(engine, term, Yielding::Counts)
    }

    fn inside(&mut self, engine: &mut Engine, term: Id, yielding: Yielding) -> Option<Moves> {
        if self.depth == MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let found = self.below_operator(engine, term, yielding);
        self.depth -= 1;
        found
    }

    fn below_operator(&mut self, engine: &mut Engine, term: Id, yielding: Yielding) -> Option<Moves> {
        let operator = engine.terms.open(term);
        let mut moves = match operator {
            Term::Parallel(_, INTERLEAVED, _) => return self.parallel(engine, term, yielding),
            Term::Call(definition, env) => {
                let body = engine.terms.unfold(definition, env);
                self.inside(engine, body, yielding)?
            }
            // A pair that has not started may yield as a whole.
            Term::Pair(_, _, false) if yielding != Yielding::Refused => return None,
            Term::Sequence(part, _) | Term::Handle(part, _) | Term::Kept(part, _) | Term::Pair(part, ..) => {
                self.inside(engine, part, yielding)?
            }
            Term::Block(body) => self.inside(engine, body, Yielding::Refused)?,
            Term::Ended(_) | Term::Written(..) | Term::Choice(..) | Term::Parallel(..) => return None,
        };
        let terms = &mut engine.terms;
        for (label, part) in &mut moves {
            *part = match operator {
                Term::Sequence(_, rest) => terms.sequence(*part, rest),
                Term::Handle(_, handler) => terms.intern(Term::Handle(*part, handler)),
                Term::Kept(_, back) => terms.kept(*part, back),
                Term::Pair(_, back, _) if label.is_event() => terms.started(*part, back),
                Term::Pair(_, back, started) => terms.intern(Term::Pair(*part, back, started)),
                Term::Block(_) => terms.intern(Term::Block(*part)),
                _ => *part,
            };
        }
        Some(moves)
    }

    fn parallel(&mut self, engine: &mut Engine, term: Id, yielding: Yielding) -> Option<Moves> {
        let mut branches = branches(&mut engine.terms, term);
        let prospect = |&branch: &Id| self.prospects.of(&mut engine.terms, &self.order, branch);
        let prospects: Vec<Rc<Prospect>> = branches.iter().map(prospect).collect();
        let is_doomed =
            branches.iter().any(|&branch| ending_of(&engine.terms, branch) == Some(Terminal::Throw));
        let throwers = prospects.iter().filter(|prospect| prospect.may_throw).count();
        let mut turns: Vec<usize> = (0..branches.len()).collect();
        turns.retain(|&index| ending_of(&engine.terms, branches[index]).is_none());
        turns.arrange_by(|&index| (!prospects[index].may_throw, prospects[index].events.first().copied()));
        let outside = self.beside.len();
        for own in turns {
            let yielding = match yielding {
                _ if is_doomed => Yielding::Counts,
                Yielding::Refused if throwers > usize::from(prospects[own].may_throw) => Yielding::Undecided,
                inherited => inherited,
            };
            let others = prospects.iter().enumerate().filter(|&(index, _)| index != own);
            self.beside.extend(others.map(|(_, prospect)| prospect.clone()));
            let found = self.inside(engine, branches[own], yielding);
            let found = found.or_else(|| self.of_branch(engine, branches[own], yielding));
            self.beside.truncate(outside);
            if let Some(mut moves) = found {
                for (_, target) in &mut moves {
                    branches[own] = *target;
                    *target = side_by_side(&mut engine.terms, &branches);
                }
                return Some(moves);
            }
        }
        None
    }

    fn of_branch(&mut self, engine: &mut Engine, branch: Id, yielding: Yielding) -> Option<Moves> {
        let mut moves = Vec::new();
        for step in engine.moves(branch).ok()?.iter() {
            match (step.action, yielding) {
                (Action::Event(label), _) => {
                    let event = self.order.rank(engine.alphabet.name(label));
                    let leads = self.beside.iter().all(|other| self.order.leads_all(event, &other.events));
                    moves.push(leads.then_some((label, step.target))?);
                }
                (Action::End(Terminal::Yield), Yielding::Undecided) => return None,
                (Action::End(Terminal::Yield), Yielding::Refused) => {}
                (Action::End(terminal), _) => {
                    let ended = engine.terms.intern(Term::Ended(terminal));
                    moves.push((Label::SILENT, engine.terms.kept(ended, step.target)));
                }
            }
        }
        self.has_forced_a_choice |= moves.iter().any(|(label, _)| !label.is_event());
        (!moves.is_empty()).then_some(moves)
    }
}

/// How a branch ends that has nothing else left to do.
fn ending_of(terms: &Terms, branch: Id) -> Option<Terminal> {
    match terms.get(branch) {
        Term::Ended(terminal) => Some(terminal),
        Term::Kept(running, _) => ending_of(terms, running),
        _ => None,
    }
}

fn side_by_side(terms: &mut Terms, branches: &[Id]) -> Id {
    if let &[only] = branches {
        return only;
    }
    let (left, right) = branches.split_at(branches.len() / 2);
    let left = side_by_side(terms, left);
    let right = side_by_side(terms, right);
    terms.parallel(left, INTERLEAVED, right)
}
