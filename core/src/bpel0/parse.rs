//! From text to a syntax tree.

use super::expression::{atom as operand, integer};
use super::syntax::*;
use crate::text::{Diagnostic, Parsed, Scanner};

/// The most values that partners may choose from.
const MAX_VALUES: i64 = 10_000;

pub fn program(text: &str) -> Parsed<Program> {
    let s = &mut Scanner::new(text)?;
    let mut program = Program::new(Activity::Skip);
    while declaration(s, &mut program)? {}
    program.main = activity(s, Level::Flow)?.activity;
    if s.at_end() {
        return Ok(program);
    }
    let error = s.expected("an operator such as `;`");
    Err(match () {
        _ if s.sees(THEN.ascii) || s.sees(PICK.ascii) => {
            error.with_hint("write `(rec a -> A [] wait 1 -> B)`, or `A |~| B` for a choice without guards")
        }
        _ if s.sees("|") => error.with_hint("a flow is `A || B`"),
        _ => error,
    })
}

fn declaration(s: &mut Scanner, program: &mut Program) -> Parsed<bool> {
    let (start, ahead) = (s.offset(), &mut s.clone());
    if s.eat("values") {
        let low = integer(s)?;
        s.expect("..")?;
        let high = integer(s)?;
        if !(0..MAX_VALUES).contains(&(i64::from(high) - i64::from(low))) {
            let message = format!("partners need between 1 and {MAX_VALUES} values to choose from");
            return Err(Diagnostic::limit(s.since(start), message));
        }
        program.values = low..=high;
    } else if ahead.eat("termination") && ahead.word().is_some() {
        s.expect("termination")?;
        program.forced_termination = s.eat("forced");
        if !program.forced_termination && !s.eat("none") {
            return Err(s.expected("`forced` or `none`"));
        }
    }
    Ok(s.offset() > start)
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Flow,
    Either,
    Pick,
    Conditional,
    Sequence,
    Unary,
}

/// An activity, with the depth of its tree.
struct Tree {
    activity: Activity,
    depth: usize,
}

/// The parts of one activity so far.
struct Parts {
    start: usize,
    depth: usize,
}

impl Parts {
    fn add(&mut self, part: Tree) -> Activity {
        self.depth = self.depth.max(part.depth);
        part.activity
    }

    fn parse(&mut self, s: &mut Scanner, level: Level) -> Parsed<Activity> {
        Ok(self.add(s.nested(|s| activity(s, level))?))
    }

    fn whole(&mut self, s: &Scanner, activity: Activity) -> Parsed<Tree> {
        Ok(Tree { activity: activity.at(s.since(self.start)), depth: s.deeper(self.start, self.depth)? })
    }
}

fn activity(s: &mut Scanner, loosest: Level) -> Parsed<Tree> {
    type Rest = fn(&mut Scanner, &mut Parts, Activity) -> Parsed<Activity>;
    const OPERATORS: [(Level, [&str; 2], Rest); 5] = [
        (Level::Sequence, [";", ";"], sequence),
        (Level::Conditional, [IF.ascii, IF.math], conditional),
        (Level::Pick, [THEN.ascii, THEN.math], pick),
        (Level::Either, [EITHER.ascii, EITHER.math], either),
        (Level::Flow, [FLOW.ascii, FLOW.math], flow),
    ];
    let parts = &mut Parts { start: s.offset(), depth: 0 };
    let mut left = unary(s)?;
    for (level, spellings, rest) in &OPERATORS {
        if *level >= loosest && spellings.iter().any(|spelling| s.sees(spelling)) {
            let first = parts.add(left);
            left = rest(s, parts, first).and_then(|whole| parts.whole(s, whole))?;
        }
    }
    Ok(left)
}

fn sequence(s: &mut Scanner, parts: &mut Parts, first: Activity) -> Parsed<Activity> {
    let mut steps = vec![first];
    while s.eat(";") {
        steps.push(parts.parse(s, Level::Unary)?);
    }
    Ok(Activity::Sequence(steps))
}

fn conditional(s: &mut Scanner, parts: &mut Parts, mut last: Activity) -> Parsed<Activity> {
    let mut branches = Vec::new();
    while s.eat_symbol(&IF) {
        branches.push((last, Expression::parse(s, true)?));
        s.expect_symbol(&ELSE)?;
        last = parts.parse(s, Level::Sequence)?;
    }
    Ok(Activity::Conditional(branches, last.into()))
}

fn pick(s: &mut Scanner, parts: &mut Parts, mut guard: Activity) -> Parsed<Activity> {
    let mut branches = Vec::new();
    loop {
        if let Activity::At(span, inner) = &guard
            && !matches!(**inner, Activity::Wait(_) | Activity::Message(Message { verb: Verb::Receive, .. }))
        {
            let error = Diagnostic::error("syntax", *span, "expected a guard, which is one `rec` or `wait`");
            return Err(
                error.with_hint("`;` binds tighter than `->`, so a choice in a sequence needs parentheses")
            );
        }
        s.expect_symbol(&THEN)?;
        branches.push((guard, parts.parse(s, Level::Conditional)?));
        if !s.eat_symbol(&PICK) {
            return Ok(Activity::Pick(branches));
        }
        guard = parts.parse(s, Level::Unary)?;
    }
}

fn either(s: &mut Scanner, parts: &mut Parts, first: Activity) -> Parsed<Activity> {
    let mut sides = vec![first];
    while s.eat_symbol(&EITHER) {
        sides.push(parts.parse(s, Level::Pick)?);
    }
    Ok(Activity::Either(sides))
}

fn flow(s: &mut Scanner, parts: &mut Parts, first: Activity) -> Parsed<Activity> {
    let (mut links, mut branches) = (Vec::new(), vec![first]);
    while s.eat_symbol(&FLOW) {
        let is_subscript = s.eat_subscript();
        // A brace may also open a scope, which never holds only names.
        let mut ahead = s.clone();
        if is_subscript && !s.sees("{") {
            links.push(name(s, "a link")?);
        } else if let Some(names) = link_set(&mut ahead) {
            links.extend(names);
            *s = ahead;
        }
        branches.push(parts.parse(s, Level::Either)?);
    }
    Ok(Activity::Flow(links, branches))
}

fn link_set(s: &mut Scanner) -> Option<Vec<Name>> {
    s.expect("{").ok()?;
    let names = if s.sees("}") { Vec::new() } else { s.commas(|s| name(s, "a link")).ok()? };
    s.eat("}").then_some(names)
}

fn name(s: &mut Scanner, what: &str) -> Parsed<Name> {
    Ok(s.name(what, RESERVED)?.into())
}

fn unary(s: &mut Scanner) -> Parsed<Tree> {
    let parts = &mut Parts { start: s.offset(), depth: 0 };
    let mut left = prefixed(s)?;
    while s.eat("links") {
        left = links(s, parts, left)?;
    }
    Ok(left)
}

fn links(s: &mut Scanner, parts: &mut Parts, source: Tree) -> Parsed<Tree> {
    s.expect("{")?;
    let settings = s.commas(|s| assignments(s, true))?.concat();
    s.expect("}")?;
    let source = parts.add(source);
    parts.whole(s, Activity::Links(source.into(), settings))
}

fn condition(s: &mut Scanner) -> Parsed<Expression> {
    s.expect("(")?;
    let condition = Expression::parse(s, true)?;
    s.expect(")")?;
    Ok(condition)
}

fn prefixed(s: &mut Scanner) -> Parsed<Tree> {
    let parts = &mut Parts { start: s.offset(), depth: 0 };
    let form: fn(&mut Scanner, &mut Parts) -> Parsed<Activity> = match () {
        _ if s.sees("join") => join,
        _ if s.sees("{") => scope,
        _ if !s.sees("(") => basic,
        _ if condition(&mut s.clone()).is_ok() => repeated,
        _ => return parenthesised(s),
    };
    // These forms need more stack than the others, so each counts for one more level.
    s.nested(|s| form(s, parts)).and_then(|whole| parts.whole(s, whole))
}

/// Text that is neither a condition nor an activity gets the message of the reading that came further.
fn parenthesised(s: &mut Scanner) -> Parsed<Tree> {
    let mut again = s.clone();
    s.expect("(")?;
    let inner = s.nested(|s| activity(s, Level::Flow)).and_then(|inner| s.expect(")").map(|()| inner));
    inner.map_err(|error| match condition(&mut again) {
        Err(other) if other.span.start > error.span.start => other,
        _ => error,
    })
}

fn join(s: &mut Scanner, parts: &mut Parts) -> Parsed<Activity> {
    s.expect("join")?;
    Ok(Activity::Join(condition(s)?, parts.add(s.nested(prefixed)?).into()))
}

fn repeated(s: &mut Scanner, parts: &mut Parts) -> Parsed<Activity> {
    let condition = condition(s)?;
    s.expect_symbol(&LOOP)?;
    Ok(Activity::Loop(condition, parts.parse(s, Level::Unary)?.into()))
}

fn scope(s: &mut Scanner, parts: &mut Parts) -> Parsed<Activity> {
    let is_process = s.eat("{|") || !s.eat("{");
    let body = parts.parse(s, Level::Flow)?.into();
    let mut handler = None;
    if !is_process {
        s.expect("?").map_err(|error| error.with_hint("a scope is `{ A ? C : F }n`"))?;
        handler = Some(parts.parse(s, Level::Flow)?.into());
    }
    s.expect(":")?;
    let fault = parts.parse(s, Level::Flow)?.into();
    s.expect(if is_process { "|}" } else { "}" })?;
    let compensation = handler.map(|handler| Ok((scope_name(s)?, handler))).transpose()?;
    Ok(Activity::Scope { body, compensation, fault })
}

fn scope_name(s: &mut Scanner) -> Parsed<Name> {
    let read = |s: &mut Scanner| name(s, "the scope's name");
    if s.eat_subscript() { s.braced(read) } else { read(s) }
}

fn basic(s: &mut Scanner, _: &mut Parts) -> Parsed<Activity> {
    Ok(if s.eat("skip") {
        Activity::Skip
    } else if s.eat("throw") {
        Activity::Throw
    } else if s.eat("wait") {
        Activity::Wait(s.number("a number of ticks")?)
    } else if s.eat("undo") {
        Activity::Undo(name(s, "a scope's name")?)
    } else if let Some(verb) = Verb::ALL.into_iter().find(|verb| s.eat(verb.keyword())) {
        Activity::Message(message(s, verb)?)
    } else if s.sees_name(RESERVED) {
        Activity::Assign(assignments(s, false)?)
    } else {
        return Err(s.expected("an activity"));
    })
}

fn message(s: &mut Scanner, verb: Verb) -> Parsed<Message> {
    let mut channel = s.name("a channel", RESERVED)?;
    while s.eat(".") {
        channel.push('.');
        channel += &if s.sees_number() { s.number("a name")?.to_string() } else { s.name("a name", &[])? };
    }
    let sees_operand = s.sees_name(RESERVED) || s.sees_number() || s.sees("true") || s.sees("false");
    let sends = (verb != Verb::Receive && sees_operand).then(|| operand(s)).transpose()?;
    let takes = (verb != Verb::Reply && s.sees_name(RESERVED)).then(|| name(s, "a variable")).transpose()?;
    Ok(Message { verb, channel: channel.into(), sends, takes })
}

/// `x, y := e, f`
fn assignments(s: &mut Scanner, enclosed: bool) -> Parsed<Vec<(Name, Expression)>> {
    let names = s.commas(|s| name(s, "a variable"))?;
    s.expect(":=")
        .map_err(|error| error.with_hint("assign with `x := 1`, and call a partner with `inv a`"))?;
    let value = |(index, name)| {
        if index > 0 {
            s.expect(",").map_err(|error| error.with_hint("each variable needs a value"))?;
        }
        Ok((name, Expression::parse(s, enclosed)?))
    };
    names.into_iter().enumerate().map(value).collect()
}
