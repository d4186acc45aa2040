//! `to-xml` and `to-mo` on files, streams and folders.

use std::fs;

use expect_test::expect;

use crate::sandbox::{MODEL, Sandbox, assert_same};

/// A library with all that people's folders hold.
pub fn untidy_library() -> Sandbox {
    let sandbox = Sandbox::new();
    let text = "model A \"20 °C\n€\" // \x01\x0C\n\tReal x;\nend A;";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        Vec::from_iter(format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes))
    };
    sandbox.write("Lib/plain.mo", text);
    sandbox.write("Lib/bom.mo", format!("\u{FEFF}{text}"));
    sandbox.write("Lib/crlf.mo", text.replace('\n', "\r\n"));
    sandbox.write("Lib/cr.mo", text.replace('\n', "\r"));
    sandbox.write("Lib/mixed.mo", text.replacen('\n', "\r\n", 1).replacen("\n\t", "\r\t", 1));
    sandbox.write("Lib/little.mo", utf16(u16::to_le_bytes));
    sandbox.write("Lib/big.mo", utf16(u16::to_be_bytes));
    sandbox.write("Lib/western.mo", b"model A \"20 \xB0C \x80 \x81\" end A;\x1A");
    sandbox.write("Lib/empty.mo", "");
    sandbox.write("Lib/Wärme 1.0/UPPER.MO", MODEL);
    sandbox.write("Lib/package.order", "A\r\n\r\n'b c' // why\r\n");
    sandbox.write("Lib/Wärme 1.0/package.order", "not-a name");
    sandbox.write("Lib/Resources/image.png", Vec::from_iter((0..=255).cycle().take(300_000)));
    sandbox.write("Lib/Resources/nothing", "");
    sandbox.write("Lib/plain.mo.xml", "not converted");
    fs::create_dir_all(sandbox.path("Lib/Resources/Empty/Within")).unwrap();
    sandbox
}

#[test]
fn a_folder_comes_back_as_it_was() {
    let sandbox = untidy_library();
    sandbox.run("to-xml Lib -o xml").succeeds();
    assert!(sandbox.read("xml/Wärme 1.0/UPPER.MO.xml").contains("<definition"));
    sandbox.run("to-mo xml -o back").is(expect![[r#"
        exit 0
    "#]]);
    assert_same(&sandbox.path("Lib"), &sandbox.path("back"));
}

#[test]
fn a_stream_comes_back_as_it_was() {
    let sandbox = untidy_library();
    for name in ["plain", "bom", "mixed", "little", "big", "western", "empty"] {
        let source = fs::read(sandbox.path(&format!("Lib/{name}.mo"))).unwrap();
        let xml = sandbox.pipe("to-xml -", &source).succeeds();
        assert_eq!(sandbox.pipe("to-mo -", &xml).succeeds(), source, "{name}");
    }
}

#[test]
fn xml_is_read_as_other_tools_save_it() {
    let sandbox = Sandbox::new();
    let source = "model A \"°\" end A;";
    let xml = String::from_utf8(sandbox.pipe("to-xml -", source.as_bytes()).succeeds()).unwrap();
    let declared = |encoding| xml.replace("UTF-8", encoding);
    let variants = [
        format!("\u{FEFF}{xml}").into_bytes(),
        xml.replace('\n', "\r\n").replace('"', "'").into_bytes(),
        format!("\u{FEFF}{}", declared("UTF-16"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        declared("ISO-8859-1").chars().map(|character| character as u8).collect(),
    ];
    for variant in variants {
        assert_eq!(sandbox.pipe("to-mo -", &variant).succeeds(), source.as_bytes());
    }
}

#[test]
fn one_file_goes_to_a_file_or_into_a_folder() {
    let sandbox = Sandbox::with(&[("A.mo", MODEL), ("there/other", "")]);
    for output in ["new/named.xml", "there", "slash/"] {
        sandbox.run(&format!("to-xml A.mo -o {output}")).succeeds();
    }
    sandbox.run("to-mo new/named.xml -o back/").succeeds();
    let expected = [
        "A.mo",
        "back/named.mo",
        "new/named.xml",
        "slash/A.mo.xml",
        "there/A.mo.xml",
        "there/other",
    ];
    assert_eq!(sandbox.files(""), expected);
}

#[test]
fn positions_and_bare() {
    Sandbox::with(&[("A.mo", MODEL)]).run("to-xml A.mo --bare --positions").is(expect![[r#"
        exit 0
        <?xml version="1.0" encoding="UTF-8"?>
        <program version="1" sline="1" scolumn="1" eline="3" ecolumn="7">
          <definition ident="A" restriction="model" sline="1" scolumn="1" eline="3" ecolumn="5">
            <component ident="x" type="Real" visibility="public" sline="2" scolumn="3" eline="2" ecolumn="12">
              <modification_equals sline="2" scolumn="10" eline="2" ecolumn="12"><integer_literal value="1" sline="2" scolumn="12" eline="2" ecolumn="12"/></modification_equals>
            </component>
          </definition>
        </program>
    "#]]);
}

#[test]
fn a_broken_file_is_reported_and_the_others_are_converted() {
    let broken = "model B\n\tReal x = ;\n  Real y\nend B;\n";
    let sandbox = Sandbox::with(&[("Lib/A.mo", MODEL), ("Lib/B.mo", broken), ("Lib/C.mo", MODEL)]);
    sandbox.run("to-xml Lib -o xml").is(expect![[r#"
        exit 1
        Lib/B.mo:2:11: error[syntax]: expected an expression, found `;`
          2 |     Real x = ;
            |              ^
        Lib/B.mo:3:9: error[syntax]: expected `;` at the end of this line
          3 |   Real y
            |         ^
        converted 2 files, and left out 1 file with errors
    "#]]);
    assert_eq!(sandbox.files("xml"), ["A.mo.xml", "C.mo.xml"]);

    sandbox.write(
        "xml/A.mo.xml",
        sandbox.read("xml/A.mo.xml").replace("integer_literal", "integer_litral"),
    );
    sandbox.run("to-mo xml -o Lib").is(expect![[r#"
        exit 1
        xml/A.mo.xml:5:28: error[invalid-xml]: unknown element `integer_litral`
          5 |       <modification_equals><integer_litral value="1"/></modification_equals>
            |                            ^^^^^^^^^^^^^^^
            = help: did you mean `integer_literal`?
        converted 1 file, and left out 1 file with errors
    "#]]);
    assert_eq!(sandbox.read("Lib/A.mo"), MODEL);
}

#[test]
fn a_failed_conversion_leaves_the_old_output() {
    let sandbox = Sandbox::with(&[("B.mo", "model"), ("out.xml", "old")]);
    sandbox.run("to-xml B.mo -o out.xml").fails_with(1, "expected a name");
    sandbox.run("to-xml B.mo --bundle -o out.xml").fails_with(1, "expected a name");
    assert_eq!(sandbox.read("out.xml"), "old");
}

#[test]
fn a_repeated_warning_is_given_once() {
    let sandbox = Sandbox::with(&[("A.mo", r#"model A "\d" Real x "\d"; end A;"#)]);
    sandbox.run("to-xml A.mo -o A.xml").is(expect![[r#"
        exit 0
        A.mo:1:10: warning[unknown-escape]: `\d` is not an escape (2 times in this file)
          1 | model A "\d" Real x "\d"; end A;
            |          ^^
            = help: write a backslash as `\\`
    "#]]);
}

#[test]
fn output_inside_the_input_is_not_read_again() {
    let sandbox = Sandbox::with(&[("A.mo", MODEL), (".git/HEAD", "")]);
    sandbox.run("to-xml . -o xml").succeeds();
    sandbox.run("to-xml . -o xml").succeeds();
    assert_eq!(sandbox.files("xml"), ["A.mo.xml"]);
}

#[test]
fn what_cannot_run_exits_with_2() {
    let sandbox =
        Sandbox::with(&[("Lib/A.mo", MODEL), ("Lib/Sub/B.mo", MODEL), ("other/notes", "")]);
    sandbox.run("to-xml Missing.mo").fails_with(2, "cannot read `Missing.mo`");
    sandbox.run("to-xml Lib").fails_with(2, "name a folder for them with `-o`");
    sandbox.run("to-xml other -o xml").fails_with(2, "holds no `.mo`");
    sandbox.run("to-mo Lib -o back").fails_with(2, "is not ModelicaXML");
    sandbox.run("to-xml Lib -o other/notes").fails_with(2, "cannot make the folder");
    sandbox.run("to-xml Lib --nonsense").fails_with(2, "--nonsense");
    sandbox.run("to-xml Lib/A.mo -o Lib/Sub/B.mo").fails_with(2, "cannot take XML");
    for overlap in
        ["Lib -o Lib", "Lib -o Lib/Sub", "Lib/A.mo -o Lib/A.mo", "Lib --bundle -o Lib/A.mo"]
    {
        sandbox.run(&format!("to-xml {overlap}")).fails_with(2, "cannot take the output");
    }
    assert_eq!(sandbox.files(""), ["Lib/A.mo", "Lib/Sub/B.mo", "other/notes"]);
}
