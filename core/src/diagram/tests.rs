use super::*;
use crate::draw::{Part, Rect, Reference, Shape};
use crate::testing::{case_file, cases};

const WIDE: Frame = Frame { width: 900, height: 20 };
const TALL: Frame = Frame { width: 20, height: 900 };

fn process(text: &str) -> Process {
    crate::bpel::read(text).0.unwrap()
}

fn boxes(drawing: &Drawing) -> Vec<(Span, Rect)> {
    let boxed = |part: &Part| match (part.refers?, part.shapes.first()?) {
        (Reference::Source(span), Shape::Box(_, area, _)) if part.class != "handler" => Some((span, *area)),
        _ => None,
    };
    drawing.parts.iter().filter_map(boxed).collect()
}

#[test]
fn every_activity_has_a_box_inside_its_parents_and_clear_of_all_others() {
    for case in cases("bpel.json") {
        let process = process(&case_file(case["file"].as_str().unwrap()));
        let spans: Vec<Span> = process.activities.iter().map(|activity| activity.span).collect();
        let opened: Vec<Folding> = process.ids().map(|id| Folding { activity: id.0, opens: true }).collect();
        for drawing in
            [draw(&process, &[]), fitted(&process, &[], WIDE, &opened), fitted(&process, &[], TALL, &opened)]
        {
            let boxes = boxes(&drawing);
            assert!(boxes.iter().map(|(span, _)| span).eq(&spans));
            for id in process.ids() {
                let own = boxes[id.0 as usize].1;
                for other in process.ids().take(id.0 as usize) {
                    let area = boxes[other.0 as usize].1;
                    // A bare sequence is no larger than what it holds.
                    let area = if folds::is_plain_sequence(&process, other) { area.grown(1) } else { area };
                    let is_inside = area.x < own.x
                        && area.y < own.y
                        && own.right() < area.right()
                        && own.bottom() < area.bottom();
                    let is_ancestor = process.ancestors(id).any(|ancestor| ancestor == other);
                    assert!(
                        if is_ancestor { is_inside } else { !own.overlaps(area) },
                        "{id:?} and {other:?} of {case}"
                    );
                }
            }
        }
    }
}

#[test]
fn each_link_is_an_arrow_that_says_its_condition() {
    let drawing = draw(&process(&case_file("bpel/travel-agency.bpel")), &[]);
    let links = drawing.parts.iter().filter(|part| part.class.starts_with("dependency"));
    assert_eq!(
        links.map(|part| part.hint.as_str()).collect::<Vec<_>>(),
        ["link travel-canada", "link travel-us, if ('trip', 'city') != 'New York'", "link rent-to-assign"]
    );
}

#[test]
fn a_status_is_written_out_and_moves_no_box() {
    let process = process("<sequence><empty name='a'/><empty name='b'/></sequence>");
    let span = |name| {
        process.activities.iter().find(|activity| activity.name.as_deref() == Some(name)).unwrap().span
    };
    let running = draw(&process, &[(span("a"), Status::Completed), (span("b"), Status::Running)]);
    assert!(running.texts().ends_with(&["✓ completed", "▸ running"]));
    assert_eq!(boxes(&running), boxes(&draw(&process, &[])));
}

#[test]
fn a_huge_process_says_what_is_not_drawn() {
    let drawing = draw(&process(&format!("<flow>{}</flow>", "<empty/>".repeat(1000))), &[]);
    assert_eq!(boxes(&drawing).len(), blocks::MAX_BLOCKS);
    assert!(drawing.texts().contains(&"flow (402 not drawn)"));
}

#[test]
fn the_view_of_a_tall_running_block_starts_at_its_top() {
    let process = process(&format!("<sequence>{}</sequence>", "<empty/>".repeat(100)));
    let drawing = draw(&process, &[(process[Process::ROOT].span, Status::Running)]);
    assert!(drawing.height > 2000 && drawing.focus.unwrap().y < 100, "{:?}", drawing.focus);
}

#[test]
fn a_sequence_runs_the_way_that_its_frame_is_long() {
    let process = process("<sequence><empty/><empty/><empty/><empty/></sequence>");
    let [wide, tall] = [WIDE, TALL].map(|frame| fitted(&process, &[], frame, &[]));
    assert!(wide.width > 3 * wide.height && tall.height > tall.width);
}

#[test]
fn the_scopes_of_a_large_process_start_folded_and_the_outline_opens_them() {
    let scope = |name: &str, body: &str| format!("<scope name='{name}'><sequence>{body}</sequence></scope>");
    let inner = scope("Inner", "<empty name='deep'/><empty/><empty/>");
    let others = scope("Other", &"<empty/>".repeat(8)).repeat(3);
    let process = process(&format!("<sequence>{}{others}</sequence>", scope("Outer", &inner)));
    let shows = |foldings: &[Folding], text| fitted(&process, &[], WIDE, foldings).texts().contains(&text);
    assert!(shows(&[], "scope Outer") && !shows(&[], "scope Inner"));

    let outline = outline(&process);
    assert_eq!((outline[1].title.as_str(), outline[1].depth), ("scope Inner", 1));
    assert!(shows(&[outline[1].opening], "deep"));
    assert!(!shows(&[outline[1].opening, Folding { opens: false, ..outline[0].opening }], "deep"));
}
