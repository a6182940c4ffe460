//! Shards, and other runs, joined.

use facit_reports::{Format, Run, Shard};

use crate::support::{assert_has, render, sample_run};

/// A shard of the sample run, saved and read again.
fn shard(index: usize, count: usize) -> (String, Run) {
    let mut run = sample_run();
    run.suite.fingerprint = "f00d".to_owned();
    run.shard = Some(Shard { index, count });
    run.results.iter_mut().zip(0..).for_each(|(outcome, position)| outcome.position = position);
    run.results.retain(|outcome| outcome.position % count == index - 1);
    (format!("{index}.json"), Run::from_json(render(Format::Json, &run).as_bytes()).unwrap())
}

fn refusal(parts: Vec<(String, Run)>) -> String {
    Run::merge(parts).unwrap_err().to_string()
}

#[test]
fn shards_in_any_order_give_what_one_run_gives() {
    let mut whole = sample_run();
    whole.suite.fingerprint = "f00d".to_owned();
    for count in [1, 3, 20] {
        let merged = Run::merge((1..=count).rev().map(|index| shard(index, count)).collect()).unwrap();
        for &(_, format) in Format::EXTENSIONS {
            assert_eq!(render(format, &merged), render(format, &whole));
        }
    }
}

#[test]
fn missing_repeated_and_foreign_shards_are_refused() {
    assert_has(&refusal(vec![shard(1, 3), shard(3, 3)]), &["shard 2/3 is missing", "--shard 2/3"]);
    assert_has(&refusal(vec![shard(1, 2), shard(2, 2), shard(2, 2)]), &["shard 2/2 is repeated"]);
    assert_has(&refusal(vec![shard(1, 2), shard(2, 3)]), &["2.json is shard 2/3"]);
    assert_has(&refusal(vec![shard(1, 1), ("all.json".to_owned(), sample_run())]), &["all.json is a whole run"]);
    let mut foreign = shard(2, 2);
    foreign.1.suite.fingerprint = "beef".to_owned();
    assert_has(&refusal(vec![shard(1, 2), foreign]), &["2.json is a shard of another suite"]);
}

#[test]
fn whole_runs_join_unless_they_overlap() {
    let only = |name: &str| {
        let mut run = sample_run();
        run.results.retain(|outcome| &*outcome.implementation == name);
        (format!("{name}.json"), run)
    };
    let merged = Run::merge(vec![only("model"), only("faulty")]).unwrap();
    assert_eq!((merged.tally(), merged.rules), (sample_run().tally(), sample_run().rules));
    assert_has(&refusal(vec![only("model"), only("model")]), &["lox/print/number", "is repeated"]);
}
