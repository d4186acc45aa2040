//! Each operation against the points of a grid, which include those on the faces.

use fastrand::Rng;

use super::*;

const DIMS: [Dim; 3] = [Dim::Variable(0), Dim::Time, Dim::Parameter(0)];

fn form(rng: &mut Rng) -> Linear {
    let constant = Linear::from(Number::from(rng.i8(-2..=2)));
    DIMS.iter().fold(constant, |sum, &dim| sum.plus_times(&rng.i8(-1..=1).into(), &dim.into()))
}

fn constraints(rng: &mut Rng) -> Vec<Constraint> {
    use Relation::*;
    let relations = [Equal, Above, Above, AtLeast, AtLeast, AtLeast];
    (0..rng.usize(1..6)).map(|_| Constraint::new(&form(rng), relations[rng.usize(..6)])).collect()
}

fn grid() -> impl Iterator<Item = Resets> {
    (0..125).map(|it: i32| {
        let values = [it % 5, it / 5 % 5, it / 25].map(|it| Number::from(it - 2).into());
        DIMS.into_iter().zip(values).collect()
    })
}

fn satisfies(point: &Resets, constraints: impl IntoIterator<Item = Constraint>) -> bool {
    constraints.into_iter().all(|it| it.substituted(point).truth() == Some(true))
}

fn has(polyhedron: &Polyhedron, point: &Resets) -> bool {
    satisfies(point, polyhedron.constraints())
}

fn polyhedra(seed: u64) -> impl Iterator<Item = Polyhedron> {
    let mut rng = Rng::with_seed(seed);
    std::iter::repeat_with(move || Polyhedron::default().and(&constraints(&mut rng))).flatten()
}

/// Whether some value of the scratch dimension takes `point` into `polyhedron`.
fn is_met(polyhedron: &Polyhedron, point: &Resets, least: Option<Constraint>) -> bool {
    let line =
        Vec::from_iter(polyhedron.constraints().map(|it| it.substituted(point)).chain(least));
    Polyhedron::default().and(&line).is_some()
}

#[test]
fn a_polyhedron_has_the_points_that_its_constraints_allow() {
    for seed in 0..300 {
        let given = constraints(&mut Rng::with_seed(seed));
        let polyhedron = Polyhedron::default().and(&given).map(Polyhedron::minimal);
        for point in grid() {
            let is_inside = polyhedron.as_ref().is_some_and(|it| has(it, &point));
            assert_eq!(is_inside, satisfies(&point, given.clone()), "seed {seed}");
        }
        assert!(polyhedron.is_none_or(|it| satisfies(&it.point(DIMS), given)), "seed {seed}");
    }
}

#[test]
fn projections_and_sweeps_have_the_points_that_lead_back() {
    let scratch = Linear::from(Dim::Scratch(0));
    for (seed, polyhedron) in polyhedra(1).take(60).enumerate() {
        let rate =
            |dim: Dim| Number::from([seed as i64 % 5 - 2, 1, 0][DIMS.binary_search(&dim).unwrap()]);
        let (projected, swept) = (polyhedron.without(|it| it == Dim::Time), polyhedron.swept(rate));
        for point in grid() {
            let (mut anytime, mut earlier) = (point.clone(), point.clone());
            anytime.insert(Dim::Time, scratch.clone());
            assert_eq!(has(&projected, &point), is_met(&polyhedron, &anytime, None), "{seed}");
            earlier
                .iter_mut()
                .for_each(|(&dim, it)| *it = it.clone().plus_times(&-rate(dim), &scratch));
            let forward = Constraint::new(&scratch, Relation::AtLeast);
            assert_eq!(has(&swept, &point), is_met(&polyhedron, &earlier, Some(forward)), "{seed}");
        }
    }
}

#[test]
fn unions_and_differences_keep_their_points() {
    for seed in 0..60 {
        let pieces = Vec::from_iter(polyhedra(seed).take(5));
        let [first, second] = [&pieces[..3], &pieces[3..]].map(|it| Union::from_iter(it.to_vec()));
        let rest = first.without(&second);
        for point in grid() {
            let is_in = |all: &[Polyhedron]| all.iter().any(|it| has(it, &point));
            assert_eq!(is_in(&first.pieces), is_in(&pieces[..3]), "seed {seed}");
            assert_eq!(
                is_in(&rest.pieces),
                is_in(&pieces[..3]) && !is_in(&pieces[3..]),
                "seed {seed}"
            );
        }
    }
}
