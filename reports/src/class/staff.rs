//! The page for course staff. It shows hidden cases too.

use std::io::{self, Write};

use askama::Template;

use super::findings::{Alike, CaseRecord, Mistake, Score};
use super::{Assignment, Findings, Grade, rounded};
use crate::Rule;
use crate::page::BASE_STYLE;
use crate::prose::{self, Span};
use crate::text::{counted, one_line, unwrapped};

const STYLE: &str = include_str!("../../templates/class/staff.css");
const SCRIPT: &str = include_str!("../../templates/class/staff.js");
const BINS: usize = 10;
const MISTAKES_SHOWN: usize = 10;
const CASES_SHOWN: usize = 25;
const GROUPS_SHOWN: usize = 25;
const CASES_OF_A_GROUP: usize = 3;

/// Writes `index.html`: one file that needs no network.
pub fn write_staff_page(assignment: &Assignment, class: &Findings, out: &mut dyn Write) -> io::Result<()> {
    let mut percents: Vec<_> = class.grades.iter().filter(|grade| grade.is_graded()).map(Grade::percent).collect();
    percents.sort_by(f64::total_cmp);
    let max_points = class.grades.first().map_or(0.0, |grade| grade.max_points);
    let suspects = class.suspect_cases();
    let groups = class.groups();
    View { assignment, class, percents, max_points, suspects, groups }.write_into(out)
}

#[derive(Template)]
#[template(path = "class/staff.html")]
struct View<'a> {
    assignment: &'a Assignment,
    class: &'a Findings,
    /// Of those who are graded, from the lowest up.
    percents: Vec<f64>,
    max_points: f64,
    suspects: Vec<&'a CaseRecord>,
    groups: Vec<Alike<'a>>,
}

/// One bar of the histogram.
struct Bin {
    from: usize,
    students: usize,
    /// In percent of the tallest.
    height: usize,
}

struct CommonMistake<'a> {
    rule: Option<&'a str>,
    text: Vec<Span>,
    students: &'a [usize],
    example: &'a str,
}

impl View<'_> {
    fn median(&self) -> String {
        let count = self.percents.len();
        mean(self.percents.get(count.saturating_sub(1) / 2..=count / 2).unwrap_or_default())
    }

    /// The places of the submissions that are not graded.
    fn not_graded(&self) -> Vec<usize> {
        (0..self.class.grades.len()).filter(|&index| !self.class.grades[index].is_graded()).collect()
    }

    fn error_only_percent(&self) -> f64 {
        if self.max_points > 0.0 { rounded(100.0 * self.assignment.error_only_points / self.max_points) } else { 0.0 }
    }

    fn noted(&self) -> usize {
        self.class.grades.iter().filter(|grade| !grade.summary().is_empty()).count()
    }

    fn bins(&self) -> Vec<Bin> {
        let mut counts = [0; BINS];
        for &percent in &self.percents {
            counts[(percent as usize * BINS / 100).min(BINS - 1)] += 1;
        }
        let tallest = counts.into_iter().max().unwrap_or(0).max(1);
        let bin = |(index, students)| Bin { from: index * 100 / BINS, students, height: 100 * students / tallest };
        counts.into_iter().enumerate().map(bin).collect()
    }

    fn common_mistakes(&self) -> Vec<CommonMistake<'_>> {
        let mistakes =
            self.class.common_mistakes().into_iter().take(MISTAKES_SHOWN).map(|((mistake, lang), makers)| {
                let students = &makers.students;
                let (rule, text) = match mistake {
                    Mistake::Rule(id) => {
                        let text = Rule::find(&self.assignment.run.rules, id, lang).map(|rule| unwrapped(&rule.text));
                        (Some(id.as_str()), prose::spans(&text.unwrap_or_default()))
                    }
                    Mistake::Habit(habit) => {
                        let sentence = format!("{} {}", counted(students.len(), "student"), habit.of(students.len()));
                        (None, vec![Span::Plain(sentence)])
                    }
                };
                CommonMistake { rule, text, students, example: &makers.example.id }
            });
        mistakes.collect()
    }

    /// Each topic, and how the whole class did on it.
    fn topics(&self) -> Vec<(&str, Score)> {
        let names =
            self.class.topics.iter().find(|topics| !topics.is_empty()).into_iter().flat_map(|topics| topics.keys());
        let of_class = |name: &String| {
            let scores = self.class.topics.iter().filter_map(|topics| topics.get(name));
            scores
                .fold(Score::default(), |sum, it| Score { passed: sum.passed + it.passed, total: sum.total + it.total })
        };
        names.map(|name| (name.as_str(), of_class(name))).collect()
    }

    /// A topic without the language's folder, which most of them share.
    fn short<'a>(&self, topic: &'a str) -> &'a str {
        let within = topic.strip_prefix(&self.assignment.run.suite.name).and_then(|rest| rest.strip_prefix('/'));
        within.unwrap_or(if topic.is_empty() { "(no topic)" } else { topic })
    }
}

impl Score {
    /// Rounded down, so that only all is 100.
    fn percent(&self) -> usize {
        100 * self.passed / self.total.max(1)
    }
}

/// To one decimal, and 100 only if all are.
fn mean(percents: &[f64]) -> String {
    if percents.is_empty() {
        return "none".to_owned();
    }
    let exact = percents.iter().sum::<f64>() / percents.len() as f64;
    let nearest = (10.0 * exact).round() / 10.0;
    format!("{}%", if exact < 100.0 { nearest.min(99.9) } else { nearest })
}
