//! The static analysis of WS-BPEL 2.0 (appendix B), as far as it needs no WSDL. A process that breaks one of
//! these rules still has a meaning, so each gives a warning.
//!
//! The rules on links and on the targets of `compensate` are checked where those are resolved, in `parse`.

mod elements;
mod expressions;
mod names;
mod order;
mod slips;
#[cfg(test)]
mod tests;

use super::parse::Document;
use super::parse::vocabulary::is_annotation;
use super::syntax::Process;
use super::xml::Element;
use crate::text::Diagnostic;

struct Checker<'a> {
    document: &'a Document<'a>,
    names: names::Names<'a>,
    /// Some expression is not in XPath 1.0, so none is looked into from there on.
    foreign_language: bool,
    warnings: &'a mut Vec<Diagnostic>,
}

pub fn check<'a>(document: &'a Document<'a>, process: &Process, warnings: &'a mut Vec<Diagnostic>) {
    order::check(document, process, warnings);
    warnings.extend(slips::unmatched_replies(process));
    Checker { document, names: names::Names::default(), foreign_language: false, warnings }
        .visit(document.root);
}

impl<'a> Checker<'a> {
    fn warn(&mut self, code: &'static str, element: &Element, message: impl Into<String>) {
        self.warnings.push(Diagnostic::warning(code, element.head, message));
    }

    fn visit(&mut self, element: &'a Element) {
        let declared = self.declare(element);
        self.shape(element);
        self.warnings.extend(slips::stray_text(element));
        self.uses(element);
        self.expressions(element);
        // What is inside a literal is data.
        let is_inside = |child: &&Element| match element.local() {
            "literal" => false,
            "from" => matches!(child.local(), "literal" | "query"),
            _ => !is_annotation(child),
        };
        for child in element.elements().filter(is_inside) {
            if self.document.owns(child) || child.local() == "flowN" {
                self.visit(child);
            }
        }
        self.names.forget(declared);
    }
}
