//! Submissions as they really arrive.

use std::fs;

use super::archives::{LINK, SAME_AS, bzip, gzip, tar, zip, zip_with_raw_name};
use super::{COMMAND, PRINTS_ONE, RIGHT, course};

#[test]
fn folders_archives_and_single_files_are_all_graded() {
    let (course, plain) = (course(), [("run.sh", RIGHT)]);
    course.submit("folder", RIGHT).write("class/lone.sh", RIGHT).write("class/zip.ZIP", zip(&plain));
    course.write("class/tar.tar", tar(&plain)).write("class/gzip.tar.gz", gzip(&tar(&plain)));
    course.write("class/bzip.tar.bz2", bzip(&tar(&plain))).write("class/misnamed.zip", gzip(&tar(&plain)));
    course.write("class/xz.tar.xz", include_bytes!("../../fixtures/submission.tar.xz"));
    course.write("class/holds-a-zip/work.zip", zip(&plain));
    course.grade(&[]).exits(0);
    let names = ["bzip", "folder", "gzip", "holds-a-zip", "lone.sh", "misnamed", "tar", "xz", "zip"];
    assert_eq!(course.marks(), names.map(|name| format!("{name} 2")));
}

#[test]
fn a_file_that_a_tar_names_twice_keeps_its_contents() {
    let course = course();
    course.write("class/repeated.tar", tar(&[("run.sh", RIGHT), ("./run.sh", &format!("{SAME_AS}run.sh"))]));
    course.write("class/second-name.tar", tar(&[("first", RIGHT), ("run.sh", &format!("{SAME_AS}first"))]));
    course.grade(&[]).exits(0);
    assert_eq!(course.marks(), ["repeated 2", "second-name 2"]);
}

#[test]
fn wrapping_folders_and_litter_make_no_difference() {
    let course = course();
    course.write("class/mac.zip", zip(&[("lab/run.sh", RIGHT), ("__MACOSX/lab/._run.sh", "x"), (".DS_Store", "x")]));
    course.write("class/windows.zip", zip(&[("lab\\lab\\run.sh", RIGHT)]));
    course.write("class/dotted.tgz", gzip(&tar(&[("./lab/run.sh", RIGHT), ("./._lab", "x")])));
    course.submit("clone/lab", RIGHT).write("class/clone/.git/HEAD", "x");
    course.write("class/.DS_Store", "x").write("class/__MACOSX/._mac.zip", "x");
    course.grade(&[]).exits(0);
    assert_eq!(course.marks(), ["clone 2", "dotted 2", "mac 2", "windows 2"]);
}

#[test]
fn a_class_may_be_wrapped_too_and_may_be_of_one() {
    let course = course();
    course.write("one.zip", zip(&[("a/run.sh", RIGHT)])).write("wrapped.zip", zip(&[("all/a/run.sh", RIGHT)]));
    course.write("cloned/lab-submissions/a/run.sh", RIGHT).submit("a/lab", RIGHT);
    for class in ["one.zip", "wrapped.zip", "cloned", "class"] {
        assert_eq!(course.run(&["grade", class, "--list"]).exits(0).stdout, "a\n", "{class}");
    }
}

#[test]
fn a_build_that_wrecks_its_folder_stops_nobody_else() {
    if !crate::support::has_sandbox() {
        return;
    }
    let course = course();
    for (name, build) in
        [("fine", ""), ("locked", "chmod 000 ."), ("emptied", "rm -r \"$PWD\"; true"), ("piped", "rm run; mkfifo run")]
    {
        course
            .write(&format!("class/{name}/run"), format!("#!/bin/sh\n{RIGHT}"))
            .write(&format!("class/{name}/build.sh"), build);
    }
    course.grade_from("class", &["--build", "sh build.sh", "--cmd", "./run"]).exits(0);
    assert!(course.marks().contains(&"fine 2".to_owned()));
    ["emptied", "piped"].iter().for_each(|name| course.assert_refused(name, "cannot start"));
}

#[test]
fn a_lone_folder_that_the_command_names_is_no_wrapper() {
    let course = course();
    course.submit("bare/src", RIGHT).submit("wrapped/lab/src", RIGHT).submit("twice/src/src", RIGHT);
    course.grade_from("class", &["--cmd", "sh src/run.sh"]).exits(0);
    assert_eq!(course.marks(), ["bare 2", "twice 2", "wrapped 2"]);
}

#[test]
fn a_canvas_download_is_read_zipped_or_not() {
    let files = [
        ("doejane_11_901_lab.zip", zip(&[("lab/run.sh", RIGHT)])),
        ("doejane_11_902_report.pdf", b"%PDF".to_vec()),
        ("late_LATE_12_903_run-2.sh", b". ./my_lib.sh".to_vec()),
        ("late_LATE_12_904_my_lib-1.sh", RIGHT.into()),
        ("again_13_99_run.sh", PRINTS_ONE.into()),
        ("again_13_905_run-1.sh", RIGHT.into()),
        ("twin_14_906_run.sh", RIGHT.into()),
        ("twin_15_907_run.sh", PRINTS_ONE.into()),
        ("typed_16_text.html", b"<p>sorry".to_vec()),
    ];
    let course = course();
    files.iter().for_each(|(name, contents)| _ = course.write(&format!("class/{name}"), contents));
    course.write("class.zip", zip(&files));
    for class in ["class", "class.zip"] {
        course.grade_from(class, &["--cmd", COMMAND]).exits(0);
        assert_eq!(course.marks(), ["again 2", "doejane 2", "late 2", "twin (14) 2", "twin (15) 1", "typed 0"]);
        assert_eq!((&*course.row("late").note, course.row("late").days_late), ("LATE in Canvas", None));
        course.assert_refused("typed", "no file");
    }
}

#[test]
fn a_moodle_download_is_read_with_folders_or_without() {
    let course = course();
    let files = [
        ("Åsa Öberg_21_assignsubmission_file_/lab.zip", zip(&[("lab/run.sh", RIGHT)])),
        ("Åsa Öberg_21_assignsubmission_file_/report.pdf", b"%PDF".to_vec()),
        ("Åsa Öberg_21_assignsubmission_onlinetext_/onlinetext.html", b"hi".to_vec()),
        ("Two Names_22_assignsubmission_file/run.sh", PRINTS_ONE.into()),
        ("Flat File_23_assignsubmission_file_run.sh", RIGHT.into()),
    ];
    course.write("class.zip", zip(&files)).grade_from("class.zip", &["--cmd", COMMAND]).exits(0);
    assert_eq!(course.marks(), ["Flat File 2", "Two Names 1", "Åsa Öberg 2"]);
    assert!(course.read("marks/students/Åsa Öberg.html").contains("<h1>Åsa Öberg</h1>"));
}

#[test]
fn a_name_is_the_same_in_every_zip_encoding() {
    let spellings: [&[u8]; 4] =
        ["Åsa Öberg".as_bytes(), "A\u{30a}sa O\u{308}berg".as_bytes(), b"\x8fsa \x99berg", b"\xc5sa \xd6berg"];
    for name in spellings {
        let course = course();
        course.write("class.zip", zip_with_raw_name(&[name, b"_21_assignsubmission_file/run.sh"].concat(), RIGHT));
        course.run(&["grade", "class.zip", "--list"]).exits(0).stdout_has("Åsa Öberg\n");
    }
}

#[test]
fn names_that_only_resemble_canvas_stay_apart() {
    let course = course();
    course.write("class/lab_1_2_a.sh", RIGHT).write("class/lab_1_2_b.sh", PRINTS_ONE).grade(&[]).exits(0);
    assert_eq!(course.marks(), ["lab_1_2_a.sh 2", "lab_1_2_b.sh 1"]);
}

#[test]
fn namesakes_get_a_row_and_a_page_each() {
    let course = course();
    course.submit("same", RIGHT).write("class/same.zip", zip(&[("run.sh", PRINTS_ONE)]));
    course.write("class/SAME.tar", tar(&[("run.sh", "")])).grade(&[]).exits(0);
    assert_eq!(course.marks(), ["SAME 0", "same 2", "same.zip 1"]);
    assert!(course.read("marks/students/same (2).html").contains("2 of 2 points"));
}

#[test]
fn a_bad_archive_is_not_graded_and_the_class_goes_on() {
    let (course, right) = (course(), ("run.sh", RIGHT));
    let outside = course.path("outside").to_string_lossy().into_owned();
    let whole = gzip(&tar(&[right]));
    let many: Vec<_> = (0..30).map(|number| number.to_string()).collect();
    let bad = [
        ("cut.zip", zip(&[right])[..50].to_vec(), "the archive is broken"),
        ("cut-end.tgz", whole[..whole.len() - 4].to_vec(), "the archive is broken"),
        ("text.zip", b"hello".to_vec(), "neither a zip nor a tarball"),
        ("rar.rar", b"Rar!\x1a\x07".to_vec(), "RAR and 7z"),
        ("up.zip", zip(&[right, ("../outside", "x")]), "the path ../outside leaves"),
        ("backslash.zip", zip(&[right, ("..\\outside", "x")]), "leaves"),
        ("absolute.tar", tar(&[right, (&outside, "x")]), "leaves"),
        ("large.zip", zip(&[right, ("zeros", &"0".repeat(3 << 19))]), "more than 1 MiB unpacked (--max-size"),
        ("deep.zip", zip(&[right, (&format!("{}x", "a/".repeat(30)), "")]), "more than 20 files"),
        ("many.tar", tar(&Vec::from_iter(many.iter().map(|name| (&**name, "")))), "more than 20 files (--max-files"),
    ];
    bad.iter().for_each(|(name, contents, _)| _ = course.write(&format!("class/{name}"), contents));
    course.write("class/good.tar", tar(&[("lib/real.sh", RIGHT), ("run.sh", "-> lib/real.sh")]));
    course.write("class/empty.zip", zip::<&str>(&[]));
    course.grade(&["--max-size", "1", "--max-files", "20"]).exits(0);
    course.assert_refused("empty", "the submission is empty");
    bad.iter().for_each(|(name, _, reason)| course.assert_not_graded(name.split('.').next().unwrap(), reason));
    assert!(course.marks().contains(&"good 2".to_owned()));
    assert!(fs::symlink_metadata(outside).is_err());
}

#[test]
#[cfg_attr(windows, ignore = "needs symbolic links")]
fn a_bad_entry_in_the_class_s_archive_costs_only_its_owner() {
    let course = course();
    let to_suite = format!("{LINK}{}", course.path("tests").display());
    let files =
        [("all/good/run.sh", RIGHT), ("all/up/../../../x", "x"), ("all/linked", &to_suite), ("all/in/x", &to_suite)];
    course.write("class.zip", zip(&files)).grade_from("class.zip", &["--cmd", COMMAND]).exits(0);
    assert_eq!(course.marks(), ["good 2", "in 0", "linked -", "up -"]);
    ["linked", "up"].iter().for_each(|name| course.assert_not_graded(name, "leaves"));
    course.assert_refused("in", "the submission is empty; dropped the link x");
}

#[test]
fn the_originals_are_never_changed() {
    let course = course();
    course.submit("builder", "exit 1").write("class/builder/real.sh", RIGHT);
    course.grade(&["--build", "mv real.sh run.sh", "--no-sandbox"]).exits(0);
    assert_eq!(course.marks(), ["builder 2"]);
    assert_eq!([course.read("class/builder/run.sh"), course.read("class/builder/real.sh")], ["exit 1", RIGHT]);
}

#[test]
fn a_script_from_a_zip_without_modes_can_be_started() {
    let course = course();
    course.write("class/script.zip", zip(&[("run", format!("#!/bin/sh\n{RIGHT}"))])).submit("missing", RIGHT);
    course.grade_from("class", &["--cmd", "./run"]).exits(0);
    assert_eq!(course.marks(), ["missing 0", "script 2"]);
    course.assert_refused("missing", "there is no file ./run; paths start from .;");
}

#[test]
fn what_the_student_compiled_is_older_than_its_source() {
    let course = course();
    course.submit("a", RIGHT).write("class/a/z.o", b"\xcf\xfa\xed\xfe");
    course.grade(&["--build", "test run.sh -nt z.o"]).exits(0);
    assert_eq!(course.marks(), ["a 2"]);
}

#[test]
fn a_submission_s_own_file_gives_only_what_staff_did_not() {
    let course = course();
    let greedy = "timeout = 0.000001\nsuite = ['.']\n[grade.weights]\nx = 9\n";
    let table =
        format!("{greedy}[implementation.mine]\ndir = '/'\nbuild = 'cp real.sh made.sh'\ncommand = 'sh made.sh'");
    for (name, file) in
        [("table", &*table), ("top", "command = 'sh real.sh'"), ("broken", "\ncommand = sh"), ("mute", "")]
    {
        course.submit(name, PRINTS_ONE).write(&format!("class/{name}/real.sh"), RIGHT);
        course.write(&format!("class/{name}/harness.toml"), file);
    }
    course.submit("without", PRINTS_ONE).grade_from("class", &[]).exits(0);
    assert_eq!(course.marks(), ["broken 1", "mute 1", "table 2", "top 2", "without 1"]);
    assert!(course.row("broken").note.contains("harness.toml:2: this is not valid TOML"));
    course.grade(&[]).exits(0);
    assert!(course.rows().iter().all(|row| row.points == Some(1.0) && row.note.is_empty()));
}

#[test]
fn staff_may_give_the_command_in_their_configuration() {
    let course = course();
    course.configure("[grade]\ncommand = 'sh run.sh'\n[implementation.other]\ncommand = 'echo'\n").submit("a", RIGHT);
    course.grade_from("class", &[]).exits(0);
    assert_eq!(course.marks(), ["a 2"]);
    course.grade_from("class", &["--impl", "other"]).exits(0);
    assert_eq!(course.marks(), ["a 0"]);
}

#[test]
fn the_staff_s_own_files_among_the_submissions_are_not_graded() {
    let course = course();
    course.write("a/run.sh", RIGHT);
    for _ in 0..2 {
        course.grade_from(".", &["--cmd", COMMAND]).exits(0);
        assert_eq!(course.marks(), ["a 2"]);
    }
    course.run(&["grade", ".", "--cmd", COMMAND, "--out", "a/marks"]).exits(2).stderr_has("--out");
}

#[test]
fn what_would_fail_for_everybody_stops_the_run() {
    let course = course();
    course.grade(&[]).exits(2).stderr_has("cannot read class");
    course.write("class/.DS_Store", "").grade(&[]).exits(2).stderr_has("holds no submission");
    course.write("class.zip", "PK\x03\x04").grade_from("class.zip", &[]).exits(2).stderr_has("cannot unpack class.zip");
    course.submit("a", RIGHT).grade_from("class", &["--cmd", "no-such-tool x"]).exits(2).stderr_has("no-such-tool");
    course.grade(&["--build", "no-such-make"]).exits(2).stderr_has("no-such-make");
    course
        .write("tests/other.toml", "lang = 'other-one'\nsource = ''\nstdout = ''")
        .grade(&[])
        .exits(2)
        .stderr_has("--lang");
    assert!(!course.path("marks/grades.csv").exists());
}
