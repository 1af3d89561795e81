//! The equations as Lucchi and Mazzara print them. `printed.rs` turns them into a term that runs.

use super::printed::{ENDS_SOMETIMES, NEVER_ENDS, OVERTAKING, REPLY, THROW_RETURNS, TUPLES, UNORDERED};
use crate::bpel::syntax::Kind;

/// An equation of *A pi-calculus based semantics for WS-BPEL*.
pub struct PaperEquation {
    pub section: &'static str,
    /// In mathematical Unicode, with ν before each restricted name.
    pub text: &'static str,
    /// What goes wrong with it, and the repair.
    pub flaw: Option<&'static str>,
}

const SCOPE: &str = "\
⟦scope_z(A, Se, Sf, C)⟧y =
  (νy′, y_eh, y_fh, y_ch, throw, …)(
    EH(Se, y_eh) | FH(Sf, y_fh)
  | CH(A, C, z, y_ch)
  | ⟨| en_eh,fh,ch⟨⟩ | ⟦A⟧y′ | y′().t⟨⟩
     | c().(dis_eh,fh⟨⟩ | inst_ch⟨⟩)
     | y_eh().y_fh().y_ch().y⟨⟩
     | x_z().(throw⟨⟩ | dis_fh⟨⟩)
       + t().c⟨⟩
     ; dis_eh⟨⟩ | StopExecC(A)
     | x_s().dis_fh⟨⟩
     | y_eh().y_fh().y′().y⟨⟩ |⟩throw
  )";

/// `None` for what the paper's core BPEL leaves out.
pub fn paper_equation(kind: &Kind) -> Option<PaperEquation> {
    let (section, text, flaw) = match kind {
        Kind::Empty => ("4.3.1", "⟦empty⟧y⟨ũ⟩ = y⟨ũ⟩", None),
        Kind::Invoke(message) if message.data.request_response => {
            ("4.3.3", "⟦invoke(x_s, ĩ, õ)⟧y⟨ũ⟩ =\n  (νr)(x_s⟨r, ĩ⟩ | r(õ).y⟨ũ⟩)", None)
        }
        Kind::Invoke(_) => ("4.3.2", "⟦invoke(x_s, ĩ)⟧y⟨ũ⟩ = x_s⟨ĩ⟩ | y⟨ũ⟩", Some(OVERTAKING)),
        Kind::Receive(_) => ("4.3.4", "⟦receive(x_s, ĩ)⟧y⟨ũ⟩ = x_s(r, ĩ).y⟨ũ⟩", None),
        Kind::Reply { .. } => ("4.3.5", "⟦reply(x_s, õ)⟧y⟨ũ⟩ = x_s⟨õ⟩ | y⟨ũ⟩", Some(REPLY)),
        Kind::Throw { .. } => {
            ("4.3.6", "⟦throw(f, õ)⟧y⟨ũ⟩ =\n  (νr)(throw⟨⟩ | f⟨r, õ⟩ | r().y⟨ũ⟩)", Some(THROW_RETURNS))
        }
        Kind::Compensate(_) => ("4.3.7", "⟦compensate(z, õ)⟧y⟨ũ⟩ = z⟨õ⟩ | y⟨ũ⟩", Some(UNORDERED)),
        Kind::Sequence(_) => (
            "4.4.1",
            "⟦sequence(A′, A″)⟧y⟨ũ⟩ =\n  (νy′)(⟦A′⟧y′⟨ṽ⟩ | y′(ũ).⟦A″⟧y⟨ũ⟩)\n  where ṽ = fn(A″)",
            Some(TUPLES),
        ),
        Kind::Flow(_) => (
            "4.4.2",
            "⟦flow(A′, A″)⟧y⟨ũ⟩ =\n  (νy′, y″)(⟦A′⟧y′⟨ũ′⟩ | ⟦A″⟧y″⟨ũ″⟩\n  | y′(ũ′).y″(ũ″).y⟨ũ⟩)",
            None,
        ),
        Kind::If { .. } => {
            ("4.4.3", "⟦switch (x = x′) A′; A″⟧y⟨ũ⟩ =\n  if x = x′ then ⟦A′⟧y⟨ũ⟩\n  else ⟦A″⟧y⟨ũ⟩", None)
        }
        Kind::Pick(_) => {
            ("4.4.4", "⟦pick((x₁, ĩ₁, A′), (x₂, ĩ₂, A″))⟧y⟨ũ⟩ =\n  x₁(ĩ₁).⟦A′⟧y⟨ũ⟩ + x₂(ĩ₂).⟦A″⟧y⟨ũ⟩", None)
        }
        Kind::Scope(scope) if scope.events.is_empty() => ("5.1.4", SCOPE, Some(NEVER_ENDS)),
        Kind::Scope(_) => ("5.1.4", SCOPE, Some(ENDS_SOMETIMES)),
        Kind::Opaque
        | Kind::Assign(_)
        | Kind::Wait(_)
        | Kind::Rethrow
        | Kind::Exit
        | Kind::While(..)
        | Kind::RepeatUntil(..)
        | Kind::ForEach(_) => return None,
    };
    Some(PaperEquation { section, text, flaw })
}
