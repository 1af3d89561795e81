use super::{Page, Window, scene};
use crate::state::keeping::{Browser, Shelf};
use crate::state::{Action, Provenance};
use amends_core::api::{Exercise, Goal, Language, Style, Tab};

#[test]
fn a_reload_shows_the_scene_as_it_stood_and_the_address_never_names_an_older_one() {
    let mut page = Page::new();
    page.follows(&scene("a ; b").to_link("")).reloads();
    assert!(page.window.place().fragment.is_some());
    page.does(Action::ShowRun(None, vec![0]));
    assert_eq!(page.window.place().fragment, None);
    let stood = page.state.scene.clone();
    assert_eq!(page.reloads().state.scene, stood);
    assert!(page.is_borrowed() && page.drafts().is_empty());
}

#[test]
fn back_and_forward_lead_through_examples_links_and_drafts() {
    let mut page = Page::new();
    page.pastes_over("mine ; SKIP").does(Action::ShowTab(Tab::Graph));
    page.opens_example("example ; SKIP").follows(&scene("link ; SKIP").to_link(""));
    assert_eq!(page.goes_back().source(), "example ; SKIP");
    assert_eq!(page.reloads().goes_back().source(), "mine ; SKIP");
    assert_eq!(page.state.scene.tab, Tab::Graph);
    page.types("mine ; SKIP ; more");
    assert_eq!(page.goes_forward().goes_forward().source(), "link ; SKIP");
    assert_eq!(page.drafts(), ["mine ; SKIP ; more"]);
}

#[test]
fn a_link_is_never_saved_over_the_visitors_draft_even_when_it_is_edited() {
    let mut page = Page::new();
    page.pastes_over("mine ; SKIP").follows(&scene("a ; b").to_link("")).types("a ; c");
    assert_eq!(page.drafts(), ["a ; c", "mine ; SKIP"]);
}

#[test]
fn a_link_that_holds_nothing_says_so_and_leaves_the_draft_in_place() {
    let mut page = Page::new();
    page.pastes_over("mine ; SKIP").follows("1.####");
    assert_eq!((page.source(), page.is_borrowed()), ("mine ; SKIP", false));
    assert!(page.notices().contains("damaged"));
}

#[test]
fn pasting_over_a_text_or_clearing_it_begins_a_new_draft() {
    let process = |name: &str| format!("<process xmlns='urn:a-long-header'><{name}/></process>");
    let mut page = Page::new();
    page.pastes_over(&process("empty")).pastes_over(&process("exit")).types("").types("b");
    assert_eq!(page.drafts(), ["b".into(), process("exit"), process("empty")]);
    page.types("").types(&process("exit"));
    assert_eq!(page.drafts(), [process("exit"), process("empty")], "undoing finds the draft again");
}

#[test]
fn holding_backspace_down_leaves_the_draft_whole() {
    let (mut page, text) = (Page::new(), "book ; pay ; ship");
    page.pastes_over(text);
    for length in (0..text.len()).rev() {
        page.types(&text[..length]);
    }
    assert_eq!(page.drafts(), [text]);
}

#[test]
fn there_is_no_limit_on_drafts_and_a_file_is_stored_once() {
    let mut page = Page::new();
    for number in (0..110).chain([7; 25]) {
        page.opens_files(&[("a.ccsp", &format!("event{number}"))]);
    }
    assert_eq!(page.drafts().len(), 110);
}

#[test]
fn every_draft_that_finds_no_room_gets_a_warning_and_the_room_that_is_freed() {
    let mut page = Page::new();
    page.pastes_over(&"old ; ".repeat(100));
    page.window.local.quota.set(Some(page.window.local.size()));
    for text in ["first ; SKIP", "second ; SKIP"] {
        assert!(page.opens_files(&[("a.ccsp", text)]).notices().contains("no room"));
    }
    assert_eq!(page.drafts().len(), 3);
    assert!(page.state.memory.has_unsafe_drafts());
    page.does(Action::DeleteDraft(page.state.memory.drafts()[2].id));
    assert_eq!(page.another_tab().drafts(), ["second ; SKIP", "first ; SKIP"]);
}

#[test]
fn deleted_drafts_come_back_in_turn() {
    let mut page = Page::new();
    page.pastes_over("one ; SKIP").pastes_over("two").opens_example("three");
    let all = page.state.memory.drafts();
    for draft in &all {
        page.does(Action::DeleteDraft(draft.id));
    }
    assert_eq!(page.does(Action::UndoDelete).drafts(), ["one ; SKIP"]);
    assert_eq!(page.does(Action::UndoDelete).state.memory.drafts(), all);
}

#[test]
fn two_tabs_on_one_draft_overwrite_nothing_and_looking_makes_no_copy() {
    let mut first = Page::new();
    let mut second = first.pastes_over("common ; SKIP").another_tab();
    second.does(Action::ShowTab(Tab::Step));
    assert_eq!(first.types("common ; SKIP ; a").drafts(), ["common ; SKIP ; a"]);
    assert_eq!(second.does(Action::ShowTab(Tab::Graph)).drafts(), ["common ; SKIP ; a"]);
    assert_eq!(second.types("common ; SKIP ; b").drafts(), ["common ; SKIP ; b", "common ; SKIP ; a"]);
}

#[test]
fn a_draft_of_the_first_release_opens_in_its_style_and_one_of_a_later_release_is_left_alone() {
    let window = Window::default();
    let first = r#"{"version":1,"id":1,"saved":5,"scene":{"source":"A = a.A + b.0","language":null}}"#;
    window.local.set("amends.draft.1", first);
    window.local.set("amends.draft.2", r#"{"version":3,"id":2,"saved":6,"scene":{}}"#);
    window.local.set("amends.draft.3", "not JSON");
    let page = Page::in_window(window);
    assert_eq!((page.state.provenance, page.state.language), (Provenance::Draft(1), Language::Webpi));
    assert_eq!((page.state.scene.options.style(), page.drafts().len()), (Style::Full, 1));
    assert_eq!(
        (page.window.local.keys().len(), page.window.local.get("amends.draft.1").unwrap()),
        (3, first.into())
    );
    assert_eq!(Page::new().state.scene.options.style(), Style::Simple);
}

#[test]
fn a_lesson_keeps_its_answers_and_marks_across_an_example_and_a_new_visit() {
    let mut start = scene("a ; SKIP");
    start.lesson = Some("first".into());
    start.exercise = Some(Exercise::new("Add b.", Goal::Traces(vec!["a b completed".into()])));
    let mut page = Page::new();
    page.does(Action::ResumeExercise(start.clone())).types("a ; SKIP ; b").does(Action::Solved);
    assert_eq!(page.opens_example("other").reloads().state.scene.lesson, start.lesson);

    let mut later = page.another_tab();
    assert_eq!(later.does(Action::ResumeExercise(start.clone())).source(), "a ; SKIP ; b");
    assert_eq!(later.types("a ; SKIP ; c").drafts(), ["a ; SKIP ; c"]);
    let memory = &later.state.memory;
    assert_eq!((memory.is_solved(&start), memory.solved_in("first"), memory.solved_in("fir")), (true, 1, 0));
}

#[test]
fn pasting_over_an_example_detects_the_language_again_unless_the_user_chose_it() {
    let mut example = scene("first ; second ; third");
    example.language = Some(Language::Bpel0);
    let (mut page, open) = (Page::new(), Action::OpenExample(example));
    assert_eq!(page.does(open.clone()).types("first ; second ; x").state.language, Language::Bpel0);
    assert_eq!(page.does(open.clone()).types("<empty/>").state.language, Language::Bpel);
    page.does(open).does(Action::SetLanguage(Some(Language::Ccsp)));
    assert_eq!(page.types("<empty/>").state.language, Language::Ccsp);
}

#[test]
fn a_process_opens_with_its_wsdl_and_its_scenario_and_with_plain_line_ends() {
    let scenario = "// Two orders\n{\"steps\": []}";
    let mut page = Page::new();
    page.opens_files(&[("a.WSDL", "<definitions/>"), ("s.json", scenario), ("a.bpel", "<empty/>\r\n\r")]);
    let scene = &page.state.scene;
    assert_eq!((page.source(), scene.attachments.len()), ("<empty/>\n\n", 1));
    assert_eq!((&*scene.scenario, scene.tab), (scenario, Tab::Data));
    assert_eq!((page.drafts().len(), &*page.notices()), (1, ""));
}

#[test]
fn the_interface_is_a_column_only_on_request() {
    use Language::{Bpel0, Ccsp, Interface, Webpi};
    let mut page = Page::new();
    assert_eq!(page.state.columns(), [Webpi, Ccsp, Bpel0]);
    page.does(Action::ToggleColumn(Interface)).does(Action::ToggleColumn(Ccsp));
    assert_eq!(page.state.columns(), [Webpi, Bpel0, Interface]);
}

#[test]
fn a_large_draft_is_stored_once_and_still_comes_back_after_a_reload_and_on_back() {
    let mut page = Page::new();
    let stood =
        page.pastes_over(&"a ; ".repeat(30_000)).does(Action::ShowTab(Tab::Graph)).state.scene.clone();
    assert!(page.window.session.size() < 10_000);
    assert_eq!(page.reloads().state.scene, stood);
    assert_eq!(page.opens_example("other").goes_back().state.scene, stood);
    assert!(!page.is_borrowed());
}
