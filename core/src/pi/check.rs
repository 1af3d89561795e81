//! What can be wrong with a program that parses.

use super::syntax::{Definition, Form, Name, Process, Program};
use crate::model::{Calling, unguarded};
use crate::text::Diagnostic;
use crate::text::spellings::nearest;
use indexmap::{IndexMap, IndexSet};

/// Each definition, with the free names of its body.
type Definitions<'a> = IndexMap<&'a str, (&'a Definition, IndexSet<&'a Name>)>;

pub fn check(program: &Program) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    let mut definitions = Definitions::new();
    for definition @ Definition { span, name, parameters, body } in &program.definitions {
        if definitions.insert(name, (definition, body.free_names(parameters))).is_some() {
            found.push(Diagnostic::error("duplicate", *span, format!("`{name}` is defined twice")));
        }
    }
    for (body, parameters) in program.bodies() {
        let mut restricted = IndexSet::new();
        body.visit(&mut parameters.iter().collect(), &mut |term, bound| {
            found.extend(call(term, &bound[parameters.len()..], &definitions));
            found.extend(out_of_scope(term, bound, &mut restricted));
        });
    }
    let calling = program.definitions.iter().map(|it| Calling {
        name: &it.name,
        span: it.span,
        callees: first_calls(&it.body),
    });
    found.extend(unguarded(&calling.collect::<Vec<_>>()));
    found
}

/// The calls that are under no prefix.
fn first_calls(process: &Process) -> Vec<&str> {
    match &process.form {
        Form::Output(..) | Form::Input(..) | Form::Silent(_) => Vec::new(),
        Form::Call(name, _) => vec![name],
        _ => process.children().iter().flat_map(first_calls).collect(),
    }
}

fn call(term: &Process, bound: &[&Name], definitions: &Definitions) -> Option<Diagnostic> {
    let Form::Call(name, arguments) = &term.form else { return None };
    let Some((definition, free)) = definitions.get(&**name) else {
        let hint = match nearest(name, definitions.keys().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!(
                "define it with `{name} = …`, or write `{name}({}).0` for an input",
                arguments.join(", ")
            ),
        };
        return Some(
            Diagnostic::error("undefined", term.span, format!("`{name}` is not defined")).with_hint(hint),
        );
    };
    let (wanted, given) = (definition.parameters.len(), arguments.len());
    if wanted != given {
        let names = if wanted == 1 { "name" } else { "names" };
        return Some(Diagnostic::error(
            "arity",
            term.span,
            format!("`{name}` takes {wanted} {names}, but is given {given}"),
        ));
    }
    let missed = bound.iter().find(|name| free.contains(**name))?;
    let message = format!("the `{missed}` in `{name}` is a free name, and not the one that is bound here");
    Some(
        Diagnostic::warning("slip", term.span, message)
            .with_hint(format!("make `{missed}` a parameter of `{name}`")),
    )
}

/// In `new x.P | Q` the restriction does not reach Q.
fn out_of_scope<'a>(
    term: &'a Process,
    bound: &[&Name],
    restricted: &mut IndexSet<&'a Name>,
) -> Option<Diagnostic> {
    if let Form::New(names, _) = &term.form {
        restricted.extend(names);
    }
    let name =
        term.mentions().into_iter().find(|name| !bound.contains(name) && restricted.swap_remove(name))?;
    let message = format!("this `{name}` is a free name: the restriction of `{name}` ends before it");
    let hint = format!(
        "a restriction binds tighter than `+` and `|`; write `(new {name})(P | Q)` to share the name"
    );
    Some(Diagnostic::warning("slip", term.span, message).with_hint(hint))
}
