//! A flat model. It owns all that it has, and outlives the sources.

mod origin;
mod part;
mod print;
mod term;
mod value;
mod walk;

use std::sync::Arc;

use la_arena::{Arena, Idx};

pub use self::origin::{Origin, OriginId, Reason, Site};
pub use self::part::{Exposure, Part, PartClass, PartId};
pub use self::print::{Printed, Style};
pub(crate) use self::print::{identifier, quoted};
pub use self::term::{Node, Operator, Scalar, Term, TermId, Variability};
pub use self::value::{Array, Fields, Value};
pub use self::walk::Walker;

pub type Name = Arc<str>;
pub type VariableId = Idx<Variable>;
pub type DeclarationId = Idx<Declaration>;
pub type ClassId = Idx<ClassType>;
pub type CalleeId = Idx<Callee>;

#[derive(Default)]
pub struct Model {
    /// The full name of its class.
    pub name: String,
    /// The declarations that it has, in the order of the source.
    pub order: Vec<DeclarationId>,
    pub equations: Vec<Equation>,
    pub initial_equations: Vec<Equation>,
    /// The text of the types, constants and functions that it uses.
    pub definitions: Vec<String>,
    /// What has no value in the sources, and was given one to get on.
    pub guesses: Vec<String>,
    pub exact: crate::Exact,
    pub parts: Arena<Part>,
    pub declarations: Arena<Declaration>,
    pub variables: Arena<Variable>,
    pub terms: Arena<Node>,
    pub strings: Arena<String>,
    pub classes: Arena<ClassType>,
    pub callees: Arena<Callee>,
    pub origins: Arena<Origin>,
}

/// What is left of a type once sizes are set aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    pub base: Base,
    pub rank: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Real,
    Integer,
    Boolean,
    String,
    Clock,
    Enumeration(ClassId),
    /// Any class with components.
    Record(ClassId),
    /// An external object.
    Object(ClassId),
    Function(ClassId),
    /// Of a call that has no output.
    Nothing,
}

impl Base {
    pub fn of_rank(self, rank: usize) -> Type {
        Type { base: self, rank }
    }

    pub fn scalar(self) -> Type {
        self.of_rank(0)
    }

    pub fn is_number(self) -> bool {
        matches!(self, Base::Real | Base::Integer)
    }

    pub fn class(self) -> Option<ClassId> {
        match self {
            Base::Enumeration(id) | Base::Record(id) | Base::Object(id) | Base::Function(id) => {
                Some(id)
            }
            _ => None,
        }
    }
}

#[derive(Debug, Default)]
pub struct ClassType {
    /// The name of its definition. It is empty if the model does not use it.
    pub name: String,
    pub literals: Vec<Name>,
    pub fields: Vec<(Name, Type)>,
}

/// One output of a function.
#[derive(Debug)]
pub struct Callee {
    /// The name of its definition. It is empty if the model does not use it.
    pub name: String,
    pub inputs: Vec<(Name, Type)>,
}

/// A component of a simple type, which may be an array.
#[derive(Debug)]
pub struct Declaration {
    /// With the subscripts of the components round it, as in `cells[2].pin.v`.
    pub name: String,
    pub base: Base,
    pub sizes: Vec<usize>,
    /// Its variables are numbered in a row, with the last subscript running fastest.
    pub variables: la_arena::IdxRange<Variable>,
    pub variability: Variability,
    /// Only the model's own inputs and outputs have one.
    pub direction: Option<Direction>,
    pub part: PartId,
    pub exposure: Exposure,
    /// Whether it lies in a connector.
    pub is_connector: bool,
    /// Whether its binding takes the place of another.
    pub is_rebound: bool,
    /// Whether it is a parameter whose value has gone into the structure.
    pub is_structural: bool,
    /// That of a parameter or constant. The binding of a variable is an equation.
    pub value: Option<Value>,
    /// Each is a scalar for all its variables, or has its sizes.
    pub attributes: Vec<(&'static str, Value)>,
    pub description: Option<String>,
    pub origin: OriginId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
}

#[derive(Debug)]
pub struct Variable {
    pub declaration: DeclarationId,
}

#[derive(Debug)]
pub struct Equation {
    pub clause: Clause,
    pub origin: OriginId,
}

#[derive(Debug)]
pub enum Clause {
    Equality(Scalar, Scalar),
    /// One that could not be decided. Its last branch has the condition `true`.
    If(Vec<Branch>),
    When(Vec<Branch>),
    /// An `assert`, a `reinit` or the like.
    Call(Scalar),
    Algorithm(Box<Algorithm>),
}

#[derive(Debug)]
pub struct Branch {
    pub condition: Value,
    pub equations: Vec<Equation>,
}

#[derive(Debug)]
pub struct Algorithm {
    /// Its statements, in the names of the flat model.
    pub text: String,
    pub assigned: Vec<VariableId>,
    pub read: Vec<Value>,
    /// Its statements in order, if the model is flattened exactly and they can be unrolled.
    pub steps: Option<Vec<Equation>>,
}

impl Equation {
    /// How many scalar equations it counts as.
    pub fn count(&self) -> usize {
        match &self.clause {
            Clause::Equality(..) => 1,
            Clause::If(branches) | Clause::When(branches) => {
                branches.first().map_or(0, Branch::count)
            }
            Clause::Call(_) => 0,
            Clause::Algorithm(algorithm) => algorithm.assigned.len(),
        }
    }
}

impl Branch {
    pub fn count(&self) -> usize {
        self.equations.iter().map(Equation::count).sum()
    }
}

impl Declaration {
    pub fn is_unknown(&self) -> bool {
        self.variability > Variability::Parameter
            && self.direction != Some(Direction::Input)
            && !matches!(self.base, Base::Object(_))
    }

    pub fn attribute(&self, name: &str) -> Option<&Value> {
        self.attributes.iter().find(|it| it.0 == name).map(|it| &it.1)
    }
}

impl Model {
    pub fn declared(&self) -> impl Iterator<Item = &Declaration> {
        self.order.iter().map(|&id| &self.declarations[id])
    }

    pub fn unknowns(&self) -> impl Iterator<Item = VariableId> {
        self.declared().filter(|it| it.is_unknown()).flat_map(|it| it.variables.clone())
    }

    pub fn equation_count(&self) -> usize {
        self.equations.iter().map(Equation::count).sum()
    }

    pub fn declaration_of(&self, variable: VariableId) -> &Declaration {
        &self.declarations[self.variables[variable].declaration]
    }

    /// Its place among the variables of its declaration.
    pub fn offset_of(&self, variable: VariableId) -> usize {
        let first = self.declaration_of(variable).variables.start();
        (variable.into_raw().into_u32() - first.into_raw().into_u32()) as usize
    }

    /// The item for `variable` of the value or an attribute of its declaration.
    pub fn item_for(&self, variable: VariableId, value: &Value) -> Option<Scalar> {
        match value {
            Value::Array(array) => array.items.get(self.offset_of(variable))?.scalar(),
            other => other.scalar(),
        }
    }

    /// The declaration whose variables are the items of `array`.
    pub(crate) fn declared_array(&self, array: &Array) -> Option<&Declaration> {
        let Scalar::Variable(first) = array.items.first()?.scalar()? else { return None };
        let declaration = self.declaration_of(first);
        let variables = declaration.variables.clone().map(|it| Some(Scalar::Variable(it)));
        (declaration.sizes == array.sizes && variables.eq(array.items.iter().map(Value::scalar)))
            .then_some(declaration)
    }

    /// As in `cells[2].pin.v[1]`.
    pub fn name_of(&self, variable: VariableId) -> String {
        let Declaration { name, sizes, .. } = self.declaration_of(variable);
        format!("{name}{}", subscripts_text(sizes, self.offset_of(variable)))
    }
}

/// The subscripts, from 0, of the item at `offset`.
pub(crate) fn subscripts(sizes: &[usize], mut offset: usize) -> Vec<usize> {
    let mut subscripts = vec![0; sizes.len()];
    for (subscript, size) in subscripts.iter_mut().zip(sizes).rev() {
        (*subscript, offset) = (offset % size, offset / size);
    }
    subscripts
}

pub(crate) fn subscripts_text(sizes: &[usize], offset: usize) -> String {
    let numbers = subscripts(sizes, offset).into_iter().map(|it| (it + 1).to_string());
    if sizes.is_empty() {
        String::new()
    } else {
        format!("[{}]", Vec::from_iter(numbers).join(","))
    }
}
