//! Modelica libraries on disk: reading them in either form, and writing without leaving damage.
//!
//! This is the only crate below the facade that touches files.

mod change;
mod error;
mod finding;
mod folder;
mod input;
mod load;
mod new_file;
mod output;

pub use change::{Change, ChangeSet};
pub use error::Error;
pub use finding::{Excerpt, Finding, Text};
pub use folder::{Form, unreadable};
pub use input::Input;
pub use load::{Contents, Loaded, Pending, Source};
pub use new_file::NewFile;
pub use output::{OutputFolder, inner_path};
