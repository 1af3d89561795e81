//! What the game of a relation and the game of a formula share: the roles, and the person's turn.

use crate::state::Tone;
use crate::widgets::{Badge, Choice, plural, prose};
use amends_core::api::Player;
use web_sys::HtmlElement;
use yew::prelude::*;

/// The person's role, and their moves so far. With no role, nobody plays.
pub type Playing = (Option<Player>, Vec<u32>);

/// The button that was pressed is gone after a move, so the focus goes to what comes next.
#[hook]
pub fn use_play(prompt: &NodeRef, is_fresh: bool, play: Callback<Playing>) -> Callback<Playing> {
    let moved = use_mut_ref(|| false);
    use_effect({
        let prompt = prompt.clone();
        let moved = moved.clone();
        move || {
            if is_fresh && moved.replace(false) {
                prompt.cast::<HtmlElement>().map(|prompt| prompt.focus());
            }
        }
    });
    Callback::from(move |playing| {
        moved.replace(true);
        play.emit(playing);
    })
}

pub fn roles(role: Option<Player>, play: &Callback<Playing>) -> Html {
    let options =
        vec![(Some(Player::Attacker), "Play as attacker"), (Some(Player::Defender), "Play as defender")];
    html! {
        <>
            <Choice<Option<Player>> label="Your role" {options} chosen={role}
                on_choose={play.reform(|role| (role, Vec::new()))} />
            if role.is_some() {
                <button class="push" onclick={play.reform(|_| (None, Vec::new()))}>{"Stop playing"}</button>
            }
        </>
    }
}

/// The person's options, or how the game ended.
pub struct Turn<'a> {
    pub role: Player,
    /// The moves that fitted.
    pub moves: &'a [u32],
    pub heading: &'static str,
    /// Each option, with the class that places it.
    pub options: Vec<(Html, Option<&'static str>)>,
    pub more: u32,
    pub winner: Option<Player>,
    pub over: Option<&'a str>,
}

impl Turn<'_> {
    pub fn view(self, is_fresh: bool, play: &Callback<Playing>) -> Html {
        let Turn { role, moves, heading, options, more, winner, over } = self;
        let after = |moves: Vec<u32>| play.reform(move |_: MouseEvent| (Some(role), moves.clone()));
        let option = |((option, class), position): ((Html, Option<&'static str>), u32)| {
            html! {
                <li {class}><button disabled={!is_fresh} onclick={after([moves, &[position]].concat())}>{option}</button></li>
            }
        };
        let (tone, result) = match winner {
            Some(winner) if winner == role => (Tone::Good, "You win"),
            Some(_) => (Tone::Bad, "The machine wins"),
            None => (Tone::Warn, "Undecided"),
        };
        html! {
            <>
                if let Some(why) = over {
                    <p class="headline"><Badge {tone} text={result} /><span>{prose(why)}</span></p>
                } else {
                    <p><strong>{heading}</strong></p>
                    <ul class="options" aria-label="Your moves" data-once="">{for options.into_iter().zip(0..).map(option)}</ul>
                    if more > 0 { <p class="muted">{format!("… and {}", plural(more as usize, "more move"))}</p> }
                }
                if let Some((_, earlier)) = moves.split_last() {
                    <div class="row">
                        <button onclick={after(earlier.to_vec())}>{"Take back"}</button>
                        <button onclick={after(Vec::new())}>{"Start again"}</button>
                    </div>
                }
            </>
        }
    }
}

/// A link may hold more moves than still fit.
pub fn fitted(moves: &[u32], count: u32) -> &[u32] {
    &moves[..moves.len().min(count as usize)]
}
