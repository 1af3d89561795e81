//! Hands each action to what decides it. An arm that needs more than a line or two has a method in another file.

use super::{Action, State};
use amends_core::api::Tab;

impl State {
    pub(super) fn decide(&mut self, action: Action) {
        match action {
            Action::Open(scene, provenance) => self.open(*scene, provenance),
            Action::OpenExample(scene) => self.open_example(*scene),
            Action::OpenTerm(language, text) => self.open_term(language, text),
            Action::OpenFiles(files) => self.open_files(files),
            Action::OpenSecond(name, text) => self.open_second(&name, text),
            Action::Arrive => self.arrive(),
            Action::Shared(link) => self.shared(&link),
            Action::OpenDraft(id) => self.open_draft(id),
            Action::DeleteDraft(id) => self.memory.delete_draft(id),
            Action::UndoDelete => self.memory.undo_delete(),
            Action::StoredElsewhere => self.memory.touch(),

            Action::Edit(text) => self.edit(text),
            Action::Overwrite(edit) => self.decide(*edit),
            Action::SetLanguage(language) => self.choose_language(language),
            Action::SetProcess(process) => self.choose_process(process),
            Action::SetOptions(options) => self.scene().options = options,
            Action::SetNotation(notation) => self.scene().notation = notation,
            Action::ShowTab(tab) => self.scene().tab = tab,
            Action::ToggleColumn(target) => toggle(&mut self.scene().toggled, target),

            Action::SetSubject(encoding) => self.choose_subject(encoding),
            Action::SetLabelled(labelled) => self.switch_run(|scene| scene.labelled = labelled),
            Action::SetSteps(steps) => self.take_run(self.scene.encoding, steps),
            Action::ShowRun(encoding, steps) => {
                self.take_run(encoding, steps);
                self.scene().tab = Tab::Step;
            }
            Action::ShowPreciseRun(steps) => {
                self.scene().options.precise = true;
                self.decide(Action::ShowRun(None, steps));
            }
            Action::PrepareRun(encoding, steps) => self.prepare_run(encoding, steps),
            Action::ShowLockstep(encoding, events, end) => self.show_lockstep(encoding, events, end),
            Action::ShowSides(events, end) => {
                self.show_lockstep(None, events, end);
                self.scene().beside_second = true;
            }
            Action::ResumeLockstep => self.resume_lockstep(),
            Action::FollowLockstep(steps) => self.step_to(steps),
            Action::Fitted(track, question, answer) => self.fitted(track, &question, &answer),

            Action::ShowFailure(steps) => {
                self.let_partners_fail();
                self.decide(Action::ShowRun(None, steps));
            }
            Action::PrepareFailure(steps) => {
                self.let_partners_fail();
                self.prepare_run(None, steps);
            }
            Action::SetSecondFailure(on) => self.scene().second_failure = on,
            Action::SwitchFile(name) => self.switch_file(&name),
            Action::StepTogether(steps) => self.step_together(steps),
            Action::ShowTogether(file, steps) => {
                self.switch_file(&file);
                self.step_together(Some(steps));
            }

            Action::SetGraph(settings) => self.scene().graph = settings,
            Action::ShowDiagram(shown) => self.scene().diagram = shown,

            Action::AddFormula(formula) if self.scene.formulas.contains(&formula) => {}
            Action::AddFormula(formula) => self.scene().formulas.push(formula),
            Action::AddTemplate(template) => {
                self.scene().options.partner_faults |= template.partner_faults;
                self.decide(Action::AddFormula(template.formula()));
            }
            Action::EditFormula(at, _) | Action::RemoveFormula(at) if at >= self.scene.formulas.len() => {}
            Action::EditFormula(at, formula) => self.scene().formulas[at] = formula,
            Action::RemoveFormula(at) => drop(self.scene().formulas.remove(at)),

            Action::EditSecond(text) => self.edit_second(text),
            Action::SetSecondLanguage(language) => self.scene().second_language = language,
            Action::SetRelation(relation) => self.new_game().choose_relation(relation),
            Action::SetSecondEncoding(encoding) => self.choose_right_side(encoding, None),
            Action::SetSecondProcess(process) => self.choose_right_side(None, process),
            Action::CompareWith(encoding, relation) => self.compare_with(encoding, relation),
            Action::SwapSides => self.swap_sides(),
            Action::MapEvents(map) => self.new_game().event_map = map,
            Action::StateLaw(conditions) => self.state_law(conditions),
            Action::OpenInstance(instance) => self.open_instance(*instance),
            Action::PlayFormula(game) => self.scene().formula_game = game,
            Action::Play(role, moves) => self.play(role, moves),

            Action::EditScenario(text) => self.scene().scenario = text,
            Action::SetAttachments(attachments) => self.scene().attachments = attachments,

            Action::ResumeExercise(start) => self.resume_exercise(*start),
            Action::Solved => self.mark_solved(),
            Action::CloseGuide => {
                self.scene().lesson = None;
                self.scene().sheet = None;
                self.scene().exercise = None;
            }
            Action::Teach(action) => self.teach(action),

            Action::Note(key, text) => self.memory.set_note(&key, text),
            Action::Prefer(preferences) => self.prefer(preferences),
            Action::ShowDialog(dialog) => self.dialog = dialog,
            Action::Notify(notice) => self.notify(notice),
            Action::Dismiss(notice) => self.notices.retain(|other| *other != notice),
            Action::IfStill(scene, action) if self.still_shows(&scene) => self.decide(*action),
            Action::IfStill(..) => {}
        }
    }
}

fn toggle<T: PartialEq>(list: &mut Vec<T>, item: T) {
    match list.iter().position(|other| *other == item) {
        Some(index) => drop(list.remove(index)),
        None => list.push(item),
    }
}
