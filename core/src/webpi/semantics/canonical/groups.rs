//! Union-find over the numbers below a bound.

#[derive(Default)]
pub struct Groups(Vec<u32>);

impl Groups {
    pub fn new(size: usize) -> Groups {
        Groups((0..size as u32).collect())
    }

    /// The least member of the group.
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    /// Merges the groups of all the members, and gives the result, unless there are no members.
    pub fn join(&mut self, mut members: impl Iterator<Item = usize>) -> Option<usize> {
        let first = self.find(members.next()?);
        Some(members.fold(first, |group, member| {
            let other = self.find(member);
            self.0[group.max(other)] = group.min(other) as u32;
            group.min(other)
        }))
    }
}
