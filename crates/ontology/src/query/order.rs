//! The engine compares numbers by value and other mixed literals by their text. That is no total
//! order, and its sort panics on one. So each key of an `ORDER BY` gets the kind of value before it.

use oxigraph::model::Literal;
use spargebra::Query;
use spargebra::algebra::{Expression, Function, GraphPattern, OrderExpression};

pub(super) fn make_total(query: &mut Query) {
    let (Query::Select { pattern, .. }
    | Query::Construct { pattern, .. }
    | Query::Describe { pattern, .. }
    | Query::Ask { pattern, .. }) = query;
    visit(pattern);
}

fn visit(pattern: &mut GraphPattern) {
    use GraphPattern::*;
    match pattern {
        OrderBy { inner, expression } => {
            let with_kind = |key: OrderExpression| match &key {
                OrderExpression::Asc(value) => [OrderExpression::Asc(kind_of(value)), key],
                OrderExpression::Desc(value) => [OrderExpression::Desc(kind_of(value)), key],
            };
            *expression = std::mem::take(expression).into_iter().flat_map(with_kind).collect();
            visit(inner);
        }
        Join { left, right }
        | LeftJoin { left, right, .. }
        | Lateral { left, right }
        | Union { left, right }
        | Minus { left, right } => {
            visit(left);
            visit(right);
        }
        Filter { inner, .. }
        | Graph { inner, .. }
        | Extend { inner, .. }
        | Project { inner, .. }
        | Distinct { inner }
        | Reduced { inner }
        | Slice { inner, .. }
        | Group { inner, .. } => visit(inner),
        Bgp { .. } | Path { .. } | Values { .. } | Service { .. } => {}
    }
}

/// Unbound for what is no literal, then the datatypes, and then all numbers together.
fn kind_of(value: &Expression) -> Expression {
    let call = |function| Box::new(Expression::FunctionCall(function, vec![value.clone()]));
    Expression::If(
        call(Function::IsNumeric),
        Box::new(Literal::from(true).into()),
        call(Function::Datatype),
    )
}
