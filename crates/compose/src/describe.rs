//! Classes as plain data, with their names resolved.

mod equations;

use std::path::PathBuf;

use moxml_semantics::{Class, Declaration, Element, Primitive, World};
use moxml_syntax::ast::{self, Prefixes};
use moxml_syntax::{Node, NodeKind, Position};

pub use self::equations::{ConnectionInfo, EquationInfo};
use crate::hooks::follow;
use crate::refusal::{Refusal, Result, refuse};
use crate::{ClassKind, Composition, Value};

/// A place in the sources, as they are with the changes so far.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file, which for a new class does not exist yet.
    pub file: PathBuf,
    /// The line and column.
    pub position: Position,
}

/// What a class is, apart from its components and equations.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClassInfo {
    /// The full name of its declaration.
    pub name: String,
    /// What its keywords make it.
    pub kind: ClassKind,
    /// Whether it, or what it is short for, is `partial`.
    pub is_partial: bool,
    /// The string after its name.
    pub description: Option<String>,
    /// The full names of its direct bases, as far as they are found.
    pub bases: Vec<String>,
    /// The full names of the classes that it declares, as `package.order` has them.
    pub classes: Vec<String>,
    /// Those of an enumeration.
    pub literals: Vec<String>,
    /// The values in its annotation, by dotted names such as `experiment.StopTime`.
    pub annotations: Vec<(String, Value)>,
    /// Of its name. A predefined class has none.
    pub location: Option<Location>,
}

/// A component, under the modifiers and redeclarations of the class that has it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComponentInfo {
    /// Its simple name.
    pub name: String,
    /// The full name of its class, if that is found.
    pub class: Option<String>,
    /// Its type as it is written.
    pub type_name: String,
    /// `Real`, `enumeration` or the like, if its class comes down to one.
    pub primitive: Option<&'static str>,
    /// Whether its class is a connector.
    pub is_connector: bool,
    /// Its keywords, with those of its type, and `protected`.
    pub prefixes: Vec<String>,
    /// With those of its type.
    pub dimensions: Vec<Value>,
    /// The one that is in force.
    pub value: Option<Value>,
    /// Its own, or that of its type.
    pub unit: Option<String>,
    /// What follows `if`.
    pub condition: Option<Value>,
    /// The string after its declaration.
    pub description: Option<String>,
    /// The values that its declaration gives, by dotted names such as `phi.start`.
    pub modifiers: Vec<(String, Value)>,
    /// The values in its annotation, named likewise.
    pub annotations: Vec<(String, Value)>,
    /// The full name of the class whose text declares it.
    pub declared_in: String,
    /// Of its name.
    pub location: Option<Location>,
}

impl Composition {
    /// The full names of all classes of the sources, each before those in it. Files with errors are left out.
    pub fn class_names(&mut self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for root in self.top_level_classes()? {
            self.look(&root, |class| {
                let mut pending = vec![class];
                while let Some(class) = pending.pop() {
                    names.push(class.element.full_name());
                    pending.extend(nested(class).into_iter().rev());
                }
                Ok(())
            })?;
        }
        Ok(names)
    }

    /// The full names of the outermost classes of the sources.
    pub fn top_level_classes(&mut self) -> Result<Vec<String>> {
        self.settle()?;
        Ok(World::with(&self.state.snapshot, &[], |world, _| {
            let roots = world.snapshot.roots().iter().flat_map(|root| world.classes_of(&[root]));
            let names = roots.filter(|it| is_sound(it)).map(Element::full_name);
            indexmap::IndexSet::<_>::from_iter(names).into_iter().collect()
        }))
    }

    /// The full name of the declaration that `class` means, which may be inherited or imported.
    pub fn resolve(&mut self, class: &str) -> Result<String> {
        if self.pending.stand_ins.contains_key(class) {
            return Ok(class.into());
        }
        self.look(class, |class| Ok(class.element.full_name()))
    }

    /// A class of the sources or of a library.
    pub fn describe(&mut self, class: &str) -> Result<ClassInfo> {
        self.look(class, |class| {
            let (declaration, full_name) =
                (class.declaration(), |it: &Class| it.element.full_name());
            let holder = match declaration.specifier() {
                Some(ast::Specifier::Short(it) | ast::Specifier::Enumeration(it)) => it,
                _ => declaration.node,
            };
            let literals = match class.primitive() {
                Some(Primitive::Enumeration(Some(list))) => list
                    .children_of(NodeKind::EnumLiteral)
                    .map(|it| it.first_token().text().into())
                    .collect(),
                _ => Vec::new(),
            };
            let bases = class.bases().iter().filter(|it| it.clause.kind() != NodeKind::Enumeration);
            Ok(ClassInfo {
                name: full_name(class),
                kind: class.restriction(),
                is_partial: class.is_partial(),
                description: description(holder),
                bases: bases.filter_map(|it| it.class()).map(full_name).collect(),
                classes: nested(class).into_iter().map(full_name).collect(),
                literals,
                annotations: values(holder.children_of(NodeKind::Annotation)),
                location: Location::of(declaration, declaration.ident),
            })
        })
    }

    /// The components of a class in order, inherited ones too.
    pub fn components(&mut self, class: &str) -> Result<Vec<ComponentInfo>> {
        self.look(class, |class| {
            Ok(class.components().filter(|it| !it.is_attribute()).map(component).collect())
        })
    }

    /// One component. With a `path` such as `tank.area`, it is as the classes around it have modified it.
    pub fn component(&mut self, class: &str, path: &str) -> Result<ComponentInfo> {
        self.look(class, |class| {
            let found = follow(class, path)
                .map_err(|it| Refusal { rule: "unknown-member".into(), ..it })?;
            match found.last().filter(|it| !it.is_class()) {
                Some(element) => Ok(component(element)),
                None => refuse("unknown-member", format!("`{path}` is no component")),
            }
        })
    }
}

impl Location {
    fn of(declaration: &Declaration, node: Node) -> Option<Location> {
        let position = declaration.source()?.position(node.span().start);
        Some(Location { file: declaration.unit?.path().into(), position })
    }
}

fn is_sound(element: &Element) -> bool {
    element
        .declaration
        .unit
        .is_some_and(|unit| unit.file().findings.iter().all(|it| !it.is_error()))
}

fn nested<'a>(class: &'a Class<'a>) -> Vec<&'a Class<'a>> {
    let local = class.local_elements().filter(|it| it.is_class()).filter_map(Element::class);
    let mut classes: Vec<_> =
        local.chain(class.stored_classes()).filter(|it| is_sound(it.element)).collect();
    if let Some(order) = class.declaration().folder().and_then(|it| it.order()) {
        let names: Vec<_> = order.entries().map(|it| it.0).collect();
        classes.sort_by_cached_key(|class| {
            names.iter().position(|&it| it == class.name()).unwrap_or(usize::MAX)
        });
    }
    classes
}

fn description(holder: Node) -> Option<String> {
    holder.child(NodeKind::DescriptionString).and_then(ast::string_value)
}

fn component<'a>(element: &'a Element<'a>) -> ComponentInfo {
    let (declaration, class) = (element.declaration, element.type_class());
    let prefixes = element.all_prefixes() - Prefixes::EACH;
    let comments = |it: &'a Element<'a>| [Some(it.declaration.node), it.declaration.constraint()];
    ComponentInfo {
        name: element.name().into(),
        class: class.map(|it| it.element.full_name()),
        type_name: declaration.type_name().map(ast::dotted).unwrap_or_default(),
        primitive: class.and_then(Class::primitive).map(Primitive::name),
        is_connector: class.is_some_and(|it| it.restriction().is_connector()),
        prefixes: prefixes.to_string().split_whitespace().map(String::from).collect(),
        dimensions: element.dimensions().into_iter().map(|it| Value::of(it.0)).collect(),
        value: element.value().filter(|it| it.kind() != NodeKind::Break).map(Value::of),
        unit: element.attribute("unit").and_then(ast::string_value).filter(|it| !it.is_empty()),
        condition: element.condition().map(Value::of),
        description: element.declarations().flat_map(comments).flatten().find_map(description),
        modifiers: values([declaration.node]),
        annotations: values(
            comments(element)
                .into_iter()
                .flatten()
                .flat_map(|it| it.children_of(NodeKind::Annotation)),
        ),
        declared_in: element.scope.class().map(|it| it.element.full_name()).unwrap_or_default(),
        location: Location::of(declaration, declaration.ident),
    }
}

/// What the parentheses of `holders` set, by the names that hooks have.
fn values<'a>(holders: impl IntoIterator<Item = Node<'a>>) -> Vec<(String, Value)> {
    fn collect(holder: Node, outer: &str, values: &mut Vec<(String, Value)>) {
        for argument in ast::arguments(holder) {
            let redeclared = (argument.kind() == NodeKind::Redeclaration)
                .then(|| Declaration::redeclared(argument))
                .flatten();
            let Some(node) = redeclared.or(ast::Modifier::cast(argument).map(|it| it.node()))
            else {
                continue;
            };
            let name = [outer, &node.first_child().map(ast::dotted).unwrap_or_default()].concat();
            let short = node.child(NodeKind::ShortClass);
            let class = redeclared.and_then(|it| short.or(it.parent())?.child(NodeKind::Name));
            values.extend(class.map(|it| (format!("{name}@type"), Value::Text(ast::dotted(it)))));
            values.extend(ast::binding(node).map(|it| (name.clone(), Value::of(it))));
            collect(short.unwrap_or(node), &format!("{name}."), values);
        }
    }
    let mut values = Vec::new();
    holders.into_iter().for_each(|holder| collect(holder, "", &mut values));
    values
}
