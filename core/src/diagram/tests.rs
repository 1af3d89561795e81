use super::*;
use crate::draw::Shape;
use crate::testing::{case_file, cases};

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
        let boxes = boxes(&draw(&process, &[]));
        assert!(
            boxes.iter().map(|(span, _)| span).eq(process.activities.iter().map(|activity| &activity.span))
        );
        for id in process.ids() {
            let own = boxes[id.0 as usize].1;
            for other in process.ids().take(id.0 as usize) {
                let area = boxes[other.0 as usize].1;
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
