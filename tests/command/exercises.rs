//! Each kind of goal, with right and wrong answers.

use amends_core::api::*;

fn grade(term: &str, steps: &[u32], goal: &Goal) -> Graded {
    let subject = Subject::new(term, Language::detect(term));
    Engine::new().ask(Grade::new(subject, steps.into(), goal.clone())).unwrap()
}

/// The trace that was given as the reason, with `+` if the answer has it and `-` if it lacks it.
fn reason(graded: Graded) -> Option<String> {
    assert_eq!(graded.solved, Some(graded.evidence.is_none()));
    let Mismatch { events, end, in_answer, .. } = graded.evidence?;
    Some(format!(
        "{}{} {}",
        if in_answer { '+' } else { '-' },
        events.join(" "),
        end.map_or("…", Ending::name)
    ))
}

#[test]
fn a_wrong_term_gets_a_shortest_trace_that_it_has_or_lacks() {
    let listed = Goal::Traces(vec!["a b completed".into(), "b a completed".into()]);
    for goal in [listed, Goal::Like { source: "a || b".into(), language: Language::Ccsp }] {
        for (answer, why) in [
            ("(a ; b) [] (b ; a)", None),
            ("a ; b", Some("-b a completed")),
            ("(a || b) [] THROW", Some("+ faulted")),
            ("Spin = c ; Spin\n(a || b) [] Spin", Some("+c …")),
        ] {
            assert_eq!(reason(grade(answer, &[], &goal)).as_deref(), why, "{answer}");
        }
    }
}

#[test]
fn a_run_is_told_whether_its_goal_is_still_within_reach() {
    let term = "event a, b, c\na<> | b<> | c<> | a().c().0 + b().0";
    let position = |event: &str| {
        let next =
            Engine::new().ask(Step::new(Subject::new(term, Language::Webpi), Vec::new())).unwrap().next;
        next.iter().position(|step| step.subject == event).unwrap() as u32
    };
    let (a, b) = (position("a"), position("b"));
    for goal in [Goal::Run("a c".into()), Goal::State(vec![a, 0])] {
        assert_eq!(grade(term, &[a, 0], &goal).solved, Some(true));
        let [on_the_way, astray] = [a, b].map(|step| grade(term, &[step], &goal));
        assert!(
            on_the_way.message.contains("can still be reached")
                && astray.message.contains("cannot be reached")
        );
        assert_eq!(reason(on_the_way).unwrap(), "+a …");
    }
}

#[test]
fn a_goal_that_makes_no_sense_is_refused() {
    let broken = Goal::Like { source: "a ;".into(), language: Language::Ccsp };
    for goal in [Goal::Traces(vec!["a b".into()]), Goal::State(vec![9]), broken] {
        let refused = Engine::new().ask(Grade::new(Subject::new("a", Language::Ccsp), Vec::new(), goal));
        assert_eq!(refused.unwrap_err().diagnostics[0].code, "exercise");
    }
}

#[test]
fn an_answer_that_cannot_be_searched_is_not_called_solved() {
    let mut subject = Subject::new("a ; b ; c ; d", Language::Ccsp);
    subject.options.max_states = 2;
    let goal = Goal::Traces(vec!["a b c d completed".into()]);
    assert_eq!(Engine::new().ask(Grade::new(subject, Vec::new(), goal)).unwrap().solved, None);
}
