use super::*;

fn filled_in(kind: Kind) -> ExerciseForm {
    let mut teachers = Scene::fresh();
    teachers.source = "a ; b".into();
    teachers.steps = vec![0];
    ExerciseForm {
        kind,
        task: "Do it.".into(),
        start: "b ; ___".into(),
        other: "b".into(),
        target: Some(Language::Bpel0),
        solution: "<a>tt".into(),
        trace: "a".into(),
        traces: "a b completed".into(),
        holds: "AF a".into(),
        forbids: "||".into(),
        related: vec![Relation::Weak],
        ..ExerciseForm::new(&teachers)
    }
}

#[test]
fn every_kind_reopens_from_its_link_as_the_same_exercise() {
    use Kind::*;
    for kind in [Repair, Traces, Encode, Property, Related, Distinguish, State, Run] {
        let mut form = filled_in(kind);
        let set = form.made().unwrap().scene;
        form.finish(&set);
        assert!(set.steps.is_empty(), "{kind:?}");
        let mut tried = Scene::from_link(&set.to_link("")).unwrap().scene;
        tried.source = "what the teacher typed while trying it".into();
        assert_eq!(ExerciseForm::opened(Some(form.clone()), &tried), form);

        let mut reopened = ExerciseForm::opened(None, &tried);
        assert_eq!(reopened.kind, kind);
        if [Traces, Property, Related].contains(&kind) {
            assert_eq!(reopened.model, "", "the link of a {kind:?} has no model");
            reopened.model = form.model;
        }
        reopened.solution = form.solution;
        assert_eq!(reopened.made().unwrap().scene.exercise, set.exercise, "{kind:?}");
    }
}

#[test]
fn a_closed_form_keeps_what_was_written_and_follows_the_page_in_the_rest() {
    let form = filled_in(Kind::Repair);
    let mut later = form.base.clone();
    later.source = "a ; b ; c".into();
    let reopened = ExerciseForm::opened(Some(form.clone()), &later);
    assert_eq!([reopened.task, reopened.start, reopened.model], ["Do it.", "b ; ___", "a ; b ; c"]);
    assert_eq!(ExerciseForm::opened(Some(ExerciseForm { is_done: true, ..form }), &later).task, "");
}
