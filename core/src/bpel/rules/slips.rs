//! Slips that break no numbered rule, and yet make a process mean less than it seems to.

use crate::bpel::parse::vocabulary::{ACTIVITIES, is_ellipsis};
use crate::bpel::syntax::{Kind, Process};
use crate::bpel::xml::{Element, Node};
use crate::text::{Diagnostic, Span};
use rustc_hash::FxHashSet;

/// Beside the activities, the elements that hold only other elements. The nameless one is around a fragment.
#[rustfmt::skip]
const HOLDERS: &[&str] = &[
    "", "case", "catch", "catchAll", "compensationHandler", "copy", "correlations", "correlationSets", "else",
    "elseif", "eventHandlers", "faultHandlers", "flowN", "fromParts", "links", "messageExchanges", "onAlarm",
    "onEvent", "onMessage", "otherwise", "partnerLinks", "process", "sources", "targets", "terminationHandler",
    "then", "toParts", "variables",
];

/// The most characters of a stray text that its warning quotes.
const QUOTED: usize = 30;

/// Text where only elements belong. An element that has lost its `<` is such a text.
pub fn stray_text(element: &Element) -> Vec<Diagnostic> {
    if !ACTIVITIES.contains(&element.local()) && !HOLDERS.contains(&element.local()) {
        return Vec::new();
    }
    let texts = element.children.iter().filter_map(|node| match node {
        Node::Text(text, span) => Some((text, *span)),
        Node::Element(_) => None,
    });
    // A browser's view of XML puts `-` or `+` before each element that it can fold.
    let is_blank = |text: &str| matches!(text.trim(), "" | "-" | "+");
    let is_stray = |text: &str| text.contains("/>") || !(is_blank(text) || is_ellipsis(text));
    texts.filter(|(text, _)| is_stray(text)).map(|(text, span)| warning(text, span)).collect()
}

fn warning(text: &str, span: Span) -> Diagnostic {
    let line = text.trim().lines().next().unwrap_or_default().replace('`', "'");
    let start: String = line.chars().take(QUOTED).collect();
    let more = if start.len() < text.trim().len() { "…" } else { "" };
    let message = format!("the text `{start}{more}` is not part of any activity, and is ignored");
    let hint = if text.contains('>') {
        "is a `<` missing before it?"
    } else {
        "a comment is written `<!-- … -->`"
    };
    Diagnostic::warning("ignored", span, message).with_hint(hint)
}

/// The replies to an operation that nothing receives.
pub fn unmatched_replies(process: &Process) -> Vec<Diagnostic> {
    let received: FxHashSet<_> = process.inbound().map(|it| (&it.partner_link, &it.operation)).collect();
    let unmatched = process.activities.iter().filter_map(|activity| {
        let Kind::Reply { message, .. } = &activity.kind else { return None };
        let (link, operation) = (&message.partner_link, &message.operation);
        let text =
            format!("nothing receives `{operation}` from `{link}`, so this reply raises `missingRequest`");
        (!received.contains(&(link, operation)))
            .then(|| Diagnostic::warning("unmatched-reply", activity.span, text))
    });
    unmatched.collect()
}
