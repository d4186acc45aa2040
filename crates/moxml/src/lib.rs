//! Modelica libraries as data.
//!
//! [`to_xml`] and [`to_modelica`] convert between Modelica and ModelicaXML, byte for byte, and
//! [`transform`] sends sources through an XML tool. [`check`] applies the rules of the language, and
//! [`usages`] finds the references to a name. Faults of the input come back as [`Finding`]s; an
//! [`Error`] means that the work could not be done at all.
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

mod check;
pub mod cli;
mod convert;
mod input;
mod report;
mod transform;
mod usages;
mod workers;

pub use check::{CheckOptions, Checked, References, check};
pub use convert::{Output, XmlOptions, to_modelica, to_xml};
pub use input::{Input, Progress};
pub use moxml_library::{Change, ChangeSet, Error, Excerpt, Finding};
pub use moxml_semantics::rules::{RULES, Rule};
pub use moxml_syntax::{Position, Severity};
pub use report::Report;
pub use transform::{Transformed, transform};
pub use usages::{Usage, Usages, usages};
