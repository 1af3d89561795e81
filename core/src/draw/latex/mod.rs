//! Terms, runs, derivations and drawings in LaTeX, as a snippet or as a whole document.

mod characters;
mod derivation;
mod macros;
mod naming;
mod paint;
mod sequence;
mod tikz;
mod tokens;

pub use derivation::{Tree, derivation};
pub use sequence::{Reduction, sequence, term};
pub use tikz::tikz;

/// A piece of LaTeX, and what it needs.
pub struct Typeset {
    packages: Vec<&'static str>,
    /// What must be set up besides the macros, such as colours.
    setup: String,
    body: String,
    /// The width and the height of a page that fits the body, in points. Without them the page is A4.
    page: Option<[i32; 2]>,
}

impl Typeset {
    fn new(body: String) -> Typeset {
        Typeset { packages: vec!["amsmath", "amssymb"], setup: String::new(), body, page: None }
    }

    fn using(mut self, package: &'static str) -> Typeset {
        self.packages.push(package);
        self
    }

    /// For pasting into a paper. A macro that the paper has already defined keeps its meaning.
    pub fn snippet(&self) -> String {
        format!("% Needs \\usepackage{{{}}}\n{}{}\n", self.packages.join(", "), self.definitions(), self.body)
    }

    pub fn document(&self) -> String {
        let page = match self.page {
            Some([width, height]) => format!(
                "\\usepackage[paperwidth={width}pt, paperheight={height}pt, margin=0pt]{{geometry}}\n\\topskip=0pt\n"
            ),
            None => "\\allowdisplaybreaks\n".into(),
        };
        let mut text = String::from("\\documentclass[a4paper]{article}\n");
        text += &format!("\\usepackage{{{}}}\n{page}", self.packages.join(", "));
        text += &self.definitions();
        text + &format!("\\pagestyle{{empty}}\n\\begin{{document}}\n{}\n\\end{{document}}\n", self.body)
    }

    fn definitions(&self) -> String {
        macros::definitions(&self.body) + &self.setup
    }
}

/// The box, made smaller if it is wider than the line.
fn fitted(content: &str) -> String {
    format!("\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n{content}%\n}}")
}
