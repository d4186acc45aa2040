//! From Modelica names to IRIs, and back.

use std::borrow::Cow;
use std::fmt::Write;

use moxml_semantics::split_name;
use moxml_syntax::lexer::is_word_byte;
use oxigraph::model::NamedNode;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

pub const SCHEME: &str = "modelica:/";
/// What may be special in a quoted name.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'\'');

/// The Modelica URI of the class with this full name.
pub(crate) fn of_class(full_name: &str) -> NamedNode {
    let mut iri = String::from(SCHEME);
    for (index, part) in split_name(full_name).enumerate() {
        iri.extend((index > 0).then_some('.'));
        iri.extend(utf8_percent_encode(part, ESCAPED));
    }
    NamedNode::new_unchecked(iri)
}

pub(crate) fn inside(class: &NamedNode, fragment: impl std::fmt::Display) -> NamedNode {
    NamedNode::new_unchecked(format!("{}#{fragment}", class.as_str()))
}

/// The name of a member as an XML name, which RDF/XML needs at the end of a property.
/// No plain name has a hyphen, so `'a b'` can be `_-27a-20b-27`.
pub(crate) fn fragment(name: &str) -> Cow<'_, str> {
    if name.bytes().all(is_word_byte) {
        return name.into();
    }
    let mut fragment = String::from("_");
    for byte in name.bytes() {
        match is_word_byte(byte) {
            true => fragment.push(byte.into()),
            false => _ = write!(fragment, "-{byte:02X}"),
        }
    }
    fragment.into()
}

fn name_in_fragment(fragment: &str) -> Cow<'_, str> {
    let Some((quoted, rest)) = fragment.strip_prefix("_-27").and_then(|it| it.rsplit_once("-27"))
    else {
        return fragment.into();
    };
    format!("'{}'{rest}", percent_decode_str(&quoted.replace('-', "%")).decode_utf8_lossy()).into()
}

/// The full Modelica name of a class or of something in it.
pub fn name_of(iri: &str) -> Option<String> {
    let (class, fragment) = split(iri.strip_prefix(SCHEME)?);
    let class = percent_decode_str(class).decode_utf8_lossy();
    let members = fragment.into_iter().flat_map(|it| it.split('.')).map(name_in_fragment);
    Some([class].into_iter().chain(members).collect::<Vec<_>>().join("."))
}

/// The IRI of a class, and the fragment after it.
pub(crate) fn split(iri: &str) -> (&str, Option<&str>) {
    iri.split_once('#').map_or((iri, None), |(class, fragment)| (class, Some(fragment)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_quoted_name_gives_a_valid_iri_and_comes_back() {
        for name in ["x_1", "'^'", "'<>'", "'a.b #c-27%'", "'é/?'", r"'it\'s.x'", "'[.'"] {
            let iri = inside(&of_class(&format!("P.{name}.Q")), fragment(name));
            assert!(NamedNode::new(iri.as_str()).is_ok(), "{iri}");
            assert_eq!(name_of(iri.as_str()).unwrap(), format!("P.{name}.Q.{name}"));
        }
        assert_eq!(of_class("Complex.'^'").as_str(), "modelica:/Complex.'%5E'");
        assert_eq!(of_class("P.'a.b'.Q").as_str(), "modelica:/P.'a%2Eb'.Q");
    }
}
