use crate::api::requests::unfold::{Unfold, Unfolded};
use crate::api::{Encode, Engine, Language, Options, Span, Style, Subject};
use crate::bpel::generate::{self, Features};

const SAGA: &str = include_str!("../../../../static/examples/start/saga.bpel");

fn subject(source: &str, calculus: Language, style: Style) -> Subject {
    let mut subject = Subject::new(source, Language::Bpel).encoded_as(Some(calculus));
    subject.options = Options::default().with_style(style);
    subject
}

/// Asks about the activity that starts with this text.
fn request(source: &str, start: &str, calculus: Language, style: Style) -> Unfold {
    let at = source.find(start).unwrap();
    Unfold { width: 1000, ..Unfold::new(subject(source, calculus, style), Some(Span::new(at, at + 2))) }
}

fn answer(request: Unfold) -> Unfolded {
    Engine::new().ask(request).unwrap()
}

fn text(request: Unfold) -> String {
    answer(request).term.unwrap().text.replace("\n\n", "  ")
}

#[test]
fn an_equation_has_its_letters_filled_in() {
    use Language::{Bpel0, Ccsp, Webpi};
    let (book, hotel) = ("<invoke partnerLink=\"hotel\" operation=\"book", "<scope name=\"Hotel");
    for (start, calculus, style, expected) in [
        (book, Webpi, Style::Simple, "⟦invoke book⟧y = [invoke.hotel.book].y<>"),
        (book, Webpi, Style::Printed, "⟦invoke book⟧y = hotel_book<data> | y<>"),
        (book, Ccsp, Style::Simple, "⟦invoke book⟧ = invoke.hotel.book"),
        (book, Bpel0, Style::Simple, "⟦invoke book⟧ = inv hotel.book"),
        ("<if", Webpi, Style::Simple, "⟦if⟧y = ⟦throw CardDeclined⟧y (+) y<>"),
        ("<throw", Webpi, Style::Simple, "⟦throw CardDeclined⟧y = abort<>"),
        ("<throw", Webpi, Style::Full, "⟦throw CardDeclined⟧y = abort<> | fault<CardDeclined>"),
        (
            hotel,
            Webpi,
            Style::Simple,
            "⟦scope Hotel⟧y = ⟦invoke book⟧y  Hotel_undo(done) = ⟦invoke cancel⟧done",
        ),
        (hotel, Ccsp, Style::Simple, "⟦scope Hotel⟧ = ⟦invoke book⟧ / ⟦invoke cancel⟧"),
        (hotel, Bpel0, Style::Simple, "⟦scope Hotel⟧ = { ⟦invoke book⟧ ? ⟦invoke cancel⟧ : throw }Hotel"),
    ] {
        assert_eq!(text(request(SAGA, start, calculus, style)), expected);
    }
}

#[test]
fn only_webpi_has_the_papers_equation_beside_it() {
    let paper = |calculus| answer(request(SAGA, "<sequence", calculus, Style::Full)).paper;
    assert_eq!(paper(Language::Webpi).unwrap().section, "4.4.1");
    assert_eq!(paper(Language::Ccsp), None);
}

#[test]
fn unfolding_all_that_is_folded_ends_in_the_encoding() {
    let sources = generate::seeds().take(25).map(|seed| generate::process(seed, Features::ALL));
    for source in sources.chain([SAGA.into()]) {
        let styles = [Style::Simple, Style::Full].map(|style| (Language::Webpi, style));
        for (calculus, style) in
            styles.into_iter().chain([(Language::Ccsp, Style::Simple), (Language::Bpel0, Style::Full)])
        {
            let (engine, subject) = (Engine::new(), subject(&source, calculus, style));
            let Ok(encoded) = engine.ask(Encode::new(subject.clone())) else { continue };
            let mut request = Unfold::new(subject, None);
            while let folded @ [_, ..] = &engine.ask(request.clone()).unwrap().folded[..] {
                request.open.extend(folded.iter().map(|it| it.span));
            }
            assert!(!engine.ask(request.clone()).unwrap().term.unwrap().text.contains('⟦'), "{source}");
            request.levels = u32::MAX;
            assert_eq!(engine.ask(request).unwrap().term.unwrap().text, encoded.text, "{source}");
        }
    }
}

#[test]
fn a_bare_activity_is_encoded_with_no_scope_around_it() {
    let source = "<sequence><empty/><invoke partnerLink='p' operation='a'/></sequence>";
    let request = Unfold::new(subject(source, Language::Webpi, Style::Printed), None);
    assert_eq!(text(request.clone()), "⟦sequence⟧y = (new y2) (⟦empty⟧y2 | y2().⟦invoke a⟧y)");
    assert_eq!(
        text(Unfold { levels: 1, ..request }),
        "⟦sequence⟧y = (new y2) (y2<> | y2().(p_a<data> | y<>))"
    );
}

#[test]
fn an_activity_that_became_nothing_says_so() {
    let source = "<sequence><invoke partnerLink='p' operation='a'/><assign/></sequence>";
    let became_nothing =
        |start, calculus, style| answer(request(source, start, calculus, style)).became_nothing;
    assert!(became_nothing("<assign", Language::Webpi, Style::Simple));
    assert!(became_nothing("<assign", Language::Ccsp, Style::Simple));
    assert!(!became_nothing("<assign", Language::Webpi, Style::Full));
    assert!(!became_nothing("<assign", Language::Bpel0, Style::Simple));
    assert!(!became_nothing("<invoke", Language::Webpi, Style::Simple));
}
