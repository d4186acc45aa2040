use expect_test::{Expect, expect};

use super::check;
use crate::sandbox::Sandbox;

/// The new version. Its script says what the old one was like.
const LIBRARY: &str = r#"package L
  package Units type Length = Real; type Mass = Real; end Units;
  package Tools function toFoot input Real m; output Real y = m; algorithm end toFoot; end Tools;
  connector Port Real p; flow Real q; end Port;
  model Pipe
    parameter Real length = 1, k1 = 0, k2 = 0;
    parameter Boolean heated = false, usePort = false;
    Port port;
  end Pipe;
  model Duct extends Pipe; end Duct;
  model Plant Pipe pipe; end Plant;
  partial package Medium replaceable model Properties Real Rs; end Properties; end Medium;
  annotation(version="2", conversion(noneFromVersion="1.9", from(version={"1", "1.1"}, script="modelica://L/to2.mos")));
end L;"#;

#[track_caller]
fn upgrade(script: &str, members: &str, expected: Expect) {
    let user = format!("package U\n{members}\n  annotation(uses(L(version=\"1\")));\nend U;\n");
    let files = [("new/L/package.mo", LIBRARY), ("new/L/to2.mos", script), ("lib/U.mo", &user)];
    check(&files, &["upgrade", "--to", "new/L"], expected);
}

#[test]
fn classes_are_converted_through_every_import_and_alias() {
    let script = r#"// The longer path wins.
convertClass("L.SI", "L.Units")
convertClass("L.SI.Conversions", /* moved out */ "L.Tools");
convertClass({"L.Temp.Tube", "L.Temp.Channel"}, {"L.Pipe", "L.Duct"})"#;
    let members = r#"  model Full L.SI.Length x = L.SI.Conversions.toFoot(1); end Full;
  model Plain import L.SI; SI.Length x = SI.Conversions.toFoot(1); end Plain;
  model Alias import S = L.SI; S.Length x; end Alias;
  model Taken import L.SI; type Units = Real; SI.Length x; end Taken;
  model Star import L.SI.*; Length x = Conversions.toFoot(1); end Star;
  model Listed import L.SI.{Length, Conversions}; Length x = Conversions.toFoot(1); end Listed;
  encapsulated model Gone
    import L.Temp;
    Temp.Tube t;
  end Gone;
  model Short package S = L.SI; S.Length x = S.Conversions.toFoot(1); end Short;
  model Own package L model SI end SI; end L; L.SI x; end Own;
  model Doc annotation(Documentation(info="<a href=\"modelica://L.SI.Mass\">L.SI.Mass</a>")); end Doc;"#;
    upgrade(
        script,
        members,
        expect![[r#"
        +++ b/lib/U.mo
        -  model Full L.SI.Length x = L.SI.Conversions.toFoot(1); end Full;
        -  model Plain import L.SI; SI.Length x = SI.Conversions.toFoot(1); end Plain;
        -  model Alias import S = L.SI; S.Length x; end Alias;
        -  model Taken import L.SI; type Units = Real; SI.Length x; end Taken;
        -  model Star import L.SI.*; Length x = Conversions.toFoot(1); end Star;
        -  model Listed import L.SI.{Length, Conversions}; Length x = Conversions.toFoot(1); end Listed;
        +  model Full L.Units.Length x = L.Tools.toFoot(1); end Full;
        +  model Plain import L.Units; Units.Length x = L.Tools.toFoot(1); end Plain;
        +  model Alias import S = L.Units; S.Length x; end Alias;
        +  model Taken import SI = L.Units; type Units = Real; SI.Length x; end Taken;
        +  model Star import L.Units.*; Length x = L.Tools.toFoot(1); end Star;
        +  model Listed import L.Units.Length; import L.Tools; Length x = Tools.toFoot(1); end Listed;
        -    import L.Temp;
        -    Temp.Tube t;
        +    .L.Pipe t;
        -  model Short package S = L.SI; S.Length x = S.Conversions.toFoot(1); end Short;
        +  model Short package S = L.Units; S.Length x = L.Tools.toFoot(1); end Short;
        -  model Doc annotation(Documentation(info="<a href=\"modelica://L.SI.Mass\">L.SI.Mass</a>")); end Doc;
        -  annotation(uses(L(version="1")));
        +  model Doc annotation(Documentation(info="<a href=\"modelica://L.Units.Mass\">L.SI.Mass</a>")); end Doc;
        +  annotation(uses(L(version="2")));
    "#]],
    );
}

#[test]
fn elements_are_converted_through_inheritance_and_redeclarations() {
    let script = r#"convertClass("L.Tube", "L.Pipe")
convertElement("L.Tube", {"len", "k1", "k2", "flange.pressure"}, {"length", "k2", "k1", "port.p"})
convertElement("L.Plant", "tube", "pipe")
convertElement("L.Tools.toFoot", "metres", "m")
convertElement("L.Medium", "BaseProperties", "Properties")
convertElement("L.Medium.BaseProperties", "R", "Rs")"#;
    let members = r#"  model Heir extends L.Tube(len=2, k1=1); Real x = len*k2 + flange.pressure; end Heir;
  model User Heir h(len(min=0)); Real len = L.Tools.toFoot(metres=h.len); end User;
  model Same L.Pipe p(k1=1); end Same;
  model Deep L.Plant plant(tube.len=1); Real x = plant.tube.len; end Deep;
  package Air
    extends L.Medium;
    redeclare model extends BaseProperties equation R = 1; end BaseProperties;
  end Air;
  model Gas Air.BaseProperties b; Real r = b.R; end Gas;"#;
    upgrade(
        script,
        members,
        expect![[r#"
        +++ b/lib/U.mo
        -  model Heir extends L.Tube(len=2, k1=1); Real x = len*k2 + flange.pressure; end Heir;
        -  model User Heir h(len(min=0)); Real len = L.Tools.toFoot(metres=h.len); end User;
        +  model Heir extends L.Pipe(length=2, k2=1); Real x = length*k1 + port.p; end Heir;
        +  model User Heir h(length(min=0)); Real len = L.Tools.toFoot(m=h.length); end User;
        -  model Deep L.Plant plant(tube.len=1); Real x = plant.tube.len; end Deep;
        +  model Deep L.Plant plant(pipe.length=1); Real x = plant.pipe.length; end Deep;
        -    redeclare model extends BaseProperties equation R = 1; end BaseProperties;
        +    redeclare model extends Properties equation Rs = 1; end Properties;
        -  model Gas Air.BaseProperties b; Real r = b.R; end Gas;
        -  annotation(uses(L(version="1")));
        +  model Gas Air.Properties b; Real r = b.Rs; end Gas;
        +  annotation(uses(L(version="2")));
    "#]],
    );
}

#[test]
fn modifiers_are_rewritten_added_and_removed() {
    let script = r#"convertClass("L.HeatedPipe", "L.Duct")
convertModifiers("L.HeatedPipe", fill("", 0), {"heated=true"})
convertModifiers("L.Pipe", {"a=2", "b=0"}, {"k1=%a%*%b%", "k2=%a%"}, simplify=true)
convertModifiers("L.Pipe", {"cold"}, {"heated=not %cold%"})
convertModifiers("L.Pipe", {"len"}, {"length"})
convertModifiers("L.Pipe", {"colour"}, fill("", 0))
convertElement("L.Pipe", "shade", "")
convertModifiers("L.Duct", {"cardinality(port)=1"}, {"usePort=true"})"#;
    let members = r#"  model M
    L.HeatedPipe h1, h2(length=2), h3(heated=false), h4[2];
    L.Pipe p1(a=3), p2(final b=1 + 1, a=4), p3(cold=1 > 2 "Why"), p4(len(min=0)=1);
    L.Pipe p5(colour=1), p6(
      colour=1,
      length=2, // kept
      shade=3);
    L.Pipe p7(cold=true, heated=true);
    L.Duct free, used;
  equation
    connect(used.port, p1.port);
  end M;
  model N extends M(p1.colour=2, p5(cold=true)); end N;"#;
    upgrade(
        script,
        members,
        expect![[r#"
            +++ b/lib/U.mo
            -    L.HeatedPipe h1, h2(length=2), h3(heated=false), h4[2];
            -    L.Pipe p1(a=3), p2(final b=1 + 1, a=4), p3(cold=1 > 2 "Why"), p4(len(min=0)=1);
            -    L.Pipe p5(colour=1), p6(
            -      colour=1,
            -      length=2, // kept
            -      shade=3);
            -    L.Pipe p7(cold=true, heated=true);
            -    L.Duct free, used;
            +    L.Duct h1(heated=true), h2(length=2, heated=true), h3(heated=false), h4[2](each heated=true);
            +    L.Pipe p1(k1=0, k2=3), p2(final k1=4*(1 + 1), k2=4), p3(heated=not (1 > 2) "Why"), p4(length(min=0)=1);
            +    L.Pipe p5, p6(
            +      length=2 // kept
            +      );
            +    L.Pipe p7(heated=true);
            +    L.Duct free, used(usePort=true);
            -  model N extends M(p1.colour=2, p5(cold=true)); end N;
            -  annotation(uses(L(version="1")));
            +  model N extends M(p5(heated=not true)); end N;
            +  annotation(uses(L(version="2")));
            lib/U.mo:9:15: warning[conversion]: the conversion gives `heated=not true`, but `heated` has a value already, which stays
        "#]],
    );
}

#[test]
fn a_condition_chooses_the_class_and_a_message_is_passed_on() {
    let script = r#"convertClassIf("L.Old", "shape", "Shapes.square", "L.Duct")
convertClass("L.Old", "L.Pipe")
convertMessage("L.Pump", "Use a fan.")
convertMessage("L.Pipe", "It is always round.", "shape")"#;
    let members = "  model M
    L.Old a(shape=L.Shapes.square, length=1);
    L.Old b;
    L.Pump c;
    L.Pipe d(shape=1);
    L.Forgotten e;
  end M;";
    upgrade(
        script,
        members,
        expect![[r#"
            +++ b/lib/U.mo
            -    L.Old a(shape=L.Shapes.square, length=1);
            -    L.Old b;
            +    L.Duct a(length=1);
            +    L.Pipe b;
            -  annotation(uses(L(version="1")));
            +  annotation(uses(L(version="2")));
            lib/U.mo:5:5: warning[conversion]: `L.Pump`: Use a fan.
            lib/U.mo:6:14: warning[conversion]: `L.Pipe.shape`: It is always round.
            lib/U.mo:7:7: warning[unresolved-name]: `L` has no element `Forgotten`
        "#]],
    );
}

#[test]
fn versions_are_chained() {
    let library = r#"package L
  model Third parameter Real c; end Third;
  annotation(version="4", conversion(
    from(version="1", to="2", script="a.mos"),
    from(version="2", script="Convert_from_2_to_3.0.mos"),
    from(version="3", change={convertElement("L.Third", "b", "c")})));
end L;"#;
    let files = [
        ("new/L/package.mo", library),
        (
            "new/L/a.mos",
            "convertClass(\"L.First\", \"L.Second\"); convertModifiers(\"L.First\", {\"z\"}, {\"a=-%z%\"});",
        ),
        (
            "new/L/Convert_from_2_to_3.0.mos",
            "convertClass(\"L.Second\", \"L.Third\"); convertElement(\"L.Second\", \"a\", \"b\");",
        ),
        ("lib/U.mo", "model U\n  L.First x(z=1);\n  annotation(uses(L(version=\"1\")));\nend U;\n"),
        ("lib/V.mo", "model V\n  L.Third x(b=1);\n  annotation(uses(L(version=\"3\")));\nend V;\n"),
    ];
    check(
        &files,
        &["upgrade", "--to", "new"],
        expect![[r#"
        +++ b/lib/U.mo
        -  L.First x(z=1);
        -  annotation(uses(L(version="1")));
        +  L.Third x(c=-1);
        +  annotation(uses(L(version="4")));
        +++ b/lib/V.mo
        -  L.Third x(b=1);
        -  annotation(uses(L(version="3")));
        +  L.Third x(c=1);
        +  annotation(uses(L(version="4")));
    "#]],
    );
}

#[test]
fn a_faulty_script_is_an_error_at_its_place() {
    upgrade(
        "convertClass(\"L.A\", \"L.B\")\nconvertClass(\"L.A\", \"L.C\")",
        "",
        expect![[r#"
            new/L/to2.mos:2:1: error[conversion]: `L.A` is converted both to `L.B` and to `L.C`
        "#]],
    );
    upgrade(
        "convertClass(\"L.A\" \"L.B\")",
        "",
        expect![[r#"
            new/L/to2.mos:1:20: error[conversion]: expected `)`
        "#]],
    );
    upgrade(
        "converClass(\"L.A\", \"L.B\")",
        "",
        expect![[r#"
            new/L/to2.mos:1:1: error[conversion]: `converClass` is no conversion rule
        "#]],
    );
    upgrade(
        "convertClass(\"L.A\", \"L.B x; Real\")",
        "",
        expect![[r#"
            new/L/to2.mos:1:1: error[conversion]: `L.B x; Real` is no Modelica name
        "#]],
    );
}

#[test]
fn the_version_in_use_must_be_known() {
    let user = |version| format!("model U annotation(uses(L(version=\"{version}\"))); end U;");
    let sandbox = Sandbox::with(&[("L.mo", LIBRARY), ("None.mo", "model None end None;")]);
    sandbox.run("upgrade None.mo --to L.mo").fails_with(2, "give it with `--from`");
    for (version, message) in [("0.5", "no conversion from version 0.5"), ("3", "is older than")] {
        sandbox.pipe("upgrade - --to L.mo", user(version).as_bytes()).fails_with(2, message);
    }
    assert_eq!(
        sandbox.pipe("upgrade - --to L.mo --write", user("1.9").as_bytes()).succeeds(),
        user("2").as_bytes()
    );
}

#[test]
fn a_new_name_hides_nothing() {
    let script = r#"convertElement("L.Pipe", "len", "length")"#;
    upgrade(
        script,
        "  constant Real length = 2;\n  model M extends L.Pipe(len=length); Real r = len/length; end M;",
        expect![[r#"
            +++ b/lib/U.mo
            -  model M extends L.Pipe(len=length); Real r = len/length; end M;
            -  annotation(uses(L(version="1")));
            +  model M extends L.Pipe(length=U.length); Real r = length/U.length; end M;
            +  annotation(uses(L(version="2")));
        "#]],
    );
    upgrade(
        script,
        "  model M extends L.Pipe; Real r = sum(len*length for length in 1:2); end M;",
        expect![[r#"
            lib/U.mo:2:40: error[changed-meaning]: `len` is now called `length`, like the index of this loop: rename the index first
        "#]],
    );
}

#[test]
fn a_rule_respects_the_values_that_the_user_gave_elsewhere() {
    let script = r#"convertModifiers("L.Pipe", {"a=0", "b=0"}, {"k1=%a%*%b%", "k2=%b%"})
convertModifiers("L.Duct", fill("", 0), {"length=7"})"#;
    let members = r#"  model M L.Pipe p(a=2, b=3); replaceable L.Duct d(length=9); end M;
  model N extends M(p(b=5), redeclare L.Duct d); end N;
  model Far parameter Real x = 1; L.Pipe p(a=x); end Far;
  model Near extends Far(p.b=5); end Near;
  model Odd
    L.Pipe p(a(min=0)=1 "A", b=break), q[2](each a=1, b={1, 2});
  end Odd;"#;
    upgrade(
        script,
        members,
        expect![[r#"
        +++ b/lib/U.mo
        -  model M L.Pipe p(a=2, b=3); replaceable L.Duct d(length=9); end M;
        -  model N extends M(p(b=5), redeclare L.Duct d); end N;
        -  model Far parameter Real x = 1; L.Pipe p(a=x); end Far;
        +  model M L.Pipe p(k1=2*3, k2=3); replaceable L.Duct d(length=9); end M;
        +  model N extends M(p(k1=2*5, k2=5), redeclare L.Duct d); end N;
        +  model Far parameter Real x = 1; L.Pipe p(k1=x*0, k2=0); end Far;
        -    L.Pipe p(a(min=0)=1 "A", b=break), q[2](each a=1, b={1, 2});
        +    L.Pipe p(k1=break, k2=break), q[2](each a=1, b={1, 2});
        -  annotation(uses(L(version="1")));
        +  annotation(uses(L(version="2")));
        lib/U.mo:5:26: warning[conversion]: this is not converted to `k1=%a%*%b%`: `a` has its value in another scope
        lib/U.mo:7:14: warning[conversion]: the conversion to `k1=break, k2=break` has no place for `a.min`
        lib/U.mo:7:45: warning[conversion]: this is not converted to `k1=%a%*%b%`: only some of its values are given with `each`
    "#]],
    );
}
