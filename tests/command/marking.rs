//! `amends mark`, on the files that a class might hand in.

use crate::support::{Ran, amends};
use amends_core::unstable::{Answer, HandIn};
use serde_json::{Value, json};
use std::path::Path;

const SHEET: &str = r#"# Week 3
```ccsp exercise
task: Undo it.
=== solution
[ a / u ; THROWW ]
```
```webpi exercise
task: Do `a`.
goal: {"traces": ["a completed"]}
```
```ccsp exercise
task: Go right.
goal: {"run": "right"}
=== source
left [] right
```
"#;

/// Marks these files against the sheet. A path that ends in `/` is an empty folder.
fn mark(test: &str, files: &[(&str, &str)], flags: &[&str]) -> Ran {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("marking").join(test);
    let _ = std::fs::remove_dir_all(&folder);
    for (path, text) in files {
        let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
        std::fs::create_dir_all(folder.join(parent)).unwrap();
        if !name.is_empty() {
            std::fs::write(folder.join(path), text).unwrap();
        }
    }
    amends(&[&["mark", "-", folder.to_str().unwrap()], flags].concat(), SHEET)
}

fn marks(ran: &Ran) -> Value {
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.json()["students"].as_array().unwrap().iter().map(|it| json!([it["name"], it["marks"]])).collect()
}

fn hand_in(name: &str, first: &str, steps: &[u32]) -> String {
    let answers = vec![Some(Answer::Text(first.into())), None, Some(Answer::Run(steps.into()))];
    HandIn::new(name, "Week 3", answers).to_file()
}

#[test]
fn folders_and_handed_in_files_are_marked_together_with_the_reasons() {
    let files = [
        ("ada/1.ccsp", "a ; u"),
        ("ada/2.webpi", "event a\na<> | a().0"),
        ("ada/3.txt", "1"),
        ("bo/ex01.ccsp", "u ; a"),
        ("bo/2.ccsp", "a"),
        ("bo/.DS_Store", "x"),
        ("cy/", ""),
        ("upload-7.json", &hand_in("Dee", "a ; u", &[0])),
        ("notes.txt", "x"),
    ];
    let ran = mark("together", &files, &["--json"]);
    let expected = json!([
        ["ada", [true, true, true]],
        ["bo", [false, false, null]],
        ["cy", [null, null, null]],
        ["Dee", [true, null, false]]
    ]);
    assert_eq!(marks(&ran), expected);
    let reasons = &ran.json()["students"][1]["reasons"];
    assert!(reasons[0].as_str().unwrap().contains("completed`"), "{reasons}");
    assert_eq!(reasons[1], "The file is in cCSP, and the exercise asks for webπ∞.");
    let table = mark("together", &files, &[]);
    assert!(
        table.stdout.contains("bo       ✗  ✗  –  0 of 3") && table.stderr.contains("notes.txt"),
        "{table:?}"
    );
}

#[test]
fn a_broken_or_endless_answer_spoils_nothing_else() {
    let files = [
        ("ada/1.ccsp", "a ; ("),
        ("ada/2.webpi", "event a\na<> | a().0 | x<> | !x().(x<> | x<> | y<>) | !y().z<>"),
        ("ada/3.txt", "right"),
        ("bo/1.ccsp", &"(".repeat(100_000)),
        ("bo/2.webpi", "event a\na<> | a().0"),
        ("cut.answers.json", &hand_in("Cy", "a ; u", &[1])[..40]),
    ];
    let ran = mark("broken", &files, &["--json", "--max-states", "300"]);
    let expected =
        json!([["ada", [false, false, false]], ["bo", [false, true, null]], ["cut", [null, null, null]]]);
    assert_eq!(marks(&ran), expected);
    let students = &ran.json()["students"];
    assert!(students[0]["reasons"][0].as_str().unwrap().contains("line 1, column 6"), "{students}");
    assert!(students[2]["notes"][0].as_str().unwrap().contains("was not read"), "{students}");
}

#[test]
fn an_answer_that_hits_the_limit_is_unknown_and_earns_no_point() {
    let ran = mark("limit", &[("ada/1.ccsp", "a ; u")], &["--json", "--max-states", "1"]);
    let student = &ran.json()["students"][0];
    assert_eq!([&student["marks"][0], &student["verdicts"][0]], [&json!(false), &json!("unknown")]);
}

#[test]
fn a_verdict_in_a_handed_in_file_counts_for_nothing() {
    let forged =
        hand_in("Eve", "SKIP", &[0]).replacen('{', r#"{"marks": [true, true, true], "solved": true,"#, 1);
    assert_eq!(
        marks(&mark("forged", &[("eve.json", &forged)], &["--json"])),
        json!([["Eve", [false, null, false]]])
    );
}

#[test]
fn a_name_stays_text_in_a_spreadsheet() {
    let files = [("=1+1/1.ccsp", "a ; u"), ("x.json", &hand_in("\t@SUM(1), \"Jo\"\n", "a ; u", &[1]))];
    let csv = mark("csv", &files, &["--csv"]).stdout;
    let rows: Vec<&str> = csv.lines().collect();
    let head = "name,1,2,3,total,reason 1,reason 2,reason 3,notes";
    assert_eq!(rows, [head, "'=1+1,1,,,1,,,,", r#""'@SUM(1), ""Jo""",1,,1,2,,,,"#]);
}

#[test]
fn the_students_copy_of_a_homework_and_a_missing_folder_are_refused() {
    let link = amends(&["link", "-", "--homework"], SHEET).stdout;
    let copy = amends(&["open", "-"], link).stdout;
    for (sheet, folder, words) in
        [(&*copy, "tests/cases/sheet/answers", "students' copy"), (SHEET, "nowhere", "nowhere")]
    {
        let ran = amends(&["mark", "-", folder], sheet);
        assert!(ran.status == 2 && ran.stderr.contains(words), "{ran:?}");
    }
}
