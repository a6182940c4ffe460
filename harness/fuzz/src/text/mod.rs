//! Reducing and mutating programs in any language, with no grammar: only lines, brackets and tokens.

mod corpus;
mod line_edits;
mod mutate;
mod outline;
mod reduce;
mod referee;
mod search;
#[cfg(test)]
mod tests;
mod token_edits;

pub use corpus::Corpus;
pub use referee::{Reduced, Referee};
pub use search::CorpusSearch;
