//! What `/proc` says of processes. Where there is none, as on macOS, there seem to be no processes.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use rustix::process::Pid;

/// Linux reports times in hundredths of a second, whatever its clock is.
const TICK: Duration = Duration::from_millis(10);

pub(super) struct Process {
    pub(super) id: Pid,
    pub(super) parent: Option<Pid>,
    pub(super) group: Option<Pid>,
    /// Its own, and that of the children that it has waited for.
    pub(super) processor_time: Duration,
}

/// One thread's place in the scheduler.
pub(super) struct Thread {
    /// Whether it is running, or would be if a processor were free.
    pub(super) is_ready: bool,
    /// How long it has waited for one, if the kernel counts that.
    pub(super) waited: Duration,
}

impl Process {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        entries.filter_map(|entry| Self::read(parse_id(entry.file_name().to_str()?)?))
    }

    pub(super) fn read(id: Pid) -> Option<Self> {
        let stat = stat_of(format!("/proc/{id}").as_ref())?;
        let fields: Vec<_> = stat.split_whitespace().take(15).collect();
        let ticks: u32 = fields.get(11..15)?.iter().filter_map(|field| field.parse::<u32>().ok()).sum();
        Some(Self { id, parent: parse_id(fields[1]), group: parse_id(fields[2]), processor_time: TICK * ticks })
    }

    /// It and all below it. Where the kernel lists a thread's children, that takes no look at other processes.
    pub(super) fn with_descendants(id: Pid) -> Vec<Self> {
        static ARE_LISTED: LazyLock<bool> = LazyLock::new(|| Path::new("/proc/thread-self/children").exists());
        let mut others = if *ARE_LISTED { Vec::new() } else { Self::all().collect() };
        let mut found = Vec::from_iter(Self::read(id));
        let mut next = 0;
        while let Some(parent) = found.get(next).map(|process| process.id) {
            found.extend(others.extract_if(.., |other| other.parent == Some(parent)));
            let threads = fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten();
            for children in threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok()) {
                found.extend(children.split_whitespace().filter_map(parse_id).filter_map(Self::read));
            }
            next += 1;
        }
        found
    }

    /// Of a process whose first thread starts them all.
    #[cfg(target_os = "linux")]
    pub(super) fn has_children(id: Pid) -> bool {
        match fs::read(format!("/proc/{id}/task/{id}/children")) {
            Ok(children) => !children.is_empty(),
            Err(_) => Self::with_descendants(id).len() != 1,
        }
    }

    pub(super) fn is_first_of_a_namespace(&self) -> bool {
        let status = fs::read_to_string(format!("/proc/{}/status", self.id)).unwrap_or_default();
        status.lines().any(|line| line.starts_with("NSpid:") && line.ends_with("\t1"))
    }

    pub(super) fn threads(&self) -> impl Iterator<Item = Thread> {
        let folders = fs::read_dir(format!("/proc/{}/task", self.id)).into_iter().flatten().flatten();
        folders.map(|folder| {
            let schedule = fs::read_to_string(folder.path().join("schedstat")).unwrap_or_default();
            let nanoseconds = schedule.split_whitespace().nth(1).and_then(|field| field.parse().ok());
            Thread {
                is_ready: stat_of(&folder.path()).is_some_and(|stat| stat.trim_start().starts_with('R')),
                waited: Duration::from_nanos(nanoseconds.unwrap_or(0)),
            }
        })
    }

    /// The sum of two `NAME: N kB` lines in one of the files that describe it.
    pub(super) fn bytes_in(&self, file: &str, fields: [&str; 2]) -> u64 {
        // Once its first thread has ended, only the others tell.
        let threads = fs::read_dir(format!("/proc/{}/task", self.id)).into_iter().flatten().flatten();
        let mut texts = threads.filter_map(|thread| fs::read(thread.path().join(file)).ok());
        let text = texts.find(|text| memchr::memmem::find(text, fields[0].as_bytes()).is_some()).unwrap_or_default();
        let kibibytes = |line: &str| {
            let value = fields.iter().find_map(|field| line.strip_prefix(field))?;
            value.split_whitespace().next()?.parse::<u64>().ok()
        };
        String::from_utf8_lossy(&text).lines().filter_map(kibibytes).sum::<u64>() * 1024
    }
}

/// The fields of `stat` after the name, which may hold anything.
fn stat_of(folder: &Path) -> Option<String> {
    let stat = fs::read(folder.join("stat")).ok()?;
    Some(str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?.to_owned())
}

fn parse_id(text: &str) -> Option<Pid> {
    Pid::from_raw(text.parse::<i32>().ok()?.max(0))
}
