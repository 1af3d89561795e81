//! Storage that may be full or withheld.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Where the browser keeps texts.
pub trait Shelf {
    fn keys(&self) -> Vec<String>;
    fn get(&self, key: &str) -> Option<String>;
    /// Says whether there was room.
    fn set(&self, key: &str, value: &str) -> bool;
    fn remove(&self, key: &str);
}

/// A shelf that takes everything. What the browser has no room for lasts until the page is left.
pub struct Overflowing {
    shelf: Rc<dyn Shelf>,
    overflow: RefCell<BTreeMap<String, String>>,
}

impl Overflowing {
    pub fn new(shelf: Rc<dyn Shelf>) -> Overflowing {
        Overflowing { shelf, overflow: RefCell::default() }
    }

    pub fn keys(&self, prefix: &str) -> Vec<String> {
        let mut keys = self.shelf.keys();
        keys.retain(|key| key.starts_with(prefix) && !self.overflows(key));
        keys.extend(self.overflowing(prefix));
        keys
    }

    pub fn get(&self, key: &str) -> Option<String> {
        self.overflow.borrow().get(key).cloned().or_else(|| self.shelf.get(key))
    }

    /// Says whether it will outlast the page.
    pub fn set(&self, key: &str, value: String) -> bool {
        let is_stored = self.shelf.set(key, &value);
        if is_stored {
            self.overflow.borrow_mut().remove(key);
        } else {
            self.overflow.borrow_mut().insert(key.into(), value);
        }
        is_stored
    }

    /// The room that this frees goes to what had none.
    pub fn remove(&self, key: &str) {
        self.shelf.remove(key);
        self.overflow.borrow_mut().retain(|other, value| other != key && !self.shelf.set(other, value));
    }

    /// Frees the room of a value, which then lasts only until the page is left.
    pub fn take_down(&self, key: &str) {
        if let Some(value) = self.get(key) {
            self.overflow.borrow_mut().insert(key.into(), value);
            self.shelf.remove(key);
        }
    }

    pub fn overflows(&self, key: &str) -> bool {
        self.overflow.borrow().contains_key(key)
    }

    pub fn overflowing(&self, prefix: &str) -> Vec<String> {
        self.overflow.borrow().keys().filter(|key| key.starts_with(prefix)).cloned().collect()
    }
}
