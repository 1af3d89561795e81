//! The report of an audit, as a file.

use crate::browser;
use crate::state::{Action, App, Notice};
use crate::worker::ask;
use amends_core::unstable::{Audit, AuditReport};

pub fn save_report(app: &App) {
    let dispatcher = app.dispatcher();
    ask(AuditReport(Audit::new(app.scene.files(), app.scene.options)), move |report| match report {
        Ok(html) => browser::download("amends-report.html", "text/html", &html),
        Err(why) => {
            dispatcher.dispatch(Action::Notify(Notice::warning(format!("There is no report: {why}."))))
        }
    });
}
