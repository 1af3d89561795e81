//! What a term can do, rule by rule.
//!
//! Ending is an action like an event, and the operator around a process consumes it in the same step. So no
//! process commits silently to a yield that its block would refuse, and no silent step decides a choice.

use super::rules::*;
use super::terms::{DONE, Env, INTERLEAVED, Id, Shared, Term, Terms};
use crate::ccsp::code::{Form, NodeId};
use crate::ccsp::syntax::{Name, Terminal};
use crate::model::{Alphabet, Label, Limit, Rule};
use crate::text::MAX_DEPTH;
use Action::{End, Event};
use Terminal::{Success, Throw, Yield};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The most moves of one term.
const MAX_MOVES: usize = 200_000;
/// A derivation leaves out the middle of a longer run of rules that only pass a move on.
const MAX_PASSES: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Event(Label),
    End(Terminal),
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub action: Action,
    /// After an event, what is left. After an ending, the compensation.
    pub target: Id,
    /// Its place among the proofs, while those are recorded.
    pub why: u32,
}

/// The operand of a term that a premise is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Left,
    Right,
    /// A term that is not in sight, such as the body of a definition.
    Inside,
}

#[derive(Clone)]
pub struct Proof {
    pub rule: &'static Rule,
    pub term: Id,
    pub action: Action,
    pub target: Id,
    pub premises: Vec<(Part, u32)>,
}

/// A term whose moves are moves of the term in question, once `kept` is added to their compensations.
/// A list of goals takes the place of tail recursion, so a long sequence needs no stack and a silent loop ends.
#[derive(Clone)]
struct Goal {
    term: Id,
    kept: Id,
    /// The rules on the way here, outermost first, while proofs are recorded.
    passes: Vec<Pass>,
}

/// A use of a rule whose last premise is a move of `part`, which it passes on.
#[derive(Clone, Copy)]
struct Pass {
    rule: &'static Rule,
    term: Id,
    part: Part,
    /// The ending of the left operand that makes way for it.
    after: Option<Move>,
    keeps: Id,
}

#[derive(Default)]
struct Found {
    moves: Vec<Move>,
    endings: FxHashSet<(Action, Id)>,
    goals: Vec<Goal>,
    seen: FxHashSet<(Id, Id)>,
}

type Outcome = Result<(), Limit>;

pub struct Engine {
    pub terms: Terms,
    pub alphabet: Alphabet,
    cache: FxHashMap<Id, Rc<[Move]>>,
    pub cached_bytes: usize,
    /// Moves are cached only when asked for again, which those of a whole state never are.
    asked: Vec<bool>,
    is_shared: FxHashMap<(Shared, Label), bool>,
    proofs: Option<Vec<Proof>>,
    depth: usize,
}

impl Engine {
    pub fn new(terms: Terms) -> Engine {
        let (alphabet, cache, asked, is_shared) = Default::default();
        Engine { terms, alphabet, cache, cached_bytes: 0, asked, is_shared, proofs: None, depth: 0 }
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn moves(&mut self, term: Id) -> Result<Rc<[Move]>, Limit> {
        self.asked.resize(self.asked.len().max(term as usize + 1), false);
        let again = std::mem::replace(&mut self.asked[term as usize], true);
        if let Some(known) = again.then(|| self.cache.get(&term)).flatten() {
            return Ok(known.clone());
        }
        if self.depth > MAX_DEPTH + 100 {
            return Err(Limit::Size);
        }
        self.depth += 1;
        let moves = self.derive(term);
        self.depth -= 1;
        let moves: Rc<[Move]> = moves?.into();
        if again {
            self.cached_bytes += 80 + size_of_val(&moves[..]);
            self.cache.insert(term, moves.clone());
        }
        Ok(moves)
    }

    /// The same moves, with the proofs that their `why` points into.
    pub fn proved_moves(&mut self, term: Id) -> (Rc<[Move]>, Vec<Proof>) {
        let cache = std::mem::take(&mut self.cache);
        self.proofs = Some(Vec::new());
        let moves = self.moves(term).unwrap_or_default();
        self.cache = cache;
        (moves, self.proofs.take().unwrap_or_default())
    }

    fn derive(&mut self, term: Id) -> Result<Vec<Move>, Limit> {
        let mut found = Found::default();
        let mut next = Some(Goal { term, kept: DONE, passes: Vec::new() });
        while let Some(goal) = &next {
            let earlier = found.goals.len();
            self.apply(goal, &mut found)?;
            self.terms.check_size(goal.kept)?;
            if found.moves.len() + found.seen.len() > MAX_MOVES {
                return Err(Limit::Size);
            }
            found.goals[earlier..].reverse();
            next = found.goals.pop();
        }
        Ok(found.moves)
    }

    fn apply(&mut self, goal: &Goal, out: &mut Found) -> Outcome {
        match self.terms.open(goal.term) {
            Term::Ended(terminal) => self.conclude(goal, &SKIP, End(terminal), DONE, &[], out),
            Term::Written(node, env) => self.written(goal, node, env, out),
            Term::Call(definition, env) => {
                let body = self.terms.unfold(definition, env);
                self.pass(goal, &CALL, (Part::Inside, body), None, DONE, out);
            }
            Term::Choice(left, right) => {
                self.pass(goal, &CHOICE, (Part::Left, left), None, DONE, out);
                self.pass(goal, &CHOICE, (Part::Right, right), None, DONE, out);
            }
            Term::Kept(running, back) => self.pass(goal, &KEEP, (Part::Left, running), None, back, out),
            Term::Sequence(first, second) => return self.sequence(goal, first, second, out),
            Term::Handle(body, handler) => return self.handle(goal, body, handler, out),
            Term::Parallel(left, shared, right) => return self.parallel(goal, left, shared, right, out),
            Term::Pair(forward, back, started) => return self.pair(goal, forward, back, started, out),
            Term::Block(body) => return self.block(goal, body, out),
        }
        Ok(())
    }

    fn written(&mut self, goal: &Goal, node: NodeId, env: Env, out: &mut Found) {
        match &self.terms.code.clone()[node].form {
            Form::Event(channel, fields) => {
                let label = self.alphabet.label(&self.terms.event(channel, fields, env));
                self.conclude(goal, &EVENT, Event(label), DONE, &[], out);
            }
            Form::Each { variable, over, body, .. } => {
                for body in self.terms.instances(variable, over, *body, env) {
                    self.pass(goal, &INDEXED, (Part::Inside, body), None, DONE, out);
                }
            }
            Form::Basic(Throw) => self.conclude(goal, &THROW, End(Throw), DONE, &[], out),
            Form::Basic(Yield) => {
                self.conclude(goal, &GO_ON, End(Success), DONE, &[], out);
                self.conclude(goal, &YIELD, End(Yield), DONE, &[], out);
            }
            _ => self.conclude(goal, &SKIP, End(Success), DONE, &[], out),
        }
    }

    fn sequence(&mut self, goal: &Goal, first: Id, second: Id, out: &mut Found) -> Outcome {
        for &step in self.moves(first)?.iter() {
            match step.action {
                Event(_) => {
                    let target = self.terms.sequence(step.target, second);
                    self.follow(goal, &SEQ, step, target, out);
                }
                End(Success) => {
                    self.pass(goal, &SEQ_NEXT, (Part::Right, second), Some(step), step.target, out)
                }
                End(_) => self.follow(goal, &SEQ_STOP, step, step.target, out),
            }
        }
        Ok(())
    }

    fn handle(&mut self, goal: &Goal, body: Id, handler: Id, out: &mut Found) -> Outcome {
        for &step in self.moves(body)?.iter() {
            match step.action {
                Event(_) => {
                    let target = self.terms.intern(Term::Handle(step.target, handler));
                    self.follow(goal, &HANDLE, step, target, out);
                }
                End(Throw) => self.pass(goal, &CATCH, (Part::Right, handler), Some(step), DONE, out),
                End(_) => self.follow(goal, &HANDLE_END, step, DONE, out),
            }
        }
        Ok(())
    }

    fn pair(&mut self, goal: &Goal, forward: Id, back: Id, started: bool, out: &mut Found) -> Outcome {
        for &step in self.moves(forward)?.iter() {
            let (rule, target) = match step.action {
                Event(_) => (&PAIR, self.terms.started(step.target, back)),
                End(Success) => (&PAIR_DONE, back),
                End(_) => (&PAIR_FAIL, DONE),
            };
            self.follow(goal, rule, step, target, out);
        }
        if !started {
            self.conclude(goal, &PAIR_YIELD, End(Yield), DONE, &[], out);
        }
        Ok(())
    }

    fn block(&mut self, goal: &Goal, body: Id, out: &mut Found) -> Outcome {
        for &step in self.moves(body)?.iter() {
            match step.action {
                Event(_) => {
                    let target = self.terms.intern(Term::Block(step.target));
                    self.follow(goal, &BLOCK, step, target, out);
                }
                End(Success) => self.follow(goal, &COMMIT, step, DONE, out),
                End(Throw) => {
                    self.pass(goal, &COMPENSATE, (Part::Inside, step.target), Some(step), DONE, out)
                }
                // A run in which the forward part yields is no run of the block.
                End(Yield) => {}
            }
        }
        Ok(())
    }

    #[cfg_attr(site, optimize(speed))]
    fn parallel(&mut self, goal: &Goal, left: Id, shared: Shared, right: Id, out: &mut Found) -> Outcome {
        let sides = [(Part::Left, self.moves(left)?), (Part::Right, self.moves(right)?)];
        let mut joint = [Vec::new(), Vec::new()];
        for (part, moves) in sides {
            for &step in moves.iter() {
                if self.needs_both(shared, step.action) {
                    joint[part as usize].push(step);
                    continue;
                }
                let (left, right) =
                    if part == Part::Left { (step.target, right) } else { (left, step.target) };
                let target = self.terms.parallel(left, shared, right);
                self.conclude(goal, &PAR, step.action, target, &[(part, step.why)], out);
            }
        }
        for (one, other) in joint[0].iter().flat_map(|one| joint[1].iter().map(move |other| (one, other))) {
            let (rule, action) = match (one.action, other.action) {
                (End(first), End(second)) => (&PAR_END, End(first.max(second))),
                (first, second) if first == second => (&SYNC, first),
                _ => continue,
            };
            let target = self.terms.parallel(one.target, shared, other.target);
            self.conclude(
                goal,
                rule,
                action,
                target,
                &[(Part::Left, one.why), (Part::Right, other.why)],
                out,
            );
            if out.moves.len() > MAX_MOVES {
                return Err(Limit::Size);
            }
        }
        Ok(())
    }

    fn needs_both(&mut self, shared: Shared, action: Action) -> bool {
        let Event(label) = action else { return true };
        let (terms, event) = (&self.terms, self.alphabet.name(label));
        let begins = |start: &str| {
            event.strip_prefix(start).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let covers = |entry: &Vec<Name>| {
            let entry = entry.join(".");
            begins(&entry)
                || terms.code.sets.get(&*entry).is_some_and(|set| set.iter().any(|member| begins(member)))
        };
        shared != INTERLEAVED
            && *self
                .is_shared
                .entry((shared, label))
                .or_insert_with(|| terms.shared[shared as usize].iter().any(covers))
    }

    /// A rule whose one premise is a move of the left operand, with the same action.
    fn follow(&mut self, goal: &Goal, rule: &'static Rule, step: Move, target: Id, out: &mut Found) {
        self.conclude(goal, rule, step.action, target, &[(Part::Left, step.why)], out);
    }

    /// A rule by which every move of `inner` is a move of the goal.
    fn pass(
        &mut self,
        goal: &Goal,
        rule: &'static Rule,
        (part, inner): (Part, Id),
        after: Option<Move>,
        keeps: Id,
        out: &mut Found,
    ) {
        let kept = self.terms.sequence(keeps, goal.kept);
        if out.seen.insert((inner, kept)) {
            let mut passes = goal.passes.clone();
            if self.proofs.is_some() && passes.len() < MAX_PASSES {
                passes.push(Pass { rule, term: goal.term, part, after, keeps });
            }
            out.goals.push(Goal { term: inner, kept, passes });
        }
    }

    #[cfg_attr(site, optimize(speed))]
    fn conclude(
        &mut self,
        goal: &Goal,
        rule: &'static Rule,
        action: Action,
        target: Id,
        premises: &[(Part, u32)],
        out: &mut Found,
    ) {
        let whole = self.keeping(action, target, goal.kept);
        if matches!(action, End(_)) && !out.endings.insert((action, whole)) {
            return;
        }
        let why = match self.proofs {
            Some(_) => self
                .record(goal, Proof { rule, term: goal.term, action, target, premises: premises.to_vec() }),
            None => 0,
        };
        out.moves.push(Move { action, target: whole, why });
    }

    /// The target of a move of `⟨PP, kept⟩`, given that of PP.
    fn keeping(&mut self, action: Action, target: Id, kept: Id) -> Id {
        match action {
            Event(_) => self.terms.kept(target, kept),
            End(_) => self.terms.sequence(target, kept),
        }
    }

    fn record(&mut self, goal: &Goal, proof: Proof) -> u32 {
        let mut proofs = self.proofs.take().unwrap_or_default();
        let (action, mut target) = (proof.action, proof.target);
        proofs.push(proof);
        for &Pass { rule, term, part, after, keeps } in goal.passes.iter().rev() {
            target = self.keeping(action, target, keeps);
            let premises =
                after.map(|step| (Part::Left, step.why)).into_iter().chain([(part, proofs.len() as u32 - 1)]);
            proofs.push(Proof { rule, term, action, target, premises: premises.collect() });
        }
        self.proofs.insert(proofs).len() as u32 - 1
    }
}
