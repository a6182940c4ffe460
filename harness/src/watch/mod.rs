//! `--watch`: running again whenever something that a run depends on has changed.

mod scope;
mod suspects;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant, SystemTime};

use facit_process::Canonical;
use facit_suite::error::{Error, Printable, Result};
use notify::{EventKindMask, RecommendedWatcher, Watcher as _};

pub(crate) use self::scope::{Scope, is_litter, is_our_output};
use self::suspects::Suspects;

/// An editor saves in several steps, and a checkout changes many files: a run waits for this long a pause.
const QUIET: Duration = Duration::from_millis(100);
/// But no longer than this.
const PATIENCE: Duration = Duration::from_secs(2);

/// Paths, and when each was first seen to change.
type Changes = BTreeMap<PathBuf, SystemTime>;

/// What a run tells of itself, so that its own doings are not taken for the user's.
#[derive(Debug, Default)]
pub(crate) struct Trace {
    /// When the builds were done.
    pub(crate) built: Option<SystemTime>,
    /// When the last case was done.
    pub(crate) ended: Option<SystemTime>,
    /// The files that the harness wrote.
    pub(crate) written: Vec<PathBuf>,
}

/// Returns only with an error. `scope` is asked again before each run, since the configuration may have changed.
pub(crate) fn watch<T>(
    scope: impl Fn() -> Result<Scope>,
    run: impl Fn(&mut Trace) -> Result<T>,
    tell: impl Fn(&str),
) -> Result<T> {
    let mut watcher = Watcher::open(scope()?)?;
    let mut suspects = Suspects::default();
    loop {
        let mut trace = Trace::default();
        if let Err(error) = run(&mut trace) {
            let _ = writeln!(io::stderr(), "{error}");
        }
        trace.ended.get_or_insert_with(SystemTime::now);
        tell("Watching for changes; Ctrl-C ends it");
        let mut changed = suspects.edits_among(watcher.until_quiet(Changes::new()), &trace, &watcher.scope);
        if changed.is_empty() {
            changed = watcher.next_changes()?.into_keys().collect();
            suspects.note_edits(&changed);
        }
        tell(&announcement(&changed));
        if let Some(scope) = scope().ok().filter(|scope| *scope != watcher.scope) {
            watcher = Watcher::open(scope)?;
        }
    }
}

fn announcement(changed: &BTreeSet<PathBuf>) -> String {
    let here = Path::new(".").canonical().unwrap_or_default();
    let first = changed.iter().find(|path| path.is_file()).or(changed.first());
    let first = first.map(|path| path.strip_prefix(&here).unwrap_or(path).to_string_lossy()).unwrap_or_default();
    let more = if changed.len() > 1 { format!(" and {} more", changed.len() - 1) } else { String::new() };
    let rule = if io::stdout().is_terminal() { "─".repeat(72) } else { String::new() };
    format!("{rule}\nChanged: {}{more}", Printable(&first))
}

struct Watcher {
    scope: Scope,
    events: Receiver<(PathBuf, SystemTime)>,
    _subscription: RecommendedWatcher,
}

impl Watcher {
    fn open(scope: Scope) -> Result<Self> {
        let (sender, events) = mpsc::channel();
        // Without reads, of which a run makes thousands. The scope has followed the links.
        let config = notify::Config::default().with_event_kinds(EventKindMask::CORE).with_follow_symlinks(false);
        let mut watcher =
            RecommendedWatcher::new(move |event| forward(event, &sender), config).map_err(cannot_watch)?;
        for (path, mode) in scope.folders()? {
            watcher.watch(path, mode).map_err(cannot_watch)?;
        }
        Ok(Self { scope, events, _subscription: watcher })
    }

    fn next_changes(&self) -> Result<Changes> {
        let first = self.events.iter().find(|(path, _)| self.scope.concerns(path));
        Ok(self.until_quiet(Changes::from([first.ok_or_else(|| cannot_watch("the system has stopped reporting"))?])))
    }

    fn until_quiet(&self, mut changes: Changes) -> Changes {
        let started = Instant::now();
        while let Ok(first) = self.events.recv_timeout(QUIET) {
            for (path, time) in [first].into_iter().chain(self.events.try_iter()) {
                changes.entry(path).or_insert(time);
            }
            if started.elapsed() > PATIENCE {
                break;
            }
        }
        changes.retain(|path, _| self.scope.concerns(path));
        changes
    }
}

fn forward(event: notify::Result<notify::Event>, sender: &Sender<(PathBuf, SystemTime)>) {
    for path in event.into_iter().filter(|event| !event.kind.is_access()).flat_map(|event| event.paths) {
        let _ = sender.send((path, SystemTime::now()));
    }
}

fn cannot_watch(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot watch for changes: {cause}"))
        .help("the suite and each implementation's folder are watched whole, so give an implementation a smaller `dir`")
}
