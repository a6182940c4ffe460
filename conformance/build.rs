//! Lists every `SPEC.md` and case file of this folder, for `src/lib.rs` to embed.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use walkdir::{DirEntry, WalkDir};

fn main() -> Result<(), Box<dyn Error>> {
    // Naming the folder makes Cargo notice new files too.
    println!("cargo::rerun-if-changed=.");
    let mut table = String::new();
    for entry in WalkDir::new(".").min_depth(1).sort_by_file_name().into_iter().filter_entry(is_visible) {
        let entry = entry?;
        if is_embedded(&entry) {
            let path = entry.path().strip_prefix(".")?.to_string_lossy().replace('\\', "/");
            writeln!(table, r#"({path:?}, include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/", {path:?}))),"#)?;
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("files.rs"), format!("&[\n{table}]"))?)
}

fn is_visible(entry: &DirEntry) -> bool {
    !entry.file_name().to_string_lossy().starts_with('.') && entry.path() != Path::new("./target")
}

fn is_embedded(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let is_case_file = name.ends_with(".toml") && name != "Cargo.toml" && name != "harness.toml";
    !entry.file_type().is_dir() && (is_case_file || name == "SPEC.md")
}
