//! Documents that hold several files.

use expect_test::expect;

use crate::conversion::untidy_library;
use crate::sandbox::{MODEL, Sandbox, assert_same, fixture};

#[test]
fn a_bundle_gives_the_whole_folder_back() {
    let sandbox = untidy_library();
    sandbox.run("to-xml Lib --bundle -o Lib.xml").succeeds();
    sandbox.run("to-mo Lib.xml -o back").succeeds();
    assert_same(&sandbox.path("Lib"), &sandbox.path("back"));
}

#[test]
fn every_form_of_a_library_gives_the_same_bundle() {
    let sandbox = untidy_library();
    let bundle = sandbox.run("to-xml Lib --bundle").succeeds();
    sandbox.pipe("to-xml - -o xml", &bundle).succeeds();
    sandbox.run("to-xml xml --bundle -o again.xml").succeeds();
    sandbox.run("to-mo again.xml -o back").succeeds();
    assert_eq!(sandbox.run("to-xml back --bundle").succeeds(), bundle);
}

#[test]
fn the_package_order_is_data() {
    let files =
        [("P/package.mo", "package P\nend P;\n"), ("P/package.order", "B\nA\n"), ("P/a.txt", "a")];
    Sandbox::with(&files).run("to-xml P --bundle").is(expect![[r#"
        exit 0
        <?xml version="1.0" encoding="UTF-8"?>
        <modelica version="1">
          <resource file="a.txt">
            <data value="YQ=="/>
          </resource>
          <program version="1" file="package.mo">
            <definition ident="P" restriction="package"/>
          </program>
          <package_order file="package.order">
            <entry ident="B"/>
            <entry ident="A"/>
          </package_order>
        </modelica>
    "#]]);
}

#[test]
fn no_path_leads_out_of_the_output_folder() {
    let sandbox = Sandbox::new();
    let absolute = sandbox.path("absolute.mo");
    for (start, entry) in [("<modelica version='1'>", "program"), ("<modelica>", "modelicaxml")] {
        for path in
            ["../up.mo", "a/../../up.mo", "..\\up.mo", ".git/config", absolute.to_str().unwrap()]
        {
            let xml = format!("{start}<{entry} file='{path}'/><{entry} file='ok.mo'/></modelica>");
            sandbox.pipe("to-mo - -o deep/out", xml.as_bytes()).fails_with(1, "error[path]");
            assert_eq!(sandbox.files(""), ["deep/out/ok.mo"]);
        }
    }
}

#[test]
fn two_files_cannot_have_one_name() {
    let xml =
        "<modelica version='1'>\n<program file='A.mo'/>\n<resource file='./A.mo'/>\n</modelica>";
    Sandbox::new().pipe("to-mo - -o out", xml.as_bytes()).is(expect![[r#"
        exit 1
        stdin:3:1: error[path]: another file is also called `A.mo`
          3 | <resource file='./A.mo'/>
            | ^^^^^^^^^
        converted 1 file, and left out 1 file with errors
    "#]]);
}

#[test]
fn a_bundle_of_one_file_can_be_one_file() {
    let sandbox = Sandbox::with(&[("A.mo", MODEL)]);
    let bundle = sandbox.run("to-xml A.mo --bundle").succeeds();
    assert_eq!(sandbox.pipe("to-mo -", &bundle).succeeds(), MODEL.as_bytes());
    sandbox.pipe("to-mo - -o B.mo", &bundle).succeeds();
    sandbox.pipe("to-mo - -o out", &bundle).succeeds();
    assert_eq!(sandbox.files(""), ["A.mo", "B.mo", "out/A.mo"]);
}

#[test]
fn a_classic_document_comes_with_a_note_on_its_losses() {
    let xml = std::fs::read(fixture("classic/late/sections.xml")).unwrap();
    let sandbox = Sandbox::new();
    sandbox.pipe("to-mo - -o out", &xml).is(expect![[r#"
        exit 0
        note: the classic converter dropped comments, `initial` before sections and more without a trace
    "#]]);
    assert_eq!(sandbox.files("out"), ["sections.mo"]);
}
