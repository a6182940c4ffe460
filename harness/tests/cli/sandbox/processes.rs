//! What a sandboxed command can reach and use up.

use std::net::{TcpListener, UdpSocket};
use std::os::unix::net::{UnixDatagram, UnixListener};

use super::{Site, sites};
use crate::support::Ran;

#[test]
fn it_has_no_network() {
    for site in sites().map(Site::with_probe) {
        let (tcp, udp) = (TcpListener::bind("127.0.0.1:0").unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
        let _stream = UnixListener::bind(site.project.path("own/stream")).unwrap();
        let _datagrams = UnixDatagram::bind(site.project.path("own/datagrams")).unwrap();
        let connect = format!("./probe connect {}", tcp.local_addr().unwrap());
        let send = format!("./probe udp {}", udp.local_addr().unwrap());
        site.denies(&[&connect, &send, "./probe listen", "./probe unix stream", "./probe pair datagrams"], &[]);
    }
}

#[test]
fn it_cannot_reach_the_harness_or_leave_anything_in_the_kernel() {
    let scripts = [
        "kill -CONT $PPID",
        "cat /proc/$PPID/environ",
        "./probe limits $PPID",
        "./probe segment",
        "./probe memfd",
        "setsid -w true",
    ];
    sites().map(Site::with_probe).for_each(|site| site.denies(&scripts, &[]));
}

#[test]
fn it_can_signal_its_own_children() {
    sites().for_each(|site| site.allows(&["sleep 9 & kill $!; wait $!; test $? = 143"], &[]));
}

#[test]
fn it_gets_a_clean_environment_and_none_of_the_harnesss_descriptors() {
    for site in sites() {
        let scripts = ["test -n \"$SECRET\"", "cat <&7"];
        let launcher = ["sh", "-c", "exec \"$@\" 7< ../other/theirs", "sh"];
        site.cases(&scripts);
        site.all_end_in("fail", &scripts, &Ran::of(&mut site.command(&launcher, &["--sandbox"])));
        site.all_end_in("pass", &scripts, &Ran::of(&mut site.command(&launcher, &[])));
    }
}

#[test]
fn its_processes_and_threads_are_bounded() {
    for site in sites().map(Site::with_probe) {
        site.allows(&["for _ in $(seq 5); do sleep 1 & done"], &["--max-processes", "8"]);
        site.denies(&["for _ in $(seq 40); do sleep 2 & done", "./probe threads"], &["--max-processes", "8"]);
    }
}

#[test]
fn its_files_are_bounded() {
    for site in sites() {
        site.cases(&["exec head -c 2000000 /dev/zero > ${0%/*}/big"]);
        assert_eq!(site.confined(&["--max-file-size", "1"]).stdout_has("--max-file-size").statuses(), ["limit"]);
        assert_eq!(site.run(&["--max-file-size", "1"]).statuses(), ["pass"]);
    }
}

#[test]
fn the_command_to_run_a_case_again_keeps_the_limits() {
    let flags = ["--max-processes", "9", "--max-file-size", "1"];
    Site::new(None).cases(&["false"]).confined(&flags).stdout_has("--sandbox --max-processes 9 --max-file-size 1");
}

#[test]
fn its_memory_is_bounded_whether_private_or_shared() {
    for site in sites().map(Site::with_probe) {
        site.cases(&["./probe allocate", "./probe share"]);
        assert_eq!(site.confined(&["--max-memory", "64"]).stdout_has("--max-memory").statuses(), ["fail", "limit"]);
        assert_eq!(site.confined(&[]).statuses(), ["pass", "pass"]);
        assert_eq!(site.run(&["--max-memory", "64"]).statuses(), ["fail", "pass"]);
    }
}

#[test]
fn its_time_is_bounded() {
    for site in sites() {
        assert_eq!(site.cases(&["trap '' TERM; sleep 9 & wait"]).confined(&["--timeout", "1"]).statuses(), ["timeout"]);
    }
}

/// The sandbox allows no second listener, so inside it a copy of the harness meets a kernel that refuses.
#[test]
fn where_the_kernel_refuses_nothing_runs() {
    for site in sites() {
        site.project.shell("cp own/harness own/copy").exits(0);
        site.project.write("own/inner/a.toml", "source = ''\nstdout = ''");
        let inner = "./copy inner --lang sh --cmd sh --sandbox 2> $HOME/error";
        site.allows(&[&format!("{inner}; test $? = 2 && grep -e --no-sandbox $HOME/error")], &[]);
    }
}
