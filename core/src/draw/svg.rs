//! A drawing as an SVG file that needs nothing else.

use super::{Drawing, Element, Part, Point, text_width};
use std::fmt::{Display, Formatter, Result, Write};

const STYLE: &str = include_str!("drawing.css");

impl Drawing {
    /// The drawing as a file that needs nothing else, in light colours.
    pub fn svg(&self) -> String {
        File(self).to_string()
    }

    /// The drawing with a line of text under it, for a file that will be seen without the page around it.
    pub(crate) fn with_footnote(mut self, note: &str) -> Drawing {
        const MARGIN: i32 = 12;
        self.parts.push(Part::new("footnote").text("start", Point::new(MARGIN, self.height + MARGIN), note));
        self.width = self.width.max(text_width(note) + 2 * MARGIN);
        self.height += 2 * MARGIN + MARGIN / 2;
        self
    }
}

struct File<'a>(&'a Drawing);

impl Display for File<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let Drawing { title, width, height, parts, .. } = self.0;
        let size = format!(r#"width="{width}" height="{height}""#);
        let namespace = r#"xmlns="http://www.w3.org/2000/svg""#;
        writeln!(
            out,
            r#"<svg {namespace} class="drawing" role="img" {size} viewBox="0 0 {width} {height}">"#
        )?;
        writeln!(out, "<title>{}</title>\n<style>{}</style>", Escaped(title), Escaped(&fixed_style()))?;
        writeln!(out, r#"<rect class="paper" {size}/>"#)?;
        for part in parts {
            write!(out, r#"<g class="{}">"#, Escaped(&part.class))?;
            if !part.hint.is_empty() {
                write!(out, "<title>{}</title>", Escaped(&part.hint))?;
            }
            for shape in &part.shapes {
                let Element { tag, attributes, text } = shape.element();
                write!(out, "<{tag}")?;
                attributes
                    .iter()
                    .try_for_each(|(name, value)| write!(out, r#" {name}="{}""#, Escaped(value)))?;
                write!(out, ">{}</{tag}>", Escaped(text))?;
            }
            writeln!(out, "</g>")?;
        }
        writeln!(out, "</svg>")
    }
}

/// The style sheet with each `var(--name, colour)` replaced by its colour, since slide programs know no variables.
pub(super) fn fixed_style() -> String {
    let after_comment = |piece: &'static str| piece.split_once("*/").map_or(piece, |(_comment, rules)| rules);
    let rules: String = STYLE.split("/*").map(after_comment).collect();
    let mut pieces = rules.split("var(");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces
        .filter_map(|piece| piece.split_once(", "))
        .fold(first, |all, (_, rest)| all + &rest.replacen(')', "", 1))
}

struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        self.0.chars().try_for_each(|c| match c {
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '&' => out.write_str("&amp;"),
            '"' => out.write_str("&quot;"),
            '\n' | '\t' => out.write_char(c),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(c),
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::draw::{Drawing, Part, Point};

    #[test]
    fn text_stays_text_and_colours_are_fixed() {
        let text = "</text><b c=\"d\">&\u{1}";
        let part = Part::new("note").hint(text).text("", Point::new(1, 2), text);
        let svg = Drawing::new(text, 9, 9, vec![part]).svg();
        assert_eq!(svg.matches("&lt;/text&gt;&lt;b c=&quot;d&quot;&gt;&amp;\u{fffd}").count(), 3);
        assert!(svg.contains(".paper { fill: #fff; }") && !svg.contains("var("));
    }
}
