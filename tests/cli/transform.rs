//! `transform`, with `sed` and `sh` as the user's programs.

use expect_test::expect;

use crate::conversion::untidy_library;
use crate::sandbox::{MODEL, Sandbox, contents};

const EDIT: &str = r#"sed s/value="1"/value="2"/"#;
const EDITED: &str = "model A\n  Real x = 2; // one\nend A;\n";

fn library() -> Sandbox {
    Sandbox::with(&[("Lib/A.mo", MODEL), ("Lib/B.mo", "model B end B;"), ("Lib/notes", "1")])
}

#[test]
fn a_program_that_changes_nothing_gives_no_diff() {
    let sandbox = untidy_library();
    assert_eq!(sandbox.run("transform Lib -- cat").succeeds(), b"");
    assert_eq!(sandbox.run("transform Lib -- cat {}").succeeds(), b"");
}

#[test]
fn without_write_the_diff_is_printed() {
    let sandbox = library();
    sandbox.run(&format!("transform Lib -- {EDIT}")).is(expect![[r#"
        exit 0
        --- a/Lib/A.mo
        +++ b/Lib/A.mo
        @@ -1,3 +1,3 @@
         model A
        -  Real x = 1; // one
        +  Real x = 2; // one
         end A;
    "#]]);
    assert_eq!(sandbox.read("Lib/A.mo"), MODEL);
}

#[test]
fn write_gives_what_git_makes_of_the_diff() {
    let [written, patched] = [untidy_library(), untidy_library()].map(|sandbox| {
        sandbox.shell("rm Lib/little.mo Lib/big.mo").succeeds();
        sandbox
    });
    let edit = r#"sed 's/ident="A"/ident="B"/'"#;
    written.shell(&format!("moxml transform Lib --write -- {edit}")).succeeds();
    patched.shell(&format!("moxml transform $PWD/Lib/../Lib -- {edit} | git apply")).succeeds();
    assert!(written.read("Lib/crlf.mo").ends_with("\r\nend B;"));
    assert!(contents(&written.path("")) == contents(&patched.path("")));
}

#[test]
fn if_one_run_fails_nothing_is_written() {
    let sandbox = library();
    let run = |for_b: &str| {
        sandbox.write(
            "edit.sh",
            format!("case $MOXML_FILE in *B.mo) {for_b};; *) sed 's/e=\"1\"/e=\"2\"/';; esac"),
        );
        let outcome = sandbox.run("transform Lib --write -- sh edit.sh");
        assert_eq!(sandbox.read("Lib/A.mo"), MODEL);
        outcome
    };
    run("echo no such template >&2; exit 3").is(expect![[r#"
        exit 1
        Lib/B.mo:1:1: error[transform]: `sh` failed (exit status: 3):
          no such template
        1 file failed, so nothing is changed
    "#]]);
    run("true").is(expect![[r#"
        exit 1
        Lib/B.mo:1:1: error[transform]: `sh` printed no XML
            = help: it must read standard input, or the file that an argument `{}` names, and print the result
        1 file failed, so nothing is changed
    "#]]);
    run("sed s/model/modle/").is(expect![[r#"
        exit 1
        Lib/B.mo (transformed):3:3: error[invalid-xml]: the `restriction` of `definition` must be one of `class`, `model`, `record`, `block`, `connector`, `type`, `package`, `function`, `operator`, found `modle`
          3 |   <definition ident="B" restriction="modle" layout="end( )"/>
            |   ^^^^^^^^^^^
        1 file failed, so nothing is changed
    "#]]);
}

#[test]
fn a_source_with_errors_stops_the_write() {
    let sandbox = library();
    sandbox.write("Lib/C.mo", "model");
    sandbox.run(&format!("transform Lib --write -- {EDIT}")).fails_with(1, "Lib/C.mo:1:6");
    assert_eq!(sandbox.read("Lib/A.mo"), MODEL);
}

#[test]
fn a_missing_program_exits_with_2() {
    library().run("transform Lib -- ./missing").fails_with(2, "cannot run `./missing`");
}

#[test]
fn standard_input_is_written_to_standard_output() {
    let run = |program| {
        Sandbox::new().pipe(&format!("transform - --write -- {program}"), MODEL.as_bytes())
    };
    assert_eq!(run(EDIT).succeeds(), EDITED.as_bytes());
    assert_eq!(run("cat").succeeds(), MODEL.as_bytes());
}

#[test]
fn a_library_in_xml_is_changed_only_where_its_meaning_changes() {
    let sandbox = library();
    sandbox.run("to-xml Lib -o xml").succeeds();
    let unchanged = sandbox.read("xml/B.mo.xml");
    sandbox.run(&format!("transform xml --write -- {EDIT};s/^/\\t/")).succeeds();
    assert_eq!(sandbox.run("to-mo xml/A.mo.xml").succeeds(), EDITED.as_bytes());
    assert_eq!(sandbox.read("xml/B.mo.xml"), unchanged);
}
