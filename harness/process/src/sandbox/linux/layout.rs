//! The plan of a command's own file system: the steps that make a view true. `mounts` takes them.
//!
//! The steps start in an empty tmpfs, whose folder `root` becomes `/`. Beside that lie the layers of overlays.

use std::collections::BTreeMap;
use std::ffi::{CString, OsStr};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustix::mount::MountFlags;

use super::rules::DEVICES;
use super::view::View;

pub(super) const ROOT: &str = "root";
const STREAMS: [(&str, &str); 4] = [
    ("/dev/fd", "/proc/self/fd"),
    ("/dev/stdin", "/proc/self/fd/0"),
    ("/dev/stdout", "/proc/self/fd/1"),
    ("/dev/stderr", "/proc/self/fd/2"),
];

/// What is at a path.
#[derive(Clone, Debug)]
pub(super) enum Place {
    /// The machine's file or folder, read-only.
    Shown,
    Device,
    /// The machine's `/proc`. Each command covers it with its own, which the kernel allows only where it has one.
    Processes,
    /// This folder of the machine's, in which writes last.
    Shared(PathBuf),
    /// This folder, under a layer that takes the writes.
    Layered(PathBuf),
    /// An empty folder.
    Private,
    Hidden,
}

#[derive(Debug)]
pub(super) enum Step {
    Folder(CString, u32),
    File(CString),
    Link {
        target: CString,
        at: CString,
    },
    /// What tells an overlay that a name is not there.
    Whiteout(CString),
    Bind {
        source: CString,
        at: CString,
        is_recursive: bool,
    },
    Overlay {
        options: CString,
        at: CString,
    },
    Restrict {
        flags: MountFlags,
        at: CString,
        may_be_out_of_reach: bool,
    },
}

/// The machine's mount points, each with whether programs may run there.
pub(super) struct MountTable(BTreeMap<PathBuf, bool>);

pub(super) struct Layout<'a> {
    pub(super) steps: Vec<Step>,
    /// What the steps make that a command can change, from `root`.
    pub(super) changeable: Vec<PathBuf>,
    places: &'a BTreeMap<PathBuf, Place>,
    table: &'a MountTable,
    /// The options that every overlay needs, if there can be any.
    overlay: Option<&'static str>,
    /// Of each place so far, whether the machine's own files show in it.
    shows_the_machine: BTreeMap<&'a Path, bool>,
    whited_out: Vec<&'a Path>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(
        view: &View,
        places: &'a BTreeMap<PathBuf, Place>,
        table: &'a MountTable,
        overlay: Option<&'static str>,
    ) -> Self {
        let mut layout = Self {
            steps: vec![Step::Folder(c_path(ROOT), 0o755), bind(ROOT.as_ref(), c_path(ROOT), false)],
            changeable: vec![".".into()],
            places,
            table,
            overlay,
            shows_the_machine: BTreeMap::new(),
            whited_out: Vec::new(),
        };
        for (path, place) in places {
            layout.add(path, place);
        }
        let streams = STREAMS.iter().map(|(at, target)| (Path::new(at), Path::new(target)));
        // These come last, so that no other step is led astray by one.
        let links: BTreeMap<_, _> = view.links.iter().map(|(at, target)| (&**at, &**target)).chain(streams).collect();
        for (at, target) in links.iter().filter(|(at, _)| !at.ancestors().skip(1).any(|it| links.contains_key(it))) {
            if !layout.is_in_the_machine(at) {
                layout.make_folders(at.parent().unwrap_or(at));
                layout.steps.push(Step::Link { target: c_path(target), at: inside(at) });
                layout.changeable.push(from_root(at).to_owned());
            }
        }
        // What lies in a shared folder is no part of this file system.
        let is_mounted = |way: &Path| matches!(places.get(&Path::new("/").join(way)), Some(Place::Shared(_)));
        layout.changeable.retain(|way| !way.ancestors().any(is_mounted));
        layout
    }

    fn add(&mut self, path: &'a Path, place: &Place) {
        let is_there = self.is_in_the_machine(path);
        let mut shows_the_machine = false;
        match place {
            Place::Shown | Place::Private if is_there => return,
            Place::Hidden if !is_there || self.whited_out.binary_search(&path).is_ok() => {}
            Place::Hidden => self.cover(path),
            Place::Private => {
                self.make_folders(path.parent().unwrap_or(path));
                let is_common = path.ends_with("tmp") || path.ends_with("shm");
                self.make_folder(path, if is_common { 0o1777 } else { 0o755 });
            }
            Place::Device => {
                self.mount(path, path);
                self.restrict(path, MountFlags::RDONLY);
            }
            Place::Processes => self.mount(path, path),
            Place::Shown => {
                if self.overlay.is_some() && !self.hidden_in(path).is_empty() && !self.table.has_any_below(path) {
                    self.layer(path, path, false);
                } else {
                    self.mount(path, path);
                    self.restrict(path, MountFlags::RDONLY | MountFlags::NODEV);
                }
                shows_the_machine = true;
            }
            Place::Shared(source) => {
                self.mount(source, path);
                shows_the_machine = source == path;
            }
            Place::Layered(source) => {
                self.layer(source, path, true);
                self.changeable.push(from_root(path).to_owned());
                shows_the_machine = source == path;
            }
        }
        self.shows_the_machine.insert(path, shows_the_machine);
    }

    fn is_in_the_machine(&self, path: &Path) -> bool {
        path.ancestors().find_map(|above| self.shows_the_machine.get(above)) == Some(&true)
    }

    fn below(&self, folder: &'a Path) -> impl Iterator<Item = (&'a Path, &'a Place)> + use<'a> {
        let after = self.places.range(folder.to_owned()..).skip(1).map(|(path, place)| (&**path, place));
        after.take_while(move |(path, _)| path.starts_with(folder))
    }

    /// The outermost hidden paths in `folder`, but for those on the way to something that is not hidden.
    fn hidden_in(&self, folder: &'a Path) -> Vec<&'a Path> {
        let is_hidden = |place: &Place| matches!(place, Place::Hidden);
        let mut outermost = Vec::<&Path>::new();
        for (path, _) in self.below(folder).filter(|(_, place)| is_hidden(place)) {
            if outermost.last().is_none_or(|last| !path.starts_with(last)) {
                outermost.push(path);
            }
        }
        outermost
            .retain(|path| self.below(path).all(|(_, it)| is_hidden(it)) && path.parent().is_some_and(Path::is_dir));
        outermost
    }

    /// Where a name cannot be taken away, it gets an empty folder or a file that cannot be opened.
    fn cover(&mut self, path: &Path) {
        if path.is_dir() {
            let empty = self.new_folder();
            self.steps.push(bind(&empty, inside(path), false));
        } else if path.exists() {
            self.steps.push(bind("/dev/null".as_ref(), inside(path), false));
            let flags = MountFlags::RDONLY | MountFlags::NODEV | self.table.flags_at("/dev/null".as_ref());
            self.steps.push(Step::Restrict { flags, at: inside(path), may_be_out_of_reach: false });
        }
    }

    /// Its options name only folders of the tmpfs, so no character in a user's path needs escaping.
    fn layer(&mut self, source: &Path, path: &'a Path, is_writable: bool) {
        let [lower, white] = [self.new_folder(), self.new_folder()];
        self.steps.push(bind(source, c_path(&lower), false));
        for hidden in if source == path { self.hidden_in(path) } else { Vec::new() } {
            let way = white.join(hidden.strip_prefix(path).unwrap_or(hidden));
            let folders: Vec<_> = way.ancestors().skip(1).take_while(|it| *it != white).collect();
            self.steps.extend(folders.iter().rev().map(|folder| Step::Folder(c_path(folder), 0o755)));
            self.steps.push(Step::Whiteout(c_path(&way)));
            self.whited_out.push(hidden);
        }
        self.whited_out.sort_unstable();
        let mut options =
            format!("{}lowerdir={}:{}", self.overlay.unwrap_or_default(), white.display(), lower.display());
        if is_writable {
            options += &format!(",upperdir={},workdir={}", self.new_folder().display(), self.new_folder().display());
        }
        self.make_mount_point(source, path);
        self.steps.push(Step::Overlay { options: c_path(options), at: inside(path) });
    }

    fn mount(&mut self, source: &Path, path: &Path) {
        self.make_mount_point(source, path);
        self.steps.push(bind(source, inside(path), true));
    }

    /// Each mount below it has flags of its own.
    fn restrict(&mut self, path: &Path, flags: MountFlags) {
        let table = self.table;
        for point in [path].into_iter().chain(table.below(path)) {
            let flags = flags | table.flags_at(point);
            self.steps.push(Step::Restrict { flags, at: inside(point), may_be_out_of_reach: point != path });
        }
    }

    fn make_mount_point(&mut self, source: &Path, path: &Path) {
        self.make_folders(path.parent().unwrap_or(path));
        if !self.is_in_the_machine(path) {
            self.steps.push(if source.is_dir() { Step::Folder(inside(path), 0o755) } else { Step::File(inside(path)) });
        }
    }

    fn make_folders(&mut self, path: &Path) {
        for folder in Vec::from_iter(path.ancestors()).into_iter().rev().skip(1) {
            self.make_folder(folder, 0o755);
        }
    }

    fn make_folder(&mut self, path: &Path, mode: u32) {
        if !self.is_in_the_machine(path) && !self.changeable.iter().any(|made| made == from_root(path)) {
            self.steps.push(Step::Folder(inside(path), mode));
            self.changeable.push(from_root(path).to_owned());
        }
    }

    /// One beside `root`.
    fn new_folder(&mut self) -> PathBuf {
        let name = PathBuf::from(self.steps.len().to_string());
        self.steps.push(Step::Folder(c_path(&name), 0o755));
        name
    }
}

/// The places that every command has. A path that is readable and hidden is readable.
pub(super) fn places_of(view: &View) -> BTreeMap<PathBuf, Place> {
    let mut places: BTreeMap<_, _> = ["/tmp", "/var/tmp", "/dev/shm"].map(|it| (it.into(), Place::Private)).into();
    places.extend(view.hidden.iter().map(|path| (path.clone(), Place::Hidden)));
    places.extend(view.readable.iter().map(|path| (path.clone(), Place::Shown)));
    places.extend(DEVICES.into_iter().map(PathBuf::from).filter(|it| it.exists()).map(|it| (it, Place::Device)));
    places.insert("/proc".into(), Place::Processes);
    places
}

impl MountTable {
    pub(super) fn read() -> std::io::Result<Self> {
        let entry = |line: &[u8]| {
            let mut fields = line.split(|&byte| byte == b' ').skip(4);
            let (point, options) = (fields.next()?, fields.next()?);
            Some((unescaped(point), !options.split(|&byte| byte == b',').any(|option| option == b"noexec")))
        };
        Ok(Self(fs::read("/proc/self/mountinfo")?.split(|&byte| byte == b'\n').filter_map(entry).collect()))
    }

    /// An overlay would hide those, and the kernel refuses it to an ordinary user.
    pub(super) fn has_any_below(&self, folder: &Path) -> bool {
        self.below(folder).next().is_some()
    }

    fn below<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = &'a Path> {
        self.0.keys().map(|point| &**point).filter(move |point| point.starts_with(folder) && *point != folder)
    }

    /// Those that an ordinary user must keep.
    fn flags_at(&self, path: &Path) -> MountFlags {
        let may_run = path.ancestors().find_map(|above| self.0.get(above)) != Some(&false);
        MountFlags::BIND | MountFlags::NOSUID | if may_run { MountFlags::empty() } else { MountFlags::NOEXEC }
    }
}

/// The kernel writes a blank or a backslash as `\` and three octal digits.
fn unescaped(field: &[u8]) -> PathBuf {
    let mut pieces = field.split(|&byte| byte == b'\\');
    let mut bytes = pieces.next().unwrap_or_default().to_vec();
    for (digits, rest) in pieces.filter_map(|piece| piece.split_at_checked(3)) {
        bytes.extend(u8::from_str_radix(&String::from_utf8_lossy(digits), 8));
        bytes.extend_from_slice(rest);
    }
    OsStr::from_bytes(&bytes).into()
}

fn bind(source: &Path, at: CString, is_recursive: bool) -> Step {
    Step::Bind { source: c_path(source), at, is_recursive }
}

pub(super) fn from_root(path: &Path) -> &Path {
    path.strip_prefix("/").unwrap_or(path)
}

fn inside(path: &Path) -> CString {
    c_path(Path::new(ROOT).join(from_root(path)))
}

/// No path holds a NUL.
pub(super) fn c_path(path: impl AsRef<Path>) -> CString {
    CString::new(path.as_ref().as_os_str().as_bytes()).unwrap_or_default()
}
