//! `moxml._native`: the facade for the package in `python/moxml`, which gives it its Python manners.
//!
//! Arguments become Rust values first, the work runs without the GIL, and its result then becomes
//! the package's own records and exceptions. So no Python object is ever seen by the facade.

mod analysis;
mod arguments;
mod failure;
mod flat;
mod library;
mod reading;
mod records;
mod verification;
mod writing;

use pyo3::prelude::*;

use crate::failure::Failure;

/// Runs `work` without the GIL, on a stack that is deep enough whichever thread is calling.
fn unlocked<T: Send>(py: Python, work: impl FnOnce() -> Result<T, Failure> + Send) -> PyResult<T> {
    let result = py.detach(|| {
        std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(moxml::STACK_BYTES);
            let thread = builder.spawn_scoped(scope, work)?;
            std::io::Result::Ok(thread.join().unwrap_or(Err(Failure::Panicked)))
        })
    });
    result?.map_err(|failure| failure.raise(py))
}

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::analysis::{Analyzed, analyze};
    #[pymodule_export]
    use crate::flat::{FlatModel, flatten_models};
    #[pymodule_export]
    use crate::library::Composition;
    #[pymodule_export]
    use crate::reading::{Comparison, Graph, check, compare, find, named_queries, query, usages};
    #[pymodule_export]
    use crate::verification::{translate, verify};
    #[pymodule_export]
    use crate::writing::{
        ChangeSet, Composed, add_argument, compose, decode, format, merge, merge_paths, rename,
        to_modelica, to_rdf, to_xml, transform, upgrade,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn main(py: Python, arguments: Vec<OsString>) -> PyResult<u8> {
        crate::unlocked(py, || Ok(moxml::cli::run(arguments)))
    }
}
