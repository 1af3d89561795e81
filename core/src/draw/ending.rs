//! An ending has a word and a shape of its own, so that it can be told without its colour.

use super::{Part, Point, Rect, text_width};
use crate::model::Ending;

pub const HEIGHT: i32 = 28;

pub fn width(ending: Ending) -> i32 {
    text_width(ending.name()) + 28
}

pub fn draw(mut part: Part, ending: Ending, centre: Point) -> Part {
    part.class += &format!(" is-{}", ending.name());
    let area = Rect::around(centre, width(ending), HEIGHT);
    let (w, h) = (area.width / 2, HEIGHT / 2);
    // Half of the corners, which a half turn completes.
    let polygon = |part: Part, half: &[(i32, i32)]| {
        let turned = |sign: i32| half.iter().map(move |&(x, y)| centre.moved(sign * x, sign * y));
        part.polygon("body", &turned(1).chain(turned(-1)).collect::<Vec<_>>())
    };
    let part = match ending {
        Ending::Completed => part.rect("body", area, h).rect("outline", area.grown(-3), h - 3),
        Ending::Faulted => polygon(part, &[(-w, 0), (10 - w, -h), (w - 10, -h)]),
        Ending::Exited => part.rect("body", area, 0).rect("outline", area.grown(-3), 0),
        Ending::Yielded => polygon(part, &[(8 - w, -h), (w, -h)]),
        Ending::Stuck => polygon(part, &[(-w, 7 - h), (7 - w, -h), (w - 7, -h), (w, 7 - h)]),
    };
    part.text("strong", centre, ending.name())
}
