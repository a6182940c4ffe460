//! `harness grade`, on classes that implement the language `sh`.

mod answers;
mod archives;
mod budget;
mod deadlines;
mod detection;
mod example;
mod gradebooks;
mod hidden;
mod intake;
mod kit;
mod leftovers;
mod marks;
mod not_graded;
mod outputs;
mod resuming;
mod shards;
mod staff;
mod steps;

#[cfg(target_os = "linux")]
mod fetch;
#[cfg(target_os = "linux")]
mod gradescope;
#[cfg(target_os = "linux")]
mod secrecy;
#[cfg(target_os = "linux")]
mod slurm;

use serde_json::Value;

use crate::support::{Project, Ran};

/// What a submission's `run.sh` may hold.
const RIGHT: &str = ". \"$1\"\n";
const PRINTS_ONE: &str = "echo 1\n";
const COMMAND: &str = "sh run.sh {file}";

/// One row of `grades.csv`.
#[derive(Debug, serde::Deserialize)]
struct Row {
    submission: String,
    points: Option<f64>,
    max_points: f64,
    percent: Option<f64>,
    passed: usize,
    total: usize,
    note: String,
    status: String,
    case_points: f64,
    days_late: Option<u32>,
    penalty: f64,
    adjustment: f64,
}

/// A course whose cases print 1 and 2. The time limit is long, as the machine may be busy.
fn course() -> Project {
    let course = Project::new();
    course.write("harness.toml", "suite = ['tests']\ntimeout = 60\n[language.sh]\n");
    course.sh_case("one", "echo 1", "stdout = \"1\\n\"").sh_case("two", "echo 2", "stdout = \"2\\n\"");
    course
}

impl Project {
    fn submit(&self, name: &str, script: &str) -> &Self {
        self.write(&format!("class/{name}/run.sh"), script)
    }

    /// Grades the folder `class` into `marks` with `run.sh`.
    fn grade(&self, flags: &[&str]) -> Ran {
        self.grade_from("class", &[&["--cmd", COMMAND], flags].concat())
    }

    fn grade_from(&self, class: &str, flags: &[&str]) -> Ran {
        self.run(&grade_args(class, &[&["--out", "marks"], flags].concat()))
    }

    fn rows(&self) -> Vec<Row> {
        let text = self.read("marks/grades.csv");
        csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
    }

    #[track_caller]
    fn row(&self, name: &str) -> Row {
        self.rows().into_iter().find(|row| row.submission == name).expect(name)
    }

    /// `NAME POINTS` for each row, or `NAME -` for one that is not graded.
    fn marks(&self) -> Vec<String> {
        let points = |row: &Row| row.points.map_or("-".to_owned(), |points| points.to_string());
        self.rows().iter().map(|row| format!("{} {}", row.submission, points(row))).collect()
    }

    /// What the page for staff offers to paste for `name`.
    fn lines_for(&self, name: &str) -> String {
        let grades = self.read_json("marks/results.json")["grades"].take();
        let grade = grades.as_array().unwrap().iter().find(|grade| grade["submission"] == name).unwrap();
        grade["lines"].as_str().unwrap_or_default().to_owned()
    }

    #[track_caller]
    fn assert_not_graded(&self, name: &str, cause: &str) {
        let row = self.row(name);
        assert!(
            row.status == "not graded" && row.points.is_none() && row.note.contains(cause),
            "{row:?} lacks {cause:?}"
        );
    }

    #[track_caller]
    fn assert_refused(&self, name: &str, reason: &str) {
        let row = self.row(name);
        assert!(
            row.points == Some(0.0) && row.max_points > 0.0 && row.note.contains(reason),
            "{row:?} lacks {reason:?}"
        );
    }

    fn read_json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }
}

/// The sandbox is on wherever there is one.
fn grade_args<'a>(class: &'a str, flags: &[&'a str]) -> Vec<&'a str> {
    let unconfined = !flags.contains(&"--no-sandbox") && !crate::support::has_sandbox();
    [&["grade", class][..], flags, if unconfined { &["--no-sandbox"] } else { &[] }].concat()
}
