//! Printing with as few parentheses as the operators allow.

use super::{Doc, Role, Symbol};

impl Symbol {
    pub const PLUS: Symbol = Symbol::new("+", "+", "+");
    pub const PARALLEL: Symbol = Symbol::new("|", "|", "\\mid");
    pub const TAU: Symbol = Symbol::new("tau", "τ", "\\tau");
}

impl Doc {
    /// A name as a subscript. One that starts with `_` stands apart, or that would be read as the subscript's sign.
    pub fn subscript(name: &str, written: Doc) -> Doc {
        Doc::from(if name.starts_with('_') { " " } else { "" }) + written.role(Role::Subscript)
    }

    /// With commas, and as many on each line as fit.
    pub fn commas(items: impl Iterator<Item = Doc>) -> Doc {
        Doc::join(items, Doc::from(",") + Doc::line().group()).nest(4)
    }
}

/// A term whose surroundings have yet to decide on its parentheses.
#[derive(Clone)]
pub struct Phrase<Level> {
    doc: Doc,
    /// Of the operator at its top. A greater level binds tighter.
    level: Level,
}

impl<Level: Ord + Copy> Phrase<Level> {
    pub fn new(level: Level, doc: Doc) -> Self {
        Phrase { doc, level }
    }

    /// Two or more operands. If they do not fit on a line, each has its own, which starts with the operator.
    pub fn infix(level: Level, operator: &'static Symbol, operands: impl IntoIterator<Item = Self>) -> Self {
        let operand = |operand: Self| {
            let doc = if operand.level > level { operand.doc.group() } else { operand.bracketed() };
            doc.nest(2)
        };
        Phrase { doc: Doc::join(operands.into_iter().map(operand), Doc::line() + operator + " "), level }
    }

    pub fn role(self, role: Role) -> Self {
        Phrase { doc: self.doc.role(role), ..self }
    }

    /// In a place that needs at least this level.
    pub fn operand(self, level: Level) -> Doc {
        if self.level >= level { self.doc.group() } else { self.bracketed() }
    }

    pub fn whole(self) -> Doc {
        self.doc.group()
    }

    /// `head = body`, where a body that is broken into lines has its operators under each other.
    pub fn defining(self, head: Doc) -> Doc {
        let body = (Doc::line() + Doc::if_broken("  ") + self.doc).nest(2).group();
        (head + " =" + body).role(Role::Definition)
    }

    fn bracketed(self) -> Doc {
        (Doc::from("(") + Doc::soft() + Doc::if_broken("  ") + self.doc + Doc::soft() + ")").group()
    }
}
