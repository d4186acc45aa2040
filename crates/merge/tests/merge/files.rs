//! Whole files: their kinds, encodings and markers.

use expect_test::expect;
use moxml_merge::{Kind, Markers, merge};

use crate::check_file;

#[test]
fn order_keeps_both_additions() {
    check_file(
        Kind::Order,
        ["A\nB\n", "A\nB\nC\nE\n", "B\nD\nE\n"],
        expect![[r#"
            B
            C
            D
            E
        "#]],
    );
}

#[test]
fn order_follows_a_move() {
    check_file(
        Kind::Order,
        ["A\nB\nC", "C\nA\nB", "A\nB\nC\nD"],
        expect![[r#"
            C
            A
            B
            D"#]],
    );
}

#[test]
fn order_with_two_moves_of_one_name() {
    check_file(
        Kind::Order,
        ["A\nB\nC\nD\nE\n", "C\nA\nB\nD\nE\n", "A\nB\nD\nE\nC\n"],
        expect![[r#"
            <<<<<<< ours
            C
            =======
            >>>>>>> theirs
            A
            B
            D
            E
            <<<<<<< ours
            =======
            C
            >>>>>>> theirs
            -- 1: the sides move `C` to different places
            -- 9: the sides move `C` to different places
        "#]],
    );
}

#[test]
fn text_merges_by_lines() {
    check_file(
        Kind::Text,
        ["a\nb\nc\nd\n", "A\nb\nc\nx", "a\nb\nc\ny"],
        expect![[r#"
            A
            b
            c
            <<<<<<< ours
            x
            =======
            y
            >>>>>>> theirs
            -- 4: both sides change these lines
        "#]],
    );
}

#[test]
fn a_side_that_does_not_parse() {
    check_file(
        Kind::Modelica,
        [
            "model M\n  Real a;\n\n  Real b;\nend M;\n",
            "model M\n  Real a\n\n  Real b;\nend M;\n",
            "model M\n  Real a;\n\n  Real c;\nend M;\n",
        ],
        expect![[r#"
            model M
              Real a

              Real c;
            end M;
            -- by lines
        "#]],
    );
}

#[test]
fn both_add_the_file() {
    check_file(
        Kind::Modelica,
        [
            "",
            "within P;\nmodel M\n  Real a = 1;\nend M;\n",
            "within P;\nmodel M\n  Real a = 2;\nend M;\n",
        ],
        expect![[r#"
            within P;
            model M
            <<<<<<< ours
              Real a = 1;
            =======
              Real a = 2;
            >>>>>>> theirs
            end M;
            -- 3: both sides add `M`
        "#]],
    );
}

#[test]
fn both_add_the_file_in_two_layouts() {
    check_file(
        Kind::Modelica,
        ["", "model M\n  Real a=1;\nend M;\n", "model M\n  Real a = 1; // A\nend M;\n"],
        expect![[r#"
            model M
              Real a = 1; // A
            end M;
        "#]],
    );
}

fn clean(kind: Kind, [base, ours, theirs]: [&[u8]; 3]) -> Vec<u8> {
    let merged = merge(kind, base, ours, theirs, &Markers::default());
    assert_eq!(merged.conflicts, []);
    merged.bytes
}

#[test]
fn line_ends_are_merged() {
    let files: [&[u8]; 3] =
        [b"model M\nend M;\n", b"model M\r\nend M;\r\n", b"model M\n  Real x;\nend M;\n"];
    assert_eq!(clean(Kind::Modelica, files), b"model M\r\n  Real x;\r\nend M;\r\n");
    assert_eq!(clean(Kind::Order, [b"A\r\n", b"A\r\nB", b"A\r\nC"]), b"A\r\nB\r\nC");
}

#[test]
fn encodings_are_merged() {
    let latin: [&[u8]; 3] = [b"\xB0\n\na\n", b"-\n\na\n", b"\xB0\n\n\xB5\n"];
    assert_eq!(clean(Kind::Text, latin), b"-\n\n\xB5\n");
    let too_narrow = [b"a\n\nb\n", b"\xB0\n\nb\n".as_slice(), "a\n\nΩ\n".as_bytes()];
    assert_eq!(clean(Kind::Text, too_narrow), "°\n\nΩ\n".as_bytes());
    assert_eq!(clean(Kind::Text, [b"a", b"\xFF\xFEa\0", b"b"]), b"\xFF\xFEb\0");
    assert_eq!(clean(Kind::Text, [b"\xEF\xBB\xBFa", b"a", b"\xEF\xBB\xBFb"]), b"b");
}

#[test]
fn binary_data_keeps_ours() {
    let merged = merge(Kind::Text, b"\0\0\n\na", b"\0\x01\n\na", b"\0\0\n\nb", &Markers::default());
    assert_eq!((merged.bytes.as_slice(), merged.conflicts.len()), (b"\0\x01\n\na".as_slice(), 1));
}

#[test]
fn markers_can_show_the_base() {
    let markers = Markers { size: 3, ours: "a".into(), base: Some("o".into()), theirs: "b".into() };
    let [base, ours, theirs] = [1, 2, 3].map(|it| format!("model M\r\n  R r={it};\r\nend M;"));
    let merged = merge(Kind::Modelica, base.as_ref(), ours.as_ref(), theirs.as_ref(), &markers);
    let conflict = "<<< a\n  R r=2;\n||| o\n  R r=1;\n===\n  R r=3;\n>>> b";
    assert_eq!(crate::text(&merged), format!("model M\n{conflict}\nend M;").replace('\n', "\r\n"));
}
