//! Laws that hold for seeded random edits.

use fastrand::Rng;
use moxml_merge::Kind;

use crate::{choose, merged, parses, text};

const CASES: u64 = 1000;
const MEMBERS: usize = 12;

/// Members as lines, by section. Each has numbers of its own, so that an edit can be found again.
#[derive(Clone)]
struct Model([Vec<String>; 3]);

impl Model {
    fn new() -> Model {
        let mut model = Model(Default::default());
        (0..MEMBERS).for_each(|id| model.0[id % 3].push(member(id % 3, id)));
        model
    }

    fn text(&self, rng: &mut Rng) -> String {
        let sections = self.0.iter().zip(["", "protected\n", "equation\n"]);
        let body = sections.filter(|(members, _)| !members.is_empty());
        let body: String =
            body.map(|(members, header)| [header, &members.concat()].concat()).collect();
        let comma = rng.choice([", ", ",", ",\n    "]).unwrap();
        format!("model M\n{}end M;\n", body.replace(", ", comma))
    }

    /// Edits, deletes or moves a member, or adds another. Returns text that must then be present
    /// or absent.
    fn edit(&mut self, id: usize, fresh: usize, rng: &mut Rng) -> Option<(String, bool)> {
        let members = &mut self.0[id % 3];
        let at = members.iter().position(|it| it.contains(&format!("v{id}_")))?;
        let mut replace = |old: &str, new: String| {
            members[at] = members[at].replacen(old, &new, 1);
            members[at].contains(&new).then_some((format!("{fresh}"), true))
        };
        match rng.u8(..6) {
            0 => replace("=1", format!("={fresh}")),
            1 => replace("b=2", format!("b=2, n{fresh}=0")),
            2 => replace(";", format!("; // {fresh}")),
            3 => {
                members.remove(at);
                Some((format!("v{id}_"), false))
            }
            4 => {
                let moved = members.remove(at);
                members.insert(rng.usize(..=members.len()), moved);
                None
            }
            _ => {
                members.insert(rng.usize(..=members.len()), member(id % 3, fresh));
                Some((format!("v{fresh}_"), true))
            }
        }
    }
}

fn member(section: usize, id: usize) -> String {
    match section {
        2 => format!("  connect(v{id}_, w{id}) annotation (Line(a=1, b=2));\n"),
        _ => format!("  R v{id}_(a=1, b=2);\n"),
    }
}

#[test]
fn edits_of_different_members_are_all_kept() {
    for seed in 0..CASES {
        let mut rng = Rng::with_seed(seed);
        let mut sides = [Model::new(), Model::new()];
        let edits = (0..MEMBERS).map(|id| sides[rng.usize(..2)].edit(id, 100 + id, &mut rng));
        let expected: Vec<_> = edits.flatten().collect();
        let [base, ours, theirs] =
            [&Model::new(), &sides[0], &sides[1]].map(|it| it.text(&mut rng));
        let result = merged(Kind::Modelica, [&base, &ours, &theirs]);
        assert!(result.conflicts.is_empty() && !result.by_lines, "{seed}: {}", text(&result));
        for (mark, is_present) in expected {
            assert_eq!(text(&result).contains(&mark), is_present, "{seed}: {mark}");
        }
    }
}

const SAMPLE: &str = "within P ;
model M \"m\" // head
  import A.B ;
  extends C ( k = 1 , redeclare R r ( a = 1 ) ) ;
  parameter Real a = 1 , b ( min = 0 , max = 2 ) \"b\" ;
  type E = enumeration ( u , v , w ) ;
protected
  // note
  final R s annotation ( Icon ( graphics = { Line ( p = 1 ) , Text ( t = 2 ) } ) ) ;
equation
  a = b + 1 ; // sum
  connect ( r , s ) ;
  if a > 0 then
    b = 1 ;
  else
    b = 2 ;
  end if ;
algorithm
  a := 1 ;
  b := a ;
  annotation ( x = 1 ) ;
end M ;
";

/// Deletes, copies or moves runs of words, and keeps what happens to parse.
fn mutate(rng: &mut Rng) -> String {
    let mut text = SAMPLE.to_owned();
    let mut left = rng.usize(1..5);
    while left > 0 {
        let mut words: Vec<_> = text.split_inclusive([' ', '\n']).collect();
        let start = rng.usize(..words.len());
        let range = start..words.len().min(start + rng.usize(1..10));
        let run = if rng.bool() { words.drain(range).collect() } else { words[range].to_vec() };
        if rng.u8(..8) > 0 {
            let at = rng.usize(..=words.len());
            words.splice(at..at, run);
        }
        let candidate = words.concat();
        if parses(&candidate) {
            (text, left) = (candidate, left - 1);
        }
    }
    text
}

#[test]
fn any_edits_obey_the_laws() {
    for seed in 0..CASES {
        let mut rng = Rng::with_seed(seed);
        let (ours, theirs) = (mutate(&mut rng), mutate(&mut rng));
        let merge = |ours: &str, theirs: &str| merged(Kind::Modelica, [SAMPLE, ours, theirs]);
        assert_eq!(text(&merge(&ours, SAMPLE)), ours);
        assert_eq!(text(&merge(SAMPLE, &ours)), ours);
        assert_eq!(text(&merge(&ours, &ours)), ours);

        let result = merge(&ours, &theirs);
        let is_clean = result.conflicts.is_empty();
        assert_eq!(merge(&theirs, &ours).conflicts.is_empty(), is_clean, "{seed}");
        assert!(!is_clean || parses(text(&result)), "{seed}");
        assert_eq!(is_clean, choose(text(&result), true) == text(&result), "{seed}");
        for conflict in &result.conflicts {
            let line = text(&result).lines().nth(conflict.line as usize - 1);
            assert_eq!(line, Some("<<<<<<< ours"), "{seed}");
        }
    }
}

/// A change of white space everywhere makes the merge visit every node.
#[test]
fn a_new_layout_never_changes_the_other_side() {
    let spaced = SAMPLE.replace(' ', "  ");
    let words = |text: &str| text.split_whitespace().collect::<String>();
    for seed in 0..CASES {
        let ours = mutate(&mut Rng::with_seed(seed));
        for files in [[SAMPLE, &ours, &spaced], [SAMPLE, &spaced, &ours]] {
            assert_eq!(words(text(&merged(Kind::Modelica, files))), words(&ours), "{seed}");
        }
    }
}
