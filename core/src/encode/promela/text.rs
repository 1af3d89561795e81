//! The indented statements of one thread.

#[derive(Default)]
pub struct Text {
    variables: Vec<String>,
    lines: Vec<String>,
    depth: usize,
}

/// An indivisible step with a longer text is written on several lines.
const WIDTH: usize = 90;

impl Text {
    pub fn declare(&mut self, variable: String) {
        self.variables.push(variable);
    }

    fn put(&mut self, depth: usize, text: &str) {
        self.lines.push(format!("{}{text}\n", "  ".repeat(depth + 1)));
    }

    pub fn line(&mut self, statement: &str) {
        self.put(self.depth, &format!("{statement};"));
    }

    pub fn comment(&mut self, remark: &str) {
        self.put(self.depth, &format!("/* {} */", plain(remark)));
    }

    pub fn label(&mut self, label: &str) {
        self.line(&format!("{label}: skip"));
    }

    pub fn atomic(&mut self, statements: &[String]) {
        let joined = statements.join("; ");
        match statements {
            [] => {}
            _ if joined.len() <= WIDTH => self.line(&format!("atomic {{ {joined} }}")),
            _ => {
                self.open("atomic {");
                statements.iter().for_each(|statement| self.line(statement));
                self.close("}");
            }
        }
    }

    pub fn open(&mut self, keyword: &str) {
        self.put(self.depth, keyword);
        self.depth += 1;
    }

    /// Starts an option of the `if` or `do` that is open.
    pub fn option(&mut self, guard: &str) {
        self.put(self.depth - 1, &format!(":: {guard};"));
    }

    pub fn close(&mut self, keyword: &str) {
        self.depth -= 1;
        self.line(keyword);
    }

    pub fn finish(self) -> String {
        let variables = self.variables.iter().map(|variable| format!(" {variable};"));
        format!(
            "  short k, failure; bool found, was_handled;{}\n{}",
            String::from_iter(variables),
            self.lines.concat()
        )
    }
}

/// A name from the user's text, such that it can stand in a comment or a string.
pub fn plain(name: &str) -> String {
    let is_safe = |letter: char| letter.is_ascii_alphanumeric() || " ._-".contains(letter);
    name.chars().take(200).map(|letter| if is_safe(letter) { letter } else { '_' }).collect()
}

pub fn sum(first: usize, offset: &str) -> String {
    if offset == "0" { first.to_string() } else { format!("{first} + {offset}") }
}
