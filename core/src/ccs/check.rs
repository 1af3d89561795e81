//! What can be wrong with a program that parses.

use super::syntax::{Action, Channels, Form, Name, Process, Program};
use crate::model::unguarded;
use crate::text::spellings::nearest;
use crate::text::{Diagnostic, Span};
use indexmap::{IndexMap, IndexSet};

pub fn check(program: &Program) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    let processes = declared(program.definitions.iter().map(|it| (&it.name, it.span)), &mut found);
    let sets = declared(program.sets.iter().map(|it| (&it.name, it.span)), &mut found);
    let by_lower_case = processes.iter().map(|name| (name.to_lowercase(), *name)).collect();
    for term in program.terms() {
        found.extend(undefined(term, &processes, &sets));
        found.extend(miscapitalised(term, &by_lower_case));
    }
    found.extend(unguarded(&program.calling()));
    found.extend(signs_for_bars(program));
    found
}

fn declared<'a>(
    names: impl Iterator<Item = (&'a Name, Span)>,
    found: &mut Vec<Diagnostic>,
) -> IndexSet<&'a str> {
    let mut seen = IndexSet::new();
    for (name, span) in names {
        if !seen.insert(&**name) {
            found.push(Diagnostic::error("duplicate", span, format!("`{name}` is defined twice")));
        }
    }
    seen
}

fn undefined(term: &Process, processes: &IndexSet<&str>, sets: &IndexSet<&str>) -> Option<Diagnostic> {
    let (name, known, remedy) = match &term.form {
        Form::Call(name) if &**name == "STOP" => {
            (name, processes, "the process that does nothing is `0`".into())
        }
        Form::Call(name) => (name, processes, format!("define it with `{name} = …`")),
        Form::Restriction(_, Channels::Named(name)) => {
            (name, sets, format!("define it with `set {name} = {{…}}`"))
        }
        _ => return None,
    };
    if known.contains(&**name) {
        return None;
    }
    let hint = nearest(name, known.iter().copied()).map_or(remedy, |near| format!("did you mean `{near}`?"));
    Some(Diagnostic::error("undefined", term.span, format!("`{name}` is not defined")).with_hint(hint))
}

/// `Lamp = on.off.lamp` ends in an action, which is rarely meant.
fn miscapitalised(term: &Process, processes: &IndexMap<String, &str>) -> Option<Diagnostic> {
    let Form::Prefix(Action::Input(name), then) = &term.form else { return None };
    let is_bare = then.span == term.span;
    let process = processes.get(&name.to_lowercase()).filter(|_| is_bare)?;
    let message = format!("`{name}` is read as an action, and not as the process `{process}`");
    let hint = format!("write `{process}` for the process, or `{name}.0` for the action");
    Some(Diagnostic::warning("slip", term.span, message).with_hint(hint))
}

/// Some courses write `a!` and `a?` for an action and its co-action. To CAAL they are two names.
fn signs_for_bars(program: &Program) -> Option<Diagnostic> {
    let mut inputs = IndexMap::<&str, Span>::new();
    for term in program.terms() {
        if let Form::Prefix(Action::Input(name), _) = &term.form {
            inputs.entry(name).or_insert(term.span);
        }
    }
    inputs.iter().find_map(|(name, &span)| {
        let stem = name.strip_suffix('!').filter(|stem| inputs.contains_key(&*format!("{stem}?")))?;
        let message = format!("`{stem}!` and `{stem}?` are two different actions, which do not synchronise");
        let hint = format!("an action and its co-action are `{stem}` and `'{stem}`");
        Some(Diagnostic::warning("slip", span, message).with_hint(hint))
    })
}
