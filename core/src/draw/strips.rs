//! Folds a long layout into strips that stand side by side, as a road winds up a hill.
//!
//! A layout always runs down. Every other strip is turned by half a circle, so arrows that pass from one strip
//! to the next make nested bends and do not cross.

use super::{Direction, Point, Rect};
use std::fmt::Write;

const MARGIN: i32 = 12;
const GUTTER: i32 = 24;
/// How far the handles of the widest bend reach beyond its strips. The curve itself stays within three quarters.
const BEND: i32 = 56;
/// A cut moves this far from its even place to spare one arrow the bend.
const SPARING: i32 = 40;

struct Strip {
    /// Its part of the layout.
    area: Rect,
    /// Where that part's top left corner goes, or its bottom right corner if the strip is turned.
    corner: Point,
}

pub struct Strips {
    direction: Direction,
    strips: Vec<Strip>,
    pub width: i32,
    pub height: i32,
}

impl Strips {
    /// `things` are all that the layout holds. `gaps` has a height at which to cut, for each arrow that passes it.
    pub fn new(things: &[Rect], gaps: &[i32], count: i32, direction: Direction) -> Strips {
        let top = things.iter().map(|thing| thing.y).min().unwrap_or(0);
        let bottom = things.iter().map(|thing| thing.bottom()).max().unwrap_or(0);
        let even_places = (1..count).map(|index| top + (bottom - top) * index / count);
        let mut edges = vec![top];
        for place in even_places {
            let cut = best_cut(gaps, place).filter(|cut| edges.last() < Some(cut));
            edges.extend(cut);
        }
        edges.push(bottom);

        let mut strips: Vec<Strip> = Vec::new();
        let (mut left, mut level) = (MARGIN, 0);
        for (index, ends) in edges.windows(2).enumerate() {
            let area = extent(things, ends[0], ends[1]);
            let next_level = if is_turned(index) { level - area.height } else { level + area.height };
            strips.push(Strip { area, corner: Point::new(left, level.min(next_level)) });
            left += area.width + GUTTER;
            level = next_level;
        }

        let room_for_bends = |has_bends: bool| if has_bends { BEND * 3 / 4 } else { 0 };
        let highest = strips.iter().map(|strip| strip.corner.y).min().unwrap_or(0);
        let drop = MARGIN + room_for_bends(strips.len() > 2) - highest;
        strips.iter_mut().for_each(|strip| strip.corner.y += drop);
        let lowest = strips.iter().map(|strip| strip.corner.y + strip.area.height).max().unwrap_or(0);
        let length = lowest + room_for_bends(strips.len() > 1) + MARGIN;
        let (width, height) = direction.turn((left - GUTTER + MARGIN, length));
        Strips { direction, strips, width, height }
    }

    /// Where a point of the layout is drawn.
    pub fn place(&self, point: Point) -> Point {
        self.place_in(self.strip_at(point.y), point)
    }

    /// Starts a line at a point of the layout.
    pub fn pen(&self, start: Point) -> Pen<'_> {
        Pen {
            strips: self,
            data: format!("M{}", self.place(start)),
            x: start.x,
            strip: self.strip_at(start.y),
        }
    }

    fn strip_at(&self, y: i32) -> usize {
        self.strips[1..].partition_point(|strip| strip.area.y < y)
    }

    fn place_in(&self, index: usize, point: Point) -> Point {
        let Strip { area, corner } = self.strips[index];
        let placed = if is_turned(index) {
            corner.moved(area.right() - point.x, area.bottom() - point.y)
        } else {
            corner.moved(point.x - area.x, point.y - area.y)
        };
        let (x, y) = self.direction.turn((placed.x, placed.y));
        Point::new(x, y)
    }
}

fn is_turned(strip: usize) -> bool {
    strip % 2 == 1
}

fn best_cut(gaps: &[i32], place: i32) -> Option<i32> {
    let arrows_at = |gap: i32| gaps.iter().filter(|&&other| other == gap).count() as i32;
    gaps.iter().copied().min_by_key(|&gap| (gap - place).abs() + SPARING * arrows_at(gap))
}

/// The box around what lies between two heights.
fn extent(things: &[Rect], top: i32, bottom: i32) -> Rect {
    let within = || things.iter().filter(|thing| top <= thing.bottom() && thing.y <= bottom);
    let left = within().map(|thing| thing.x).min().unwrap_or(0);
    let right = within().map(|thing| thing.right()).max().unwrap_or(0);
    Rect::new(left, top, right - left, bottom - top)
}

/// Draws a line that is given in the layout's coordinates, with a bend wherever it passes a cut.
pub struct Pen<'a> {
    strips: &'a Strips,
    data: String,
    x: i32,
    strip: usize,
}

impl Pen<'_> {
    /// Goes straight up or down.
    pub fn line(&mut self, to: Point) {
        self.enter(self.strips.strip_at(to.y));
        let _ = write!(self.data, "L{}", self.strips.place_in(self.strip, to));
    }

    /// A curve lies between two layers, so it passes no cut.
    pub fn curve(&mut self, first: Point, second: Point, to: Point) {
        self.enter(self.strips.strip_at((first.y + second.y) / 2));
        let [first, second, end] = [first, second, to].map(|point| self.strips.place_in(self.strip, point));
        let _ = write!(self.data, "C{first} {second} {end}");
        self.x = to.x;
    }

    pub fn path(self) -> String {
        self.data
    }

    fn enter(&mut self, strip: usize) {
        while self.strip != strip {
            let (next, onward) = if strip > self.strip { (self.strip + 1, 1) } else { (self.strip - 1, -1) };
            let cut = Point::new(self.x, self.strips.strips[next.max(self.strip)].area.y);
            let (leaving, arriving) =
                (self.strips.place_in(self.strip, cut), self.strips.place_in(next, cut));
            let span = (leaving.x - arriving.x).abs() + (leaving.y - arriving.y).abs();
            let reach = onward * (20 + span / 8).min(BEND);
            let first = self.strips.place_in(self.strip, cut.moved(0, reach));
            let second = self.strips.place_in(next, cut.moved(0, -reach));
            let _ = write!(self.data, "L{leaving}C{first} {second} {arriving}");
            self.strip = next;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_things_of_a_long_chain_stay_apart_and_inside_however_it_is_folded() {
        let things: Vec<Rect> = (0..20).map(|row| Rect::new(0, 50 * row, 40, 40)).collect();
        let gaps: Vec<i32> = things[..19].iter().map(|thing| thing.bottom()).collect();
        for direction in [Direction::Down, Direction::Across] {
            for count in 1..5 {
                let strips = Strips::new(&things, &gaps, count, direction);
                let placed: Vec<Rect> =
                    things.iter().map(|thing| Rect::around(strips.place(thing.centre()), 40, 40)).collect();
                for (index, area) in placed.iter().enumerate() {
                    assert!(area.x >= 0 && area.right() <= strips.width);
                    assert!(area.y >= 0 && area.bottom() <= strips.height);
                    assert!(!placed[..index].iter().any(|other| other.overlaps(*area)));
                }
                assert!(strips.width.max(strips.height) < 1000 / count + 200);
            }
        }
    }
}
