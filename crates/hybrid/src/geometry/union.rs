//! A union of polyhedra, in few pieces.

use super::{Constraint, Polyhedron};

#[derive(Clone, Debug, Default)]
pub struct Union {
    pub pieces: Vec<Polyhedron>,
}

/// The parts of `whole` that lie in none of `holes`.
fn outside<'p>(
    whole: &Polyhedron,
    holes: impl IntoIterator<Item = &'p Polyhedron>,
) -> Vec<Polyhedron> {
    holes.into_iter().fold(vec![whole.clone()], |parts, hole| {
        let (faces, mut rest) = (Vec::from_iter(hole.constraints()), Vec::new());
        for part in parts {
            if part.and(&faces).is_none() {
                rest.push(part);
                continue;
            }
            for (index, face) in faces.iter().enumerate() {
                let beyond = |it: &Constraint| part.and(faces[..index].iter().chain([it]));
                rest.extend(face.opposites().iter().filter_map(beyond));
            }
        }
        rest
    })
}

/// Their union, if that is convex.
fn fused(first: &Polyhedron, second: &Polyhedron) -> Option<Polyhedron> {
    let shared = |own: &Polyhedron, other: &Polyhedron| {
        let fitting =
            |it: Constraint| [it.clone(), it.closed()].into_iter().find(|it| other.implies(it));
        Vec::from_iter(own.sides().into_iter().filter_map(fitting))
    };
    let envelope =
        Polyhedron::default().and(&[shared(first, second), shared(second, first)].concat())?;
    outside(&envelope, [first, second]).is_empty().then(|| envelope.minimal())
}

impl Union {
    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    pub fn covers(&self, polyhedron: &Polyhedron) -> bool {
        !self.is_empty() && outside(polyhedron, &self.pieces).is_empty()
    }

    pub fn add(&mut self, mut new: Polyhedron) {
        if self.covers(&new) {
            return;
        }
        while let Some((index, both)) =
            self.pieces.iter().enumerate().find_map(|(index, it)| Some((index, fused(it, &new)?)))
        {
            self.pieces.remove(index);
            new = both;
        }
        self.pieces.push(new.minimal());
    }

    pub fn without(&self, other: &Union) -> Union {
        self.pieces.iter().flat_map(|it| outside(it, &other.pieces)).collect()
    }
}

impl FromIterator<Polyhedron> for Union {
    fn from_iter<I: IntoIterator<Item = Polyhedron>>(pieces: I) -> Union {
        let mut union = Union::default();
        pieces.into_iter().for_each(|it| union.add(it));
        union
    }
}
