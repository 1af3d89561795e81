//! From text to a syntax tree.

use super::syntax::*;
use crate::text::{Diagnostic, Parsed, Scanner};
use rustc_hash::FxHashSet;

pub fn program(text: &str) -> Parsed<Program> {
    let s = &mut Scanner::new(text)?;
    let mut program = Program::default();
    while !s.at_end() || (program.main.is_none() && program.definitions.is_empty()) {
        let start = s.offset();
        if s.eat("set") {
            let name = s.name("the set's name", RESERVED)?.into();
            let span = s.since(start);
            s.expect("=")?;
            program.sets.push(Set { span, name, members: listed(s)? });
        } else if sees_definition(s) {
            let (name, parameters) = head(s)?;
            let span = s.since(start);
            s.expect_symbol(&DEFINES)?;
            let body = process(s)?.process;
            program.definitions.push(Definition { comment: None, span, name, parameters, body });
        } else if program.main.is_none() && (program.definitions.is_empty() || s.on_new_line()) {
            program.main = Some(process(s)?.process);
        } else {
            return Err(missing_operator(s));
        }
    }
    let defined = program.definitions.iter().map(|definition| definition.name.clone()).collect();
    let bodies = program.definitions.iter_mut().map(|definition| &mut definition.body);
    bodies.chain(&mut program.main).for_each(|body| find_calls(body, &defined));
    Ok(program)
}

fn missing_operator(s: &Scanner) -> Diagnostic {
    let error = s.expected("an operator such as `;`, or a definition");
    match () {
        _ if s.sees("|") => error.with_hint("parallel composition is `||`"),
        _ if s.sees("+") => error.with_hint("choice is `[]`"),
        _ => error,
    }
}

/// A bare name is a call if it is defined, and otherwise an event.
fn find_calls(process: &mut Process, defined: &FxHashSet<Name>) {
    match process {
        Process::Event(name, fields) if fields.is_empty() && defined.contains(name) => {
            *process = Process::Call(name.clone(), Vec::new());
        }
        _ => process.parts_mut().into_iter().for_each(|part| find_calls(part, defined)),
    }
}

fn sees_definition(s: &Scanner) -> bool {
    let ahead = &mut s.clone();
    head(ahead).is_ok() && ahead.eat_symbol(&DEFINES)
}

fn head(s: &mut Scanner) -> Parsed<(Name, Vec<Name>)> {
    Ok((s.name("a name", RESERVED)?.into(), arguments(s)?))
}

fn arguments(s: &mut Scanner) -> Parsed<Vec<Name>> {
    if s.on_new_line() || !s.eat("(") {
        return Ok(Vec::new());
    }
    let arguments = s.commas(value)?;
    s.expect(")")?;
    Ok(arguments)
}

fn value(s: &mut Scanner) -> Parsed<Name> {
    Ok(if s.sees_number() { s.number("a value")?.to_string() } else { s.name("a value", RESERVED)? }.into())
}

fn listed(s: &mut Scanner) -> Parsed<Vec<Name>> {
    s.expect("{")?;
    let members = if s.sees("}") { Vec::new() } else { s.commas(value)? };
    s.expect("}")?;
    Ok(members)
}

fn values(s: &mut Scanner) -> Parsed<Values> {
    Ok(if s.sees("{") {
        Values::Listed(listed(s)?)
    } else {
        Values::Named(s.name("a set", RESERVED)?.into())
    })
}

/// A process, with the depth of its tree. Operators to the left deepen a tree without any recursion here.
struct Tree {
    process: Process,
    depth: usize,
}

fn node(s: &Scanner, start: usize, below: usize, process: Process) -> Parsed<Tree> {
    Ok(Tree { process: process.at(s.since(start)), depth: s.deeper(start, below)? })
}

fn process(s: &mut Scanner) -> Parsed<Tree> {
    let start = s.offset();
    let mut left = chain(s, 0)?;
    while let Some(events) = synchronising(s)? {
        let right = s.nested(|s| chain(s, 0))?;
        let depth = left.depth.max(right.depth);
        left =
            node(s, start, depth, Process::Synchronised(left.process.into(), events, right.process.into()))?;
    }
    Ok(left)
}

/// The events of `[| a, b |]`, or of the paper's `∥_A`, if one of them comes next.
fn synchronising(s: &mut Scanner) -> Parsed<Option<Vec<Vec<Name>>>> {
    let entry = |s: &mut Scanner| {
        let mut parts = vec![s.name("a channel or a set", RESERVED)?.into()];
        while s.eat(".") {
            parts.push(value(s)?);
        }
        Ok(parts)
    };
    let entries =
        |s: &mut Scanner| if s.sees("|]") || s.sees("}") { Ok(Vec::new()) } else { s.commas(entry) };
    if s.eat("[|") {
        let events = s.braced(entries)?;
        return s.expect("|]").map(|()| Some(events));
    }
    let mut ahead = s.clone();
    if !ahead.eat_symbol(Operator::Parallel.symbol()) || !ahead.eat_subscript() {
        return Ok(None);
    }
    *s = ahead;
    s.braced(entries).map(Some)
}

/// Takes the operator. CSP's `a -> P` is `a ; P`.
fn eat_operator(s: &mut Scanner, operator: Operator) -> bool {
    s.eat_symbol(operator.symbol()) || (operator == Operator::Sequence && s.eat_any(&["->", "→"]))
}

/// The operators from position `loosest` of [`Operator::ALL`] on.
fn chain(s: &mut Scanner, loosest: usize) -> Parsed<Tree> {
    let start = s.offset();
    let mut left = atom(s)?;
    if s.eat_symbol(&PAIR) {
        left = pair(s, start, left)?;
    }
    for &operator in Operator::ALL[loosest..].iter().rev() {
        if sees_operator(s, operator) {
            left = operands(s, start, left, operator)?;
        }
    }
    Ok(left)
}

fn operands(s: &mut Scanner, start: usize, first: Tree, operator: Operator) -> Parsed<Tree> {
    let (mut parts, mut depth) = (vec![first.process], first.depth);
    while sees_operator(s, operator) {
        eat_operator(s, operator);
        let part = s.nested(|s| chain(s, operator as usize + 1))?;
        depth = depth.max(part.depth);
        parts.push(part.process);
    }
    node(s, start, depth, Process::Chain(operator, parts))
}

fn sees_operator(s: &Scanner, operator: Operator) -> bool {
    let ahead = &mut s.clone();
    if !eat_operator(ahead, operator) {
        return false;
    }
    match operator {
        // `[] x:M` begins an indexed choice.
        Operator::Choice => !(ahead.sees_name(RESERVED) && value(ahead).is_ok() && ahead.eat_symbol(&MEMBER)),
        Operator::Parallel => !ahead.eat_subscript(),
        Operator::Handle | Operator::Sequence => true,
    }
}

fn pair(s: &mut Scanner, start: usize, forward: Tree) -> Parsed<Tree> {
    let back = s.nested(atom)?;
    if s.clone().eat_symbol(&PAIR) {
        return Err(s
            .expected("the end of the pair")
            .with_hint("a compensation has no compensation of its own"));
    }
    node(s, start, forward.depth.max(back.depth), Process::Pair(forward.process.into(), back.process.into()))
}

fn atom(s: &mut Scanner) -> Parsed<Tree> {
    let start = s.offset();
    if s.eat_symbol(Operator::Choice.symbol()) {
        return indexed(s, start);
    }
    let Some(closing) = s.eat("(").then_some(")").or_else(|| s.eat("[").then_some("]")) else {
        return leaf(s, start);
    };
    // A bracket needs more stack than an operator, so it counts for two levels.
    let inner = s.nested(|s| s.nested(process))?;
    s.expect(closing)?;
    if closing == ")" { Ok(inner) } else { node(s, start, inner.depth, Process::Block(inner.process.into())) }
}

fn indexed(s: &mut Scanner, start: usize) -> Parsed<Tree> {
    let variable = s.name("a variable, as in `[] x:M @ P`", RESERVED)?.into();
    s.expect_symbol(&MEMBER)?;
    let over = values(s)?;
    s.expect_symbol(&SUCH_THAT)?;
    let body = s.nested(|s| s.nested(process))?;
    node(s, start, body.depth, Process::Indexed(variable, over, body.process.into()))
}

fn leaf(s: &mut Scanner, start: usize) -> Parsed<Tree> {
    for terminal in Terminal::ALL {
        let (standard, compensable) = terminal.keywords();
        if s.eat(standard) {
            return node(s, start, 0, Process::Basic(terminal));
        } else if s.eat(compensable) {
            return node(s, start, 0, Process::BasicPair(terminal));
        }
    }
    let name = s.name("a process", RESERVED)?.into();
    let arguments = arguments(s)?;
    let process =
        if arguments.is_empty() { Process::Event(name, fields(s)?) } else { Process::Call(name, arguments) };
    node(s, start, 0, process)
}

fn fields(s: &mut Scanner) -> Parsed<Vec<Field>> {
    let mut fields = Vec::new();
    loop {
        fields.push(if s.eat(".") {
            Field::Dot(value(s)?)
        } else if s.eat("!") {
            Field::Output(value(s)?)
        } else if s.eat("?") {
            let name = value(s)?;
            if s.eat_symbol(&MEMBER) { Field::Input(name, values(s)?) } else { Field::Expect(name) }
        } else {
            return Ok(fields);
        });
    }
}
