//! What holds for every input. `MOXML_CASES` sets how many seeds each law is tried on.

use std::panic;

use fastrand::Rng;
use moxml_xml::Options;

use crate::{BARE, generator, mutation, restore, to_modelica, to_xml, to_xml_with, tokens};

/// `law` says whether its input got far enough to count, which a tenth of them must.
fn for_each_seed(law: impl Fn(&mut Rng) -> bool + panic::RefUnwindSafe) {
    let cases = std::env::var("MOXML_CASES").map_or(2000, |cases| cases.parse().unwrap());
    let counts = |&seed: &u64| {
        panic::catch_unwind(|| law(&mut Rng::with_seed(seed)))
            .unwrap_or_else(|_| panic!("with seed {seed}"))
    };
    let counted = (0..cases).filter(counts).count() as u64;
    assert!(counted >= cases / 10, "only {counted} of {cases} inputs put the law to the test");
}

fn assert_comes_back(source: &str) {
    assert_eq!(to_modelica(&to_xml(source)), source);
    assert_eq!(tokens(&to_modelica(&to_xml_with(source, BARE))), tokens(source));
}

/// The names of the elements in order, but for those that have two spellings or print nothing.
fn shape(xml: &str) -> Vec<&str> {
    let starts = xml.split('<').filter(|tag| !tag.starts_with('/'));
    let names = starts.filter_map(|tag| tag.split([' ', '/', '>']).next());
    let loose = [
        "section",
        "comment",
        "string_comment",
        "expression_list",
        "output_expression_list",
        "omitted",
        "function_arguments",
    ];
    names.filter(|name| !name.ends_with("_literal") && !loose.contains(name)).collect()
}

#[test]
fn any_program_comes_back_and_its_tree_alone_gives_its_tokens() {
    for_each_seed(|rng| {
        assert_comes_back(&generator::program(rng));
        true
    });
}

#[test]
fn bare_leaves_out_layout_and_positions_change_nothing() {
    for_each_seed(|rng| {
        let source = generator::program(rng);
        assert_eq!(to_xml_with(&source, BARE), mutation::without_layout(&to_xml(&source)));
        assert_eq!(
            to_modelica(&to_xml_with(&source, Options { bare: false, positions: true })),
            source
        );
        true
    });
}

#[test]
fn the_default_spacing_needs_no_layout() {
    for_each_seed(|rng| {
        // Or else the line ends in strings could outvote the usual one.
        let bare = to_xml_with(&generator::program(rng).replace('\r', "\n"), BARE);
        assert_eq!(to_xml(&to_modelica(&bare)), bare);
        true
    });
}

#[test]
fn damaged_text_is_refused_or_comes_back() {
    for_each_seed(|rng| {
        let mut source = generator::program(rng);
        mutation::damage(rng, &mut source);
        let tree = moxml_syntax::parse(source.as_str());
        assert!(tree.diagnostics().iter().all(|it| source.get(it.span.range()).is_some()));
        if !tree.has_errors() {
            assert_comes_back(&source);
        }
        !tree.has_errors()
    });
}

#[test]
fn an_edited_tree_is_refused_or_printed_and_its_layout_adds_no_token() {
    for_each_seed(|rng| {
        let mut xml = to_xml(&generator::program(rng));
        (0..rng.u8(1..3)).for_each(|_| mutation::edit(rng, &mut xml));
        let (printed, diagnostics) = restore(&xml);
        assert_eq!(printed.is_none(), diagnostics.iter().any(|it| it.is_error()));
        if let Some(printed) = &printed {
            assert_comes_back(printed);
            assert_eq!(shape(&to_xml(printed)), shape(&xml), "{printed}");
            assert_eq!(
                tokens(printed),
                tokens(&to_modelica(&mutation::without_layout(&xml))),
                "{xml}"
            );
        }
        printed.is_some()
    });
}

#[test]
fn a_changed_literal_changes_one_token() {
    for_each_seed(|rng| {
        let source = generator::program(rng);
        // Each component of a list has a copy of its type, and changing all of them keeps it whole.
        let xml = to_xml(&source).replace("value=\"2.5E-3\"", "value=\"31.25\"");
        assert_eq!(to_modelica(&xml), source.replace("2.5E-3", "31.25"));
        source.contains("2.5E-3")
    });
}

#[test]
fn damaged_xml_is_refused_or_printed() {
    let classic = [
        include_str!("../../../../fixtures/classic/early/redeclarations.xml"),
        include_str!("../../../../fixtures/classic/late/extensions.xml"),
        include_str!("../../../../fixtures/classic/late/expressions.xml"),
        include_str!("../../../../fixtures/classic/late/lossy.xml"),
    ];
    for_each_seed(|rng| {
        let mut xml = match classic.get(rng.usize(..2 * classic.len())) {
            Some(xml) => xml.lines().filter(|line| !line.starts_with("<!")).collect(),
            None => to_xml(&generator::program(rng)),
        };
        if rng.bool() {
            mutation::damage(rng, &mut xml)
        } else {
            mutation::edit(rng, &mut xml)
        }
        let (printed, diagnostics) = restore(&xml);
        assert!(diagnostics.iter().all(|it| it.span.end as usize <= xml.len()));
        printed.inspect(|printed| assert_comes_back(printed)).is_some()
    });
}
