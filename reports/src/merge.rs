//! Joining saved runs into one.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::error::Error;
use std::fmt;

use crate::{Run, Shard};

/// A run, and what to call it in an error.
type Named = (String, Run);

impl Run {
    /// Joins runs, each with the name of its file. Shards must be all those of one run, and give what it would have
    /// given. Whole runs, say of different implementations, follow each other and must have no result in common.
    pub fn merge(mut parts: Vec<(String, Run)>) -> Result<Self, MergeError> {
        let sharded = parts.iter().find_map(|part| Some((part, part.1.shard?)));
        if let Some((first, shard)) = sharded {
            check_shards(&parts, first, shard.count)?;
            parts.sort_by_key(|(_, run)| run.shard.map(|shard| shard.index));
        }
        check_disjoint(&parts)?;
        Ok(join(parts.into_iter().map(|(_, run)| run)))
    }
}

fn check_shards(parts: &[Named], first: &Named, count: usize) -> Result<(), MergeError> {
    let mut seen = BTreeMap::new();
    for part in parts {
        let shard = shard_of_same_run(part, first, count)?;
        if let Some(earlier) = seen.insert(shard.index, &part.0) {
            return Err(MergeError(format!("shard {shard} is repeated, in {earlier} and {}; give it once", part.0)));
        }
    }
    let Some(index) = (1..=count).find(|index| !seen.contains_key(index)) else { return Ok(()) };
    let missing = Shard { index, count };
    let others = match count - seen.len() - 1 {
        0 => String::new(),
        more => format!(", and {more} more"),
    };
    Err(MergeError(format!("shard {missing} is missing{others}; run `--shard {missing}` and give its results too")))
}

fn shard_of_same_run((name, run): &Named, (first_name, first): &Named, count: usize) -> Result<Shard, MergeError> {
    match run.shard {
        None => Err(format!("{name} is a whole run, and {first_name} is a shard; merge the shards by themselves")),
        Some(shard) if shard.count != count => {
            Err(format!("{name} is shard {shard}, and {first_name} is one of {count}; split every shard the same way"))
        }
        Some(_) if run.suite.fingerprint != first.suite.fingerprint => Err(format!(
            "{name} is a shard of another suite than {first_name}; run every shard with the same cases and flags"
        )),
        Some(shard) => Ok(shard),
    }
    .map_err(MergeError)
}

fn check_disjoint(parts: &[Named]) -> Result<(), MergeError> {
    let mut seen = HashMap::new();
    for (name, run) in parts {
        for key @ (case, lang, implementation) in run.results.iter().map(|outcome| outcome.key()) {
            if let Some(earlier) = seen.insert(key, name) {
                return Err(MergeError(format!(
                    "the result of {case:?} ({lang:?} on {implementation:?}) is repeated, in {earlier} and {name}; \
                     give each run once, or compare two with `--since`"
                )));
            }
        }
    }
    Ok(())
}

fn join(mut runs: impl Iterator<Item = Run>) -> Run {
    let mut whole = runs.next().unwrap_or_default();
    for run in runs {
        if run.suite.fingerprint != whole.suite.fingerprint {
            whole.suite.fingerprint.clear();
        }
        whole.elapsed = whole.elapsed.max(run.elapsed);
        whole.not_run = whole.not_run.saturating_add(run.not_run);
        whole.interrupted |= run.interrupted;
        whole.notes.extend(run.notes);
        whole.rules.extend(run.rules);
        whole.results.extend(run.results);
    }
    let mut said = HashSet::new();
    whole.notes.retain(|note| said.insert(note.clone()));
    let mut known = HashSet::new();
    whole.rules.retain(|rule| known.insert((rule.id.clone(), rule.lang.clone())));
    if whole.shard.take().is_some() {
        whole.results.sort_by_key(|outcome| outcome.position);
    }
    whole
}

/// Why runs cannot be merged.
#[derive(Debug)]
pub struct MergeError(String);

impl fmt::Display for MergeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Error for MergeError {}
