use crate::bpel::generate::{self, Features};
use crate::bpel::semantics::shorthand;
use crate::encode::webpi::{encode, program};
use crate::model::{Options, Style};
use crate::text::{Notation, Printed, Role};
use crate::{bpel, webpi};

fn printed(source: &str, options: Options) -> Printed {
    let process = bpel::read(source).0.unwrap();
    encode(&process, &options.with_style(Style::Simple)).unwrap().source.render(Notation::Ascii, 1 << 20)
}

/// The definitions and the term, on one line, with `a` for the event `invoke.p.a`.
fn term(sample: &str) -> String {
    let source = shorthand(&sample.replace("?c", "<condition>$c</condition>"));
    let text = printed(&source, Options::default()).text.replace("invoke.p.", "");
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with("ending"));
    lines.collect::<Vec<_>>().join("  ")
}

#[test]
fn a_small_process_is_what_one_would_write_by_hand() {
    let catch_all = "<faultHandlers><catchAll> !h </catchAll></faultHandlers>";
    for (sample, expected) in [
        ("<sequence> !a <assign/> !b <empty/></sequence>", "[a].[b].completed<>"),
        ("<sequence> !a <if> ?c <assign/></if> !b </sequence>", "[a].[b].completed<>"),
        ("<if> ?c !a <else> ^f </else></if>", "[a].completed<> (+) faulted<>"),
        ("<flow><assign/> !a <empty/></flow>", "[a].completed<>"),
        (
            "<flow> !a !b </flow>",
            "(new after_a, after_b) ([a].after_a<> | [b].after_b<> | after_a().after_b().completed<>)",
        ),
        ("<while> ?c !a </while>", "While(done) = [a].While(done) (+) done<>  While(completed)"),
        (
            &format!("{catch_all} <sequence> !a ^f </sequence>"),
            "(new abort, finished) <| [a].abort<> | finished().completed<> ; [h].completed<> |>abort",
        ),
        (
            &format!("{catch_all} !a"),
            "(new abort, finished) <| [a].finished<> | finished().completed<> ; [h].completed<> |>abort",
        ),
        (
            "<sequence> [A a] <if> ?c [B b] </if> ^f </sequence>",
            "(new no_B, did_B, abort, finished) (no_B<> | <| (new after_if) \
             ([a].([b].no_B().(did_B<> | after_if<>) (+) after_if<>) | after_if().abort<>) | finished().completed<> \
             ; (new undone) (did_B().[undo_b].undone<> + no_B().undone<> | undone().[undo_a].faulted<>) |>abort)",
        ),
    ] {
        assert_eq!(term(sample), expected);
    }
}

#[test]
fn a_fault_keeps_its_name_only_where_a_handler_tests_it() {
    let catching =
        |body| term(&format!("<faultHandlers><catch faultName='t:f'> !h </catch></faultHandlers> {body}"));
    assert!(!catching("<if> ?c ^f </if>").contains("fault<"));
    assert!(catching("<if> ?c ^f <else> ^g </else></if>").contains("fault<f>"));
}

#[test]
fn every_event_stays_in_view_and_leads_back_to_its_activity() {
    for seed in generate::seeds() {
        let source = generate::process(seed, Features::ALL);
        let process = bpel::read(&source).0.unwrap();
        let Printed { text, marks } = printed(&source, Options::default());
        let events = marks.iter().filter(|mark| mark.role == Role::Event);
        let origin = |event: &crate::text::Mark| {
            let mut around = marks.iter().rev().filter(|mark| mark.span.contains(event.span));
            around.find_map(|mark| if let Role::Origin(origin) = mark.role { Some(origin) } else { None })
        };
        let shown: Vec<_> =
            events.map(|it| (&text[it.span.start as usize..it.span.end as usize], origin(it))).collect();
        for (id, event) in process.ids().filter_map(|id| Some((id, process.event(id)?))) {
            assert!(shown.contains(&(&event, Some(process[id].span))), "seed {seed}: {event}\n{text}");
        }
    }
}

#[test]
fn the_text_reads_back_as_the_expanded_term() {
    for seed in generate::seeds().take(60) {
        let process = bpel::read(&generate::process(seed, Features::ALL)).0.unwrap();
        let (encoded, _) = program(&process, &Options::default().with_style(Style::Simple)).unwrap();
        let plain = |text: &str| {
            let text = webpi::read(text).0.unwrap().print_expanded().flat();
            // The parser calls the name of every choice `toss`.
            let parts = text.split("toss").map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit()));
            parts.collect::<String>()
        };
        let short = webpi::print(&encoded).render(Notation::Math, 40).text;
        assert_eq!(plain(&short), plain(&encoded.print_expanded().flat()), "seed {seed}");
    }
}

#[test]
fn the_term_grows_linearly() {
    let repeated =
        |count: usize, part: &str| (0..count).map(|n| part.replace('#', &n.to_string())).collect::<String>();
    let nested =
        |count| repeated(count, "<scope><sequence> [S# a] ") + " ^f " + &"</sequence></scope>".repeat(count);
    let shapes: [&dyn Fn(usize) -> String; 5] = [
        &|count| format!("<sequence>{}</sequence>", repeated(count, " !a# ")),
        &|count| format!("<sequence>{} ^f </sequence>", repeated(count, " [S# a#] ")),
        &|count| {
            format!(
                "<sequence>{}</sequence>",
                repeated(count, " [S# a#] <if><condition>$c</condition> ^f </if>")
            )
        },
        &|count| format!("<flow>{} ^f </flow>", repeated(count, " [S# a#] ")),
        &|count| nested(count / 20),
    ];
    for shape in shapes {
        let words = |count| {
            let text = printed(&shorthand(&shape(count)), Options::default()).text;
            assert!(webpi::read(&text).1.is_empty(), "{}", shape(10));
            text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).count()
        };
        assert!(words(600) * 10 < words(150) * 45, "{}", shape(10));
    }
}
