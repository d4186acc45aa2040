//! The XSD and the DTD, generated from the vocabulary. A test keeps `schemas/` equal to them.

use moxml_syntax::TokenKind;

use crate::vocabulary::{Attr, AttrSet, GROUPS, Group, Kind, Particle, Rule, ValueType};

const NOTICE: &str =
    "ModelicaXML, version 1. Generated from crates/xml/src/vocabulary.rs; see docs/format.md.";

fn rules() -> impl Iterator<Item = (Kind, &'static Rule)> {
    Kind::CURRENT.iter().filter_map(|&kind| Some((kind, Rule::of(kind)?)))
}

fn join<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    text: impl Fn(T) -> String,
) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(separator)
}

/// The text of `modelicaxml.dtd`.
pub fn dtd() -> String {
    let mut lines = vec![format!("<!-- {NOTICE} -->\n")];
    for group in GROUPS {
        let members = join(group.kinds(), " | ", |kind| kind.name().into());
        lines.push(format!("<!ENTITY % {} \"{members}\">", group.name));
    }
    let common =
        join(AttrSet::COMMON.iter(), " ", |attr| format!("{} CDATA #IMPLIED", attr.name()));
    lines.push(format!("<!ENTITY % COMMON \"{common}\">"));
    for (kind, rule) in rules() {
        let sequence =
            |sequence: &Vec<Particle>| format!("({})", join(sequence, ", ", dtd_particle));
        let content = match &rule.alternatives[..] {
            [only] if only.is_empty() => "EMPTY".into(),
            [only] => sequence(only),
            several => format!("({})", join(several, " | ", sequence)),
        };
        lines.push(format!("\n<!ELEMENT {0} {content}>\n<!ATTLIST {0}", kind.name()));
        for attr in rule.allowed.iter() {
            let values = match attr.value_type(kind) {
                ValueType::Choice(choices) => format!("({})", choices.join(" | ")),
                _ => "CDATA".into(),
            };
            let need = if rule.required.contains(attr) { "#REQUIRED" } else { "#IMPLIED" };
            lines.push(format!("  {} {values} {need}", attr.name()));
        }
        lines.push("  %COMMON;>".into());
    }
    lines.join("\n") + "\n"
}

fn dtd_particle(particle: &Particle) -> String {
    let names = join(&particle.names, " | ", |&name| {
        Group::named(name).map_or(name.into(), |_| format!("%{name};"))
    });
    let count = match (particle.is_optional, particle.repeats) {
        (true, true) => "*",
        (true, false) => "?",
        (false, true) => "+",
        (false, false) => "",
    };
    if names.contains(['|', '%']) { format!("({names}){count}") } else { format!("{names}{count}") }
}

/// An element of the XSD, with its children indented.
fn xs(name: &str, attributes: &str, children: impl IntoIterator<Item = String>) -> String {
    let tag = format!("xs:{name} {attributes}");
    let lines: Vec<_> = children.into_iter().collect();
    match join(lines.iter().flat_map(|child| child.lines()), "", |line| format!("  {line}\n")) {
        body if body.is_empty() => format!("<{}/>", tag.trim_end()),
        body => format!("<{}>\n{body}</xs:{name}>", tag.trim_end()),
    }
}

/// The text of `modelicaxml.xsd`.
pub fn xsd() -> String {
    let groups = GROUPS.iter().map(|group| {
        let members = group.kinds().map(|kind| xsd_reference(kind.name(), ""));
        xs("group", &format!(r#"name="{}""#, group.name), [xs("choice", "", members)])
    });
    let common = AttrSet::COMMON.iter().map(|attr| xsd_attribute(Kind::Program, attr, false));
    let common = xs("attributeGroup", r#"name="COMMON""#, common);
    let parts = rules()
        .map(|(kind, rule)| xsd_element(kind, rule))
        .chain(groups)
        .chain([common])
        .chain(xsd_types());
    let schema = xs("schema", r#"xmlns:xs="http://www.w3.org/2001/XMLSchema""#, parts);
    format!("{}<!-- {NOTICE} -->\n{schema}\n", crate::write::DECLARATION)
}

fn xsd_element(kind: Kind, rule: &Rule) -> String {
    let sequence = |sequence: &Vec<Particle>| xs("sequence", "", sequence.iter().map(xsd_particle));
    let content = match &rule.alternatives[..] {
        [only] if only.is_empty() => None,
        [only] => Some(sequence(only)),
        several => Some(xs("choice", "", several.iter().map(sequence))),
    };
    let attributes =
        rule.allowed.iter().map(|attr| xsd_attribute(kind, attr, rule.required.contains(attr)));
    let parts =
        content.into_iter().chain(attributes).chain([xs("attributeGroup", r#"ref="COMMON""#, [])]);
    xs("element", &format!(r#"name="{}""#, kind.name()), [xs("complexType", "", parts)])
}

fn xsd_reference(name: &str, counts: &str) -> String {
    xs(Group::named(name).map_or("element", |_| "group"), &format!(r#"ref="{name}" {counts}"#), [])
}

fn xsd_particle(particle: &Particle) -> String {
    let least = particle.is_optional.then_some(r#"minOccurs="0""#);
    let most = particle.repeats.then_some(r#"maxOccurs="unbounded""#);
    let counts = join(least.into_iter().chain(most), " ", String::from);
    match particle.names[..] {
        [only] => xsd_reference(only, &counts),
        ref several => xs("choice", &counts, several.iter().map(|name| xsd_reference(name, ""))),
    }
}

fn xsd_attribute(owner: Kind, attr: Attr, is_required: bool) -> String {
    let (name, need) = (attr.name(), if is_required { r#" use="required""# } else { "" });
    let value_type = match attr.value_type(owner) {
        ValueType::Text => "xs:string".into(),
        flag if flag.is_flag() => "Flag".into(),
        ValueType::Choice(choices) => {
            return xs(
                "attribute",
                &format!(r#"name="{name}"{need}"#),
                [xsd_type("", "enumeration", choices)],
            );
        }
        other => format!("{other:?}"),
    };
    xs("attribute", &format!(r#"name="{name}" type="{value_type}"{need}"#), [])
}

fn xsd_type(attributes: &str, facet: &str, values: &[&str]) -> String {
    let facets = values.iter().map(|value| xs(facet, &format!(r#"value="{value}""#), []));
    xs("simpleType", attributes, [xs("restriction", r#"base="xs:string""#, facets)])
}

fn xsd_types() -> impl Iterator<Item = String> {
    let reserved: Vec<_> =
        TokenKind::KEYWORDS.iter().filter(|it| !it.is_name()).filter_map(|it| it.text()).collect();
    let ident = format!(r"({}|'([^'\\\n\r]|\\[^\n\r])*')", word_except(&reserved, 0));
    let name = format!(r"{ident}(\.{ident})*");
    let patterns = [
        (ValueType::Ident, ident.clone()),
        (ValueType::ReferenceIdent, format!("{ident}|initial")),
        (ValueType::Name, format!(r"\.?{name}")),
        (ValueType::Within, format!("({name})?")),
        (ValueType::Integer, "[0-9]+".into()),
        (ValueType::Real, r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+\-]?[0-9]+)?".into()),
        (ValueType::Count, "[0-9]{1,9}".into()),
    ];
    let types = patterns
        .map(|(name, pattern)| xsd_type(&format!(r#"name="{name:?}""#), "pattern", &[&pattern]));
    types.into_iter().chain([xsd_type(r#"name="Flag""#, "enumeration", &["true", "false"])])
}

/// A pattern for what may follow the first `length` letters of `reserved`, which all start alike,
/// without completing one of them. XSD patterns have no negation, so it is spelt out as a trie.
fn word_except(reserved: &[&str], length: usize) -> String {
    let next = |word: &&str| word.chars().nth(length);
    let longer: Vec<_> = reserved.iter().copied().filter(|word| word.len() > length).collect();
    let branches: Vec<_> = longer.chunk_by(|a, b| next(a) == next(b)).collect();
    let taken: Vec<_> = branches.iter().filter_map(|branch| next(&branch[0])).collect();
    let free: Vec<_> = ('a'..='z').filter(|letter| !taken.contains(letter)).collect();
    let free = join(free.chunk_by(|&a, &b| a as u32 + 1 == b as u32), "", |run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run.iter().collect(),
    });
    let digits = if length > 0 { "0-9" } else { "" };
    let leaving = format!("[{free}A-Z_{digits}][a-zA-Z_0-9]*");
    let staying = taken
        .iter()
        .zip(branches)
        .map(|(letter, branch)| format!("{letter}{}", word_except(branch, length + 1)));
    let may_end_here = length > 0 && longer.len() == reserved.len();
    format!(
        "({}){}",
        join(staying.chain([leaving]), "|", |choice| choice),
        if may_end_here { "?" } else { "" }
    )
}
