use super::Page;
use crate::state::Action;
use amends_core::api::{Engine, Language, Notation, Options, Replay, Step, Tab};

impl Page {
    fn steps_through(&mut self, events: &[&str]) -> &mut Page {
        let events = events.iter().map(|&event| event.into()).collect();
        let run = Engine::new().ask(Replay::new(self.state.scene.subject(), events, None)).unwrap();
        assert!(run.complete);
        self.does(Action::ShowRun(self.state.scene.encoding, run.steps))
    }

    fn events(&self) -> Vec<String> {
        let scene = &self.state.scene;
        let run = Engine::new().ask(Step::new(scene.subject(), scene.steps.clone())).unwrap();
        run.history.into_iter().filter_map(|step| step.event).collect()
    }
}

#[test]
fn an_edit_keeps_as_much_of_the_run_as_fits_and_undoing_it_brings_the_rest_back() {
    let mut page = Page::new();
    page.opens_example("start ; (a [] b) ; the_end").steps_through(&["start", "b", "the_end"]);
    assert_eq!(page.types("start ; (b [] a) ; the_end ").events(), ["start", "b", "the_end"]);
    page.types("start ; (b [] a ; the_end ");
    assert_eq!(page.types("start ; (c [] a) ; the_end ").events(), ["start"]);
    assert!(page.notices().contains("cut short"));
    assert_eq!(page.types("start ; (a [] b) ; the_end ").events(), ["start", "b", "the_end"]);
    assert_eq!(page.notices(), "");
    assert!(page.types("<empty/>").state.scene.steps.is_empty());
}

#[test]
fn a_run_outlasts_settings_and_a_look_at_another_calculus() {
    let mut faults = Options::default();
    faults.partner_faults = true;
    let lockstep = Action::ShowLockstep(None, vec!["invoke.p.a".into()], None);
    let there_and_back = [
        [Action::SetOptions(faults), Action::SetNotation(Notation::Math)],
        [Action::SetSubject(Some(Language::Ccsp)), Action::SetSubject(None)],
        [Action::SetLanguage(Some(Language::Ccsp)), Action::SetLanguage(None)],
        [lockstep, Action::SetSubject(None)],
        [Action::ShowTab(Tab::Graph), Action::ShowTab(Tab::Step)],
    ];
    let mut page = Page::new();
    page.opens_example(
        "<flow><invoke partnerLink='p' operation='a'/><invoke partnerLink='p' operation='b'/></flow>",
    );
    page.steps_through(&["invoke.p.b"]);
    for [there, back] in there_and_back {
        assert_eq!(page.does(there.clone()).does(back).events(), ["invoke.p.b"], "{there:?}");
    }
    assert_eq!(page.does(Action::ResumeLockstep).state.scene.lockstep, Some(vec!["invoke.p.a".into()]));
}

#[test]
fn steps_that_are_taken_back_stay_ahead_until_the_run_goes_another_way() {
    let mut page = Page::new();
    let whole = page.opens_example("a ; (b [] c)").steps_through(&["a", "b"]).state.scene.steps.clone();
    page.does(Action::SetSteps(Vec::new())).types("a ; (b [] c) ").reloads();
    assert_eq!((&page.state.scene.steps[..], &page.state.scene.ahead), (&[][..], &whole));
    assert!(page.steps_through(&["a", "c"]).state.scene.ahead.is_empty());
}

#[test]
fn a_run_outlasts_indenting_every_line() {
    let mut page = Page::new();
    page.opens_example("a ;\nb ;\nc").steps_through(&["a", "b"]);
    assert_eq!(page.types("  a ;\n  b ;\n  c").events(), ["a", "b"]);
}
