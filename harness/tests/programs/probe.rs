//! Does one harmless thing that the sandbox must refuse, and exits with 0 if it could.

use std::net::{TcpListener, TcpStream, UdpSocket};
use std::os::unix::net::{UnixDatagram, UnixStream};
use std::time::Duration;

const MIB: usize = 1 << 20;

unsafe extern "C" {
    fn shmget(key: i32, size: usize, flags: i32) -> i32;
    fn shmctl(id: i32, command: i32, buffer: *mut u8) -> i32;
    fn memfd_create(name: *const std::ffi::c_char, flags: u32) -> i32;
    fn mmap(address: *mut u8, length: usize, protection: i32, flags: i32, fd: i32, offset: i64) -> *mut u8;
    fn prlimit(pid: u32, resource: i32, new: *const u64, old: *mut u64) -> i32;
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let target = arguments.get(2).map_or("", String::as_str);
    let could = match arguments[1].as_str() {
        "connect" => TcpStream::connect(target).is_ok(),
        "listen" => TcpListener::bind("127.0.0.1:0").is_ok(),
        "udp" => UdpSocket::bind("127.0.0.1:0").and_then(|socket| socket.send_to(b"hi", target)).is_ok(),
        "unix" => UnixStream::connect(target).is_ok(),
        "pair" => UnixDatagram::pair().and_then(|(socket, _)| socket.send_to(b"hi", target)).is_ok(),
        "segment" => unsafe { shmctl(shmget(0, 4096, 0o600), 0, std::ptr::null_mut()) == 0 },
        "memfd" => unsafe { memfd_create(c"probe".as_ptr(), 0) >= 0 },
        "limits" => unsafe { prlimit(target.parse().unwrap(), 4, std::ptr::null(), [0; 2].as_mut_ptr()) == 0 },
        "threads" => (0..40).all(|_| std::thread::Builder::new().stack_size(MIB / 16).spawn(nap).is_ok()),
        "allocate" => Vec::<u8>::new().try_reserve(128 * MIB).is_ok(),
        "share" => share(),
        other => panic!("there is no probe {other}"),
    };
    std::process::exit(i32::from(!could));
}

fn nap() {
    std::thread::sleep(Duration::from_secs(2));
}

/// Fills shared memory, which `RLIMIT_DATA` does not count.
fn share() -> bool {
    const READ_WRITE: i32 = 3;
    const SHARED_ANONYMOUS: i32 = 0x21;
    unsafe { mmap(std::ptr::null_mut(), 128 * MIB, READ_WRITE, SHARED_ANONYMOUS, -1, 0).write_bytes(1, 128 * MIB) };
    nap();
    true
}
