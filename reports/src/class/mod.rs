//! The marks of a class, and every view of them.  These serve `harness grade`.

mod findings;
mod grade;
mod gradescope;
mod staff;
mod stored;
mod table;
mod terms;

pub use findings::Findings;
pub use grade::{Account, Assignment, Grade, Marked, Standing, Student, first_error_among, rounded};
pub use gradescope::write_gradescope;
pub use staff::write_staff_page;
pub use stored::{Saved, write_results};
pub use table::{write_csv, write_csv_of_version_1};
pub use terms::{HandIn, Terms, TimeSource};
