//! The programs that a build has made, and the command that starts each.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::candidates::{package_of, word};
use super::survey::{Survey, folder_of, is_aside};
use super::table::{JAVA, TYPESCRIPT};
use crate::fetch::CACHE;
use crate::intake::{is_executable, name_of, was_made_here};

const MOST: usize = 6;
/// Where build tools keep their own programs and other people's.
const TOOLS_OWN: [&str; 8] =
    [CACHE, "CMakeFiles", "node_modules", "deps", "incremental", "meson-private", "obj", ".ppx"];
/// What a Java program may need beside its classes.
const CLASS_PATH: [&str; 3] = ["src/main/resources", "target/dependency/*", "lib/*"];

/// `folder` is the built copy of the submission's folder `dir`. The likeliest come first.
pub(super) fn programs(survey: &Survey, dir: &Path, folder: &Path) -> Vec<String> {
    let is_cargos_own = |path: &Path| path.ends_with("target/release/build");
    let walk = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
    let walk =
        walk.filter_entry(|entry| !TOOLS_OWN.contains(&name_of(entry.path()).as_str()) && !is_cargos_own(entry.path()));
    let is_new =
        |entry: &walkdir::DirEntry| entry.file_type().is_file() && entry.metadata().is_ok_and(|it| was_made_here(&it));
    let way_to = |entry: walkdir::DirEntry| entry.path().strip_prefix(folder).map(Path::to_owned).ok();
    let mut made: Vec<PathBuf> = walk.flatten().filter(is_new).filter_map(way_to).collect();
    made.sort_by_cached_key(|path| (is_aside(path), !survey.has_main_name(path), path.iter().count()));

    let classes = survey.mains(&JAVA, dir).into_iter().filter_map(|main| java(survey, main, &made, folder));
    let typescript = survey.mains(&TYPESCRIPT, dir);
    let others = made.iter().filter_map(|path| command_for(path, folder, &typescript));
    classes.chain(others).take(MOST).collect()
}

fn command_for(path: &Path, folder: &Path, typescript: &[&Path]) -> Option<String> {
    let name = name_of(path);
    if let Some(stem) = name.strip_suffix(".runtimeconfig.json") {
        return Some(format!("dotnet {}", word(&path.with_file_name(format!("{stem}.dll")))));
    }
    match name.rsplit_once('.').map(|(_, extension)| extension) {
        Some("jar") => Some(format!("java -jar {}", word(path))),
        Some("js" | "mjs" | "cjs") => {
            typescript.iter().any(|main| main.file_stem() == path.file_stem()).then(|| format!("node {}", word(path)))
        }
        Some("so" | "o" | "dll" | "cmxs" | "bat") => None,
        _ if name.contains(".so.") || folder.join(format!("{}.runtimeconfig.json", path.display())).exists() => None,
        _ => is_program(&folder.join(path)).then(|| format!("./{}", word(path))),
    }
}

/// The command for the class that has been made of the source `main`, if one has.
fn java(survey: &Survey, main: &Path, made: &[PathBuf], folder: &Path) -> Option<String> {
    let stem = main.file_stem()?.to_string_lossy();
    let class = package_of(survey.text(main)).map_or(stem.to_string(), |package| format!("{package}.{stem}"));
    let file = PathBuf::from(class.replace('.', "/") + ".class");
    let root = made.iter().find(|path| path.ends_with(&file))?.ancestors().nth(file.iter().count())?;
    let mut class_path = vec![if root.as_os_str().is_empty() { ".".into() } else { root.to_string_lossy() }];
    let is_there = |entry: &&str| {
        folder.join(if entry.ends_with('*') { folder_of(Path::new(entry)) } else { Path::new(entry) }).is_dir()
    };
    class_path.extend(CLASS_PATH.into_iter().filter(is_there).map(Into::into));
    Some(format!(
        "java -cp {} {}",
        facit_process::quote_word(&class_path.join(if cfg!(windows) { ";" } else { ":" })),
        facit_process::quote_word(&class)
    ))
}

fn is_program(path: &Path) -> bool {
    let mut start = [0; 4];
    let is_read = File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok();
    let is_known = matches!(&start, b"\x7fELF" | b"\xcf\xfa\xed\xfe" | [b'#', b'!', ..]);
    if cfg!(windows) {
        return is_known || facit_process::is_for_windows(path);
    }
    is_read && is_known && path.metadata().is_ok_and(|metadata| is_executable(&metadata))
}
