//! The class in `examples/class`.

use super::grade_args;
use crate::support::{Project, repository};

fn grade_example(flags: &[&str]) -> Project {
    let (project, example) = (Project::new(), repository().join("examples/class"));
    let [class, config] = ["submissions", "harness.toml"].map(|name| example.join(name).display().to_string());
    project
        .run(&grade_args(&class, &[&["--config", &config, "--lang", "openj", "--out", "marks"], flags].concat()))
        .exits(0);
    project
}

/// Worked out from each one's mistakes: `lexical-scope` misses the caller's variable (10 of 50), and `wrong-numbers`
/// that, the factorial (20) and the mean (10).
#[test]
#[ignore = "needs python3, ruby, lua5.4 and cc"]
fn each_gets_its_marks_on_the_course_s_own_cases() {
    let project = grade_example(&["--tag", "exam"]);
    assert_eq!(
        project.marks(),
        ["correct 50", "endless-loop 0", "failed-build 0", "lexical-scope 40", "wrong-numbers 10"]
    );
}

#[test]
#[ignore = "needs python3, ruby, lua5.4 and cc"]
fn on_the_whole_suite_one_is_right_and_the_others_learn_what_to_fix_first() {
    let project = grade_example(&["--strict-errors", "--timeout", "5"]);
    let percents: Vec<_> = project.rows().iter().map(|row| row.percent.unwrap()).collect();
    assert!(matches!(percents[..], [100.0, 0.0, 0.0, 55.0..80.0, 30.0..55.0]), "{percents:?}");
    project.assert_refused("endless-loop", "stopped after 3 timeouts in a row");
    project.assert_refused("failed-build", "build failed");
    for (name, rule) in [("lexical-scope", "openj.scope.read"), ("wrong-numbers", "common.integers")] {
        let page = project.read(&format!("marks/students/{name}.html"));
        let mut advice = page.split("<span class=\"rank\">").skip(1).take(3);
        assert!(advice.any(|item| item.contains(&format!(">{rule}</a>"))), "{name} is not told of {rule}");
    }
}
