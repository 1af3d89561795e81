//! The ways in which a scene leaves the page: a link, an iframe and a file.

use crate::browser;
use crate::state::{Action, App, Notice, Remedy};
use crate::widgets::copy;
use amends_core::api::Scene;
use gloo::utils::window;

/// The address of the page, without the fragment.
pub fn page_address() -> String {
    let address = window().location().href().unwrap_or_default();
    address.split('#').next().unwrap_or_default().to_owned()
}

/// The address of the full page, without the query either.
pub fn site_address() -> String {
    page_address().split('?').next().unwrap_or_default().to_owned()
}

/// An exercise is shared as it was set, so that whoever has tried it does not give out the answer.
pub fn share(app: &App, scene: &Scene) {
    share_as_it_stands(app, &scene.as_set());
}

/// Puts the scene's link in the address bar and on the clipboard.
pub fn share_as_it_stands(app: &App, scene: &Scene) {
    let link = scene.to_link(&site_address());
    app.dispatch(Action::Shared(link.clone()));
    let app = app.dispatcher();
    yew::platform::spawn_local(async move {
        let is_copied = browser::copy(&link).await.is_ok();
        let is_in_address =
            super::memory::fragment().as_deref() == link.split_once('#').map(|(_, fragment)| fragment);
        app.dispatch(Action::Notify(match (is_in_address, is_copied) {
            (true, true) => Notice::done("The link is in the address bar and on the clipboard."),
            (true, false) => Notice::done("The link is in the address bar. Copy it from there."),
            (false, true) => Notice::done("The link is on the clipboard."),
            (false, false) => {
                let refusal = "The browser kept the link from both the address bar and the clipboard.";
                Notice { remedy: Some(Remedy::SaveScene), ..Notice::warning(refusal) }
            }
        }));
    });
}

pub fn copy_iframe(app: &App) {
    let link = app.scene.as_set().to_link(&format!("{}?embed", site_address()));
    copy(
        app,
        "The iframe's HTML",
        format!(
            r#"<iframe src="{link}" title="Amends" width="100%" height="520" allow="clipboard-write"></iframe>"#
        ),
    );
}

pub fn save_scene(scene: &Scene) {
    browser::download("scene.amends.json", "application/json", &scene.to_file());
}
