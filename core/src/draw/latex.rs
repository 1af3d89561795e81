//! Terms and derivations as LaTeX documents that need only `amsmath`, `amssymb` and `graphicx`.

use crate::model::{Derivation, distinct};
use crate::text::{Doc, Notation, Role};
use std::fmt::Write;

const WIDTH: usize = 72;
const BREAK: &str = " \\\\\n";
/// A derivation is one box, which TeX cannot make as large or as deep as one likes.
const MAX_LINES: usize = 12;
const MAX_DEPTH: usize = 12;

/// Characters that terms and rules use outside their symbols, each followed by its command.
const CHARACTERS: &str = "α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon λ\\lambda μ\\mu ν\\nu π\\pi ρ\\rho \
    σ\\sigma τ\\tau φ\\varphi χ\\chi ψ\\psi ω\\omega Γ\\Gamma Δ\\Delta Σ\\Sigma ∞\\infty →\\rightarrow \
    ⟶\\longrightarrow ⇒\\Rightarrow ↦\\mapsto ⟨\\langle ⟩\\rangle ≡\\equiv ≠\\neq ≤\\leq ≥\\geq ∈\\in ∉\\notin \
    ∅\\emptyset ∪\\cup ∧\\wedge ∨\\vee ¬\\neg ⊢\\vdash ⊥\\bot ✓\\checkmark √\\surd ⊠\\boxtimes □\\Box ∥\\parallel \
    ⊓\\sqcap ▷\\triangleright ◁\\triangleleft ÷\\div …\\ldots ·\\cdot ′{}^\\prime ─- −-";

pub fn term(term: &Doc) -> String {
    let lines = lines(term);
    document(&format!("\\begin{{align*}}\n& {}\n\\end{{align*}}", lines.join(&format!("{BREAK}& "))))
}

/// The rules are stacked as fractions, each with its name at its side.
pub fn derivation(derivation: &Derivation) -> String {
    let tree = inference(derivation, 0);
    document(&format!(
        "\\noindent\\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{$\n{tree}\n$}}"
    ))
}

fn inference(step: &Derivation, depth: usize) -> String {
    if depth == MAX_DEPTH {
        return "\\vdots".into();
    }
    let premises: Vec<String> = step.premises.iter().map(|premise| inference(premise, depth + 1)).collect();
    let mut conclusion = lines(&step.conclusion);
    if conclusion.len() > MAX_LINES {
        conclusion.splice(MAX_LINES / 2..conclusion.len() - MAX_LINES / 2, ["\\vdots".to_owned()]);
    }
    let conclusion = match &conclusion[..] {
        [line] => line.clone(),
        lines => format!("\\begin{{array}}{{l}}\n{}\n\\end{{array}}", lines.join(BREAK)),
    };
    let name = lines(&Doc::from(step.rule.name)).concat();
    format!("\\dfrac{{{}}}\n{{{conclusion}}}\\;\\mathrm{{({name})}}", premises.join("\n\\qquad\n"))
}

/// The lines of a term, each balanced by itself.
fn lines(term: &Doc) -> Vec<String> {
    let printed = term.render(Notation::Latex, WIDTH);
    let spans = printed.marks.iter().filter(|mark| mark.role == Role::Redex).map(|mark| mark.span);
    let redexes: Vec<_> = spans.map(|span| span.start as usize..span.end as usize).collect();
    let mut start = 0;
    let balance = |line: &str| {
        let open_at = |at: usize| redexes.iter().filter(|redex| redex.start < at && at < redex.end).count();
        let (reopened, closed) =
            ("\\underline{".repeat(open_at(start)), "}".repeat(open_at(start + line.len())));
        start += line.len() + BREAK.len();
        format!("{reopened}{line}{closed}")
    };
    printed.text.split(BREAK).map(balance).collect()
}

fn document(body: &str) -> String {
    let mut out = String::from("\\documentclass{article}\n\\usepackage{amsmath, amssymb, graphicx}\n");
    for c in distinct(body.chars().filter(|c| !c.is_ascii())) {
        let code = format!("{:04X}", c as u32);
        let known = CHARACTERS.split(' ').find_map(|entry| entry.strip_prefix(c));
        let meaning = match known {
            Some(command) => format!("\\ensuremath{{{command}}}"),
            // LaTeX's default fonts have these letters.
            None if ('À'..='ÿ').contains(&c) && !"ÐÞðþ".contains(c) => continue,
            None => format!("[U+{code}]"),
        };
        // Only pdfLaTeX has this command, and only it needs it.
        let _ = writeln!(
            out,
            "\\ifdefined\\DeclareUnicodeCharacter\\DeclareUnicodeCharacter{{{code}}}{{{meaning}}}\\fi"
        );
    }
    format!(
        "{out}\\allowdisplaybreaks\n\\pagestyle{{empty}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_redex_over_two_lines_is_underlined_in_each() {
        let doc = Doc::from("a") + (Doc::from("b") + Doc::newline() + "c").role(Role::Redex) + "d";
        assert_eq!(lines(&doc), ["a\\underline{b}", "\\underline{c}d"]);
    }

    #[test]
    fn every_character_that_latex_lacks_is_declared() {
        let text = term(&Doc::from("τé語"));
        assert!(text.contains("{03C4}{\\ensuremath{\\tau}}") && text.contains("{8A9E}{[U+8A9E]}"));
        assert!(!text.contains("00E9"));
    }
}
