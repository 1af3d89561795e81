//! Any text as LaTeX in which nothing acts as a command, and which needs no further font.

/// Characters of mathematics, each followed by its command.
const MATHEMATICS: &str = "α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ζ\\zeta η\\eta θ\\theta ι\\iota κ\\kappa \
    λ\\lambda μ\\mu ν\\nu ξ\\xi π\\pi ρ\\rho σ\\sigma τ\\tau φ\\varphi χ\\chi ψ\\psi ω\\omega Γ\\Gamma Δ\\Delta Θ\\Theta \
    Λ\\Lambda Π\\Pi Σ\\Sigma Φ\\Phi Ψ\\Psi Ω\\Omega ∞\\infty →\\rightarrow ←\\leftarrow ↓\\downarrow ↑\\uparrow \
    ⟶\\longrightarrow ⇒\\Rightarrow ↦\\mapsto ↻\\circlearrowright ↺\\circlearrowleft ↩\\hookleftarrow ⟨\\langle ⟩\\rangle \
    ⟦[\\![ ⟧]\\!] ≡\\equiv ≠\\neq ≤\\leq ≥\\geq ∈\\in ∉\\notin ∅\\emptyset ∪\\cup ∧\\wedge ∨\\vee ¬\\neg ⊢\\vdash ⊥\\bot \
    ✓\\checkmark ✗\\times ×\\times √\\surd ⊠\\boxtimes ⊟\\boxminus ⊞\\boxplus ⊕\\oplus □\\Box ■\\blacksquare ∥\\parallel \
    ⊓\\sqcap ⊔\\sqcup ▷\\triangleright ▹\\triangleright ▶\\blacktriangleright ◁\\triangleleft ÷\\div …\\ldots ·\\cdot \
    •\\bullet ∗\\ast ℓ\\ell ′{}^\\prime ″{}^{\\prime\\prime} ─- −- ₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5 ₆{}_6 ₇{}_7 ₈{}_8 \
    »\\gg ↶\\curvearrowleft ∖\\setminus ∘\\circ ∣\\mid ≙\\triangleq ≝\\triangleq ⊆\\subseteq ⊚\\circledcirc ✕\\times \
    ▸\\blacktriangleright ▾\\blacktriangledown 𝟎\\mathbf{0} ⱼ{}_j ₉{}_9 ᵢ{}_i \\\\backslash {\\{ }\\} << >> || ~\\sim ^\\wedge";

/// For text mode.
pub fn text(text: &str) -> String {
    let character = |c: char| match (c, command(c)) {
        (_, Some(command)) => format!("\\ensuremath{{{command}}}"),
        ('_' | '#' | '$' | '%' | '&', _) => format!("\\{c}"),
        // TeX would join two of these into another sign.
        ('-' | '!' | '?', _) => format!("{c}{{}}"),
        ('[' | ']', _) => format!("{{{c}}}"),
        _ => letter(c),
    };
    text.chars().map(character).collect()
}

/// For mathematics mode.
pub fn mathematics(text: &str) -> String {
    let character = |c: char| match (c, command(c)) {
        (_, Some(command)) => format!("{command}{{}}"),
        (' ' | '_' | '#' | '$' | '%' | '&', _) => format!("\\{c}"),
        ('[' | ']' | '*' | '!' | '?', _) => format!("{{{c}}}"),
        ('\'', _) => "{}'".into(),
        _ if c.is_ascii_graphic() && !"-\"`".contains(c) => c.to_string(),
        _ => format!("\\text{{{}}}", letter(c)),
    };
    text.chars().map(character).collect()
}

fn command(c: char) -> Option<&'static str> {
    MATHEMATICS.split(' ').find_map(|entry| entry.strip_prefix(c))
}

/// A character that is no command of LaTeX's. One that its usual fonts lack is given by its number.
fn letter(c: char) -> String {
    let is_latin = ('À'..='ž').contains(&c) && !"ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(c);
    match c {
        '"' | '”' => "''".into(),
        '“' => "``".into(),
        '`' | '‘' => "{`}".into(),
        '’' => "'".into(),
        '–' => "--".into(),
        '—' => "---".into(),
        _ if c.is_control() || c.is_whitespace() => " ".into(),
        _ if c.is_ascii() || is_latin => c.to_string(),
        _ => format!("{{[U+{:04X}]}}", c as u32),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_character_acts_as_a_command_and_none_is_lost() {
        assert_eq!(text("τé語\\%"), "\\ensuremath{\\tau}é{[U+8A9E]}\\ensuremath{\\backslash}\\%");
        assert_eq!(mathematics("a_1-é{"), "a\\_1\\text{-}\\text{é}\\{{}");
    }
}
