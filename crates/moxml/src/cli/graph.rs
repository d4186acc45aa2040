//! The commands that work on the graph.

use std::io;
use std::path::PathBuf;

use super::arguments::{
    FindArguments, Format, GraphSources, QueryArguments, QueryFormat, ServeArguments, Sources,
    Syntax,
};
use super::{counted, is_standard, json, render};
use crate::{
    AnswerFormat, Error, Finding, NAMED_QUERIES, Output, Query, RdfSyntax, Report, Search,
    ServeOptions, Server,
};

fn reported(report: Report) -> Vec<Finding> {
    render::report(&report);
    report.findings
}

pub(super) fn to_rdf(
    sources: Sources,
    output: Option<PathBuf>,
    syntax: Option<Syntax>,
) -> Result<Vec<Finding>, Error> {
    let output = output.filter(|output| !is_standard(output));
    let syntax = match (syntax, &output) {
        (None, Some(path)) => RdfSyntax::for_file(path)?,
        (None | Some(Syntax::Turtle), _) => RdfSyntax::Turtle,
        (Some(Syntax::NTriples), _) => RdfSyntax::NTriples,
        (Some(Syntax::RdfXml), _) => RdfSyntax::RdfXml,
        (Some(Syntax::JsonLd), _) => RdfSyntax::JsonLd,
    };
    let mut stdout = io::stdout();
    let output = output.map_or(Output::Stream(&mut stdout), Output::Path);
    crate::to_rdf(sources.into(), output, syntax).map(reported)
}

pub(super) fn query(arguments: QueryArguments) -> Result<Vec<Finding>, Error> {
    let QueryArguments {
        path,
        expression,
        file,
        named,
        parameters,
        format,
        show,
        libraries,
        data,
        ..
    } = arguments;
    let query = match (expression, file, named) {
        (Some(text), ..) => Query::new(&text)?,
        (_, Some(file), _) => Query::read(file)?,
        (.., Some(name)) => Query::named(&name)?,
        _ => return list().map(|()| Vec::new()),
    };
    let Some(path) = path.filter(|_| !show) else {
        return render::print([query.text().into()].into_iter())
            .map(|()| Vec::new())
            .map_err(Error::of_output);
    };
    let query =
        parameters.iter().try_fold(query, |query, argument| with_parameter(query, argument))?;
    let format = match format {
        QueryFormat::Table => AnswerFormat::Table,
        QueryFormat::Csv => AnswerFormat::Csv,
        QueryFormat::Tsv => AnswerFormat::Tsv,
        QueryFormat::Json => AnswerFormat::Json,
        QueryFormat::Xml => AnswerFormat::Xml,
    };
    let input = GraphSources { sources: Sources { path, libraries }, data }.into();
    crate::query(input, &query, format, &mut io::stdout()).map(reported)
}

fn with_parameter(query: Query, argument: &str) -> Result<Query, Error> {
    let names: Vec<_> = query.parameters().map(String::from).collect();
    match (argument.split_once('='), &names[..]) {
        (Some((name, value)), _) => Ok(query.with(name, value)),
        (None, [name]) => Ok(query.with(name, argument)),
        (None, []) => Err(Error::new("this query has no parameters")),
        (None, _) => Err(Error::new(format!("`{argument}` is not of the form NAME=VALUE"))),
    }
}

fn list() -> Result<(), Error> {
    let line = |&(name, _): &(&str, &str)| {
        let query = Query::named(name)?;
        let usage =
            query.parameters().fold(String::from(name), |usage, it| format!("{usage} -p {it}=…"));
        Ok(format!("{usage:36}{}\n", query.summary()))
    };
    let lines = NAMED_QUERIES.iter().map(line).collect::<Result<Vec<_>, Error>>()?;
    render::print(lines.into_iter()).map_err(Error::of_output)
}

pub(super) fn find(arguments: FindArguments) -> Result<Vec<Finding>, Error> {
    let mut search = Search::default();
    search.text = arguments.text.join(" ");
    (search.kinds, search.within, search.extends) =
        (arguments.kind, arguments.within, arguments.extends);
    (search.parameters, search.connectors) = (arguments.parameter, arguments.connector);
    let found = crate::find(arguments.sources.into(), &search)?;
    let findings = reported(found.report);
    let written = match arguments.format {
        Format::Text => render::classes(&found.classes),
        Format::Json => json::print(&json::classes(&found.classes)),
    };
    written.map_err(Error::of_output)?;
    render::on_terminal(&counted(found.classes.len(), "result"));
    Ok(findings)
}

pub(super) fn serve(arguments: ServeArguments) -> Result<Vec<Finding>, Error> {
    let timeout = arguments.timeout.unwrap_or(ServeOptions::default().timeout);
    let options = ServeOptions { port: arguments.port, timeout };
    let server = Server::open(arguments.sources.into(), options)?;
    render::report(server.report());
    render::print([format!("{}\n", server.url())].into_iter()).map_err(Error::of_output)?;
    render::on_terminal("Open this address in a browser. Ctrl+C ends the server.");
    server.run().map(|never| match never {})
}
