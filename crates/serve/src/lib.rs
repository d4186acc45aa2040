//! The SPARQL 1.1 Protocol and a web page, over a graph that is already loaded.
//!
//! A [`Listener`] takes a port on the loopback address, and serves a [`Site`] there. It changes
//! nothing and opens no connection. The page, in `page/`, gets all that it shows by SPARQL.

mod endpoint;
mod fields;
mod guard;
mod images;
mod limits;
mod listener;
mod negotiation;
mod page;
mod reply;
mod routes;

use std::path::PathBuf;
use std::time::Duration;

use moxml_ontology::Store;

pub use self::listener::Listener;

/// All that a server knows.
pub struct Site {
    pub store: Store,
    /// Each name with its SPARQL.
    pub named_queries: &'static [(&'static str, &'static str)],
    /// In Turtle.
    pub vocabulary: &'static str,
    /// The libraries whose images may be shown, each with its folder. Of two with one name, the
    /// last counts.
    pub folders: Vec<(String, PathBuf)>,
    /// How long a query may take, with the wait for its turn.
    pub timeout: Duration,
}
