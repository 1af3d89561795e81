//! Messages that were most likely written in another tool's notation.

use super::syntax::{Name, Process, Program};
use crate::text::spellings::without_bar;
use crate::text::{Diagnostic, Span};
use rustc_hash::FxHashSet;

/// In `ā<> | a().P` and in `a'<> | a().P` the message is on another channel than the input.
pub fn bars(program: &Program) -> Vec<Diagnostic> {
    let mut messages: Vec<(&Name, Span)> = Vec::new();
    let mut listened = FxHashSet::<&str>::default();
    let mut others = FxHashSet::<&str>::default();
    let bodies = program.definitions.iter().map(|definition| &definition.body).chain([&program.main]);
    let mut pending: Vec<(&Process, Span)> = bodies.map(|body| (body, Span::default())).collect();
    others.extend(program.definitions.iter().flat_map(|it| &it.parameters).map(|name| &**name));
    others.extend(
        program.events.iter().chain(program.endings.iter().map(|(_, name)| name)).map(|name| &**name),
    );
    while let Some((process, mut span)) = pending.pop() {
        match process {
            Process::At(place, _) => span = *place,
            Process::Output(channel, _) => messages.push((channel, span)),
            Process::New(names, _) => others.extend(names.iter().map(|name| &**name)),
            Process::Transaction { name, .. } => listened.extend(name.as_deref()),
            _ => {}
        }
        for input in process.inputs() {
            listened.insert(&input.channel);
            others.extend(input.parameters.iter().map(|name| &**name));
        }
        pending.extend(process.children().into_iter().map(|child| (child, span)));
    }
    let warning = |(channel, span): (&Name, Span)| {
        let bare: String =
            channel.trim_end_matches('\'').chars().map(|it| without_bar(it).unwrap_or(it)).collect();
        let is_slip =
            listened.contains(&*bare) && !listened.contains(&**channel) && !others.contains(&**channel);
        let message =
            format!("`{channel}` is another name than `{bare}`, so no input on `{bare}` takes this message");
        let hint = format!("a message needs no bar: write `{bare}<…>`");
        is_slip.then(|| Diagnostic::warning("slip", span, message).with_hint(hint))
    };
    messages.into_iter().filter_map(warning).collect()
}
