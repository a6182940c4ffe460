//! What one run tells the next, and what a case has used.

use serde_json::{Value, json};

use crate::support::Project;

#[test]
fn failed_runs_what_failed_when_it_was_last_run() {
    let project = Project::with_sh();
    for (name, source) in [("a", "echo 1"), ("b", "echo 2"), ("c", "echo 3")] {
        project.sh_case(name, source, "stdout = \"1\\n\"");
    }
    project.run(&["--failed"]).exits(2).stderr_has("no earlier run");
    project.run(&[]).exits(1);
    project.run(&["--case", "a"]).exits(0);
    assert_eq!(project.json(&["--failed"]).exits(1).column("case"), ["b", "c"]);
    project.sh_case("b", "echo 1", "stdout = \"1\\n\"");
    assert_eq!(project.json(&["--failed"]).statuses(), ["pass", "fail"]);
    assert_eq!(project.run(&["--failed", "--list"]).stdout, "c\n");
    project.run(&["--failed", "--case", "a"]).exits(0).stdout_has("none of the selected cases failed last time");
}

#[test]
fn the_longest_cases_start_first_and_results_keep_their_order() {
    let project = Project::with_sh();
    for name in ["a", "b", "c", "d", "e", "f"] {
        let wait = if name > "d" { "sleep 1" } else { "" };
        project.sh_case(name, &format!("echo {name} >> started; {wait}"), "stdout = ''");
    }
    project.run(&["-j", "2"]).exits(0);
    project.write("started", "");
    assert_eq!(project.json(&["-j", "2"]).column("case"), ["a", "b", "c", "d", "e", "f"]);
    assert!(["e\nf\n", "f\ne\n"].contains(&&project.read("started")[..4]));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux's accounts")]
fn a_commands_result_has_its_processor_time_and_memory() {
    let project = Project::with_sh();
    project.sh_case("a", "sleep 0.3", "stdout = ''");
    project.sh_case("b", "x=$(head -c 60000000 /dev/zero | tr '\\0' x)", "stdout = ''\ntimeout = 60");
    let run: Value = serde_json::from_str(&project.json(&[]).exits(0).stdout).unwrap();
    let figure = |case: usize, name: &str| run["results"][case][name].as_f64().unwrap();
    assert!(figure(0, "cpu_ms") < figure(0, "duration_ms") / 2.0 && figure(1, "cpu_ms") > figure(0, "cpu_ms"));
    assert!(figure(0, "peak_kib") < 10_000.0 && figure(1, "peak_kib") > 58_000.0, "{run}");
}

#[test]
fn cases_that_became_much_slower_are_listed_and_the_slowest_are_on_the_page() {
    let project = Project::new();
    for (name, times) in [("old", [10, 400, 10]), ("new", [90, 600, 900])] {
        let result = |(case, cpu)| {
            json!({
                "case": case, "lang": "x", "implementation": "cmd", "status": "pass", "duration_ms": 1000 + cpu,
                "cpu_ms": cpu, "peak_kib": 2048,
            })
        };
        let results: Vec<_> = ["little", "somewhat", "much"].into_iter().zip(times).map(result).collect();
        project.write(&format!("{name}.json"), json!({"version": 1, "results": results}).to_string());
    }
    let ran = project.run(&["report", "new.json", "--since", "old.json", "--report", "a.html", "--report", "a.md"]);
    ran.stdout_has("Much slower (1)\n  much (x on cmd)  10 ms, now 900 ms\n");
    assert!(project.read("a.md").contains("- `much` (x on cmd): 10 ms, now 900 ms"));
    assert!(
        project.read("a.html").contains(">much</a></td><td>x on cmd</td><td>1.90 s</td><td>900 ms</td><td>2.0 MiB")
    );
}
