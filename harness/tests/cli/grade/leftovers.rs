//! Right submissions, with what other machines and course sites leave in them or do to them.

use super::archives::{LINK, gzip, tar, zip};
use super::{PRINTS_ONE, RIGHT, course};
use crate::support::Project;

const RUN: (&str, &str) = ("run.sh", RIGHT);

#[track_caller]
fn assert_full_marks(course: &Project, count: usize) {
    let rows = course.rows();
    assert_eq!(rows.len(), count);
    rows.iter().for_each(|row| assert_eq!(row.points, Some(2.0), "{row:?}"));
}

#[test]
fn a_link_that_leaves_is_dropped_with_a_note() {
    let course = course();
    let to_root = format!("{LINK}{}", course.root().display());
    // It passes only if the link is gone.
    let run = ("run.sh", "[ -L door ] || [ -L .venv/python ] || . \"$1\"");
    course.write("class/venv.zip", zip(&[run, (".venv/python", "-> /bin/sh")]));
    course.write("class/up.tar", tar(&[("lab/run.sh", run.1), ("lab/door", "-> ..")]));
    course.write("class/chain.tar", tar(&[run, ("here", "-> ."), ("door", "-> here/..")]));
    course.write("class/through.tar", tar(&[run, ("door", &to_root), ("door/outside", "x")]));
    course.write("class/link-through.tar", tar(&[run, ("door", &to_root), ("door/outside", "-> x")]));
    course.grade(&[]).exits(0);
    assert_full_marks(&course, 5);
    assert!(course.rows().iter().all(|row| row.note.starts_with("dropped the link")));
    assert!(course.path("outside").symlink_metadata().is_err());
}

#[test]
fn what_a_build_tool_remembers_and_what_staff_exclude_is_left_out() {
    let course = course();
    course.configure("[grade]\nexclude = ['*.PDF', 'data/big']\n");
    course.submit("a", RIGHT).write("class/a/b/CMakeCache.txt", "").write("class/a/data/big/x", "0".repeat(3 << 19));
    course
        .write("class/b.zip", zip(&[("lab/run.sh", RIGHT), ("lab/doc/r.pdf", "")]))
        .write("class/instructions.pdf", "");
    let build = "sh -c '! test -e b/CMakeCache.txt -o -e data/big -o -e doc/r.pdf'";
    course.grade(&["--build", build, "--max-size", "1"]).exits(0);
    assert_full_marks(&course, 2);
}

#[test]
fn the_folder_with_the_program_is_found_beside_other_things() {
    let course = course();
    course.submit("report/lab", RIGHT).write("class/report/report.pdf", "");
    course.submit("deep/code/final", RIGHT).write("class/deep/docs/a.tex", "").write("class/deep/build.log", "");
    course.write("class/zipped/work.zip", zip(&[RUN])).write("class/zipped/README.md", "");
    course.write("class/lone/mine.sh", RIGHT).write("class/lone/report.pdf", "");
    course.grade(&[]).exits(0);
    assert_full_marks(&course, 4);
    course.submit("two/first", PRINTS_ONE).submit("two/second", RIGHT).grade(&[]).exits(0);
    course.assert_not_graded("two", "several folders have what the command names (first, second)");
    course.configure(&course.lines_for("two")).grade(&[]).exits(0);
    assert_full_marks(&course, 5);
}

#[test]
fn a_wrapping_folder_may_have_the_name_of_the_program_that_is_built() {
    let course = course();
    course.write("class/a/lox/source", format!("#!/bin/sh\n{RIGHT}")).write("class/a/report.pdf", "");
    course.grade_from("class", &["--build", "sh -c 'cp sou* lox'", "--cmd", "./lox"]).exits(0);
    assert_full_marks(&course, 1);
}

#[test]
fn a_script_from_another_system_starts() {
    let course = course();
    let script = format!("#!/usr/bin/env sh\nif true; then\n{RIGHT}fi\n");
    course.write("class/crlf/run", script.replace('\n', "\r\n")).write("class/mark/run", format!("\u{feff}{script}"));
    course.write("class/capital/Run", &script).write("class/bare/run", RIGHT);
    course.write("class/helper/run", "#!/bin/sh\n. ./lib.sh").write("class/helper/lib.sh", ". \"$1\"\r\n");
    course.grade_from("class", &["--cmd", "./run"]).exits(0);
    assert_full_marks(&course, 5);
    let ignores_case = course.path("class/capital/run").exists();
    assert!(ignores_case || course.row("capital").note.contains("Run also has the name run"));
    assert!(course.row("crlf").note.contains("Windows line ends"));
}

#[test]
#[cfg(unix)]
fn a_file_is_found_by_any_spelling_that_macos_would_take() {
    let course = course();
    let (apart, composed) = ("la\u{308}s.sh", "läs.sh");
    course.write("class/zipped.zip", zip(&[("run.sh", &*format!(". ./{apart}")), (apart, RIGHT)]));
    course.write("class/tarred.tar", tar(&[("run.sh", &format!(". ./{composed}")), (apart, RIGHT)]));
    course.write("class/folder.zip", zip(&[("run.sh", ". ./la\u{308}s/a.sh"), ("läs/a.sh", RIGHT)]));
    course.submit("case", ". ./Lexer.sh").write("class/case/lexer.sh", RIGHT);
    course.write("class/long.zip", zip(&[RUN, (&format!("{}.pdf", "報".repeat(90)), "")]));
    course.grade(&[]).exits(0);
    assert_full_marks(&course, 5);
    assert!(course.row("long").note.starts_with("shortened the name of 報"));
}

#[test]
fn an_archive_is_known_by_its_contents_however_deep() {
    let course = course();
    let inner = zip(&[RUN]);
    course.write("class/lzma.zip", include_bytes!("../../fixtures/submission-lzma.zip"));
    course.write("class/zstd.tar.zst", include_bytes!("../../fixtures/submission.tar.zst"));
    course.write("class/bare", &inner).write("class/run.sh.gz", gzip(RIGHT.as_bytes()));
    course.write("class/deep.zip", zip(&[("b.zip", zip(&[("lab/c.zip", &inner)]))]));
    course.write("class/extra_1_2_run.sh", RIGHT).write("class/extra_1_3_figures.rar", "Rar!\x1a\x07");
    course.grade(&[]).exits(0);
    assert_full_marks(&course, 6);
    let abyss = (0..12).fold(inner, |archive, _| zip(&[("a.zip", archive)]));
    course.write("class/abyss.zip", abyss).grade(&[]).exits(0);
    course.assert_not_graded("abyss", "more than 8 deep");
    course.write("class/rar_4_5_lab.rar", "Rar!\x1a\x07").write("class/rar_4_6_example.lox", "").grade(&[]).exits(0);
    course.assert_not_graded("rar", "RAR and 7z");
}

#[test]
fn an_upload_that_canvas_may_have_renamed_has_both_names() {
    let course = course();
    for (name, contents) in [
        ("uuid_11_901_run-3f2504e0-4f89-41d3-9a0c-0305e82c3301.sh", RIGHT),
        ("uuid_11_902_report.pdf", ""),
        ("own_12_903_run.sh", ". ./utf-8.sh"),
        ("own_12_904_utf-8.sh", RIGHT),
        ("both_13_905_run.sh", ". ./lib.sh; . ./lib-2.sh"),
        ("both_13_906_lib.sh", "go=."),
        ("both_13_907_lib-2.sh", "$go \"$1\""),
        // With two names, a build of `*.c` would compile it twice.
        ("compiled_14_908_run.sh", "[ \"$(echo *.c)\" = lexer.c ] && . \"$1\""),
        ("compiled_14_909_lexer-1.c", ""),
    ] {
        course.write(&format!("class/{name}"), contents);
    }
    course.grade(&[]).exits(0);
    assert_full_marks(&course, 4);
}
