//! The commands and their flags. The comments are the text of `--help`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Parser, Subcommand};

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
}
