//! The files for other tools, checked by those tools.

use crate::support::{amends, root, shell};

const SAGA: &str = "static/examples/start/saga.bpel";

#[test]
fn graphviz_reads_the_dot_as_the_graph_that_was_counted() {
    for arguments in [SAGA.to_owned(), format!("{SAGA} --as webpi --reduce"), format!("{SAGA} --as ccsp")] {
        let counts = shell(&format!("amends explore {arguments} --json"), &root()).json();
        let read = shell(&format!("amends explore {arguments} --format dot | dot -Tplain"), &root());
        assert_eq!(read.status, 0, "{read:?}");
        // The start has a node and an edge of its own.
        let count = |kind| read.stdout.lines().filter(|line| line.starts_with(kind)).count() - 1;
        assert!(counts["states"] == count("node ") && counts["transitions"] == count("edge "), "{arguments}");
    }
}

#[test]
fn graphviz_shows_an_odd_name_as_it_is() {
    let process = r#"<invoke partnerLink="a&quot;]&amp;lt;" operation="\N\"/>"#;
    let read = shell(
        &format!("echo '{process}' | amends explore - --language bpel --format dot | dot -Tsvg"),
        &root(),
    );
    assert!(read.stdout.contains(r">invoke.a&quot;]&amp;lt;.\N\</text>"), "{read:?}");
}

#[test]
fn an_aut_file_has_as_many_lines_and_states_as_its_head_says() {
    let counts = amends(&["explore", SAGA, "--json"], "").json();
    let aut = amends(&["explore", SAGA, "--format", "aut"], "").stdout;
    let (head, lines) = aut.split_once('\n').unwrap();
    assert_eq!(head, format!("des (0, {}, {})", counts["transitions"], counts["states"]));
    assert_eq!(counts["transitions"], lines.lines().count());
    assert!(lines.contains("\"tau\"") && lines.contains("\"invoke.hotel.cancel\""));
}

#[test]
fn a_file_that_does_not_hold_the_whole_graph_ends_with_status_3() {
    let cut = amends(&["explore", SAGA, "--format", "aut", "--max-states", "3"], "");
    assert!(cut.status == 3 && cut.stderr.contains("incomplete"), "{cut:?}");
    let pairs: Vec<String> = (0..11).map(|index| format!("x{index}<> | x{index}().0")).collect();
    let large = amends(&["explore", "-", "--language", "webpi", "--format", "svg"], pairs.join(" | "));
    assert!(large.status == 3 && large.stderr.contains("of 2,048 states are drawn"), "{}", large.stderr);
    assert!(large.stdout.contains("of 2048 states are drawn.</text>"));
    assert!(!amends(&["explore", SAGA, "--format", "svg"], "").stdout.contains("Partial"));
}

#[test]
fn a_silent_step_names_its_rule_in_dot() {
    let dot = amends(&["explore", "-", "--language", "webpi", "--format", "dot"], "x<> | x().0").stdout;
    assert!(dot.contains("0 -> 1 [label=\"τ COM x\""), "{dot}");
}

#[test]
fn an_aut_file_for_cadp_has_its_silent_action_and_only_ascii() {
    let aut = amends(&["explore", "-", "--language", "ccsp", "--format", "aut", "--cadp"], "é ; i").stdout;
    assert!(aut.is_ascii() && aut.contains("\"_u00E9_\"") && aut.contains("\"i'\""), "{aut}");
    let aut = amends(&["explore", SAGA, "--format", "cadp"], "").stdout;
    assert!(aut.contains(", i, ") && !aut.contains("tau"), "{aut}");
}
