use super::Page;
use crate::state::Action;
use amends_core::api::{Language, Relation, Template};

#[test]
fn labelled_semantics_goes_off_when_a_language_without_it_is_pasted() {
    let mut page = Page::new();
    page.opens_example("x<> | x().y<>").does(Action::SetLabelled(true));
    assert!(page.types("x<> | x().z<>").state.scene.labelled);
    assert!(!page.pastes_over("<sequence><empty/></sequence>").state.scene.labelled);
}

#[test]
fn a_suggestion_can_let_partners_fail_and_opening_an_encoding_keeps_that() {
    let mut template = Template::default();
    template.partner_faults = true;
    let mut page = Page::new();
    page.opens_example("<empty/>").does(Action::AddTemplate(Box::new(template.clone())));
    assert_eq!(page.state.scene.formulas, [template.formula()]);
    page.does(Action::OpenTerm(Language::Bpel0, "inv a".into()));
    assert_eq!((page.source(), page.state.scene.options.partner_faults), ("inv a", true));
}

#[test]
fn an_encoding_is_compared_as_its_verdict_is_unless_a_relation_was_chosen() {
    let with_encoding = |page: &mut Page| {
        page.does(Action::SetSecondEncoding(Some(Language::Ccsp)));
        page.state.scene.comparison().by
    };
    let mut page = Page::new();
    page.opens_example("<empty/>");
    assert_eq!(with_encoding(&mut page), Relation::Traces);
    page.does(Action::SetRelation(Relation::Weak));
    assert_eq!(with_encoding(&mut page), Relation::Weak);
}
