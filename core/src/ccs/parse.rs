//! From text to a syntax tree.

use super::syntax::{Action, Channels, Definition, Form, Name, Process, Program, SIGNS, Set};
use crate::text::spellings::{BAR, DEFINES, DOT, PARALLEL, SILENT, ZERO};
use crate::text::{Diagnostic, Parsed, Scanner, Span, plain};
use rustc_hash::FxHashSet;

const COMMENTS: &[&str] = &["*", "//", "#"];
const RESTRICTS: &[&str] = &["\\", "∖"];

/// The program and its warnings.
pub fn program(source: &str) -> Parsed<(Program, Vec<Diagnostic>)> {
    let code = plain(source, COMMENTS);
    // What a bare name is depends on what the whole text declares, so the text is read twice.
    let (outline, _) = Reader::default().program(&mut Scanner::new(&code)?)?;
    let reader = Reader {
        processes: outline.definitions.into_iter().map(|definition| definition.name).collect(),
        sets: outline.sets.into_iter().map(|set| set.name).collect(),
    };
    reader.program(&mut Scanner::new(&code)?)
}

/// The names that the text declares.
#[derive(Default)]
struct Reader {
    processes: FxHashSet<Name>,
    sets: FxHashSet<Name>,
}

/// A process, with the depth of its tree. Operators that follow a term deepen it without any recursion here.
struct Tree {
    process: Process,
    depth: usize,
}

fn node(text: &Scanner, start: usize, below: usize, form: Form) -> Parsed<Tree> {
    Ok(Tree { process: Process { span: text.since(start), form }, depth: text.deeper(start, below)? })
}

impl Reader {
    fn program(&self, text: &mut Scanner) -> Parsed<(Program, Vec<Diagnostic>)> {
        let mut sets = Vec::new();
        let mut definitions = Vec::new();
        let mut bare_terms = Vec::new();
        while !text.at_end() {
            if text.eat_keyword("set") {
                sets.push(set(text)?);
            } else if text.eat_keyword("agent") || text.eat_keyword("proc") || sees_definition(text) {
                definitions.push(self.definition(text)?);
            } else {
                bare_terms.push(self.sum(text)?.process);
            }
            if !text.eat(";") && !text.at_end() && !text.on_new_line() {
                return Err(stray(text, "`+`, `|`, `;` or the end of the line"));
            }
        }
        let Some(main) = bare_terms.pop().or_else(|| definitions.last().map(Definition::call)) else {
            return Err(text.expected("a process").with_hint("try `Lamp = on.off.Lamp`"));
        };
        Ok((
            Program { sets, definitions, main },
            bare_terms.into_iter().map(|term| Diagnostic::never_runs(term.span)).collect(),
        ))
    }

    fn definition(&self, text: &mut Scanner) -> Parsed<Definition> {
        let (name, span) = head(text, "the name of a process")?;
        Ok(Definition { span, name, body: self.sum(text)?.process })
    }

    fn sum(&self, text: &mut Scanner) -> Parsed<Tree> {
        self.chain(text, &["+"], Reader::parallel, Form::Sum)
    }

    fn parallel(&self, text: &mut Scanner) -> Parsed<Tree> {
        self.chain(text, PARALLEL, Reader::prefixed, Form::Parallel)
    }

    fn chain(
        &self,
        text: &mut Scanner,
        operator: &[&str],
        operand: fn(&Reader, &mut Scanner) -> Parsed<Tree>,
        form: fn(Vec<Process>) -> Form,
    ) -> Parsed<Tree> {
        let start = text.offset();
        let first = operand(self, text)?;
        if !text.sees_any(operator) {
            return Ok(first);
        }
        let mut depth = first.depth;
        let mut parts = vec![first.process];
        while text.eat_any(operator) {
            let next = operand(self, text)?;
            depth = depth.max(next.depth);
            parts.push(next.process);
        }
        node(text, start, depth, form(parts))
    }

    /// `a.P`, `(new a) P`, or a term that binds tighter still.
    fn prefixed(&self, text: &mut Scanner) -> Parsed<Tree> {
        let start = text.offset();
        if let Some(channels) = private_channels(text)? {
            let body = text.nested(|text| self.prefixed(text))?;
            return node(text, start, body.depth, Form::Restriction(body.process.into(), channels));
        }
        let Some(action) = self.prefix(text)? else { return self.modified(text) };
        let then = text.nested(|text| self.prefixed(text))?;
        node(text, start, then.depth, Form::Prefix(action, then.process.into()))
    }

    /// An action and its dot, if they come next.
    fn prefix(&self, text: &mut Scanner) -> Parsed<Option<Action>> {
        let mut ahead = text.clone();
        let Some(action) = action(&mut ahead, "").ok().filter(|_| ahead.eat_any(DOT)) else {
            return Ok(None);
        };
        if let Action::Input(name) = &action
            && is_capitalised(name)
            && self.processes.contains(name)
        {
            let message = format!("`{name}` is a process, and only an action can come before `.`");
            return Err(
                Diagnostic::error("syntax", ahead.since(text.offset()), message).with_hint(NO_SEQUENCE)
            );
        }
        *text = ahead;
        Ok(Some(action))
    }

    /// An atom with its restrictions and relabellings.
    fn modified(&self, text: &mut Scanner) -> Parsed<Tree> {
        let start = text.offset();
        let mut tree = self.atom(text)?;
        loop {
            let form = if text.eat_any(RESTRICTS) {
                Form::Restriction(tree.process.into(), self.restricted(text)?)
            } else if !text.sees("[]") && text.eat("[") {
                Form::Relabelling(tree.process.into(), relabelling(text)?)
            } else {
                return Ok(tree);
            };
            tree = node(text, start, tree.depth, form)?;
        }
    }

    /// `{a, b}`, the name of a set, or one channel.
    fn restricted(&self, text: &mut Scanner) -> Parsed<Channels> {
        if text.sees("{") {
            return listed(text).map(Channels::Listed);
        }
        let name = channel(text, "`{` or the name of a set")?;
        let is_set = is_capitalised(&name) || self.sets.contains(&name);
        Ok(if is_set { Channels::Named(name) } else { Channels::Listed(vec![name]) })
    }

    fn atom(&self, text: &mut Scanner) -> Parsed<Tree> {
        let start = text.offset();
        if text.eat("(") {
            // A bracket needs more stack than a prefix, so it counts for two levels.
            let inner = text.nested(|text| text.nested(|text| self.sum(text)))?;
            return if text.eat(")") { Ok(inner) } else { Err(stray(text, "`+`, `|` or `)`")) };
        }
        if text.eat("0") || text.eat_any(ZERO) {
            return node(text, start, 0, Form::Nil);
        }
        let is_quoted = text.sees("\"");
        let form = match action(text, "a process")? {
            Action::Input(name) if self.processes.contains(&name) => Form::Call(name),
            Action::Input(name) if !is_quoted && name.eq_ignore_ascii_case("nil") => Form::Nil,
            Action::Input(name) if is_capitalised(&name) => Form::Call(name),
            // Milner leaves out a last `.0`.
            last => Form::Prefix(last, Process { span: text.since(start), form: Form::Nil }.into()),
        };
        node(text, start, 1, form)
    }
}

const NO_SEQUENCE: &str =
    "CCS has no sequence of processes; let the first signal, as in `(a.'done.0 | done.Q) \\ {done}`";

fn is_capitalised(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

fn sees_definition(text: &Scanner) -> bool {
    head(&mut text.clone(), "").is_ok()
}

/// `Name =`
fn head(text: &mut Scanner, what: &str) -> Parsed<(Name, Span)> {
    let start = text.offset();
    let name = text.spelled(what, SIGNS)?.name.into();
    let span = text.since(start);
    if text.eat_any(DEFINES) { Ok((name, span)) } else { Err(stray(text, "`=`")) }
}

fn set(text: &mut Scanner) -> Parsed<Set> {
    let (name, span) = head(text, "the name of a set")?;
    Ok(Set { span, name, members: listed(text)? })
}

fn action(text: &mut Scanner, what: &str) -> Parsed<Action> {
    let start = text.offset();
    let has_bar = text.eat_any(BAR);
    let spelled = text.spelled(if has_bar { "the name of an action" } else { what }, SIGNS)?;
    let is_silent = spelled.is_among(SILENT) || spelled.name == "τ";
    match (is_silent, has_bar || spelled.barred > 0) {
        (true, true) => Err(Diagnostic::error("syntax", text.since(start), "`tau` has no co-action")),
        (true, false) => Ok(Action::Silent),
        (false, true) => Ok(Action::Output(spelled.name.into())),
        (false, false) => Ok(Action::Input(spelled.name.into())),
    }
}

/// A channel to restrict, which stands for both of its actions.
fn channel(text: &mut Scanner, what: &str) -> Parsed<Name> {
    let start = text.offset();
    match action(text, what)? {
        Action::Input(name) | Action::Output(name) => Ok(name),
        Action::Silent => Err(Diagnostic::error("syntax", text.since(start), "`tau` cannot be restricted")),
    }
}

fn channels(text: &mut Scanner) -> Parsed<Vec<Name>> {
    text.commas(|text| channel(text, "the name of an action"))
}

fn listed(text: &mut Scanner) -> Parsed<Vec<Name>> {
    text.expect("{")?;
    let members = if text.sees("}") { Vec::new() } else { channels(text)? };
    if text.eat("}") { Ok(members) } else { Err(text.expected("`,` or `}`")) }
}

/// `(new a, b)` or `new a, b`, as restriction is written in Milner's book on the π-calculus.
fn private_channels(text: &mut Scanner) -> Parsed<Option<Channels>> {
    let mut ahead = text.clone();
    let is_bracketed = ahead.eat("(");
    if !ahead.eat("ν") && !ahead.eat_keyword("new") {
        return Ok(None);
    }
    let names = channels(&mut ahead)?;
    // In `(new a P)` the bracket is around the whole term.
    if is_bracketed && !ahead.eat(")") {
        return Ok(None);
    }
    ahead.eat_any(DOT);
    *text = ahead;
    Ok(Some(Channels::Listed(names)))
}

/// `b/a, d/c]`
fn relabelling(text: &mut Scanner) -> Parsed<Vec<(Name, Action)>> {
    let shape = |error: Diagnostic| error.with_hint("a relabelling is `[new/old]`, as in `P[b/a, d/c]`");
    let mut renamed = FxHashSet::default();
    let pairs = text.commas(|text| {
        let new = action(text, "the new action").map_err(shape)?;
        text.expect("/").map_err(shape)?;
        let start = text.offset();
        let old = action(text, "the old action").map_err(shape)?;
        let refusal = |message: String| Diagnostic::error("syntax", text.since(start), message);
        let (old, new) = match old {
            Action::Silent => return Err(refusal("`tau` cannot be relabelled".into())),
            Action::Input(old) => (old, new),
            Action::Output(old) => (old, new.complement()),
        };
        if !renamed.insert(old.clone()) {
            return Err(refusal(format!("`{old}` is relabelled twice")));
        }
        Ok((old, new))
    })?;
    if text.eat("]") { Ok(pairs) } else { Err(text.expected("`,` or `]`")) }
}

/// What comes after a whole term and cannot continue it.
fn stray(text: &Scanner, expected: &str) -> Diagnostic {
    let error = text.expected(expected);
    let hints: [(&[&str], &str); 4] = [
        (&["->", "→"], "CCS writes a prefix with a dot: `a.P`"),
        (&["[]", "□"], "choice is `+`"),
        (&["(", "<", "⟨"], "CCS passes no values and has no parameters; the π-calculus has both"),
        (DOT, NO_SEQUENCE),
    ];
    match hints.into_iter().find(|(tokens, _)| text.sees_any(tokens)) {
        Some((_, hint)) => error.with_hint(hint),
        None => error,
    }
}
