//! Writing cases: new ones as text, and new expectations into the files that hold old ones.

mod edit;
mod encoding;
mod text;

pub use edit::{Expectation, rewrite};
pub use text::{CaseText, string};
