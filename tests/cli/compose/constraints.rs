//! Each constraint refuses a composition, and then no file changes.

use expect_test::{Expect, expect};

use super::with_recipe;
use crate::sandbox::{Sandbox, contents};

const SOURCE: &str = r#"package A
  constant Real g = 9.81;
  type Mode = enumeration(slow, fast);
  record Data Real x; end Data;
  connector Pin Real v; flow Real i; end Pin;
  connector Signal = input Real;
  model Part
    parameter Real k(min=0, max=10) = 1;
    parameter Integer n = 2;
    parameter Real table[n] = {1, 2}, pair[2] = {1, 2};
    parameter Mode mode = Mode.slow;
    final parameter Real fixed = 1;
    Real weight = g*k;
    Pin p; Signal u;
  protected
    parameter Real secret = 1;
  end Part;
  model M Part a, b; Real y = a.weight; end M;
  model Template parameter Real size annotation(__moxml_hook(required=true)); end Template;
end A;"#;

/// The messages without their excerpts. A sound step comes first, which must not be written either.
fn refusal(sandbox: &Sandbox) -> String {
    let before = contents(&sandbox.path(""));
    let [first, second] =
        ["--write", "-o out"].map(|flag| sandbox.run(&format!("compose r.toml {flag}")));
    assert!(first.code == Some(1) && first.stderr == second.stderr, "{}", first.stderr);
    assert!(before == contents(&sandbox.path("")));
    first
        .stderr
        .lines()
        .filter(|it| !it.contains(" | "))
        .map(|it| format!("{}\n", it.trim()))
        .collect()
}

fn check(steps: &[&str], expected: Expect) {
    let each = steps.iter().map(|step| {
        refusal(&with_recipe(SOURCE, &["{ op='copy', class='A.M', as='Fine' }", step]))
    });
    expected.assert_eq(&each.collect::<String>());
}

fn binding(hooks: &[&str]) -> Vec<String> {
    hooks.iter().map(|hook| format!("{{ op='bind', class='A.M', bind={{ {hook} }} }}")).collect()
}

fn check_bindings(hooks: &[&str], expected: Expect) {
    check(&Vec::from_iter(binding(hooks).iter().map(String::as_str)), expected);
}

#[test]
fn a_value_fits_its_type_and_enumeration() {
    check_bindings(
        &[
            "a.k='heavy'",
            "a.n=2.5",
            "a.k=true",
            "a.mode='fsat'",
            "a.p.v=1",
            "a.k={ expression='1; Real z' }",
            "a.k={ expression='2*gg' }",
        ],
        expect![[r#"
            r.toml:4:34: error[hook-type]: step 2 (bind): hook `a.k`: it takes a Real, not `heavy`
            r.toml:4:34: error[hook-type]: step 2 (bind): hook `a.n`: it takes an Integer, not `2.5`
            r.toml:4:34: error[hook-type]: step 2 (bind): hook `a.k`: it takes a Real, not `true`
            r.toml:4:34: error[hook-type]: step 2 (bind): hook `a.mode`: `fsat` is no literal of `A.Mode`, which has slow, fast
            = help: did you mean `fast`?
            r.toml:4:34: error[hook-type]: step 2 (bind): hook `a.p.v`: `v` is no parameter, so a value would be one more equation
            = help: did you mean `a.p.v.start`?
            r.toml:4:34: error[syntax]: step 2 (bind): hook `a.k`: `1; Real z` is more than one expression
            r.toml:4:1: error[unresolved-name]: step 2 (bind), in `A.M`: `gg` is not found
            = help: the result would have `model M Part a(k=2*gg), b; Real y = a.weight; end M;`
        "#]],
    );
}

#[test]
fn a_value_fits_its_dimensions_and_bounds() {
    check_bindings(
        &[
            "a.pair=[1, 2, 3]",
            "a.pair=1",
            "a.k=[1]",
            "a.table=[1, 2, 3]",
            "a.n=3",
            "a.k=11",
            "a.k.start=-1",
            "'a.k.min'=2",
        ],
        expect![[r#"
            r.toml:4:34: error[hook-dimensions]: step 2 (bind): hook `a.pair`: it takes 2 values, and `{1, 2, 3}` has 3
            r.toml:4:34: error[hook-dimensions]: step 2 (bind): hook `a.pair`: it takes an array, not `1`
            r.toml:4:34: error[hook-dimensions]: step 2 (bind): hook `a.k`: `{1}` has more dimensions than the hook
            r.toml:4:34: error[hook-dimensions]: step 2 (bind), in `A.M`: hook `a.table`: `table` has the size 2, and a value with 3 items
            r.toml:4:34: error[hook-dimensions]: step 2 (bind), in `A.M`: hook `a.n`: `table` has the size 3, and a value with 2 items
            r.toml:4:34: error[hook-bounds]: step 2 (bind): hook `a.k`: 11 is above its `max` 10
            r.toml:4:34: error[hook-bounds]: step 2 (bind): hook `a.k.start`: -1 is below its `min` 0
            r.toml:4:35: error[hook-bounds]: step 2 (bind), in `A.M`: hook `a.k.min`: `k` is 1, which is outside its bounds
        "#]],
    );
    with_recipe(SOURCE, &[&binding(&["a.table=[1, 2, 3], a.n=3, 'a.k.max'=20, 'a.k'=15"])[0]])
        .run("compose r.toml")
        .succeeds();
}

#[test]
fn what_is_final_protected_or_not_replaceable_stays() {
    check_bindings(
        &["a.fixed=2", "a.secret=2", "'a.p@type'='Pin'", "a.tabel=2"],
        expect![[r#"
        r.toml:4:34: error[final-modified]: step 2 (bind): hook `a.fixed`: `fixed` is `final`, so it cannot be changed
        r.toml:4:34: error[protected-access]: step 2 (bind): hook `a.secret`: `secret` is protected, so it cannot be changed
        r.toml:4:35: error[illegal-redeclaration]: step 2 (bind): hook `a.p@type`: `p` is not `replaceable`
        r.toml:4:34: error[unknown-hook]: step 2 (bind): hook `a.tabel`: `Part` has no element `tabel`
        = help: did you mean `table`?
    "#]],
    );
}

#[test]
fn each_kind_of_class_holds_only_what_it_may() {
    check(
        &[
            "{ op='extend', class='A.Data', equations='x = 1' }",
            "{ op='extend', class='A', members='parameter Real z' }",
            "{ op='extend', class='A.Data', members='Part part' }",
            "{ op='extend', class='A.M', members='end Fragment; model Other' }",
        ],
        expect![[r#"
            r.toml:4:1: error[class-content]: step 2 (extend): `Data` is a record, which cannot have equations
            r.toml:4:1: error[class-content]: step 2 (extend): `A` is a package, which holds only classes and constants
            r.toml:4:1: error[class-content]: step 2 (extend), in `A.Data`: a record cannot have a component that is a model
            = help: the result would have `Part part; end Data;`
            r.toml:4:1: error[syntax]: step 2 (extend): `members`: expected a declaration, found `;`
        "#]],
    );
}

#[test]
fn names_do_not_clash() {
    check(
        &[
            "{ op='copy', class='A.M', as='Part' }",
            "{ op='copy', class='A.M', as='fine' }",
            "{ op='copy', class='A.M', as='end' }",
            "{ op='extend', class='A.M', members='Real a' }",
            "{ op='rename', class='A.M', member='a', as='b' }",
            "{ op='rename', class='A', as='Con' }",
            "{ op='create', class='A.N', extends='A.M' },\n{ op='mix', classes=['A.M', 'A.N'], as='Both' }",
            "{ op='create', class='A.N', extends='A.M', members='Real y' }",
        ],
        expect![[r#"
            r.toml:4:1: error[name-clash]: step 2 (copy): `A` has an element called `Part` already
            r.toml:4:1: error[name-clash]: step 2 (copy): a class called `A.fine` has been made already, or one that differs only in case
            r.toml:4:1: error[illegal-name]: step 2 (copy): `end` is no Modelica name
            r.toml:4:1: error[name-clash]: step 2 (extend): `A.M` has an element called `a` already
            r.toml:4:1: error[name-clash]: step 2 (rename): A.mo:18: `A.M.b` exists already
            r.toml:4:1: error[illegal-name]: step 2 (rename): A.mo:1: `Con` cannot be the name of a file on every system
            r.toml:5:1: error[name-clash]: step 3 (mix): `a` would be both declared and inherited
            r.toml:4:1: error[name-clash]: step 2 (create): `A.N` inherits an element called `y` already
        "#]],
    );
}

#[test]
fn connectors_fit() {
    check(
        &[
            "{ op='connect', class='A.M', from='a.p', to='b.u' }",
            "{ op='connect', class='A.M', from='a.k', to='b.k' }",
            "{ op='extend', class='A.M', equations='connect(a.u, b.p)' }",
            "{ op='splice', class='A.M', from='a.p', to='b.p', block='A.Part', as='c' }",
        ],
        expect![[r#"
            r.toml:4:1: error[incompatible-connectors]: step 2 (connect): `a.p` and `b.u` do not match: only one is a single variable
            r.toml:4:1: error[illegal-connection]: step 2 (connect): `a.k` is no connector
            r.toml:4:1: error[incompatible-connectors]: step 2 (extend), in `A.M`: `a.u` and `b.p` do not match: only one is a single variable
            = help: the result would have `connect(a.u, b.p) annotation (Line(points={{0,0},{0,0}})); end M;`
            r.toml:4:1: error[unknown-member]: step 2 (splice): no `connect` joins `a.p` and `b.p`
        "#]],
    );
}

#[test]
fn text_keeps_its_meaning() {
    check(
        &[
            "{ op='extract', class='A.Part', members='weight', as='Heavy' }",
            "{ op='extend', class='A.Part', members='Real g' }",
            "{ op='rename', class='A.Part', member='secret', as='g' }",
            "{ op='remove', class='A.Part', members='weight' }",
        ],
        expect![[r#"
            r.toml:4:1: error[changed-meaning]: step 2 (extract): the text that moves uses `k`, which stays in `Part`
            r.toml:4:1: error[changed-meaning]: step 2 (extend): `A.Part` uses the name `g` for `A.g`, which a new element would hide
            r.toml:4:1: error[changed-meaning]: step 2 (rename): A.mo:13: `g` would come to mean something else
            r.toml:4:1: error[unresolved-name]: step 2 (remove), in `A.M`: `A.Part` has no element `weight`
            = help: the result would have `model M Part a, b; Real y = a.weight; end M;`
            r.toml:3:1: error[unresolved-name]: step 1 (copy), in `A.Fine`: `A.Part` has no element `weight`
            = help: the result would have `model Fine Part a, b; Real y = a.weight; end Fine;`
        "#]],
    );
}

#[test]
fn a_required_hook_is_bound() {
    check(
        &[
            "{ op='copy', class='A.Template', as='Made' }",
            "{ op='create', class='A.Made', extends='A.Template' }",
        ],
        expect![[r#"
            r.toml:4:1: error[unbound-hook]: step 2 (copy), in `A.Made`: the required hook `size` is not bound
            r.toml:4:1: error[unbound-hook]: step 2 (create), in `A.Made`: the required hook `size` is not bound
        "#]],
    );
    with_recipe(SOURCE, &["{ op='create', class='A.Made', extends='A.Template', bind.size=1 }"])
        .run("compose r.toml")
        .succeeds();
}

#[test]
fn the_rules_of_a_team_hold_and_the_row_at_fault_is_named() {
    let sandbox = with_recipe(
        SOURCE,
        &[
            "{ op='extend', class='A.M', for_each=[{ n=1, k=2 }, { n=2, k=9 }, { n=3, k=3 }], members='Part p{n}(k={k})' }",
        ],
    );
    sandbox.write("r.toml", format!("rules = 'rules'\n{}", sandbox.read("r.toml")));
    sandbox.write("rules/gentle.rq", "SELECT ?focus ('`k` must stay below 5' AS ?message) { ?focus mo:name 'k' ; mo:value ?k FILTER (?k > 5) }");
    expect![[r#"
        r.toml:4:1: error[gentle]: step 1 (extend), row 2, in `A.M`: `k` must stay below 5
        = help: the result would have `Part p2(k=9) annotation (Placement(transformation(extent={{-70,20},{-50,40}})));`
    "#]].assert_eq(&refusal(&sandbox));
}

#[test]
fn a_fault_that_the_sources_had_is_no_obstacle() {
    let steps = ["{ op='bind', class='A', bind.k=2 }", "{ op='rename', class='A', as='B' }"];
    with_recipe("model A parameter Real k; Real x(strat=1) = A.y; end A;", &steps)
        .run("compose r.toml")
        .succeeds();
}

#[test]
fn misspelt_keys_and_names_are_refused() {
    check(
        &[
            "{ op='copy', clas='A.M', as='N' }",
            "{ op='cpoy', class='A.M', as='N' }",
            "{ op='copy', class='A.M' }",
            "{ op='copy', class='A.Prat', as='N' }",
            "{ op='copy', class='A.M', as='N{nmae}', for_each=[{ name=1 }] }",
            "{ op='weave', into={ extend='A.Part' }, equations='1 = 1' }",
            "{ op='bind', class='Real', bind.'@description'='mine' }",
        ],
        expect![[r#"
            r.toml:4:14: error[recipe]: step 2: unknown key `clas`
            = help: did you mean `class`?
            r.toml:4:6: error[recipe]: step 2: unknown value `cpoy`
            = help: did you mean `copy`?
            r.toml:4:1: error[recipe]: step 2: missing key `as`
            r.toml:4:1: error[unknown-class]: step 2 (copy): there is no class `A.Prat`
            = help: did you mean `Part`?
            r.toml:4:1: error[unknown-column]: step 2 (copy), row 1: there is no column `nmae`
            = help: did you mean `name`?
            r.toml:4:22: error[recipe]: step 2: unknown key `extend`
            = help: did you mean `extends`?
            r.toml:4:34: error[not-a-source]: step 2 (bind): hook `@description`: `Real` is in a library, and not among the sources
            = help: copy or extend it, or list its library in `sources`
        "#]],
    );
}
