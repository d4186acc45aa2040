//! The search for a class that could take the place of another.

use memchr::memmem::Finder;

use super::Class;
use crate::Scope;

impl<'a> Class<'a> {
    /// A class that declares `member`, and that extends this one or redeclares it. The libraries of
    /// this class and of `user` are searched, which may read all their files.
    pub(crate) fn replacement_with(
        &'a self,
        member: &str,
        user: Scope<'a>,
    ) -> Option<&'a Class<'a>> {
        let wanted = self.long_form();
        let is_replacement = |class: &&'a Class<'a>| {
            let is_wanted = |it: &Class<'a>| it.declaration().node == wanted.declaration().node;
            let replaces = |it: &'a Class<'a>| {
                it.element.original().declaration.node == wanted.element.original().declaration.node
            };
            class.declares(member)
                && class.with_bases().into_iter().any(|it| is_wanted(it) || replaces(it))
        };
        let libraries = [user.library(), wanted.element.scope.library()];
        let mut ways: Vec<_> = libraries.into_iter().flatten().map(|root| vec![root]).collect();
        ways.dedup_by(|a, b| std::ptr::eq(a[0], b[0]));
        let finder = Finder::new(member);
        while let Some(way) = ways.pop() {
            let unit = way[way.len() - 1];
            ways.extend(unit.children().iter().rev().map(|child| [&way[..], &[child]].concat()));
            if unit.source().is_some_and(|it| finder.find(it.tree.text().as_bytes()).is_some())
                && let Some(found) =
                    self.world.all_classes_of(&way).into_iter().find(is_replacement)
            {
                return Some(found);
            }
        }
        None
    }
}
