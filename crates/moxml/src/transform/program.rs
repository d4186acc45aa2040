//! Running the user's program on one document.

use std::ffi::{OsStr, OsString};
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};

use moxml_library::{Error, Finding};
use moxml_syntax::{Diagnostic, Span};

/// Stands for the file that holds the document.
const PLACEHOLDER: &str = "{}";
/// How much of what a program says is passed on.
const MESSAGE_BYTES: u64 = 4096;

pub(super) struct Program<'a> {
    name: &'a Path,
    arguments: &'a [OsString],
}

impl<'a> Program<'a> {
    pub fn new(command: &'a [OsString]) -> Result<Program<'a>, Error> {
        let (name, arguments) =
            command.split_first().ok_or_else(|| Error::new("no program is given"))?;
        Ok(Program { name: name.as_ref(), arguments })
    }

    /// Returns what the program printed, unless it failed.
    pub fn run(
        &self,
        xml: &[u8],
        source: &Path,
        findings: &mut Vec<Finding>,
    ) -> Result<Option<Vec<u8>>, Error> {
        let (status, printed, said) =
            self.execute(xml, source).map_err(Error::cannot("run", self.name))?;
        let (name, span) = (self.name.display(), Span::default());
        let saying = |lead: String| if said.is_empty() { lead } else { format!("{lead}:\n{said}") };
        let diagnostic = if printed.len() as u64 > moxml_xml::DOCUMENT_BYTES {
            moxml_xml::document_too_large()
        } else if !status.success() {
            Diagnostic::error("transform", span, saying(format!("`{name}` failed ({status})")))
        } else if printed.trim_ascii().is_empty() {
            Diagnostic::error("transform", span, saying(format!("`{name}` printed no XML")))
                .with_help("it must read standard input, or the file that an argument `{}` names, and print the result")
        } else if !said.is_empty() {
            Diagnostic::warning("transform", span, saying(format!("`{name}` said")))
        } else {
            return Ok(Some(printed));
        };
        let has_failed = diagnostic.is_error();
        findings.push(Finding::about(source, diagnostic));
        Ok((!has_failed).then_some(printed))
    }

    /// Only standard output is a pipe, so that neither side can wait for the other.
    fn execute(&self, xml: &[u8], source: &Path) -> io::Result<(ExitStatus, Vec<u8>, String)> {
        let mut document =
            tempfile::Builder::new().prefix("moxml-").suffix(".mo.xml").tempfile()?;
        document.write_all(xml)?;
        let mut messages = tempfile::tempfile()?;
        let arguments = self.arguments.iter().map(|argument| match before_placeholder(argument) {
            Some(option) => OsString::from_iter([option.as_ref(), document.path().as_os_str()]),
            None => argument.clone(),
        });
        let mut child = Command::new(self.name)
            .args(arguments)
            .env("MOXML_FILE", source)
            .stdin(document.reopen()?)
            .stdout(Stdio::piped())
            .stderr(messages.try_clone()?)
            .spawn()?;
        let (mut printed, mut said) = (Vec::new(), Vec::new());
        let read = child
            .stdout
            .take()
            .map(|out| out.take(moxml_xml::DOCUMENT_BYTES + 1).read_to_end(&mut printed));
        let status = child.wait()?;
        read.transpose()?;
        messages.rewind()?;
        messages.take(MESSAGE_BYTES).read_to_end(&mut said)?;
        Ok((status, printed, String::from_utf8_lossy(&said).trim_end().into()))
    }
}

/// The start of `{}`, or of an option such as Saxon's `-s:{}`. In a script, `{}` stays as it is.
fn before_placeholder(argument: &OsStr) -> Option<&str> {
    let start = argument.to_str()?.strip_suffix(PLACEHOLDER)?;
    (start.is_empty() || start.starts_with('-') && start.ends_with([':', '='])).then_some(start)
}
