//! The marks of a class, and every view of them.  These serve `harness grade`.

mod findings;
mod grade;
mod gradescope;
mod staff;
mod stored;

pub use findings::Findings;
pub use grade::{Account, Assignment, Grade, Marked, Student, rounded, write_csv};
pub use gradescope::write_gradescope;
pub use staff::write_staff_page;
pub use stored::{Saved, write_results};
