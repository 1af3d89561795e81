//! From Markdown to the blocks of a lesson.

use super::fence::Fence;
use crate::api::{Block, Inline, Lesson, Rejection, Span};
use crate::text::Diagnostic;
use pulldown_cmark::{CodeBlockKind, Event, LinkType, OffsetIter, Options, Parser, Tag};
use std::iter::Peekable;

/// How deep lists, quotes and styles may be nested. It keeps every recursion over a lesson inside the stack.
const MAX_DEPTH: usize = 20;

/// A lesson, with the places of what its students may not be meant to see.
pub struct Document {
    pub lesson: Lesson,
    /// The fence of each of [`Lesson::live_blocks`].
    pub fences: Vec<Span>,
    /// Comments and front matter, which are never shown.
    pub notes: Vec<Span>,
    pub warnings: Vec<Diagnostic>,
}

pub fn read(text: &str) -> Result<Document, Rejection> {
    let body = text.trim_start_matches('\u{feff}');
    let mut options = Options::ENABLE_TABLES;
    // Further down, two rules with text between them would pass for front matter too.
    options.set(Options::ENABLE_YAML_STYLE_METADATA_BLOCKS, body.starts_with("---"));
    let mut reader = Reader {
        text,
        events: Parser::new_ext(body, options).into_offset_iter().peekable(),
        skipped: text.len() - body.len(),
        depth: 0,
        fences: Vec::new(),
        notes: Vec::new(),
        problems: Vec::new(),
    };
    let mut blocks = reader.blocks().into_iter();
    let title = match blocks.next() {
        Some(Block::Heading(title)) => title,
        _ => {
            let message = "a lesson or a sheet starts with its title, such as `# Week 1`";
            reader.problems.push(Diagnostic::error("lesson", Span::default(), message));
            String::new()
        }
    };
    if reader.problems.iter().any(Diagnostic::is_error) {
        return Err(Rejection::of(text, reader.problems));
    }
    let lesson = Lesson { title, blocks: blocks.collect() };
    Ok(Document { lesson, fences: reader.fences, notes: reader.notes, warnings: reader.problems })
}

struct Reader<'a> {
    text: &'a str,
    events: Peekable<OffsetIter<'a>>,
    /// The length of the byte order mark, which the parser is not given.
    skipped: usize,
    depth: usize,
    fences: Vec<Span>,
    notes: Vec<Span>,
    problems: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<(Event<'a>, Span)> {
        let (event, range) = self.events.next()?;
        let span = Span::new(range.start + self.skipped, range.end + self.skipped);
        match event {
            Event::Start(_) => self.depth += 1,
            Event::End(_) => self.depth -= 1,
            _ => {}
        }
        if self.depth <= MAX_DEPTH {
            return Some((event, span));
        }
        self.problems.push(Diagnostic::limit(span, format!("this is nested deeper than {MAX_DEPTH} levels")));
        self.events.by_ref().for_each(drop);
        None
    }

    /// The next event inside the element that is open. Its end is taken, and gives `None`.
    fn inside(&mut self) -> Option<(Event<'a>, Span)> {
        self.next().filter(|(event, _)| !matches!(event, Event::End(_)))
    }

    /// Reads each child of the element that is open.
    fn children<T>(&mut self, read: fn(&mut Self) -> T) -> Vec<T> {
        let mut children = Vec::new();
        while self.inside().is_some() {
            children.push(read(self));
        }
        children
    }

    fn blocks(&mut self) -> Vec<Block> {
        let mut blocks = Vec::new();
        loop {
            // An item of a tight list holds its text with no paragraph around it.
            blocks.extend(paragraph(self.running_text()));
            match self.inside() {
                Some((Event::Start(tag), span)) => blocks.extend(self.block(tag, span)),
                Some((Event::Rule, _)) => blocks.push(Block::Rule),
                Some(_) => {}
                None => return blocks,
            }
        }
    }

    fn block(&mut self, tag: Tag<'a>, span: Span) -> Option<Block> {
        match tag {
            Tag::Heading { .. } => Some(Block::Heading(plain(&self.inlines()))),
            Tag::BlockQuote(_) => Some(Block::Quote(self.blocks())),
            Tag::List(first) => Some(list(first, self.children(Self::blocks))),
            Tag::Table(_) => Some(Block::Table(self.children(|row| row.children(Self::inlines)))),
            Tag::CodeBlock(CodeBlockKind::Fenced(info)) => self.fenced(&info, span),
            Tag::CodeBlock(CodeBlockKind::Indented) => Some(code(&self.verbatim())),
            Tag::MetadataBlock(_) => {
                self.verbatim();
                self.notes.push(span);
                None
            }
            Tag::HtmlBlock => {
                self.verbatim();
                // Markup is never obeyed. In a text on BPEL it is most likely a piece of a process.
                let shown = self.without_comments(span);
                (!shown.trim().is_empty()).then(|| code(&shown))
            }
            _ => paragraph(self.inlines()),
        }
    }

    fn fenced(&mut self, info: &str, span: Span) -> Option<Block> {
        let body = self.verbatim();
        let fence = Fence { info, body: &body, span, text: self.text };
        let block = fence.read(&mut self.problems)?;
        self.fences.extend(block.scene().map(|_| span));
        Some(block)
    }

    fn verbatim(&mut self) -> String {
        let mut text = String::new();
        while let Some((event, _)) = self.inside() {
            if let Event::Text(more) = event {
                text.push_str(&more);
            }
        }
        text
    }

    fn without_comments(&mut self, span: Span) -> String {
        let end = span.end as usize;
        let mut at = span.start as usize;
        let mut shown = String::new();
        while let Some(start) = self.text[at..end].find("<!--").map(|found| at + found) {
            shown.push_str(&self.text[at..start]);
            at = self.text[start..end].find("-->").map_or(end, |found| start + found + "-->".len());
            self.notes.push(Span::new(start, at));
        }
        shown + &self.text[at..end]
    }

    /// The running text of the element that is open, up to its end.
    fn inlines(&mut self) -> Vec<Inline> {
        let parts = self.running_text();
        self.inside();
        parts
    }

    fn running_text(&mut self) -> Vec<Inline> {
        let mut parts = Vec::new();
        while self.events.peek().is_some_and(|(event, _)| is_running_text(event)) {
            let Some((event, span)) = self.next() else { break };
            for part in self.inline(event, span) {
                match (parts.last_mut(), part) {
                    (Some(Inline::Text(text)), Inline::Text(more)) => text.push_str(&more),
                    (_, part) => parts.push(part),
                }
            }
        }
        parts
    }

    fn inline(&mut self, event: Event<'a>, span: Span) -> Vec<Inline> {
        match event {
            Event::Text(text) => vec![Inline::Text(text.into_string())],
            Event::Code(code) => vec![Inline::Code(code.into_string())],
            Event::InlineHtml(_) => vec![Inline::Text(self.without_comments(span))],
            Event::Start(Tag::Strong) => styled(self.inlines(), Inline::Strong),
            Event::Start(Tag::Emphasis) => styled(self.inlines(), Inline::Emphasis),
            Event::Start(Tag::Link { link_type: LinkType::Email, dest_url, .. }) => {
                link(self.inlines(), &format!("mailto:{dest_url}"))
            }
            // Nothing is loaded from another site, so a picture is a link to it.
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                link(self.inlines(), &dest_url)
            }
            _ => vec![Inline::Text(" ".into())],
        }
    }
}

fn is_running_text(event: &Event) -> bool {
    match event {
        Event::Start(tag) => {
            matches!(tag, Tag::Strong | Tag::Emphasis | Tag::Link { .. } | Tag::Image { .. })
        }
        Event::End(_) | Event::Rule => false,
        _ => true,
    }
}

fn paragraph(parts: Vec<Inline>) -> Option<Block> {
    (!parts.is_empty()).then_some(Block::Paragraph(parts))
}

pub fn code(text: &str) -> Block {
    Block::Code(text.strip_suffix('\n').unwrap_or(text).into())
}

fn list(first: Option<u64>, items: Vec<Vec<Block>>) -> Block {
    let running_text = |item: &Vec<Block>| match &item[..] {
        [Block::Paragraph(parts)] => Some(parts.clone()),
        _ => None,
    };
    match items.iter().map(running_text).collect() {
        Some(texts) if first.is_none() => Block::List(texts),
        _ => Block::Items { first: first.and_then(|number| number.try_into().ok()), items },
    }
}

fn plain(parts: &[Inline]) -> String {
    parts.iter().map(Inline::text).collect()
}

fn styled(parts: Vec<Inline>, style: fn(String) -> Inline) -> Vec<Inline> {
    let restyle = |part| match part {
        Inline::Text(text) => style(text),
        other => other,
    };
    parts.into_iter().map(restyle).collect()
}

/// A sheet may come from anyone, so an address that could run a script is only text.
fn link(parts: Vec<Inline>, address: &str) -> Vec<Inline> {
    let before_path = address.split(['/', '?', '#']).next().unwrap_or_default();
    let scheme = before_path.split_once(':').map(|(scheme, _)| scheme.to_ascii_lowercase());
    if !matches!(scheme.as_deref(), None | Some("http" | "https" | "mailto")) {
        return parts;
    }
    let text = if parts.is_empty() { address.into() } else { plain(&parts) };
    vec![Inline::Link { text, address: address.into() }]
}
