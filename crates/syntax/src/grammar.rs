//! The grammar of Modelica 3.7 and its predecessors, a function for each production.
//!
//! Functions named `opt_…` may match nothing. Forms that are illegal but common get a warning.

mod classes;
mod elements;
mod equations;
mod expressions;
mod modifications;
mod quotation;

use crate::parser::Parser;
use crate::{Diagnostic, NodeKind, TokenKind as T};

/// stored-definition :
///   [ within [ name ] ";" ] { [ final ] class-definition ";" }
pub(crate) fn stored_definition(p: &mut Parser) {
    let file = p.mark();
    if p.eat(T::Within) {
        if p.current().is_name() {
            name(p);
        }
        p.wrap(file, NodeKind::Within);
        p.end_member(file);
    }
    while !p.at(T::Eof) {
        let start = p.mark();
        p.eat(T::Final);
        if classes::at_class(p) {
            classes::class_definition(p);
            p.wrap(start, NodeKind::Class);
            p.end_member(start);
        } else {
            p.expected("a class, such as `model` or `package`");
            p.skip(classes::at_class);
        }
    }
    p.wrap(file, NodeKind::File);
}

/// type-specifier :
///   [ "." ] IDENT { "." IDENT }
fn name(p: &mut Parser) {
    let start = p.mark();
    p.eat(T::Dot);
    name_part(p);
    // An import goes on with `.*` or `.{`.
    while p.at(T::Dot) && !matches!(p.nth(1), T::Star | T::LBrace) {
        p.bump();
        name_part(p);
    }
    p.wrap(start, NodeKind::Name);
}

#[inline]
fn name_part(p: &mut Parser) {
    if p.current().is_name() { p.bump() } else { p.expected("a name") }
}

fn ident(p: &mut Parser) {
    if p.current().is_name() { p.leaf(NodeKind::Ident) } else { p.expected("a name") }
}

/// The name of something new.
fn declared_ident(p: &mut Parser) {
    if p.current().is_name() && !p.at(T::Ident) {
        let message = format!("`{}` is a keyword in today's Modelica", p.text());
        p.warn(Diagnostic::warning("keyword-as-name", p.span(), message));
    }
    ident(p);
}

/// item { "," item }
#[inline]
fn comma_list(p: &mut Parser, mut item: impl FnMut(&mut Parser)) {
    item(p);
    while p.eat(T::Comma) {
        item(p);
    }
}

/// open contents close, where the contents are a list.
#[inline]
fn bracketed(p: &mut Parser, open: T, close: T, contents: impl FnOnce(&mut Parser)) {
    if !p.at(open) {
        return p.expect(open);
    }
    p.nested(|p| {
        p.bump();
        contents(p);
        if !p.eat(close) {
            p.expected(&format!("`,` or `{}`", close.text().unwrap_or_default()));
        }
    });
}

/// description :
///   description-string [ annotation-clause ]
fn opt_description(p: &mut Parser) {
    opt_description_string(p);
    opt_annotation(p);
}

/// description-string :
///   [ STRING { "+" STRING } ]
#[inline]
fn opt_description_string(p: &mut Parser) {
    if !p.at(T::String) {
        return;
    }
    let (start, mut terms) = (p.mark(), 1);
    p.leaf(NodeKind::String);
    while p.eat(T::Plus) {
        p.count_term(&mut terms);
        if p.at(T::String) { p.leaf(NodeKind::String) } else { p.expected("a string") }
    }
    p.wrap(start, NodeKind::DescriptionString);
}

/// annotation-clause :
///   annotation class-modification
fn opt_annotation(p: &mut Parser) {
    let start = p.mark();
    if p.eat(T::Annotation) {
        modifications::class_modification(p);
        p.wrap(start, NodeKind::Annotation);
    }
}

/// An annotation that stands as a member. Since Modelica 3 it must come last in its class.
fn annotation_member(p: &mut Parser, in_class: bool) {
    let keyword = p.span();
    opt_annotation(p);
    if p.at(T::Semicolon) && !(in_class && p.nth(1) == T::End) {
        let message = "the annotation of a class must come last in the class";
        p.warn(Diagnostic::warning("misplaced-annotation", keyword, message));
    }
}
