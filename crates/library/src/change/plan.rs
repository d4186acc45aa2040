//! The file in which a journal says what its run set out to do.
//!
//! ```text
//! moxml journal 1
//! run 5f0c2a9d41e7b386
//! peer ../Other
//! remove Old.mo
//! create 9b1f…e2 New%20one.mo
//! replace 04c7…5a package.order
//! end
//! ```
//!
//! Anyone may have written it, so reading it trusts nothing.

use std::fmt;
use std::path::{Component, MAIN_SEPARATOR_STR, Path, PathBuf};

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, percent_encode};
use siphasher::sip128::SipHasher13;

use crate::folder::is_repository;

const HEADING: &str = "moxml journal ";
const VERSION: &str = "1";
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'%');

#[derive(Default)]
pub(super) struct Plan {
    /// The same in all journals of one change set.
    pub run: u64,
    /// The homes of the other journals, as seen from that of this one.
    pub peers: Vec<PathBuf>,
    pub steps: Vec<Step>,
}

pub(super) struct Step {
    /// Relative to the home, and inside it.
    pub path: PathBuf,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Remove,
    Create(Digest),
    Replace(Digest),
}

/// Tells what a run has written from what someone has made of it since.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Digest(u128);

impl Digest {
    pub const EMPTY_FOLDER: Digest = Digest(0);

    pub fn of_file(bytes: &[u8]) -> Digest {
        Digest(SipHasher13::new_with_keys(0, 0).hash(bytes).as_u128())
    }

    pub fn of_link(target: &Path) -> Digest {
        let bytes = target.as_os_str().as_encoded_bytes();
        Digest(SipHasher13::new_with_keys(0, 1).hash(bytes).as_u128())
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{HEADING}{VERSION}\nrun {:x}", self.run)?;
        self.peers.iter().try_for_each(|peer| writeln!(f, "peer {}", encode(peer)))?;
        for Step { path, action } in &self.steps {
            match action {
                Action::Remove => write!(f, "remove"),
                Action::Create(digest) => write!(f, "create {:x}", digest.0),
                Action::Replace(digest) => write!(f, "replace {:x}", digest.0),
            }?;
            writeln!(f, " {}", encode(path))?;
        }
        writeln!(f, "end")
    }
}

impl Plan {
    /// The error says what is wrong with the journal.
    pub fn parse(bytes: &[u8]) -> Result<Plan, String> {
        let text = String::from_utf8_lossy(bytes);
        let mut lines = text.lines();
        match lines.next().and_then(|line| line.strip_prefix(HEADING)) {
            Some(VERSION) => {}
            Some(_) => return Err("it is from another version of moxml".into()),
            None => return Err("its plan has no heading".into()),
        }
        if lines.next_back() != Some("end") {
            return Err("its plan is cut short".into());
        }
        let mut plan = Plan::default();
        for (line, number) in lines.zip(2..) {
            plan.add(line).ok_or_else(|| format!("line {number} of its plan is malformed"))?;
            if plan.steps.last().is_some_and(|step| !stays_inside(&step.path)) {
                return Err(format!(
                    "line {number} of its plan names a file that it may not change"
                ));
            }
        }
        Ok(plan)
    }

    fn add(&mut self, line: &str) -> Option<()> {
        let digest = |text| u128::from_str_radix(text, 16).ok().map(Digest);
        let mut step =
            |action, path| decode(path).map(|path| self.steps.push(Step { path, action }));
        match Vec::from_iter(line.splitn(4, ' '))[..] {
            ["run", run] => self.run = u64::from_str_radix(run, 16).ok()?,
            ["peer", path] => self.peers.push(decode(path)?),
            ["remove", path] => step(Action::Remove, path)?,
            ["create", new, path] => step(Action::Create(digest(new)?), path)?,
            ["replace", new, path] => step(Action::Replace(digest(new)?), path)?,
            _ => return None,
        }
        Some(())
    }
}

/// Whether a relative path, as it is written, stays in its folder and out of version control.
pub(super) fn stays_inside(path: &Path) -> bool {
    let is_plain = |part| match part {
        // On Windows, what follows a colon names a part of the file before it.
        Component::Normal(name) => {
            !(is_repository(name) || cfg!(windows) && name.as_encoded_bytes().contains(&b':'))
        }
        _ => false,
    };
    path.file_name().is_some() && path.components().all(is_plain)
}

fn encode(path: &Path) -> String {
    let text = percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED).to_string();
    text.replace(MAIN_SEPARATOR_STR, "/")
}

fn decode(text: &str) -> Option<PathBuf> {
    let bytes = Vec::from_iter(percent_decode_str(&text.replace('/', MAIN_SEPARATOR_STR)));
    if bytes.contains(&0) {
        return None;
    }
    #[cfg(unix)]
    let name = Some(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes));
    #[cfg(not(unix))]
    let name = String::from_utf8(bytes).ok();
    name.map(PathBuf::from)
}
