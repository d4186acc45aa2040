//! Scalars and values as Modelica, with the parentheses that they need and no others.

use std::fmt::Write;

use moxml_syntax::Precedence;

use super::identifier;
use crate::Builtin;
use crate::model::{Base, Model, Scalar, Term, Type, Value, subscripts_text};

pub struct Printer<'m> {
    pub model: &'m Model,
    pub text: String,
    quotes_names: bool,
}

impl<'m> Printer<'m> {
    pub fn new(model: &'m Model) -> Printer<'m> {
        Printer { model, text: String::new(), quotes_names: true }
    }

    pub fn for_people(model: &'m Model) -> Printer<'m> {
        Printer { quotes_names: false, ..Printer::new(model) }
    }

    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn list<T>(
        &mut self,
        brackets: [&str; 2],
        items: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T),
    ) {
        self.push(brackets[0]);
        for (index, item) in items.into_iter().enumerate() {
            self.push(if index > 0 { ", " } else { "" });
            print(self, item);
        }
        self.push(brackets[1]);
    }

    pub fn string(&mut self, text: &str) {
        self.push("\"");
        for character in text.chars() {
            match character {
                '"' | '\\' => self.text.extend(['\\', character]),
                '\n' => self.push(r"\n"),
                '\r' => self.push(r"\r"),
                _ => self.text.push(character),
            }
        }
        self.push("\"");
    }

    fn variable_name(&mut self, name: &str) {
        if self.quotes_names { self.push(&identifier(name)) } else { self.push(name) }
    }

    fn defined_name(&mut self, name: &str) {
        self.push(if self.quotes_names { name } else { name.trim_matches('\'') });
    }

    /// `ty` names records, and the items that an empty array would have.
    pub fn value(&mut self, value: &Value, ty: Type, context: Precedence) {
        match (value.whole(), value) {
            (Some(whole), _) => self.scalar(Scalar::Term(whole), context),
            (_, Value::Scalar(scalar)) => self.scalar(*scalar, context),
            (_, Value::Array(array)) if array.items.is_empty() => self.empty(ty.base, &array.sizes),
            (_, Value::Array(array)) => match self.model.declared_array(array) {
                Some(declaration) => self.variable_name(&declaration.name),
                None => self.rows(&array.sizes, &array.items, ty.base),
            },
            (_, Value::Record(_)) => self.record(ty.base, Some(value)),
        }
    }

    fn rows(&mut self, sizes: &[usize], items: &[Value], base: Base) {
        match sizes {
            [] => self.value(&items[0], base.scalar(), Precedence::If),
            [size, inner @ ..] => {
                self.list(["{", "}"], items.chunks(items.len() / size), |it, row| {
                    it.rows(inner, row, base)
                })
            }
        }
    }

    fn empty(&mut self, base: Base, sizes: &[usize]) {
        self.push(if sizes.is_empty() { "" } else { "fill(" });
        match base {
            Base::Integer => self.push("0"),
            Base::Boolean => self.push("false"),
            Base::String => self.push("\"\""),
            Base::Enumeration(id) => self.scalar(Scalar::Literal(id, 1), Precedence::If),
            Base::Record(_) => self.record(base, None),
            _ => self.push("0.0"),
        }
        sizes.iter().for_each(|size| _ = write!(self.text, ", {size}"));
        self.push(if sizes.is_empty() { "" } else { ")" });
    }

    fn record(&mut self, base: Base, value: Option<&Value>) {
        let model = self.model;
        let Some(class) = base.class().map(|id| &model.classes[id]) else { return };
        self.defined_name(&class.name);
        self.list(["(", ")"], &class.fields, |it, (name, ty)| {
            match value.and_then(|it| it.field(name)) {
                Some(field) => it.value(field, *ty, Precedence::If),
                None => it.empty(ty.base, &vec![0; ty.rank]),
            }
        });
    }

    fn precedence(&self, scalar: Scalar) -> Precedence {
        match self.model.term(scalar) {
            Some(Term::Negate(_)) => Precedence::Sum,
            Some(Term::Not(_)) => Precedence::Not,
            Some(Term::Binary(operator, ..)) => operator.precedence(),
            Some(Term::If(..)) => Precedence::If,
            _ if scalar.number().is_some_and(f64::is_sign_negative) => Precedence::Sum,
            _ => Precedence::Primary,
        }
    }

    /// `context` is the loosest that it may be without parentheses.
    pub fn scalar(&mut self, scalar: Scalar, context: Precedence) {
        let (model, is_loose) = (self.model, self.precedence(scalar) < context);
        self.push(if is_loose { "(" } else { "" });
        match scalar {
            Scalar::Real(number) => _ = write!(self.text, "{number:?}"),
            Scalar::Integer(number) => _ = write!(self.text, "{number}"),
            Scalar::Boolean(truth) => _ = write!(self.text, "{truth}"),
            Scalar::String(id) => self.string(&model.strings[id]),
            Scalar::Literal(id, number) => {
                let class = &model.classes[id];
                self.defined_name(&class.name);
                _ = write!(
                    self.text,
                    ".{}",
                    class.literals.get(number as usize - 1).map_or("", |it| it)
                );
            }
            Scalar::Variable(id) => {
                let declaration = model.declaration_of(id);
                self.variable_name(&declaration.name);
                self.push(&subscripts_text(&declaration.sizes, model.offset_of(id)));
            }
            Scalar::Time => self.push("time"),
            Scalar::Term(id) => self.term(scalar, &model.terms[id].term),
        }
        self.push(if is_loose { ")" } else { "" });
    }

    fn term(&mut self, scalar: Scalar, term: &Term) {
        let model = self.model;
        match term {
            Term::Negate(operand) => self.prefixed("-", *operand, Precedence::Product),
            Term::Not(operand) => self.prefixed("not ", *operand, Precedence::Relation),
            Term::Binary(..) => self.chain(scalar),
            Term::If(branches, otherwise) => {
                for (index, &(condition, value)) in branches.iter().enumerate() {
                    self.prefixed(
                        if index == 0 { "if " } else { " elseif " },
                        condition,
                        Precedence::Range,
                    );
                    self.prefixed(" then ", value, Precedence::Range);
                }
                self.prefixed(" else ", *otherwise, Precedence::Range);
            }
            Term::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            Term::Call(callee, arguments) => {
                let callee = &model.callees[*callee];
                self.defined_name(&callee.name);
                self.list(
                    ["(", ")"],
                    arguments.iter().zip(&callee.inputs),
                    |it, (value, input)| it.value(value, input.1, Precedence::If),
                );
            }
            Term::Closure(callee, arguments) => {
                let callee = &model.callees[*callee];
                self.push("function ");
                self.defined_name(&callee.name);
                let bound = arguments
                    .iter()
                    .zip(&callee.inputs)
                    .filter_map(|(it, input)| Some((it.as_ref()?, input)));
                self.list(["(", ")"], bound, |it, (value, (name, ty))| {
                    _ = write!(it.text, "{name}=");
                    it.value(value, *ty, Precedence::If);
                });
            }
            Term::Item(array, subscripts) => {
                match matches!(array, Value::Array(it) if it.whole.is_none() && model.declared_array(it).is_some())
                {
                    true => self.value(array, Base::Real.scalar(), Precedence::If),
                    false => self.list(["(", ")"], [array], |it, array| {
                        it.value(array, Base::Real.scalar(), Precedence::If)
                    }),
                }
                self.list(["[", "]"], subscripts, |it, &subscript| {
                    it.scalar(subscript, Precedence::If)
                });
            }
            Term::Field(record, name) => {
                self.prefixed("(", Scalar::Term(*record), Precedence::If);
                _ = write!(self.text, ").{name}");
            }
            Term::Convert(class, number) => {
                self.defined_name(&model.classes[*class].name);
                self.prefixed("(", *number, Precedence::If);
                self.push(")");
            }
        }
    }

    fn prefixed(&mut self, prefix: &str, operand: Scalar, context: Precedence) {
        self.push(prefix);
        self.scalar(operand, context);
    }

    fn chain(&mut self, scalar: Scalar) {
        let (first, rest) = self.model.chain(scalar);
        let closes = |index: usize| {
            rest.get(index + 1).is_some_and(|next| {
                rest[index].0.precedence() < next.0.precedence().of_left_operand()
            })
        };
        self.text.extend((0..rest.len()).filter(|&index| closes(index)).map(|_| '('));
        self.scalar(first, rest[0].0.precedence().of_left_operand());
        for (index, &(operator, right)) in rest.iter().enumerate() {
            let gap = if operator.precedence() < Precedence::Product { " " } else { "" };
            _ = write!(self.text, "{gap}{}{gap}", operator.symbol());
            self.scalar(right, operator.precedence().tighter());
            self.push(if closes(index) { ")" } else { "" });
        }
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Option<Value>]) {
        self.push(builtin.name());
        let given =
            arguments.iter().enumerate().filter_map(|(index, it)| Some((index, it.as_ref()?)));
        self.list(["(", ")"], given, |it, (index, value)| {
            if builtin.is_named(index, arguments) {
                _ = write!(it.text, "{}=", builtin.inputs()[index].0);
            }
            it.value(value, Base::Real.scalar(), Precedence::If);
        });
    }
}
