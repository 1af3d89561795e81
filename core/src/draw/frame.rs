//! The room that a picture has, and the way in which it is read.

use serde::{Deserialize, Serialize};

/// The size of a pane, in the pixels of a drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Frame {
    /// From side to side.
    pub width: i32,
    /// From top to bottom.
    pub height: i32,
}

impl Frame {
    /// How far a picture of this size must shrink to fit. It is 1 if it fits as it is.
    pub(crate) fn scale(self, width: i32, height: i32) -> f32 {
        let across = self.width as f32 / width.max(1) as f32;
        let down = self.height as f32 / height.max(1) as f32;
        across.min(down).min(1.0)
    }
}

/// The way in which time runs in a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Down,
    Across,
}

impl Direction {
    /// A pair of a picture that runs down, for one that runs in this direction. It is its own inverse.
    pub fn turn(self, (x, y): (i32, i32)) -> (i32, i32) {
        match self {
            Direction::Down => (x, y),
            Direction::Across => (y, x),
        }
    }
}
