//! `moxml compose` and `moxml hooks`.

mod boxes;
mod constraints;
mod operators;
mod rows;

use std::fs;

use expect_test::{Expect, expect, expect_file};

use crate::sandbox::{Sandbox, assert_same, contents, fixture};

/// With copies of `Plant` and `recipes`.
fn with_fixtures() -> Sandbox {
    let sandbox = Sandbox::new();
    for folder in ["Plant", "recipes"] {
        for (path, bytes) in contents(&fixture(folder)) {
            bytes.inspect(|bytes| sandbox.write(&format!("{folder}/{}", path.display()), bytes));
        }
    }
    sandbox
}

/// `steps` are inline tables, and `A.mo` is the source.
fn with_recipe(source: &str, steps: &[&str]) -> Sandbox {
    Sandbox::with(&[
        ("A.mo", source),
        ("r.toml", &format!("sources = 'A.mo'\nstep = [\n{}\n]", steps.join(",\n"))),
    ])
}

/// Shows the lines that change.
fn check(source: &str, steps: &[&str], expected: Expect) {
    let diff =
        String::from_utf8(with_recipe(source, steps).run("compose r.toml").succeeds()).unwrap();
    let changed = diff.lines().filter(|it| it.starts_with(['+', '-']) && !it.starts_with("---"));
    expected.assert_eq(&changed.flat_map(|line| [line, "\n"]).collect::<String>());
}

#[test]
fn each_recipe_gives_its_diff_and_a_sound_result_twice() {
    let recipes = fixture("recipes").read_dir().unwrap().map(|it| it.unwrap().path());
    for recipe in recipes.filter(|it| {
        it.extension().is_some_and(|it| it == "toml") && !it.ends_with("wrong-type.toml")
    }) {
        let (sandbox, name) = (with_fixtures(), recipe.file_name().unwrap().to_str().unwrap());
        let diff = sandbox.run(&format!("compose recipes/{name}")).succeeds();
        expect_file![recipe.with_extension("diff")].assert_eq(str::from_utf8(&diff).unwrap());
        for out in ["first", "second", "second"] {
            sandbox.run(&format!("compose recipes/{name} -o {out}")).succeeds();
        }
        assert_same(&sandbox.path("first"), &sandbox.path("second"));
        assert_same(&fixture("Plant"), &sandbox.path("Plant"));
        sandbox.run("check first -L Plant -L recipes/Sensors.mo").succeeds();
    }
}

#[test]
fn writing_in_place_gives_what_the_output_folder_gets() {
    let sandbox = with_fixtures();
    sandbox.run("compose recipes/rename.toml -o out").succeeds();
    sandbox.run("compose recipes/rename.toml --write").succeeds();
    assert_same(&sandbox.path("out/Plant"), &sandbox.path("Plant"));
    assert!(!sandbox.path("Plant/Components/Supply.mo").exists());
}

#[test]
fn packages_in_folders_are_copied_renamed_and_removed_whole() {
    let sandbox = with_fixtures();
    let steps = [
        "{ op='copy', class='Plant.Components', as='Spares' }",
        "{ op='rename', class='Plant.Components', as='Parts' }",
        "{ op='remove', class='Plant.Examples' }",
        "{ op='remove', class='Plant', members='Decay' }",
    ];
    sandbox.write("r.toml", format!("sources = 'Plant'\nstep = [{}]", steps.join(",")));
    sandbox.run("compose r.toml --write").succeeds();
    assert_eq!(sandbox.read("Plant/package.order"), "Parts\nInterfaces\nUnits\nSpares\n");
    assert_eq!(sandbox.files("Plant/Parts"), sandbox.files("Plant/Spares"));
    assert_eq!(
        sandbox.read("Plant/Parts/package.order"),
        sandbox.read("Plant/Spares/package.order")
    );
    assert!(!sandbox.path("Plant/Components").exists() && !sandbox.path("Plant/Examples").exists());
    sandbox.run("check Plant --strict --ignore broken-link").succeeds();
}

#[test]
fn the_output_cannot_be_the_sources_and_does_not_become_one() {
    let sandbox = with_recipe("model A end A;", &["{ op='copy', class='A', as='B' }"]);
    sandbox.run("compose r.toml -o .").fails_with(2, "would change the sources");
    sandbox.write("r.toml", sandbox.read("r.toml").replace("'A.mo'", "'.'"));
    sandbox.run("compose r.toml -o out").succeeds();
    sandbox.run("compose r.toml -o out").succeeds();
    assert_eq!(sandbox.files("out"), ["A.mo", "B.mo"]);
}

#[test]
fn line_ends_and_encodings_are_kept() {
    let sandbox = with_recipe(
        "",
        &[
            "{ op='extend', class='P.A', members='Real y \"é\"' }",
            "{ op='copy', class='P.A', as='B' }",
        ],
    );
    sandbox.write("A.mo", b"package P // \xB0\r\n\tmodel A\r\n\t\tReal x;\r\n\tend A;\r\nend P;");
    sandbox.run("compose r.toml --write").succeeds();
    let class = |name: &[u8]| {
        [b"\tmodel ", name, b"\r\n\t\tReal x;\r\n\t\tReal y \"\xE9\";\r\n\tend ", name, b";\r\n"]
            .concat()
    };
    let expected =
        [b"package P // \xB0\r\n", &class(b"A")[..], b"\r\n", &class(b"B"), b"end P;"].concat();
    assert_eq!(
        fs::read(sandbox.path("A.mo")).unwrap().escape_ascii().to_string(),
        expected.escape_ascii().to_string()
    );
}

#[test]
fn a_template_in_xml_declares_hooks_by_an_element() {
    let document = r#"<program version="1"><definition ident="A" restriction="model">
      <hook name="size" required="true"><component ident="n" type="Integer" variability="parameter"/></hook>
      <hook name="more"/>
    </definition></program>"#;
    let sandbox = Sandbox::with(&[
        ("A.mo.xml", document),
        ("r.toml", "sources = 'A.mo.xml'\nstep = [{ op='bind', class='A', bind.size=3 }]"),
    ]);
    sandbox.run("to-mo A.mo.xml").is(expect![[r#"
        exit 0
        model A
          parameter Integer n annotation (__moxml_hook(name="size", required=true));
          annotation (__moxml_hook(name="more"));
        end A;
    "#]]);
    let hook = &sandbox.run("hooks A.mo.xml A --format json").json()["hooks"][0];
    assert!(hook["name"] == "size" && hook["type"] == "Integer" && hook["required"] == true);
    sandbox.run("compose r.toml -o out").succeeds();
    assert!(sandbox.read("out/A.mo").contains("parameter Integer n = 3;"));
    sandbox.run("compose r.toml --write").succeeds();
    assert!(sandbox.read("A.mo.xml").contains("<integer_literal value=\"3\"/>"));
}

#[test]
fn the_schema_is_that_of_the_keys() {
    expect_file![fixture("../schemas/recipe.schema.json")].assert_eq(&moxml::compose::schema());
}
