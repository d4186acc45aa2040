//! The default spacing and the spelling of `layout`. Both are frozen within a version of the
//! format: a change to these snapshots breaks documents that people have stored.

use expect_test::expect_file;

use crate::{BARE, to_modelica, to_xml_with};

const SOURCE: &str = include_str!("../../../../fixtures/format-1/Irregular.mo");

#[test]
fn the_default_spacing_stays() {
    let printed = to_modelica(&to_xml_with(SOURCE, BARE));
    expect_file!["../../../../fixtures/format-1/default-spacing.mo"].assert_eq(&printed);
}

#[test]
fn a_stored_document_still_gives_its_source() {
    assert_eq!(to_modelica(include_str!("../../../../fixtures/format-1/Irregular.mo.xml")), SOURCE);
}
