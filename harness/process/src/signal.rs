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

/// The exceptions of which programs die on Windows, and the signal that each would be elsewhere.
const EXCEPTIONS: [(u32, &str, &str); 9] = [
    (0xC000_0005, "an access violation", "SIGSEGV"),
    (0xC000_001D, "an illegal instruction", "SIGILL"),
    (0xC000_0094, "an integer division by zero", "SIGFPE"),
    (0xC000_0095, "an integer overflow", "SIGFPE"),
    (0xC000_00FD, "a stack overflow", "SIGSEGV"),
    (0xC000_0135, "a missing DLL", ""),
    (0xC000_013A, "Ctrl-C", "SIGINT"),
    (0xC000_0374, "a corrupt heap", "SIGABRT"),
    (0xC000_0409, "an abort or a failed check", "SIGABRT"),
];

pub fn name_of_exception(code: i32) -> Option<&'static str> {
    EXCEPTIONS.iter().find(|exception| exception.0 == code.cast_unsigned()).map(|exception| exception.1)
}

/// The signal that a case would name for `signal`, which may be the code of an exception.
pub fn as_on_unix(signal: i32) -> i32 {
    let exception = EXCEPTIONS.iter().find(|exception| exception.0 == signal.cast_unsigned());
    exception.and_then(|exception| number(exception.2)).unwrap_or(signal)
}
