//! Random damage to text, and random edits of XML.

use std::ops::Range;

use fastrand::Rng;

const JUNK: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ";",
    ",",
    ".",
    "=",
    "\"",
    "'",
    "\\",
    "/*",
    "*/",
    "//",
    "\n",
    "\r",
    "-",
    "<",
    ">",
    "&",
    "é",
    "\0",
    " end ",
    " if ",
    " model ",
    " equation ",
    " break ",
    " each ",
    " stream ",
    " operator ",
    " der ",
    " annotation ",
    " enumeration ",
    " Code(",
    " initial ",
    "1",
];

fn boundary(rng: &mut Rng, text: &str) -> usize {
    text.floor_char_boundary(rng.usize(..=text.len()))
}

/// Inserts, removes or repeats a few characters.
pub fn damage(rng: &mut Rng, text: &mut String) {
    let start = boundary(rng, text);
    let range = start..text.floor_char_boundary(start + rng.usize(1..12));
    match rng.u8(..4) {
        0 => text.replace_range(range, ""),
        1 => text.replace_range(range, JUNK[rng.usize(..JUNK.len())]),
        2 => text.insert_str(start, JUNK[rng.usize(..JUNK.len())]),
        _ => {
            let piece = text[range].to_owned();
            text.insert_str(boundary(rng, text), &piece);
        }
    }
}

/// Where each element below the root lies. The writer escapes every `<` and `>` in a value.
pub fn elements(xml: &str) -> Vec<Range<usize>> {
    let (mut open, mut elements) = (Vec::new(), Vec::new());
    for (start, _) in xml.match_indices('<').skip(2) {
        let end = start + xml[start..].find('>').unwrap() + 1;
        match &xml[start..end] {
            tag if tag.starts_with("</") => elements.extend(open.pop().map(|start| start..end)),
            tag if tag.ends_with("/>") => elements.push(start..end),
            _ => open.push(start),
        }
    }
    elements
}

/// Where each attribute lies, with the space before it.
pub fn attributes(xml: &str) -> Vec<Range<usize>> {
    let quotes: Vec<_> = xml.match_indices('"').map(|(offset, _)| offset).collect();
    let after_declaration = quotes.chunks(2).skip(2);
    after_declaration.map(|pair| xml[..pair[0]].rfind(' ').unwrap()..pair[1] + 1).collect()
}

pub fn without_layout(xml: &str) -> String {
    let mut bare = xml.to_owned();
    for attribute in attributes(xml).into_iter().rev() {
        if xml[attribute.clone()].starts_with(" layout=") {
            bare.replace_range(attribute, "");
        }
    }
    bare
}

/// Removes, replaces or copies an element or an attribute, and leaves the tags balanced.
pub fn edit(rng: &mut Rng, xml: &mut String) {
    let parts = if rng.bool() { elements(xml) } else { attributes(xml) };
    let (Some(target), Some(other)) = (rng.choice(&parts), rng.choice(&parts)) else { return };
    let other = xml[other.clone()].to_owned();
    match rng.u8(..3) {
        0 => xml.replace_range(target.clone(), ""),
        1 => xml.replace_range(target.clone(), &other),
        _ => xml.insert_str(target.start, &other),
    }
}
