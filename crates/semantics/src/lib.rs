//! What every name means: lookup, the references of a class, and the rules of the language.
//!
//! A [`World`] builds the specification's instance tree over a snapshot, as far as it is asked to.
//! Its nodes are [`Class`]es, each a class under a set of modifiers, and their [`Element`]s. Every
//! name is looked up from such a node, so redeclarations count wherever they are in force.

mod class;
mod constants;
mod declaration;
mod element;
mod lookup;
mod modification;
pub mod references;
pub mod rules;
mod world;

pub use class::{Base, Class, Primitive};
pub use declaration::Declaration;
pub use element::{Element, Layer};
pub use lookup::{Miss, Path, Scope, Step, Unknown, Via, nearest, split_name};
pub use modification::{Modification, Modifier};
pub use world::World;
