//! The tools that the tests call, in just the forms in which they do.

use std::error::Error;
use std::fs::{self, File};
use std::path::Path;
use std::time::Duration;
use std::{env, io, thread};

use regex::bytes::Regex;

use crate::run::Streams;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The exit status, or `None` if there is no such tool.
pub(crate) fn run(name: &str, words: &[&str], streams: &Streams) -> Option<Outcome<i32>> {
    let printed = |text: Outcome<Vec<u8>>| {
        let mut output = streams.output.borrow_mut();
        output.write_all(&text?)?;
        output.flush()?;
        Ok(0)
    };
    match (text(name, words, streams).transpose(), deed(name, words, streams).transpose()) {
        (Some(text), _) => Some(printed(text)),
        (None, holds) => Some(holds?.map(|holds| i32::from(!holds))),
    }
}

pub(crate) fn contents(path: &str) -> io::Result<Vec<u8>> {
    if path == "/dev/null" { Ok(Vec::new()) } else { fs::read(path) }
}

/// Of the files, or else of standard input.
fn input(paths: &[&str], streams: &Streams) -> Outcome<Vec<u8>> {
    let mut all = Vec::new();
    for path in paths.iter().filter(|path| **path != "-") {
        all.extend(contents(path)?);
    }
    if paths.is_empty() || paths.contains(&"-") {
        streams.read(|input| input.read_to_end(&mut all))?;
    }
    Ok(all)
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// What a tool prints.
fn text(name: &str, words: &[&str], streams: &Streams) -> Outcome<Option<Vec<u8>>> {
    let line = |text: String| (text + "\n").into_bytes();
    Ok(Some(match (name, words) {
        ("echo", _) => line(words.join(" ")),
        ("printf", [format, values @ ..]) => formatted(format, values),
        ("cat", _) => input(words, streams)?,
        ("pwd", []) => line(env::current_dir()?.display().to_string()),
        ("ls", []) => glob::glob("*")?.flatten().flat_map(|path| line(path.display().to_string())).collect(),
        ("tee", [path]) => {
            let text = input(&[], streams)?;
            if *path == "/dev/stderr" {
                streams.errors.borrow_mut().write_all(&text)?
            } else {
                fs::write(path, &text)?
            }
            text
        }
        ("date", _) => line(std::time::UNIX_EPOCH.elapsed()?.as_nanos().to_string()),
        ("dirname", [path]) => line(Path::new(path).parent().unwrap_or(Path::new(".")).display().to_string()),
        ("basename", [path]) => line(Path::new(path).file_name().unwrap_or_default().display().to_string()),
        ("seq", [last]) => (1..=last.parse::<u32>()?).flat_map(|number| line(number.to_string())).collect(),
        ("head", ["-c", count, "/dev/zero"]) => vec![0; count.parse()?],
        ("head", ["-1", paths @ ..]) => lines(&input(paths, streams)?).next().unwrap_or_default().to_vec(),
        ("wc", ["-l"]) => line(lines(&input(&[], streams)?).count().to_string()),
        ("wc", ["-w", paths @ ..]) => {
            let count = String::from_utf8(input(paths, streams)?)?.split_whitespace().count().to_string();
            line([&[&*count], paths].concat().join(" "))
        }
        ("tr", ["a-z", "A-Z"]) => input(&[], streams)?.to_ascii_uppercase(),
        ("sed", ["-E", "-f", script, paths @ ..]) => edited(&fs::read_to_string(script)?, input(paths, streams)?)?,
        ("sed", ["-n", script, paths @ ..]) => {
            let text = input(paths, streams)?;
            let edited = edited(script, text.clone())?;
            lines(&edited).zip(lines(&text)).filter(|(new, old)| new != old).flat_map(|(new, _)| new.to_vec()).collect()
        }
        ("sed", [script, paths @ ..]) => edited(script, input(paths, streams)?)?,
        _ => return Ok(None),
    }))
}

/// Whether a tool succeeds.
fn deed(name: &str, words: &[&str], streams: &Streams) -> Outcome<Option<bool>> {
    let paths = || words.iter().filter(|word| !word.starts_with('-'));
    match (name, words) {
        ("true" | ":" | "chmod", _) => {}
        ("false", _) => return Ok(Some(false)),
        ("test", condition) | ("[", [condition @ .., "]"]) => return holds(condition).map(Some),
        ("cmp", [one, other]) => return Ok(Some(contents(one)? == contents(other)?)),
        ("grep", ["-q", pattern, paths @ ..] | [pattern, paths @ ..]) => {
            return Ok(Some(Regex::new(pattern)?.is_match(&input(paths, streams)?)));
        }
        ("sleep", [seconds]) => thread::sleep(Duration::from_secs_f64(seconds.parse()?)),
        ("touch", _) => paths().try_for_each(|path| File::options().create(true).append(true).open(path).map(drop))?,
        ("mkdir", _) => paths().try_for_each(fs::create_dir_all)?,
        ("rm", _) => paths().for_each(|path| _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path))),
        ("mv", [from, to]) => fs::rename(from, to)?,
        ("cp", ["-R", from, to] | [from, to]) => copy(from.as_ref(), to.as_ref())?,
        _ => return Ok(None),
    }
    Ok(Some(true))
}

fn holds(condition: &[&str]) -> Outcome<bool> {
    Ok(match *condition {
        ["!", ref rest @ ..] => !holds(rest)?,
        [flag, word, "-o", ref rest @ ..] => holds(&[flag, word])? || holds(rest)?,
        ["-e", path] => Path::new(path).exists(),
        ["-f", path] => Path::new(path).is_file(),
        ["-n", word] => !word.is_empty(),
        ["-z", word] => word.is_empty(),
        [left, "=", right] => left == right,
        [left, "!=", right] => left != right,
        [left, "-lt", right] | [right, "-gt", left] => left.parse::<i64>()? < right.parse()?,
        [left, "-ge", right] => !holds(&[left, "-lt", right])?,
        [left, "-nt", right] => fs::metadata(left)?.modified()? > fs::metadata(right)?.modified()?,
        _ => return Err("unknown condition".into()),
    })
}

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    if from.is_file() {
        return fs::copy(from, to).map(drop);
    }
    fs::create_dir_all(to)?;
    fs::read_dir(from)?.flatten().try_for_each(|entry| copy(&entry.path(), &to.join(entry.file_name())))
}

fn formatted(format: &str, values: &[&str]) -> Vec<u8> {
    let special = Regex::new(r"\\[0-7]{1,3}|\\.|%.").expect("it is a pattern");
    let mut values = values.iter();
    let mut text = Vec::new();
    loop {
        let before = values.len();
        text.extend(&*special.replace_all(format.as_bytes(), |found: &regex::bytes::Captures| match &found[0] {
            b"%%" => b"%".to_vec(),
            [b'%', _] => values.next().map_or(Vec::new(), |value| value.as_bytes().to_vec()),
            br"\n" => b"\n".to_vec(),
            br"\r" => b"\r".to_vec(),
            br"\t" => b"\t".to_vec(),
            [_, digits @ ..] if digits[0].is_ascii_digit() => {
                vec![digits.iter().fold(0, |sum, it| sum * 8 + (it - b'0'))]
            }
            other => other[1..].to_vec(),
        }));
        if values.len() == 0 || values.len() == before {
            return text;
        }
    }
}

/// Each line of `script` is a substitution.
fn edited(script: &str, mut text: Vec<u8>) -> Outcome<Vec<u8>> {
    let group = Regex::new(r"\\(\d)")?;
    for command in script.lines().filter(|line| !line.is_empty()) {
        let [_, pattern, new, flags] = command.split(&command[1..2]).collect::<Vec<_>>()[..] else {
            return Err("unknown command".into());
        };
        let pattern = Regex::new(pattern)?;
        let new = group.replace_all(new.as_bytes(), &b"$${$1}"[..]);
        let limit = usize::from(flags != "g");
        let edit = |line: &[u8]| {
            let (body, end) = line.split_at(line.len() - usize::from(line.ends_with(b"\n")));
            [&pattern.replacen(body, limit, &*new), end].concat()
        };
        text = lines(&text).flat_map(edit).collect();
    }
    Ok(text)
}
