//! Every term that the README and the manual show is read, and every command is run.

use crate::support::{files, read, root, shell};
use amends_core::api::{Check, Engine, Language, Lesson, Subject};
use std::path::{Path, PathBuf};

fn pages() -> Vec<PathBuf> {
    let all = files("docs").into_iter().chain(["README.md".into()]);
    all.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

/// The fenced blocks of a page, each with its info string.
fn blocks(page: &str) -> Vec<(&str, String)> {
    let (mut lines, mut blocks) = (page.lines(), Vec::new());
    while let Some(opening) = lines.find(|line| line.trim_start().starts_with("```")) {
        let info = opening.trim_start().trim_start_matches('`');
        let fence = &opening[..opening.len() - info.len()];
        let body = lines.by_ref().take_while(|&line| line != fence);
        blocks.push((info, body.flat_map(|line| [line, "\n"]).collect()));
    }
    blocks
}

#[test]
fn every_term_and_lesson_in_the_manual_is_read() {
    let mut terms = 0;
    for page in pages() {
        for (info, text) in blocks(&read(&page)) {
            if let Ok(language) = info.parse::<Language>() {
                let checked = Engine::new().ask(Check::new(Subject::new(&text, language)));
                checked.unwrap_or_else(|why| panic!("{page:?}: {why}\n{text}"));
                terms += 1;
            } else if info == "markdown" {
                crate::lessons::assert_works(&Lesson::read(&text).unwrap());
            }
        }
    }
    assert!(terms > 0);
}

/// Whether the output is what the page shows, where a line `…` stands for any lines.
fn shows(shown: &[&str], output: &[&str]) -> bool {
    match shown.split_first() {
        None => output.is_empty(),
        Some((&"…", rest)) => (0..=output.len()).any(|skipped| shows(rest, &output[skipped..])),
        Some((line, rest)) => output.first() == Some(line) && shows(rest, &output[1..]),
    }
}

/// A folder where the project's files can be read, and new ones do no harm.
fn scratch() -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("manual");
    let _ = std::fs::remove_dir_all(&folder);
    for file in ["static/examples", "static/sheets", "tests/cases"].into_iter().flat_map(files) {
        std::fs::create_dir_all(folder.join(&file).parent().unwrap()).unwrap();
        std::fs::copy(root().join(&file), folder.join(&file)).unwrap();
    }
    folder
}

#[test]
fn every_command_in_the_manual_prints_what_is_shown() {
    let (folder, mut commands, mut wrong) = (scratch(), 0, Vec::new());
    for page in pages() {
        for (_, session) in blocks(&read(&page)).into_iter().filter(|(info, _)| *info == "console") {
            let session = format!("\n{}", session.replace("\\\n", ""));
            for exchange in session.split("\n$ ").skip(1) {
                let mut lines = exchange.trim_end().lines().map(str::trim_end);
                let (command, shown) = (lines.next().unwrap(), lines.collect::<Vec<_>>());
                if !["amends ", "echo ", "printf ", "cat "].iter().any(|start| command.starts_with(start)) {
                    continue;
                }
                let ran = shell(&format!("exec 2>&1; {command}"), &folder);
                let output: Vec<&str> = ran.stdout.trim_end().lines().map(str::trim_end).collect();
                let right =
                    if shown.is_empty() { [0, 1, 3].contains(&ran.status) } else { shows(&shown, &output) };
                wrong.extend((!right).then(|| format!("{}\n$ {command}\n{}", page.display(), ran.stdout)));
                commands += 1;
            }
        }
    }
    assert!(commands > 0 && wrong.is_empty(), "{}", wrong.join("\n"));
}

/// The fragment by which a link names a heading.
fn anchor(heading: &str) -> String {
    let kept =
        heading.trim_start_matches('#').trim().chars().filter(|&c| c.is_alphanumeric() || " -".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = read(&page);
        let targets = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for target in targets.filter(|target| !target.contains("://") && !target.contains(' ')) {
            let (file, fragment) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading =
                || read(&file).lines().any(|line| line.starts_with('#') && anchor(line) == fragment);
            if !root().join(&file).exists() || !(fragment.is_empty() || has_heading()) {
                broken.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_table_of_papers_names_code_and_examples_that_exist() {
    let page = read("docs/papers.md");
    let rows = page.lines().filter(|line| line.starts_with('|'));
    let paths: Vec<&str> = rows.flat_map(|row| row.split('`').skip(1).step_by(2)).collect();
    let exists =
        |path: &str| ["core/src", "static/examples"].iter().any(|top| root().join(top).join(path).exists());
    assert!(!paths.is_empty());
    assert_eq!(paths.into_iter().filter(|path| !exists(path)).collect::<Vec<_>>(), [""; 0]);
}
