//! Trees that may be as deep as their source is long.

use facit_language::Span;

/// Less stack than this is too little to go on with: it must last for any call that is not itself guarded.
pub(crate) const RED_ZONE: usize = 128 * 1024;
/// How much stack is added at a time.
pub(crate) const SEGMENT: usize = 2 * 1024 * 1024;

/// Runs `work` with enough stack. Every recursive pass over a tree goes through this, because a flat chain of 100,000
/// terms is a tree 100,000 deep.
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, work)
}

/// A node of a syntax tree or of the IR.
#[derive(Debug)]
pub struct Node<K> {
    /// `None` only while the node is dropped.
    kind: Option<Box<K>>,
    /// The source text that it stands for.
    pub span: Span,
}

impl<K> Node<K> {
    /// Makes a node.
    pub fn new(kind: K, span: Span) -> Self {
        Self { kind: Some(Box::new(kind)), span }
    }

    /// What the node is.
    pub fn kind(&self) -> &K {
        self.kind.as_deref().expect("the node is alive")
    }

    pub(crate) fn kind_mut(&mut self) -> &mut K {
        self.kind.as_deref_mut().expect("the node is alive")
    }
}

impl<K> Drop for Node<K> {
    fn drop(&mut self) {
        deeper(|| self.kind = None);
    }
}
