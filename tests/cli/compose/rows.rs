//! Tables as people save them, and cells that stay data.

use expect_test::expect;

use super::{check, with_recipe};
use crate::sandbox::Outcome;

const SOURCE: &str =
    "model A\n  parameter Real k;\n  parameter Integer n;\n  parameter String note;\nend A;\n";
const CLEAN: &str = "name,k,n,note\nx,0.5,8,café\ny,1250,-2,\"a, b\"\n";

fn run(file: &str, bytes: &[u8]) -> Outcome {
    let step = format!(
        "{{ op='copy', class='A', as='A_{{name}}', for_each='{file}', bind={{ k='{{k}}', n='{{n}}', note='{{note}}' }} }}"
    );
    let sandbox = with_recipe(SOURCE, &[&step]);
    sandbox.write(file, bytes);
    sandbox.run("compose r.toml")
}

#[test]
fn every_form_of_a_table_gives_the_same_models() {
    let utf16: Vec<_> = "\u{FEFF}name\tk\tn\tnote\r\nx\t0,5\t8\tcafé\r\ny\t1250\t-2\ta, b\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let forms: [(&str, &[u8]); 8] = [
        ("a.csv", "\u{FEFF}name;k;n;note\r\nx;0,5;8,00;café\r\n;;;\r\n\r\ny;1250;-2;a, b".as_bytes()),
        ("a.csv", b"sep=;\rname;k;n;note\rx;0,5;8;caf\xE9\ry;+1250;-2;a, b\r"),
        ("a.csv", "Engines of 2026,,,\n\n Name , K ,n,note,,\n x , \"0.5\",8,café,,\ny,1250,\u{2212}2,\"a, b\"\n".as_bytes()),
        ("a.csv", "note,n,k,name,other\ncafé,8,\"0,5\",x\n\"a, b\",-2,1250,y,z\n".as_bytes()),
        ("a.tsv", &utf16),
        ("a.json", r#"[{"name": "x", "k": 0.5, "n": 8, "note": "café"}, {"name": "y", "k": 1250, "n": "-2", "note": "a, b"}]"#.as_bytes()),
        ("a.json", r#"{"rows": [{"name": "x", "k": 0.5, "n": 8, "note": "café"}, {"name": "y", "k": 1250, "n": -2, "note": "a, b"}]}"#.as_bytes()),
        ("a.xml", r#"<all><row name="x" k="0.5" n="8" note="café"/><row name="y"><k>1250</k><n>-2</n><note>a, b</note></row></all>"#.as_bytes()),
    ];
    let clean = String::from_utf8(run("a.csv", CLEAN.as_bytes()).succeeds()).unwrap();
    assert!(
        clean.contains("k = 0.5;")
            && clean.contains("n = -2;")
            && clean.contains("note = \"café\";")
    );
    for (file, bytes) in forms {
        assert_eq!(
            String::from_utf8(run(file, bytes).succeeds()).unwrap(),
            clean,
            "{}",
            bytes.escape_ascii()
        );
    }
}

#[test]
fn a_doubtful_table_gets_a_message_that_names_the_cause() {
    let forms: [(&[u8], &str); 10] = [
        (b"name;k;n;note;version\nx;1.250;8;a;1.2\n", "decimal mark"),
        (b"name,k,n,note\nx,1,8,\"a\ny,1,8,b\n", "is not closed"),
        (b"name,k,n,note\nx,\"1,250\",8,a\n", "is a decimal mark or parts the thousands"),
        (b"name;k;n;note\nx;0,5;8;a\n\ny;1.250;8;a\n", "row 2 (a.csv:4)"),
        (b"name;k;n;note\nx;1 250,5;8;a\n", "separators between its thousands"),
        (b"name,k,n,note\nx,0,5,8,a\n", "line 2 has 5 cells"),
        (b"name,k,n,note\nx,,8,a\n", "not an empty cell"),
        (b"name,k,n,note\nx,1,8,\xC1\xEE\xE3\xE0\n", "does not look like Windows-1252"),
        (b"name,k,n,note\nV 8,1,8,a\n", "cannot be part of a Modelica name"),
        (b"PK\x03\x04", "save it as CSV"),
    ];
    for (bytes, message) in forms {
        run("a.csv", bytes).fails_with(1, message);
    }
}

#[test]
fn a_cell_never_becomes_code() {
    let rows = r#"for_each=[{ text='x"; Real evil; //\', number=-2, braces='{number}' }]"#;
    let step = format!(
        r#"{{ op='bind', class='A', {rows}, bind={{ note='{{text}}', k={{ expression='3^{{number}}' }}, '@description'='{{braces}}', '@equations'={{ expression='assert(k > 0, "{{text}}")' }} }} }}"#
    );
    check(
        SOURCE,
        &[&step],
        expect![[r#"
        +++ b/A.mo
        -model A
        -  parameter Real k;
        +model A "{number}"
        +  parameter Real k = 3^(-2);
        -  parameter String note;
        +  parameter String note = "x\"; Real evil; //\\";
        +equation
        +  assert(k > 0, "x\"; Real evil; //\\");
    "#]],
    );
    for keys in [
        "op='bind', bind.k='{cell}'",
        "op='bind', bind.k={ expression='{cell}' }",
        "op='extend', members='Real z = {cell}'",
        "op='extend', members='Real z /* {cell} */'",
        "op='copy', as='B{cell}'",
    ] {
        let step = format!("{{ {keys}, class='A', for_each=[{{ cell='1 + n' }}] }}");
        with_recipe(SOURCE, &[&step]).run("compose r.toml").fails_with(1, "`1 + n`");
    }
}

#[test]
fn rows_can_come_from_a_query() {
    let step = r#"{ op='bind', for_each='SELECT ?class ?name { ?x mo:primitive "Real" ; mo:name ?name ; mo:declaredIn ?class }', class='{class}', bind.'{name}'=1 }"#;
    check(
        SOURCE,
        &[step],
        expect![[r#"
        +++ b/A.mo
        -  parameter Real k;
        +  parameter Real k = 1;
    "#]],
    );
}
