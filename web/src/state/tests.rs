use super::*;
use amends_core::api::Options;

fn scene(source: &str) -> Box<Scene> {
    let mut scene = Box::<Scene>::default();
    scene.source = source.into();
    scene
}

fn after(actions: impl IntoIterator<Item = Action>) -> State {
    let mut state = State::new(Preferences::default(), false);
    actions.into_iter().for_each(|action| state.apply(action));
    state
}

fn link(source: &str) -> Action {
    Action::OpenLink(scene(source).to_link("")[1..].into())
}

fn my_draft() -> Action {
    Action::Open(scene("mine ; SKIP"), Provenance::Draft(7))
}

#[test]
fn a_link_stays_in_the_address_bar_until_the_first_edit() {
    let looked_at = [link("a ; b"), Action::ShowTab(Tab::Step), Action::SetSteps(vec![0])];
    assert!(after(looked_at.clone()).address.is_some());
    assert_eq!(after(looked_at.into_iter().chain([Action::Edit("a ; c".into())])).address, None);
}

#[test]
fn a_link_is_never_saved_over_the_visitors_draft_even_when_it_is_edited() {
    assert_eq!(after([my_draft(), link("a ; b")]).provenance, Provenance::Borrowed);
    let edited = after([my_draft(), link("a ; b"), Action::Edit("a ; c".into()), Action::Saved(8)]);
    assert_eq!(edited.provenance, Provenance::Draft(8));
}

#[test]
fn a_link_that_holds_nothing_says_so_and_leaves_the_draft_in_place() {
    let state = after([my_draft(), Action::OpenLink("1.####".into())]);
    assert_eq!((&*state.scene.source, state.provenance), ("mine ; SKIP", Provenance::Draft(7)));
    assert_eq!(state.notices.len(), 1);
}

#[test]
fn steps_are_dropped_by_what_changes_their_meaning_and_by_nothing_else() {
    let (mut faults, mut further) = (Options::default(), Options::default());
    (faults.partner_faults, further.max_states) = (true, 9);
    let keeps_steps = [
        (Action::Edit("<exit/>".into()), false),
        (Action::SetOptions(faults), false),
        (Action::SetSubject(Some(Language::Ccsp)), false),
        (Action::SetLabelled(true), false),
        (Action::SetOptions(further), true),
        (Action::SetSubject(None), true),
        (Action::SetNotation(Notation::Math), true),
        (Action::ShowTab(Tab::Graph), true),
    ];
    for (action, keeps) in keeps_steps {
        let state = after([link("<empty/>"), Action::SetSteps(vec![0]), action.clone()]);
        assert_eq!(state.scene.steps == [0], keeps, "{action:?}");
    }
}

#[test]
fn pasting_over_an_example_detects_the_language_again_unless_the_user_chose_it() {
    let mut example = scene("first ; second ; third");
    example.language = Some(Language::Bpel0);
    let (open, paste) = (Action::OpenExample(example), Action::Edit("<empty/>".into()));
    assert_eq!(after([open.clone(), Action::Edit("first ; second ; x".into())]).language, Language::Bpel0);
    assert_eq!(after([open.clone(), paste.clone()]).language, Language::Bpel);
    assert_eq!(after([open, Action::SetLanguage(Some(Language::Ccsp)), paste]).language, Language::Ccsp);
}

#[test]
fn a_process_and_its_wsdl_open_together_with_plain_line_ends() {
    let files = [("a.WSDL", "<definitions/>"), ("a.bpel", "<empty/>\r\n\r")];
    let state = after([Action::OpenFiles(files.map(|(name, text)| (name.into(), text.into())).into())]);
    assert_eq!((&*state.scene.source, state.scene.attachments.len()), ("<empty/>\n\n", 1));
    assert_eq!((state.provenance, state.notices), (Provenance::Own, vec![]));
}

#[test]
fn the_interface_is_a_column_only_on_request() {
    use Language::{Bpel0, Ccsp, Interface, Webpi};
    assert_eq!(after([link("<empty/>")]).columns(), [Webpi, Ccsp, Bpel0]);
    let toggled = [link("<empty/>"), Action::ToggleColumn(Interface), Action::ToggleColumn(Ccsp)];
    assert_eq!(after(toggled).columns(), [Webpi, Bpel0, Interface]);
}
