//! Sources in one style.

use moxml_format::Style;
use moxml_library::{self as library, ChangeSet, Contents, Error, Finding, Form, Pending};

use crate::{Input, Progress, Report, workers};

/// How [`format`](format()) lays code out.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FormatOptions {
    /// The characters in a line. Strings, names and comments are never split, and may exceed it.
    pub width: usize,
}

impl Default for FormatOptions {
    fn default() -> FormatOptions {
        FormatOptions { width: Style::default().width }
    }
}

/// The result of [`format`](format()).
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Formatted {
    /// For the files that have no errors, and are not in the style yet.
    pub changes: ChangeSet,
    /// The errors of the others.
    pub report: Report,
}

/// Lays out every file of `input` anew. Only white space changes, and no file is touched.
///
/// ```
/// use moxml::{FormatOptions, Input};
///
/// let input = Input::stream("A.mo", "model A Real x(start = 1); end A;".as_bytes());
/// let formatted = moxml::format(input, FormatOptions::default())?;
/// assert_eq!(formatted.changes.changes()[0].after().unwrap(), b"model A\n  Real x(start=1);\nend A;\n");
/// # Ok::<(), moxml::Error>(())
/// ```
pub fn format(input: Input, options: FormatOptions) -> Result<Formatted, Error> {
    let (input, mut listener) = input.open(Form::Modelica)?;
    let (files, style) = (input.stored_files(), Style { width: options.width });
    let mut progress = Progress { done: 0, total: Some(files.len()) };
    let mut result = Formatted::default();
    let work = |file: Pending| match file.read() {
        Ok(file) => formatted(&file, &style)
            .map(|(findings, change)| (findings, change.map(|it| (file.path().to_owned(), it)))),
        Err(finding) => Ok((vec![finding], None)),
    };
    workers::in_order(files.into_iter(), work, |(findings, change)| {
        result.report.add(findings);
        if let Some((path, [before, after])) = change {
            result.report.succeeded += 1;
            result.changes.replace(path, before, after);
        }
        progress.done += 1;
        listener(progress);
        Ok(())
    })?;
    Ok(result)
}

/// The errors of a file, or else its bytes before and after.
type Outcome = (Vec<Finding>, Option<[Vec<u8>; 2]>);

fn formatted(file: &library::Input, style: &Style) -> Result<Outcome, Error> {
    if file.is_bundle() {
        return Err(Error::new(format!(
            "`{}` is a bundle: format the library that it was made of",
            file.path().display()
        )));
    }
    let mut findings = Vec::new();
    let loaded = file.files().next().and_then(|it| it.load(false, &mut findings));
    findings.retain(Finding::is_error);
    let (Some(Contents::Modelica(source)), Some(before)) =
        (loaded.map(|it| it.contents), file.bytes())
    else {
        return Ok((findings, None));
    };
    let text = moxml_format::format(&source.tree, style);
    let after = match text == source.tree.text() {
        true => before.to_vec(),
        false => library::bytes_in(
            file.form().unwrap_or(Form::Modelica),
            file.path(),
            text,
            source.encoding,
        )?,
    };
    Ok((findings, Some([before.into_owned(), after])))
}
