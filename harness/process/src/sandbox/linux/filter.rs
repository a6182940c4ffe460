//! The seccomp filter: which system calls are refused, and which are put to the supervisor.

use std::collections::BTreeMap;
use std::ffi::{c_int, c_long};

use libc::{BPF_ABS, BPF_JA, BPF_JGT, BPF_JMP, BPF_K, BPF_LD, BPF_RET, BPF_W, SECCOMP_RET_ALLOW, SECCOMP_RET_ERRNO};
use seccompiler::{
    BackendError, BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule, sock_filter,
};

/// Later calls, and those of the x32 interface, look absent: some are new ways to do what is refused here.
const NEWEST_CALL: u32 = 451;
const FS_IOC_SETFLAGS: u64 = 0x4008_6602;
const FS_IOC_FSSETXATTR: u64 = 0x401c_5820;
const FIOSETOWN: u64 = 0x8901;
const SIOCSPGRP: u64 = 0x8902;
const F_SETOWN_EX: u64 = 15;

/// A call matches always, or if one of its arguments passes one of the tests.
type Calls = Vec<(c_long, Vec<Test>)>;

#[derive(Clone)]
struct Test {
    /// Counted from 0.
    argument: u8,
    comparison: SeccompCmpOp,
    value: u64,
}

/// Every way to a socket, but for a connected pair of streams, which cannot reach anything else.
fn network() -> Calls {
    let kind_is = |kind: c_int| Test { argument: 1, comparison: SeccompCmpOp::MaskedEq(0xf), value: kind as u64 };
    let mut calls = always(&[libc::SYS_socket, libc::SYS_io_uring_setup]);
    calls.push((libc::SYS_socketpair, vec![kind_is(libc::SOCK_DGRAM), kind_is(libc::SOCK_RAW)]));
    calls
}

/// Kernel objects that outlast a process, and so could carry something from one case to the next.
fn lasting_objects() -> Calls {
    use libc::{
        SYS_add_key, SYS_keyctl, SYS_mq_open, SYS_mq_unlink, SYS_msgctl, SYS_msgget, SYS_msgrcv, SYS_msgsnd,
        SYS_request_key, SYS_semctl, SYS_semget, SYS_semop, SYS_semtimedop, SYS_shmat, SYS_shmctl, SYS_shmget,
    };
    let queues = [SYS_mq_open, SYS_mq_unlink, SYS_msgctl, SYS_msgget, SYS_msgrcv, SYS_msgsnd];
    let shared = [SYS_semctl, SYS_semget, SYS_semop, SYS_semtimedop, SYS_shmat, SYS_shmctl, SYS_shmget];
    let keys = [SYS_add_key, SYS_keyctl, SYS_request_key];
    [always(&queues), always(&shared), always(&keys)].concat()
}

/// Leaving the process group that the harness kills, and slowing or limiting another process.
fn other_processes() -> Calls {
    let is_not_zero = |argument| Test { argument, comparison: SeccompCmpOp::Ne, value: 0 };
    let by_id = [
        libc::SYS_prlimit64,
        libc::SYS_sched_setaffinity,
        libc::SYS_sched_setattr,
        libc::SYS_sched_setparam,
        libc::SYS_sched_setscheduler,
    ];
    let mut calls = always(&[libc::SYS_setpgid, libc::SYS_setsid, libc::SYS_ioprio_set]);
    for call in by_id {
        calls.push((call, vec![is_not_zero(0)]));
    }
    calls.push((libc::SYS_setpriority, vec![is_not_zero(0), is_not_zero(1)]));
    calls
}

/// Landlock guards what is in a file, not what is known about it.
fn owners_and_flags() -> Calls {
    let mut calls = always(&[libc::SYS_fchown, libc::SYS_fchownat]);
    #[cfg(target_arch = "x86_64")]
    calls.extend(always(&[libc::SYS_chown, libc::SYS_lchown, libc::SYS_futimesat, libc::SYS_utime, libc::SYS_utimes]));
    calls.push((libc::SYS_ioctl, second_argument_in(&[FS_IOC_SETFLAGS, FS_IOC_FSSETXATTR])));
    calls
}

/// Tools carry on without these. `fallocate` can take room past the limit on a file's size, and `memfd_create` memory
/// that belongs to no process.
fn optional_features() -> Calls {
    use libc::{SYS_fremovexattr, SYS_fsetxattr, SYS_lremovexattr, SYS_lsetxattr, SYS_removexattr, SYS_setxattr};
    let attributes = [SYS_setxattr, SYS_lsetxattr, SYS_fsetxattr, SYS_removexattr, SYS_lremovexattr, SYS_fremovexattr];
    let mut calls = always(&attributes);
    calls.extend(always(&[libc::SYS_fallocate, libc::SYS_memfd_create]));
    calls
}

fn modes_and_times() -> Calls {
    let mut calls = always(&[libc::SYS_fchmod, libc::SYS_fchmodat, libc::SYS_utimensat]);
    calls.extend(always(CHMOD.as_slice()));
    calls
}

#[cfg(target_arch = "x86_64")]
pub(super) const CHMOD: Option<c_long> = Some(libc::SYS_chmod);
#[cfg(not(target_arch = "x86_64"))]
pub(super) const CHMOD: Option<c_long> = None;

/// The calls whose first argument is the process or thread to signal.
pub(super) const SIGNALS: [c_long; 5] =
    [libc::SYS_kill, libc::SYS_tkill, libc::SYS_tgkill, libc::SYS_rt_sigqueueinfo, libc::SYS_rt_tgsigqueueinfo];

fn signals_through_descriptors() -> Calls {
    let mut calls = always(&[libc::SYS_pidfd_send_signal]);
    calls.push((libc::SYS_fcntl, second_argument_in(&[libc::F_SETOWN as u64, F_SETOWN_EX])));
    calls.push((libc::SYS_ioctl, second_argument_in(&[FIOSETOWN, SIOCSPGRP])));
    calls
}

fn always(calls: &[c_long]) -> Calls {
    calls.iter().map(|&call| (call, Vec::new())).collect()
}

fn second_argument_in(values: &[u64]) -> Vec<Test> {
    values.iter().map(|&value| Test { argument: 1, comparison: SeccompCmpOp::Eq, value }).collect()
}

/// One program, since the kernel compiles each anew for every command.
pub(super) fn compile(signals_are_scoped: bool) -> Result<BpfProgram, String> {
    let mut parts = vec![
        (network(), refuse(libc::EACCES)),
        ([lasting_objects(), other_processes(), owners_and_flags()].concat(), refuse(libc::EPERM)),
        (optional_features(), refuse(libc::EOPNOTSUPP)),
        (modes_and_times(), libc::SECCOMP_RET_USER_NOTIF),
    ];
    if !signals_are_scoped {
        parts.push((always(&SIGNALS), libc::SECCOMP_RET_USER_NOTIF));
        parts.push((signals_through_descriptors(), refuse(libc::EPERM)));
    }
    let mut program = preamble();
    for (calls, verdict) in parts {
        let code = part(calls, verdict).map_err(|cause| format!("no seccomp filter can be made: {cause}"))?;
        program.extend(code);
    }
    program.push(statement(BPF_RET | BPF_K, SECCOMP_RET_ALLOW));
    Ok(program)
}

fn refuse(errno: c_int) -> u32 {
    SECCOMP_RET_ERRNO | errno.cast_unsigned()
}

fn preamble() -> BpfProgram {
    let load = |offset: usize| statement(BPF_LD | BPF_W | BPF_ABS, offset as u32);
    vec![
        // The kernel tries a new filter on every call's number, to cache the verdicts, unless the filter looks at an
        // argument. For a short command that costs more than the cache saves.
        load(std::mem::offset_of!(libc::seccomp_data, args)),
        load(std::mem::offset_of!(libc::seccomp_data, nr)),
        sock_filter { jf: 1, ..statement(BPF_JMP | BPF_JGT | BPF_K, NEWEST_CALL) },
        statement(BPF_RET | BPF_K, refuse(libc::ENOSYS)),
    ]
}

/// Code that returns `verdict` for `calls`, and goes on to what follows it for all others. `seccompiler` makes
/// filters with one verdict and cannot name the supervisor's, so its two kinds of return are rewritten.
fn part(calls: Calls, verdict: u32) -> Result<BpfProgram, BackendError> {
    let mut rules = BTreeMap::new();
    for (call, tests) in calls {
        let alternatives = tests.into_iter().map(rule).collect::<Result<_, _>>()?;
        rules.insert(call, alternatives);
    }
    let architecture = std::env::consts::ARCH.try_into()?;
    let filter = SeccompFilter::new(rules, SeccompAction::Allow, SeccompAction::Trap, architecture)?;
    let mut program = BpfProgram::try_from(filter)?;
    for (remaining, instruction) in program.iter_mut().rev().enumerate() {
        match (u32::from(instruction.code), instruction.k) {
            (BPF_RET, SECCOMP_RET_ALLOW) => *instruction = statement(BPF_JMP | BPF_JA, remaining as u32),
            (BPF_RET, libc::SECCOMP_RET_TRAP) => instruction.k = verdict,
            _ => {}
        }
    }
    Ok(program)
}

fn rule(test: Test) -> Result<SeccompRule, BackendError> {
    let condition = SeccompCondition::new(test.argument, SeccompCmpArgLen::Dword, test.comparison, test.value)?;
    SeccompRule::new(vec![condition])
}

fn statement(code: u32, k: u32) -> sock_filter {
    sock_filter { code: code as u16, jt: 0, jf: 0, k }
}
