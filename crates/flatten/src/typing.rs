//! Expressions with their names resolved, their operators chosen, and a base type and rank each.
//!
//! Sizes are left to `expand`, so nothing here evaluates anything, and a tree serves every instance
//! of the class that it was typed in.

mod builtins;
mod calls;
mod functions;
mod operators;
mod references;
mod statements;
mod types;

use std::rc::Rc;

use moxml_semantics::{Class, Scope};
use moxml_syntax::{Node, NodeKind, ast};

pub use self::functions::{Body, Function, FunctionId, Local, Role};
pub use self::references::Step;
pub use self::statements::{Action, Statement};
pub use self::types::{Dimension, dimensions};
use crate::fault::{Locate, Result, Rule};
use crate::flattener::Flattener;
use crate::{Base, Builtin, ClassId, Operator, Scalar, Type};

pub type Expr<'a> = Rc<Typed<'a>>;
/// An absent one is `:`.
pub type Subscripts<'a> = Vec<Option<Expr<'a>>>;
/// In the order of the inputs. An absent one has its default.
pub type Arguments<'a> = Vec<Option<Expr<'a>>>;

pub struct Typed<'a> {
    pub kind: Kind<'a>,
    pub ty: Type,
    pub node: Node<'a>,
}

pub enum Kind<'a> {
    Literal(Scalar),
    Index(Index<'a>),
    End,
    /// A component of `holder`, and then components of that.
    Reference {
        holder: &'a Class<'a>,
        steps: Vec<Step<'a>>,
    },
    Select(Expr<'a>, Subscripts<'a>),
    Field(Expr<'a>, &'a str),
    Negate(Expr<'a>),
    Not(Expr<'a>),
    Chain(Expr<'a>, Vec<Link<'a>>),
    /// The start, the step and the stop.
    Range(Expr<'a>, Option<Expr<'a>>, Expr<'a>),
    /// The ranges that the uses of an index imply, which must agree.
    Implied(Vec<Expr<'a>>),
    If(Vec<(Expr<'a>, Expr<'a>)>, Expr<'a>),
    Array(Vec<Expr<'a>>),
    Matrix(Vec<Vec<Expr<'a>>>),
    /// An array with one more dimension than its body, or else what `sum` or the like makes of that.
    Loop {
        body: Expr<'a>,
        index: Index<'a>,
        range: Expr<'a>,
        reduction: Option<Builtin>,
    },
    /// The sum of a vector of operator records.
    Total {
        items: Expr<'a>,
        plus: FunctionId<'a>,
        zero: FunctionId<'a>,
    },
    Builtin(Builtin, Arguments<'a>),
    Convert(ClassId, Expr<'a>),
    Call(Call<'a>),
    Closure(Target<'a>, Arguments<'a>),
    /// `cardinality`, or a question about the graph of connections.
    Query(Builtin, Vec<Step<'a>>, Scope<'a>),
}

/// An operator and its right operand.
pub struct Link<'a> {
    pub operator: Operator,
    pub is_elementwise: bool,
    pub operand: Expr<'a>,
}

#[derive(Clone)]
pub struct Call<'a> {
    pub target: Target<'a>,
    pub arguments: Arguments<'a>,
    /// How many dimensions some arguments have beyond their inputs.
    pub extra_rank: usize,
    /// Which of the outputs it stands for.
    pub output: usize,
}

#[derive(Clone)]
pub struct Target<'a> {
    pub function: FunctionId<'a>,
    /// An input that holds the function. `function` is then only its type.
    pub given: Option<Expr<'a>>,
}

#[derive(Clone, Copy)]
pub struct Index<'a> {
    /// Tells it from the others in scope.
    pub id: u32,
    pub name: &'a str,
    pub ty: Type,
}

/// Types the expressions of one scope.
pub struct Typer<'f, 'a> {
    pub f: &'f mut Flattener<'a>,
    pub scope: Scope<'a>,
    pub indices: Vec<Index<'a>>,
    /// The base type of each dimension whose subscript is being typed.
    ends: Vec<Base>,
}

pub fn typed<'a>(kind: Kind<'a>, ty: Type, node: Node<'a>) -> Expr<'a> {
    Rc::new(Typed { kind, ty, node })
}

pub fn integer(number: usize, node: Node<'_>) -> Expr<'_> {
    typed(Kind::Literal(Scalar::Integer(number as i64)), Base::Integer.scalar(), node)
}

/// The children of a node, of which a tree without errors has at least `N`.
pub fn children<const N: usize>(node: Node<'_>) -> Result<[Node<'_>; N]> {
    let first = Vec::from_iter(node.children().take(N));
    first.try_into().or_else(|_| Rule::Syntax.fail_at(node, "this has a syntax error"))
}

impl<'a> Flattener<'a> {
    pub fn typer<'f>(&'f mut self, scope: Scope<'a>) -> Typer<'f, 'a> {
        Typer { f: self, scope, indices: Vec::new(), ends: Vec::new() }
    }

    /// An expression outside any loop, which is typed once for each scope.
    pub fn typed(&mut self, node: Node<'a>, scope: Scope<'a>) -> Result<Expr<'a>> {
        let key = crate::flattener::key(node, scope);
        if let Some(known) = self.expressions.get(&key) {
            return Ok(known.clone());
        }
        let expr = self.typer(scope).expression(node)?;
        // A literal is quicker to type than to remember.
        if !matches!(expr.kind, Kind::Literal(_)) {
            self.expressions.insert(key, expr.clone());
        }
        Ok(expr)
    }
}

impl<'a> Typer<'_, 'a> {
    pub fn expression(&mut self, node: Node<'a>) -> Result<Expr<'a>> {
        self.f.enter().at(node)?;
        let expr = self.node(node).at(node);
        self.f.leave();
        expr
    }

    /// A scalar of this base type.
    pub fn expect(&mut self, node: Node<'a>, base: Base, what: &str) -> Result<Expr<'a>> {
        let expr = self.expression(node)?;
        self.f.require(base.scalar(), &expr, || what.into())?;
        Ok(expr)
    }

    fn node(&mut self, node: Node<'a>) -> Result<Expr<'a>> {
        let literal = |scalar, base: Base| Ok(typed(Kind::Literal(scalar), base.scalar(), node));
        match node.kind() {
            NodeKind::Integer | NodeKind::Real => {
                match (node.text().parse(), node.text().parse::<f64>()) {
                    (Ok(number), _) => literal(Scalar::Integer(number), Base::Integer),
                    (_, Ok(number)) if number.is_finite() => {
                        literal(Scalar::Real(number), Base::Real)
                    }
                    _ => Rule::Evaluation.fail("this number is too large"),
                }
            }
            NodeKind::Boolean => literal(Scalar::Boolean(node.text() == "true"), Base::Boolean),
            NodeKind::String => {
                literal(self.f.string(ast::string_value(node).unwrap_or_default()), Base::String)
            }
            NodeKind::Reference => self.reference(node),
            NodeKind::End => self.end(node),
            NodeKind::Parenthesized => self.expression(children::<1>(node)?[0]),
            NodeKind::Unary => self.unary(node),
            NodeKind::Binary => self.chain(node),
            NodeKind::Range => self.range(node),
            NodeKind::IfExpression => self.conditional(node),
            NodeKind::Array => self.array(node, node),
            NodeKind::Matrix => self.matrix(node),
            NodeKind::Call => self.call(node),
            NodeKind::PartialApplication => self.closure(node),
            NodeKind::Subscripted => {
                let [array, list] = children(node)?;
                let array = self.expression(array)?;
                self.select(array, list)
            }
            NodeKind::MemberAccess => {
                let [record, name] = children(node)?;
                let record = self.expression(record)?;
                self.field(record, name.text(), node)
            }
            NodeKind::Tuple => {
                Rule::Type.fail("a list of outputs can stand only to the left of a call")
            }
            _ => Rule::Unsupported.fail("`Code` and other quotations are not supported"),
        }
    }

    fn all(&mut self, nodes: impl Iterator<Item = Node<'a>>) -> Result<Vec<Expr<'a>>> {
        nodes.map(|node| self.expression(node)).collect()
    }

    /// The type that all of `items` fit.
    fn common<'e>(&self, what: &str, items: impl IntoIterator<Item = &'e Expr<'a>>) -> Result<Type>
    where
        'a: 'e,
    {
        let mut items = items.into_iter();
        let first = items.next().map_or(Base::Real.scalar(), |it| it.ty);
        items.try_fold(first, |ty, item| {
            let base =
                self.f.common_base(ty.base, item.ty.base).filter(|_| ty.rank == item.ty.rank);
            base.map(|base| base.of_rank(ty.rank))
                .ok_or_else(|| self.f.disagreement(what, ty, item.ty))
                .at(item.node)
        })
    }

    fn range(&mut self, node: Node<'a>) -> Result<Expr<'a>> {
        let parts = self.all(node.children())?;
        let ty = self.common("the bounds of a range", &parts)?;
        let is_ordinal = matches!(ty.base, Base::Boolean | Base::Enumeration(_));
        let kind = match &parts[..] {
            _ if ty.rank > 0 => None,
            [start, stop] if ty.base.is_number() || is_ordinal => {
                Some(Kind::Range(start.clone(), None, stop.clone()))
            }
            [start, step, stop] if ty.base.is_number() => {
                Some(Kind::Range(start.clone(), Some(step.clone()), stop.clone()))
            }
            _ => None,
        };
        let kind = kind.ok_or_else(|| {
            Rule::Type.fault(format!("this range cannot run over {}", self.f.describe(ty)))
        })?;
        Ok(typed(kind, ty.base.of_rank(1), node))
    }

    fn conditional(&mut self, node: Node<'a>) -> Result<Expr<'a>> {
        let (mut branches, mut parts) = (Vec::new(), node.children());
        let otherwise = loop {
            match (parts.next(), parts.next()) {
                (Some(condition), Some(value)) => branches.push((
                    self.expect(condition, Base::Boolean, "a condition")?,
                    self.expression(value)?,
                )),
                (last, _) => break self.expression(last.unwrap_or(node))?,
            }
        };
        let ty =
            self.common("the branches", branches.iter().map(|it| &it.1).chain([&otherwise]))?;
        Ok(typed(Kind::If(branches, otherwise), ty, node))
    }

    /// `list` has the items, or one item and its indices.
    fn array(&mut self, node: Node<'a>, list: Node<'a>) -> Result<Expr<'a>> {
        if list.child(NodeKind::ForIndex).is_some() {
            return self.comprehension(node, list, None);
        }
        let items = self.all(list.children())?;
        let ty = self.common("the items of an array", &items)?;
        Ok(typed(Kind::Array(items), ty.base.of_rank(ty.rank + 1), node))
    }

    /// `{e for i, j}` is `{{e for i} for j}`.
    fn comprehension(
        &mut self,
        node: Node<'a>,
        list: Node<'a>,
        reduction: Option<Builtin>,
    ) -> Result<Expr<'a>> {
        let ([body], outside) = (children(list)?, self.indices.len());
        let mut loops = Vec::new();
        for index in Vec::from_iter(list.children_of(NodeKind::ForIndex)).into_iter().rev() {
            loops.push(self.open_loop(index)?);
        }
        let mut body = self.expression(body)?;
        self.indices.truncate(outside);
        for (index, range) in loops.into_iter().rev() {
            body = self.looped(body, index, range, reduction, node)?;
        }
        Ok(body)
    }

    fn looped(
        &mut self,
        body: Expr<'a>,
        index: Index<'a>,
        range: Expr<'a>,
        reduction: Option<Builtin>,
        node: Node<'a>,
    ) -> Result<Expr<'a>> {
        let ty = body.ty;
        let is_ordered =
            matches!(ty.base, Base::Boolean | Base::Enumeration(_)) || ty.base.is_number();
        let fits = match reduction {
            None => {
                return Ok(typed(
                    Kind::Loop { body, index, range, reduction },
                    ty.base.of_rank(ty.rank + 1),
                    node,
                ));
            }
            Some(Builtin::Sum) if ty.rank == 0 && matches!(ty.base, Base::Record(_)) => {
                let items = self.looped(body, index, range, None, node)?;
                return self.total(items);
            }
            Some(Builtin::Sum) => ty.base.is_number(),
            Some(Builtin::Product) => ty.base.is_number() && ty.rank == 0,
            Some(_) => is_ordered && ty.rank == 0,
        };
        if !fits {
            return Rule::Type.fail(format!("this reduction cannot take {}", self.f.describe(ty)));
        }
        Ok(typed(Kind::Loop { body, index, range, reduction }, ty, node))
    }

    fn matrix(&mut self, node: Node<'a>) -> Result<Expr<'a>> {
        let rows: Vec<_> =
            node.children().map(|row| self.all(row.children())).collect::<Result<_>>()?;
        let mut ty = rows.iter().flatten().next().map_or(Base::Real, |it| it.ty.base).of_rank(2);
        for item in rows.iter().flatten() {
            let base = self.f.common_base(ty.base, item.ty.base);
            let mismatch = || {
                self.f.disagreement(
                    "the items of a matrix",
                    ty.base.scalar(),
                    item.ty.base.scalar(),
                )
            };
            ty = base.ok_or_else(mismatch).at(item.node)?.of_rank(ty.rank.max(item.ty.rank));
        }
        Ok(typed(Kind::Matrix(rows), ty, node))
    }
}
