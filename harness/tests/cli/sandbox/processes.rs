//! What a sandboxed command can reach and use up.

use std::net::{TcpListener, UdpSocket};
use std::os::unix::net::{UnixDatagram, UnixListener};
use std::process::Stdio;
use std::time::{Duration, Instant};

use super::{Site, sites, sites_under};
use crate::support::{Ran, eventually};

#[test]
fn it_has_no_network() {
    for site in sites().map(Site::with_probe) {
        let (tcp, udp) = (TcpListener::bind("127.0.0.1:0").unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
        let _stream = UnixListener::bind(site.project.path("own/stream")).unwrap();
        let _datagrams = UnixDatagram::bind(site.project.path("own/datagrams")).unwrap();
        let connect = format!("./probe connect {}", tcp.local_addr().unwrap());
        site.denies(&[&connect, "./probe unix stream", "./probe pair datagrams"], &[]);
        site.cases(&[&connect]).confined(&[]).stdout_has("the sandbox allows no network");
        site.cases(&[&format!("./probe udp {}", udp.local_addr().unwrap())]).confined(&[]);
        udp.set_nonblocking(true).unwrap();
        assert!(udp.recv(&mut [0; 8]).is_err());
        site.run(&[]);
        assert!(udp.recv(&mut [0; 8]).is_ok());
    }
}

#[test]
fn it_has_a_loopback_and_sessions_of_its_own() {
    let scripts = ["./probe listen", "setsid -w true", "timeout 9 true"];
    sites_under(&["namespaces"]).for_each(|site| site.with_probe().allows(&scripts, &[]));
}

#[test]
fn it_cannot_reach_other_processes_or_leave_anything_in_the_kernel() {
    for site in sites().map(Site::with_probe) {
        let mut other = site.start(&["cat"]).stdin(Stdio::piped()).spawn().unwrap();
        let scripts =
            ["kill -CONT ID", "cat /proc/ID/environ", "./probe limits ID", "./probe segment", "./probe memfd"];
        let scripts = scripts.map(|script| script.replace("ID", &other.id().to_string()));
        site.denies(&scripts.each_ref().map(String::as_str), &[]);
        other.wait().unwrap();
    }
}

#[test]
fn it_can_signal_itself_and_its_children() {
    for site in sites() {
        site.allows(&["sleep 9 & kill $!; wait $!; test $? = 143"], &[]);
        assert_eq!(site.cases(&["kill -ABRT $$"]).confined(&[]).stdout_has("SIGABRT").statuses(), ["crash"]);
    }
}

/// Whether some process has `mark` among its arguments.
fn is_running(mark: &str) -> bool {
    let mut all =
        std::fs::read_dir("/proc").unwrap().flatten().filter_map(|it| std::fs::read(it.path().join("cmdline")).ok());
    all.any(|words| words.split(|&byte| byte == 0).any(|word| word == mark.as_bytes()))
}

#[test]
fn its_processes_end_even_if_the_harness_is_killed() {
    for site in sites_under(&["namespaces"]) {
        for (flags, survives) in [(&["--sandbox"][..], false), (&[], true)] {
            let mark = format!("6.{}{}{}", std::process::id(), site.user.unwrap_or(0), u8::from(survives));
            site.cases(&[&format!("setsid sleep {mark} & sleep 6")]);
            let mut harness = site.command(&[], flags).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            eventually("the program", || is_running(&mark));
            harness.kill().and_then(|()| harness.wait()).unwrap();
            let killed = Instant::now();
            std::thread::sleep(Duration::from_millis(100));
            eventually("its end", || survives || !is_running(&mark));
            assert!(is_running(&mark) == survives && killed.elapsed() < Duration::from_secs(5));
        }
    }
}

#[test]
fn it_gets_a_clean_environment_and_none_of_the_harnesss_descriptors() {
    for site in sites() {
        let scripts = ["test -n \"$SECRET\"", "cat <&7"];
        let launcher = ["sh", "-c", "exec \"$@\" 7< ../other/theirs", "sh"];
        site.cases(&scripts);
        site.all_end_in("fail", &scripts, &Ran::of(&mut site.command(&launcher, &["--sandbox"])));
        site.all_end_in("pass", &scripts, &Ran::of(&mut site.command(&launcher, &[])));
        site.allows(&scripts[..1], &["--env", "SECRET"]);
    }
}

#[test]
fn its_processes_and_threads_are_bounded() {
    for site in sites().map(Site::with_probe) {
        site.allows(&["for _ in $(seq 5); do sleep 1 & done"], &["--max-processes", "8"]);
        site.denies(&["for _ in $(seq 60); do sleep 2 & done", "./probe threads"], &["--max-processes", "8"]);
        site.confined(&["--max-processes", "8"]).stdout_has("--max-processes raises");
    }
}

#[test]
fn its_files_are_bounded_one_by_one_and_in_all() {
    for site in sites() {
        site.cases(&["exec head -c 2000000 /dev/zero > ${0%/*}/big"]);
        assert_eq!(site.confined(&["--max-file-size", "1"]).stdout_has("--max-file-size").statuses(), ["limit"]);
        assert_eq!(site.run(&["--max-file-size", "1"]).statuses(), ["pass"]);

        let fill = |place| format!("for n in $(seq 30); do head -c 100000 /dev/zero > {place}/$n; done");
        site.cases(&[&fill("${0%/*}"), &fill("$TMPDIR"), &fill(".")]);
        assert_eq!(site.confined(&["--max-disk", "1"]).stdout_has("--max-disk raises").statuses(), ["limit"; 3]);
        assert_eq!(site.confined(&["--max-disk", "4"]).statuses(), ["pass"; 3]);
        assert_eq!(site.run(&["--max-disk", "1"]).statuses(), ["pass"; 3]);
    }
}

#[test]
fn the_command_to_run_a_case_again_keeps_the_limits() {
    for site in sites() {
        let flags = ["--max-disk", "9", "--max-processes", "9", "--max-file-size", "1"];
        let rerun = format!("--sandbox --isolation {} {}", site.isolation, flags.join(" "));
        site.cases(&["false"]).confined(&flags).stdout_has(&rerun);
    }
}

#[test]
fn its_memory_is_what_it_uses_and_not_what_it_reserves() {
    let scripts = ["./probe reserve", "./probe fill", "./probe share", "(./probe share &); sleep 1"];
    let expected = ["pass", "limit", "limit", "limit"];
    for site in sites().map(Site::with_probe) {
        let ran = site.cases(&scripts).confined(&["--max-memory", "64"]);
        assert_eq!(ran.stdout_has("--max-memory raises").statuses(), expected, "under {}", site.isolation);
        assert_eq!(site.cases(&scripts[..2]).confined(&[]).statuses(), ["pass"; 2]);
    }
    assert_eq!(Site::new(None, "user").with_probe().cases(&scripts).run(&["--max-memory", "64"]).statuses(), expected);
}

#[test]
fn its_stack_does_not_depend_on_the_callers() {
    let unconfined = (Site::new(None, "user"), &[][..]);
    for (site, sandbox) in sites().map(|site| (site, &["--sandbox"][..])).chain([unconfined]) {
        let launcher = ["sh", "-c", "ulimit -Ss 4000; exec \"$@\"", "sh"];
        for (flags, kibibytes) in [(&[][..], 8192), (&["--max-stack", "2"], 2048)] {
            site.cases(&[&format!("test $(ulimit -s) = {kibibytes}")]);
            Ran::of(&mut site.command(&launcher, &[sandbox, flags].concat())).exits(0);
        }
    }
}

#[test]
fn its_time_is_bounded() {
    for site in sites() {
        assert_eq!(
            site.cases(&["trap '' TERM; sleep 9 & wait"]).confined(&["--timeout", "0.3"]).statuses(),
            ["timeout"]
        );
    }
}
