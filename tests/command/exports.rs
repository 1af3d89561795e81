//! The files for other tools, checked by those tools.

use crate::support::{amends, cases, read, root, shell};
use amends_core::api::{Engine, Language, Latex, Matter, Step, Subject};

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
}

/// The program, and the last state and a few derivations of a random run.
fn latex_documents(subject: &Subject) -> Vec<String> {
    let (engine, mut run) = (Engine::new(), Step::new(subject.clone(), Vec::new()));
    run.random = Some(1);
    let steps = engine.ask(run).unwrap().steps;
    let derivations =
        (1..=steps.len()).step_by(4).take(3).map(|taken| Matter::Derivation(steps[..taken].to_vec()));
    let program = (subject.runs_in() != Language::Bpel).then_some(Matter::Program);
    let matters = derivations.chain(program).chain([Matter::State(steps[..steps.len() / 2].to_vec())]);
    matters.map(|matter| engine.ask(Latex::new(subject.clone(), matter)).unwrap()).collect()
}

#[test]
fn latex_documents_are_whole_and_compile() {
    let process = Subject::new(read(SAGA).replace("hotel", "hôtel_%"), Language::Bpel);
    let encodings = Language::Bpel.encodings().into_iter().map(|target| process.clone().encoded_as(target));
    let term = Subject::new(cases("bpel0.json")[0]["source"].as_str().unwrap(), Language::Bpel0);
    let documents: Vec<String> =
        encodings.chain([process.clone(), term]).flat_map(|s| latex_documents(&s)).collect();
    for text in &documents {
        assert!(
            text.starts_with("\\documentclass")
                && text.ends_with("\\end{document}\n")
                && !text.contains("[U+"),
            "{text}"
        );
    }
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    if shell("command -v pdflatex", folder).status != 0 {
        return eprintln!("pdflatex is not installed, so the LaTeX is not compiled");
    }
    for text in &documents {
        std::fs::write(folder.join("export.tex"), text).unwrap();
        let compiled = shell("pdflatex -halt-on-error -interaction=nonstopmode export.tex", folder);
        assert_eq!(compiled.status, 0, "{text}\n{}", compiled.stdout);
    }
}
