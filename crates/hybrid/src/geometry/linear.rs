//! Linear forms and constraints.

use std::cmp::Ordering;
use std::collections::BTreeMap;

pub type Number = dashu_ratio::RBig;

/// The new value of each dimension that changes, in terms of the old ones.
pub type Resets = BTreeMap<Dim, Linear>;

/// A real quantity. Equations are solved for the first that they have, so parameters come last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Dim {
    /// Lives only within one operation.
    Scratch(usize),
    /// An unknown of the block of equations that is being solved.
    Unknown(usize),
    /// The result of a `delay` of what varies, which can only be compared.
    Delayed(usize),
    /// A state, or a discrete variable that holds one of many values.
    Variable(usize),
    /// `time` less a variable that holds a time. Unlike that, it repeats in a periodic run.
    Age(usize),
    /// The time for which a delay line has held its event.
    Line(usize),
    /// The time since a `sample` last ticked.
    Sample(usize),
    Time,
    Parameter(usize),
}

impl Dim {
    pub fn is_parameter(self) -> bool {
        matches!(self, Dim::Parameter(_))
    }

    pub fn is_clock(self) -> bool {
        matches!(self, Dim::Age(_) | Dim::Line(_) | Dim::Sample(_) | Dim::Time)
    }
}

pub fn sign_of(number: &Number) -> Ordering {
    number.cmp(&Number::ZERO)
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    /// Sorted, and with no zero.
    terms: Vec<(Dim, Number)>,
    pub constant: Number,
}

impl From<Number> for Linear {
    fn from(constant: Number) -> Linear {
        Linear { terms: Vec::new(), constant }
    }
}

impl From<bool> for Linear {
    fn from(truth: bool) -> Linear {
        Number::from(u8::from(truth)).into()
    }
}

impl From<Dim> for Linear {
    fn from(dim: Dim) -> Linear {
        Linear { terms: vec![(dim, Number::ONE)], constant: Number::ZERO }
    }
}

impl Linear {
    pub fn terms(&self) -> &[(Dim, Number)] {
        &self.terms
    }

    pub fn dims(&self) -> impl Iterator<Item = Dim> + Clone + use<'_> {
        self.terms.iter().map(|it| it.0)
    }

    pub fn number(&self) -> Option<&Number> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn coefficient(&self, dim: Dim) -> Option<&Number> {
        self.terms.iter().find(|it| it.0 == dim).map(|it| &it.1)
    }

    pub fn times(&self, factor: &Number) -> Linear {
        Linear::default().plus_times(factor, self)
    }

    pub fn negated(&self) -> Linear {
        self.times(&Number::NEG_ONE)
    }

    pub fn plus(self, other: &Linear) -> Linear {
        self.plus_times(&Number::ONE, other)
    }

    pub fn minus(self, other: &Linear) -> Linear {
        self.plus_times(&Number::NEG_ONE, other)
    }

    pub fn plus_times(mut self, factor: &Number, other: &Linear) -> Linear {
        for (dim, coefficient) in &other.terms {
            match self.terms.binary_search_by_key(dim, |it| it.0) {
                Ok(index) => self.terms[index].1 += factor * coefficient,
                Err(index) => self.terms.insert(index, (*dim, factor * coefficient)),
            }
        }
        self.terms.retain(|it| !it.1.is_zero());
        self.constant += factor * &other.constant;
        self
    }

    /// Replaces all at once the dimensions that have a value.
    pub fn substituted(&self, values: &Resets) -> Linear {
        let kept = self.terms.iter().filter(|it| !values.contains_key(&it.0)).cloned().collect();
        let replaced = self.terms.iter().filter_map(|it| Some((&it.1, values.get(&it.0)?)));
        let rest = Linear { terms: kept, constant: self.constant.clone() };
        replaced.fold(rest, |sum, (factor, value)| sum.plus_times(factor, value))
    }

    /// Equal to this form wherever `zero` is zero, and without `dim` if `zero` has that.
    pub fn without(self, dim: Dim, zero: &Linear) -> Linear {
        match (self.coefficient(dim), zero.coefficient(dim)) {
            (Some(own), Some(other)) => {
                let factor = -(own / other);
                self.plus_times(&factor, zero)
            }
            _ => self,
        }
    }

    /// The sum of its terms for these values of the dimensions, or its rate for these rates.
    pub fn slope(&self, value: impl Fn(Dim) -> Number) -> Number {
        self.terms.iter().fold(Number::ZERO, |sum, (dim, factor)| sum + factor * value(*dim))
    }

    /// Its multiple whose first coefficient is 1, and whether that has the opposite sign.
    pub fn normalized(&self) -> (Linear, bool) {
        match self.terms.first() {
            Some((_, first)) if !first.is_one() => {
                (self.times(&(Number::ONE / first)), sign_of(first).is_lt())
            }
            _ => (self.clone(), false),
        }
    }
}

/// To zero. The strictest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    Equal,
    Above,
    AtLeast,
}

impl Relation {
    pub fn allows(self, sign: Ordering) -> bool {
        match self {
            Relation::Equal => sign.is_eq(),
            Relation::Above => sign.is_gt(),
            Relation::AtLeast => sign.is_ge(),
        }
    }
}

/// Its first coefficient is 1, or in an inequality -1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constraint {
    pub form: Linear,
    pub relation: Relation,
}

impl Constraint {
    pub fn new(form: &Linear, relation: Relation) -> Constraint {
        let (form, is_flipped) = form.normalized();
        let form = if is_flipped && relation != Relation::Equal { form.negated() } else { form };
        Constraint { form, relation }
    }

    pub fn of_sign(form: &Linear, sign: Ordering) -> Constraint {
        match sign {
            Ordering::Less => Constraint::new(&form.negated(), Relation::Above),
            Ordering::Equal => Constraint::new(form, Relation::Equal),
            Ordering::Greater => Constraint::new(form, Relation::Above),
        }
    }

    pub fn with(&self, relation: Relation) -> Constraint {
        Constraint::new(&self.form, relation)
    }

    /// With its boundary.
    pub fn closed(&self) -> Constraint {
        self.with(if self.relation == Relation::Equal {
            Relation::Equal
        } else {
            Relation::AtLeast
        })
    }

    /// One of these holds wherever it does not.
    pub fn opposites(&self) -> Vec<Constraint> {
        let reversed = |relation| Constraint::new(&self.form.negated(), relation);
        match self.relation {
            Relation::Equal => vec![self.with(Relation::Above), reversed(Relation::Above)],
            Relation::Above => vec![reversed(Relation::AtLeast)],
            Relation::AtLeast => vec![reversed(Relation::Above)],
        }
    }

    /// Whether it holds, if that depends on nothing.
    pub fn truth(&self) -> Option<bool> {
        self.form.number().map(|it| self.relation.allows(sign_of(it)))
    }

    pub fn substituted(&self, values: &Resets) -> Constraint {
        Constraint::new(&self.form.substituted(values), self.relation)
    }
}
