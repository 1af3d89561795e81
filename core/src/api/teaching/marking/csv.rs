//! Marks for a spreadsheet.

use super::{Marks, Standing, Student};

impl Marks {
    /// A row for each student: the name, a mark for each exercise, their sum, the reasons and the notes.
    pub fn csv(&self) -> String {
        let numbers = || 1..=self.tasks.len();
        let mut head = vec!["name".to_owned()];
        head.extend(numbers().map(|number| number.to_string()));
        head.push("total".into());
        head.extend(numbers().map(|number| format!("reason {number}")));
        head.push("notes".into());
        let rows = [head].into_iter().chain(self.students.iter().map(row));
        rows.map(|row| row.join(",") + "\r\n").collect()
    }
}

fn row(student: &Student) -> Vec<String> {
    let mark = |standing| match standing {
        Standing::Right => "1",
        Standing::Wrong => "0",
        Standing::Unknown => "?",
        Standing::Missing => "",
    };
    let mut row = vec![text(&student.name)];
    row.extend(student.answers.iter().map(|answer| mark(answer.standing).to_owned()));
    row.push(student.points().to_string());
    row.extend(student.answers.iter().map(|answer| text(answer.reason.as_deref().unwrap_or_default())));
    row.push(text(&student.notes.join(" ")));
    row
}

/// A cell that a spreadsheet takes for text. It would run a name such as `=1+1` as a formula, even in quotes.
fn text(content: &str) -> String {
    let content = content.replace(char::is_control, " ");
    let is_formula = content.trim_start().starts_with(['=', '+', '-', '@']);
    let content = if is_formula { format!("'{content}") } else { content };
    // Some spreadsheets part their cells at semicolons.
    if content.contains([',', ';', '"']) { format!("\"{}\"", content.replace('"', "\"\"")) } else { content }
}
