//! A value in each of the three versions.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Ours,
    Theirs,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Ours, Side::Theirs];

    pub fn other(self) -> Side {
        match self {
            Side::Ours => Side::Theirs,
            Side::Theirs => Side::Ours,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Side::Ours => "ours",
            Side::Theirs => "theirs",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Three<T> {
    pub base: T,
    pub ours: T,
    pub theirs: T,
}

impl<T> Three<T> {
    pub fn map<U>(self, mut f: impl FnMut(T) -> U) -> Three<U> {
        Three { base: f(self.base), ours: f(self.ours), theirs: f(self.theirs) }
    }

    pub fn zip<U>(self, other: Three<U>) -> Three<(T, U)> {
        Three {
            base: (self.base, other.base),
            ours: (self.ours, other.ours),
            theirs: (self.theirs, other.theirs),
        }
    }

    pub fn as_ref(&self) -> Three<&T> {
        Three { base: &self.base, ours: &self.ours, theirs: &self.theirs }
    }

    pub fn as_mut(&mut self) -> Three<&mut T> {
        Three { base: &mut self.base, ours: &mut self.ours, theirs: &mut self.theirs }
    }

    pub fn each(self) -> std::array::IntoIter<T, 3> {
        [self.base, self.ours, self.theirs].into_iter()
    }
}

impl<T: PartialEq> Three<T> {
    /// The value after both changes, unless the sides changed it in different ways.
    pub fn agreed(self) -> Option<T> {
        if self.ours == self.base {
            return Some(self.theirs);
        }
        (self.theirs == self.base || self.theirs == self.ours).then_some(self.ours)
    }
}

impl<T: PartialEq + Copy> Three<T> {
    /// For what is not worth a conflict, such as white space.
    pub fn agreed_or_ours(self) -> T {
        self.agreed().unwrap_or(self.ours)
    }
}

impl<T: PartialEq + Copy> Three<Option<T>> {
    /// As [`Three::agreed_or_ours`], where a version without a value has no opinion.
    pub fn vote(self) -> Option<T> {
        let (ours, theirs) = (self.ours.or(self.base), self.theirs.or(self.base));
        Three { base: self.base, ours, theirs }.agreed_or_ours()
    }
}

impl<T> Three<Option<T>> {
    pub fn transpose(self) -> Option<Three<T>> {
        Some(Three { base: self.base?, ours: self.ours?, theirs: self.theirs? })
    }

    /// The value of the first version that has one: ours, theirs or the base.
    pub fn any(self) -> Option<T> {
        self.ours.or(self.theirs).or(self.base)
    }
}

impl<T> Index<Side> for Three<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        match side {
            Side::Ours => &self.ours,
            Side::Theirs => &self.theirs,
        }
    }
}

impl<T> IndexMut<Side> for Three<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        match side {
            Side::Ours => &mut self.ours,
            Side::Theirs => &mut self.theirs,
        }
    }
}
