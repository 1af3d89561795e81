//! Creates the node that a `copy` is to write, where it does not exist. The standard raises `selectionFailure`
//! instead, but jBPM creates it, and so does Oracle for a copy with `insertMissingToData`.

use super::value::{Content, Xml};
use super::world::{Tried, World};
use super::xpath::{Location, Root};
use crate::bpel::data_syntax::{Expression, Spec};
use crate::bpel::semantics::Env;
use crate::bpel::syntax::QName;
use crate::bpel::xml::split;
use std::rc::Rc;

/// The path before its last step, and that step.
fn last_step(path: &str) -> (&str, &str) {
    let mut depth = 0;
    for (at, c) in path.char_indices().rev() {
        depth += i32::from(matches!(c, ']' | ')')) - i32::from(matches!(c, '[' | '('));
        if c == '/' && depth == 0 {
            return (path[..at].trim(), path[at + 1..].trim());
        }
    }
    ("", path.trim())
}

/// The name of the node that a step such as `t:item[2]` asks for.
fn name_in(step: &str, path: &Expression) -> Option<QName> {
    let name = step.split('[').next()?.trim();
    let is_name = name.starts_with(char::is_alphabetic) && !name.contains(['(', '*', '|', ' ']);
    let (prefix, local) = split(name);
    let namespace = if prefix.is_empty() { String::new() } else { path.namespaces.uri(prefix).to_string() };
    (is_name && !local.contains(':')).then(|| QName { namespace, local: local.into() })
}

fn with_path(to: &Spec, path: &Expression, text: &str) -> Spec {
    let shorter = Expression { text: text.into(), ..path.clone() };
    match to {
        Spec::Variable { name, part, .. } => {
            let query = (!text.is_empty()).then_some(shorter);
            Spec::Variable { name: name.clone(), part: part.clone(), query }
        }
        _ => Spec::Expression(shorter),
    }
}

impl World<'_> {
    /// The node that the to-spec selects, once it and those above it exist. None if its path cannot be built.
    pub fn created(&mut self, env: Env, to: &Spec) -> Tried<Option<Location>> {
        if let Some(location) = self.selected(env, to)? {
            return Ok(Some(location));
        }
        let (Spec::Expression(path) | Spec::Variable { query: Some(path), .. }) = to else { return Ok(None) };
        let (before, step) = last_step(&path.text);
        if before.is_empty() && path.text.starts_with('/') {
            self.name_root(env, to, name_in(step, path))?;
            return self.selected(env, to);
        }
        if before.is_empty() && matches!(to, Spec::Expression(_)) {
            return Ok(None);
        }
        let Some(parent) = self.created(env, &with_path(to, path, before))? else { return Ok(None) };
        if step == "text()" {
            return Ok(Some(parent));
        }
        let attribute = step.strip_prefix('@');
        let Some(name) = name_in(attribute.unwrap_or(step), path) else { return Ok(None) };
        self.change(env, &parent, |element| match attribute {
            Some(_) => element.attributes.push((name, String::new())),
            None => element.children.push(Content::Element(Xml { name, ..Xml::default() })),
        })?;
        self.selected(env, to)
    }

    /// An absolute path names the element of a part that has no value yet.
    fn name_root(&mut self, env: Env, to: &Spec, name: Option<QName>) -> Tried<()> {
        let (Spec::Variable { name: variable, part, .. }, Some(name)) = (to, name) else { return Ok(()) };
        let root = Root::new(variable, part.as_deref().unwrap_or_default());
        if self.current(env, variable, part.is_some()).part(&root.part).is_some() {
            return Ok(());
        }
        self.change(env, &Location { root, ..Location::default() }, |element| element.name = name)
    }

    fn change(&mut self, env: Env, at: &Location, change: impl FnOnce(&mut Xml)) -> Tried<()> {
        let Root { variable, part } = &at.root;
        let mut value = self.current(env, variable, !part.is_empty());
        let mut whole =
            value.part(part).map_or_else(|| self.blank(&value.of, &at.root), |xml| Xml::clone(xml));
        let element =
            at.path.iter().try_fold(&mut whole, |element, &index| match element.children.get_mut(index) {
                Some(Content::Element(child)) => Some(child),
                _ => None,
            });
        if let Some(element) = element {
            change(element);
        }
        value.set(part, Rc::new(whole));
        self.store(env, variable, value)
    }
}
