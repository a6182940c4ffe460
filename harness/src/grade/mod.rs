//! Grading a class: intake → build and run each submission → spool → pages, marks and gradebook.

mod args;
mod autograder;
mod exam;
mod gradebook;
mod intake;
mod journal;
mod marker;
mod publish;
mod recipe;
mod sitting;
mod spool;
mod stop;

pub(crate) use args::ExamArgs;
pub(crate) use autograder::Autograder;
pub(crate) use exam::Exam;
pub(crate) use gradebook::{Filled, Gradebook};
pub(crate) use intake::Roster;
pub(crate) use marker::Marker;
pub(crate) use publish::Out;
pub(crate) use spool::Spool;
