//! A node of abstract syntax, in any language.

use std::rc::Rc;

use super::stack::ensure_sufficient_stack;
use super::text::Span;

/// Numbers the phrases of one program, so that a recorded step can name its subject cheaply.
pub type PhraseId = u32;

/// An identifier where it stands.
#[derive(Clone, Debug, Default)]
pub struct Name {
    pub text: Rc<str>,
    pub span: Span,
}

/// The constructors of one sort of phrase. The default is any leaf.
pub trait PhraseKind: Clone + Default {
    /// The height of the highest phrase directly inside.
    fn inner_height(&self) -> u32;
}

/// A syntax node with its span, its number and the height of its tree.
#[derive(Debug, Default)]
pub struct Phrase<K: PhraseKind> {
    pub kind: K,
    pub span: Span,
    pub id: PhraseId,
    pub height: u32,
}

impl<K: PhraseKind> Phrase<K> {
    pub fn new(kind: K, span: Span, id: PhraseId) -> Self {
        Self { height: kind.inner_height() + 1, kind, span, id }
    }

    /// What a recorded step keeps of its subject.
    #[inline(always)]
    pub fn place(&self) -> (PhraseId, &Span) {
        (self.id, &self.span)
    }
}

/// Phrases up to this height are cloned and dropped without a check for stack space.
const LOW: u32 = 16;

impl<K: PhraseKind> Clone for Phrase<K> {
    fn clone(&self) -> Self {
        let kind = if self.height > LOW {
            ensure_sufficient_stack(|| self.kind.clone())
        } else {
            self.kind.clone()
        };
        Self { kind, ..*self }
    }
}

impl<K: PhraseKind> Drop for Phrase<K> {
    fn drop(&mut self) {
        if self.height > LOW {
            ensure_sufficient_stack(|| self.kind = K::default());
        }
    }
}

/// The greatest height among `phrases`, or 0.
pub fn max_height<'a, K: PhraseKind + 'a>(phrases: impl IntoIterator<Item = &'a Phrase<K>>) -> u32 {
    phrases.into_iter().map(|phrase| phrase.height).max().unwrap_or(0)
}
