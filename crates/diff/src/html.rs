//! One page that needs nothing else: a tree of classes, filters, and both versions side by side.

use std::fmt::{self, Display, Write};

use moxml_semantics::split_name;

use crate::words::{self, Marked};
use crate::{ClassDiff, Comparison, Difference, Impact, Passage};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

struct Escaped<'t>(&'t str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '<' => f.write_str("&lt;"),
            '&' => f.write_str("&amp;"),
            '"' => f.write_str("&quot;"),
            _ => f.write_char(character),
        })
    }
}

impl Comparison {
    /// A report for a browser. `old` and `new` are what it calls the two versions.
    pub fn html(&self, old: &str, new: &str) -> String {
        let mut page = String::new();
        self.write_page(&mut page, Escaped(old), Escaped(new)).expect("a string takes anything");
        page
    }

    fn write_page(&self, out: &mut String, old: Escaped, new: Escaped) -> fmt::Result {
        writeln!(
            out,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">"
        )?;
        writeln!(
            out,
            "<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n<title>{old} → {new}</title>"
        )?;
        writeln!(
            out,
            "<style>\n{}</style>\n<header>\n<h1>{old} → {new}</h1>\n<p id=\"summary\">{}</p>\n<form>",
            include_str!("html/report.css"),
            self.summary()
        )?;
        for impact in Impact::ALL.iter().rev() {
            let (name, count) = (
                impact.name(),
                self.classes
                    .iter()
                    .flat_map(|it| &it.changes)
                    .filter(|it| it.impact == *impact)
                    .count(),
            );
            writeln!(
                out,
                "<label class=\"badge {name}\"><input type=\"checkbox\" value=\"{name}\" checked> {name} <small>{count}</small></label>"
            )?;
        }
        writeln!(
            out,
            "<input type=\"search\" placeholder=\"Filter by class or element\" aria-label=\"Filter\">\n</form>\n</header>\n<nav>"
        )?;
        let mut classes: Vec<_> = self
            .classes
            .iter()
            .enumerate()
            .map(|(id, it)| (Vec::from_iter(split_name(&it.name)), id, it))
            .collect();
        classes.sort_by(|a, b| a.0.cmp(&b.0));
        tree(out, &classes, 0)?;
        writeln!(out, "</nav>\n<main>")?;
        self.findings.iter().try_for_each(|it| {
            writeln!(out, "<p class=\"problem\">Left out: {}</p>", Escaped(&it.to_string()))
        })?;
        classes.iter().try_for_each(|(_, id, it)| class(out, *id, it))?;
        writeln!(
            out,
            "<p id=\"nothing\" hidden>Nothing to show.</p>\n</main>\n<script>\n{}</script>\n</html>",
            include_str!("html/report.js")
        )
    }
}

/// The classes have their first `depth` parts in common.
fn tree(out: &mut String, classes: &[(Vec<&str>, usize, &ClassDiff)], depth: usize) -> fmt::Result {
    let groups: Vec<_> = classes.chunk_by(|a, b| a.0[depth] == b.0[depth]).collect();
    for group in &groups {
        let (parts, id, class) = &group[0];
        let (name, has_entry) = (Escaped(parts[depth]), parts.len() == depth + 1);
        let label = match has_entry {
            true => format!(
                "<a href=\"#c{id}\" class=\"{} {}\">{name}</a>",
                class.impact().name(),
                class.status.name()
            ),
            false => name.to_string(),
        };
        match &group[has_entry as usize..] {
            [] => writeln!(out, "{label}")?,
            inner => {
                let open = if groups.len() == 1 || classes.len() <= 30 { " open" } else { "" };
                writeln!(out, "<details{open}><summary>{label} <small></small></summary>")?;
                tree(out, inner, depth + 1)?;
                writeln!(out, "</details>")?;
            }
        }
    }
    Ok(())
}

fn class(out: &mut String, id: usize, class: &ClassDiff) -> fmt::Result {
    let (name, status) = (Escaped(&class.name), class.status.name());
    writeln!(
        out,
        "<section id=\"c{id}\"><h2><small>{}</small> {name} <small class=\"status\">{status}</small></h2>",
        class.kind
    )?;
    class.changes.iter().try_for_each(|it| change(out, it))?;
    writeln!(out, "</section>")
}

fn change(out: &mut String, change: &Difference) -> fmt::Result {
    let (impact, open) =
        (change.impact.name(), if change.impact > Impact::Graphics { " open" } else { "" });
    write!(
        out,
        "<details data-impact=\"{impact}\"{open}><summary><span class=\"badge {impact}\">{impact}</span> <span class=\"what\">"
    )?;
    for (index, part) in change.message.split('`').enumerate() {
        if index % 2 == 1 {
            write!(out, "<code>{}</code>", Escaped(part))
        } else {
            write!(out, "{}", Escaped(part))
        }?;
    }
    write!(out, "</span></summary><div class=\"sides\">")?;
    for side in [&change.old, &change.new] {
        let place = |it: &Passage| format!("{}:{}", it.file.display(), it.position.line);
        write!(out, "<cite>{}</cite>", Escaped(&side.as_ref().map(place).unwrap_or_default()))?;
    }
    let [old, new] = [&change.old, &change.new].map(|it| it.as_ref().map_or("", |it| &it.text));
    for [old, new] in words::hunks(old, new) {
        side(out, "old", &old).and_then(|()| side(out, "new", &new))?;
    }
    writeln!(out, "</div></details>")
}

fn side(out: &mut String, name: &str, pieces: &Marked) -> fmt::Result {
    write!(out, "<pre class=\"{}\">", if pieces.is_empty() { "none" } else { name })?;
    for &(text, is_marked) in pieces {
        if is_marked {
            write!(out, "<mark>{}</mark>", Escaped(text))
        } else {
            write!(out, "{}", Escaped(text))
        }?;
    }
    write!(out, "</pre>")
}
