//! What the library's own tests inject, seen from outside.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use super::renames::FOLDERS;
use crate::sandbox::{MOXML, Sandbox, contents};

#[test]
fn a_file_that_moves_keeps_its_encoding_line_ends_and_permissions() {
    let sandbox = Sandbox::with(FOLDERS);
    sandbox.write("lib/A/Rig.mo", b"within A;\r\nmodel Rig \"20 \xB0C\"\r\nend Rig;");
    sandbox.write("lib/A/package.order", b"\xEF\xBB\xBFRig\r\nParts");
    fs::set_permissions(sandbox.path("lib/A/Rig.mo"), PermissionsExt::from_mode(0o750)).unwrap();
    sandbox.run("rename lib A.Rig A.Parts.Stand --write").succeeds();
    let moved = sandbox.path("lib/A/Parts/Stand.mo");
    assert_eq!(
        fs::read(&moved).unwrap(),
        b"within A.Parts;\r\nmodel Stand \"20 \xB0C\"\r\nend Stand;"
    );
    assert_eq!(moved.metadata().unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(sandbox.read("lib/A/package.order"), "\u{FEFF}Parts");
}

#[test]
fn git_applies_the_preview() {
    let (previewed, written) = (Sandbox::with(FOLDERS), Sandbox::with(FOLDERS));
    previewed
        .shell("moxml rename lib A.Rig A.Parts.Rig | git apply && moxml rename lib A Z | git apply")
        .succeeds();
    written
        .shell("moxml rename lib A.Rig A.Parts.Rig --write && moxml rename lib A Z --write")
        .succeeds();
    assert_eq!(contents(&previewed.path("lib")), contents(&written.path("lib")));
}

#[test]
fn a_killed_run_leaves_the_old_library_or_the_new() {
    let library = || {
        let sandbox = Sandbox::with(FOLDERS);
        (0..300).for_each(|it| {
            sandbox.write(
                &format!("lib/A/Parts/M{it}.mo"),
                format!("within A.Parts; model M{it} end M{it};"),
            )
        });
        sandbox
    };
    let renamed = library();
    renamed.run("rename lib A.Parts Pieces --write").succeeds();
    let states = [library(), renamed].map(|it| contents(&it.path("lib")));
    for sign in ["lib/A/.moxml-journal", "lib/A/Pieces"] {
        let sandbox = library();
        let mut moxml = Command::new(MOXML);
        let mut run = moxml
            .args(["rename", "lib", "A.Parts", "Pieces", "--write"])
            .current_dir(sandbox.path(""))
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        while !sandbox.path(sign).exists() && run.try_wait().unwrap().is_none() {}
        run.kill().and_then(|()| run.wait()).unwrap();
        sandbox.run("check lib").succeeds();
        assert!(states.contains(&contents(&sandbox.path("lib"))));
    }
}
