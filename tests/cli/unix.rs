//! Links, permissions, pipes and full disks.

use expect_test::expect;

use crate::sandbox::{MODEL, Sandbox};

fn large_model() -> String {
    format!("model A\n{}end A;\n", "  Real x = 1;\n".repeat(20_000))
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let sandbox = Sandbox::with(&[("A.mo", &large_model())]);
    sandbox.shell("(moxml to-xml A.mo; echo exit $? >&2) | head -n 1").is(expect![[r#"
        exit 0
        <?xml version="1.0" encoding="UTF-8"?>
        exit 0
    "#]]);
}

#[test]
fn a_write_that_fails_leaves_no_trace() {
    let sandbox = Sandbox::with(&[("Lib/A.mo", &large_model()), ("xml/A.mo.xml", "old")]);
    let full = "trap '' XFSZ; ulimit -f 64";
    sandbox
        .shell(&format!("{full}; moxml to-xml Lib -o xml"))
        .fails_with(2, "cannot write `xml/A.mo.xml`");
    assert_eq!(
        (sandbox.files("xml"), sandbox.read("xml/A.mo.xml")),
        (vec!["A.mo.xml".into()], "old".into())
    );
}

#[test]
fn executable_files_stay_executable() {
    let sandbox = Sandbox::with(&[("Lib/A.mo", MODEL), ("Lib/run", "")]);
    let script = "chmod +x Lib/run
        moxml to-xml Lib -o xml && moxml to-xml xml --bundle | moxml to-mo - -o back
        test -x back/run && ! test -x back/A.mo";
    sandbox.shell(script).succeeds();
}

#[test]
fn a_changed_source_keeps_its_link_and_permissions() {
    let sandbox = Sandbox::with(&[("real/A.mo", MODEL)]);
    let script = "mkdir Lib; ln -s ../real/A.mo Lib/A.mo; chmod 640 real/A.mo
        moxml transform Lib --write -- sed s/Real/Integer/
        test -L Lib/A.mo && ls -l real/A.mo | cut -c 1-10";
    assert_eq!(sandbox.shell(script).succeeds(), b"-rw-r-----\n");
    assert!(sandbox.read("real/A.mo").contains("Integer"));
}

#[test]
fn a_read_only_source_stops_every_write() {
    let sandbox = Sandbox::with(&[("Lib/A.mo", MODEL), ("Lib/B.mo", MODEL)]);
    let script = "chmod a-w Lib/B.mo; moxml transform Lib --write -- sed s/Real/Integer/";
    sandbox.shell(script).fails_with(2, "is read-only");
    assert_eq!((sandbox.files("Lib").len(), &*sandbox.read("Lib/A.mo")), (2, MODEL));
}

#[test]
fn no_link_leads_out_of_the_output_folder() {
    let sandbox = Sandbox::with(&[("outside/A.mo", "kept")]);
    sandbox
        .shell("mkdir out; ln -s ../outside out/folder; ln -s ../outside/A.mo out/A.mo")
        .succeeds();
    let write = |path| {
        let xml = format!("<modelica version='1'><program file='{path}'/></modelica>");
        sandbox.pipe("to-mo - -o out", xml.as_bytes())
    };
    write("folder/new/B.mo").fails_with(2, "leads out of the output folder");
    write("A.mo").succeeds();
    assert_eq!((sandbox.files("outside").len(), &*sandbox.read("outside/A.mo")), (1, "kept"));
}

#[test]
fn what_is_no_file_is_left_out() {
    let sandbox = Sandbox::with(&[("Lib/A.mo", MODEL)]);
    let script =
        "ln -s . Lib/loop; ln -s gone Lib/dangling; mkfifo Lib/pipe.mo; moxml to-xml Lib -o xml";
    sandbox.shell(script).is(expect![[r#"
        exit 0
        Lib/dangling:1:1: warning[skipped]: this is left out: it is a link to nothing
        Lib/loop:1:1: warning[skipped]: this is left out: it is a link to a folder that holds it
        Lib/pipe.mo:1:1: warning[skipped]: this is left out: it is neither a file nor a folder
    "#]]);
    assert_eq!(sandbox.files("xml"), ["A.mo.xml"]);
}
