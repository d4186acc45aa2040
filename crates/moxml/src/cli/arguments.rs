//! The commands and their flags. The comments are the text of `--help`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};

use super::diff::{DiffArguments, DriverArguments};
use super::merge::MergeArguments;
use super::refactor::{AddArguments, FormatArguments, RenameArguments, UpgradeArguments};
use crate::ServeOptions;

/// Modelica libraries as data
#[derive(Parser)]
#[command(name = "moxml", bin_name = "moxml", version)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Convert Modelica to ModelicaXML
    #[command(after_help = "Example:\n  moxml to-xml Plant -o xml/Plant")]
    ToXml {
        /// A file, a library, a folder of libraries, or `-` for standard input
        path: PathBuf,
        /// The file or folder to write [default: standard output]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// Leave out white space and comments
        #[arg(long)]
        bare: bool,
        /// Add the lines and columns of the source to every element
        #[arg(long)]
        positions: bool,
        /// Write one document for the whole input
        #[arg(long)]
        bundle: bool,
    },
    /// Convert ModelicaXML to Modelica
    #[command(after_help = "Example:\n  moxml to-mo xml/Plant -o Plant")]
    ToMo {
        /// A document, a folder of them, or `-` for standard input
        path: PathBuf,
        /// The file or folder to write [default: standard output]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
    },
    /// Send each file as XML through a program, and print the changes as a diff
    #[command(after_help = "Example:\n  moxml transform Plant --write -- xsltproc edit.xslt -")]
    Transform {
        /// A file, a library, a folder of libraries, or `-` for standard input
        path: PathBuf,
        /// Change the sources: all of them, or none if a run fails
        #[arg(long)]
        write: bool,
        /// Reads XML from standard input, or from the file that `{}` names, and prints XML
        #[arg(last = true, required = true, value_name = "PROGRAM")]
        command: Vec<OsString>,
    },
    /// Report what would stop a model from translating, and what is doubtful
    #[command(after_help = "Example:\n  moxml check Plant -L libraries --ignore missing-resource")]
    Check {
        #[command(flatten)]
        sources: GraphSources,
        /// Make warnings errors
        #[arg(long)]
        strict: bool,
        /// Switch rules off by name
        #[arg(long, value_name = "RULE", value_delimiter = ',', visible_aliases = ["allow", "disable"])]
        ignore: Vec<String>,
        /// A folder of your own rules, as SPARQL files
        #[arg(long, value_name = "DIR")]
        rules: Vec<PathBuf>,
        /// The form of the result
        #[arg(long, value_enum, default_value = "text")]
        format: CheckFormat,
    },
    /// List the references to a class or component
    #[command(after_help = "Example:\n  moxml usages Plant Plant.Components.Tank.level")]
    Usages {
        #[command(flatten)]
        sources: Sources,
        /// The full name of a class, component or enumeration literal
        name: String,
        /// The form of the result
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Export classes as RDF and OWL
    #[command(after_help = "Example:\n  moxml to-rdf Plant -o plant.ttl")]
    ToRdf {
        #[command(flatten)]
        sources: Sources,
        /// The file to write: .ttl, .nt, .rdf, .owl or .jsonld [default: standard output]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// The syntax [default: by the ending of OUT, or else turtle]
        #[arg(long, value_enum)]
        format: Option<Syntax>,
    },
    /// Ask a SPARQL query of the classes and of those that they use
    #[command(
        after_help = "Examples:\n  moxml query Plant -e 'SELECT ?model { ?model a mo:Model }'\n  moxml query Plant --named descendants -p class=Plant.Interfaces.TwoPort"
    )]
    Query(QueryArguments),
    /// Search for classes
    #[command(after_help = "Example:\n  moxml find Plant valve --kind model --parameter k")]
    Find(FindArguments),
    /// List the places in a class that a recipe can bind
    #[command(after_help = "Example:\n  moxml hooks Plant Plant.Components.Tank")]
    Hooks {
        #[command(flatten)]
        sources: Sources,
        /// The full name of the class
        class: String,
        /// How many levels of components to list modifiers for
        #[arg(long, value_name = "N", default_value = "2")]
        depth: usize,
        /// The form of the result
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Make models out of others by a recipe, and print the changes as a diff
    #[command(after_help = "Example:\n  moxml compose engines.toml -o variants")]
    Compose(ComposeArguments),
    /// Rename a class, component or enumeration literal, or move a class, with all references
    #[command(
        after_help = "Examples:\n  moxml rename Plant Plant.Components.Tank.level height\n  moxml rename Plant Plant.Components.Tank Plant.Vessel --write"
    )]
    Rename(RenameArguments),
    /// Add a component to a record, and keep the calls of its constructor valid
    #[command(
        after_help = "Example:\n  moxml add-component Plant Plant.Data.Fluid 'Real viscosity' --value 1e-3"
    )]
    AddComponent(AddArguments),
    /// Add an input to a function, and keep its calls valid
    #[command(
        after_help = "Example:\n  moxml add-input Plant Plant.Functions.outflow 'Real g = 9.81'"
    )]
    AddInput(AddArguments),
    /// Convert a library for the new version of one that it uses
    #[command(
        after_help = "Example:\n  moxml upgrade Plant --to 'libraries/Modelica 4.1.0' --write"
    )]
    Upgrade(UpgradeArguments),
    /// Lay code out in one style, and print the changes as a diff
    #[command(after_help = "Example:\n  moxml fmt Plant --write")]
    Fmt(FormatArguments),
    /// Compare two versions by structure, and say what each change means for users
    #[command(
        after_help = "Examples:\n  moxml diff old/Plant Plant --min-impact addition\n  moxml diff v1.0 Plant --fail-on breaking --format html -o report.html"
    )]
    Diff(DiffArguments),
    /// The same as a diff driver for git
    #[command(after_help = "Example:\n  git config diff.modelica.command 'moxml git-diff'")]
    GitDiff(DriverArguments),
    /// Combine the changes of two sides by structure
    #[command(
        after_help = "Examples:\n  moxml merge base.mo ours.mo theirs.mo -o merged.mo\n  git config merge.modelica.driver 'moxml merge %O %A %B -o %A --name %P --marker-size %L'"
    )]
    Merge(MergeArguments),
    /// Expand models into flat variables and scalar equations
    #[command(
        after_help = "Example:\n  moxml flatten Plant --model Plant.Examples.LevelControl --origins"
    )]
    Flatten(super::flatten::FlattenArguments),
    /// Find the equations that are too many or missing, in whole models or in each class
    #[command(
        after_help = "Examples:\n  moxml analyze Plant\n  moxml analyze Plant --model Plant.Examples.LevelControl --format html -o report.html"
    )]
    Analyze(super::analyze::AnalyzeArguments),
    /// Write a hybrid model as automata for the model checker HyTech, or draw them
    #[command(
        after_help = "Examples:\n  moxml to-hytech Tank.mo --model Tank --always 'level <= 12'\n  moxml to-hytech Tank.mo --model Tank --format dot -o tank.dot"
    )]
    ToHytech(super::verify::HytechArguments),
    /// Prove that a property of a hybrid model holds in every run, or show a run in which it fails
    #[command(
        after_help = "Examples:\n  moxml verify Tank.mo --model Tank --range level\n  moxml verify Tank.mo --model Tank --always 'level > 0' --free lag"
    )]
    Verify(super::verify::VerifyArguments),
    /// Browse the classes in a web page, and answer SPARQL over HTTP
    #[command(after_help = "Example:\n  moxml serve Plant --port 8080")]
    Serve(ServeArguments),
    /// Print a script that completes commands and flags in a shell
    #[command(
        after_help = "Example:\n  moxml completions bash > ~/.local/share/bash-completion/completions/moxml"
    )]
    Completions {
        /// The shell that is to run it
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
#[command(group(ArgGroup::new("query").required(true).args(["expression", "file", "named", "list"])))]
pub(super) struct QueryArguments {
    /// A file, a library, a folder of libraries, an RDF file, or `-` for standard input
    #[arg(required_unless_present_any = ["list", "show"])]
    pub path: Option<PathBuf>,
    /// The query itself
    #[arg(short, long, value_name = "SPARQL")]
    pub expression: Option<String>,
    /// A file with the query
    #[arg(short, long)]
    pub file: Option<PathBuf>,
    /// One of the queries that `--list` prints
    #[arg(long, value_name = "NAME")]
    pub named: Option<String>,
    /// The value of a parameter; `NAME=` may be left out if there is only one
    #[arg(short, long = "param", value_name = "NAME=VALUE")]
    pub parameters: Vec<String>,
    /// The form of the result
    #[arg(long, value_enum, default_value = "table")]
    pub format: QueryFormat,
    /// Print the named queries with their parameters
    #[arg(long)]
    pub list: bool,
    /// Print the SPARQL of the query, and do not run it
    #[arg(long)]
    pub show: bool,
    #[command(flatten)]
    pub libraries: Libraries,
    #[command(flatten)]
    pub data: Data,
}

#[derive(Args)]
pub(super) struct ComposeArguments {
    /// A TOML file of steps
    pub recipe: PathBuf,
    /// Write the sources with their changes into this folder
    #[arg(short, long, value_name = "OUT", conflicts_with = "write")]
    pub output: Option<PathBuf>,
    /// Change the sources themselves: all of them, or none
    #[arg(long)]
    pub write: bool,
    /// A folder of your own rules, as SPARQL files, that the result must obey
    #[arg(long, value_name = "DIR")]
    pub rules: Vec<PathBuf>,
    #[command(flatten)]
    pub libraries: Libraries,
}

#[derive(Args)]
pub(super) struct FindArguments {
    #[command(flatten)]
    pub sources: Sources,
    /// Words in the full name or the description; `*` and `?` are wildcards
    pub text: Vec<String>,
    /// Only classes of one of these kinds, such as `model` or `function`
    #[arg(long, value_name = "K", value_delimiter = ',')]
    pub kind: Vec<String>,
    /// Only classes in this package
    #[arg(long, value_name = "PACKAGE")]
    pub within: Vec<String>,
    /// Only classes that inherit from this one
    #[arg(long, value_name = "CLASS")]
    pub extends: Vec<String>,
    /// Only classes with this parameter, their own or inherited
    #[arg(long, value_name = "NAME")]
    pub parameter: Vec<String>,
    /// Only classes with a connector of this class, or of one that inherits from it
    #[arg(long, value_name = "CLASS")]
    pub connector: Vec<String>,
    /// The form of the result
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

#[derive(Args)]
pub(super) struct ServeArguments {
    #[command(flatten)]
    pub sources: GraphSources,
    /// The port on this machine's loopback address; 0 picks a free one
    #[arg(long, value_name = "N", default_value_t = ServeOptions::default().port)]
    pub port: u16,
    /// How long a query may take [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|it| (0.001..=86_400.0).contains(it));
    seconds.map(Duration::from_secs_f64).ok_or("it must be a number from 0.001 to 86400")
}

#[derive(Args)]
pub(super) struct Sources {
    /// A file, a library, a folder of libraries, or `-` for standard input
    pub path: PathBuf,
    #[command(flatten)]
    pub libraries: Libraries,
}

#[derive(Args)]
pub(super) struct GraphSources {
    #[command(flatten)]
    pub sources: Sources,
    #[command(flatten)]
    pub data: Data,
}

#[derive(Args)]
pub(super) struct Libraries {
    /// A library that PATH uses, or a folder of them; searched before MODELICAPATH
    #[arg(short = 'L', long = "library", value_name = "DIR")]
    pub places: Vec<PathBuf>,
}

#[derive(Args)]
pub(super) struct Data {
    /// An RDF file to add to the graph, such as a domain model or instances
    #[arg(long = "data", value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum CheckFormat {
    Text,
    Json,
    Sarif,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum QueryFormat {
    Table,
    Csv,
    Tsv,
    Json,
    Xml,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Syntax {
    #[value(alias = "ttl")]
    Turtle,
    #[value(alias = "nt")]
    NTriples,
    #[value(aliases = ["rdf", "owl"])]
    RdfXml,
    #[value(alias = "jsonld")]
    JsonLd,
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_help_of_every_command_has_examples_that_parse() {
        for command in Arguments::command().get_subcommands() {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            let start = format!("moxml {}", command.get_name());
            let examples: Vec<_> = help.lines().filter(|line| line.contains(&start)).collect();
            assert!(!examples.is_empty(), "`{start}` has no example");
            // The others are settings for git, which fills in their arguments.
            for example in examples.into_iter().filter(|it| it.trim().starts_with("moxml")) {
                let example = example.split(['>', '|']).next().unwrap_or_default();
                // Every second piece is between quotes.
                let words = example.split('\'').enumerate().flat_map(|(index, piece)| {
                    if index % 2 == 0 { piece.split_whitespace().collect() } else { vec![piece] }
                });
                if let Err(error) = Arguments::try_parse_from(words) {
                    panic!("{example}: {error}");
                }
            }
        }
    }
}
