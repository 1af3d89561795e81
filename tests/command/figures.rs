//! Figures for slides and papers. pdflatex compiles them, and its log says whether they fit the page.

use crate::support::{amends, cases, read, shell};
use amends_core::api::{Engine, GraphSettings, Language, Latex, Matter, Step, Subject};
use amends_core::unstable::{Figure, Figured, Motif, Sight, Tree};
use std::path::Path;

const SAGA: &str = "static/examples/start/saga.bpel";

fn figure(subject: &Subject, steps: &[u32], motif: Motif) -> Figured {
    Engine::new().ask(Figure { subject: subject.clone(), steps: steps.into(), motif }).unwrap()
}

/// A whole run, with the rule of each step.
fn run(subject: &Subject) -> (Vec<u32>, Vec<String>) {
    let mut question = Step::new(subject.clone(), Vec::new());
    question.random = Some(1);
    let run = Engine::new().ask(question).unwrap();
    (run.steps, run.history.into_iter().map(|step| step.rule).collect())
}

/// Returns the number of pages.
fn compile(name: &str, document: &str) -> u32 {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("figures");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(format!("{name}.tex")), document).unwrap();
    let log =
        shell(&format!("pdflatex -halt-on-error -interaction=nonstopmode {name}.tex | cat -v"), &folder);
    assert_eq!(log.status, 0, "{name}.tex: {}{}", log.stdout, log.stderr);
    assert!(!document.contains("[U+"), "{name}.tex lacks a character");
    let overhang = |line: &str| line.strip_prefix("Overfull ")?.split(['(', 'p']).nth(1)?.parse::<f32>().ok();
    let widest = log.stdout.lines().filter_map(overhang).fold(0.0, f32::max);
    assert!(widest < MARGIN, "{name}.tex runs {widest}pt into the margin");
    let pages = log.stdout.rsplit_once(".pdf (").and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
    pages.unwrap_or_else(|| panic!("{}", log.stdout))
}

/// The right margin of an article, in points.
const MARGIN: f32 = 120.0;

/// Snippets in a paper that loads just the packages that they ask for.
fn paper(snippets: &[String]) -> String {
    let needs = snippets.iter().filter_map(|snippet| snippet.lines().next()?.strip_prefix("% Needs "));
    let preamble: String = needs.collect();
    format!(
        "\\documentclass{{article}}{preamble}\\allowdisplaybreaks\\begin{{document}}\n{}\\end{{document}}",
        snippets.join("\n")
    )
}

#[test]
fn the_snippets_of_every_calculus_compile_in_one_paper() {
    let process = Subject::new(read(SAGA).replace("hotel", "hôtel_%"), Language::Bpel);
    let encodings = Language::Bpel.encodings().into_iter().map(|target| process.clone().encoded_as(target));
    let term = Subject::new(cases("bpel0.json")[0]["source"].as_str().unwrap(), Language::Bpel0);
    let timed = Subject::new(read("static/examples/time/deadline.webpi"), Language::Webpi);
    let mut snippets = Vec::new();
    for subject in encodings.chain([process.clone(), term, timed]) {
        let (steps, _) = run(&subject);
        let mut add = |taken: usize, motif| {
            snippets.push(figure(&subject, &steps[..taken.min(steps.len())], motif).snippet)
        };
        add(4, Motif::Run);
        add(2, Motif::State);
        add(1, Motif::Derivation(Tree::Mathpartir));
        add(5, Motif::Derivation(Tree::Bussproofs));
        if subject.runs_in() != Language::Bpel {
            add(0, Motif::Program);
        }
    }
    compile("snippets", &paper(&snippets));
}

#[test]
fn the_sagas_fail_derivation_takes_one_page_keeps_its_arrows_and_defines_its_letters() {
    let saga = Subject::new(read(SAGA), Language::Bpel).encoded_as(Language::Webpi);
    let (steps, rules) = run(&saga);
    let steps = &steps[..=rules.iter().position(|rule| rule == "FAIL").unwrap()];
    for (name, tree) in [("mathpartir", Tree::Mathpartir), ("bussproofs", Tree::Bussproofs)] {
        let document = figure(&saga, steps, Motif::Derivation(tree)).document;
        let (tree, definitions) =
            document.split_once("\\begin{center}").unwrap().1.split_once("where").unwrap();
        assert_eq!(tree.matches("\\amTo").count(), tree.matches("\\amRule").count(), "{tree}");
        assert!(tree.contains("\\amPar R") && definitions.contains("\nR = {} & "), "{document}");
        assert!(!definitions.contains("rest"), "{definitions}");
        assert_eq!(compile(name, &document), 1);
    }
    let released = Engine::new().ask(Latex::new(saga, Matter::Derivation(steps.into()))).unwrap();
    assert!(
        released.contains("\\usepackage{amsmath, amssymb, graphicx}\n")
            && compile("fractions", &released) == 1
    );
}

#[test]
fn a_run_is_one_figure_with_an_arrow_for_each_step() {
    let ran =
        amends(&["figure", "-", "run", "--trace", "book cancel completed"], "[ book / cancel ; THROWW ]");
    let arrows: Vec<&str> = ran.stdout.lines().filter(|line| line.starts_with("\\xrightarrow")).collect();
    let labelled =
        |event: &str| arrows.iter().position(|arrow| arrow.contains(&format!("]{{\\amName{{{event}}}}}")));
    assert!(
        labelled("book").unwrap() < labelled("cancel").unwrap() && ran.stdout.contains("ends: completed")
    );
    assert!(ran.stdout.contains("\\providecommand{\\amPair}") && compile("run", &ran.stdout) == 1);
    for (flags, words) in [(["--trace", "cancel"], "no run has"), (["--steps", "7"], "does not exist")] {
        let refused = amends(&[&["figure", "-", "run"], &flags[..]].concat(), "book");
        assert!(refused.status == 2 && refused.stderr.contains(words), "{refused:?}");
    }
}

#[test]
fn each_picture_is_one_page_of_tikz() {
    let saga = Subject::new(read(SAGA), Language::Bpel);
    let (steps, _) = run(&saga);
    let encoded = saga.clone().encoded_as(Language::Webpi);
    for (name, subject, steps, sight) in [
        ("graph", &saga, &steps[..3], Sight::Graph(GraphSettings::default())),
        ("diagram", &saga, &steps[..], Sight::Diagram),
        ("chart", &saga, &steps[..], Sight::Chart),
        ("state", &encoded, &[], Sight::State),
    ] {
        assert_eq!(compile(name, &figure(subject, steps, Motif::Picture(sight)).document), 1, "{name}");
    }
}

#[test]
fn a_png_has_three_times_the_size_of_its_picture_and_shows_its_text() {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("figure.png");
    let png = |term: &str| {
        let ran = amends(&["figure", "-", "graph", "--format", "png", "-o", file.to_str().unwrap()], term);
        assert_eq!(ran.status, 0, "{ran:?}");
        std::fs::read(&file).unwrap()
    };
    let svg = amends(&["figure", "-", "graph", "--format", "svg"], "a1").stdout;
    let width: u32 = svg.split("width=\"").nth(1).unwrap().split('"').next().unwrap().parse().unwrap();
    assert_eq!(png("a1")[16..20], (3 * width).to_be_bytes());
    assert_ne!(png("a1"), png("a2"));
}
