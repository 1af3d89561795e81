//! Recognises the notations of lecture notes, which their words alone would pass off as cCSP or webπ∞.
//! The patterns here are [shapes](super::shape), with spaces between them.

use super::shape::shape;
use crate::api::Language;
use crate::text::plain;

/// Neither CCS nor the π-calculus has these.
const FOREIGN: &str = "K C <| |> ▷ [] □ [| ÷ -> @ {| |~| ⊓ ◁ ^9 ^0 (+) ⊕ [n]. [N]. [n.n";
/// CCS has none of these.
const NAME_PASSING: &str = "n< n( $ [n=n] [n!=n] \n! |! (! =!";
/// Where names are passed, webπ∞ has none of these.
const PI: &str = ">. t 'n 'N $ (^ [n=n] [n!=n] (v). +n< +~ +N +0 !( !n< !~ !N n! n? || ; n.n( n.n< n.~ ~n. ~nn \
                  n<9 n<0 ,9 ,0 (9";
/// Nor can these be its first summand.
const NO_INPUTS: &str = "n<n>+ N+ N(n)+ 0+";
/// Of the languages that pass no names, only CCS has these.
const CCS: &str = "\\ 'n 'N ~n t. \nt N[n/ )[n/ AN=";
/// CCS has these too, but so may an event of cCSP or an expression of BPEL0.
const PERHAPS_CCS: &str = ".0 .N .( + n|n n|N N|n N|N 0| )|( )|N N|(";
const NOT_CCS: &str = "?n ?N ?9 ?0 !n !N !9 !0 / { .9 nn nN ..";

/// The language of a text that is written as courses write it.
pub fn recognise(text: &str) -> Option<Language> {
    let code = plain(text, &["*", "//", "#"]);
    let shape = shape(&code);
    if has(&shape, FOREIGN) {
        let starts_with_definition = shape.starts_with("\nN=") || shape.starts_with("\nN(n)=");
        let is_csp = has(&shape, "C") || (starts_with_definition && has(&shape, "->"));
        return is_csp.then_some(Language::Ccsp);
    }
    if has_sequence(&shape) {
        return None;
    }
    // cCSP has parameters too, and CCS has none.
    if has(&shape, "N(") && !has(&shape, NAME_PASSING) {
        return has(&shape, "t v 'n ~n n.N(").then_some(Language::Pi);
    }
    if has(&shape, NAME_PASSING) {
        let is_decorated = code != plain(text, &[]) || text.contains(['\\', '≝', '≜']);
        return (is_decorated || leaves_webpi(&shape)).then_some(Language::Pi);
    }
    let starts_with_star = text.trim_start().starts_with('*');
    let is_ccs = starts_with_star || has(&shape, CCS) || (has(&shape, PERHAPS_CCS) && !has(&shape, NOT_CCS));
    is_ccs.then_some(Language::Ccs)
}

/// Whether a text that passes names has something that webπ∞ lacks.
fn leaves_webpi(shape: &str) -> bool {
    let count = |pattern: &str| shape.matches(pattern).count();
    let starts_sum =
        |summand: &str| "\n(|=".chars().any(|before| shape.contains(&format!("{before}{summand}")));
    let has_bare_restriction = count("v") > count("(v)");
    let has_bare_input = count("n(n)") > count("n(n).") + count("n(n)[");
    has(shape, PI) || NO_INPUTS.split(' ').any(starts_sum) || has_bare_restriction || has_bare_input
}

fn has(shape: &str, patterns: &str) -> bool {
    patterns.split(' ').any(|pattern| shape.contains(pattern))
}

/// Whether some `;` comes between two terms, and not after a definition.
fn has_sequence(shape: &str) -> bool {
    let statements: Vec<&str> = shape.split(';').map(str::trim_start).collect();
    let is_declaration = |statement: &str| statement.lines().next().is_some_and(|line| line.contains('='));
    let [earlier @ .., last] = &statements[..] else { return false };
    let ends_in_term = !last.is_empty() && !is_declaration(last);
    let is_call_after_prefixes = shape.contains(".0") || shape.contains(".N");
    let has_bare_term = earlier.len() > 1 && !earlier.iter().all(|statement| statement.contains('='));
    has_bare_term || (ends_in_term && earlier.iter().any(|it| !it.contains('=') || !is_call_after_prefixes))
}
