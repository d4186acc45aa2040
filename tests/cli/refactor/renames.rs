use expect_test::expect;

use super::{check, check_text};
use crate::sandbox::{Sandbox, contents};

#[test]
fn a_class_is_renamed_in_every_kind_of_reference() {
    let text = r#"package A
  package Parts
    model Pipe "Pipe" Real x; end Pipe;  // Pipe
  end Parts;
  model Plain import A.Parts.Pipe; Pipe p; end Plain;
  model Alias import Pipe = A.Parts.Pipe; Pipe p; end Alias;
  model Listed import A.Parts.{Pipe}; Pipe p; end Listed;
  model Star import A.Parts.*; extends Pipe; end Star;
  model Choice
    replaceable Parts.Pipe p constrainedby .A.Parts.Pipe
      annotation(choices(choice(redeclare A.Parts.Pipe p)));
    annotation(Documentation(info="<a href=\"modelica://A.Parts.Pipe#top\">Pipe</a>"));
  end Choice;
  model Other model Pipe end Pipe; Pipe p; end Other;
end A;"#;
    check_text(
        text,
        &["rename", "A.Parts.Pipe", "Tube"],
        expect![[r#"
        +++ b/lib/A.mo
        -    model Pipe "Pipe" Real x; end Pipe;  // Pipe
        +    model Tube "Pipe" Real x; end Tube;  // Pipe
        -  model Plain import A.Parts.Pipe; Pipe p; end Plain;
        -  model Alias import Pipe = A.Parts.Pipe; Pipe p; end Alias;
        -  model Listed import A.Parts.{Pipe}; Pipe p; end Listed;
        -  model Star import A.Parts.*; extends Pipe; end Star;
        +  model Plain import A.Parts.Tube; Tube p; end Plain;
        +  model Alias import Pipe = A.Parts.Tube; Pipe p; end Alias;
        +  model Listed import A.Parts.{Tube}; Tube p; end Listed;
        +  model Star import A.Parts.*; extends Tube; end Star;
        -    replaceable Parts.Pipe p constrainedby .A.Parts.Pipe
        -      annotation(choices(choice(redeclare A.Parts.Pipe p)));
        -    annotation(Documentation(info="<a href=\"modelica://A.Parts.Pipe#top\">Pipe</a>"));
        +    replaceable Parts.Tube p constrainedby .A.Parts.Tube
        +      annotation(choices(choice(redeclare A.Parts.Tube p)));
        +    annotation(Documentation(info="<a href=\"modelica://A.Parts.Tube#top\">Pipe</a>"));
    "#]],
    );
}

#[test]
fn a_component_is_renamed_in_heirs_modifiers_and_icons() {
    let text = r#"package A
  model Base
    replaceable parameter Real k = 1 annotation(Dialog(enable=k > 0));
    annotation(Icon(graphics={Text(textString="k=%k %{k}")}));
  end Base;
  model Heir extends Base(k=2); Real y = sum(k for k in 1:2) + k; end Heir;
  model New extends Base; redeclare parameter Real k = 3; end New;
  model User Heir h(k(min=0)); New n(k=h.k); Real k; end User;
end A;"#;
    check_text(
        text,
        &["rename", "A.Heir.k", "gain"],
        expect![[r#"
        +++ b/lib/A.mo
        -    replaceable parameter Real k = 1 annotation(Dialog(enable=k > 0));
        -    annotation(Icon(graphics={Text(textString="k=%k %{k}")}));
        +    replaceable parameter Real gain = 1 annotation(Dialog(enable=gain > 0));
        +    annotation(Icon(graphics={Text(textString="k=%gain %{gain}")}));
        -  model Heir extends Base(k=2); Real y = sum(k for k in 1:2) + k; end Heir;
        -  model New extends Base; redeclare parameter Real k = 3; end New;
        -  model User Heir h(k(min=0)); New n(k=h.k); Real k; end User;
        +  model Heir extends Base(gain=2); Real y = sum(k for k in 1:2) + gain; end Heir;
        +  model New extends Base; redeclare parameter Real gain = 3; end New;
        +  model User Heir h(gain(min=0)); New n(gain=h.gain); Real k; end User;
    "#]],
    );
}

#[test]
fn literals_and_arguments_are_renamed() {
    let text = "package A
  type E = enumeration(on, off);
  function f input Real u; output Real y; external \"C\" y = f(u); end f;
  constant E e = E.on;
  constant Real x = f(u=1);
end A;";
    check_text(
        text,
        &["rename", "A.E.on", "open"],
        expect![[r#"
        +++ b/lib/A.mo
        -  type E = enumeration(on, off);
        +  type E = enumeration(open, off);
        -  constant E e = E.on;
        +  constant E e = E.open;
    "#]],
    );
    check_text(
        text,
        &["rename", "A.f.u", "v"],
        expect![[r#"
        +++ b/lib/A.mo
        -  function f input Real u; output Real y; external "C" y = f(u); end f;
        +  function f input Real v; output Real y; external "C" y = f(v); end f;
        -  constant Real x = f(u=1);
        +  constant Real x = f(v=1);
    "#]],
    );
}

#[test]
fn what_is_one_element_is_renamed_as_one() {
    let text = "package A
  model World end World;
  model Part outer World world; end Part;
  model Rig inner World world; Part part; end Rig;
  model First parameter Real m = 1; end First;
  model Second parameter Real m = 1; end Second;
  model Both extends First; extends Second; end Both;
  partial package Medium replaceable record State end State; end Medium;
  package Air extends Medium; redeclare record extends State end State; end Air;
end A;";
    check_text(
        text,
        &["rename", "A.Rig.world", "earth"],
        expect![[r#"
        +++ b/lib/A.mo
        -  model Part outer World world; end Part;
        -  model Rig inner World world; Part part; end Rig;
        +  model Part outer World earth; end Part;
        +  model Rig inner World earth; Part part; end Rig;
    "#]],
    );
    check_text(
        text,
        &["rename", "A.First.m", "mass"],
        expect![[r#"
        +++ b/lib/A.mo
        -  model First parameter Real m = 1; end First;
        -  model Second parameter Real m = 1; end Second;
        +  model First parameter Real mass = 1; end First;
        +  model Second parameter Real mass = 1; end Second;
    "#]],
    );
    check_text(
        text,
        &["rename", "A.Air.State", "Point"],
        expect![[r#"
        +++ b/lib/A.mo
        -  partial package Medium replaceable record State end State; end Medium;
        -  package Air extends Medium; redeclare record extends State end State; end Air;
        +  partial package Medium replaceable record Point end Point; end Medium;
        +  package Air extends Medium; redeclare record extends Point end Point; end Air;
    "#]],
    );
}

#[test]
fn what_must_match_by_name_is_renamed_only_on_request() {
    let text = "package A
  connector Plus Real v; flow Real i; end Plus;
  connector Minus Real v; flow Real i; end Minus;
  model M Plus p; Minus n; equation connect(p, n); end M;
  model Slot Real x; end Slot;
  model Fit Real x; end Fit;
  model Holder replaceable Slot s; end Holder;
  model Filled = Holder(redeclare Fit s);
  connector In = input Real;
  expandable connector Bus Real speed; end Bus;
  expandable connector Empty end Empty;
  model Reader Empty bus; In u; equation connect(bus.speed, u); end Reader;
end A;";
    check_text(
        text,
        &["rename", "A.Plus.v", "u"],
        expect![[r#"
        lib/A.mo:4:37: error[name-mismatch]: `A.Plus.v` and `A.Minus.v` must have the same name here
    "#]],
    );
    check_text(
        text,
        &["rename", "A.Plus.v", "u", "--together"],
        expect![[r#"
        +++ b/lib/A.mo
        -  connector Plus Real v; flow Real i; end Plus;
        -  connector Minus Real v; flow Real i; end Minus;
        +  connector Plus Real u; flow Real i; end Plus;
        +  connector Minus Real u; flow Real i; end Minus;
    "#]],
    );
    check_text(
        text,
        &["rename", "A.Fit.x", "y"],
        expect![[r#"
            lib/A.mo:8:35: error[name-mismatch]: `A.Slot.x` and `A.Fit.x` must have the same name here
        "#]],
    );
    check_text(
        text,
        &["rename", "A.Bus.speed", "w"],
        expect![[r#"
        lib/A.mo:12:54: error[name-mismatch]: `speed` is matched by name with the members of other expandable connectors
    "#]],
    );
    check_text(
        text,
        &["rename", "A.Bus.speed", "w", "--together"],
        expect![[r#"
        +++ b/lib/A.mo
        -  expandable connector Bus Real speed; end Bus;
        +  expandable connector Bus Real w; end Bus;
        -  model Reader Empty bus; In u; equation connect(bus.speed, u); end Reader;
        +  model Reader Empty bus; In u; equation connect(bus.w, u); end Reader;
    "#]],
    );
}

#[test]
fn a_clash_or_a_change_of_meaning_is_refused() {
    let text = "package A
  constant Real g = 9.8;
  model Base Real x = g; end Base;
  model Other Real y; end Other;
  model Heir extends Base; extends Other; Real z[2] = {x for i in 1:2}; end Heir;
  function f input Real u; output Real y; external \"C\"; end f;
end A;";
    let refusals = [
        ("A.Base", "Other"),
        ("A.Base.x", "z"),
        ("A.Base.x", "y"),
        ("A.Base.x", "g"),
        ("A.g", "x"),
        ("A.Base.x", "i"),
        ("A.f", "h"),
        ("A.Base", "end"),
        ("A.Base", "Real"),
        ("A.Bsae", "B"),
        ("A.Base.x.start", "s"),
    ];
    let sandbox = Sandbox::with(&[("A.mo", text)]);
    let message = |(old, new)| {
        let outcome = sandbox.run(&format!("rename A.mo {old} {new} --write"));
        format!("{} {}\n", outcome.code.unwrap(), outcome.stderr.lines().next().unwrap())
    };
    expect![[r#"
        1 A.mo:4:9: error[name-clash]: `A.Other` exists already
        1 A.mo:5:48: error[name-clash]: `A.Heir` would have two elements called `z`
        1 A.mo:5:9: error[name-clash]: `A.Heir` would have two elements called `y`
        1 A.mo:3:23: error[changed-meaning]: `g` would come to mean something else
        1 A.mo:3:23: error[changed-meaning]: `g` would come to mean something else
        1 A.mo:5:56: error[changed-meaning]: `x` would come to mean something else
        1 A.mo:6:12: error[changed-meaning]: `f` calls the external function of its own name: write that call out first
        2 error: `end` is no Modelica name
        1 A.mo:3:9: error[illegal-name]: the name `Real` has a meaning in the language
        2 error: there is no class or component with the full name `A.Bsae`; did you mean `A.Base`?
        2 error: `A.Base.x.start` is part of the language
    "#]].assert_eq(&refusals.map(message).concat());
    assert_eq!(sandbox.read("A.mo"), text);
}

pub(super) const FOLDERS: &[(&str, &str)] = &[
    ("lib/A/package.mo", "within;\npackage A\n  annotation(version=\"1\");\nend A;\n"),
    ("lib/A/package.order", "Parts\nRig\n"),
    ("lib/A/Parts/package.mo", "within A;\npackage Parts\n  constant Real g = 9.8;\nend Parts;\n"),
    ("lib/A/Parts/package.order", "g\nPipe\n"),
    ("lib/A/Parts/Pipe.mo", "within A.Parts;\n// Licence\nmodel Pipe\n  Real x = g;\nend Pipe;\n"),
    ("lib/A/Rig.mo", "within A;\nmodel Rig\n  Parts.Pipe p;\nend Rig;\n"),
    (
        "lib/A/Resources/run.mos",
        "simulateModel(\"A.Parts.Pipe\");\nsimulateModel(\"A.Parts.Pipes\", \"B.A.Parts.Pipe\");\n",
    ),
    (
        "lib/B.mo",
        "package B\n  model M = A.Parts.Pipe;\n  annotation(uses(A(version=\"1\")));\nend B;\n",
    ),
];

#[test]
fn files_orders_scripts_and_other_libraries_follow() {
    let sandbox = check(
        FOLDERS,
        &["rename", "A.Parts", "Pieces"],
        expect![[r#"
        rename from lib/A/Parts/Pipe.mo
        rename to lib/A/Pieces/Pipe.mo
        +++ b/lib/A/Pieces/Pipe.mo
        -within A.Parts;
        +within A.Pieces;
        rename from lib/A/Parts/package.mo
        rename to lib/A/Pieces/package.mo
        +++ b/lib/A/Pieces/package.mo
        -package Parts
        +package Pieces
        -end Parts;
        +end Pieces;
        rename from lib/A/Parts/package.order
        rename to lib/A/Pieces/package.order
        +++ b/lib/A/Resources/run.mos
        -simulateModel("A.Parts.Pipe");
        -simulateModel("A.Parts.Pipes", "B.A.Parts.Pipe");
        +simulateModel("A.Pieces.Pipe");
        +simulateModel("A.Pieces.Pipes", "B.A.Parts.Pipe");
        +++ b/lib/A/Rig.mo
        -  Parts.Pipe p;
        +  Pieces.Pipe p;
        +++ b/lib/A/package.order
        -Parts
        +Pieces
        +++ b/lib/B.mo
        -  model M = A.Parts.Pipe;
        +  model M = A.Pieces.Pipe;
    "#]],
    );
    sandbox.run("rename lib/A/Rig.mo A.Pieces Parts --with lib/B.mo --write").succeeds();
    assert_eq!(contents(&sandbox.path("lib")), contents(&Sandbox::with(FOLDERS).path("lib")));
    check(
        FOLDERS,
        &["rename", "A", "Z"],
        expect![[r#"
        rename from lib/A/Parts/Pipe.mo
        rename to lib/Z/Parts/Pipe.mo
        +++ b/lib/Z/Parts/Pipe.mo
        -within A.Parts;
        +within Z.Parts;
        rename from lib/A/Parts/package.mo
        rename to lib/Z/Parts/package.mo
        +++ b/lib/Z/Parts/package.mo
        -within A;
        +within Z;
        rename from lib/A/Parts/package.order
        rename to lib/Z/Parts/package.order
        rename from lib/A/Resources/run.mos
        rename to lib/Z/Resources/run.mos
        +++ b/lib/Z/Resources/run.mos
        -simulateModel("A.Parts.Pipe");
        -simulateModel("A.Parts.Pipes", "B.A.Parts.Pipe");
        +simulateModel("Z.Parts.Pipe");
        +simulateModel("Z.Parts.Pipes", "B.A.Parts.Pipe");
        rename from lib/A/Rig.mo
        rename to lib/Z/Rig.mo
        +++ b/lib/Z/Rig.mo
        -within A;
        +within Z;
        rename from lib/A/package.mo
        rename to lib/Z/package.mo
        +++ b/lib/Z/package.mo
        -package A
        +package Z
        -end A;
        +end Z;
        rename from lib/A/package.order
        rename to lib/Z/package.order
        +++ b/lib/B.mo
        -  model M = A.Parts.Pipe;
        -  annotation(uses(A(version="1")));
        +  model M = Z.Parts.Pipe;
        +  annotation(uses(Z(version="1")));
    "#]],
    );
}

#[test]
fn the_folder_of_a_repository_keeps_its_name() {
    let sandbox = Sandbox::with(&[("A/package.mo", "package A end A;"), ("A/.git/HEAD", "")]);
    sandbox.run("rename A A B --write").succeeds();
    assert_eq!(sandbox.read("A/package.mo"), "package B end B;");
}

#[test]
fn a_library_on_the_search_path_is_not_changed() {
    Sandbox::with(FOLDERS)
        .run("rename lib/B.mo A.Rig Stand -L lib/A")
        .fails_with(1, "not among those to change");
}

#[test]
fn a_broken_file_that_may_hold_a_reference_stops_it() {
    let sandbox = Sandbox::with(
        &[FOLDERS, &[("lib/A/Half.mo", "within A; model Half Rig r end Half;")]].concat(),
    );
    sandbox.run("rename lib A.Rig Stand").fails_with(1, "Half.mo:1:28: error[syntax]");
    sandbox.run("rename lib A.Parts.g gravity").succeeds();
}

#[test]
fn recorded_renames_carry_a_user_to_the_new_version() {
    let user = "model U\n  extends A.Parts.Pipe(x(start=1));\n  A.Rig rig;\n  Real y = x + rig.p.x;\nend U;\n";
    let sandbox = Sandbox::with(&[FOLDERS, &[("U.mo", user)]].concat());
    for names in [
        "A.Parts.Pipe Tube",
        "A.Parts.Tube.x y1",
        "A.Parts Pieces",
        "A.Pieces.Tube.y1 level",
        "A.Pieces.Tube A.Duct",
    ] {
        sandbox
            .run(&format!("rename lib {names} --conversion-script lib/A/Resources/to2.mos --write"))
            .succeeds();
    }
    expect![[r#"
        convertClass("A.Parts.Pipe", "A.Duct");
        convertElement("A.Parts.Pipe", "x", "level");
        convertElement("B.M", "x", "level");
        convertClass("A.Parts", "A.Pieces");
    "#]]
    .assert_eq(&sandbox.read("lib/A/Resources/to2.mos"));
    let upgraded = sandbox.run("upgrade U.mo --to lib/A --script lib/A/Resources/to2.mos --write");
    assert_eq!(upgraded.stderr, "");
    expect![[r#"
        model U
          extends A.Duct(level(start=1));
          A.Rig rig;
          Real y = level + rig.p.level;
        end U;
    "#]]
    .assert_eq(&sandbox.read("U.mo"));
}

#[test]
fn a_library_in_xml_is_renamed_as_it_is() {
    let sandbox = Sandbox::with(FOLDERS);
    sandbox.run("to-xml lib -o xml").succeeds();
    for folder in ["lib", "xml"] {
        sandbox.run(&format!("rename {folder} A.Parts.Pipe A.Tube --write")).succeeds();
    }
    sandbox.run("to-mo xml -o back").succeeds();
    assert_eq!(contents(&sandbox.path("back")), contents(&sandbox.path("lib")));
}

#[test]
fn a_redeclaration_of_something_unknown_is_not_renamed() {
    let text = "package A extends Missing; redeclare function extends f end f; end A;";
    check_text(
        text,
        &["rename", "A.f", "g"],
        expect![[r#"
        lib/A.mo:1:55: error[unresolved-name]: `f` redeclares an element of a base class that is not found: is a library missing from `-L`?
    "#]],
    );
}
