//! The keys of a recipe. The comments here are the descriptions in its JSON Schema.

use std::borrow::Cow;

use indexmap::IndexMap;
use schemars::{JsonSchema, SchemaGenerator, json_schema};
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    /// The files and libraries that may be changed, and that the output holds.
    #[serde(default)]
    pub sources: List<String>,
    /// Libraries that the sources use, or folders of them.
    #[serde(default)]
    pub libraries: List<String>,
    /// Folders of SPARQL rules that the result must obey.
    #[serde(default)]
    pub rules: List<String>,
    /// Whether the result must have as many equations as it needs, as `moxml analyze` judges it.
    #[serde(default)]
    pub analyze: bool,
}

/// Steps that run in order. Paths are relative to the recipe.
#[derive(JsonSchema)]
#[schemars(deny_unknown_fields)]
#[expect(dead_code, reason = "the steps are read one by one, to place their errors")]
pub(super) struct Schema {
    #[schemars(flatten)]
    file: File,
    step: Vec<Step>,
}

/// Several, or one without brackets.
#[derive(Clone)]
pub(super) struct List<T>(Vec<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        List(Vec::new())
    }
}

impl<T> std::ops::Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

/// Serde's own untagged enums would not say which key is wrong.
fn convert<T: DeserializeOwned, E: Error>(value: toml::Value) -> Result<T, E> {
    value.try_into().map_err(|error: toml::de::Error| E::custom(error.message()))
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match toml::Value::deserialize(deserializer)? {
            all @ toml::Value::Array(_) => convert(all).map(List),
            one => convert(one).map(|one| List(vec![one])),
        }
    }
}

impl<T: JsonSchema> JsonSchema for List<T> {
    fn schema_name() -> Cow<'static, str> {
        format!("ListOf{}", T::schema_name()).into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(generator: &mut SchemaGenerator) -> schemars::Schema {
        let item = generator.subschema_for::<T>();
        json_schema!({ "anyOf": [item, { "type": "array", "items": item }] })
    }
}

/// A string is read as the type of its hook, after each `{column}` in it is filled in.
/// `{ expression = "…" }` is Modelica code, and any other table holds the hooks further in.
#[derive(Clone, Deserialize, JsonSchema)]
pub(super) struct Bound(#[schemars(with = "serde_json::Value")] pub toml::Value);

pub(super) type Bind = IndexMap<String, Bound>;

/// A file of rows (`.csv`, `.tsv`, `.json`, `.xml`, `.rq`), a SPARQL query, or the rows themselves.
#[derive(Clone, JsonSchema)]
#[schemars(untagged)]
pub(super) enum ForEach {
    Text(String),
    Rows(Vec<Bind>),
    Source(Source),
}

impl<'de> Deserialize<'de> for ForEach {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match toml::Value::deserialize(deserializer)? {
            rows @ toml::Value::Array(_) => convert(rows).map(ForEach::Rows),
            source @ toml::Value::Table(_) => convert(source).map(ForEach::Source),
            text => convert(text).map(ForEach::Text),
        }
    }
}

#[derive(Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Source {
    pub file: Option<String>,
    /// What parts the cells of a CSV file, if that is not to be guessed.
    pub delimiter: Option<char>,
    /// `.` or `,`, if that is not to be guessed.
    pub decimal: Option<char>,
    /// Of a CSV file that is not Unicode, such as `windows-1251`.
    pub encoding: Option<String>,
    /// SPARQL, on the sources as the steps before have left them.
    pub query: Option<String>,
    /// The name of a query that comes with moxml.
    pub named: Option<String>,
    /// For the parameters of the query.
    #[serde(default)]
    pub parameters: IndexMap<String, String>,
}

#[derive(Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Part {
    pub class: String,
    pub name: String,
    #[serde(default)]
    pub bind: Bind,
}

#[derive(Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Adapter {
    pub class: String,
    pub name: String,
    #[serde(default)]
    pub bind: Bind,
    /// Its connectors towards the outside and towards the wrapped instance.
    pub ports: Option<[String; 2]>,
}

/// The conditions of `moxml find`. A class must meet them all.
#[derive(Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub(super) struct Selector {
    /// Words in its full name or description.
    pub text: String,
    pub kind: List<String>,
    pub within: List<String>,
    pub extends: List<String>,
    pub parameter: List<String>,
    pub connector: List<String>,
    /// Makes a place of each component of this class, or of one that inherits from it. Its name is `{component}`.
    pub component: Option<String>,
}

/// A part of a design, with the means that can fulfil it.
#[derive(Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Function {
    /// Also the name of its component.
    pub name: String,
    pub means: List<Means>,
}

#[derive(Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Means {
    /// In the table of choices and in `exclude`. It is the simple name of the class if it is absent.
    pub name: Option<String>,
    pub class: Option<String>,
    /// In the place of `class`: a means for each class that is not partial in the first variable.
    pub query: Option<String>,
    /// In the place of `class`: a means for each class of the sources that is found and not partial.
    pub find: Option<Selector>,
    #[serde(default)]
    pub bind: Bind,
    /// For each hook, a list of values or `{ from, to, step }`. Each value gives another design.
    #[serde(default)]
    pub ranges: Bind,
    /// The connectors of the class, by the names that `connect` uses for them.
    #[serde(default)]
    pub ports: IndexMap<String, String>,
    /// Connections that only this means needs.
    #[serde(default)]
    pub connect: Vec<[String; 2]>,
    /// Functions that only this means needs.
    #[serde(default)]
    pub function: Vec<Function>,
}

macro_rules! steps {
    ($($(#[$doc:meta])* $name:literal $variant:ident { $($(#[$meta:meta])* $field:ident: $type:ty,)* })*) => {
        #[derive(Clone, Deserialize, JsonSchema)]
        #[serde(tag = "op")]
        pub(super) enum Step {
            $($(#[$doc])* #[serde(rename = $name)] $variant(Box<op::$variant>),)*
        }

        pub(super) mod op {
            use super::*;

            $(#[derive(Clone, Deserialize, JsonSchema)]
            #[serde(deny_unknown_fields)]
            #[schemars(inline)]
            pub struct $variant {
                pub(in crate::recipe) for_each: Option<ForEach>,
                $($(#[$meta])* pub(in crate::recipe) $field: $type,)*
            })*
        }

        impl Step {
            pub fn name(&self) -> &'static str {
                match self { $(Step::$variant(_) => $name,)* }
            }

            pub fn for_each(&self) -> Option<&ForEach> {
                match self { $(Step::$variant(step) => step.for_each.as_ref(),)* }
            }
        }
    };
}

steps! {
    /// Makes a class, and the packages around it that are missing.
    "create" Create {
        /// Its full name.
        #[serde(alias = "as")] class: String,
        /// Such as `model` or `record`. It is that of the base, or else `model`.
        kind: Option<String>,
        description: Option<String>,
        extends: Option<String>,
        /// Its whole text, in the place of the keys above.
        text: Option<String>,
        #[serde(default)] parts: Vec<Part>,
        #[serde(default)] members: List<String>,
        #[serde(default)] equations: List<String>,
        #[serde(default)] algorithm: List<String>,
        #[serde(default)] connect: Vec<[String; 2]>,
        #[serde(default)] bind: Bind,
    }
    /// Copies a class, and binds hooks of the copy.
    "copy" Copying {
        class: String,
        /// A simple name, beside the original, or a full one.
        r#as: String,
        #[serde(default)] bind: Bind,
    }
    /// Renames a class or one of its members, with every reference in the sources.
    "rename" Rename {
        class: String,
        member: Option<String>,
        /// A simple name, or a full one, which moves the class.
        r#as: String,
    }
    /// Binds hooks of a class.
    "bind" Binding {
        class: String,
        bind: Bind,
    }
    /// Adds to a class.
    "extend" Extension {
        class: String,
        #[serde(default)] parts: Vec<Part>,
        #[serde(default)] members: List<String>,
        #[serde(default)] equations: List<String>,
        #[serde(default)] algorithm: List<String>,
        #[serde(default)] connect: Vec<[String; 2]>,
    }
    /// Removes members of a class, or without any the class itself.
    "remove" Remove {
        class: String,
        /// Names of components, classes and modifiers, or `@equation[2]` and `@extends`.
        members: Option<List<String>>,
        /// Equations by their code.
        equations: Option<List<String>>,
    }
    /// Moves members into a new base class.
    "extract" Extract {
        class: String,
        r#as: String,
        #[serde(default)] members: List<String>,
        /// The declared hook that marks the members.
        hook: Option<String>,
        description: Option<String>,
        #[serde(default)] partial: bool,
    }
    /// Makes a class with the members of several.
    "mix" Mix {
        classes: Vec<String>,
        r#as: String,
        #[serde(default)] bind: Bind,
    }
    /// Writes inherited members out.
    "inline" Inline {
        class: String,
        /// One direct base. Without it, all inheritance is written out.
        base: Option<String>,
        /// Works on a copy of this name.
        r#as: Option<String>,
    }
    /// Makes a class around an instance of another.
    "wrap" Wrap {
        class: String,
        r#as: String,
        /// The name of the instance.
        instance: Option<String>,
        /// Parameters and connectors that are not handed through.
        #[serde(default)] hide: List<String>,
        /// Values for the instance.
        #[serde(default)] bind: Bind,
        /// By the connector that each stands before.
        #[serde(default)] adapt: IndexMap<String, Adapter>,
        /// New names for parameters and connectors, by their old ones.
        #[serde(default)] rename: IndexMap<String, String>,
    }
    /// Connects two connectors.
    "connect" Connect {
        class: String,
        from: String,
        to: String,
    }
    /// Removes a connection, or without `to` all of one connector.
    "disconnect" Disconnect {
        class: String,
        from: String,
        to: Option<String>,
    }
    /// Puts a component into a connection.
    "splice" Splice {
        class: String,
        from: String,
        to: String,
        /// The class of the component.
        block: String,
        /// The name of the component.
        r#as: String,
        /// Its connectors towards `from` and `to`, unless only one pair fits.
        ports: Option<[String; 2]>,
        #[serde(default)] bind: Bind,
    }
    /// Adds a fragment to every class that matches. Its full name is `{class}`.
    "weave" Weave {
        into: Option<Selector>,
        /// In the place of `into`: SPARQL with the variable `?class`. The others are columns.
        query: Option<String>,
        #[serde(default)] parts: Vec<Part>,
        #[serde(default)] members: List<String>,
        #[serde(default)] equations: List<String>,
        #[serde(default)] algorithm: List<String>,
        #[serde(default)] connect: Vec<[String; 2]>,
    }
    /// Scrambles protected names, and drops comments and documentation.
    "obfuscate" Obfuscate {
        class: String,
        /// The CSV file of old and new names. It is `CLASS.mapping.csv` if this is absent.
        mapping: Option<String>,
    }
    /// Makes a model for each valid combination in a function-means tree.
    "generate" Generate {
        /// The full name of each. `{n}` is its number, and each function is a column with its means.
        r#as: String,
        description: Option<String>,
        /// A base with what all designs have in common.
        extends: Option<String>,
        function: Vec<Function>,
        #[serde(default)] connect: Vec<[String; 2]>,
        /// Means that must not be chosen together, as `means` or `function.means`.
        #[serde(default)] exclude: Vec<Vec<String>>,
        /// The CSV file of the choices. It is `choices.csv` if this is absent.
        choices: Option<String>,
    }
}
