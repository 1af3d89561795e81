//! The small terms of a calculus, from which a law's variables take their values.

/// How a calculus builds small terms, and how a law is written in it.
pub struct SmallTerms {
    /// The likeliest counterexamples come first among those of one size.
    pub forms: &'static [Form],
    /// A doubled letter such as `PP` is a variable of the compensable sort.
    pub has_compensable: bool,
    /// What starts a comment.
    pub comments: &'static [&'static str],
    /// The words that are no names.
    pub keywords: &'static [&'static str],
    /// A term of one letter, which stands for a variable where a law's side is shown or run by itself.
    pub stand_in: char,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Standard,
    Compensable,
}

/// One way to build a term.
pub struct Form {
    pub sort: Sort,
    /// `#` is an operand. `@` is a name, and `%` another.
    pub text: &'static str,
    pub operands: &'static [Sort],
    pub kind: Kind,
    /// What it adds to the sizes of its operands.
    pub size: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// It needs no brackets as an operand.
    Closed,
    /// The term that does nothing, and needs no brackets.
    Unit,
    /// An operator between its operands.
    Infix { commutes: bool, ignores_unit: bool },
}

impl Form {
    pub const fn unit(text: &'static str) -> Form {
        Form { kind: Kind::Unit, ..Form::leaf(text) }
    }

    pub const fn leaf(text: &'static str) -> Form {
        Form { sort: Sort::Standard, text, operands: &[], kind: Kind::Closed, size: 1 }
    }

    pub const fn prefix(text: &'static str) -> Form {
        Form { operands: &[Sort::Standard], ..Form::leaf(text) }
    }

    /// An operator of which nothing is assumed.
    pub const fn infix(text: &'static str) -> Form {
        let kind = Kind::Infix { commutes: false, ignores_unit: false };
        Form { operands: &[Sort::Standard; 2], kind, ..Form::leaf(text) }
    }

    /// An operator for which the unit makes no difference, so that it is not worth trying there.
    pub const fn sequence(text: &'static str) -> Form {
        Form { kind: Kind::Infix { commutes: false, ignores_unit: true }, ..Form::infix(text) }
    }

    /// Like `sequence`, and only one order of its operands is worth trying.
    pub const fn parallel(text: &'static str) -> Form {
        Form { kind: Kind::Infix { commutes: true, ignores_unit: true }, ..Form::infix(text) }
    }

    /// An operator for which only one order of its operands is worth trying.
    pub const fn choice(text: &'static str) -> Form {
        Form { kind: Kind::Infix { commutes: true, ignores_unit: false }, ..Form::infix(text) }
    }

    pub const fn sized(self, size: usize) -> Form {
        Form { size, ..self }
    }

    /// The same form, as a compensable process of these operands.
    pub const fn compensable(self, operands: &'static [Sort]) -> Form {
        Form { sort: Sort::Compensable, operands, ..self }
    }
}

const PAIRS: &[Sort] = &[Sort::Compensable; 2];

pub const CCSP: SmallTerms = SmallTerms {
    forms: &[
        Form::unit("SKIP"),
        Form::leaf("THROW"),
        Form::leaf("@"),
        Form::leaf("YIELD"),
        Form::sequence("# ; #"),
        Form::choice("# [] #"),
        Form::parallel("# || #"),
        Form::leaf("SKIPP").compensable(&[]),
        Form::leaf("THROWW").compensable(&[]),
        Form::infix("@ / %").compensable(&[]),
        Form::leaf("YIELDD").compensable(&[]),
        Form::infix("# / #").compensable(&[Sort::Standard; 2]),
        Form::infix("# ; #").compensable(PAIRS),
        Form::choice("# [] #").compensable(PAIRS),
        Form::choice("# || #").compensable(PAIRS),
    ],
    has_compensable: true,
    comments: &["--"],
    keywords: &["set"],
    stand_in: 'p',
};

pub const CCS: SmallTerms = SmallTerms {
    forms: &[
        Form::unit("0"),
        Form::prefix("@.#"),
        Form::prefix("'@.#"),
        Form::prefix("tau.#"),
        Form::parallel("# + #"),
        Form::parallel("# | #"),
    ],
    has_compensable: false,
    comments: &["--", "*"],
    keywords: &["agent", "set", "nil", "tau", "τ"],
    stand_in: '0',
};

pub const PI: SmallTerms = SmallTerms {
    forms: &[
        Form::unit("0"),
        Form::prefix("@<>.#"),
        Form::prefix("@().#"),
        Form::prefix("tau.#"),
        Form::prefix("@<%>.#").sized(2),
        Form::prefix("@(got).got<>.#").sized(2),
        Form::parallel("# + #"),
        Form::parallel("# | #"),
    ],
    has_compensable: false,
    comments: &["--", "//", "#"],
    keywords: &["new", "nu", "tau", "τ"],
    stand_in: '0',
};

pub const WEBPI: SmallTerms = SmallTerms {
    forms: &[
        Form::unit("0"),
        Form::leaf("@<>"),
        Form::prefix("@().#"),
        Form::leaf("@<%>").sized(2),
        Form::leaf("@(got).got<>").sized(2),
        Form::parallel("# | #"),
        Form { kind: Kind::Closed, ..Form::infix("<| # ; # |>@") },
    ],
    has_compensable: false,
    comments: &["--"],
    keywords: &["new", "if", "then", "else", "event", "ending"],
    stand_in: '0',
};
