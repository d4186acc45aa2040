//! A flat model as Modelica.

mod expressions;

use std::fmt::Write;

use moxml_syntax::Precedence;

use self::expressions::Printer;
use super::{
    Base, Branch, Clause, Declaration, Direction, Equation, Model, OriginId, Reason, Scalar, Type,
    Value, Variability,
};

#[derive(Clone, Copy, Default)]
pub struct Style {
    /// Ends each line with a comment that says where it comes from.
    pub origins: bool,
}

pub struct Printed {
    pub text: String,
    /// Where each declaration and equation starts in it, and the statements of an algorithm.
    pub origins: Vec<(usize, OriginId)>,
}

pub(crate) fn quoted(name: &str) -> String {
    format!("'{}'", name.replace('\\', r"\\").replace('\'', r"\'"))
}

/// `name` as one identifier.
pub(crate) fn identifier(name: &str) -> String {
    let is_word = name.bytes().all(moxml_syntax::lexer::is_word_byte);
    let is_quoted = name.starts_with('\'')
        && name.ends_with('\'')
        && moxml_semantics::split_name(name).count() == 1;
    if is_word || is_quoted { name.into() } else { quoted(name) }
}

impl Model {
    /// One class that needs no library.
    pub fn print(&self, style: Style) -> Printed {
        let mut writer = Writer { out: Printer::new(self), origins: Vec::new(), style };
        let name = identifier(&self.name);
        _ = writeln!(writer.out.text, "model {name}");
        for definition in &self.definitions {
            _ = writeln!(writer.out.text, "{definition}");
        }
        self.declared().for_each(|it| writer.declaration(it));
        writer.sections("initial ", &self.initial_equations);
        writer.sections("", &self.equations);
        _ = writeln!(writer.out.text, "end {name};");
        Printed { text: writer.out.text, origins: writer.origins }
    }

    /// An expression for people to read, with no quotes round the names of variables.
    pub fn text_of(&self, value: &Value, ty: Type) -> String {
        let mut printer = Printer::for_people(self);
        printer.value(value, ty, Precedence::If);
        printer.text
    }

    pub fn scalar_text(&self, scalar: Scalar) -> String {
        self.text_of(&scalar.into(), Base::Real.scalar())
    }

    /// An equation for people to read, on one line.
    pub fn equation_text(&self, equation: &Equation) -> String {
        let mut writer =
            Writer { out: Printer::for_people(self), origins: Vec::new(), style: Style::default() };
        writer.equation(equation, 0);
        let lines = writer.out.text.lines().map(str::trim_start);
        Vec::from_iter(lines).join(" ").trim_end_matches(';').into()
    }

    pub(crate) fn code_of(&self, value: &Value, ty: Type, context: Precedence) -> String {
        let mut printer = Printer::new(self);
        printer.value(value, ty, context);
        printer.text
    }

    pub fn type_name(&self, base: Base) -> &str {
        match base {
            Base::Real => "Real",
            Base::Integer => "Integer",
            Base::Boolean => "Boolean",
            Base::String => "String",
            Base::Clock => "Clock",
            other => other.class().map_or("", |id| &self.classes[id].name),
        }
    }
}

struct Writer<'m> {
    out: Printer<'m>,
    origins: Vec<(usize, OriginId)>,
    style: Style,
}

impl Writer<'_> {
    fn start(&mut self, depth: usize, origin: Option<OriginId>) {
        self.out.text.extend(std::iter::repeat_n("  ", depth));
        self.origins.extend(origin.map(|it| (self.out.text.len(), it)));
    }

    fn end(&mut self, last: &str, origin: OriginId) {
        self.out.push(last);
        if self.style.origins {
            let origin = &self.out.model.origins[origin];
            let mut comment = format!("{}:{}", origin.site.file.display(), origin.site.start.line);
            if !origin.instance.is_empty() && origin.reason != Reason::Declaration {
                _ = write!(comment, " in {}", origin.instance);
            }
            _ = write!(self.out.text, " // {}", comment.replace(['\n', '\r'], " "));
        }
        self.out.push("\n");
    }

    fn declaration(&mut self, it: &Declaration) {
        self.start(1, Some(it.origin));
        let out = &mut self.out;
        out.push(match it.variability {
            Variability::Constant => "constant ",
            Variability::Parameter if it.is_structural => "final parameter ",
            Variability::Parameter => "parameter ",
            Variability::Discrete if it.base == Base::Real => "discrete ",
            _ => "",
        });
        out.push(match it.direction {
            Some(Direction::Input) => "input ",
            Some(Direction::Output) => "output ",
            None => "",
        });
        _ = write!(out.text, "{} {}", out.model.type_name(it.base), identifier(&it.name));
        if !it.sizes.is_empty() {
            _ = write!(out.text, "{:?}", it.sizes);
        }
        if !it.attributes.is_empty() {
            out.list(["(", ")"], &it.attributes, |out, (name, value)| {
                let each = if value.sizes().len() < it.sizes.len() { "each " } else { "" };
                _ = write!(out.text, "{each}{name}=");
                out.value(value, it.base.of_rank(value.sizes().len()), Precedence::If);
            });
        }
        if let Some(value) = &it.value {
            out.push(" = ");
            out.value(value, it.base.of_rank(it.sizes.len()), Precedence::If);
        }
        if let Some(description) = &it.description {
            out.push(" ");
            out.string(description);
        }
        self.end(";", it.origin);
    }

    fn sections(&mut self, prefix: &str, equations: &[Equation]) {
        let mut is_open = false;
        for equation in equations {
            let is_algorithm = matches!(equation.clause, Clause::Algorithm(_));
            if is_algorithm {
                self.out.push(prefix);
                self.end("algorithm", equation.origin);
            } else if !is_open {
                _ = writeln!(self.out.text, "{prefix}equation");
            }
            is_open = !is_algorithm;
            self.equation(equation, 1);
        }
    }

    fn equation(&mut self, equation: &Equation, depth: usize) {
        let origin = equation.origin;
        if let Clause::Algorithm(algorithm) = &equation.clause {
            for line in algorithm.text.lines() {
                self.origins
                    .push((self.out.text.len() + line.len() - line.trim_start().len(), origin));
                _ = writeln!(self.out.text, "{line}");
            }
            return;
        }
        self.start(depth, Some(origin));
        match &equation.clause {
            Clause::Equality(left, right) => {
                self.out.scalar(*left, Precedence::Range);
                self.out.push(" = ");
                self.out.scalar(*right, Precedence::If);
            }
            Clause::Call(call) => self.out.scalar(*call, Precedence::If),
            Clause::If(branches) => return self.branches("if", branches, depth, origin),
            Clause::When(branches) => return self.branches("when", branches, depth, origin),
            Clause::Algorithm(_) => {}
        }
        self.end(";", origin);
    }

    fn branches(&mut self, keyword: &str, branches: &[Branch], depth: usize, origin: OriginId) {
        for (index, Branch { condition, equations }) in branches.iter().enumerate() {
            let is_else = keyword == "if" && index + 1 == branches.len();
            if is_else && equations.is_empty() {
                break;
            }
            if index > 0 {
                self.start(depth, None);
                self.out.push("else");
            }
            if !is_else {
                _ = write!(self.out.text, "{keyword} ");
                self.out.value(
                    condition,
                    Base::Boolean.of_rank(condition.sizes().len()),
                    Precedence::If,
                );
            }
            self.end(if is_else { "" } else { " then" }, origin);
            equations.iter().for_each(|it| self.equation(it, depth + 1));
        }
        self.start(depth, None);
        _ = writeln!(self.out.text, "end {keyword};");
    }
}
