//! A drawing as a TikZ picture. Each look is a named style, so a paper can change it in one place.

use super::paint::{Paint, Painter};
use super::{Typeset, characters, fitted};
use crate::draw::{Drawing, Part, Rect, Shape};
use indexmap::{IndexMap, IndexSet};

/// The size of a pixel, in points.
const PIXEL: f32 = 0.75;
/// TeX cannot count to a much greater length, in pixels, or hold many more shapes on one page.
const MAX_LENGTH: i32 = 12_000;
const MAX_SHAPES: usize = 5000;

/// `None` if the drawing is more than TeX can hold.
pub fn tikz(drawing: &Drawing) -> Option<Typeset> {
    let Drawing { width, height, parts, .. } = drawing;
    let shapes: usize = parts.iter().map(|part| part.shapes.len()).sum();
    if *width.max(height) > MAX_LENGTH || shapes > MAX_SHAPES {
        return None;
    }
    let mut picture = Picture { painter: Painter::new(), styles: IndexMap::new(), colours: IndexSet::new() };
    let commands: String = parts.iter().map(|part| picture.part(part)).collect();
    let styles: String =
        picture.styles.iter().map(|(look, name)| format!(",\n  {name}/.style={{{look}}}")).collect();
    let body = format!(
        "\\begin{{tikzpicture}}[x={PIXEL}pt, y=-{PIXEL}pt, line join=round{styles}]\n\
         \\useasboundingbox (0,0) rectangle ({width},{height});\n{commands}\\end{{tikzpicture}}"
    );
    let define = |colour: &String| format!("\\definecolor{{am{colour}}}{{HTML}}{{{colour}}}\n");
    Some(Typeset {
        setup: picture.colours.iter().map(define).collect(),
        page: Some([width, height].map(|&pixels| (pixels as f32 * PIXEL) as i32 + 2)),
        ..Typeset::new(format!("\\noindent{}", fitted(&body))).using("tikz")
    })
}

struct Picture {
    painter: Painter,
    /// The name of each look.
    styles: IndexMap<String, String>,
    colours: IndexSet<String>,
}

impl Picture {
    fn part(&mut self, part: &Part) -> String {
        part.shapes.iter().map(|shape| self.shape(&part.class, shape)).collect()
    }

    fn shape(&mut self, part: &str, shape: &Shape) -> String {
        let (Shape::Box(class, ..) | Shape::Path(class, _) | Shape::Text(class, ..)) = shape;
        let style = self.style(part, shape.element().tag, class);
        match shape {
            Shape::Box(_, Rect { x, y, width, height }, radius) => {
                let radius = *radius.min(&(width.min(height) / 2)) as f32 * PIXEL;
                format!(
                    "\\path[{style}, rounded corners={radius}pt] ({x},{y}) rectangle +({width},{height});\n"
                )
            }
            Shape::Path(_, data) => format!("\\path[{style}]{};\n", path(data)),
            Shape::Text(_, at, text) => {
                format!("\\node[{style}] at ({},{}) {{{}}};\n", at.x, at.y, characters::text(text))
            }
        }
    }

    /// The name of the shape's style, after the classes of the first shape that has this look.
    fn style(&mut self, part: &str, tag: &str, class: &str) -> String {
        let paint = self.painter.paint(part, tag, class);
        self.colours.extend(["fill", "stroke"].into_iter().filter_map(|property| paint.colour(property)));
        let look = if tag == "text" { lettering(&paint) } else { brush(&paint) };
        let words = ["am", part, if class.is_empty() { tag } else { class }];
        let name = words.iter().flat_map(|words| words.split_whitespace()).collect::<Vec<_>>().join(" ");
        let is_taken = self.styles.values().any(|known| *known == name);
        let name = if is_taken { format!("{name} {tag}") } else { name };
        self.styles.entry(look).or_insert(name).clone()
    }
}

fn lettering(paint: &Paint) -> String {
    let pixels = paint.length("font-size").or(paint.length("font")).unwrap_or(13.0);
    // LaTeX's own fonts come in whole sizes.
    let size = (pixels * PIXEL).round();
    let is_bold = paint.get("font-weight").is_some_and(|weight| matches!(weight, "bold" | "600" | "700"));
    let weight = if is_bold { "\\bfseries" } else { "" };
    let is_code = paint.get("font").is_some_and(|font| font.contains("monospace"));
    let family = if is_code { "\\ttfamily" } else { "\\sffamily" };
    let anchor = match paint.get("text-anchor") {
        Some("start") => "base west",
        Some("end") => "base east",
        _ => "base",
    };
    let colour = paint.colour("fill").map(|colour| format!("text=am{colour}, ")).unwrap_or_default();
    format!(
        "{colour}anchor={anchor}, inner sep=0pt, font={family}{weight}\\fontsize{{{size}}}{{{size}}}\\selectfont"
    )
}

fn brush(paint: &Paint) -> String {
    let mut options = Vec::from_iter(paint.colour("fill").map(|colour| format!("fill=am{colour}")));
    if let Some(colour) = paint.colour("stroke") {
        let width = paint.length("stroke-width").unwrap_or(1.0) * PIXEL;
        options.push(format!("draw=am{colour}, line width={width}pt"));
    }
    let dashes =
        paint.get("stroke-dasharray").unwrap_or_default().split(' ').filter_map(|it| it.parse::<f32>().ok());
    if let [on, off] = dashes.map(|pixels| pixels * PIXEL).collect::<Vec<_>>()[..] {
        options.push(format!("dash pattern=on {on}pt off {off}pt"));
    }
    options.join(", ")
}

/// From SVG's path data. Drawings use only these commands of it, with absolute coordinates.
fn path(data: &str) -> String {
    let starts: Vec<usize> =
        data.match_indices(char::is_alphabetic).map(|(at, _)| at).chain([data.len()]).collect();
    let operation = |bounds: &[usize]| {
        let (command, arguments) = data[bounds[0]..bounds[1]].split_at(1);
        let numbers: Vec<&str> = arguments.split([' ', ',']).filter(|number| !number.is_empty()).collect();
        let points: Vec<String> = numbers.chunks(2).map(|point| format!("({})", point.join(","))).collect();
        match (command, &points[..]) {
            ("M", [to]) => format!(" {to}"),
            ("C", [first, second, to]) => format!(" .. controls {first} and {second} .. {to}"),
            ("Q", [control, to]) => format!(" .. controls {control} .. {to}"),
            ("Z", _) => " -- cycle".into(),
            _ => points.iter().map(|to| format!(" -- {to}")).collect(),
        }
    };
    starts.windows(2).map(operation).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::Point;

    #[test]
    fn a_shape_keeps_its_course_and_the_look_that_the_style_sheet_gives_it() {
        let wire = |class| Part::new(class).path("wire", "M0 0C1 2 3 4 5 6L7 8".into());
        let label = Part::new("").text("start", Point::new(1, 1), "50%");
        let text = tikz(&Drawing::new("", 9, 9, vec![wire(""), wire("silent"), label])).unwrap().snippet();
        assert!(
            text.contains("\\path[am wire] (0,0) .. controls (1,2) and (3,4) .. (5,6) -- (7,8);"),
            "{text}"
        );
        let style = |name: &str| text.lines().find(|line| line.contains(&format!("{name}/.style"))).unwrap();
        assert!(
            style("am silent wire").contains("dash pattern") && !style("am wire").contains("dash pattern")
        );
        assert!(style("am start").contains("anchor=base west") && text.contains("{50\\%}"));
    }
}
