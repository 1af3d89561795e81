//! A picture as plain data, which the SVG writer and the page both render.

use super::lettering::LINE_HEIGHT;
use super::{Point, Rect};
use crate::text::Span;
use serde::{Deserialize, Serialize};
use std::fmt::Write;

/// Shapes with classes. How a class looks is said once, in `drawing.css`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Drawing {
    /// What it shows, in a few words.
    pub title: String,
    /// In pixels.
    pub width: i32,
    /// In pixels.
    pub height: i32,
    /// From the back to the front.
    pub parts: Vec<Part>,
    /// What to keep in view when the whole does not fit.
    pub focus: Option<Point>,
}

/// The shapes that make one thing, such as a state or an arrow with its label.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Part {
    /// CSS classes, with spaces between them.
    pub class: String,
    /// What pointing at it should light up or choose.
    pub refers: Option<Reference>,
    /// The thing in words, for a tooltip or a screen reader. It may be empty.
    pub hint: String,
    /// From the back to the front.
    pub shapes: Vec<Shape>,
}

/// What a part stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Reference {
    /// A position among the states that are drawn.
    State(u32),
    /// A place in the subject's text.
    Source(Span),
    /// The sign that opens (`true`) or folds the box of the activity with this number.
    #[doc(hidden)]
    Fold(u32, bool),
}

/// One element of a drawing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Shape {
    /// A class, an area and the radius of its corners.
    Box(String, Rect, i32),
    /// A class and SVG path data.
    Path(String, String),
    /// A class, a point on the baseline and the text, which is centred unless the class has `start`.
    Text(String, Point, String),
}

/// A shape as an SVG element. Nothing in it is escaped yet.
pub struct Element<'a> {
    /// The element's name.
    pub tag: &'static str,
    /// Names and values.
    pub attributes: Vec<(&'static str, String)>,
    /// Its content, which may be empty.
    pub text: &'a str,
}

impl Shape {
    /// The one rendering that the SVG writer and the page share.
    pub fn element(&self) -> Element<'_> {
        let numbers =
            |list: &[(&'static str, i32)]| list.iter().map(|&(name, n)| (name, n.to_string())).collect();
        let (tag, class, mut attributes, text): (_, _, Vec<_>, _) = match self {
            Shape::Box(class, Rect { x, y, width, height }, radius) => {
                let size = [("x", *x), ("y", *y), ("width", *width), ("height", *height), ("rx", *radius)];
                ("rect", class, numbers(&size), "")
            }
            Shape::Path(class, data) => ("path", class, vec![("d", data.clone())], ""),
            Shape::Text(class, at, text) => {
                ("text", class, numbers(&[("x", at.x), ("y", at.y)]), text.as_str())
            }
        };
        attributes.extend((!class.is_empty()).then(|| ("class", class.clone())));
        Element { tag, attributes, text }
    }
}

impl Drawing {
    pub(crate) fn new(title: impl Into<String>, width: i32, height: i32, parts: Vec<Part>) -> Drawing {
        Drawing { title: title.into(), width, height, parts, focus: None }
    }

    #[cfg(test)]
    pub(crate) fn texts(&self) -> Vec<&str> {
        let shapes = self.parts.iter().flat_map(|part| &part.shapes);
        shapes.map(|shape| shape.element().text).filter(|text| !text.is_empty()).collect()
    }
}

impl Part {
    pub(crate) fn new(class: impl Into<String>) -> Part {
        Part { class: class.into(), ..Part::default() }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Part {
        Part { hint: hint.into(), ..self }
    }

    pub(crate) fn refers(self, reference: Reference) -> Part {
        Part { refers: Some(reference), ..self }
    }

    pub(crate) fn rect(self, class: &str, area: Rect, radius: i32) -> Part {
        self.with(Shape::Box(class.into(), area, radius))
    }

    /// Text whose middle is at the height of the point.
    pub(crate) fn text(self, class: &str, at: Point, text: impl Into<String>) -> Part {
        self.with(Shape::Text(class.into(), at.moved(0, 4), text.into()))
    }

    /// Lines of text, one under another, around the point.
    pub(crate) fn lines(self, class: &str, centre: Point, lines: Vec<String>) -> Part {
        let first = centre.moved(0, LINE_HEIGHT * (1 - lines.len() as i32) / 2);
        let rows = (0..).zip(lines);
        rows.fold(self, |part, (row, line)| part.text(class, first.moved(0, row * LINE_HEIGHT), line))
    }

    pub(crate) fn path(self, class: &str, data: String) -> Part {
        self.with(Shape::Path(class.into(), data))
    }

    /// Takes the other's shapes. A path goes on one of its own class, if there is one.
    pub(crate) fn absorb(&mut self, other: Part) {
        for shape in other.shapes {
            let joined = self.shapes.iter_mut().any(|own| match (own, &shape) {
                (Shape::Path(own, data), Shape::Path(class, more)) if own == class => {
                    data.push_str(more);
                    true
                }
                _ => false,
            });
            self.shapes.extend((!joined).then_some(shape));
        }
    }

    pub(crate) fn line(self, class: &str, points: &[Point]) -> Part {
        self.path(class, polyline(points))
    }

    pub(crate) fn polygon(self, class: &str, corners: &[Point]) -> Part {
        self.path(class, polyline(corners) + "Z")
    }

    /// A line with a head at its last point.
    pub(crate) fn arrow(self, points: &[Point]) -> Part {
        match *points {
            [.., from, tip] => self.line("wire", points).head(from, tip),
            _ => self,
        }
    }

    /// The head of an arrow that comes from the direction of `from`.
    pub(crate) fn head(self, from: Point, tip: Point) -> Part {
        let (dx, dy) = ((tip.x - from.x) as f32, (tip.y - from.y) as f32);
        let length = dx.hypot(dy).max(1.0);
        let corner = |aside: f32| {
            let (x, y) = ((-8.0 * dx - aside * dy) / length, (-8.0 * dy + aside * dx) / length);
            tip.moved(x.round() as i32, y.round() as i32)
        };
        self.polygon("tip", &[tip, corner(3.0), corner(-3.0)])
    }

    fn with(mut self, shape: Shape) -> Part {
        self.shapes.push(shape);
        self
    }
}

fn polyline(points: &[Point]) -> String {
    let mut data = String::new();
    for (index, point) in points.iter().enumerate() {
        let _ = write!(data, "{}{point}", if index == 0 { 'M' } else { 'L' });
    }
    data
}
