//! The macros by which a paper can give each operator and each kind of name its own look.

/// A macro's name, the spelling that the printers give its operator, and its definition.
const OPERATORS: &[[&str; 3]] = &[
    ["amPar", "\\mid", "\\mid"],
    ["amParallel", "\\parallel", "\\parallel"],
    ["amSum", "+", "+"],
    ["amOplus", "\\oplus", "\\oplus"],
    ["amChoice", "\\Box", "\\mathbin{\\Box}"],
    ["amEither", "\\sqcap", "\\sqcap"],
    ["amSeq", ";", "\\mathbin{;}"],
    ["amPair", "\\div", "\\div"],
    ["amIf", "\\triangleleft", "\\triangleleft"],
    ["amElse", "\\triangleright", "\\triangleright"],
    ["amNew", "\\nu", "\\nu\\,"],
    ["amBang", "{!}", "{!}"],
    ["amOpen", "\\langle", "\\langle"],
    ["amClose", "\\rangle", "\\rangle"],
    ["amBegin", "\\langle\\!|", "\\mathopen{\\langle\\!|}"],
    ["amEnd", "|\\!\\rangle", "\\mathclose{|\\!\\rangle}"],
    ["amDef", "\\mathrel{\\widehat{=}}", "\\mathrel{\\widehat{=}}"],
    ["amTo", "\\rightarrow", "\\rightarrow"],
];

/// The name and the definition of each macro that takes a text.
const STYLES: &[[&str; 2]] = &[
    ["amName", "\\mathit{#1}"],
    ["amDefined", "\\mathsf{#1}"],
    ["amKeyword", "\\mathbf{#1}"],
    ["amOut", "\\overline{#1}"],
    ["amRedex", "\\underline{#1}"],
    ["amRule", "\\text{\\normalfont\\scriptsize #1}"],
    ["amComment", "\\text{\\footnotesize\\itshape #1}"],
];

/// The operator's macro, or else its own spelling.
pub fn operator(spelling: &str) -> String {
    match OPERATORS.iter().find(|[_, known, _]| *known == spelling) {
        Some([name, ..]) => format!("\\{name} "),
        None => format!("{spelling} "),
    }
}

/// The definitions of the macros that a text uses.
pub fn definitions(body: &str) -> String {
    let is_used = |name: &str| {
        let call = format!("\\{name}");
        body.split(&call).skip(1).any(|after| !after.starts_with(char::is_alphabetic))
    };
    let operators = OPERATORS.iter().map(|&[name, _, definition]| (name, "", definition));
    let styles = STYLES.iter().map(|&[name, definition]| (name, "[1]", definition));
    let used = operators.chain(styles).filter(|(name, ..)| is_used(name));
    used.map(|(name, arguments, definition)| {
        format!("\\providecommand{{\\{name}}}{arguments}{{{definition}}}\n")
    })
    .collect()
}
