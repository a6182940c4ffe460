//! Every view of a run, through the public interface and other people's readers.

mod browser;
mod causes;
mod changes;
mod diff;
mod formats;
mod hostile;
mod merge;
mod page;
mod patterns;
mod stored;
mod support;
mod terminal;
