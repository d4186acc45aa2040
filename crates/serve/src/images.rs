//! The images that documentation names with `modelica:` URIs. No other file is ever read.

use std::fs;
use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::limits;
use crate::reply::{Reply, reply};

const MEDIA_TYPES: [(&str, &str); 7] = [
    ("bmp", "image/bmp"),
    ("gif", "image/gif"),
    ("jpeg", "image/jpeg"),
    ("jpg", "image/jpeg"),
    ("png", "image/png"),
    ("svg", "image/svg+xml"),
    ("webp", "image/webp"),
];

/// `address` is such as `Plant.Components/Images/tank.png`: a package, and a path from its folder.
pub fn image(folders: &[(String, PathBuf)], address: &str) -> Option<Reply> {
    let address = percent_decode_str(address).decode_utf8().ok()?;
    let (package, path) = address.split_once('/')?;
    let mut names = package.split('.');
    let library = names.next()?;
    let folder = folders.iter().rfind(|it| it.0 == library)?.1.canonicalize().ok()?;
    let inner: PathBuf = names.chain([path]).collect();
    // Before the disk is asked, since on Windows a path can name another machine.
    if !inner.components().all(|it| matches!(it, Component::Normal(_))) {
        return None;
    }
    // A symbolic link could lead out of the library.
    let file = folder.join(inner).canonicalize().ok().filter(|it| it.starts_with(&folder))?;
    let media_type = media_type(&file)?;
    file.metadata().ok().filter(|it| it.is_file() && it.len() <= limits::IMAGE_BYTES)?;
    Some(reply(media_type, fs::read(file).ok()?))
}

fn media_type(file: &Path) -> Option<&'static str> {
    let ending = file.extension()?;
    MEDIA_TYPES.iter().find(|it| ending.eq_ignore_ascii_case(it.0)).map(|it| it.1)
}
