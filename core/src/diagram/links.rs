//! Leads each link around the boxes and captions, along a grid, by an A* search.

use super::arrange::GRID;
use crate::draw::{Point, Rect};
use crate::model::Arrange;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// What it costs to step on a grid point, to turn, and to step on what is already drawn there.
const STEP: i32 = 2;
const TURN: i32 = 8;
const LINE: i32 = 18;
const SOLID: i32 = 200;
/// How many points the searches of one diagram may visit. After that, links go the direct way.
const BUDGET: usize = 150_000;

/// A grid point, and the direction in which it is reached.
type Pose = ([i32; 2], [i32; 2]);

pub struct Router {
    costs: FxHashMap<[i32; 2], i32>,
    budget: usize,
}

impl Router {
    pub fn new(has_links: bool) -> Router {
        Router { costs: FxHashMap::default(), budget: if has_links { BUDGET } else { 0 } }
    }

    pub fn avoid(&mut self, area: Rect) {
        self.charge(area, SOLID);
    }

    pub fn avoid_border(&mut self, area: Rect) {
        for (x, y) in [(area.x, area.y), (area.right(), area.bottom())] {
            self.charge(Rect { x, width: 0, ..area }, LINE);
            self.charge(Rect { y, height: 0, ..area }, LINE);
        }
    }

    fn charge(&mut self, area: Rect, cost: i32) {
        if self.budget > 0 {
            grid_points(area).for_each(|point| *self.costs.entry(point).or_default() += cost);
        }
    }

    /// The corners of a line from one box to the other, inside `bounds`.
    pub fn route(&mut self, from: Rect, to: Rect, bounds: Rect) -> Vec<Point> {
        let direct = || {
            let (start, end) = (Point::new(from.centre().x, from.bottom()), Point::new(to.centre().x, to.y));
            vec![start, start.moved(0, GRID), end.moved(0, -GRID - 2), end]
        };
        let Some(corners) = self.search(from, to, bounds) else { return direct() };
        corners.windows(2).for_each(|ends| self.charge(between(ends[0], ends[1]), LINE));
        corners
    }

    fn search(&mut self, from: Rect, to: Rect, bounds: Rect) -> Option<Vec<Point>> {
        let goals: Vec<Pose> = ports(to, -1).map(|(point, [dx, dy])| (point, [-dx, -dy])).collect();
        // Overestimating a little trades the best line for a quick search.
        let estimate = |[x, y]: [i32; 2]| {
            let distances = goals.iter().map(|(goal, _)| (goal[0] - x).abs() + (goal[1] - y).abs());
            (STEP + 1) * distances.min().unwrap_or(0)
        };
        let mut before = FxHashMap::<Pose, Option<Pose>>::default();
        let start = |pose: Pose| Reverse((estimate(pose.0), 0, pose, None));
        let mut open: BinaryHeap<_> = ports(from, 1).map(start).collect();
        while let Some(Reverse((_, cost, pose, previous))) = open.pop() {
            if before.contains_key(&pose) {
                continue;
            }
            before.insert(pose, previous);
            self.budget = self.budget.checked_sub(1)?;
            if previous.is_some() && goals.contains(&pose) {
                return Some(corners(std::iter::successors(Some(pose), |pose| before[pose])));
            }
            let ([x, y], [dx, dy]) = pose;
            let ways = [([dx, dy], 0), ([dy, dx], TURN), ([-dy, -dx], TURN)];
            for (way, turn) in ways.into_iter().take(if previous.is_some() { 3 } else { 1 }) {
                let next = ([x + way[0], y + way[1]], way);
                if (1..bounds.right() / GRID).contains(&next.0[0])
                    && (1..bounds.bottom() / GRID).contains(&next.0[1])
                {
                    let drawn = self.costs.get(&next.0).filter(|_| !goals.contains(&next));
                    let cost = cost + STEP + turn + drawn.unwrap_or(&0);
                    open.push(Reverse((cost + estimate(next.0), cost, next, Some(pose))));
                }
            }
        }
        None
    }

    /// A free place for a label beside the line, along its widest stretch if possible. It is then taken.
    pub fn room_beside(&mut self, line: &[Point], width: i32) -> Option<Point> {
        let width = width * 11 / 13;
        let beside = |ends: &[Point]| {
            let (dx, dy) = if ends[0].y == ends[1].y { (0, 9) } else { (width / 2 + 6, 0) };
            let points = grid_points(between(ends[0], ends[1])).map(|[x, y]| Point::new(x * GRID, y * GRID));
            points.flat_map(move |point| [point.moved(dx, -dy), point.moved(-dx, dy)])
        };
        let is_free = |area: &Rect| grid_points(*area).all(|point| !self.costs.contains_key(&point));
        let mut stretches: Vec<&[Point]> = line.windows(2).filter(|_| self.budget > 0).collect();
        stretches.arrange_by(|ends| Reverse(ends[0].x.abs_diff(ends[1].x)));
        let places = stretches.into_iter().flat_map(beside);
        let area = places.map(|centre| Rect::around(centre, width + 4, 12)).find(is_free)?;
        self.avoid(area);
        Some(area.centre())
    }
}

fn between(a: Point, b: Point) -> Rect {
    Rect::new(a.x.min(b.x), a.y.min(b.y), (a.x - b.x).abs(), (a.y - b.y).abs())
}

fn grid_points(area: Rect) -> impl Iterator<Item = [i32; 2]> {
    let range = |low: i32, high: i32| (low + GRID - 1) / GRID..=high / GRID;
    range(area.x, area.right()).flat_map(move |x| range(area.y, area.bottom()).map(move |y| [x, y]))
}

/// Where a link may leave a box: at its sides, and at its bottom (`down` is 1) or its top (−1).
fn ports(area: Rect, down: i32) -> impl Iterator<Item = Pose> {
    let [x, y] = [area.centre().x / GRID, area.centre().y / GRID];
    let end = if down > 0 { area.bottom() } else { area.y } / GRID;
    [-1, 1].into_iter().flat_map(move |aside| {
        [
            ([area.x / GRID, y + aside], [-1, 0]),
            ([area.right() / GRID, y + aside], [1, 0]),
            ([x + 3 * aside, end], [0, down]),
        ]
    })
}

/// The ends and turns of a line that is given backwards.
fn corners(backwards: impl Iterator<Item = Pose>) -> Vec<Point> {
    let mut poses: Vec<Pose> = backwards.collect();
    let start = poses.last().copied();
    poses.dedup_by_key(|pose| pose.1);
    start.iter().chain(poses.iter().rev()).map(|([x, y], _)| Point::new(x * GRID, y * GRID)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_goes_around_a_box_in_its_way() {
        let [from, wall, to] = [16, 160, 304].map(|x| Rect::new(x, 32, 96, 48));
        let mut router = Router::new(true);
        [from, wall, to].into_iter().for_each(|area| router.avoid(area));
        let line = router.route(from, to, Rect::new(0, 0, 416, 112));
        assert!(line.windows(2).all(|ends| !between(ends[0], ends[1]).grown(1).overlaps(wall)), "{line:?}");
        let touches = |point: Point, area: Rect| Rect::around(point, 2, 2).overlaps(area);
        assert!(touches(line[0], from) && touches(line[line.len() - 1], to));
    }
}
