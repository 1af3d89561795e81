//! A list whose copies share what neither has changed, so that copying a long state costs little.

use serde::{Deserialize, Deserializer, Serialize, Serializer, ser::SerializeSeq};
use std::rc::Rc;

const CHUNK: usize = 64;

/// Every chunk but the last is full, so equal lists have equal chunks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SharedList<T>(Vec<Rc<Vec<T>>>);

impl<T> Default for SharedList<T> {
    fn default() -> Self {
        SharedList(Vec::new())
    }
}

impl<T: Clone> SharedList<T> {
    pub fn len(&self) -> usize {
        self.0.last().map_or(0, |last| CHUNK * (self.0.len() - 1) + last.len())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.0.iter().flat_map(|chunk| chunk.iter())
    }

    /// This gives up all sharing.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut().flat_map(|chunk| Rc::make_mut(chunk).iter_mut())
    }

    pub fn push(&mut self, item: T) {
        match self.0.last_mut().filter(|last| last.len() < CHUNK) {
            Some(last) => Rc::make_mut(last).push(item),
            None => self.0.push(Rc::new(vec![item])),
        }
    }

    /// Adds to a sorted list.
    pub fn insert(&mut self, item: T)
    where
        T: Ord,
    {
        self.push(item);
        let mut at = self.len() - 1;
        while at > 0 && self[at - 1] > self[at] {
            let earlier = self[at - 1].clone();
            self[at - 1] = std::mem::replace(&mut self[at], earlier);
            at -= 1;
        }
    }

    /// Takes out the items that are wanted.
    pub fn extract(&mut self, is_wanted: impl Fn(&T) -> bool) -> Vec<T> {
        let (wanted, kept) = self.iter().cloned().partition(is_wanted);
        *self = SharedList::from_iter::<Vec<T>>(kept);
        wanted
    }
}

impl<T: Clone> FromIterator<T> for SharedList<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut list = SharedList::default();
        items.into_iter().for_each(|item| list.push(item));
        list
    }
}

impl<T> std::ops::Index<usize> for SharedList<T> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        &self.0[index / CHUNK][index % CHUNK]
    }
}

impl<T: Clone> std::ops::IndexMut<usize> for SharedList<T> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut Rc::make_mut(&mut self.0[index / CHUNK])[index % CHUNK]
    }
}

impl<T: Clone + Serialize> Serialize for SharedList<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut items = serializer.serialize_seq(Some(self.len()))?;
        self.iter().try_for_each(|item| items.serialize_element(item))?;
        items.end()
    }
}

impl<'de, T: Clone + Deserialize<'de>> Deserialize<'de> for SharedList<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let items = Vec::deserialize(deserializer)?;
        let is_one_chunk = (1..=CHUNK).contains(&items.len());
        Ok(if is_one_chunk { SharedList(vec![Rc::new(items)]) } else { items.into_iter().collect() })
    }
}

#[test]
fn a_shared_list_is_a_sorted_vector_and_its_copies_stay_as_they_were() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut list = SharedList::default();
    let mut plain = Vec::new();
    for _ in 0..300 {
        let (copy, before) = (list.clone(), plain.clone());
        let item = random.u8(..);
        list.insert(item);
        plain.push(item);
        plain.sort_unstable();
        assert!(list.iter().eq(&plain) && copy.iter().eq(&before));
    }
    assert_eq!(
        list.extract(|item| item % 2 == 0),
        Vec::from_iter(plain.extract_if(.., |item| *item % 2 == 0))
    );
    assert_eq!(list, plain.into_iter().collect());
}
