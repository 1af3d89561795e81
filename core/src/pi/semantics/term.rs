//! The forms of the π-calculus, for the machinery of [names](crate::names), and their structural laws.

use crate::model::Limit;
use crate::names::{self, Name, Normaliser, Operator, Use, Written};
use crate::pi::print;
use crate::pi::syntax::{self, Process, Program, Test};

pub type Term = names::Term<Form>;
pub type Part = names::Part<Form>;
pub type Guard = names::Guard<Form>;
pub type Library = names::Library<Form>;
pub type States = names::States<Form>;

#[derive(Clone, Debug)]
pub enum Form {
    Output(Name, Vec<Name>, Term),
    Input(Box<Guard>),
    Silent(Term),
    /// In a normal term it has two or more summands, and none is `0` or a sum.
    Sum(Vec<Term>),
    Match {
        names: [Name; 2],
        equal: bool,
        then: Term,
    },
    Replicated(Term),
    /// A definition by its number. In a normal term it is always under a prefix.
    Call(usize, Vec<Name>),
    /// What a step leaves in the place of a prefix. A normal term has none.
    Group(Term),
}

impl Operator for Form {
    fn heading(&self) -> [u32; 3] {
        match self {
            Form::Output(_, values, _) => [0, values.len() as u32, 0],
            Form::Input(_) => [1, 0, 0],
            Form::Silent(_) => [2, 0, 0],
            Form::Sum(_) => [3, 0, 0],
            Form::Match { equal, .. } => [4, u32::from(*equal), 0],
            Form::Replicated(_) => [5, 0, 0],
            Form::Call(number, _) => [6, *number as u32, 0],
            Form::Group(_) => [7, 0, 0],
        }
    }

    fn callee(&self) -> Option<usize> {
        if let Form::Call(number, _) = self { Some(*number) } else { None }
    }

    fn direct_names(&self, visit: &mut impl FnMut(Name, Use)) {
        if let Form::Output(channel, ..) = self {
            visit(*channel, Use::Sends);
        }
        let values: &[Name] = match self {
            Form::Output(_, values, _) | Form::Call(_, values) => values,
            Form::Match { names, .. } => names,
            _ => &[],
        };
        values.iter().for_each(|&value| visit(value, Use::Value));
    }

    fn guards(&self) -> &[Guard] {
        if let Form::Input(guard) = self { std::slice::from_ref(guard) } else { &[] }
    }

    fn summands(&self) -> &[Term] {
        if let Form::Sum(summands) = self { summands } else { &[] }
    }

    fn operands(&self) -> [Option<&Term>; 2] {
        match self {
            Form::Input(_) | Form::Sum(_) | Form::Call(..) => [None, None],
            Form::Output(_, _, inner)
            | Form::Silent(inner)
            | Form::Match { then: inner, .. }
            | Form::Replicated(inner)
            | Form::Group(inner) => [Some(inner), None],
        }
    }

    fn children_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Form::Call(..) => Vec::new(),
            Form::Input(guard) => vec![&mut guard.then],
            Form::Sum(summands) => summands.iter_mut().collect(),
            Form::Output(_, _, inner)
            | Form::Silent(inner)
            | Form::Match { then: inner, .. }
            | Form::Replicated(inner)
            | Form::Group(inner) => vec![inner],
        }
    }

    fn own_names_mut(&mut self) -> Vec<&mut Name> {
        match self {
            Form::Output(channel, values, _) => [channel].into_iter().chain(values).collect(),
            Form::Input(guard) => vec![&mut guard.channel],
            Form::Match { names, .. } => names.iter_mut().collect(),
            Form::Call(_, values) => values.iter_mut().collect(),
            Form::Silent(_) | Form::Sum(_) | Form::Replicated(_) | Form::Group(_) => Vec::new(),
        }
    }

    fn pour(part: &Part, active: bool, laws: &mut Normaliser<Form>, into: &mut Term) -> Result<(), Limit> {
        let form = match &part.form {
            Form::Group(inner) => return laws.pour(inner, active, into),
            Form::Call(number, values) if active => return laws.unfold(*number, values, into),
            Form::Sum(summands) => return sum(summands, part, active, laws, into),
            Form::Call(number, values) => Form::Call(*number, laws.names(values)),
            Form::Output(channel, values, then) => {
                Form::Output(laws.name(*channel), laws.names(values), laws.guarded(then)?)
            }
            Form::Input(guard) => Form::Input(Box::new(laws.guard(guard)?)),
            Form::Silent(then) => Form::Silent(laws.guarded(then)?),
            Form::Match { names, equal, then } => Form::Match {
                names: names.map(|name| laws.name(name)),
                equal: *equal,
                then: apart(then, active, laws)?,
            },
            Form::Replicated(body) => Form::Replicated(apart(body, active, laws)?),
        };
        into.parts.push(Part { form, origin: part.origin });
        Ok(())
    }
}

/// The normal form of a term whose restrictions and parts cannot move out.
fn apart(term: &Term, active: bool, laws: &mut Normaliser<Form>) -> Result<Term, Limit> {
    let mut normal = Term::default();
    laws.pour(term, active, &mut normal).map(|()| normal)
}

/// `P + 0 ≡ P`, and `+` is associative.
fn sum(
    summands: &[Term],
    part: &Part,
    active: bool,
    laws: &mut Normaliser<Form>,
    into: &mut Term,
) -> Result<(), Limit> {
    let mut flat = Vec::new();
    for summand in summands {
        let mut summand = apart(summand, active, laws)?;
        match &mut summand.parts[..] {
            [] => {}
            [Part { form: Form::Sum(inner), .. }] if summand.private.is_empty() => flat.append(inner),
            _ => flat.push(summand),
        }
    }
    if flat.len() > 1 {
        into.parts.push(Part { form: Form::Sum(flat), origin: part.origin });
    } else if let Some(only) = flat.pop() {
        into.private.extend(only.private);
        into.parts.extend(only.parts);
    }
    Ok(())
}

impl Library {
    /// Takes in the program's definitions, and gives its main term.
    pub fn add(&mut self, program: &Program) -> Term {
        let mut written = Vec::new();
        for syntax::Definition { name, parameters, body, .. } in &program.definitions {
            written.push(Written { name, parameters, body, text: print::term(body).flat() });
        }
        self.define(written, Library::term);
        self.term(&program.main)
    }

    fn term(&mut self, process: &Process) -> Term {
        let form = match &process.form {
            syntax::Form::Nil => return Term::default(),
            syntax::Form::Redex(inner) => return self.term(inner),
            syntax::Form::Parallel(parts) => {
                return Term::of(parts.iter().map(|part| Form::Group(self.term(part)).into()).collect());
            }
            syntax::Form::New(names, body) => {
                let (private, body) = self.binding(names, |library| library.term(body));
                return Term { private, parts: vec![Form::Group(body).into()] };
            }
            syntax::Form::Output(channel, values, then) => {
                Form::Output(self.name(channel), self.names(values), self.term(then))
            }
            syntax::Form::Input(channel, parameters, then) => {
                let channel = self.name(channel);
                let (parameters, then) = self.binding(parameters, |library| library.term(then));
                Form::Input(Box::new(Guard { channel, parameters, event: None, then }))
            }
            syntax::Form::Silent(then) => Form::Silent(self.term(then)),
            syntax::Form::Sum(summands) => {
                Form::Sum(summands.iter().map(|summand| self.term(summand)).collect())
            }
            syntax::Form::Match(test, then) => self.matching(test, test.equal, then),
            syntax::Form::If(test, branches) => {
                let matches = [
                    self.matching(test, test.equal, &branches[0]),
                    self.matching(test, !test.equal, &branches[1]),
                ];
                Form::Sum(matches.map(|form| Term::of(vec![form.into()])).into())
            }
            syntax::Form::Replicated(body) => Form::Replicated(self.term(body)),
            syntax::Form::Call(callee, values) => Form::Call(self.callee(callee), self.names(values)),
        };
        Term::of(vec![Part { form, origin: Some(process.span) }])
    }

    fn matching(&mut self, test: &Test, equal: bool, then: &Process) -> Form {
        Form::Match { names: test.names.each_ref().map(|name| self.name(name)), equal, then: self.term(then) }
    }
}
