//! Numbers and constraints as text.

use crate::geometry::{Constraint, Dim, Linear, Number, Polyhedron, Relation, Union, sign_of};

pub struct Notation<'n> {
    pub name: &'n dyn Fn(Dim) -> String,
    pub times: &'static str,
    pub equals: &'static str,
    pub and: &'static str,
    pub truth: &'static str,
}

impl<'n> Notation<'n> {
    pub fn modelica(name: &'n dyn Fn(Dim) -> String) -> Self {
        Notation { name, times: "*", equals: "==", and: " and ", truth: "true" }
    }

    pub fn hytech(name: &'n dyn Fn(Dim) -> String) -> Self {
        Notation { name, times: " ", equals: "=", and: " & ", truth: "True" }
    }

    pub fn form(&self, form: &Linear) -> String {
        let magnitude = |it: &Number| if sign_of(it).is_lt() { -it.clone() } else { it.clone() };
        let terms = form.terms().iter().map(|(dim, factor)| match magnitude(factor) {
            one if one.is_one() => (factor, (self.name)(*dim)),
            other => (factor, format!("{other}{}{}", self.times, (self.name)(*dim))),
        });
        let has_constant = !form.constant.is_zero() || form.terms().is_empty();
        let mut terms =
            Vec::from_iter(terms.chain(
                has_constant.then(|| (&form.constant, magnitude(&form.constant).to_string())),
            ));
        terms.sort_by_key(|it| sign_of(it.0).is_lt());
        let signed = |(index, (factor, text)): (usize, (&Number, String))| {
            ["", "-", " + ", " - "][2 * index.min(1) + usize::from(sign_of(factor).is_lt())]
                .to_owned()
                + &text
        };
        terms.into_iter().enumerate().map(signed).collect()
    }

    /// With its first dimension on the left, and no negative term there.
    pub fn constraint(&self, Constraint { form, relation }: &Constraint) -> String {
        let (form, is_flipped) = form.normalized();
        let positive = form.terms().iter().filter(|it| sign_of(&it.1).is_gt());
        let left = positive.fold(Linear::default(), |sum, it| sum.plus_times(&it.1, &it.0.into()));
        let symbol = match relation {
            Relation::Equal => self.equals,
            Relation::Above => [">", "<"][usize::from(is_flipped)],
            Relation::AtLeast => [">=", "<="][usize::from(is_flipped)],
        };
        format!("{} {symbol} {}", self.form(&left), self.form(&left.clone().minus(&form)))
    }

    pub fn all(&self, parts: impl IntoIterator<Item = String>) -> String {
        let parts = Vec::from_iter(parts);
        if parts.is_empty() { self.truth.into() } else { parts.join(self.and) }
    }

    pub fn conjunction<'c>(&self, constraints: impl IntoIterator<Item = &'c Constraint>) -> String {
        self.all(constraints.into_iter().map(|it| self.constraint(it)))
    }

    /// In Modelica, from the least values on.
    pub fn union(&self, union: &Union, first: Dim) -> String {
        let mut pieces = Vec::from_iter(&union.pieces);
        pieces.sort_by_cached_key(|it| it.interval(&first.into()).min.map(|it| it.value));
        let piece = |it: &Polyhedron| {
            let mut constraints = Vec::from_iter(it.constraints());
            constraints
                .sort_by_cached_key(|it| (Vec::from_iter(it.form.dims()), it.form.normalized().1));
            self.conjunction(&constraints)
        };
        Vec::from_iter(pieces.into_iter().map(piece)).join(" or ")
    }
}

/// As a decimal if that is short, and else as a fraction.
pub fn decimal(number: &Number) -> String {
    let text = number.to_f64().value().to_string();
    let is_exact = text.len() < 13 && Number::from_str_decimal(&text).as_ref() == Ok(number);
    if is_exact { text } else { number.to_string() }
}
