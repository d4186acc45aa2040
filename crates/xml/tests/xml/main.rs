//! Tests of the writer and the reader together.

mod classic;
mod edits;
mod generator;
mod laws;
mod mutation;
mod refusals;
mod schemas;
mod spacing;

use moxml_syntax::{Diagnostic, Encoding, LineIndex, Position, lexer};
use moxml_xml::{Contents, Options, Reader, Xml};

const BARE: Options = Options { bare: true, positions: false };

fn to_xml_with(source: &str, options: Options) -> String {
    let xml = Xml::program(&moxml_syntax::parse(source), Encoding::default(), None, options);
    let xml = xml.unwrap_or_else(|error| panic!("{}\nin {source:?}", describe(source, &[error])));
    let mut bytes = Vec::new();
    xml.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn to_xml(source: &str) -> String {
    to_xml_with(source, Options::default())
}

/// The text of the first file, if it has no errors, and all diagnostics.
fn restore(xml: &str) -> (Option<String>, Vec<Diagnostic>) {
    let files = Reader::new(xml).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    match files.map(|files| files.into_iter().next().map(|file| file.restore())) {
        Err(error) => (None, vec![error]),
        Ok(None) => (None, Vec::new()),
        Ok(Some(restored)) => match restored.contents {
            Some(Contents::Modelica { tree, .. }) => (Some(tree.into_text()), restored.diagnostics),
            _ => (None, restored.diagnostics),
        },
    }
}

fn to_modelica(xml: &str) -> String {
    let (text, diagnostics) = restore(xml);
    text.unwrap_or_else(|| panic!("{}\nin {xml}", describe(xml, &diagnostics)))
}

fn describe(text: &str, diagnostics: &[Diagnostic]) -> String {
    let lines = LineIndex::new(text);
    let line = |it: &Diagnostic| {
        let Position { line, column } = lines.position(it.span.start);
        let help = it.help.as_ref().map_or(String::new(), |help| format!(" ({help})"));
        format!("{line}:{column} {}[{}]: {}{help}\n", it.severity.name(), it.rule, it.message)
    };
    diagnostics.iter().map(line).collect()
}

/// `import A.*` may be written with one token or with two.
fn tokens(text: &str) -> Vec<&str> {
    let texts = lexer::tokens(text).map(|token| &text[token.span.range()]);
    texts.flat_map(|token| if token == ".*" { vec![".", "*"] } else { vec![token] }).collect()
}
