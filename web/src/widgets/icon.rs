//! The few signs that not every font has.

use yew::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Icon {
    Grow,
    Shrink,
    More,
    Play,
    Pause,
    Restart,
}

impl Icon {
    pub fn view(self) -> Html {
        let (class, path) = match self {
            Icon::Grow => ("icon", "M9.5 2.5h4v4M13.5 2.5l-4 4M6.5 13.5h-4v-4M2.5 13.5l4-4"),
            Icon::Shrink => ("icon", "M13.5 6.5h-4v-4M9.5 6.5l4-4M2.5 9.5h4v4M6.5 9.5l-4 4"),
            Icon::More => ("icon dots", "M3 8h.01M8 8h.01M13 8h.01"),
            Icon::Play => ("icon solid", "M4.5 3v10l8-5z"),
            Icon::Pause => ("icon solid", "M4.5 3.5h1.5v9h-1.5zM10 3.5h1.5v9H10z"),
            Icon::Restart => ("icon solid", "M3.5 3.5v9M12.5 3.5v9L6.5 8z"),
        };
        html! { <svg {class} viewBox="0 0 16 16" aria-hidden="true"><path d={path} /></svg> }
    }
}
