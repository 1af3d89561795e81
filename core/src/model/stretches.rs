//! Events that follow each other with nothing else to do.
//!
//! A large system runs through such a stretch in one go. A state on the way is then three words, and not the whole system.

/// Begins a state that stands for a position on a stretch. No state of a semantics begins with it.
const ON_STRETCH: u32 = u32::MAX;

pub struct Stretches<Event> {
    list: Vec<Stretch<Event>>,
    bytes: usize,
}

struct Stretch<Event> {
    events: Vec<Event>,
    target: Vec<u32>,
}

impl<Event> Default for Stretches<Event> {
    fn default() -> Self {
        Stretches { list: Vec::new(), bytes: 0 }
    }
}

impl<Event: Copy> Stretches<Event> {
    /// The state from which these events lead to the target.
    pub fn before(&mut self, events: Vec<Event>, target: Vec<u32>) -> Vec<u32> {
        if events.is_empty() {
            return target;
        }
        self.bytes += size_of_val(&events[..]) + size_of_val(&target[..]);
        self.list.push(Stretch { events, target });
        vec![ON_STRETCH, self.list.len() as u32 - 1, 0]
    }

    /// The one step of a state that is on a stretch.
    pub fn step(&self, state: &[u32]) -> Option<(Event, Vec<u32>)> {
        let &[ON_STRETCH, number, position] = state else { return None };
        let Stretch { events, target } = &self.list[number as usize];
        let is_last = position as usize + 1 == events.len();
        let next = if is_last { target.clone() } else { vec![ON_STRETCH, number, position + 1] };
        Some((events[position as usize], next))
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
