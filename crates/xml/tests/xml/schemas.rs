//! `schemas/` is generated from the table that the reader validates by.
//! To write it anew, run this test with `UPDATE_EXPECT=1`.

use expect_test::expect_file;
use moxml_xml::schema;

#[test]
fn the_schemas_are_those_of_the_vocabulary() {
    expect_file!["../../../../schemas/modelicaxml.xsd"].assert_eq(&schema::xsd());
    expect_file!["../../../../schemas/modelicaxml.dtd"].assert_eq(&schema::dtd());
}
