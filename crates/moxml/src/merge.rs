//! Two sides' changes to a common base, combined by structure.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use moxml_library::{self as library, Contents, Form, SearchPath, Snapshot, absolute};
use moxml_merge::{Kind, Markers};
use moxml_syntax::{Diagnostic, Span, lexer};

use crate::{ChangeSet, Error, Finding, Input, Output, Position, XmlOptions, workers};

/// How conflicts are written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MergeOptions {
    /// How often the character of a marker is repeated.
    pub marker_size: usize,
    /// Whether a conflict also shows the text of the base.
    pub shows_base: bool,
}

impl Default for MergeOptions {
    fn default() -> MergeOptions {
        MergeOptions { marker_size: Markers::default().size, shows_base: false }
    }
}

/// The result of [`merge`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Merged {
    /// The file, with markers round its conflicts.
    pub bytes: Vec<u8>,
    /// An error for each conflict, and a warning if Modelica had to be merged by lines.
    pub findings: Vec<Finding>,
}

/// Merges three versions of the file `name`: the base, ours and theirs.
///
/// The name tells Modelica, ModelicaXML, a `package.order` and other files apart. If it has no
/// ending, as the files that git gives to a driver, the contents do.
///
/// ```
/// let [base, ours, theirs] = ["a=1, b=1", "a=2, b=1", "a=1, b=3"].map(|it| format!("model M P p({it}); end M;"));
/// let merged = moxml::merge("M.mo", [&base, &ours, &theirs].map(|it| it.as_bytes()), &Default::default())?;
/// assert_eq!(merged.bytes, b"model M P p(a=2, b=3); end M;");
/// # Ok::<(), moxml::Error>(())
/// ```
pub fn merge(
    name: impl AsRef<Path>,
    versions: [&[u8]; 3],
    options: &MergeOptions,
) -> Result<Merged, Error> {
    let name = name.as_ref();
    workers::on_large_stack(|| merge_file(name, versions, options))
}

/// Merges three files or three folders, as changes to `output`, which may be one of them.
/// Each conflict is an error among the findings.
pub fn merge_paths(
    versions: [&Path; 3],
    output: &Path,
    options: &MergeOptions,
) -> Result<(ChangeSet, Vec<Finding>), Error> {
    if versions.iter().any(|it| it.is_file()) {
        return merge_on_disk(versions, output, options);
    }
    let [base, ours, theirs] = versions.map(files_of);
    let sides = [base?, ours?, theirs?];
    library::recover(output)?;
    workers::on_large_stack(|| {
        let (mut changes, mut findings) = (ChangeSet::default(), Vec::new());
        for name in BTreeSet::from_iter(sides.iter().flat_map(BTreeMap::keys)) {
            let (path, [base, ours, theirs]) =
                (output.join(name), sides.each_ref().map(|it| it.get(name)));
            let result = match (ours, theirs) {
                _ if ours == theirs || theirs == base => ours.cloned(),
                _ if ours == base => theirs.cloned(),
                (Some(ours), Some(theirs)) => {
                    let merged =
                        merge_file(&path, [base.map_or(&[], Vec::as_slice), ours, theirs], options);
                    findings.extend(merged.findings);
                    Some(merged.bytes)
                }
                _ => {
                    findings.push(conflict(
                        &path,
                        1,
                        "one side removes this file, and the other changes it".into(),
                    ));
                    ours.or(theirs).cloned()
                }
            };
            changes.set(path.clone(), std::fs::read(path).ok(), result);
        }
        (changes, findings)
    })
}

fn merge_on_disk(
    versions: [&Path; 3],
    output: &Path,
    options: &MergeOptions,
) -> Result<(ChangeSet, Vec<Finding>), Error> {
    library::recover(output)?;
    let [base, ours, theirs] =
        versions.map(|path| std::fs::read(path).map_err(Error::cannot("read", path)));
    let merged = merge(output, [&base?, &ours?, &theirs?], options)?;
    let mut changes = ChangeSet::default();
    changes.set(output.into(), std::fs::read(output).ok(), Some(merged.bytes));
    Ok((changes, merged.findings))
}

fn files_of(folder: &Path) -> Result<BTreeMap<PathBuf, Vec<u8>>, Error> {
    library::recover(folder)?;
    let (snapshot, root) = (Snapshot::open(folder, SearchPath::default())?, absolute(folder));
    let read = |path: PathBuf| {
        Ok((
            path.strip_prefix(&root).unwrap_or(&path).into(),
            std::fs::read(&path).map_err(Error::cannot("read", &path))?,
        ))
    };
    snapshot.files_at(&root).into_iter().map(read).collect()
}

fn conflict(file: &Path, line: u32, reason: String) -> Finding {
    let mut finding = Finding::about(file, Diagnostic::error("conflict", Span::default(), reason));
    finding.position = Position { line, column: 1 };
    finding
}

fn merge_file(name: &Path, [base, ours, theirs]: [&[u8]; 3], options: &MergeOptions) -> Merged {
    let markers = Markers {
        size: options.marker_size,
        base: options.shows_base.then(|| "base".into()),
        ..Markers::default()
    };
    let is_list =
        |bytes: &[u8]| bytes.iter().all(|&it| lexer::is_word_byte(it) || !it.is_ascii_graphic());
    let kind = match name.extension().map(|it| it.to_ascii_lowercase()) {
        Some(ending) if ending == "order" => Kind::Order,
        Some(ending) if ending != "mo" => Kind::Text,
        None if [base, ours, theirs].into_iter().all(is_list) => Kind::Order,
        _ => Kind::Modelica,
    };
    let is_xml = Form::Xml.is_source(name)
        || name.extension().is_none_or(|it| it == "xml")
            && ours.trim_ascii_start().starts_with(b"<");
    if let Some(bytes) = is_xml.then(|| through_modelica([base, ours, theirs])).flatten() {
        return Merged { bytes, findings: Vec::new() };
    }
    let merged =
        moxml_merge::merge(if is_xml { Kind::Text } else { kind }, base, ours, theirs, &markers);
    let by_lines = Diagnostic::warning(
        "syntax",
        Span::default(),
        "a version does not parse, so this is merged by lines",
    );
    let warning = merged.by_lines.then(|| Finding::about(name, by_lines));
    let conflicts = merged.conflicts.into_iter().map(|it| conflict(name, it.line, it.reason));
    Merged { bytes: merged.bytes, findings: warning.into_iter().chain(conflicts).collect() }
}

/// Markers have no place in a tree, so this gives nothing unless the merge is clean.
fn through_modelica(documents: [&[u8]; 3]) -> Option<Vec<u8>> {
    let [base, ours, theirs] = documents.map(|bytes| {
        let input = library::Input::read("".as_ref(), bytes, Some(Form::Xml))
            .ok()
            .filter(|it| !it.is_bundle())?;
        match input.files().next()?.load(false, &mut Vec::new())?.contents {
            Contents::Modelica(source) => Some(source.bytes().into_owned()),
            _ => None,
        }
    });
    let base = base.or(documents[0].is_empty().then(Vec::new))?;
    let merged = moxml_merge::merge(Kind::Modelica, &base, &ours?, &theirs?, &Markers::default());
    let mut xml = Vec::new();
    let source = Input::stream("", merged.conflicts.is_empty().then_some(&merged.bytes[..])?);
    crate::to_xml(source, Output::Stream(&mut xml), XmlOptions::default())
        .ok()
        .filter(|it| !it.has_errors())
        .map(|_| xml)
}
