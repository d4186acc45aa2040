//! `diff`, and its driver for git.

use expect_test::{Expect, expect};

use crate::sandbox::Sandbox;

fn versions(old: &str, new: &str) -> Sandbox {
    Sandbox::with(&[
        ("old.mo", &format!("package A\n{old}\nend A;")),
        ("new.mo", &format!("package A\n{new}\nend A;")),
    ])
}

/// The snapshot has a line for each change.
#[track_caller]
fn check(old: &str, new: &str, expected: Expect) {
    let outcome = versions(old, new).run("diff old.mo new.mo --format json");
    let mut lines = String::new();
    for class in outcome.json()["classes"].as_array().unwrap() {
        for change in class["changes"].as_array().unwrap() {
            let [name, impact, message] = [&class["name"], &change["impact"], &change["message"]]
                .map(|it| it.as_str().unwrap());
            lines += &format!("{name} {impact}: {message}\n");
        }
    }
    assert_eq!((outcome.code, &*outcome.stderr), (Some(!lines.is_empty() as i32), ""));
    expected.assert_eq(&lines);
}

#[test]
fn what_means_nothing_is_ignored() {
    let shared = "connector C Real v; flow Real i; end C; type T = Real; constant Real g = 1;
function f input Real a, b; output Real y; end f; model P Real x, y; C c; end P;";
    let old = r#"model M "Two words"
  T a = 1.0, b(min=0, max=1e3);  // old
  P p(x(start=1, fixed=true), y=g), q;
equation
  a = (b*2) + f(a=1, b=2);
  connect(p.c, q.c) annotation(Line(points={{0,0},{1,1}}, color={0,0,1}));
  if a > 0 then p.x = 1; q.x = 2; else p.x = +3; q.x = 4; end if;
end M;"#;
    let new = r#"model M "Two " + "words"
  A.T b(max=1000, min=0.);
  .A.T a = 1.;
  P q, p(y=A.g, x.fixed=true, x.start=1);
equation
  if (a > 0) then q.x = 2; p.x = 1; else p.x = 3; q.x = 4; end if;
  connect(q.c, p.c) annotation(Line(color={0,0,1}, points={{0,0},{1,1}}));
  a = b*2 + A.f(b=2, a=1);
end M;"#;
    check(&[shared, old].concat(), &[new, shared].concat(), expect![""]);
}

#[test]
fn order_counts_where_it_has_meaning() {
    check(
        "function f input Real a, b; output Real y; algorithm y := a; y := y - b; end f;
record R Real a, b; end R; type E = enumeration(a, b); type F = enumeration(a);
model M Real x = 1 - (2 - 3); end M;",
        "function f input Real b, a; output Real y; algorithm y := y - b; y := a; end f;
record R Real b, a; end R; type E = enumeration(b, a); type F = enumeration(a, b);
model M Real x = 1 - 2 - 3; end M;",
        expect![[r#"
            A.E behavior: order changed
            A.F addition: literal `b` added
            A.M behavior: default of `x` changed
            A.R breaking: order changed
            A.f breaking: order changed
            A.f behavior: statement added
            A.f behavior: statement removed
        "#]],
    );
}

#[test]
fn each_change_to_a_component_has_its_impact() {
    check(
        r#"model M
  Real gone[2], retyped, sized[2], fixed = 1, value = 1, modified(min=0), hidden, optional;
  Real told "Old", placed annotation(Placement(visible=true));
  replaceable Real slot;
  final parameter Real freed = 1;
protected
  Integer own, ownRetyped;
end M;"#,
        r#"model M
  Real sized[3], value = 2, modified(min=1, final max=2), optional if false, slot;
  Integer retyped;
  final Real fixed = 1;
  Real told "New", placed annotation(Placement(visible=false));
  parameter Real freed = 1;
  parameter Boolean more = true;
  input Real needed;
protected
  Real hidden, ownRetyped;
end M;"#,
        expect![[r#"
            A.M breaking: type of `retyped` changed
            A.M breaking: dimensions of `sized` changed
            A.M breaking: prefix `final` of `fixed` added
            A.M breaking: modifier `max` of `modified` added
            A.M breaking: prefix `protected` of `hidden` added
            A.M breaking: condition of `optional` added
            A.M breaking: prefix `replaceable` of `slot` removed
            A.M breaking: component `gone` removed
            A.M breaking: component `needed` added
            A.M behavior: default of `value` changed
            A.M behavior: modifier `min` of `modified` changed
            A.M behavior: type of `ownRetyped` changed
            A.M behavior: component `own` removed
            A.M addition: prefix `final` of `freed` removed
            A.M addition: component `more` added
            A.M documentation: description of `told` changed
            A.M graphics: annotation `Placement` of `placed` changed
        "#]],
    );
}

#[test]
fn a_new_input_breaks_calls_unless_it_comes_last_and_has_a_default() {
    let function = |name, inputs| format!("function {name} {inputs} output Real y; end {name};");
    let old = ["f", "g", "h", "k"].map(|name| function(name, "input Real a = 1;"));
    let new = [
        ("f", "input Real a = 1, b = 2;"),
        ("g", "input Real a = 1, b;"),
        ("h", "input Real b = 2, a = 1;"),
        ("k", "input Real a;"),
    ];
    check(
        &old.concat(),
        &new.map(|(name, inputs)| function(name, inputs)).concat(),
        expect![[r#"
        A.f addition: component `b` added
        A.g breaking: component `b` added
        A.h breaking: order changed
        A.h addition: component `b` added
        A.k breaking: default of `a` removed
    "#]],
    );
}

#[test]
fn a_member_that_only_moves_to_a_base_class_breaks_nothing() {
    check(
        "model Icon end Icon; model Base Real b; end Base;
model M parameter Real k = 1; Real x = k; equation der(x) = k; end M;
model N extends Base; end N; model O end O;",
        "model Icon end Icon; model Base Real b; parameter Real k = 1; end Base;
model M extends Base; Real x = k; equation der(x) = k; end M;
model N end N; model O extends Icon; end O;",
        expect![[r#"
            A.Base addition: component `k` added
            A.M behavior: component `k` moved to a base class
            A.M behavior: base class `Base` added
            A.N breaking: inherited component `b` removed
            A.N behavior: base class `Base` removed
            A.O graphics: base class `Icon` added
        "#]],
    );
}

#[test]
fn a_name_that_comes_to_mean_something_else_is_a_change() {
    let types = "package P type T = Real; end P; package Q type T = Real; end Q;";
    check(
        &format!("{types} model M import A.P.T; T x; end M;"),
        &format!("{types} model M import A.Q.T; T x; end M;"),
        expect![[r#"
            A.M breaking: type of `x` changed
            A.M behavior: import of `T` changed
        "#]],
    );
    check(
        &format!("{types} model M A.P.T x; end M;"),
        &format!("{types} model M import A.P.T; T x; end M;"),
        expect![[r#"
            A.M documentation: import `T` added
        "#]],
    );
}

const BEFORE: &str = r#"package Parts "Things"
  model Pipe "A pipe" parameter Real len = 1 "Length"; Real q; equation q = 2*len; end Pipe;
  model Long extends Pipe(len=9); end Long;
  type Mode = enumeration(on "Runs", off);
end Parts;
model Pump "A pump" Real head; equation head = 3; end Pump;
model Fan "A fan" Real flux; end Fan;
model Rig Parts.Long p(len=2); Pump u; Real y = p.len; Parts.Mode m = Parts.Mode.on; end Rig;"#;

const AFTER: &str = r#"package Pieces "Things"
  model Pipe "A pipe" parameter Real length = 1 "Length"; Real q; equation q = 2*length; end Pipe;
  model Long extends Pipe(length=9); end Long;
  type Mode = enumeration(open "Runs", off);
  model Blower "A pump" Real head; equation head = 3; end Blower;
end Pieces;
model Tank "A tank" Real level; end Tank;
model Rig Pieces.Long p(length=2); Pieces.Blower u; Real y = p.length; Pieces.Mode m = Pieces.Mode.open; end Rig;"#;

#[test]
fn a_rename_shows_in_one_place() {
    check(
        BEFORE,
        AFTER,
        expect![[r#"
            A.Fan breaking: class removed
            A.Pieces breaking: renamed from `A.Parts`
            A.Pieces.Blower breaking: renamed from `A.Pump`
            A.Pieces.Mode breaking: literal `on` renamed to `open`
            A.Pieces.Pipe breaking: component `len` renamed to `length`
            A.Tank addition: class added
        "#]],
    );
    versions(BEFORE, AFTER).run("diff old.mo new.mo --format mos").is(expect![[r#"
        exit 1
        convertClass("A.Parts", "A.Pieces");
        convertClass("A.Pump", "A.Pieces.Blower");
        convertElement("A.Parts.Pipe", "len", "length");
        convertElement("A.Parts.Long", "len", "length");
        convertElement("A.Parts.Mode", "on", "open");
    "#]]);
}

#[test]
fn a_script_leaves_the_breaking_changes_that_it_does_not_cover() {
    let sandbox = versions(BEFORE, AFTER);
    sandbox.run("diff old.mo new.mo --format mos -o to2.mos --fail-on never").succeeds();
    sandbox.run("diff old.mo new.mo --script to2.mos").is(expect![[r#"
        exit 1
        A.Fan (model) removed
          breaking: class removed at old.mo:8:7
            - model Fan "A fan"

        1 class differs: 1 breaking; 5 hidden
    "#]]);
    sandbox.write("to2.mos", sandbox.read("to2.mos") + r#"convertMessage("A.Fan", "Gone")"#);
    sandbox.run("diff old.mo new.mo --script to2.mos").succeeds();
}

#[test]
fn the_text_shows_both_versions_and_the_exit_code_is_a_gate() {
    let sandbox = versions(
        "model M\n  Real x annotation(Placement(visible=true));\nequation\n  der(x) = -2*x;\n  annotation(Documentation(info=\"One\nTwo\nThree\"));\nend M;",
        "model M\n  Real x annotation(Placement(visible=false));\nequation\n  der(x) = -3*x;\n  annotation(Documentation(info=\"One\nZwei\nThree\"));\nend M;",
    );
    sandbox.run("diff old.mo new.mo").is(expect![[r#"
        exit 1
        A.M (model) changed
          behavior: equation changed at new.mo:5:3
            - der(x) = -2*x
            + der(x) = -3*x
          documentation: annotation `Documentation.info` changed at new.mo:6:28
            - Two
            + Zwei
          graphics: annotation `Placement` of `x` changed at new.mo:3:21

        1 class differs: 1 behavior
    "#]]);
    sandbox.run("diff old.mo new.mo --min-impact behavior --format json").is(expect![[r#"
        exit 1
        {
          "classes": [
            {
              "name": "A.M",
              "old_name": null,
              "kind": "model",
              "status": "changed",
              "impact": "behavior",
              "changes": [
                {
                  "kind": "equation",
                  "action": "changed",
                  "impact": "behavior",
                  "element": null,
                  "old_element": null,
                  "message": "equation changed",
                  "old": {
                    "text": "der(x) = -2*x",
                    "file": "old.mo",
                    "line": 5,
                    "column": 3
                  },
                  "new": {
                    "text": "der(x) = -3*x",
                    "file": "new.mo",
                    "line": 5,
                    "column": 3
                  }
                }
              ]
            }
          ],
          "findings": []
        }
    "#]]);
    for (option, code) in [
        ("--fail-on breaking", 0),
        ("--fail-on behavior", 1),
        ("--min-impact breaking", 0),
        ("--min-impact breaking --fail-on graphics", 1),
    ] {
        assert_eq!(
            sandbox.run(&format!("diff old.mo new.mo {option}")).code,
            Some(code),
            "{option}"
        );
    }
}

#[test]
fn classes_are_matched_however_they_are_stored() {
    let sandbox = Sandbox::with(&[
        ("A.mo", "package A model M Real x; end M; end A;"),
        ("A/package.mo", "package A end A;"),
        ("A/M.mo", "within A;\r\nmodel M Real x; end M;"),
    ]);
    sandbox.run("to-xml A --bundle --bare -o A.xml").succeeds();
    for other in ["A", "A.xml"] {
        assert_eq!(sandbox.run(&format!("diff A.mo {other}")).succeeds(), b"no differences\n");
    }
    sandbox.write("A/M.mo", "within A; model M Real; end M;");
    sandbox.run("diff A.mo A").is(expect![[r#"
        exit 1
        no differences; files with errors were left out
        A/M.mo:1:23: error[syntax]: expected a name, found `;`
          1 | within A; model M Real; end M;
            |                       ^
    "#]]);
}

#[cfg(unix)]
pub const GIT: &str = "export GIT_CONFIG_NOSYSTEM=1 GIT_AUTHOR_NAME=a GIT_AUTHOR_EMAIL=a@example.org GIT_COMMITTER_NAME=a GIT_COMMITTER_EMAIL=a@example.org\nset -e\n";

#[cfg(unix)]
#[test]
fn revisions_are_read_from_git_and_git_can_ask_for_the_diff() {
    let sandbox = Sandbox::with(&[
        ("A/package.mo", "package A type T = Real; end A;"),
        ("A/M.mo", "within A; model M T x = 1; end M;"),
    ]);
    let git = |script: &str| sandbox.shell(&[GIT, script].concat());
    git("git init -q; git add A; git commit -qm one; git tag v1").succeeds();
    sandbox.write("A/M.mo", "within A;\nmodel M\n  A.T x = 2;\nend M;");
    git("moxml diff v1 A/M.mo").is(expect![[r#"
        exit 1
        A.M (model) changed
          behavior: default of `x` changed at A/M.mo:3:11
            - 1
            + 2

        1 class differs: 1 behavior
    "#]]);
    git("git commit -qam two; cd A; moxml diff v1 HEAD --format mos && moxml diff v1:A HEAD:./")
        .fails_with(1, "");
    git("moxml diff v9 A").fails_with(2, "there is no file or folder `v9`");

    sandbox.write("A/M.mo", "within A; model M A.T x = 3.0; end M;");
    sandbox.write("A/N.mo", "within A; model N end N;");
    sandbox.write("A/package.mo", "package A type T = ; end A;\n");
    git("echo '*.mo diff=modelica' > .gitattributes; git config diff.modelica.command \"'$0' git-diff\"; git add A; git diff --cached").is(expect![[r#"
        exit 0
        A.M (model) changed
          behavior: default of `x` changed at A/M.mo:1:27
            - 2
            + 3.0

        A.N (model) added
          addition: class added at A/N.mo:1:17
            + model N

        --- a/A/package.mo
        +++ b/A/package.mo
        @@ -1 +1 @@
        -package A type T = Real; end A;
        \ No newline at end of file
        +package A type T = ; end A;
    "#]]);
}

#[test]
fn subtle_changes_are_not_missed() {
    let both = |text: &str| {
        [0, 1].map(|side| {
            String::from_iter(text.split(['«', '»']).enumerate().map(|(index, it)| {
                if index % 2 == 0 { it } else { it.split('¦').nth(side).unwrap() }
            }))
        })
    };
    let [old, new] = both(
        r#"model X Real k; end X; model Y extends X; end Y; model Slot replaceable X x; end Slot;
function a input Real a; end a; function b input Real b; end b;
package Medium replaceable model T end T; model M «T¦A.Medium.T» t; end M; end Medium;
package Star import A.«Medium¦Star».*; model M end M; end Star;
model Split Real x, y; algorithm x := 1; «algorithm¦» y := x; end Split;
function Order «extends a; extends b;¦extends b; extends a;» end Order;
function Default = a«(a=1)¦»;
function Slope annotation(«derivative=a, derivative=b¦derivative=b, derivative=a»); end Slope;
function C external "C" g(«1¦1.0»); end C;
model Retyped extends Slot(redeclare «Y¦X» x); end Retyped;
model Inside extends Slot(redeclare X x(k=«1¦2») "«a¦b»"); end Inside;
model Same replaceable X x «¦constrainedby X»; end Same;
model Crossed Real «a, b¦d, c»; equation «a¦c» = 1; der(«b¦d») = 2; end Crossed;"#,
    );
    check(
        &old,
        &new,
        expect![[r#"
        A.C behavior: external changed
        A.Crossed breaking: component `a` renamed to `c`
        A.Crossed breaking: component `b` renamed to `d`
        A.Default breaking: default of `a` removed
        A.Default behavior: modifier `a` removed
        A.Inside behavior: modifier `x.k` of `Slot` changed
        A.Inside documentation: description of `Slot` changed
        A.Medium.M breaking: type of `t` changed
        A.Order breaking: order changed
        A.Retyped breaking: redeclaration `x` of `Slot` changed
        A.Slope behavior: annotation `derivative` changed
        A.Slope behavior: annotation `derivative` changed
        A.Split behavior: statement removed
        A.Star behavior: import `A.Medium.*` removed
        A.Star behavior: import `A.Star.*` added
    "#]],
    );
}

#[test]
fn a_rule_covers_only_what_it_repairs() {
    let sandbox = versions(
        "package P model Kept parameter Real k = 1 \"k\", m \"m\"; end Kept; model Gone Real y; end Gone; model C end C; end P;
model Old Real x, y; end Old; model Other Real z; end Other; model H replaceable package Fluid = P; end H;",
        "package Q model Kept final parameter Real g = 1 \"k\"; parameter Real n \"m\"; end Kept; model C end C; end Q;
model Other Real z; end Other; model H replaceable package Medium = Q; end H;",
    );
    sandbox.write("c.mos", r#"convertClass({"A.P", "A.Old"}, {"A.Q", "A.Other"}) convertElement("A.P.Kept", {"k", "m"}, {"g", "typo"}) convertElement("A.H", "Fluid", "Medium")"#);
    let text = sandbox.run("diff old.mo new.mo --script c.mos").text();
    expect![[r#"
        A.Old (model) removed
          breaking: class removed at old.mo:3:7

        A.P.Gone (model) removed
          breaking: class removed at old.mo:2:71

        A.Q.Kept (model) renamed
          breaking: prefix `final` of `g` added at new.mo:2:22
          breaking: component `m` renamed to `n` at new.mo:2:69

        3 classes differ: 3 breaking; 3 hidden
    "#]]
    .assert_eq(&String::from_iter(text.split_inclusive('\n').filter(|it| !it.starts_with("    "))));
}
