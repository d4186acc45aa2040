//! Bipartite graphs of rows and columns: maximum matching and the Dulmage-Mendelsohn decomposition.
//! Nothing here recurses.

use petgraph::graph::DiGraph;

const NONE: u32 = u32::MAX;

#[derive(Clone)]
pub struct Graph {
    pub width: usize,
    /// Where each row starts in `columns`, and then where the last ends.
    starts: Vec<usize>,
    columns: Vec<u32>,
}

impl Graph {
    pub fn new(width: usize) -> Graph {
        Graph { width, starts: vec![0], columns: Vec::new() }
    }

    /// A column may come twice.
    pub fn push(&mut self, row: impl IntoIterator<Item = usize>) {
        let mut row = Vec::from_iter(row.into_iter().map(|it| it as u32));
        row.sort_unstable();
        row.dedup();
        self.columns.append(&mut row);
        self.starts.push(self.columns.len());
    }

    pub fn height(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = usize> + Clone + use<'_> {
        self.columns[self.starts[row]..self.starts[row + 1]].iter().map(|&it| it as usize)
    }

    pub fn transposed(&self) -> Graph {
        let mut starts = vec![0; self.width + 1];
        self.columns.iter().for_each(|&it| starts[it as usize + 1] += 1);
        (0..self.width).for_each(|it| starts[it + 1] += starts[it]);
        let (mut next, mut columns) = (starts.clone(), vec![0; self.columns.len()]);
        for (row, column) in
            (0..self.height()).flat_map(|row| self.row(row).map(move |it| (row, it)))
        {
            columns[next[column]] = row as u32;
            next[column] += 1;
        }
        Graph { width: self.height(), starts, columns }
    }
}

#[derive(Clone)]
pub struct Matching {
    column_of: Vec<u32>,
    row_of: Vec<u32>,
}

fn some(index: u32) -> Option<usize> {
    (index != NONE).then_some(index as usize)
}

impl Matching {
    pub fn empty(graph: &Graph) -> Matching {
        Matching { column_of: vec![NONE; graph.height()], row_of: vec![NONE; graph.width] }
    }

    pub fn column_of(&self, row: usize) -> Option<usize> {
        some(self.column_of[row])
    }

    pub fn row_of(&self, column: usize) -> Option<usize> {
        some(self.row_of[column])
    }

    fn pair(&mut self, row: usize, column: usize) {
        (self.column_of[row], self.row_of[column]) = (column as u32, row as u32);
    }

    /// The same pairs, for the transposed graph.
    pub fn transposed(self) -> Matching {
        Matching { column_of: self.row_of, row_of: self.column_of }
    }

    /// By Hopcroft and Karp.
    pub fn maximum(graph: &Graph) -> Matching {
        let (mut matching, mut free) = (Matching::empty(graph), Vec::from_iter(0..graph.height()));
        let (mut levels, mut reached) = (vec![NONE; graph.height()], Vec::new());
        let mut cursors = graph.starts.clone();
        loop {
            for row in reached.drain(..) {
                (levels[row], cursors[row]) = (NONE, graph.starts[row]);
            }
            free.iter().for_each(|&it| levels[it] = 0);
            reached.extend(&free);
            let mut next = 0;
            while let Some(&row) = reached.get(next) {
                for other in graph.row(row).filter_map(|it| matching.row_of(it)) {
                    if levels[other] == NONE {
                        levels[other] = levels[row] + 1;
                        reached.push(other);
                    }
                }
                next += 1;
            }
            let before = free.len();
            free.retain(|&row| !matching.descend(graph, row, &levels, &mut cursors));
            if free.len() == before {
                return matching;
            }
        }
    }

    /// Looks for an augmenting path that goes one level down with each step. No edge is tried twice in a phase.
    fn descend(
        &mut self,
        graph: &Graph,
        start: usize,
        levels: &[u32],
        cursors: &mut [usize],
    ) -> bool {
        let mut path = vec![start];
        while let Some(&row) = path.last() {
            if cursors[row] == graph.starts[row + 1] {
                path.pop();
                continue;
            }
            cursors[row] += 1;
            match self.row_of(graph.columns[cursors[row] - 1] as usize) {
                Some(other) => path.extend((levels[other] == levels[row] + 1).then_some(other)),
                None => {
                    path.into_iter()
                        .for_each(|row| self.pair(row, graph.columns[cursors[row] - 1] as usize));
                    return true;
                }
            }
        }
        false
    }

    /// Matches one more row, with a column that is allowed. Every row that was matched stays so.
    pub fn augment(
        &mut self,
        graph: &Graph,
        start: usize,
        is_allowed: impl Fn(usize) -> bool,
    ) -> bool {
        let (mut before, mut rows, mut next) = (rustc_hash::FxHashMap::default(), vec![start], 0);
        while let Some(&row) = rows.get(next) {
            for column in graph.row(row).filter(|&it| is_allowed(it)) {
                let std::collections::hash_map::Entry::Vacant(entry) = before.entry(column) else {
                    continue;
                };
                entry.insert(row);
                if let Some(other) = self.row_of(column) {
                    rows.push(other);
                    continue;
                }
                let mut open = Some(column);
                while let Some(column) = open {
                    open = self.column_of(before[&column]);
                    self.pair(before[&column], column);
                }
                return true;
            }
            next += 1;
        }
        false
    }

    /// Frees a column, and returns the row that had it.
    pub fn release(&mut self, column: usize) -> Option<usize> {
        let row = some(std::mem::replace(&mut self.row_of[column], NONE))?;
        self.column_of[row] = NONE;
        Some(row)
    }

    /// What alternating paths reach from `rows`: rows, and columns.
    pub fn reach(&self, graph: &Graph, mut rows: Vec<usize>) -> Region {
        let (mut is_seen, mut columns, mut next) = (vec![false; graph.width], Vec::new(), 0);
        while let Some(&row) = rows.get(next) {
            for column in graph.row(row).filter(|&it| !std::mem::replace(&mut is_seen[it], true)) {
                columns.push(column);
                rows.extend(self.row_of(column));
            }
            next += 1;
        }
        rows.sort_unstable();
        columns.sort_unstable();
        Region { rows, columns }
    }
}

/// Both lists are sorted.
#[derive(Clone, Default)]
pub struct Region {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

pub struct Decomposition {
    pub matching: Matching,
    pub over: Region,
    pub under: Region,
}

impl Decomposition {
    /// Only the columns in `unknowns` need a row.
    pub fn of(graph: &Graph, unknowns: impl Iterator<Item = usize>) -> Decomposition {
        let matching = Matching::maximum(graph);
        let over = matching.reach(
            graph,
            (0..graph.height()).filter(|&it| matching.column_of(it).is_none()).collect(),
        );
        let free = Vec::from_iter(unknowns.filter(|&it| matching.row_of(it).is_none()));
        let under = if free.is_empty() {
            Region::default()
        } else {
            matching.clone().transposed().reach(&graph.transposed(), free)
        };
        Decomposition { matching, over, under: Region { rows: under.columns, columns: under.rows } }
    }

    /// The rows of each irreducible block of the rest. A block comes after those whose columns it `needs`.
    pub fn blocks(&self, needs: &Graph) -> Vec<Vec<usize>> {
        let mut is_sound = vec![true; needs.height()];
        self.over.rows.iter().chain(&self.under.rows).for_each(|&it| is_sound[it] = false);
        let mut order = DiGraph::<(), ()>::with_capacity(needs.height(), needs.columns.len());
        (0..needs.height()).for_each(|_| _ = order.add_node(()));
        for row in (0..needs.height()).filter(|&it| is_sound[it]) {
            let others = needs
                .row(row)
                .filter_map(|it| self.matching.row_of(it))
                .filter(|&it| it != row && is_sound[it]);
            order.extend_with_edges(others.map(|other| (row as u32, other as u32)));
        }
        let groups =
            petgraph::algo::kosaraju_scc(&order).into_iter().filter(|it| is_sound[it[0].index()]);
        groups.map(|group| group.into_iter().map(|it| it.index()).collect()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn size(matching: &Matching) -> usize {
        matching.column_of.iter().filter(|&&it| it != NONE).count()
    }

    #[test]
    fn both_ways_to_match_agree_and_the_blocks_are_triangular() {
        for seed in 0..500 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut graph = Graph::new(rng.usize(1..25));
            for _ in 0..rng.usize(1..25) {
                graph.push(Vec::from_iter((0..rng.usize(0..5)).map(|_| rng.usize(0..graph.width))));
            }
            let (mut slow, parts) =
                (Matching::empty(&graph), Decomposition::of(&graph, 0..graph.width));
            (0..graph.height()).for_each(|row| _ = slow.augment(&graph, row, |_| true));
            assert_eq!(size(&parts.matching), size(&slow), "seed {seed}");
            let mut known = parts.over.columns.clone();
            for block in parts.blocks(&graph) {
                known.extend(block.iter().filter_map(|&it| parts.matching.column_of(it)));
                assert!(
                    block.iter().flat_map(|&it| graph.row(it)).all(|it| known.contains(&it)),
                    "seed {seed}"
                );
            }
            assert_eq!(known.len() + parts.under.columns.len(), graph.width, "seed {seed}");
        }
    }

    #[test]
    fn a_path_through_every_row_needs_no_stack() {
        let mut graph = Graph::new(300_001);
        (0..300_000).for_each(|it| graph.push([it, it + 1]));
        graph.push([0]);
        assert_eq!(Decomposition::of(&graph, 0..graph.width).blocks(&graph).len(), graph.width);
    }
}
