//! The commands and their flags. The comments are the text of `--help`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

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
        sources: Sources,
        /// Make warnings errors
        #[arg(long)]
        strict: bool,
        /// Switch rules off by name
        #[arg(long, value_name = "RULE", value_delimiter = ',', visible_aliases = ["allow", "disable"])]
        ignore: Vec<String>,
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
}

#[derive(Args)]
pub(super) struct Sources {
    /// A file, a library, a folder of libraries, or `-` for standard input
    pub path: PathBuf,
    /// A library that PATH uses, or a folder of them; searched before MODELICAPATH
    #[arg(short = 'L', long = "library", value_name = "DIR")]
    pub libraries: Vec<PathBuf>,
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
