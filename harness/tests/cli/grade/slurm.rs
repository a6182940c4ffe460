//! `examples/slurm/grade.sh`, on a real cluster of one node.

use std::process::Command;

use super::{COMMAND, PRINTS_ONE, RIGHT, course};
use crate::support::{HARNESS, Ran, repository};

#[test]
#[ignore = "needs root, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2"]
fn a_job_array_and_its_merge_give_the_grades_of_one_run() {
    let course = course();
    course.submit("a", RIGHT).submit("b", PRINTS_ONE).submit("c", "exit 1").write("class/d.zip", "broken");
    course.write("book.csv", "Student,ID,Section,Lab\nB,1,,\n").grade(&[]).exits(0);
    let [cluster, script] =
        ["harness/tests/fixtures/with-slurm.sh", "examples/slurm/grade.sh"].map(|it| repository().join(it));
    let mut isolated = Command::new("unshare");
    isolated
        .args(["--net", "--uts", "bash"])
        .arg(cluster)
        .arg(script)
        .args(["3", "cluster", "class", "--cmd", COMMAND]);
    isolated.current_dir(course.root()).envs([("HARNESS", HARNESS), ("CPUS", "1"), ("GRADEBOOK", "book.csv")]);
    Ran::of(&mut isolated).exits(0);
    assert!(course.read("cluster/shards/3.log").contains("Grading 1 submission (shard 3/3)"));
    assert_eq!(course.read("cluster/grades.csv"), course.read("marks/grades.csv"));
    assert!(course.read("cluster/gradebook.csv").ends_with("B,1,,1\n"));
}
