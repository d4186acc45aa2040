//! The result as text and conflicts, and its rendering with markers on whole lines.

use std::mem;

use moxml_syntax::LineEnd;

use crate::lines::{self, BREAKS};
use crate::three::Three;
use crate::{Conflict, Markers};

pub struct Output {
    /// Each conflict, with the clean text before it.
    conflicts: Vec<(String, Choice)>,
    /// The clean text after the last conflict.
    rest: String,
    pub line_end: LineEnd,
    in_line_comment: bool,
}

/// A place where each version has its own text.
struct Choice {
    texts: Three<String>,
    reasons: Vec<String>,
}

impl Output {
    /// What `merge` writes.
    pub fn of(line_end: LineEnd, merge: impl FnOnce(&mut Output)) -> Output {
        let mut output =
            Output { conflicts: Vec::new(), rest: String::new(), line_end, in_line_comment: false };
        merge(&mut output);
        output
    }

    /// The text that a merge of lines writes, if it finds no conflict.
    pub fn attempt(merge: impl FnOnce(&mut Output)) -> Option<String> {
        let output = Output::of(LineEnd::default(), merge);
        output.conflicts.is_empty().then_some(output.rest)
    }

    /// Adds text that starts with a token, a gap or a line.
    ///
    /// Neighbours may come from different sides, so words are kept apart, and code out of comments.
    pub fn push(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        if mem::take(&mut self.in_line_comment) && !starts_with_break(text) {
            self.rest.push_str(self.line_end.text());
        } else if self.rest.ends_with(is_word) && text.starts_with(is_word) {
            self.rest.push(' ');
        }
        self.rest.push_str(text);
    }

    /// Notes that the line may end in a `//` comment.
    pub fn close_line(&mut self) {
        self.in_line_comment = true;
    }

    /// Adds a conflict. A reason may be empty where a neighbouring conflict gives it.
    pub fn conflict(&mut self, texts: Three<&str>, reason: &str) {
        let texts = texts.map(|text| {
            let needs_break = self.in_line_comment && !text.is_empty() && !starts_with_break(text);
            [if needs_break { self.line_end.text() } else { "" }, text].concat()
        });
        self.in_line_comment &= texts.as_ref().each().any(String::is_empty);
        let choice = Choice { texts, reasons: vec![reason.to_owned()] };
        self.conflicts.push((mem::take(&mut self.rest), choice));
    }

    /// The text, if there is no conflict.
    pub fn clean(&self) -> Option<&str> {
        self.conflicts.is_empty().then_some(&self.rest)
    }

    pub fn render(self, markers: &Markers) -> (String, Vec<Conflict>) {
        let line_end = self.line_end.text();
        let (blocks, rest) = self.on_whole_lines();
        let mut page = Page { text: String::new(), lines: 0, line_end, markers };
        let mut conflicts = Vec::new();
        for (before, choice) in blocks {
            page.write(&before);
            let line = page.write_conflict(choice.texts.as_ref().map(String::as_str));
            conflicts.push(Conflict { line, reason: choice.reason() });
        }
        page.write(&rest);
        (page.text, conflicts)
    }

    /// Widens each conflict to whole lines, and joins those that no clean line separates.
    fn on_whole_lines(self) -> (Vec<(String, Choice)>, String) {
        let mut blocks: Vec<(String, Choice)> = Vec::new();
        for (before, choice) in self.conflicts {
            let mut before = before.as_str();
            if let Some((_, last)) = blocks.last_mut() {
                before = last.finish_line(before);
                if !before.contains(BREAKS) {
                    last.extend(before, choice);
                    continue;
                }
            }
            let (whole, started) = before.split_at(before.rfind(BREAKS).map_or(0, |at| at + 1));
            let mut block = Choice { texts: Three::default(), reasons: Vec::new() };
            block.extend(started, choice);
            blocks.push((whole.to_owned(), block));
        }
        let rest = match blocks.last_mut() {
            Some((_, last)) => last.finish_line(&self.rest).to_owned(),
            None => self.rest,
        };
        (blocks, rest)
    }
}

fn starts_with_break(text: &str) -> bool {
    text.trim_start_matches([' ', '\t']).starts_with(BREAKS)
}

impl Choice {
    fn extend(&mut self, between: &str, next: Choice) {
        for (text, more) in self.texts.as_mut().zip(next.texts).each() {
            text.extend([between, &more]);
        }
        self.reasons.extend(next.reasons);
    }

    /// Takes the rest of its last line from `following`, and returns what is left of that.
    fn finish_line<'a>(&mut self, following: &'a str) -> &'a str {
        if self.texts.as_ref().each().all(|text| text.is_empty() || text.ends_with(BREAKS)) {
            return following;
        }
        let line = lines::split(following).next().unwrap_or_default();
        self.texts.as_mut().each().for_each(|text| text.push_str(line));
        &following[line.len()..]
    }

    fn reason(&self) -> String {
        const MOST: usize = 3;
        let mut distinct: Vec<&str> = Vec::new();
        for reason in self.reasons.iter().filter(|reason| !reason.is_empty()) {
            if distinct.len() < MOST && !distinct.contains(&reason.as_str()) {
                distinct.push(reason);
            }
        }
        match distinct.is_empty() {
            true => "the punctuation here depends on the next conflict".into(),
            false => distinct.join("; "),
        }
    }
}

struct Page<'a> {
    text: String,
    lines: u32,
    line_end: &'static str,
    markers: &'a Markers,
}

impl Page<'_> {
    fn write(&mut self, text: &str) {
        self.lines += lines::split(text).filter(|line| line.ends_with(BREAKS)).count() as u32;
        self.text.push_str(text);
    }

    /// Leaves outside the markers the lines that all texts share. Returns the line of the first.
    fn write_conflict(&mut self, texts: Three<&str>) -> u32 {
        let markers = self.markers;
        let base = if markers.base.is_some() { texts.base } else { texts.ours };
        let lines = Three { base, ..texts }.map(|text| lines::split(text).collect::<Vec<_>>());
        let (head, tail) = shared_ends(lines.as_ref().map(Vec::as_slice));
        let middle = lines.as_ref().map(|lines| lines[head..lines.len() - tail].concat());

        self.write(&lines.ours[..head].concat());
        let line = self.lines + 1;
        self.write_marker("<", &markers.ours);
        self.write(&middle.ours);
        if let Some(label) = &markers.base {
            self.write_marker("|", label);
            self.write(&middle.base);
        }
        self.write_marker("=", "");
        self.write(&middle.theirs);
        self.write_marker(">", &markers.theirs);
        self.write(&lines.ours[lines.ours.len() - tail..].concat());
        line
    }

    fn write_marker(&mut self, character: &str, label: &str) {
        if !self.text.is_empty() && !self.text.ends_with(BREAKS) {
            self.write(self.line_end);
        }
        let space = if label.is_empty() { "" } else { " " };
        self.write(&[&character.repeat(self.markers.size), space, label, self.line_end].concat());
    }
}

/// How many lines all three have in common at the start, and then at the end.
fn shared_ends(lines: Three<&[&str]>) -> (usize, usize) {
    if lines.ours == lines.theirs {
        return (0, 0);
    }
    let is_shared = |line: Three<&str>| line.ours == line.base && line.ours == line.theirs;
    let shortest = lines.each().map(<[_]>::len).min().unwrap_or(0);
    let head = (0..shortest).take_while(|&at| is_shared(lines.map(|it| it[at]))).count();
    let from_end = |back: &usize| is_shared(lines.map(|it| it[it.len() - back]));
    (head, (1..=shortest - head).take_while(from_end).count())
}
