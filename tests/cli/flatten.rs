//! `flatten`: the command here, and the language in the modules.

mod connections;
mod expansion;
mod refusals;

use expect_test::{Expect, expect};
use moxml::Input;

use crate::corpus::flattening::assert_flattens_to_itself;
use crate::sandbox::Sandbox;

/// The equations of the model `M` with these members, or its errors.
fn check(members: &str, expected: Expect) {
    let text = format!("model M\n{members}\nend M;");
    let input = Input::stream("M.mo", text.as_bytes()).without_environment();
    let result = moxml::flatten::flatten(input, &["M"]).unwrap().remove(0);
    let mut lines = Vec::from_iter(result.findings.iter().map(ToString::to_string));
    if let Some(model) = &result.model {
        assert_flattens_to_itself(model);
        lines.extend(model.initial_equations().map(|it| format!("initial {}", it.text)));
        lines.extend(model.equations().map(|it| it.text));
        lines.push(format!(
            "{} equations, {} unknowns",
            model.equation_count(),
            model.unknown_count()
        ));
    }
    expected.assert_eq(&(lines.join("\n") + "\n"));
}

const MODELS: &str = "package P
  model A Real x; equation der(x) = -x; end A;
  model B Real x[2] = {1, 2, 3}; end B;
  model C A a[2]; end C;
end P;";

#[test]
fn one_failure_does_not_stop_the_others() {
    let sandbox = Sandbox::with(&[("P.mo", MODELS)]);
    sandbox.run("flatten P.mo --model P.B P.C --model P.D --origins").is(expect![[r#"
        exit 1
        model 'P.C'
          Real 'a[1].x'; // P.mo:2
          Real 'a[2].x'; // P.mo:2
        equation
          der('a[1].x') = -'a[1].x'; // P.mo:2 in a[1]
          der('a[2].x') = -'a[2].x'; // P.mo:2 in a[2]
        end 'P.C';
        P.mo:3:23: error[size-mismatch]: `x` has the size [2], but its value has [3]
          3 |   model B Real x[2] = {1, 2, 3}; end B;
            |                       ^^^^^^^^^
        note: `P.B` is left out
        P.mo:1:1: error[unknown-class]: there is no class or component with the full name `P.D`
        note: `P.D` is left out
    "#]]);
    let models = &sandbox.run("flatten P.mo --model P.B P.C --format json").json()["models"];
    assert!(models[0]["error"].as_str().unwrap().starts_with("P.mo:3:23: error[size-mismatch]"));
    assert_eq!(
        [&models[1]["equations"], &models[1]["unknowns"], &models[0]["equations"]]
            .map(|it| it.as_u64()),
        [Some(2), Some(2), None]
    );
}

#[test]
fn xml_is_read_and_written() {
    let sandbox = Sandbox::with(&[("P.mo", MODELS)]);
    sandbox.run("to-xml P.mo -o P.mo.xml").succeeds();
    sandbox.run("flatten P.mo.xml --model P.C --format xml -o flat.xml").succeeds();
    assert_eq!(
        sandbox.run("to-mo flat.xml").succeeds(),
        sandbox.run("flatten P.mo --model P.C").succeeds()
    );
}

#[test]
fn a_missing_library_and_a_broken_file_are_named() {
    let sandbox = Sandbox::with(&[
        ("A.mo", "model A Parts.Pump pump; annotation (uses(Parts)); end A;"),
        ("lib/Parts/package.mo", "package Parts end Parts;"),
        ("lib/Parts/Pump.mo", "within Parts; model Pump Real ; end Pump;"),
    ]);
    sandbox.run("flatten A.mo --model A").is(expect![[r#"
        exit 1
        A.mo:1:9: error[unresolved-name]: the class `Parts.Pump` is not found
          1 | model A Parts.Pump pump; annotation (uses(Parts)); end A;
            |         ^^^^^^^^^^
            = help: the library `Parts` is missing: give its folder with `-L`
    "#]]);
    sandbox.run("flatten A.mo --model A -L lib").is(expect![[r#"
        exit 1
        lib/Parts/Pump.mo:1:31: error[syntax]: expected a name, found `;`
          1 | within Parts; model Pump Real ; end Pump;
            |                               ^
    "#]]);
}
