//! Running a query, and writing what it gives.

use std::fmt;
use std::io::{BufWriter, Write};

use moxml_library::Error;
use oxigraph::model::{Term, Triple, Variable};
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use oxigraph::sparql::{CancellationToken, QueryEvaluationError, QueryResults, SparqlEvaluator};

use crate::query::on_deep_stack;
use crate::vocabulary::PREFIXES;
use crate::{Query, RdfSyntax, Store, iri, table, watch};

/// A way to write the answer to a query.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnswerFormat {
    /// For people: columns with Modelica names, or Turtle for a graph.
    #[default]
    Table,
    /// As the SPARQL standard has it.
    Csv,
    /// As the SPARQL standard has it.
    Tsv,
    /// As the SPARQL standard has it.
    Json,
    /// As the SPARQL standard has it.
    Xml,
    /// For `CONSTRUCT` and `DESCRIBE` only.
    Rdf(RdfSyntax),
}

/// The answer to a query. A graph has a row for each triple, and an `ASK` has one cell.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rows {
    /// The variables, without their `?`.
    pub columns: Vec<String>,
    /// A cell is empty where its variable is unbound.
    pub rows: Vec<Vec<Option<Value>>>,
}

/// An IRI, a literal or a blank node. It is displayed as in a table: a class by its Modelica name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value(pub(crate) Term);

impl Value {
    /// The IRI, if it is one.
    pub fn iri(&self) -> Option<&str> {
        match &self.0 {
            Term::NamedNode(node) => Some(node.as_str()),
            _ => None,
        }
    }

    /// The text and the IRI of the datatype, if it is a literal.
    pub fn literal(&self) -> Option<(&str, &str)> {
        match &self.0 {
            Term::Literal(literal) => Some((literal.value(), literal.datatype().as_str())),
            _ => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let prefixed = |iri: &str| {
            PREFIXES.iter().find_map(|(name, namespace)| {
                Some(format!("{name}:{}", iri.strip_prefix(namespace)?))
            })
        };
        match &self.0 {
            Term::Literal(it) => f.write_str(it.value()),
            Term::NamedNode(it) => f.write_str(
                &iri::name_of(it.as_str())
                    .or_else(|| prefixed(it.as_str()))
                    .unwrap_or(it.to_string()),
            ),
            Term::BlankNode(it) => it.fmt(f),
        }
    }
}

fn failure(error: QueryEvaluationError) -> Error {
    Error::new(match error {
        QueryEvaluationError::UnsupportedService(_) => {
            "`SERVICE` is not supported: moxml makes no requests".into()
        }
        other => format!("the query failed: {other}"),
    })
}

type Row = Result<Vec<Option<Term>>, Error>;

/// Any answer as the names of its columns and its rows.
fn tabulate(results: QueryResults<'_>) -> (Vec<Variable>, Box<dyn Iterator<Item = Row> + '_>) {
    let columns = |names: &[&str]| names.iter().copied().map(Variable::new_unchecked).collect();
    match results {
        QueryResults::Solutions(rows) => (
            rows.variables().to_vec(),
            Box::new(rows.map(|row| Ok(row.map_err(failure)?.values().to_vec()))),
        ),
        QueryResults::Boolean(answer) => (
            columns(&["answer"]),
            Box::new([Ok(vec![Some(Term::Literal(answer.into()))])].into_iter()),
        ),
        QueryResults::Graph(triples) => {
            let row = |it: Triple| {
                vec![Some(it.subject.into()), Some(it.predicate.into()), Some(it.object)]
            };
            (
                columns(&["subject", "predicate", "object"]),
                Box::new(triples.map(move |it| it.map(row).map_err(failure))),
            )
        }
    }
}

fn collect(results: QueryResults) -> Result<Rows, Error> {
    let (columns, rows) = tabulate(results);
    let rows = rows.map(|row| Ok(row?.into_iter().map(|cell| cell.map(Value)).collect()));
    Ok(Rows {
        columns: columns.into_iter().map(Variable::into_string).collect(),
        rows: rows.collect::<Result<_, Error>>()?,
    })
}

impl Store {
    fn evaluate<T: Send>(
        &self,
        query: &Query,
        cancel: &CancellationToken,
        consume: impl FnOnce(QueryResults) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        on_deep_stack(|| {
            watch::start(cancel, query.most_terms);
            let evaluator = SparqlEvaluator::new().with_cancellation_token(cancel.clone());
            consume(
                evaluator
                    .for_query(query.tree()?)
                    .on_queryable_dataset(&self.index)
                    .execute()
                    .map_err(failure)?,
            )
        })
    }

    pub fn rows(&self, query: &Query) -> Result<Rows, Error> {
        self.evaluate(query, &CancellationToken::new(), collect)
    }

    /// Writes the answer as it comes, unless it is a table.
    pub fn answer(
        &self,
        query: &Query,
        format: AnswerFormat,
        cancel: &CancellationToken,
        out: &mut (dyn Write + Send),
    ) -> Result<(), Error> {
        self.evaluate(query, cancel, |results| {
            let mut out = BufWriter::new(out);
            match (format, results) {
                (AnswerFormat::Table, results @ QueryResults::Graph(_)) => {
                    write_graph(results, RdfSyntax::Turtle, &mut out)
                }
                (AnswerFormat::Table, QueryResults::Boolean(answer)) => {
                    writeln!(out, "{answer}").map_err(Error::of_output)
                }
                (AnswerFormat::Table, results) => {
                    let Rows { columns, rows } = collect(results)?;
                    let cells = |row: Vec<Option<Value>>| {
                        row.into_iter()
                            .map(|it| it.map_or(String::new(), |it| it.to_string()))
                            .collect()
                    };
                    table::write(&columns, rows.into_iter().map(cells), &mut out)
                        .map_err(Error::of_output)
                }
                (AnswerFormat::Rdf(syntax), results) => write_graph(results, syntax, &mut out),
                (AnswerFormat::Csv, results) => {
                    write_rows(results, QueryResultsFormat::Csv, &mut out)
                }
                (AnswerFormat::Tsv, results) => {
                    write_rows(results, QueryResultsFormat::Tsv, &mut out)
                }
                (AnswerFormat::Json, results) => {
                    write_rows(results, QueryResultsFormat::Json, &mut out)
                }
                (AnswerFormat::Xml, results) => {
                    write_rows(results, QueryResultsFormat::Xml, &mut out)
                }
            }?;
            out.flush().map_err(Error::of_output)
        })
    }
}

fn write_graph(results: QueryResults, syntax: RdfSyntax, out: &mut dyn Write) -> Result<(), Error> {
    let QueryResults::Graph(triples) = results else {
        return Err(Error::new("only `CONSTRUCT` and `DESCRIBE` give RDF"));
    };
    let mut serializer = syntax.serializer(out);
    for triple in triples {
        serializer.serialize_triple(&triple.map_err(failure)?).map_err(Error::of_output)?;
    }
    serializer.finish().map(drop).map_err(Error::of_output)
}

fn write_rows(
    results: QueryResults,
    format: QueryResultsFormat,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let serializer = QueryResultsSerializer::from_format(format);
    if let QueryResults::Boolean(answer) = results {
        return serializer
            .serialize_boolean_to_writer(out, answer)
            .and_then(|out| writeln!(out))
            .map_err(Error::of_output);
    }
    let (columns, rows) = tabulate(results);
    let mut serializer =
        serializer.serialize_solutions_to_writer(out, columns.clone()).map_err(Error::of_output)?;
    for row in rows {
        let row = row?;
        let cells =
            columns.iter().zip(&row).filter_map(|(column, cell)| Some((column, cell.as_ref()?)));
        serializer.serialize(cells).map_err(Error::of_output)?;
    }
    let ending = if matches!(format, QueryResultsFormat::Json | QueryResultsFormat::Xml) {
        "\n"
    } else {
        ""
    };
    serializer.finish().and_then(|out| out.write_all(ending.as_bytes())).map_err(Error::of_output)
}
