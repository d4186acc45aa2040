//! Functions, records and algorithm sections as Modelica text that needs no library.
//!
//! They cannot be expanded to scalars, so their typed trees are written out with every name replaced.

mod assignments;
mod code;
mod functions;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::fault::{Result, Rule};
use crate::flattener::Flattener;
use crate::instance::TOP;
use crate::model::{identifier, quoted};
use crate::{Base, CalleeId, ClassId, Scalar, Term, Value, Walker};

#[derive(Default)]
pub struct Definitions {
    /// The names that are taken.
    names: FxHashSet<String>,
    /// By the name that was asked for and the text, so that equal functions of many instances are one.
    by_text: FxHashMap<(String, String), String>,
    /// Those whose text is being written.
    open: FxHashSet<CalleeId>,
}

impl<'a> Flattener<'a> {
    /// Also refuses the use of what is not present on a bus.
    pub fn define_what_is_used(&mut self) -> Result<()> {
        let (mut walker, declared) =
            (Walker::default(), FxHashSet::from_iter(self.model.order.iter().copied()));
        let finish = |this: &mut Self, walker: &mut Walker, origin| {
            let result = this.define_all(walker, |this, variable| {
                match declared.contains(&this.model.variables[variable].declaration) {
                    true => Ok(()),
                    false => Rule::Unresolved.fail(format!(
                        "`{}` is not present, since nothing is connected to it",
                        this.model.name_of(variable)
                    )),
                }
            });
            this.at_origin(result, origin)
        };
        for index in 0..self.model.order.len() {
            let it = &self.model.declarations[self.model.order[index]];
            let (base, origin) = (it.base, it.origin);
            it.value
                .iter()
                .chain(it.attributes.iter().map(|it| &it.1))
                .for_each(|it| walker.add_value(it));
            let result = self.define_type(base);
            self.at_origin(result, origin)?;
            finish(self, &mut walker, origin)?;
        }
        for index in 0..self.model.initial_equations.len() + self.model.equations.len() {
            let initial = &self.model.initial_equations;
            let equation =
                initial.get(index).unwrap_or_else(|| &self.model.equations[index - initial.len()]);
            walker.add_equation(equation);
            let origin = equation.origin;
            finish(self, &mut walker, origin)?;
        }
        self.model.definitions.sort();
        Ok(())
    }

    fn define_all(
        &mut self,
        walker: &mut Walker,
        check: impl Fn(&Self, crate::VariableId) -> Result<()>,
    ) -> Result<()> {
        while let Some(scalar) = walker.next(&self.model) {
            match (scalar, self.model.term(scalar)) {
                (Scalar::Variable(variable), _) => check(self, variable)?,
                (Scalar::Literal(class, _), _) | (_, Some(&Term::Convert(class, _))) => {
                    self.define_type(Base::Enumeration(class)).map(drop)?
                }
                (_, Some(&(Term::Call(callee, _) | Term::Closure(callee, _)))) => {
                    self.define_function(callee).map(drop)?
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn define_in(&mut self, value: &Value) -> Result<()> {
        let mut walker = Walker::default();
        walker.add_value(value);
        self.define_all(&mut walker, |_, _| Ok(()))
    }

    /// What the model declares itself keeps its simple name, so a flat model flattens to itself.
    fn name_for(&self, class: &'a moxml_semantics::Class<'a>) -> String {
        let is_own =
            class.element.scope.class().is_some_and(|it| std::ptr::eq(it, self[TOP].class));
        if is_own { class.name().into() } else { class.element.full_name() }
    }

    fn fresh_name(&mut self, wanted: &str) -> String {
        let plain = wanted.trim_matches('\'');
        let candidates = std::iter::once(identifier(wanted))
            .chain((2..).map(|it| quoted(&format!("{plain} {it}"))));
        let is_variable =
            |name: &str| self[TOP].class.member(name).is_some_and(|it| !it.is_class());
        let name = candidates
            .into_iter()
            .find(|it| !self.definitions.names.contains(it) && !is_variable(it))
            .unwrap_or_default();
        self.definitions.names.insert(name.clone());
        name
    }

    /// Adds a definition unless there is an equal one. `text` makes it for a name.
    fn define(&mut self, wanted: &str, text: impl Fn(&str) -> String) -> String {
        let key = (wanted.to_owned(), text(""));
        if let Some(known) = self.definitions.by_text.get(&key) {
            return known.clone();
        }
        let name = self.fresh_name(wanted);
        self.model.definitions.push(text(&name));
        self.definitions.by_text.insert(key, name.clone());
        name
    }

    /// Returns its name.
    fn define_type(&mut self, base: Base) -> Result<String> {
        if let Some(id) = base.class().filter(|&it| self.model.classes[it].name.is_empty()) {
            self.model.classes[id].name = self.nested(|this| this.define_class(base, id))?;
        }
        Ok(self.model.type_name(base).into())
    }

    fn define_class(&mut self, base: Base, id: ClassId) -> Result<String> {
        let class = self.classes[id];
        let wanted = self.name_for(class.long_form());
        match base {
            Base::Enumeration(_) if class.declaration().is_predefined() => Ok(class.name().into()),
            Base::Enumeration(_) => {
                let literals = self.model.classes[id].literals.join(", ");
                Ok(self.define(&wanted, |name| {
                    format!(
                        "  type {name} = enumeration({});\n",
                        if literals.is_empty() { ":" } else { &literals }
                    )
                }))
            }
            Base::Object(_) => self.define_object(id, &wanted),
            _ => {
                let keywords =
                    if matches!(base, Base::Record(_)) { "record" } else { "partial function" };
                let members = self.interface(class)?;
                Ok(self.define(&wanted, |name| {
                    format!("  {keywords} {name}\n{members}  end {name};\n")
                }))
            }
        }
    }
}
