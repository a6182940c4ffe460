//! Splitting a run between machines.

use facit_reports::Shard;
use facit_suite::digest::Digest;

use crate::plan::Plan;
use crate::settings::Settings;

/// The positions that belong to `shard`, among `total`. They are dealt like cards, which spreads a slow topic evenly.
pub fn positions(shard: Option<Shard>, total: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
    let Shard { index, count } = shard.unwrap_or(Shard { index: 1, count: 1 });
    (index - 1..total).step_by(count)
}

/// A digest of what is run and how it is judged. It holds no path, so that it is the same on every machine.
pub fn fingerprint(plan: &Plan, settings: &Settings) -> String {
    let mut digest = Digest::new();
    for case in &plan.cases {
        let names: Vec<_> = plan.implementations_of(case).iter().map(|it| &it.name).collect();
        let run = (&case.id, &case.lang, names, &case.source, &case.stdin, &case.mode, &case.skip);
        let expected = (&case.stdout, &case.error, &case.exit, &case.stderr_contains, settings.compare_of(case));
        digest.add(&(run, expected, settings.strict_errors));
        if let Some(more) = case.newer_keys() {
            digest.add(&more);
        }
    }
    digest.finish()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn shards_partition_a_suite_evenly(total in 0..300_usize, count in 1..40_usize) {
            let shards: Vec<Vec<_>> = (1..=count).map(|index| positions(Some(Shard { index, count }), total).collect()).collect();
            let mut all = shards.concat();
            all.sort_unstable();
            prop_assert_eq!(all, (0..total).collect::<Vec<_>>());
            prop_assert!(shards.iter().all(|shard| shard.len().abs_diff(total / count) <= 1));
        }
    }
}
