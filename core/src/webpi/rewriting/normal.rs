//! The workunit and floating laws, applied from left to right until none applies.

use super::term::{Form, Part, Term, Timer, Unit};
use crate::model::Limit;
use crate::names::Normaliser;

impl Normaliser<'_, Form> {
    pub(super) fn part(&mut self, part: &Part, active: bool, into: &mut Term) -> Result<(), Limit> {
        match &part.form {
            Form::Group(inner) => self.pour(inner, active, into)?,
            Form::Call(number, values) if active => self.unfold(*number, values, into)?,
            Form::Timer(timer) if timer.ticks == 0 => self.pour(&timer.timeout, active, into)?,
            Form::Unit(unit) => self.workunit(unit, part, active, into)?,
            form => into.parts.push(Part { form: self.form(form)?, origin: part.origin }),
        }
        Ok(())
    }

    /// Restrictions, messages and inner workunits move out. A body that is then empty has committed.
    /// Otherwise a workunit whose time is up is its handler.
    fn workunit(&mut self, unit: &Unit, part: &Part, active: bool, into: &mut Term) -> Result<(), Limit> {
        let mut body = Term::default();
        self.pour(&unit.body, active, &mut body)?;
        into.private.append(&mut body.private);
        into.parts
            .extend(body.parts.extract_if(.., |part| matches!(part.form, Form::Message(..) | Form::Unit(_))));
        if body.parts.is_empty() {
            return Ok(());
        }
        if unit.deadline == Some(0) {
            return self.pour(&unit.handler, active, into);
        }
        let name = unit.name.map(|name| self.name(name));
        let unit = Unit { body, handler: self.guarded(&unit.handler)?, name, deadline: unit.deadline };
        into.parts.push(Part { form: Form::Unit(Box::new(unit)), origin: part.origin });
        Ok(())
    }

    fn form(&mut self, form: &Form) -> Result<Form, Limit> {
        Ok(match form {
            Form::Message(channel, values) => Form::Message(self.name(*channel), self.names(values)),
            Form::Sum(guards) => {
                Form::Sum(guards.iter().map(|guard| self.guard(guard)).collect::<Result<_, _>>()?)
            }
            Form::Replicated(guard) => Form::Replicated(Box::new(self.guard(guard)?)),
            Form::If(names, branches) => {
                let branches = Box::new([self.guarded(&branches[0])?, self.guarded(&branches[1])?]);
                Form::If(names.map(|name| self.name(name)), branches)
            }
            Form::Timer(timer) => Form::Timer(Box::new(Timer {
                ticks: timer.ticks,
                guard: self.guard(&timer.guard)?,
                timeout: self.guarded(&timer.timeout)?,
            })),
            Form::Call(number, values) => Form::Call(*number, self.names(values)),
            Form::Unit(_) | Form::Group(_) => unreachable!("these are poured, not copied"),
        })
    }
}
