//! A step that does several things at once has one label, which lists them in braces.

/// The label of a step that does all of these, whatever their order.
pub fn label(mut actions: Vec<&str>) -> Option<String> {
    actions.sort_unstable();
    actions.dedup();
    match actions[..] {
        [] => None,
        [only] => Some(only.to_owned()),
        _ => Some(format!("{{{}}}", actions.join(", "))),
    }
}

/// What a step with this label does.
pub fn members(label: &str) -> Vec<&str> {
    match label.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
        Some(list) => list.split(", ").collect(),
        None => vec![label],
    }
}
