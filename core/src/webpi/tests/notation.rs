use super::program;
use crate::text::{MAX_DEPTH, Notation};
use crate::webpi::generate::{Generator, map_children};
use crate::webpi::syntax::Process;
use crate::webpi::{Program, print, read};

fn unplaced(mut program: Program) -> Program {
    fn bare(process: &Process) -> Process {
        map_children(process.bare(), &mut bare)
    }
    program.definitions.iter_mut().for_each(|definition| definition.body = bare(&definition.body));
    Program { main: bare(&program.main), ..program }
}

#[test]
fn printing_then_parsing_is_the_identity() {
    for seed in 0..300 {
        let original = Generator::new(seed, &["a", "if", "event", "x.y", "two words", "é'"]).program(40);
        for (notation, width) in [(Notation::Ascii, 20), (Notation::Ascii, 1000), (Notation::Math, 60)] {
            let text = print(&original).render(notation, width).text;
            assert_eq!(unplaced(program(&text)), original, "{text}");
        }
    }
}

#[test]
fn other_spellings_mean_the_same() {
    for (left, right) in [
        ("(νx, y)(x̄⟨y⟩ | ⟨| x(u).0 ; 0 |⟩y)", "(new x, y) (x<y> | <|x(u).0;0|>y)"),
        ("if (a = b) then a<> | b<> else 0", "if a = b then (a<> | b<>) else 0"),
        ("(new x) x<> | a().0 + b().0 | c<>", "((new x) x<>) | (a().0 + (b().0)) | c<>"),
        ("A = a<>\nB(x) = x<> -- runs", "A() = a<>\nB(x) = x<>\nB(x)"),
        ("event a.b.1\na.b.1<c.d>", "event \"a.b.1\"\n\"a.b.1\"<\"c.d\">"),
        ("event<> | ending().0", "\"event\"<> | \"ending\"().0"),
    ] {
        assert_eq!(unplaced(program(left)), unplaced(program(right)), "{left}");
    }
}

#[test]
fn an_abbreviation_is_its_plain_term_and_is_printed_as_it_was_written() {
    for (short, plain) in [
        ("[a.b].[c].0", "world<> | world()[a.b].(world<> | world()[c].world<>)"),
        ("[a].(x<> | y<>) + z().0", "world<> | world()[a].(world<> | x<> | y<>) + z().0"),
        ("world<> | world<> | [a].0", "world<> | world<> | world()[a].world<>"),
        (
            "A(x) = A2\n\nA2 = 0\n\nA2 (+) A(b)",
            "A(x) = A2\nA2 = 0\n(new toss)(toss<> | toss().A2 + toss().A(b))",
        ),
        ("A(x) = x().A(x)\n\n[e].A(y)", "A(x) = x().A(x)\nworld<> | world()[e].(world<> | A(y))"),
        ("x<> | (toss<> (+) 0)", "x<> | (new toss')(toss'<> | toss'().toss<> + toss'().0)"),
        (
            "(x().0 + y().0) (+) (0 (+) z<>)",
            "(new toss)(toss<> | toss().(x().0 + y().0) + toss().(new toss)(toss<> | toss().0 + toss().z<>))",
        ),
    ] {
        let written = program(short);
        assert_eq!(print(&written).flat().trim_end(), short);
        let math = print(&written).render(Notation::Math, 10).text;
        assert_eq!(unplaced(program(&math)), unplaced(written.clone()), "{math}");
        let expanded = Program { shorthand: Default::default(), ..written };
        assert_eq!(print(&expanded).flat(), print(&program(plain)).flat());
    }
}

#[test]
fn a_long_term_has_one_component_a_line() {
    let text = "\
event book
ending completed = done

Trip(x, undo) =
  (new a, b) (
    a<x>
  | <| a(hotel)[invoke.hotel].b<>
     | b().done<> + book().Trip(x, undo)
     ; undo<> |>x
  | !b().
      if x = undo
      then (book<> | done<>)
      else book<>
  )

Trip(t, cancel)
";
    assert_eq!(print(&program(text)).render(Notation::Ascii, 42).text, text);
}

#[test]
fn each_fault_is_reported_at_its_place() {
    let deep = "a().".repeat(MAX_DEPTH) + "0";
    for (text, code, place, is_error) in [
        ("", "syntax", "", true),
        ("x<a>.y<>", "syntax", ".", true),
        ("a.b<>", "syntax", "a.b", true),
        ("x<a b>", "syntax", "b", true),
        ("x<1>", "syntax", "1", true),
        ("a().0 + b<>", "syntax", "b<>", true),
        ("!(a<>)", "syntax", "(a<>)", true),
        ("<| a().0 |>x", "syntax", "|", true),
        ("a<> b<>", "syntax", "b", true),
        ("ending happy = x\n0", "syntax", "happy", true),
        ("x(u, u).0", "duplicate", "x(u, u)", true),
        ("A = 0\nA(x) = 0", "duplicate", "A(x)", true),
        ("a<> | x(u)", "undefined", "x(u)", true),
        ("A(x) = 0\nA(a, b)", "arity", "A(a, b)", true),
        ("A = a<> | B\nB = <| A ; 0 |>", "unguarded", "A", true),
        (&deep, "limit", "", true),
        ("a<>\nb<>", "unused", "a<>", false),
        ("x(u).!u().0", "output-capability", "!u().0", false),
        ("A(p) = B(p)\nB(q) = q().0\nx(u).A(u)", "output-capability", "A(u)", false),
        ("<| a().0 ; 0 |>t | <| b().0 ; 0 |>t", "unicast-activation", "<| b().0 ; 0 |>t", false),
    ] {
        let (program, diagnostics) = read(text);
        let found: Vec<_> =
            diagnostics.iter().map(|d| (d.code, &text[d.span.start as usize..d.span.end as usize])).collect();
        assert_eq!((found, program.is_none()), (vec![(code, place)], is_error), "{text}");
    }
}

#[test]
fn well_formed_terms_have_no_warning() {
    for text in [
        "x(u).(u<> | (new u) u().0)",
        "(new t) <| a().0 ; 0 |>t | (new t) <| a().0 ; 0 |>t",
        "a().<| a().0 ; 0 |>t + b().<| b().0 ; 0 |>t",
        "A = if a = b then A else <| a().A ; A |>t",
    ] {
        assert_eq!(read(text).1, [], "{text}");
    }
}
