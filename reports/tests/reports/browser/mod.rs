//! The pages, in a real browser.

mod conformance;
mod driver;
mod staff;
