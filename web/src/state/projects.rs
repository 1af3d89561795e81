//! A scene with several processes, and the runs that show a failure.

use super::document::with_plain_line_ends;
use super::{Notice, Provenance, State};
use amends_core::api::{Attachment, Scene, Tab};
use amends_core::unstable::JointMove;

impl State {
    /// The files hold at least one process.
    pub(super) fn open_project(&mut self, files: Vec<Attachment>) {
        let plain = |file: Attachment| Attachment { text: with_plain_line_ends(&file.text), ..file };
        let Some(mut scene) = Scene::of_project(files.into_iter().map(plain).collect()) else { return };
        let processes = scene.process_files().len();
        scene.notation = self.scene.notation;
        scene.tab = if processes > 1 { Tab::Verify } else { self.scene.tab };
        self.open(scene, Provenance::Own);
        if processes > 1 {
            self.notify(Notice::done(format!(
                "{processes} processes are open. Switch between them above the source."
            )));
        }
    }

    /// It stays the same draft, but the editor and the results start afresh.
    pub(super) fn switch_file(&mut self, name: &str) {
        if name != self.scene.file_name() {
            let mut scene = Scene::clone(&self.scene);
            scene.switch_to(name);
            self.show(scene, self.provenance);
        }
    }

    pub(super) fn step_together(&mut self, steps: Option<Vec<JointMove>>) {
        self.scene().together = steps;
        self.scene().tab = Tab::Step;
    }

    /// The runs of the table of failures are those of the precise model, in which partners may fail.
    pub(super) fn let_partners_fail(&mut self) {
        let scene = self.scene();
        scene.options.precise = true;
        scene.options.partner_faults = true;
    }
}
