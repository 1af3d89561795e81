//! Mutation fuzzing of every parser, from the project's own files.
//!
//! Each test tries a few hundred inputs. With `AMENDS_FUZZ_SECONDS` it goes on for that long, and
//! `AMENDS_FUZZ_SEED` picks other inputs.

use crate::support::{cases, files, read};
use amends_core::api::{
    Attachment, Check, Encode, Engine, Language, Lesson, Rejection, Run, Scene, Step, Subject, Verify, decode,
};
use fastrand::Rng;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Instant;

const QUICK_INPUTS: u64 = 300;

#[rustfmt::skip]
const SPLICES: &[&str] = &[
    "(", ")", "[", "]", "{", "}", "<", ">", "</", "/>", "\"", "'", "\\", "&", ";", "|", "$", "-", "--", "...", ".", ",",
    "<!--", "<![CDATA[", "<!DOCTYPE", "<?", "&#x0;", "\r", "\n", "\0", "\u{a0}", "\u{feff}", "é", "ν", "𝒳", "0", "-1",
    "4294967295", "99999999999999999999", "1e999",
];

fn setting(name: &str) -> Option<u64> {
    Some(std::env::var(name).ok()?.parse().unwrap())
}

/// A stretch of the text: a few bytes, a word, a quoted value or some lines.
fn stretch(rng: &mut Rng, text: &[u8]) -> std::ops::Range<usize> {
    let at = rng.usize(..=text.len());
    let bounds: &[u8] = rng.choice([&b""[..], b" \n<>()\"", b"\"", b"<>", b"\n", b"\n"]).unwrap();
    if bounds.is_empty() {
        return at..text.len().min(at + rng.usize(..4));
    }
    let start = text[..at].iter().rposition(|byte| bounds.contains(byte)).map_or(0, |before| before + 1);
    let more = if bounds == b"\n" { rng.usize(..4) } else { 0 };
    start..(at..text.len()).filter(|&end| bounds.contains(&text[end])).nth(more).unwrap_or(text.len())
}

fn mutant(rng: &mut Rng, seeds: &[String]) -> String {
    let mut text = rng.choice(seeds).unwrap().clone().into_bytes();
    for _ in 0..rng.choice([1, 1, 1, 2, 3, 6]).unwrap() {
        let (place, other) = (stretch(rng, &text), rng.choice(seeds).unwrap().as_bytes());
        let own = text[place.clone()].to_vec();
        let new = match rng.u8(..16) {
            0..3 => Vec::new(),
            3..6 => rng.choice(SPLICES).unwrap().as_bytes().to_vec(),
            6..9 => other[stretch(rng, other)].to_vec(),
            9..11 => [&own, &other[stretch(rng, other)]].concat(),
            11..13 => text[stretch(rng, &text)].to_vec(),
            13 => own.repeat(2),
            14 => own.repeat(rng.usize(..600).min(20_000 / (own.len() + 1))),
            _ => vec![rng.u8(..)],
        };
        text.splice(place, new);
    }
    decode(&text)
}

/// Tries mutants of the seeds. Some must be accepted and some refused, or the mutants test little.
fn fuzz(name: &str, seeds: &[String], attempt: impl Fn(&str) -> Result<(), Rejection>) {
    let mut rng = Rng::with_seed(setting("AMENDS_FUZZ_SEED").unwrap_or(1));
    let (start, seconds, mut tried, mut accepted) = (Instant::now(), setting("AMENDS_FUZZ_SECONDS"), 0, 0);
    while seconds.map_or(tried < QUICK_INPUTS, |seconds| start.elapsed().as_secs() < seconds) {
        let text = mutant(&mut rng, seeds);
        match catch_unwind(AssertUnwindSafe(|| attempt(&text))) {
            Ok(Ok(())) => accepted += 1,
            Ok(Err(refusal)) => assert!(!refusal.to_string().is_empty(), "{text}"),
            Err(_) => {
                let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("fuzz.{name}"));
                std::fs::write(&kept, text).unwrap();
                panic!("input {tried} is in {}", kept.display());
            }
        }
        tried += 1;
    }
    println!("{name}: {tried} inputs, of which {accepted} were accepted");
    assert!(0 < accepted && accepted < tried);
}

fn texts(extension: &str) -> Vec<String> {
    let all = ["static/examples", "static/lessons", "tests/cases"].into_iter().flat_map(files);
    all.filter(|path| path.extension().is_some_and(|own| own == extension)).map(read).collect()
}

/// What is read can be started, and prints or encodes as a text that can be read.
fn read_source(text: &str, language: Language) -> Result<(), Rejection> {
    let (engine, subject) = (Engine::new(), Subject::new(text, language));
    let checked = engine.ask(Check::new(subject.clone()));
    for problem in
        checked.as_ref().map_or_else(|refusal| &refusal.diagnostics, |checked| &checked.diagnostics)
    {
        assert!(text.get(problem.span.start as usize..problem.span.end as usize).is_some(), "{problem:?}");
    }
    checked?;
    engine.ask(Step::new(subject.clone(), vec![0, 0]))?;
    for target in language.encodings().into_iter().chain([language]) {
        if let Ok(encoded) = engine.ask(Encode::new(subject.clone().encoded_as(target)))
            && let Err(refusal) = engine.ask(Check::new(Subject::new(&encoded.text, target)))
        {
            assert_eq!(refusal.diagnostics[0].code, "limit", "{target}: {refusal}\n{}", encoded.text);
        }
    }
    Ok(())
}

fn fuzz_language(name: &str) {
    let (language, mut seeds): (Language, _) = (name.parse().unwrap(), texts(name));
    if ["webpi", "ccsp", "bpel0"].contains(&name) {
        seeds.extend(
            cases(&format!("{name}.json"))
                .iter()
                .filter_map(|case| Some(case["source"].as_str()?.to_owned())),
        );
    }
    fuzz(name, &seeds, |text| read_source(text, language));
}

#[test]
fn no_bpel_text_panics() {
    fuzz_language("bpel");
}

#[test]
fn no_webpi_text_panics() {
    fuzz_language("webpi");
}

#[test]
fn no_ccsp_text_panics() {
    fuzz_language("ccsp");
}

#[test]
fn no_bpel0_text_panics() {
    fuzz_language("bpel0");
}

#[test]
fn no_interface_text_panics() {
    fuzz_language("interface");
}

#[test]
fn no_formula_panics() {
    let seeds = [
        "A[EX {a} {!b & true} U {b, faulted} !EG {c}] | (AG EF {c} {a} & false)",
        "!EF {a} E[{!b} W {\"c\"} AF AX {completed}]",
        "m.o -> AF {a}",
    ];
    let (engine, subject) = (Engine::new(), Subject::new("P = a ; (b ; P [] c ; THROW)", Language::Ccsp));
    fuzz("formula", &seeds.map(String::from), |text| {
        engine.ask(Verify::new(subject.clone(), text)).map(drop)
    });
}

#[test]
fn no_run_with_data_panics() {
    let example = |file: &str| read(format!("static/examples/data/{file}"));
    let wsdl = example("shop.wsdl");
    // One text has a process, its scenario and its WSDL, so that any of them may be mutated.
    let seeds = ["shop", "instalments"].map(|name| {
        [example(&format!("{name}.bpel")), example(&format!("{name}.json")), wsdl.clone()].join("\n\u{1}\n")
    });
    fuzz("run", &seeds, |text| {
        let mut parts = text.splitn(3, '\u{1}').map(str::to_owned);
        let mut next = || parts.next().unwrap_or_default();
        let mut run = Run::new(Subject::new(next(), Language::Bpel), next());
        run.attachments.push(Attachment { name: "shop.wsdl".into(), text: next() });
        Engine::new().ask(run).map(drop)
    });
}

#[test]
fn no_link_scene_or_lesson_panics() {
    let scenes = crate::examples::scenes();
    let saved = scenes.iter().flat_map(|(_, scene)| [scene.to_link(""), scene.to_file()]);
    fuzz("scene", &saved.chain(texts("md")).collect::<Vec<_>>(), |text| match text.chars().next() {
        Some('{') => Scene::from_file(text).map(drop),
        _ => Scene::from_link(text).map(drop).or(Lesson::read(text).map(drop)),
    });
}
