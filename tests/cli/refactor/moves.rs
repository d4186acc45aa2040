use expect_test::expect;

use super::renames::FOLDERS;
use super::{check, check_text};

#[test]
fn references_keep_their_style() {
    let text = "package A
  package Old
    constant Real g = 9.8;
    model Pipe Real x = g; end Pipe;
    model Near Pipe p; end Near;
  end Old;
  package New
    model There Old.Pipe p; end There;
  end New;
  model Full A.Old.Pipe p; .A.Old.Pipe q; end Full;
  model Plain import A.Old.Pipe; Pipe p; end Plain;
  model Alias import P = A.Old.Pipe; import Top = A; P p; Top.Old.Pipe q; end Alias;
  model Package import A.Old; Old.Pipe p; end Package;
  model Star import A.Old.*; Pipe p; end Star;
  encapsulated model Closed import A.Old; Old.Pipe p; end Closed;
  model Listed
    import A.Old.{Pipe, Near};
    Pipe p;
  end Listed;
end A;";
    check_text(
        text,
        &["rename", "A.Old.Pipe", "A.New.Tube"],
        expect![[r#"
        +++ b/lib/A.mo
        -    model Pipe Real x = g; end Pipe;
        -    model Near Pipe p; end Near;
        +    model Near New.Tube p; end Near;
        -    model There Old.Pipe p; end There;
        +    model There Tube p; end There;
        +    model Tube Real x = Old.g; end Tube;
        -  model Full A.Old.Pipe p; .A.Old.Pipe q; end Full;
        -  model Plain import A.Old.Pipe; Pipe p; end Plain;
        -  model Alias import P = A.Old.Pipe; import Top = A; P p; Top.Old.Pipe q; end Alias;
        -  model Package import A.Old; Old.Pipe p; end Package;
        -  model Star import A.Old.*; Pipe p; end Star;
        -  encapsulated model Closed import A.Old; Old.Pipe p; end Closed;
        +  model Full A.New.Tube p; .A.New.Tube q; end Full;
        +  model Plain import A.New.Tube; Tube p; end Plain;
        +  model Alias import P = A.New.Tube; import Top = A; P p; Top.New.Tube q; end Alias;
        +  model Package import A.Old; A.New.Tube p; end Package;
        +  model Star import A.Old.*; New.Tube p; end Star;
        +  encapsulated model Closed import A.Old; .A.New.Tube p; end Closed;
        -    import A.Old.{Pipe, Near};
        -    Pipe p;
        +    import A.Old.{Near};
        +    import A.New.Tube;
        +    Tube p;
    "#]],
    );
}

#[test]
fn the_text_that_moves_keeps_its_meaning_comments_and_strings() {
    let text = "package A
  package Old
    import U = A.Units;
    type Length = Real;

    // About the pipe
    model Pipe
      U.Mass m;
      Length l;
      annotation(Documentation(info=\"<html>
      as it is
</html>\"));
    end Pipe;  // ends

    model Next end Next;
  end Old;
  package Units type Mass = Real; end Units;
  package Deep
    package New
      type Length = Integer;
    protected
      constant Real secret = 1;
    end New;
  end Deep;
end A;";
    check_text(
        text,
        &["rename", "A.Old.Pipe", "A.Deep.New.Pipe"],
        expect![[r#"
        +++ b/lib/A.mo
        -    // About the pipe
        -    model Pipe
        -      U.Mass m;
        -      Length l;
        -      annotation(Documentation(info="<html>
        -      as it is
        -</html>"));
        -    end Pipe;  // ends
        -
        +
        +      // About the pipe
        +      model Pipe
        +        A.Units.Mass m;
        +        Old.Length l;
        +        annotation(Documentation(info="<html>
        +      as it is
        +</html>"));
        +      end Pipe;  // ends
    "#]],
    );
}

#[test]
fn a_class_is_stored_as_its_new_package_stores_them() {
    check(
        FOLDERS,
        &["rename", "A.Parts.Pipe", "A.Pipe"],
        expect![[r#"
        rename from lib/A/Parts/Pipe.mo
        rename to lib/A/Pipe.mo
        +++ b/lib/A/Pipe.mo
        -within A.Parts;
        +within A;
        -  Real x = g;
        +  Real x = Parts.g;
        +++ b/lib/A/Parts/package.order
        -Pipe
        +++ b/lib/A/Resources/run.mos
        -simulateModel("A.Parts.Pipe");
        +simulateModel("A.Pipe");
        +++ b/lib/A/Rig.mo
        -  Parts.Pipe p;
        +  Pipe p;
        +++ b/lib/A/package.order
        +Pipe
        +++ b/lib/B.mo
        -  model M = A.Parts.Pipe;
        +  model M = A.Pipe;
    "#]],
    );
    let sandbox = check(
        FOLDERS,
        &["rename", "A.Parts", "B.Parts"],
        expect![[r#"
            +++ /dev/null
            -within A.Parts;
            -// Licence
            -model Pipe
            -  Real x = g;
            -end Pipe;
            +++ /dev/null
            -within A;
            -package Parts
            -  constant Real g = 9.8;
            -end Parts;
            +++ /dev/null
            -g
            -Pipe
            +++ b/lib/A/Resources/run.mos
            -simulateModel("A.Parts.Pipe");
            -simulateModel("A.Parts.Pipes", "B.A.Parts.Pipe");
            +simulateModel("B.Parts.Pipe");
            +simulateModel("B.Parts.Pipes", "B.A.Parts.Pipe");
            +++ b/lib/A/Rig.mo
            -  Parts.Pipe p;
            +  B.Parts.Pipe p;
            +++ b/lib/A/package.order
            -Parts
            +++ b/lib/B.mo
            -  model M = A.Parts.Pipe;
            +  model M = B.Parts.Pipe;
            +
            +  package Parts
            +    constant Real g = 9.8;
            +
            +    // Licence
            +    model Pipe
            +      Real x = g;
            +    end Pipe;
            +  end Parts;
            lib/A/Parts/package.mo:2:9: warning[other-library]: `Parts` moves from `A` to `B`: see to the `uses` of both, and to any external code in `Resources`
        "#]],
    );
    assert!(!sandbox.path("lib/A/Parts").exists());
    check(
        FOLDERS,
        &["rename", "B.M", "A.Parts.M"],
        expect![[r#"
            +++ b/lib/A/Parts/M.mo
            +within A.Parts;
            +model M = A.Parts.Pipe;
            +++ b/lib/A/Parts/package.order
            +M
            +++ b/lib/B.mo
            -  model M = A.Parts.Pipe;
            lib/B.mo:2:9: warning[other-library]: `M` moves from `B` to `A`: see to the `uses` of both, and to any external code in `Resources`
        "#]],
    );
    check(
        FOLDERS,
        &["rename", "B", "A.B"],
        expect![[r#"
        +++ b/lib/A/Resources/run.mos
        -simulateModel("A.Parts.Pipes", "B.A.Parts.Pipe");
        +simulateModel("A.Parts.Pipes", "A.B.A.Parts.Pipe");
        +++ b/lib/A/package.order
        +B
        rename from lib/B.mo
        rename to lib/A/B.mo
        +++ b/lib/A/B.mo
        +within A;
    "#]],
    );
}

#[test]
fn a_move_that_cannot_keep_the_meaning_is_refused() {
    let text = "package A
  package P
    model UsesSecret Real x = secret; end UsesSecret;
    model Gain end Gain;
  protected
    constant Real secret = 1;
  end P;
  package Medium
    constant Real T = 1;
    function f output Real y = T; algorithm end f;
    replaceable model R end R;
  end Medium;
  package Hot = Medium(T=2);
  model Gain end Gain;
  package Q model M Gain g; end M; end Q;
end A;";
    check_text(
        text,
        &["rename", "A.P.UsesSecret", "A.UsesSecret"],
        expect![[r#"
        lib/A.mo:3:31: error[illegal-move]: `P.secret` is protected, and so could not be named from here
    "#]],
    );
    check_text(
        text,
        &["rename", "A.Medium.f", "A.f"],
        expect![[r#"
        lib/A.mo:10:32: error[illegal-move]: `f` would no longer follow what `A.Hot` makes of `T`
    "#]],
    );
    check_text(
        text,
        &["rename", "A.Medium.R", "A.R"],
        expect![[r#"
        lib/A.mo:11:23: error[illegal-move]: the prefixes of `R` tie it to the class that it is in
    "#]],
    );
    check_text(
        text,
        &["rename", "A.Medium.T", "A.T"],
        expect![[r#"
        lib/A.mo:9:19: error[illegal-move]: only classes can move, and this is none
    "#]],
    );
    check_text(
        text,
        &["rename", "A.P.Gain", "A.Q.Gain"],
        expect![[r#"
        lib/A.mo:15:21: error[changed-meaning]: `Gain` would come to mean something else
    "#]],
    );
    check_text(
        text,
        &["rename", "A.Q", "A.Q.M.Q"],
        expect![[r#"
        lib/A.mo:15:11: error[illegal-move]: `Q` cannot move into itself
    "#]],
    );
    check_text(
        text,
        &["rename", "A.Q", "A.Mediun.Q"],
        expect![[r#"
        error: there is no class or component with the full name `A.Mediun`; did you mean `A.Medium`?
    "#]],
    );
}

#[test]
fn a_link_to_a_file_follows_the_file() {
    let links = r#"within A; model Doc
  String a = "modelica://A/Parts/t.txt";
  String b = "modelica://A.Parts/t.txt";
  String c = "modelica://A.Parts.Pipe/t.txt";
end Doc;"#;
    let more = [
        ("lib/A/Doc.mo", links),
        ("lib/A/Parts/t.txt", ""),
        ("lib/A/Sub/package.mo", "within A; package Sub end Sub;"),
    ];
    let after = |names: &str| {
        let sandbox = crate::sandbox::Sandbox::with(&[FOLDERS, &more].concat());
        sandbox.run(&format!("rename lib {names} --write")).succeeds();
        Vec::from_iter(sandbox.read("lib/A/Doc.mo").split('"').skip(1).step_by(2)).join(" ") + "\n"
    };
    expect![[r#"
        modelica://A/Bits/t.txt modelica://A.Bits/t.txt modelica://A.Bits.Pipe/t.txt
        modelica://A/Sub/Parts/t.txt modelica://A.Sub.Parts/t.txt modelica://A.Sub.Parts.Pipe/t.txt
        modelica://A/Parts/t.txt modelica://A.Parts/t.txt modelica://A.Parts/t.txt
    "#]]
    .assert_eq(&["A.Parts Bits", "A.Parts A.Sub.Parts", "A.Parts.Pipe A.Pipe"].map(after).concat());
}
