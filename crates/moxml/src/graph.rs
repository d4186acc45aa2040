//! Libraries as an RDF graph, to export, query and search.

mod load;
mod query;
pub(crate) mod rules;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use moxml_library::{NewFile, Snapshot};
use moxml_ontology::{CancellationToken, Export, Selection, Store};

pub use self::query::{NAMED_QUERIES, Query};
use crate::input::Listener;
use crate::{AnswerFormat, Error, Input, Match, Output, RdfSyntax, Report, Rows, Search, workers};

/// The vocabulary of the graph, in Turtle.
pub const VOCABULARY: &str = include_str!("../../../ontology/modelica.ttl");

/// The classes of an input, those that they use from other libraries, and its data, in memory.
///
/// For one question, [`query`] and [`find`] are quicker: they load only what it needs.
///
/// ```
/// use moxml::{Graph, Input, Query};
///
/// let graph = Graph::load(Input::path("fixtures/Plant"))?;
/// let answer = graph.rows(&Query::named("descendants")?.with("class", "TwoPort"))?;
/// assert_eq!(answer.rows[0][0].as_ref().unwrap().to_string(), "Plant.Components.Valve");
/// # Ok::<(), moxml::Error>(())
/// ```
pub struct Graph {
    pub(crate) store: Store,
    report: Report,
}

impl Graph {
    /// `input` may also be an RDF file.
    pub fn load(input: Input) -> Result<Graph, Error> {
        Graph::of(input, Selection::everything())
    }

    fn of(input: Input, mut selection: Selection) -> Result<Graph, Error> {
        let (mut store, mut report) = (Store::default(), Report::default());
        for file in input.rdf_files() {
            report.add(store.add_file(&file, &mut selection)?);
        }
        if !input.is_rdf() {
            let (snapshot, mut listener) = input.snapshot()?;
            let targets = load::one_version(&snapshot, &mut report);
            load::fill(&mut store, &snapshot, &targets, &selection, &mut listener)?
                .explain(&mut report);
            load::add_errors(&targets, &mut report);
        }
        Ok(Graph { store, report })
    }

    /// The files that were left out for their errors, and what else is missing.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The answer to `query`.
    pub fn rows(&self, query: &Query) -> Result<Rows, Error> {
        self.store.rows(&query.bound(&self.store)?)
    }

    /// Writes the answer to `query` as it comes.
    pub fn answer(
        &self,
        query: &Query,
        format: AnswerFormat,
        out: &mut (dyn Write + Send),
    ) -> Result<(), Error> {
        self.store.answer(&query.bound(&self.store)?, format, &CancellationToken::new(), out)
    }

    /// The classes of the input that match `search`, in order of name.
    pub fn find(&self, search: &Search) -> Result<Vec<Match>, Error> {
        self.store.find(search)
    }
}

/// The triples of `selection` for the targets of `snapshot`.
pub(crate) fn store_of(snapshot: &Snapshot, selection: &Selection) -> Result<Store, Error> {
    let (mut store, targets) =
        (Store::default(), load::one_version(snapshot, &mut Report::default()));
    load::fill(&mut store, snapshot, &targets, selection, &mut (Box::new(|_| ()) as Listener))?;
    Ok(store)
}

/// Writes the answer to one query. See [`Graph`] for what it is asked of.
pub fn query(
    input: Input,
    query: &Query,
    format: AnswerFormat,
    out: &mut (dyn Write + Send),
) -> Result<Report, Error> {
    let graph = Graph::of(input, query.selection()?)?;
    graph.answer(query, format, out)?;
    workers::drop_later(graph.store);
    Ok(graph.report)
}

/// The result of [`ask`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The answer itself.
    pub rows: Rows,
    /// The files that were left out for their errors, and what else is missing.
    pub report: Report,
}

/// The answer to one query, as values.
///
/// ```
/// use moxml::{Input, Query};
///
/// let answer = moxml::ask(Input::path("fixtures/Plant"), &Query::new("SELECT ?it { ?it a mo:Block }")?)?;
/// assert_eq!(answer.rows.columns, ["it"]);
/// # Ok::<(), moxml::Error>(())
/// ```
pub fn ask(input: Input, query: &Query) -> Result<Answer, Error> {
    let graph = Graph::of(input, query.selection()?)?;
    Ok(Answer { rows: graph.rows(query)?, report: graph.report })
}

/// The result of [`find`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// In order of name.
    pub classes: Vec<Match>,
    /// The files that were left out for their errors, and what else is missing.
    pub report: Report,
}

/// Searches the classes of `input`.
pub fn find(input: Input, search: &Search) -> Result<Found, Error> {
    let graph = Graph::of(input, search.selection()?)?;
    Ok(Found { classes: graph.find(search)?, report: graph.report })
}

/// Writes the classes of `input` as RDF, in an order that depends on their names alone.
pub fn to_rdf(input: Input, output: Output, syntax: RdfSyntax) -> Result<Report, Error> {
    if input.is_rdf() {
        return Err(Error::new("the input is RDF already"));
    }
    let export = |out: &mut (dyn Write + Send), failure: &(dyn Fn(io::Error) -> Error + Sync)| {
        let (snapshot, listener) = input.snapshot()?;
        let mut export = Export::new(syntax, BufWriter::with_capacity(1 << 16, out));
        let report = load::stream(snapshot, listener, |part| export.write(part).map_err(failure))?;
        export.finish().map_err(failure)?;
        Ok(report)
    };
    match output {
        Output::Stream(stream) => export(stream, &Error::of_output),
        Output::Path(path) => {
            refuse_as_output(&path)?;
            let mut file = NewFile::at(&path)?;
            let report = export(file.contents(), &|cause| Error::cannot("write", &path)(cause))?;
            file.commit().map(|()| report)
        }
    }
}

fn refuse_as_output(path: &Path) -> Result<(), Error> {
    use moxml_library::Form;
    match [Form::Modelica, Form::Xml].iter().any(|form| form.is_source(path))
        || path.ends_with("package.order")
    {
        true => Err(Error::new(format!(
            "`{}` is the name of a source file, so it cannot take RDF",
            path.display()
        ))),
        false => Ok(()),
    }
}
