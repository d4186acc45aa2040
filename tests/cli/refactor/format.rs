use expect_test::expect;

use crate::sandbox::Sandbox;

const UNTIDY: &str = "model A Real x(start = 1); end A;";
const TIDY: &str = "model A\n  Real x(start=1);\nend A;\n";

#[test]
fn it_previews_checks_and_writes() {
    let sandbox = Sandbox::with(&[("lib/A.mo", UNTIDY), ("lib/B.mo", TIDY)]);
    assert!(sandbox.run("fmt lib").text().starts_with("--- a/lib/A.mo"));
    let checked = sandbox.run("fmt lib --check");
    assert_eq!((checked.code, &*checked.text()), (Some(1), "lib/A.mo\n"));
    sandbox.run("fmt lib/A.mo lib/B.mo --write").succeeds();
    assert_eq!(sandbox.read("lib/A.mo"), TIDY);
    sandbox.run("fmt lib --check").succeeds();
}

#[test]
fn standard_input_goes_to_standard_output() {
    let sandbox = Sandbox::new();
    for text in [UNTIDY, TIDY] {
        assert_eq!(sandbox.pipe("fmt -", text.as_bytes()).succeeds(), TIDY.as_bytes());
    }
    sandbox.pipe("fmt - --width 20", b"model A Real x(start=1, fixed=true, min=0); end A;").is(
        expect![[r#"
            exit 0
            model A
              Real x(
                start=1,
                fixed=true,
                min=0);
            end A;
        "#]],
    );
    sandbox.pipe("fmt -", b"model A Real end A;").is(expect![[r#"
        exit 1
        stdin:1:14: error[syntax]: expected a name, found `end`
          1 | model A Real end A;
            |              ^^^
    "#]]);
}

#[test]
fn a_broken_file_keeps_all_as_they_are() {
    let sandbox = Sandbox::with(&[("lib/A.mo", UNTIDY), ("lib/B.mo", "model B")]);
    sandbox.run("fmt lib --write").fails_with(1, "B.mo:1:8");
    assert_eq!(sandbox.read("lib/A.mo"), UNTIDY);
}

#[test]
fn xml_is_formatted_as_its_source_is() {
    let sandbox = Sandbox::with(&[("A.mo", UNTIDY)]);
    sandbox.run("to-xml A.mo -o A.xml").succeeds();
    sandbox.run("fmt A.xml --write").succeeds();
    assert_eq!(sandbox.run("to-mo A.xml").succeeds(), TIDY.as_bytes());
}
