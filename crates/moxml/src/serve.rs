//! A graph behind a SPARQL endpoint and a web page.

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::time::Duration;

use moxml_library::{SearchPath, Snapshot};
use moxml_serve::{Listener, Site};

use crate::{Error, Graph, Input, NAMED_QUERIES, Report, VOCABULARY};

/// How a [`Server`] listens and answers.
#[derive(Clone, Copy, Debug)]
pub struct ServeOptions {
    /// The port on the loopback address. With 0 the system picks a free one.
    pub port: u16,
    /// How long a query may take, with the wait for its turn.
    pub timeout: Duration,
}

impl Default for ServeOptions {
    fn default() -> Self {
        ServeOptions { port: 8765, timeout: Duration::from_secs(10) }
    }
}

/// A loaded graph and the port on which it is served.
///
/// ```no_run
/// use moxml::{Input, ServeOptions, Server};
///
/// let server = Server::open(Input::path("fixtures/Plant"), ServeOptions::default())?;
/// println!("{}", server.url());
/// server.run()?;
/// # Ok::<(), moxml::Error>(())
/// ```
pub struct Server {
    listener: Listener,
    site: Site,
    report: Report,
}

impl Server {
    /// Takes the port first, so that nothing is loaded in vain. `input` may also be an RDF file.
    pub fn open(input: Input, options: ServeOptions) -> Result<Server, Error> {
        let listener = Listener::bind(options.port)?;
        let folders = library_folders(&input.path);
        let graph = Graph::load(input)?;
        let report = graph.report().clone();
        let site = Site {
            store: graph.store,
            named_queries: NAMED_QUERIES,
            vocabulary: VOCABULARY,
            folders,
            timeout: options.timeout,
        };
        Ok(Server { listener, site, report })
    }

    /// The address of the page, which ends in `/`. The endpoint is `sparql` below it.
    pub fn url(&self) -> String {
        self.listener.url()
    }

    /// The files that were left out for their errors, and what else is missing.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Answers requests until the process ends.
    pub fn run(self) -> Result<Infallible, Error> {
        self.listener.serve(self.site)
    }
}

/// A library in one file has no folder of its own, and those in a bundle are not on disk.
fn library_folders(path: &Path) -> Vec<(String, PathBuf)> {
    let is_on_disk = path.is_dir() || path.extension().is_some_and(|it| it == "mo");
    let snapshot = is_on_disk.then(|| Snapshot::open(path, SearchPath::default()).ok()).flatten();
    let roots = snapshot.iter().flat_map(Snapshot::roots).filter(|root| root.is_folder());
    roots.map(|root| (root.name().into(), root.folder().into())).collect()
}
