//! A call must fill each input of its function once (section 12.4.1).

use moxml_syntax::ast::Prefixes;
use moxml_syntax::{Node, NodeKind};

use super::Checker;
use super::catalogue::WRONG_ARGUMENTS;
use crate::Element;

impl<'a> Checker<'a, '_> {
    pub(super) fn arguments(&mut self, call: Node<'a>, function: &'a Element<'a>) {
        let class =
            function.class().filter(|it| it.restriction().is_function() && it.is_complete());
        let list =
            call.child(NodeKind::Arguments).filter(|it| it.child(NodeKind::ForIndex).is_none());
        let Some((class, list)) = class.zip(list) else { return };
        let inputs: Vec<_> =
            class.components().filter(|it| it.all_prefixes().contains(Prefixes::INPUT)).collect();
        let (named, positional): (Vec<_>, Vec<_>) =
            list.children().partition(|it| it.kind() == NodeKind::NamedArgument);
        positional.iter().zip(&inputs).for_each(|(&value, input)| self.literal(value, input));

        let mut is_filled: Vec<_> =
            (0..inputs.len()).map(|index| index < positional.len()).collect();
        for name in named.iter().map(|it| it.first_token()) {
            // A wrong name has been reported, and may be meant for an input that seems to be missing.
            let Some(index) = inputs.iter().position(|it| it.name() == name.text()) else { return };
            if std::mem::replace(&mut is_filled[index], true) {
                self.report(
                    WRONG_ARGUMENTS,
                    name.span(),
                    format!("`{}` is given twice", name.text()),
                );
            }
        }
        let missing = inputs
            .iter()
            .zip(is_filled)
            .find(|(input, is_filled)| !is_filled && input.value().is_none());
        let (span, problem) = match (positional.get(inputs.len()), missing) {
            (Some(surplus), _) => (surplus.span(), "has no input left for this argument".into()),
            (_, Some((input, _))) if call.kind() == NodeKind::Call => (
                call.first_child().unwrap_or(call).span(),
                format!("needs an argument for `{}`", input.name()),
            ),
            _ => return,
        };
        // What takes its place may have more inputs, and more defaults.
        let is_stand_in = class.is_partial() || function.has(Prefixes::REPLACEABLE);
        self.report_or_tolerate(
            is_stand_in,
            WRONG_ARGUMENTS,
            span,
            format!("`{}` {problem}", function.name()),
        );
    }
}
