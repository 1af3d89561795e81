//! From text to a syntax tree.

mod names;
mod prefixes;

use super::syntax::{Definition, Form, Name, Process, Program, Test};
use crate::text::spellings::{BAR, DEFINES, DOT, PARALLEL};
use crate::text::{Diagnostic, Parsed, Scanner, plain};
use names::{distinct, list, name};
use rustc_hash::FxHashSet;

const COMMENTS: &[&str] = &["//", "#"];
/// The signs of restriction: Milner's, pifra's and the Mobility Workbench's.
const NEW: &[&str] = &["ν", "𝜈", "$", "^"];

/// The program and its warnings.
pub fn program(source: &str) -> Parsed<(Program, Vec<Diagnostic>)> {
    let code = plain(source, COMMENTS);
    // Whether `P(x)` is a call, and what channel `x'<y>` is on, depends on the whole text. So it is read twice.
    let (outline, _) = Reader::default().program(&mut Scanner::new(&code)?)?;
    let (program, mut warnings) = Reader::of(&outline).program(&mut Scanner::new(&code)?)?;
    warnings.extend(reach_of_match(&program, &code));
    Ok((program, warnings))
}

/// pifra lets a match reach over the `+` and `|` after it. The books do not, and neither does Amends.
fn reach_of_match(program: &Program, code: &str) -> Option<Diagnostic> {
    let is_pifra = code.contains("'<") || code.contains('$');
    let mut first = None;
    for (body, _) in program.bodies().filter(|_| is_pifra) {
        body.visit(&mut Vec::new(), &mut |term, _| {
            let goes_on = || code[term.span.end as usize..].trim_start().starts_with(['+', '|']);
            if matches!(term.form, Form::Match(..)) && goes_on() {
                first.get_or_insert(term.span);
            }
        });
    }
    let warning = Diagnostic::warning(
        "slip",
        first?,
        "this match ends before the next `+` or `|`, but in pifra it reaches on",
    );
    Some(warning.with_hint("put brackets around what it guards, or around the match itself"))
}

/// What the whole text says of its names.
#[derive(Default)]
struct Reader {
    processes: FxHashSet<Name>,
    /// The names that it has anywhere but as the subject of an output. `None` until the text has been read once.
    names: Option<FxHashSet<Name>>,
}

impl Reader {
    fn of(outline: &Program) -> Reader {
        let mut names = FxHashSet::default();
        for (body, parameters) in outline.bodies() {
            names.extend(parameters.iter().cloned());
            body.visit(&mut Vec::new(), &mut |term, _| {
                let subjects = usize::from(matches!(term.form, Form::Output(..)));
                names.extend(term.mentions().into_iter().skip(subjects).chain(term.binders()).cloned());
            });
        }
        Reader {
            processes: outline.definitions.iter().map(|it| it.name.clone()).collect(),
            names: Some(names),
        }
    }

    fn program(&self, text: &mut Scanner) -> Parsed<(Program, Vec<Diagnostic>)> {
        let mut definitions = Vec::new();
        let mut main: Option<Process> = None;
        let mut warnings = Vec::new();
        while !text.at_end() {
            if text.eat_keyword("agent") || sees_definition(text) {
                definitions.push(self.definition(text)?);
            } else if let Some(earlier) = main.replace(self.parallel(text)?) {
                warnings.push(Diagnostic::never_runs(earlier.span));
            }
            let is_ended = text.eat(";") || text.at_end() || text.on_new_line();
            if !is_ended {
                return Err(stray(text, "`|`, `+` or the end of the line"));
            }
        }
        match main.or_else(|| definitions.last().map(Definition::call)) {
            Some(main) => Ok((Program { definitions, main }, warnings)),
            None => Err(text.expected("a process").with_hint("try `x<a>.0 | x(y).y<>.0`")),
        }
    }

    fn definition(&self, text: &mut Scanner) -> Parsed<Definition> {
        let start = text.offset();
        let (name, parameters) = head(text)?;
        let span = text.since(start);
        distinct(&parameters, span)?;
        if !text.eat_any(DEFINES) {
            return Err(text.expected("`=`"));
        }
        Ok(Definition { span, name, parameters, body: self.parallel(text)? })
    }

    fn parallel(&self, text: &mut Scanner) -> Parsed<Process> {
        joined(text, PARALLEL, Form::Parallel, &|text| {
            joined(text, &["+"], Form::Sum, &|text| self.tight(text))
        })
    }

    /// A term that binds tighter than `+`.
    fn tight(&self, text: &mut Scanner) -> Parsed<Process> {
        text.nested(|text| {
            let start = text.offset();
            let form = if let Some(names) = self.restricted(text)? {
                self.restriction(names, text)
            } else if text.eat("(") {
                return self.bracketed(text);
            } else if text.eat("!") {
                self.tight(text).map(|body| Form::Replicated(body.into()))
            } else if text.eat("[") {
                self.matching(text)
            } else if sees_if(text) {
                self.conditional(text)
            } else {
                self.named(text)
            }?;
            Ok(Process { span: text.since(start), form })
        })
    }

    /// A bracket needs more stack than a prefix, so it counts for two levels.
    fn bracketed(&self, text: &mut Scanner) -> Parsed<Process> {
        let inner = text.nested(|text| self.parallel(text))?;
        if text.eat(")") { Ok(inner) } else { Err(stray(text, "`|`, `+` or `)`")) }
    }

    /// The names of `νx`, `(νx)`, `new x, y`, `$x` or `(x)`, if one of these comes next.
    fn restricted(&self, text: &mut Scanner) -> Parsed<Option<Vec<Name>>> {
        let restricted = |text: &mut Scanner| name(text, "a name to restrict");
        if eat_new(text) {
            return text.commas(restricted).map(Some);
        }
        let mut ahead = text.clone();
        if !ahead.eat("(") {
            return Ok(None);
        }
        let has_sign = eat_new(&mut ahead);
        let mut names = Vec::new();
        while let Ok(next) = restricted(&mut ahead) {
            names.push(next);
            let _ = ahead.eat(",") || (has_sign && eat_new(&mut ahead));
        }
        // In `(νx.P)` and in `(P)` the bracket is around a whole term.
        let is_closed = !names.is_empty() && ahead.eat(")");
        if !is_closed || !(has_sign || self.binds(&names, &ahead)) {
            return Ok(None);
        }
        *text = ahead;
        Ok(Some(names))
    }

    /// Whether `(x)` restricts the name in what follows, and is not a call in brackets.
    fn binds(&self, names: &[Name], after: &Scanner) -> bool {
        let signs = ["(", "[", "!", "0", "\"", "."];
        let term_follows = after.word().is_some_and(|word| !["else", "in"].contains(&word))
            || [&signs[..], NEW, BAR].iter().any(|signs| after.sees_any(signs));
        let could_be_a_call = names.iter().any(|name| self.is_process(name) || &**name == "0");
        term_follows && !(after.on_new_line() && (could_be_a_call || sees_definition(after)))
    }

    fn restriction(&self, names: Vec<Name>, text: &mut Scanner) -> Parsed<Form> {
        // `in` starts the scope, unless it is the channel of a prefix.
        let mut ahead = text.clone();
        let has_in = ahead.eat("in") && text.rest()["in".len()..].starts_with(char::is_whitespace);
        let body = if has_in {
            *text = ahead;
            text.nested(|text| self.parallel(text))?
        } else {
            text.eat_any(DOT);
            self.tight(text)?
        };
        Ok(Form::New(names, body.into()))
    }

    /// The rest of `[x=y] P`.
    fn matching(&self, text: &mut Scanner) -> Parsed<Form> {
        let shape = |error: Diagnostic| error.with_hint("a match is `[x=y] P`, and a mismatch `[x!=y] P`");
        let test = test(text).map_err(shape)?;
        text.expect("]").map_err(shape)?;
        text.eat_any(DOT);
        Ok(Form::Match(test, self.tight(text)?.into()))
    }

    fn conditional(&self, text: &mut Scanner) -> Parsed<Form> {
        text.expect("if")?;
        let is_bracketed = text.eat("(");
        let test = test(text)?;
        if is_bracketed {
            text.expect(")")?;
        }
        text.expect("then")?;
        let then = text.nested(|text| self.parallel(text))?;
        text.expect("else").map_err(|error| error.with_hint("write `else 0`, or the match `[x=y] P`"))?;
        Ok(Form::If(test, Box::new([then, self.tight(text)?])))
    }

    fn is_process(&self, name: &str) -> bool {
        name.starts_with(char::is_uppercase) || self.processes.contains(name)
    }
}

/// One operand, or several with the operator between them.
fn joined(
    text: &mut Scanner,
    operator: &[&str],
    form: fn(Vec<Process>) -> Form,
    operand: &dyn Fn(&mut Scanner) -> Parsed<Process>,
) -> Parsed<Process> {
    let start = text.offset();
    let mut parts = vec![operand(text)?];
    while text.eat_any(operator) {
        parts.push(operand(text)?);
    }
    Ok(if parts.len() == 1 {
        parts.remove(0)
    } else {
        Process { span: text.since(start), form: form(parts) }
    })
}

fn eat_new(text: &mut Scanner) -> bool {
    // `𝜈` is a letter, so it is no token of its own.
    let sign = NEW.iter().find(|sign| text.rest().starts_with(**sign));
    sign.map(|sign| text.advance(sign.len())).is_some() || text.eat_keyword("new")
}

/// `if` is an ordinary name unless a test follows it.
fn sees_if(text: &Scanner) -> bool {
    let mut ahead = text.clone();
    ahead.eat("if") && (ahead.sees_name(&[]) || (ahead.eat("(") && test(&mut ahead).is_ok()))
}

fn test(text: &mut Scanner) -> Parsed<Test> {
    let left = name(text, "a name to compare")?;
    let equal = if text.eat_any(&["≠", "<>", "/="]) { false } else { eat_equals(text)? };
    Ok(Test { names: [left, name(text, "a name to compare")?], equal })
}

/// Takes `=` or `!=`, and says whether it was the first.
fn eat_equals(text: &mut Scanner) -> Parsed<bool> {
    let is_negated = text.eat("!");
    if text.eat_any(&["==", "="]) { Ok(!is_negated) } else { Err(text.expected("`=` or `!=`")) }
}

/// `Name`, `Name(x, y)` or `Name<x, y>`.
fn head(text: &mut Scanner) -> Parsed<(Name, Vec<Name>)> {
    let name = name(text, "the name of a process")?;
    Ok((name, list(text)?.map(|(_, names)| names).unwrap_or_default()))
}

fn sees_definition(text: &Scanner) -> bool {
    let mut ahead = text.clone();
    head(&mut ahead).is_ok() && ahead.sees_any(DEFINES)
}

/// What comes after a whole term and cannot continue it.
fn stray(text: &Scanner, expected: &str) -> Diagnostic {
    let hint = if text.sees_any(DOT) {
        "only a prefix has a continuation; to run Q after P, let P signal: `(new done)(P | done().Q)`"
    } else if text.sees_any(&["\\", "∖"]) {
        "restriction is written in front: `(new a) P`"
    } else if text.sees_any(&["->", "→"]) {
        "a prefix is followed by a dot: `x(y).P`"
    } else {
        return text.expected(expected);
    };
    text.expected(expected).with_hint(hint)
}
