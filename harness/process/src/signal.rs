//! The names of signals, and how a wrapper reports one.

/// Those that end a program and have one number on every Unix.
const EVERYWHERE: [(i32, &str); 12] = [
    (1, "SIGHUP"),
    (2, "SIGINT"),
    (3, "SIGQUIT"),
    (4, "SIGILL"),
    (5, "SIGTRAP"),
    (6, "SIGABRT"),
    (8, "SIGFPE"),
    (9, "SIGKILL"),
    (11, "SIGSEGV"),
    (13, "SIGPIPE"),
    (14, "SIGALRM"),
    (15, "SIGTERM"),
];

const HERE: [(i32, &str); 6] = if cfg!(target_os = "linux") {
    [(7, "SIGBUS"), (10, "SIGUSR1"), (12, "SIGUSR2"), (24, "SIGXCPU"), (25, "SIGXFSZ"), (31, "SIGSYS")]
} else {
    [(10, "SIGBUS"), (30, "SIGUSR1"), (31, "SIGUSR2"), (24, "SIGXCPU"), (25, "SIGXFSZ"), (12, "SIGSYS")]
};

fn all() -> impl Iterator<Item = (i32, &'static str)> {
    EVERYWHERE.into_iter().chain(HERE)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    all().map(|(_, name)| name)
}

pub fn name(signal: i32) -> Option<&'static str> {
    all().find(|(number, _)| *number == signal).map(|(_, name)| name)
}

/// `SIG` may be left out.
pub fn number(name: &str) -> Option<i32> {
    all().find(|(_, known)| *known == name || known[3..] == *name).map(|(number, _)| number)
}

/// The signal that a shell, or a wrapper that follows its custom, means by exiting with `status`.
pub fn reported_by(status: i32) -> Option<i32> {
    (129..=159).contains(&status).then(|| status - 128)
}
