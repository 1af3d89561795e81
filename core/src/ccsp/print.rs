//! From a syntax tree to text that parses back to it.

use super::syntax::*;
use crate::text::{Doc, Role, Symbol, quoted};

pub fn print(program: &Program) -> Doc {
    let set = |set: &Set| Doc::keyword("set") + " " + name(&set.name) + " = " + listed(&set.members);
    let sets = (!program.sets.is_empty()).then(|| Doc::join(program.sets.iter().map(set), Doc::newline()));
    let parts = sets.into_iter().chain(program.definitions.iter().map(definition));
    let comment =
        program.comment.as_deref().map_or_else(Doc::nil, |text| Doc::comment(text) + Doc::newline());
    comment + Doc::join(parts.chain(program.main.as_ref().map(process)), Doc::newline() + Doc::newline())
}

pub fn definition(definition: &Definition) -> Doc {
    let head = call(&definition.name, &definition.parameters) + " " + &DEFINES;
    definition.comment.as_deref().map_or_else(Doc::nil, Doc::comment)
        + (head + (Doc::line() + process(&definition.body)).nest(2)).group().role(Role::Definition)
}

fn name(name: &str) -> Doc {
    Doc::text(quoted(name, RESERVED))
}

fn value(value: &Name) -> Doc {
    let is_number = value.parse::<u32>().is_ok_and(|number| number.to_string() == **value);
    if is_number { Doc::text(&**value) } else { name(value) }
}

fn listed(members: &[Name]) -> Doc {
    Doc::from("{") + Doc::join(members.iter().map(value), ", ") + "}"
}

fn values(values: &Values) -> Doc {
    match values {
        Values::Named(set) => name(set),
        Values::Listed(members) => listed(members),
    }
}

fn call(called: &str, arguments: &[Name]) -> Doc {
    let called = name(called).role(Role::Defined);
    if arguments.is_empty() {
        called
    } else {
        called + "(" + Doc::join(arguments.iter().map(value), ", ") + ")"
    }
}

fn event(channel: &str, fields: &[Field]) -> Doc {
    let field = |field: &Field| match field {
        Field::Dot(sent) => Doc::from(".") + value(sent),
        Field::Output(sent) => Doc::from("!") + value(sent),
        Field::Expect(taken) => Doc::from("?") + value(taken),
        Field::Input(variable, over) => Doc::from("?") + value(variable) + ":" + values(over),
    };
    (name(channel) + Doc::concat(fields.iter().map(field))).role(Role::Event)
}

fn synchronising(events: &[Vec<Name>]) -> Doc {
    let entry = |parts: &Vec<Name>| {
        let part = |(index, part): (usize, &Name)| if index == 0 { name(part) } else { value(part) };
        Doc::join(parts.iter().enumerate().map(part), ".")
    };
    let entries = Doc::join(events.iter().map(entry), Doc::from(",") + Doc::line());
    (Doc::from("[| ").role(Role::Operator) + entries.nest(3) + Doc::from(" |]").role(Role::Operator)).group()
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Indexed,
    Synchronised,
    Chain(Operator),
    Pair,
    Atom,
}

fn binding(term: &Process) -> Binding {
    match term.bare() {
        Process::Indexed(..) => Binding::Indexed,
        Process::Synchronised(..) => Binding::Synchronised,
        Process::Chain(operator, _) => Binding::Chain(*operator),
        Process::Pair(..) => Binding::Pair,
        _ => Binding::Atom,
    }
}

/// An operand, in parentheses unless it binds tighter than its operator.
fn operand(term: &Process, operator: Binding) -> Doc {
    // Few readers remember how `||`, `[]` and `|>` bind, so those are always set apart from each other.
    let unclear = matches!(binding(term), Binding::Chain(inner) if inner != Operator::Sequence);
    if binding(term) > operator && !unclear {
        process(term)
    } else {
        process(term).bracketed("(", Doc::soft(), ")")
    }
}

fn chain(operator: Operator, parts: &[Process]) -> Doc {
    let parts = parts.iter().map(|part| operand(part, Binding::Chain(operator)));
    match operator {
        Operator::Sequence => Doc::join(parts, Doc::from(" ") + operator.symbol() + Doc::line()),
        _ => Doc::join(parts.map(|part| part.nest(3)), Doc::line() + operator.symbol() + " "),
    }
    .group()
}

fn pair(forward: &Process, back: &Process) -> Doc {
    let back = Doc::line() + &PAIR + " " + operand(back, Binding::Pair).nest(2);
    operand(forward, Binding::Pair) + back.nest(2).group()
}

fn synchronised(left: &Process, events: &[Vec<Name>], right: &Process) -> Doc {
    let chained = binding(left) == Binding::Synchronised;
    let left = if chained { process(left) } else { operand(left, Binding::Synchronised) };
    (left + Doc::line() + synchronising(events) + Doc::line() + operand(right, Binding::Synchronised)).group()
}

fn indexed(variable: &str, over: &Values, body: &Process) -> Doc {
    let head = Doc::from(Operator::Choice.symbol()) + " " + name(variable) + &MEMBER + values(over);
    (head + " " + &SUCH_THAT + (Doc::line() + process(body)).nest(2)).group()
}

fn kept(running: &Process, back: &Process) -> Doc {
    (Doc::from(&Symbol::OPEN_ANGLE)
        + (process(running) + "," + Doc::line() + process(back)).nest(1)
        + &Symbol::CLOSE_ANGLE)
        .group()
}

pub fn process(term: &Process) -> Doc {
    match term {
        Process::Event(channel, fields) => event(channel, fields),
        Process::Basic(terminal) => Doc::keyword(terminal.keywords().0),
        Process::BasicPair(terminal) => Doc::keyword(terminal.keywords().1),
        Process::Pair(forward, back) => pair(forward, back),
        Process::Chain(operator, parts) => chain(*operator, parts),
        Process::Synchronised(left, events, right) => synchronised(left, events, right),
        Process::Block(body) => process(body).bracketed("[", Doc::line(), "]"),
        Process::Indexed(variable, over, body) => indexed(variable, over, body),
        Process::Call(called, arguments) => call(called, arguments),
        Process::At(span, inner) => process(inner).role(Role::Origin(*span)),
        Process::Kept(running, back) => kept(running, back),
        Process::Redex(inner) => process(inner).role(Role::Redex),
        Process::Folded(label) => Doc::folded(label),
        Process::Elided => Doc::from(&Symbol::ELLIPSIS),
    }
}
