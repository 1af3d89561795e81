//! The simple style, from outside.

use crate::corpus::folder;
use crate::support::{amends, files, read};
use amends_core::api::{Encode, Engine, Language, Notation, Options, Style, Subject, decode};

const SAGA: &str = "static/examples/start/saga.bpel";

fn request(text: &str, calculus: Language, style: Style) -> Encode {
    let mut subject = Subject::new(text, Language::Bpel).encoded_as(Some(calculus));
    subject.options = Options::default().with_style(style);
    Encode::new(subject)
}

#[test]
fn the_opening_saga_is_a_few_lines_and_a_few_states() {
    let text = amends(&["encode", SAGA, "--to", "webpi", "--style", "simple"], "").stdout;
    assert!(text.lines().count() <= 15, "{text}");
    assert_eq!(amends(&["explore", "-", "--language", "webpi", "--json"], &text).json()["states"], 11);
}

#[test]
fn the_opening_saga_fits_a_narrow_column_in_every_calculus() {
    for calculus in [Language::Webpi, Language::Ccsp, Language::Bpel0] {
        for notation in [Notation::Ascii, Notation::Math] {
            let mut request = request(&read(SAGA), calculus, Style::Simple);
            (request.notation, request.width) = (notation, 42);
            let text = Engine::new().ask(request).unwrap().text;
            assert!(text.lines().count() <= 20, "{text}");
            assert!(text.lines().all(|line| line.chars().count() <= 42), "{text}");
        }
    }
}

#[test]
fn the_expanded_term_has_no_abbreviation_and_the_same_states() {
    let mut request = request(&read(SAGA), Language::Webpi, Style::Simple);
    request.expanded = true;
    let text = Engine::new().ask(request).unwrap().text;
    assert!(text.contains("world()[invoke.hotel.book].") && !text.contains("(+)"), "{text}");
    assert_eq!(amends(&["explore", "-", "--language", "webpi", "--json"], &text).json()["states"], 11);
}

/// The names and keywords outside comments. A name with dots is one.
fn words(text: &str) -> usize {
    let code = text.lines().filter_map(|line| line.split("--").next());
    let parts = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_.'".contains(c)));
    parts.filter(|part| part.contains(char::is_alphabetic)).count()
}

#[test]
#[ignore = "needs the corpus"]
fn on_the_corpus_the_simple_term_has_at_most_twice_the_words_of_bpel0() {
    let processes =
        files(folder()).into_iter().filter(|path| path.extension().is_some_and(|it| it == "bpel"));
    let ratio = |text: &str| {
        let engine = Engine::new();
        let count =
            |calculus| Some(words(&engine.ask(request(text, calculus, Style::Simple)).ok()?.text) as f64);
        Some(count(Language::Webpi)? / count(Language::Bpel0)?)
    };
    let mut ratios: Vec<f64> =
        processes.filter_map(|path| ratio(&decode(&std::fs::read(path).ok()?))).collect();
    ratios.sort_by(f64::total_cmp);
    let median = ratios[ratios.len() / 2];
    println!("the median of {} files is {median:.2}", ratios.len());
    assert!(ratios.len() > 400 && median <= 2.0, "{median}");
}
