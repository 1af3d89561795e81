//! Reads the notation of interfaces.

use super::syntax::*;
use crate::text::{Diagnostic, Parsed, Scanner, Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn parse(text: &str) -> Parsed<Program> {
    let s = &mut Scanner::new(text)?;
    let mut program = Program { is_signature: s.eat("signature"), ..Program::default() };
    loop {
        if !program.is_signature && s.eat("provides") {
            program.provided.extend(s.commas(located_action)?);
        } else if !program.is_signature && s.eat("exits") {
            program.exits.extend(s.commas(located_action)?);
        } else if !program.is_signature && s.eat("events") {
            program.events.get_or_insert_default().extend(set(s, event)?);
        } else {
            program.entries.push(entry(s, program.is_signature)?);
        }
        if s.at_end() {
            break;
        }
    }
    check_entries(&program)?;
    check_locations(&program)?;
    Ok(program)
}

fn entry(s: &mut Scanner, is_signature: bool) -> Parsed<Entry> {
    let start = s.offset();
    if s.sees("(") {
        return Err(s.expected("an action").with_hint("put a comma between two transitions"));
    }
    let action = action(s)?;
    let arrow = s.eat_symbol(&ARROW);
    let Some(part) = Part::ALL.into_iter().find(|part| arrow && s.eat(part.letter())) else {
        let hint = "`->R` gives an action's behaviour, `->C` its compensation and `->F` its fault handling";
        return Err(s.expected("`->R`, `->C` or `->F`").with_hint(hint));
    };
    let body = if is_signature {
        Body::Calls(set(s, self::action)?)
    } else if s.sees("(") {
        Body::Transitions(s.commas(transition)?)
    } else if s.sees("{") {
        let hint = "a file that only lists the calls of each action starts with the word `signature`";
        return Err(s.expected("a transition or a location").with_hint(hint));
    } else {
        Body::Location(location(s)?)
    };
    Ok(Entry { action, part, body, span: s.since(start) })
}

/// `m.o`
fn action(s: &mut Scanner) -> Parsed<Action> {
    let method = s.name("an action such as `Pay.OK`", RESERVED)?;
    if !s.eat(".") {
        let hint = format!("an action is a method and a result, such as `{method}.OK`");
        return Err(s.expected("`.` and a result").with_hint(hint));
    }
    Ok(Action { method, result: s.name("a result such as `OK`", RESERVED)? })
}

fn located_action(s: &mut Scanner) -> Parsed<(Action, Span)> {
    let start = s.offset();
    Ok((action(s)?, s.since(start)))
}

fn event(s: &mut Scanner) -> Parsed<(Action, String)> {
    let action = action(s)?;
    s.expect("=")?;
    let mut parts = vec![s.name("an event", &[])?];
    while s.eat(".") {
        parts.push(s.name("the rest of the event", &[])?);
    }
    Ok((action, parts.join(".")))
}

/// `{a, b}`, which may be empty.
fn set<T>(s: &mut Scanner, item: impl FnMut(&mut Scanner) -> Parsed<T>) -> Parsed<Vec<T>> {
    if s.eat("∅") {
        return Ok(Vec::new());
    }
    s.expect("{")?;
    let items = if s.sees("}") { Vec::new() } else { s.commas(item)? };
    s.expect("}")?;
    Ok(items)
}

fn transition(s: &mut Scanner) -> Parsed<Transition> {
    let start = s.offset();
    s.expect("(")?;
    let from = location(s)?;
    if from.name().is_none() {
        let message = "no transition leaves `return`, `throw` or `never`";
        return Err(Diagnostic::error("syntax", s.since(start), message));
    }
    s.expect(",")?;
    let term = term(s)?;
    s.expect(",")?;
    let to = location(s)?;
    s.expect(")")?;
    Ok(Transition { from, term, to, span: s.since(start) })
}

fn location(s: &mut Scanner) -> Parsed<Location> {
    for (symbol, end) in [(RETURN, Location::Return), (THROW, Location::Throw), (NEVER, Location::Never)] {
        if s.eat_symbol(&symbol) {
            return Ok(end);
        }
    }
    let name = s.name("a location", RESERVED)?;
    Ok(if s.eat_symbol(&JOIN) { Location::Join(name) } else { Location::Plain(name) })
}

fn term(s: &mut Scanner) -> Parsed<Term> {
    let block = |s: &mut Scanner| s.name("the name of a block", RESERVED);
    Ok(if s.eat_symbol(&TAU) {
        Term::Tau
    } else if s.eat_symbol(&LINK) {
        Term::Coordinate
    } else if s.eat_symbol(&CHOICE) {
        Term::Choice(actions(s)?)
    } else if s.eat_symbol(&FORK) {
        Term::Fork(actions(s)?)
    } else if s.eat_symbol(&RACE) {
        Term::Race(actions(s)?)
    } else if s.eat_symbol(&OPEN) {
        let (name, _, parent) = (block(s)?, s.expect(",")?, block(s)?);
        s.expect_symbol(&CLOSE)?;
        Term::Begin { block: name, parent }
    } else if s.eat("undo") {
        let named = block(s)?;
        match s.eat("in") {
            true => Term::Undo { block: block(s)?, only: Some(named) },
            false => Term::Undo { block: named, only: None },
        }
    } else if s.eat("dead") {
        Term::Dead(set(s, link)?)
    } else if s.eat("reset") {
        Term::Reset(set(s, link)?)
    } else if s.eat("if") {
        Term::If(disjunction(s)?)
    } else if s.sees_name(RESERVED) {
        Term::Call(action(s)?)
    } else {
        let hint = "a term is an action, `tau`, `link`, `choice {…}`, `fork {…}`, `race {…}`, \
                    `<block, parent>` or `undo block`";
        return Err(s.expected("a term").with_hint(hint));
    })
}

/// A set of at least one action.
fn actions(s: &mut Scanner) -> Parsed<Vec<Action>> {
    s.expect("{")?;
    let mut actions = s.commas(action)?;
    s.expect("}")?;
    let mut seen = FxHashSet::default();
    actions.retain(|action| seen.insert(action.clone()));
    Ok(actions)
}

fn link(s: &mut Scanner) -> Parsed<String> {
    s.name("a link", RESERVED)
}

fn disjunction(s: &mut Scanner) -> Parsed<Guard> {
    chain(s, &OR, Guard::Or, |s| chain(s, &AND, Guard::And, literal))
}

fn chain(
    s: &mut Scanner,
    operator: &Symbol,
    join: fn(Vec<Guard>) -> Guard,
    operand: fn(&mut Scanner) -> Parsed<Guard>,
) -> Parsed<Guard> {
    let mut operands = vec![operand(s)?];
    while s.eat_symbol(operator) {
        operands.push(operand(s)?);
    }
    Ok(if operands.len() == 1 { operands.remove(0) } else { join(operands) })
}

fn literal(s: &mut Scanner) -> Parsed<Guard> {
    if s.eat_symbol(&NOT) {
        Ok(Guard::Not(Box::new(s.nested(literal)?)))
    } else if s.eat("(") {
        let guard = s.nested(disjunction)?;
        s.expect(")").map(|()| guard)
    } else if s.eat("true") {
        Ok(Guard::Constant(true))
    } else if s.eat("false") {
        Ok(Guard::Constant(false))
    } else {
        link(s).map(Guard::Link)
    }
}

/// R, R_C and R_F are functions.
fn check_entries(program: &Program) -> Parsed<()> {
    let mut seen = FxHashSet::default();
    match program.entries.iter().find(|entry| !seen.insert((&entry.action, entry.part))) {
        None => Ok(()),
        Some(Entry { action, part, span, .. }) => {
            let message = format!("{} is defined twice", part.describe(action));
            let hint = "for alternatives, let several transitions leave the one start location";
            Err(Diagnostic::error("duplicate", *span, message).with_hint(hint))
        }
    }
}

fn check_locations(program: &Program) -> Parsed<()> {
    let mut kinds = FxHashMap::default();
    for (location, span) in program.locations() {
        if *kinds.entry(location.name()).or_insert(location) != location {
            let name = location.name().unwrap_or_default();
            let message = format!("the location `{name}` is written both with and without `+`");
            return Err(Diagnostic::error("location", span, message));
        }
    }
    let coordinates = program.transitions().filter(|step| step.term == Term::Coordinate);
    let links: FxHashSet<_> = coordinates.filter_map(|step| step.from.name()).collect();
    for step in program.transitions() {
        if let Some(link) = step.term.links().into_iter().find(|link| !links.contains(link)) {
            let hint = format!("a link is a location that `link` leaves, as in `({link}, link, target+)`");
            return Err(
                Diagnostic::error("link", step.span, format!("`{link}` is not a link")).with_hint(hint)
            );
        }
    }
    Ok(())
}
