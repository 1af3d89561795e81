//! The turns of phrase in an encoding that a newcomer would not guess. The simple style explains each once.

use crate::ccsp::syntax::{Operator, Process, Terminal};

#[derive(Clone, Copy)]
pub(super) enum Idiom {
    /// `[ SKIP / THROW ; PP ]`
    Rethrow,
    /// `[ SKIP / F ; PP ]`
    Handler,
    /// `YIELD ; e`
    Yield,
}

impl Idiom {
    pub const ALL: [Idiom; 3] = [Idiom::Rethrow, Idiom::Handler, Idiom::Yield];

    pub fn explanation(self) -> &'static str {
        match self {
            Idiom::Rethrow => "Undone last, the first\npair passes the fault on.",
            Idiom::Handler => "Undone last, the first\npair handles the fault.",
            Idiom::Yield => "A YIELD lets a fault\nbeside a branch stop it.",
        }
    }

    pub fn is_in(self, term: &mut Process) -> bool {
        let is_here = match self {
            Idiom::Rethrow => {
                after_compensating(term).is_some_and(|it| *it == Process::Basic(Terminal::Throw))
            }
            Idiom::Handler => {
                after_compensating(term).is_some_and(|it| *it != Process::Basic(Terminal::Throw))
            }
            Idiom::Yield => *term == Process::Basic(Terminal::Yield),
        };
        is_here || term.parts_mut().into_iter().any(|part| self.is_in(part))
    }
}

/// The P of `[ SKIP / P ; PP ]`.
fn after_compensating(term: &Process) -> Option<&Process> {
    let Process::Block(body) = term else { return None };
    let Process::Chain(Operator::Sequence, steps) = body.bare() else { return None };
    let Process::Pair(forward, back) = steps.first()? else { return None };
    (**forward == Process::SKIP).then(|| back.bare())
}
