//! The thesis's form, and both editions of the classic converter.

use std::fs;
use std::path::{Path, PathBuf};

use expect_test::{Expect, expect, expect_file};

use crate::{BARE, describe, mutation, restore, to_modelica, to_xml_with};

fn documents() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/classic");
    let files =
        ["early", "late"].into_iter().flat_map(|edition| root.join(edition).read_dir().unwrap());
    let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    paths.retain(|path| path.extension().unwrap() == "xml");
    paths.sort();
    paths
}

/// The model in the default spacing, without the grouping that the converter never wrote.
fn normalized(source: &str) -> String {
    let mut xml = to_xml_with(source, BARE);
    for attribute in mutation::attributes(&xml).into_iter().rev() {
        if [" list=", " parentheses="].iter().any(|name| xml[attribute.clone()].starts_with(name)) {
            xml.replace_range(attribute, "");
        }
    }
    to_modelica(&xml)
}

#[test]
fn classic_documents_give_their_models_but_for_the_known_losses() {
    let mut losses = String::new();
    for path in documents() {
        let xml = fs::read_to_string(&path).unwrap();
        let (restored, warnings) = restore(&xml);
        let original = normalized(&fs::read_to_string(path.with_extension("mo")).unwrap());
        let restored = normalized(&restored.unwrap());
        let diff = similar::TextDiff::from_lines(&original, &restored);
        let edition = path.parent().unwrap().file_name().unwrap();
        losses += &format!("== {}/{}\n", edition.display(), path.file_name().unwrap().display());
        losses += &describe(&xml, &warnings);
        losses += &diff.unified_diff().context_radius(0).to_string();
    }
    expect_file!["../../../../fixtures/classic/losses.txt"].assert_eq(&losses);
}

fn check(xml: &str, expected: Expect) {
    let (text, warnings) = restore(xml);
    expected.assert_eq(&(describe(xml, &warnings) + &text.unwrap()));
}

fn with_array(list: &str, items: &str) -> String {
    let binding = format!(
        "<modification_equals><array><{list}>{items}</{list}></array></modification_equals>"
    );
    let component = format!(r#"<component ident="v" type="Real">{binding}</component>"#);
    let class = format!(r#"<definition ident="M" restriction="model">{component}</definition>"#);
    format!(r#"<modelica><modelicaxml file="M.mo">{class}</modelicaxml></modelica>"#)
}

#[test]
fn without_positions_the_edition_tells_the_order() {
    let items = r#"<integer_literal value="2"/><comma/><integer_literal value="1"/>"#;
    check(
        &with_array("expression_list", items),
        expect![[r#"
        1:139 warning[classic-order]: this list lacks positions, so its order cannot be restored for certain: such lists are taken to be backwards, as the late converter wrote them
        model M
          Real v = {1, 2};
        end M;
    "#]],
    );
    check(
        &with_array("function_arguments", items),
        expect![[r#"
        model M
          Real v = {2, 1};
        end M;
    "#]],
    );
}

#[test]
fn the_form_of_the_thesis() {
    let xml = r#"<!DOCTYPE program SYSTEM "ModelicaXML.dtd">
    <program within="P"><definition ident="M" restriction="model" string_comment="Old">
      <component ident="k" type="Real" variability="parameter" visibility="public">
        <modification_equals><real_literal value="1"/></modification_equals>
      </component>
      <equation><equ_equal>
        <add>
          <call>
            <component_reference ident="der"/>
            <function_arguments><component_reference ident="x"/></function_arguments>
          </call>
          <add><component_reference ident="x"/><component_reference ident="k"/></add>
        </add>
        <integer_literal>1</integer_literal>
      </equ_equal></equation>
    </definition></program>"#;
    check(
        xml,
        expect![[r#"
        within P;
        model M "Old"
          parameter Real k = 1;
        equation
          der(x) + (x + k) = 1;
        end M;
    "#]],
    );
}
