//! From a syntax tree to text that parses back to it.

use super::syntax::*;
use crate::text::{Doc, Role, Symbol, is_identifier, quoted};

const ENDS: &[Symbol] = &[
    Symbol::new("done", "ε", "\\varepsilon"),
    Symbol::new("terminated", "⊟", "\\boxminus"),
    Symbol::new("failed", "⊠", "\\boxtimes"),
];

pub fn print(program: &Program) -> Doc {
    let mut text =
        program.comment.as_deref().map_or_else(Doc::nil, |text| Doc::comment(text) + Doc::newline());
    if program.values != (0..=1) {
        let range = format!(" {}..{}", program.values.start(), program.values.end());
        text = text + Doc::keyword("values") + Doc::text(range) + Doc::newline();
    }
    if !program.forced_termination {
        text = text + Doc::keyword("termination none") + Doc::newline();
    }
    text + activity(&program.main)
}

fn name(name: &str) -> Doc {
    Doc::text(quoted(name, RESERVED))
}

fn channel(channel: &str) -> Doc {
    let part = |(index, part)| if index > 0 && is_identifier(part) { Doc::text(part) } else { name(part) };
    Doc::join(channel.split('.').enumerate().map(part), ".").role(Role::Event)
}

fn message(message: &Message) -> Doc {
    let parts = [Doc::keyword(message.verb.keyword()), channel(&message.channel)].into_iter();
    Doc::join(
        parts.chain(message.sends.as_ref().map(Expression::print)).chain(message.takes.as_deref().map(name)),
        " ",
    )
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Flow,
    Either,
    Pick,
    Conditional,
    Sequence,
    Loop,
    Links,
    Atom,
}

fn binding(term: &Activity) -> Binding {
    match term.bare() {
        Activity::Flow(..) => Binding::Flow,
        Activity::Either(_) => Binding::Either,
        Activity::Pick(_) => Binding::Pick,
        Activity::Conditional(..) => Binding::Conditional,
        Activity::Sequence(_) => Binding::Sequence,
        Activity::Loop(..) => Binding::Loop,
        Activity::Links(..) => Binding::Links,
        _ => Binding::Atom,
    }
}

/// Few readers remember how the choices and the flow bind, so no operand is looser than a sequence.
fn operand(term: &Activity, loosest: Binding) -> Doc {
    if binding(term) >= loosest { activity(term) } else { activity(term).bracketed("(", Doc::soft(), ")") }
}

/// The operand of `join`, `*` or `links`. An assignment there is easier to read in parentheses.
fn tight(term: &Activity, loosest: Binding) -> Doc {
    if matches!(term.bare(), Activity::Assign(_)) {
        Doc::from("(") + activity(term) + ")"
    } else {
        operand(term, loosest)
    }
}

fn alternatives(parts: impl Iterator<Item = Doc>, operator: &'static Symbol) -> Doc {
    let indent = operator.ascii.len() as isize + 1;
    let part = |(index, part): (usize, Doc)| {
        if index == 0 { part } else { Doc::line() + operator + " " + part.nest(indent) }
    };
    Doc::concat(parts.enumerate().map(part)).group()
}

fn assign(settings: &[(Name, Expression)]) -> Doc {
    let names = Doc::join(settings.iter().map(|(variable, _)| name(variable)), ", ");
    names + " := " + Doc::join(settings.iter().map(|(_, value)| value.print()), ", ")
}

fn links(source: &Activity, settings: &[(Name, Expression)]) -> Doc {
    let settings = Doc::join(settings.chunks(1).map(assign), Doc::from(",") + Doc::line());
    let settings = Doc::line() + Doc::keyword("links") + " {" + settings.nest(2).group() + "}";
    tight(source, Binding::Links) + settings.nest(2).group()
}

fn conditional(branches: &[(Activity, Expression)], otherwise: &Activity) -> Doc {
    let branch = |(then, condition): &(Activity, Expression)| {
        let condition = Doc::line() + &IF + " " + condition.print() + " " + &ELSE;
        (operand(then, Binding::Sequence) + condition.nest(2)).group() + Doc::line()
    };
    (Doc::concat(branches.iter().map(branch)) + operand(otherwise, Binding::Sequence)).group()
}

fn pick(branches: &[(Activity, Activity)]) -> Doc {
    let branch = |(guard, then): &(Activity, Activity)| {
        (activity(guard) + " " + &THEN + (Doc::line() + operand(then, Binding::Sequence)).nest(2)).group()
    };
    alternatives(branches.iter().map(branch), &PICK)
}

fn flow(links: &[Name], branches: &[Activity]) -> Doc {
    let Some((first, others)) = branches.split_first().filter(|_| !links.is_empty()) else {
        return alternatives(branches.iter().map(|branch| operand(branch, Binding::Sequence)), &FLOW);
    };
    let links = Doc::join(links.iter().map(|link| name(link)), Doc::from(",") + Doc::line()).nest(3).group();
    let operator = Doc::from(&FLOW) + (Doc::from("{") + links + "}").role(Role::Subscript);
    let others = alternatives(others.iter().map(|branch| operand(branch, Binding::Sequence)), &FLOW);
    (operand(first, Binding::Sequence) + Doc::line() + operator + Doc::line() + others).group()
}

fn scope(body: &Activity, compensation: Option<&(Name, Box<Activity>)>, fault: &Activity) -> Doc {
    let part = |sign, part| Doc::from(sign).role(Role::Operator) + " " + activity(part).nest(2);
    let fault = Doc::line() + part(":", fault) + Doc::line();
    match compensation {
        Some((scope, handler)) => {
            part("{", body)
                + Doc::line()
                + part("?", handler)
                + fault
                + "}"
                + Doc::subscript(scope, name(scope))
        }
        None => Doc::from("{|") + (Doc::line() + activity(body)).nest(2) + fault + "|}",
    }
    .group()
}

fn prefixed(prefix: Doc, body: &Activity, loosest: Binding) -> Doc {
    prefix + " " + tight(body, loosest)
}

fn within(scope: Option<&str>, handler: &Activity) -> Doc {
    Doc::from(&Symbol::OPEN_ANGLE)
        + activity(handler).nest(1)
        + &Symbol::CLOSE_ANGLE
        + scope.map_or_else(Doc::nil, |scope| name(scope).role(Role::Subscript))
}

pub fn activity(term: &Activity) -> Doc {
    match term {
        Activity::Skip => Doc::keyword("skip"),
        Activity::Throw => Doc::keyword("throw"),
        Activity::Assign(settings) => assign(settings),
        Activity::Wait(ticks) => Doc::keyword("wait") + Doc::text(format!(" {ticks}")),
        Activity::Message(sent) => message(sent),
        Activity::Undo(scope) => Doc::keyword("undo") + " " + name(scope),
        Activity::Join(condition, body) => {
            prefixed(Doc::keyword("join") + " (" + condition.print() + ")", body, Binding::Atom)
        }
        Activity::Links(source, settings) => links(source, settings),
        Activity::Loop(condition, body) => {
            prefixed(Doc::from("(") + condition.print() + ") " + &LOOP, body, Binding::Loop)
        }
        Activity::Sequence(steps) => {
            Doc::join(steps.iter().map(|step| operand(step, Binding::Loop)), Doc::from(" ;") + Doc::line())
                .group()
        }
        Activity::Conditional(branches, otherwise) => conditional(branches, otherwise),
        Activity::Pick(branches) => pick(branches),
        Activity::Either(sides) => {
            alternatives(sides.iter().map(|side| operand(side, Binding::Sequence)), &EITHER)
        }
        Activity::Flow(links, branches) => flow(links, branches),
        Activity::Scope { body, compensation, fault } => scope(body, compensation.as_ref(), fault),
        Activity::At(span, inner) => activity(inner).role(Role::Origin(*span)),
        Activity::Ended(end) => Doc::from(&ENDS[*end as usize]),
        Activity::Within(scope, handler) => within(scope.as_deref(), handler),
        Activity::Redex(inner) => activity(inner).role(Role::Redex),
        Activity::Folded(label) => Doc::folded(label),
        Activity::Elided => Doc::from(&Symbol::ELLIPSIS),
    }
}
