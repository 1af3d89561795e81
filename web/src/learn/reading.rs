//! The text of a lesson or a sheet.

use amends_core::api::{Block, Inline};
use yew::prelude::*;

/// Draws the blocks. `live` draws each example and exercise, in the order of the text.
pub fn blocks(parts: &[Block], live: &mut dyn FnMut(&Block) -> Html) -> Html {
    parts.iter().map(|part| block(part, live)).collect()
}

fn block(part: &Block, live: &mut dyn FnMut(&Block) -> Html) -> Html {
    match part {
        Block::Heading(heading) => html! { <h3>{heading}</h3> },
        Block::Paragraph(parts) => html! { <p>{inlines(parts)}</p> },
        Block::List(items) => {
            html! { <ul class="bullets">for item in items { <li>{inlines(item)}</li> }</ul> }
        }
        Block::Items { first, items } => {
            let items: Html = items.iter().map(|item| html! { <li>{blocks(item, live)}</li> }).collect();
            match first {
                Some(first) => html! { <ol class="numbered" start={first.to_string()}>{items}</ol> },
                None => html! { <ul class="bullets">{items}</ul> },
            }
        }
        Block::Quote(parts) => html! { <blockquote>{blocks(parts, live)}</blockquote> },
        Block::Table(rows) => table(rows),
        Block::Code(code) => html! { <pre>{code}</pre> },
        Block::Rule => html! { <hr /> },
        Block::Example(..) | Block::Exercise { .. } => live(part),
        _ => Html::default(),
    }
}

fn table(rows: &[Vec<Vec<Inline>>]) -> Html {
    let Some((head, body)) = rows.split_first() else { return Html::default() };
    html! {
        <table class="plain-table">
            <thead><tr>for cell in head { <th scope="col">{inlines(cell)}</th> }</tr></thead>
            <tbody>for row in body { <tr>for cell in row { <td>{inlines(cell)}</td> }</tr> }</tbody>
        </table>
    }
}

/// A task or a hint.
pub fn sentence(text: &str) -> Html {
    inlines(&Inline::read(text))
}

fn inlines(parts: &[Inline]) -> Html {
    let part = |part: &Inline| match part {
        Inline::Code(code) => html! { <code>{code}</code> },
        Inline::Strong(text) => html! { <strong>{text}</strong> },
        Inline::Emphasis(text) => html! { <em>{text}</em> },
        Inline::Link { text, address } => {
            html! { <a href={address.clone()} target="_blank" rel="noopener noreferrer">{text}</a> }
        }
        Inline::Text(text) => Html::from(text),
        _ => Html::default(),
    };
    parts.iter().map(part).collect()
}
