//! Does one harmless thing that the sandbox must refuse, and exits with 0 if it could. `without` instead runs a
//! command on a kernel that seems to lack some features.

use std::net::{TcpListener, TcpStream, UdpSocket};
use std::os::unix::net::{UnixDatagram, UnixStream};
use std::os::unix::process::CommandExt;
use std::time::Duration;

const MIB: usize = 1 << 20;
const TRUNCATE: i32 = 0o1000;

unsafe extern "C" {
    fn shmget(key: i32, size: usize, flags: i32) -> i32;
    fn shmctl(id: i32, command: i32, buffer: *mut u8) -> i32;
    fn memfd_create(name: *const std::ffi::c_char, flags: u32) -> i32;
    fn mmap(address: *mut u8, length: usize, protection: i32, flags: i32, fd: i32, offset: i64) -> *mut u8;
    fn prlimit(pid: u32, resource: i32, new: *const u64, old: *mut u64) -> i32;
    fn open(path: *const std::ffi::c_char, flags: i32, ...) -> i32;
    fn prctl(option: i32, ...) -> i32;
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let target = arguments.get(2).map_or("", String::as_str);
    let could = match arguments[1].as_str() {
        "connect" => TcpStream::connect(target).inspect_err(|cause| eprintln!("connect: {cause}")).is_ok(),
        "listen" => TcpListener::bind("127.0.0.1:0").and_then(|it| TcpStream::connect(it.local_addr()?)).is_ok(),
        "udp" => UdpSocket::bind("127.0.0.1:0").and_then(|socket| socket.send_to(b"hi", target)).is_ok(),
        "unix" => UnixStream::connect(target).is_ok(),
        "pair" => UnixDatagram::pair().and_then(|(socket, _)| socket.send_to(b"hi", target)).is_ok(),
        "segment" => unsafe { shmctl(shmget(0, 4096, 0o600), 0, std::ptr::null_mut()) == 0 },
        "memfd" => unsafe { memfd_create(c"probe".as_ptr(), 0) >= 0 },
        "limits" => unsafe { prlimit(target.parse().unwrap(), 4, std::ptr::null(), [0; 2].as_mut_ptr()) == 0 },
        "threads" => (0..60).all(|_| std::thread::Builder::new().stack_size(MIB / 16).spawn(nap).is_ok()),
        "cut" => unsafe { open(std::ffi::CString::new(target).unwrap().as_ptr(), TRUNCATE) >= 0 },
        "reserve" => std::hint::black_box(Vec::<u8>::new()).try_reserve(512 * MIB).is_ok(),
        "fill" => !std::hint::black_box(vec![1_u8; 192 * MIB]).is_empty(),
        "without" => without(target, &arguments[3..]),
        "share" => share(),
        other => panic!("there is no probe {other}"),
    };
    std::process::exit(i32::from(!could));
}

fn nap() {
    std::thread::sleep(Duration::from_secs(2));
}

fn share() -> bool {
    const READ_WRITE: i32 = 3;
    const SHARED_ANONYMOUS: i32 = 0x21;
    unsafe { mmap(std::ptr::null_mut(), 128 * MIB, READ_WRITE, SHARED_ANONYMOUS, -1, 0).write_bytes(1, 128 * MIB) };
    nap();
    true
}

/// An instruction of a seccomp filter: what to do, how far to jump if so and if not, and with what.
#[repr(C)]
struct Instruction(u16, u8, u8, u32);

fn without(features: &str, command: &[String]) -> bool {
    const LOAD: u16 = 0x20;
    const IF_EQUAL: u16 = 0x15;
    const IF_ANY_BIT: u16 = 0x45;
    const RETURN: u16 = 0x06;
    let [unshare, seccomp, mknodat] = if cfg!(target_arch = "x86_64") { [272, 317, 259] } else { [97, 277, 33] };
    let mut filter = Vec::new();
    for feature in features.split(',') {
        // The call, the argument and its bits if they matter, and the error.
        let (call, bits, errno) = match feature {
            "namespaces" => (unshare, Some((0, 0x7002_0000)), 1),
            "landlock" => (444, None, 38),
            "seccomp" => (seccomp, None, 38),
            "listener" => (seccomp, Some((1, 1 << 3)), 16),
            "killable" => (seccomp, Some((1, 1 << 5)), 22),
            "whiteouts" => (mknodat, Some((2, 0o20000)), 1),
            "close_range" => (436, None, 38),
            other => panic!("there is no feature {other}"),
        };
        filter.extend([Instruction(LOAD, 0, 0, 0), Instruction(IF_EQUAL, 0, if bits.is_some() { 3 } else { 1 }, call)]);
        if let Some((argument, bits)) = bits {
            filter.extend([Instruction(LOAD, 0, 0, 16 + 8 * argument), Instruction(IF_ANY_BIT, 0, 1, bits)]);
        }
        filter.push(Instruction(RETURN, 0, 0, 0x5_0000 | errno));
    }
    filter.push(Instruction(RETURN, 0, 0, 0x7fff_0000));
    let program = [filter.len(), filter.as_ptr() as usize];
    let [no_new_privileges, set_seccomp] = [38, 22];
    assert!(
        unsafe { prctl(no_new_privileges, 1_usize, 0_usize, 0_usize, 0_usize) + prctl(set_seccomp, 2_usize, &program) }
            == 0
    );
    panic!("{}", std::process::Command::new(&command[0]).args(&command[1..]).exec())
}
