//! Modelica libraries as RDF, and SPARQL over them.
//!
//! A [`Describer`] turns classes into triples, as far as a [`Selection`] wants them. They go to an
//! [`Export`], or into a [`Store`], which answers a [`Query`] and applies a [`Rule`].

mod answer;
mod data;
mod describe;
mod export;
mod index;
pub mod iri;
mod query;
mod rule;
mod search;
mod selection;
mod store;
mod table;
mod triples;
mod vocabulary;
mod watch;

pub use answer::{AnswerFormat, Rows, Value};
pub use describe::{Describer, Description};
pub use export::{Export, RdfSyntax};
pub use oxigraph::sparql::CancellationToken;
pub use query::{Form, Parameter, ParameterKind, Query};
pub use rule::{Rule, Site, Violation};
pub use search::{Match, Search};
pub use selection::Selection;
pub use store::Store;
pub use table::write as write_table;
