//! Where the text of a class goes when it moves: files, folders, and `package.order`.

use moxml_library::{Error, Form, Source};
use moxml_semantics::Class;
use moxml_syntax::{LineEnd, NodeKind, Span};

use super::moving::Moving;
use crate::outcome::{Result, refuse};
use crate::{Edits, Splice, layout, spliced};

/// `edits` holds the changes to names already, and those go along with the text.
pub(super) fn transfer<'a>(moving: &Moving<'a, '_>, edits: &mut Edits) -> Result<()> {
    let (element, target) = (moving.class, moving.target.declaration());
    let (name, node) = (moving.renaming.name_of(element), element.declaration.node);
    let unread = || Error::new(format!("cannot read `{}`", element.full_name()));
    let (class, unit) = element.class().zip(element.declaration.unit).ok_or_else(unread)?;
    let (source, (target_unit, target_source)) =
        unit.source().zip(target.unit.zip(target.source())).ok_or_else(unread)?;
    let has_file =
        node.parent().is_some_and(|it| it.kind() == NodeKind::File) && unit.classes().count() == 1;

    if let Some(folder) = element.scope.class().and_then(|it| it.declaration().folder()) {
        edits.change_in_order(folder.folder(), element.name(), None);
    }
    let ending = if Form::Xml.is_source(target_unit.path()) { ".mo.xml" } else { ".mo" };
    let indent = layout::indentation(source.tree.text(), node.span().start);
    match target.folder().map(|it| it.folder()) {
        Some(folder) if has_file => {
            edits.add_to_order(folder, name);
            edits.relocate(
                unit.entry(),
                folder.join([name, if unit.is_folder() { "" } else { ending }].concat()),
            );
            return Ok(());
        }
        Some(folder) => {
            let line_end = LineEnd::usual(source.tree.text());
            let text = layout::reindented(&text_of(class, false, edits)?, indent, "", line_end);
            let within =
                format!("within {};{}", moving.target.element.full_name(), line_end.text());
            edits.add_to_order(folder, name);
            edits.create_in(folder.join([name, ending].concat()), within + &text, source.encoding);
        }
        None => {
            let text = text_of(class, has_file, edits)?;
            edits.splice(
                target_unit.path(),
                layout::insertion_into(target_source.tree.text(), target.node, &text, indent),
            );
        }
    }
    match has_file {
        true => edits.remove(unit),
        false => edits.splice(unit.path(), layout::removal(source.tree.text(), node)),
    }
    Ok(())
}

/// The class with its comments and edits, and with the classes of its folder written into it.
fn text_of<'a>(class: &'a Class<'a>, has_file: bool, edits: &Edits) -> Result<String> {
    let declaration = class.declaration();
    let Some((unit, source)) = declaration.unit.zip(declaration.source()) else {
        return Ok(String::new());
    };
    let (text, mut splices) = (source.tree.text(), edits.splices_of(unit.path()).to_vec());
    if !has_file {
        return Ok(spliced(text, layout::extent(text, declaration.node), &splices));
    }
    let stored = class.stored_classes();
    if unit.is_folder() {
        let is_stored = |path: &std::path::Path| {
            stored
                .iter()
                .filter_map(|it| it.declaration().unit)
                .any(|it| path.starts_with(it.entry()))
        };
        let files = class.element.scope.world().snapshot.files_at(unit.folder());
        if let Some(other) = files
            .iter()
            .find(|it| *it != unit.path() && !it.ends_with("package.order") && !is_stored(it))
        {
            let name = other.strip_prefix(unit.folder()).unwrap_or(other).display();
            return refuse(
                class.element,
                "illegal-move",
                format!("its file `{name}` would have no place in a package that is no folder"),
            );
        }
    }
    for inner in stored {
        splices.push(layout::insertion_into(
            text,
            declaration.node,
            &text_of(inner, true, edits)?,
            "",
        ));
    }
    splices.splice(0..0, without_within(source));
    Ok(spliced(text, Span::new(0, text.len()), &splices)
        .trim_start_matches(['\n', '\r'])
        .trim_end()
        .into())
}

fn without_within(source: &Source) -> Option<Splice> {
    let within = source.tree.root().child(NodeKind::Within)?;
    let semicolon = source.tree.root().tokens().find(|it| it.text() == ";")?;
    Some((within.span().to(semicolon.span()), String::new()))
}
