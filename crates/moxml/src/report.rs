//! What an operation has to say about its input.

use std::collections::HashMap;

use moxml_library::Finding;

/// The outcome of an operation that ran.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// Errors and warnings, file by file. A warning that a file repeats is given once.
    pub findings: Vec<Finding>,
    /// How many Modelica files were handled without an error.
    pub succeeded: usize,
    /// How many files had an error.
    pub failed: usize,
    /// Remarks about the input as a whole.
    pub notes: Vec<String>,
}

impl Report {
    /// Whether any finding is an error.
    pub fn has_errors(&self) -> bool {
        self.failed > 0
    }

    /// Adds the findings of one file.
    pub(crate) fn add(&mut self, findings: Vec<Finding>) {
        self.failed += findings.iter().any(Finding::is_error) as usize;
        let mut repeats: HashMap<_, (usize, usize)> = HashMap::new();
        for finding in findings {
            let index = self.findings.len();
            if !finding.is_error() {
                let key = (finding.rule.clone(), finding.message.clone());
                let (_, count) = repeats.entry(key).or_insert((index, 0));
                *count += 1;
                if *count > 1 {
                    continue;
                }
            }
            self.findings.push(finding);
        }
        for (index, count) in repeats.into_values().filter(|&(_, count)| count > 1) {
            self.findings[index].message += &format!(" ({count} times in this file)");
        }
    }
}
