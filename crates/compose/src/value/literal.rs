//! Code as a value, if it is a literal.

use moxml_syntax::{Node, NodeKind, ast};

use super::Value;

impl Value {
    /// What the expression `code` stands for if it has only literals, and else [`Value::Code`].
    pub fn of_code(code: &str) -> Value {
        let tree = moxml_syntax::parse(format!("model M Real value = {code}\n; end M;"));
        let component = tree
            .root()
            .first_child()
            .and_then(|it| it.child(NodeKind::ComponentClause)?.child(NodeKind::Component));
        let expression = component.and_then(ast::binding).filter(|it| it.text() == code.trim());
        expression
            .filter(|_| !tree.has_errors())
            .and_then(literal)
            .unwrap_or_else(|| Value::Code(code.into()))
    }

    pub(crate) fn of(expression: Node) -> Value {
        literal(expression).unwrap_or_else(|| Value::Code(ast::on_one_line(expression)))
    }
}

fn literal(node: Node) -> Option<Value> {
    Some(match node.kind() {
        NodeKind::Integer | NodeKind::Real => match node.text().parse() {
            Ok(number) => Value::Integer(number),
            Err(_) => Value::Real(node.text().parse().ok().filter(|it: &f64| it.is_finite())?),
        },
        NodeKind::Boolean => Value::Boolean(node.text() == "true"),
        NodeKind::Unary => match (node.first_token().text(), literal(node.first_child()?)?) {
            ("-", Value::Integer(number)) => Value::Integer(-number),
            ("-", Value::Real(number)) => Value::Real(-number),
            ("+", number @ (Value::Integer(_) | Value::Real(_))) => number,
            _ => return None,
        },
        NodeKind::Array => Value::Array(node.children().map(literal).collect::<Option<_>>()?),
        // Brackets join arrays, so only with scalars are they rows of items.
        NodeKind::Matrix => {
            let scalar = |item: Node| literal(item).filter(|it| !matches!(it, Value::Array(_)));
            let row =
                |row: Node| row.children().map(scalar).collect::<Option<_>>().map(Value::Array);
            Value::Array(node.children().map(row).collect::<Option<_>>()?)
        }
        _ => Value::Text(ast::string_value(node)?),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_are_read_and_other_code_is_kept() {
        assert_eq!(Value::of_code("-2"), Value::Integer(-2));
        assert_eq!(Value::of_code("{1., 2e3}"), vec![1.0, 2e3].into());
        assert_eq!(Value::of_code("[1, 2; 3, 4]"), vec![vec![1, 2], vec![3, 4]].into());
        assert_eq!(Value::of_code(r#""a\"" + "b""#), "a\"b".into());
        for code in
            ["2*k", "{i for i in 1:3}", "[{1, 2}]", "not true", "1e999", "1, other = 2", "("]
        {
            assert_eq!(Value::of_code(code), Value::Code(code.into()));
        }
    }
}
