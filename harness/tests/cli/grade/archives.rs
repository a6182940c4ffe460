//! Archives as students and course sites make them, the wrong ones too.

use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

/// Contents that start with this make a link.
pub(super) const LINK: &str = "-> ";
/// In a tar, contents that start with this make a second name for an earlier file.
pub(super) const SAME_AS: &str = "=> ";

pub(super) fn zip<C: AsRef<[u8]>>(files: &[(&str, C)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        let (contents, options) = (contents.as_ref(), SimpleFileOptions::default());
        match contents.strip_prefix(LINK.as_bytes()) {
            Some(target) => zip.add_symlink(*name, str::from_utf8(target).unwrap(), options).unwrap(),
            None => zip.start_file(*name, options).map(|()| zip.write_all(contents).unwrap()).unwrap(),
        }
    }
    zip.finish().unwrap().into_inner()
}

/// A zip of one file, whose name is any bytes and is not marked as UTF-8.
pub(super) fn zip_with_raw_name(name: &[u8], contents: &str) -> Vec<u8> {
    let stand_in = "#".repeat(name.len());
    let mut bytes = zip(&[(&stand_in, contents)]);
    while let Some(at) = bytes.windows(name.len()).position(|window| window == stand_in.as_bytes()) {
        bytes[at..at + name.len()].copy_from_slice(name);
    }
    bytes
}

/// Names are written as they are, which `tar::Builder` would refuse for some.
pub(super) fn tar(files: &[(&str, &str)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, contents) in files {
        let mut header = tar::Header::new_gnu();
        let (kind, target, data) = match (contents.strip_prefix(LINK), contents.strip_prefix(SAME_AS)) {
            (Some(target), _) => (tar::EntryType::Symlink, target, ""),
            (_, Some(target)) => (tar::EntryType::Link, target, ""),
            _ => (tar::EntryType::Regular, "", *contents),
        };
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_entry_type(kind);
        header.set_link_name_literal(target).unwrap();
        header.set_mode(0o644);
        header.set_size(data.len() as u64);
        header.set_cksum();
        tar.append(&header, data.as_bytes()).unwrap();
    }
    tar.into_inner().unwrap()
}

pub(super) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(super) fn bzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
