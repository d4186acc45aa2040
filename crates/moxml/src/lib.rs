//! Modelica libraries as data.
//!
//! [`to_xml`] and [`to_modelica`] convert between Modelica and ModelicaXML, byte for byte, and
//! [`transform`] sends sources through an XML tool. [`check`] applies the rules of the language, and
//! [`usages`] finds the references to a name. [`to_rdf`] exports a library as a [`Graph`], which
//! [`query`](query()) and [`find`] ask. [`compose`] makes models out of others. [`rename`], [`upgrade`]
//! and [`format`](format()) return a [`ChangeSet`], to be previewed or written. [`flatten`] gives the
//! equations of a model, [`analyze`] says why they cannot be solved, and [`verify`] proves that
//! they keep a property. Faults of the input come back as [`Finding`]s; an [`Error`] means that the work could not be done at all.
//!
//! ```
//! use moxml::{Input, Output, XmlOptions};
//!
//! let source = "model Decay  // first order\n  Real x;\nend Decay;\n";
//! let (mut xml, mut restored) = (Vec::new(), Vec::new());
//!
//! let input = Input::stream("Decay.mo", source.as_bytes());
//! let report = moxml::to_xml(input, Output::Stream(&mut xml), XmlOptions::default())?;
//! assert!(!report.has_errors());
//!
//! moxml::to_modelica(Input::stream("Decay.mo.xml", &xml[..]), Output::Stream(&mut restored))?;
//! assert_eq!(restored, source.as_bytes());
//! # Ok::<(), moxml::Error>(())
//! ```

#![warn(missing_docs)]

pub mod analyze;
mod check;
pub mod cli;
pub mod compose;
mod convert;
pub mod diff;
pub mod flatten;
mod format;
mod graph;
mod input;
mod merge;
mod refactor;
mod report;
mod serve;
mod transform;
mod usages;
pub mod verify;
mod workers;

pub use check::{CheckOptions, Checked, References, Rule, check, syntax_errors};
pub use convert::{Output, XmlOptions, decode, to_modelica, to_xml};
pub use format::{FormatOptions, Formatted, format};
pub use graph::{Answer, Found, Graph, NAMED_QUERIES, Query, VOCABULARY, ask, find, query, to_rdf};
pub use input::{Input, Progress};
pub use merge::{MergeOptions, Merged, merge, merge_paths};
pub use moxml_library::{Change, ChangeSet, Error, Excerpt, Finding, Recovery};
pub use moxml_ontology::{AnswerFormat, Match, RdfSyntax, Rows, Search, Value};
pub use moxml_syntax::{Position, Severity};
pub use refactor::{
    AddOptions, Refactored, RenameOptions, UpgradeOptions, add_component, add_input, rename,
    upgrade,
};
pub use report::Report;
pub use serve::{ServeOptions, Server};
pub use transform::{Transformed, transform};
pub use usages::{Usage, Usages, usages};
pub use workers::STACK_BYTES;
