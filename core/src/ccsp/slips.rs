//! Texts that are cCSP, or nearly, but were most likely meant as something else.

use super::syntax::{Name, Process, Program, RESERVED};
use crate::text::spellings::nearest;
use crate::text::{Diagnostic, Span};
use indexmap::IndexSet;

/// Declarations that only CSPm has, when a name follows them.
const CSPM_DECLARATIONS: &[&str] = &["channel", "datatype", "nametype", "subtype", "assert", "include"];
const CSPM_OPERATORS: &[&str] = &["|||", "|~|", "[T=", "[F=", "[FD=", "{-", "{|", "\\ {", "\\{"];

/// The error of a text that cannot be read, or a better one if the text is CSPm.
pub fn or_cspm(error: Diagnostic, text: &str) -> Diagnostic {
    let mut code = text.lines().map(|line| line.split("--").next().unwrap_or_default().trim_start());
    let sign = code.find_map(|line| {
        let declares = |word: &&&str| line.strip_prefix(**word).is_some_and(|rest| rest.starts_with(' '));
        let declaration = CSPM_DECLARATIONS.iter().find(declares);
        declaration.or_else(|| CSPM_OPERATORS.iter().find(|operator| line.contains(**operator)))
    });
    let Some(sign) = sign.filter(|_| !error.is_limit()) else { return error };
    let message = format!("`{sign}` is CSPm, the language of FDR, which Amends does not read");
    Diagnostic::error("syntax", error.span, message).with_hint(
        "Amends reads compensating CSP, which declares no channels, and has `a -> P`, `[]`, `||` and `[| a |]`",
    )
}

/// Warnings about events that look like processes, and about sets that are not declared.
pub fn warnings(program: &Program, text: &str) -> Vec<Diagnostic> {
    let mut terms = Vec::new();
    let mut copy = program.clone();
    let bodies = copy.definitions.iter_mut().map(|definition| &mut definition.body).chain(&mut copy.main);
    bodies.for_each(|body| gather(body, Span::default(), &mut terms));
    let names = Names {
        processes: program.definitions.iter().map(|definition| &*definition.name).collect(),
        sets: program.sets.iter().map(|set| &*set.name).collect(),
        channels: terms.iter().filter_map(|(term, _)| term.channel()).collect(),
    };
    let has_lower_case = names.channels.iter().any(|name| name.starts_with(char::is_lowercase));
    let mut warned = IndexSet::new();
    let mut warnings = Vec::new();
    for (term, span) in &terms {
        let is_quoted = text[span.start as usize..].starts_with('"');
        let slip = match term {
            Found::Event(_, _) if is_quoted => None,
            Found::Event(name, fields) if fields.is_empty() => names.undefined_process(name, has_lower_case),
            Found::Event(name, fields) => names.prefixes(name, fields),
            Found::Synchronised(entry) => names.undefined_set(entry),
        };
        if let Some((message, hint)) = slip.filter(|(message, _)| warned.insert(message.clone())) {
            warnings.push(Diagnostic::warning("undefined", *span, message).with_hint(hint));
        }
    }
    warnings
}

enum Found {
    /// A channel and its fields.
    Event(Name, Vec<Name>),
    /// A channel or a set on which two processes synchronise.
    Synchronised(Name),
}

impl Found {
    fn channel(&self) -> Option<&str> {
        if let Found::Event(channel, _) = self { Some(channel) } else { None }
    }
}

fn gather(process: &mut Process, mut span: Span, found: &mut Vec<(Found, Span)>) {
    match process {
        Process::At(place, _) => span = *place,
        Process::Event(channel, fields) => {
            let fields = fields.iter().map(|field| field.name().clone()).collect();
            found.push((Found::Event(channel.clone(), fields), span));
        }
        Process::Synchronised(_, entries, _) => {
            found.extend(entries.iter().map(|entry| (Found::Synchronised(entry[0].clone()), span)));
        }
        _ => {}
    }
    process.parts_mut().into_iter().for_each(|part| gather(part, span, found));
}

/// A message and its hint.
type Slip = (String, String);

struct Names<'a> {
    processes: IndexSet<&'a str>,
    sets: IndexSet<&'a str>,
    channels: IndexSet<&'a str>,
}

impl Names<'_> {
    /// A capital stands out only among events in lower case: the paper capitalises all of its own.
    fn undefined_process(&self, name: &str, has_lower_case: bool) -> Option<Slip> {
        if !name.starts_with(char::is_uppercase) {
            return None;
        }
        let near = nearest(name, self.processes.iter().chain(RESERVED).copied());
        let is_keyword = near.is_some_and(|near| near.eq_ignore_ascii_case(name));
        if !has_lower_case && !is_keyword && name.contains(char::is_lowercase) {
            return None;
        }
        let hint = match near {
            _ if name == "STOP" => {
                "cCSP has no `STOP`: `SKIP` finishes, and `STOP = a [| a |] SKIP` is stuck".into()
            }
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("define it with `{name} = …`, or write \"{name}\" if it is meant as an event"),
        };
        Some((format!("`{name}` is not defined, so it is read as an event"), hint))
    }

    /// `on.off.Lamp`, as in CCS.
    fn prefixes(&self, channel: &Name, fields: &[Name]) -> Option<Slip> {
        // An operation of a BPEL process is often named like the scope around it.
        if ["receive", "reply", "invoke"].contains(&&**channel) {
            return None;
        }
        let last = fields.last().filter(|last| self.processes.contains(&***last))?;
        let parts: Vec<&str> = std::iter::once(channel).chain(fields).map(|part| &**part).collect();
        let message = format!("`{}` is one event, which does not go on as `{last}`", parts.join("."));
        Some((message, format!("write `{}`, or read the text as CCS", parts.join(" -> "))))
    }

    fn undefined_set(&self, name: &str) -> Option<Slip> {
        let is_known = self.sets.contains(name) || self.channels.contains(name);
        (!is_known && name.starts_with(char::is_uppercase)).then(|| {
            let message = format!("`{name}` is neither a set nor a channel, so nothing synchronises on it");
            (message, format!("define it with `set {name} = {{…}}`"))
        })
    }
}
