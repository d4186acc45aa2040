//! The Rust API.

use moxml::compose::{self, ClassBox, ClassKind, ElementBox, ElementKind, Options, Value};
use moxml::{Input, Search};

use crate::sandbox::{Sandbox, fixture};

#[test]
fn a_box_goes_through_xml_and_knows_what_it_may_hold() {
    let mut class = ClassBox::new(ClassKind::Model, "M").unwrap();
    let elements = ElementBox::members(
        "equation der(x) = -x; // falls\nconnect(a, b); public Real x; extends Base",
    )
    .unwrap();
    let kinds = [
        ElementKind::Equation,
        ElementKind::Connection,
        ElementKind::Component,
        ElementKind::Extends,
    ];
    assert_eq!(Vec::from_iter(elements.iter().map(ElementBox::kind)), kinds);
    elements.iter().for_each(|element| class.push(element).unwrap());
    assert_eq!(
        Vec::from_iter(class.elements().iter().map(ElementBox::kind)),
        [3, 2, 0, 1].map(|it| kinds[it])
    );
    assert_eq!(
        ClassBox::from_xml(&class.to_xml().unwrap()).unwrap().to_modelica().unwrap(),
        class.to_modelica().unwrap()
    );
    assert_eq!(class.push(&elements[2]).unwrap_err().rule, "name-clash");
    assert_eq!(
        ClassBox::new(ClassKind::Record, "R").unwrap().push(&elements[0]).unwrap_err().rule,
        "class-content"
    );
}

#[test]
fn an_operator_that_is_refused_changes_nothing() {
    let mut composition = compose::open(&[fixture("Plant")], &Options::default()).unwrap();
    let (class, part) =
        ("Plant.Examples.LevelControl", compose::Part::new("Plant.Components.Valve", "tank"));
    assert_eq!(
        composition.splice(class, ["feed.b", "tank.inlet"], &part, None).unwrap_err().rule,
        "name-clash"
    );
    assert_eq!(composition.bind(class, "tank.area", "0.5").unwrap_err().rule, "hook-type");
    assert_eq!(
        composition.bind(class, "tank.area", Value::Code("1 +".into())).unwrap_err().rule,
        "syntax"
    );
    assert!(composition.finish().unwrap().changes().changes().is_empty());
}

/// Opening a class and closing it again is an edit that adds nothing.
#[test]
fn no_class_changes_by_passing_through_its_box() {
    let sandbox = Sandbox::new();
    let files =
        ["ontology/Workshop.mo", "format-1/Irregular.mo", "../tests/python/every_element.mo"]
            .map(fixture);
    let cases = ["accept", "tolerate"]
        .into_iter()
        .flat_map(|it| fixture("cases").join(it).read_dir().unwrap())
        .map(|it| it.unwrap().path());
    let mut opened = 0;
    for file in
        files.into_iter().chain(cases.filter(|it| it.extension().is_some_and(|it| it == "mo")))
    {
        sandbox.write("A.mo", std::fs::read(&file).unwrap());
        let mut composition = compose::open(&[sandbox.path("A.mo")], &Options::default()).unwrap();
        for class in
            moxml::find(Input::path(sandbox.path("A.mo")), &Search::default()).unwrap().classes
        {
            opened += composition.extend(&class.name, &[]).is_ok() as usize;
        }
        assert!(
            composition.finish().is_ok_and(|it| it.changes().changes().is_empty()),
            "{}",
            file.display()
        );
    }
    assert!(opened > 50);
}
