use crate::input;
use crate::report::{Report, Status, count};
use crate::session::{Outcome, Session};
use amends_core::api::{Input, Options, Rejection};
use amends_core::unstable::{MarkSheet, Marked, Marks, Standing, Student, Submitted};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// How far below the folder of answers a file is looked for.
const MAX_DEPTH: usize = 4;

/// Mark the answers of a class to a sheet of exercises
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends mark sheet.md answers/
  amends mark sheet.md answers/ --csv > marks.csv")]
pub struct Arguments {
    /// The sheet in Markdown, with its solutions
    sheet: PathBuf,
    /// A folder of handed-in files, or of folders named for students with files 1.ccsp, 2.webpi and so on
    answers: PathBuf,
    /// How the marks are printed
    #[arg(long, value_enum, default_value_t = Layout::Table)]
    format: Layout,
    /// The same as --format csv
    #[arg(long, conflicts_with = "format")]
    csv: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Layout {
    Table,
    Csv,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let sheet = session.read(Input::Source, &self.sheet)?;
        let mut request = MarkSheet::new(sheet, submitted(&self.answers)?);
        if session.options.max_states != Options::default().max_states {
            request.max_states = session.options.max_states;
        }
        let marks = session.ask(request)?;
        let text = match if self.csv { Layout::Csv } else { self.format } {
            Layout::Table => table(&marks),
            Layout::Csv => marks.csv(),
        };
        let students: Vec<Value> = marks.students.iter().map(student_json).collect();
        let json = json!({"title": marks.title, "tasks": marks.tasks, "students": students, "ignored": marks.ignored});
        Ok(Report::new(Status::Yes, &json, text).with_remarks(remarks(&marks)))
    }
}

/// The files under a folder, or the one file that was named.
fn submitted(answers: &Path) -> Result<Vec<Submitted>, Rejection> {
    if !answers.is_dir() {
        let path = answers.file_name().unwrap_or_default().to_string_lossy().into_owned();
        return Ok(vec![Submitted { path, content: Ok(input::read(answers)?.text) }]);
    }
    let mut files = Vec::new();
    let unreadable =
        |error| Rejection::because("file", format!("cannot read {}: {error}", answers.display()));
    collect(answers, "", &mut files).map_err(unreadable)?;
    files.sort_by(|one, other| one.path.cmp(&other.path));
    Ok(files)
}

fn collect(folder: &Path, prefix: &str, files: &mut Vec<Submitted>) -> std::io::Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let path = format!("{prefix}{name}");
        let kind = entry.file_type()?;
        if name.starts_with('.') {
            continue;
        }
        if kind.is_dir() {
            let inner = format!("{path}/");
            let listed = match inner.matches('/').count() < MAX_DEPTH {
                true => collect(&entry.path(), &inner, files).map_err(|error| error.to_string()),
                false => Err("it lies too deep".into()),
            };
            files.push(Submitted { path: inner, content: listed.map(|()| String::new()) });
        } else if kind.is_file() {
            let content = input::read(&entry.path()).map(|file| file.text).map_err(|why| why.to_string());
            files.push(Submitted { path, content });
        } else {
            // A link could lead to the model answer, and a pipe may never end.
            files
                .push(Submitted { path, content: Err("it is a link or a device, and no plain file".into()) });
        }
    }
    Ok(())
}

fn student_json(student: &Student) -> Value {
    let each = |field: fn(&Marked) -> Value| student.answers.iter().map(field).collect::<Value>();
    json!({
        "name": student.name,
        "path": student.path,
        "marks": each(|answer| json!(answer.standing.mark())),
        "verdicts": each(|answer| json!(answer.standing)),
        "reasons": each(|answer| json!(answer.reason)),
        "witnesses": each(|answer| json!(answer.counterexample)),
        "notes": student.notes,
    })
}

fn table(marks: &Marks) -> String {
    const NAME: &str = "Student";
    let names: Vec<String> = marks.students.iter().map(|student| printable(&student.name)).collect();
    let width = names.iter().map(|name| name.chars().count()).fold(NAME.len(), usize::max);
    let numbers: String = (1..=marks.tasks.len()).map(|number| format!("{number:>3}")).collect();
    let mut lines = vec![format!("{NAME:width$}{numbers}  Total")];
    for (name, student) in names.iter().zip(&marks.students) {
        let signs: String =
            student.answers.iter().map(|answer| format!("  {}", sign(answer.standing))).collect();
        lines.push(format!("{name:width$}{signs}  {} of {}", student.points(), marks.tasks.len()));
    }
    for (name, student) in names.iter().zip(&marks.students) {
        let reasons = (1..).zip(&student.answers).filter_map(|(number, answer)| {
            answer.reason.as_ref().map(|reason| format!("{number}: {reason}"))
        });
        let details: Vec<String> = student.notes.iter().cloned().chain(reasons).collect();
        if !details.is_empty() {
            lines.push(format!("\n{name}"));
            lines.extend(details.iter().map(|detail| format!("  {}", printable(detail))));
        }
    }
    lines.join("\n")
}

fn sign(standing: Standing) -> String {
    match standing {
        Standing::Right => Status::Yes.paint(standing.sign()),
        Standing::Wrong => Status::No.paint(standing.sign()),
        Standing::Unknown => Status::Unknown.paint(standing.sign()),
        Standing::Missing => standing.sign().into(),
    }
}

/// A student's text must not steer the teacher's terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn remarks(marks: &Marks) -> Vec<String> {
    let left_out = |path: &String| format!("{} belongs to no student, and was left out", printable(path));
    let mut remarks: Vec<String> = marks.ignored.iter().map(left_out).collect();
    let answers = marks.students.iter().flat_map(|student| &student.answers);
    let unknown = answers.filter(|answer| answer.standing == Standing::Unknown).count();
    if unknown > 0 {
        remarks.push(format!(
            "{} could not be checked; --max-states raises the limits",
            count(unknown as u64, "answer")
        ));
    }
    if marks.students.is_empty() {
        remarks.push("no handed-in file and no student's folder was found".into());
    }
    remarks
}
