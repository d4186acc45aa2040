//! Modelica libraries on disk: reading them in either form, and writing without leaving damage.
//!
//! This is the only crate below the facade that touches files. An [`Input`] hands out every file
//! once, for conversion. A [`Snapshot`] maps files to classes, and parses them when they are needed.

// On Windows a path is larger, and takes a `Finding` past the size at which clippy asks for a box.
#![cfg_attr(windows, allow(clippy::result_large_err))]

mod change;
mod error;
mod finding;
mod folder;
mod input;
mod load;
mod new_file;
mod output;
mod search;
mod snapshot;
mod source;
mod store;
mod stored;
mod unit;

pub use change::{Change, ChangeSet, Recovery, recover};
pub use error::Error;
pub use finding::{Excerpt, Finding, Locator};
pub use folder::{Form, is_executable, make_executable, unreadable};
pub use input::Input;
pub use load::{Contents, Loaded, Pending};
pub use new_file::NewFile;
pub use output::{OutputFolder, inner_path};
pub use search::{SearchPath, Use, compare_versions};
pub use snapshot::Snapshot;
pub use source::{Source, bytes_in, stored_bytes};
pub use store::{File, absolute};
pub use unit::{Order, Unit};
