//! ModelicaXML, written and read.
//!
//! Both directions meet in a `Document`, a flat XML tree, and in one walk over it (`spell`)
//! that names every token and every gap between tokens. To write, the walk is held against the
//! source, and gaps that depart from the default become `layout`. To read, the same walk prints.
//! That is why what was written comes back byte for byte.

mod bundle;
mod classic;
mod document;
mod escape;
mod events;
mod hooks;
mod layout;
mod lower;
mod measure;
mod print;
mod read;
mod restore;
pub mod schema;
mod serialize;
mod spell;
mod validate;
mod vocabulary;
mod write;

pub use bundle::{BUNDLE_END, BUNDLE_START, Place};
pub use events::Event;
pub use hooks::HOOK_ANNOTATION;
pub use print::Origins;
pub use read::{DOCUMENT_BYTES, Reader, Unchecked, decode, document_too_large};
pub use restore::{Contents, Restored};
pub use write::{Options, Xml};

/// The version of the format, as `program` and `modelica` state it.
const VERSION: &str = "1";
