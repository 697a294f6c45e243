//! Strings and lists. Every node of a tree keeps its own, so `a ++ [x]` must not copy `a`.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use crate::source::stack::ensure_sufficient_stack;

/// A slice of a shared buffer. The buffer only grows at its two ends, so a slice never changes.
#[derive(Clone)]
pub struct SharedSlice<T> {
    buffer: Rc<RefCell<Buffer<T>>>,
    start: isize,
    len: usize,
}

struct Buffer<T> {
    members: VecDeque<T>,
    /// The position of the first member.
    start: isize,
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        ensure_sufficient_stack(|| self.members.clear());
    }
}

impl<T> FromIterator<T> for SharedSlice<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        let members: VecDeque<T> = members.into_iter().collect();
        Self { len: members.len(), start: 0, buffer: Rc::new(Buffer { members, start: 0 }.into()) }
    }
}

impl<T: Clone> SharedSlice<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn get(&self, index: usize) -> Option<T> {
        let buffer = self.buffer.borrow();
        let before = self.start.abs_diff(buffer.start);
        (index < self.len).then(|| buffer.members[before + index].clone())
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = T> {
        (0..self.len).filter_map(|index| self.get(index))
    }

    pub fn tail(&self) -> Option<Self> {
        Some(Self { start: self.start + 1, len: self.len.checked_sub(1)?, ..self.clone() })
    }

    fn is_at_front(&self) -> bool {
        self.start == self.buffer.borrow().start
    }

    fn is_at_back(&self) -> bool {
        let buffer = self.buffer.borrow();
        self.start.abs_diff(buffer.start) + self.len == buffer.members.len()
    }

    /// `self ++ other`, and the number of members that were copied for it.
    pub fn concat(&self, other: &Self) -> (Self, usize) {
        let len = self.len + other.len;
        if self.len == 0 || other.len == 0 {
            ((if self.len == 0 { other } else { self }).clone(), 0)
        } else if self.len >= other.len && self.is_at_back() {
            other.iter().for_each(|member| self.buffer.borrow_mut().members.push_back(member));
            (Self { len, ..self.clone() }, other.len)
        } else if self.len < other.len && other.is_at_front() {
            self.iter()
                .rev()
                .for_each(|member| other.buffer.borrow_mut().members.push_front(member));
            let start = other.start - self.len as isize;
            other.buffer.borrow_mut().start = start;
            (Self { start, len, ..other.clone() }, self.len)
        } else {
            (self.iter().chain(other.iter()).collect(), len)
        }
    }
}
