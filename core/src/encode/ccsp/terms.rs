//! Constructors for cCSP terms, which leave out what does nothing and keep track of what a term can do.

use crate::ccsp::syntax::{Field, Name, Operator, Process, Terminal, Values};
use crate::text::Span;

#[derive(Clone)]
pub struct Term {
    pub process: Process,
    pub can: Abilities,
    /// What the compensation that it leaves can do, if it is compensable.
    pub undo: Option<Abilities>,
    /// How many operators deep it is.
    pub depth: usize,
}

/// Each is false only if no run has it.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub complete: bool,
    pub throw: bool,
    pub yields: bool,
    pub speak: bool,
}

impl Abilities {
    const SKIP: Abilities = Abilities { complete: true, throw: false, yields: false, speak: false };

    fn or(self, other: Abilities) -> Abilities {
        Abilities {
            complete: self.complete || other.complete,
            throw: self.throw || other.throw,
            yields: self.yields || other.yields,
            speak: self.speak || other.speak,
        }
    }

    fn then(self, next: Abilities) -> Abilities {
        if self.complete { Abilities { complete: false, ..self }.or(next) } else { self }
    }

    fn beside(self, other: Abilities) -> Abilities {
        Abilities { complete: self.complete && other.complete, ..self.or(other) }
    }

    fn handled_by(self, handler: Abilities) -> Abilities {
        if self.throw { Abilities { throw: false, ..self }.or(handler) } else { self }
    }
}

impl Term {
    pub const SKIP: Term = Term::atom(Process::SKIP, Abilities::SKIP);
    pub const THROW: Term = Term::atom(
        Process::Basic(Terminal::Throw),
        Abilities { complete: false, throw: true, ..Abilities::SKIP },
    );
    pub const YIELD: Term =
        Term::atom(Process::Basic(Terminal::Yield), Abilities { yields: true, ..Abilities::SKIP });

    const fn atom(process: Process, can: Abilities) -> Term {
        Term { process, can, undo: None, depth: 0 }
    }

    pub fn is_skip(&self) -> bool {
        *self.process.bare() == Process::SKIP
    }

    pub fn at(self, span: Span) -> Term {
        Term { process: self.process.at(span), ..self }
    }

    /// A call of the definition that has this term as its body.
    pub fn called(&self, name: &Name) -> Term {
        Term { undo: self.undo, ..call(name, self.can) }
    }
}

pub fn call(name: &Name, can: Abilities) -> Term {
    Term::atom(Process::Call(name.clone(), Vec::new()), can)
}

pub fn event(verb: &str, parts: [&str; 2]) -> Term {
    let event = Process::Event(verb.into(), parts.map(|part| Field::Dot(part.into())).into());
    Term::atom(event, Abilities { speak: true, ..Abilities::SKIP })
}

/// `[] x:{} @ SKIP`, a choice of nothing.
pub fn stop() -> Term {
    Term::atom(
        Process::Indexed("x".into(), Values::Listed(Vec::new()), Process::SKIP.into()),
        Abilities::default(),
    )
}

fn chain(operator: Operator, mut parts: Vec<Term>, combine: fn(Abilities, Abilities) -> Abilities) -> Term {
    if parts.len() < 2 {
        return parts.pop().unwrap_or(Term::SKIP);
    }
    let can = parts.iter().map(|part| part.can).reduce(combine).unwrap_or_default();
    let undo = parts.iter().filter_map(|part| part.undo).reduce(Abilities::or);
    let depth = parts.iter().map(|part| part.depth).max().unwrap_or(0) + 1;
    let mut operands = Vec::new();
    parts.into_iter().for_each(|part| add_operands(operator, part.process, None, &mut operands));
    Term { process: Process::Chain(operator, operands), can, undo, depth }
}

/// Opens up a chain of the same operator. Its parts take its origin, unless they have their own.
fn add_operands(operator: Operator, process: Process, origin: Option<Span>, operands: &mut Vec<Process>) {
    match (process, origin) {
        (Process::At(span, inner), _) => add_operands(operator, *inner, Some(span), operands),
        (Process::Chain(inner, parts), _) if inner == operator && operator != Operator::Handle => {
            parts.into_iter().for_each(|part| add_operands(operator, part, origin, operands));
        }
        (process, Some(span)) => operands.push(process.at(span)),
        (process, None) => operands.push(process),
    }
}

pub fn sequence(parts: impl IntoIterator<Item = Term>) -> Term {
    chain(Operator::Sequence, parts.into_iter().filter(|part| !part.is_skip()).collect(), Abilities::then)
}

pub fn parallel(parts: impl IntoIterator<Item = Term>) -> Term {
    chain(Operator::Parallel, parts.into_iter().filter(|part| !part.is_skip()).collect(), Abilities::beside)
}

pub fn choice(parts: impl IntoIterator<Item = Term>) -> Term {
    let mut skipped = false;
    let parts = parts.into_iter().filter(|part| !(part.is_skip() && std::mem::replace(&mut skipped, true)));
    chain(Operator::Choice, parts.collect(), Abilities::or)
}

pub fn optional(term: Term) -> Term {
    choice([term, Term::SKIP])
}

pub fn handle(body: Term, handler: Term) -> Term {
    chain(Operator::Handle, vec![body, handler], Abilities::handled_by)
}

pub fn pair(forward: Term, back: Term) -> Term {
    Term {
        can: forward.can,
        undo: Some(back.can),
        depth: forward.depth.max(back.depth) + 1,
        process: Process::Pair(forward.process.into(), back.process.into()),
    }
}

/// `[ SKIP / after ; body ]`: what was gathered first runs last, so `after` follows the compensations.
pub fn block(body: Term, after: Term) -> Term {
    let undo = Abilities { complete: true, ..body.undo.unwrap_or_default() }.then(after.can);
    let can = Abilities { yields: false, ..body.can }.handled_by(undo);
    let body = if after.is_skip() { body } else { sequence([pair(Term::SKIP, after), body]) };
    Term { process: Process::Block(body.process.into()), can, undo: None, depth: body.depth + 1 }
}
