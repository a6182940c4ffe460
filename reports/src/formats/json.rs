//! The stored format. Every later release must open it: add optional fields, and never rename or remove one.

use std::borrow::Cow;
use std::collections::HashSet;
use std::error::Error;
use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::ser::Formatter;

use crate::causes::{self, Cause};
use crate::{Case, Detail, Outcome, Rule, Run, Shard, Status, Suite, Usage};

pub(crate) const VERSION: u64 = 1;

/// The results of a run of Facit's `harness`.
#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename = "Results")]
struct StoredRun<'a, Results> {
    /// The version of this format.
    version: u64,
    #[serde(default)]
    suite: Cow<'a, Suite>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shard: Option<Shard>,
    /// The time that the run took, in milliseconds.
    #[serde(default)]
    duration_ms: f64,
    /// The number of planned results that are missing because the run stopped early.
    #[serde(default, skip_serializing_if = "is_default")]
    not_run: usize,
    /// Whether a signal such as Ctrl-C stopped it.
    #[serde(default, skip_serializing_if = "is_default")]
    interrupted: bool,
    /// What is worth knowing of the run as a whole.
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    notes: Cow<'a, [String]>,
    /// The rules of the languages that were run.
    #[serde(default)]
    rules: Cow<'a, [Rule]>,
    /// What seems to be wrong, the most telling first. It is worked out anew from `results` whenever they are read.
    #[serde(default, skip_deserializing)]
    #[cfg_attr(test, schemars(!skip_deserializing))]
    causes: Vec<StoredCause>,
    /// One result for each case, language and implementation, in the order of the plan.
    results: Results,
}

/// Failures of one implementation in one language that one mistake seems to explain.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename = "Cause")]
pub(crate) struct StoredCause {
    lang: String,
    implementation: String,
    /// What they do, in a sentence.
    summary: String,
    /// How many they are.
    count: usize,
    /// The id of the shortest.
    example: String,
    /// The id of the rule that seems to be broken.
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<String>,
}

impl From<Cause<'_>> for StoredCause {
    fn from(cause: Cause<'_>) -> Self {
        let (example, lang, implementation) = cause.example.key();
        Self {
            lang: lang.to_owned(),
            implementation: implementation.to_owned(),
            summary: cause.summary,
            count: cause.count,
            example: example.to_owned(),
            rule: cause.rule.map(|rule| rule.id.to_owned()),
        }
    }
}

/// The result of one case, in one language, on one implementation.
#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename = "Result")]
pub(crate) struct StoredResult<'a> {
    /// The case's id.
    #[serde(borrow)]
    case: Cow<'a, str>,
    /// The language's id.
    #[serde(borrow)]
    lang: Cow<'a, str>,
    /// The implementation's name.
    #[serde(borrow)]
    implementation: Cow<'a, str>,
    status: Status,
    /// Whether it passed only when it was tried again.
    #[serde(default, skip_serializing_if = "is_default")]
    flaky: bool,
    /// How long it ran, in milliseconds.
    duration_ms: f64,
    /// A command's processor time, in milliseconds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cpu_ms: Option<f64>,
    /// The most memory that one of a command's processes had, in KiB.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    peak_kib: Option<u64>,
    /// The case's file.
    #[serde(borrow, default, skip_serializing_if = "str::is_empty")]
    file: Cow<'a, str>,
    /// The line of that file where the case starts.
    #[serde(default, skip_serializing_if = "is_default")]
    line: u32,
    /// What the case is meant to show.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    description: Option<Cow<'a, str>>,
    /// The ids of the rules that the case tests.
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    rules: Cow<'a, [String]>,
    /// The one of those that it is about, if it says.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    about: Option<Cow<'a, str>>,
    /// The case's labels.
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    tags: Cow<'a, [String]>,
    /// The case's weight in a grade, unless it is 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    points: Option<f64>,
    /// Whether the case is kept from students.
    #[serde(default, skip_serializing_if = "is_default")]
    hidden: bool,
    /// In a shard, its place in the whole run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    position: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    detail: Option<Cow<'a, Detail>>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Milliseconds, to the microsecond.
pub(crate) fn milliseconds(duration: Duration) -> f64 {
    duration.as_micros() as f64 / 1000.0
}

fn duration(milliseconds: f64) -> Duration {
    Duration::from_micros((milliseconds * 1000.0).round() as u64)
}

pub(super) fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    run.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, Layout::default()))?;
    writeln!(out)
}

/// Compact JSON with a line for each rule and result, so that `grep` and `diff` are of use on it.
#[derive(Default)]
pub(crate) struct Layout {
    open_arrays: usize,
}

impl Formatter for Layout {
    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_arrays += 1;
        out.write_all(b"[")
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_arrays -= 1;
        out.write_all(if self.open_arrays == 0 { b"\n]" } else { b"]" })
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b"" } else { b"," })?;
        out.write_all(if self.open_arrays == 1 { b"\n" } else { b"" })
    }

    /// Escapes what JSON lets pass but a terminal or the log of GitHub Actions would obey.
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, text: &str) -> io::Result<()> {
        if text.bytes().all(|byte| byte < 0x7f && byte != b'#') {
            return out.write_all(text.as_bytes());
        }
        for c in text.replace("##[", "##\\u005b").chars() {
            if c.is_control() { write!(out, "\\u{:04x}", u32::from(c))? } else { write!(out, "{c}")? }
        }
        Ok(())
    }
}

impl Serialize for Run {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = StoredRun {
            version: VERSION,
            suite: Cow::Borrowed(&self.suite),
            shard: self.shard,
            duration_ms: milliseconds(self.elapsed),
            not_run: self.not_run,
            interrupted: self.interrupted,
            notes: Cow::Borrowed(&self.notes),
            rules: Cow::Borrowed(&self.rules),
            causes: causes::of_each(self).into_iter().map(StoredCause::from).collect(),
            results: ResultsOf(self),
        };
        stored.serialize(serializer)
    }
}

/// Writes results one at a time, without a second copy of them all.
struct ResultsOf<'a>(&'a Run);

impl Serialize for ResultsOf<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.results.iter().map(|outcome| store(outcome, self.0.shard.is_some())))
    }
}

pub(crate) fn store(outcome: &Outcome, sharded: bool) -> StoredResult<'_> {
    let case = &*outcome.case;
    StoredResult {
        case: Cow::Borrowed(&case.id),
        lang: Cow::Borrowed(&case.lang),
        implementation: Cow::Borrowed(&outcome.implementation),
        status: outcome.status,
        flaky: outcome.flaky,
        duration_ms: milliseconds(outcome.duration),
        cpu_ms: outcome.usage.map(|usage| milliseconds(usage.cpu)),
        peak_kib: outcome.usage.map(|usage| usage.peak_kib),
        file: Cow::Borrowed(&case.file),
        line: case.line,
        description: case.description.as_deref().map(Cow::Borrowed),
        rules: Cow::Borrowed(&case.rules),
        about: case.about.as_deref().map(Cow::Borrowed),
        tags: Cow::Borrowed(&case.tags),
        points: Some(case.points).filter(|&points| points != 1.0),
        hidden: case.hidden,
        position: sharded.then_some(outcome.position),
        detail: outcome.detail.as_deref().map(Cow::Borrowed),
    }
}

impl Run {
    /// Reads what [`Format::Json`](crate::Format::Json) wrote, in this release or an earlier one.
    pub fn from_json(json: &[u8]) -> Result<Self, LoadError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }
        let json = without_bom(json);
        serde_json::from_slice(json).map_err(|error| match serde_json::from_slice(json) {
            Ok(Versioned { version }) if version > VERSION => LoadError(newer(version)),
            _ => LoadError(format!("not a results file: {error}; save one with `harness --report results.json`")),
        })
    }
}

pub(crate) fn without_bom(json: &[u8]) -> &[u8] {
    json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json)
}

fn newer(version: u64) -> String {
    format!("these results have version {version}, and this harness reads up to version {VERSION}; install a newer one")
}

impl<'de> Deserialize<'de> for Run {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredRun::<Restored>::deserialize(deserializer)?;
        if stored.version > VERSION {
            return Err(de::Error::custom(newer(stored.version)));
        }
        if let Some(shard) = stored.shard.filter(|shard| !(1..=shard.count).contains(&shard.index)) {
            return Err(de::Error::custom(format!("there is no shard {shard}")));
        }
        Ok(Self {
            suite: stored.suite.into_owned(),
            shard: stored.shard,
            elapsed: duration(stored.duration_ms),
            not_run: stored.not_run,
            interrupted: stored.interrupted,
            notes: stored.notes.into_owned(),
            rules: stored.rules.into_owned(),
            results: stored.results.outcomes,
        })
    }
}

/// Reads results one at a time, and shares their names and cases again.
#[derive(Default)]
struct Restored {
    names: HashSet<Arc<str>>,
    outcomes: Vec<Outcome>,
}

impl Restored {
    fn push(&mut self, stored: StoredResult<'_>) {
        let case = Case {
            id: stored.case.into_owned(),
            lang: self.name(&stored.lang),
            file: self.name(&stored.file),
            line: stored.line,
            description: stored.description.map(Cow::into_owned),
            rules: stored.rules.into_owned(),
            about: stored.about.map(Cow::into_owned),
            tags: stored.tags.into_owned(),
            points: stored.points.unwrap_or(1.0),
            hidden: stored.hidden,
        };
        let previous = self.outcomes.last().map(|outcome| &outcome.case).filter(|previous| ***previous == case);
        let outcome = Outcome {
            case: previous.cloned().unwrap_or_else(|| Arc::new(case)),
            implementation: self.name(&stored.implementation),
            status: stored.status,
            flaky: stored.flaky,
            duration: duration(stored.duration_ms),
            usage: stored.cpu_ms.zip(stored.peak_kib).map(|(cpu, peak_kib)| Usage { cpu: duration(cpu), peak_kib }),
            position: stored.position.unwrap_or(0),
            detail: stored.detail.map(|detail| Box::new(detail.into_owned())),
        };
        self.outcomes.push(outcome);
    }

    fn name(&mut self, name: &str) -> Arc<str> {
        self.names.get(name).cloned().unwrap_or_else(|| {
            let shared = Arc::<str>::from(name);
            self.names.insert(shared.clone());
            shared
        })
    }
}

impl<'de> Deserialize<'de> for Restored {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> de::Visitor<'de> for Restored {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of results")
    }

    fn visit_seq<A: de::SeqAccess<'de>>(mut self, mut results: A) -> Result<Self, A::Error> {
        while let Some(stored) = results.next_element()? {
            self.push(stored);
        }
        Ok(self)
    }
}

/// Why saved results cannot be read. The caller names the file.
#[derive(Debug)]
pub struct LoadError(String);

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Error for LoadError {}

#[cfg(test)]
mod tests {
    use std::{env, fs};

    use super::*;

    #[test]
    fn the_checked_in_schema_is_the_generated_one() {
        let schema = schemars::schema_for!(StoredRun<'static, Vec<StoredResult<'static>>>);
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/results.schema.json");
        if env::var_os("UPDATE_SCHEMAS").is_some() {
            fs::write(path, format!("{:#}\n", schema.as_value())).unwrap();
        }
        let saved: serde_json::Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
        assert!(&saved == schema.as_value(), "the schema is stale; run this test with UPDATE_SCHEMAS=1");
    }
}
