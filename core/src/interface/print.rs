//! Prints interfaces.

use super::syntax::*;
use crate::text::{Doc, Role, Symbol, quoted};

pub fn print(program: &Program) -> Doc {
    let mut lines = Vec::new();
    if program.is_signature {
        lines.push(Doc::keyword("signature"));
    }
    for (word, list) in [("provides", &program.provided), ("exits", &program.exits)] {
        if !list.is_empty() {
            let actions = list.iter().map(|(called, span)| action(called).role(Role::Origin(*span)));
            lines.push(Doc::keyword(word) + " " + commas(actions).nest(2).group());
        }
    }
    let mut last = None;
    for entry in &program.entries {
        // The entries of one action stand together.
        let apart = last.replace(&entry.action) != Some(&entry.action) && !lines.is_empty();
        lines.push(if apart { Doc::newline() + self::entry(entry) } else { self::entry(entry) });
    }
    if let Some(events) = &program.events {
        let pairs = events.iter().map(|(called, event)| {
            let parts: Vec<_> = event.split('.').map(|part| quoted(part, &[])).collect();
            action(called) + " = " + Doc::text(parts.join(".")).role(Role::Event)
        });
        let list = ((Doc::soft() + commas(pairs)).nest(2) + Doc::soft()).group();
        lines.push(Doc::newline() + (Doc::keyword("events") + " {" + list + "}").role(Role::Definition));
    }
    Doc::join(lines, Doc::newline())
}

fn entry(entry: &Entry) -> Doc {
    let body = match &entry.body {
        Body::Calls(actions) => set(actions.iter().map(action)),
        Body::Location(start) => location(start),
        Body::Transitions(transitions) => commas(
            transitions
                .iter()
                .map(|step| transition(&step.from, &step.term, &step.to).role(Role::Origin(step.span))),
        ),
    };
    let arrow = Doc::from(&ARROW) + Doc::from(entry.part.letter()).role(Role::Subscript);
    let head = action(&entry.action).role(Role::Defined) + " " + arrow;
    (head + (Doc::line() + body).nest(2)).group().role(Role::Origin(entry.span)).role(Role::Definition)
}

pub fn transition(from: &Location, label: &Term, to: &Location) -> Doc {
    Doc::from("(") + location(from) + ", " + term(label) + ", " + location(to) + ")"
}

pub fn name(name: &str) -> Doc {
    Doc::text(quoted(name, RESERVED))
}

pub fn action(action: &Action) -> Doc {
    name(&action.method) + "." + name(&action.result)
}

pub fn location(location: &Location) -> Doc {
    match location {
        Location::Return => Doc::from(&RETURN),
        Location::Throw => Doc::from(&THROW),
        Location::Never => Doc::from(&NEVER),
        Location::Plain(plain) => name(plain),
        Location::Join(join) => name(join) + &JOIN,
    }
}

fn term(term: &Term) -> Doc {
    let actions = |actions: &[Action]| Doc::from(" ") + set(actions.iter().map(action));
    let links = |links: &[String]| Doc::from(" ") + set(links.iter().map(|link| name(link)));
    match term {
        Term::Tau => Doc::from(&TAU),
        Term::Coordinate => Doc::from(&LINK),
        Term::Call(called) => action(called),
        Term::Choice(called) => Doc::from(&CHOICE) + actions(called),
        Term::Fork(called) => Doc::from(&FORK) + actions(called),
        Term::Race(called) => Doc::from(&RACE) + actions(called),
        Term::Begin { block, parent } => Doc::from(&OPEN) + name(block) + ", " + name(parent) + &CLOSE,
        Term::Undo { block, only } => {
            let only = only.iter().map(|only| name(only) + " " + Doc::keyword("in") + " ");
            Doc::keyword("undo") + " " + Doc::concat(only) + name(block)
        }
        Term::Dead(named) => Doc::keyword("dead") + links(named),
        Term::Reset(named) => Doc::keyword("reset") + links(named),
        Term::If(condition) => Doc::keyword("if") + " " + guard(condition, 0),
    }
}

/// `|` binds at level 1 and `&` at level 2. The context needs more than `above`.
fn guard(condition: &Guard, above: u8) -> Doc {
    let chain = |operands: &[Guard], operator: &'static Symbol, level| {
        let doc = Doc::join(operands.iter().map(|each| guard(each, level)), Doc::from(" ") + operator + " ");
        if level > above { doc } else { Doc::from("(") + doc + ")" }
    };
    match condition {
        Guard::Constant(value) => Doc::keyword(if *value { "true" } else { "false" }),
        Guard::Link(link) => name(link),
        Guard::Not(operand) => Doc::from(&NOT) + guard(operand, 2),
        Guard::Or(operands) => chain(operands, &OR, 1),
        Guard::And(operands) => chain(operands, &AND, 2),
    }
}

fn commas(items: impl Iterator<Item = Doc>) -> Doc {
    Doc::join(items, Doc::from(",") + Doc::line())
}

pub fn set(items: impl Iterator<Item = Doc>) -> Doc {
    (Doc::from("{") + commas(items).nest(4) + "}").group()
}
