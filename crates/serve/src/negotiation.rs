//! Choosing the form of an answer by the `Accept` header, as in RFC 9110, 12.5.1.

use std::cmp::Reverse;

use hyper::StatusCode;
use hyper::header::{ACCEPT, HeaderMap};
use moxml_ontology::{AnswerFormat, Form, RdfSyntax};

use crate::reply::Refusal;

type Offer = (&'static str, AnswerFormat);

/// In our order of preference.
const FOR_RESULTS: &[Offer] = &[
    ("application/sparql-results+json", AnswerFormat::Json),
    ("application/sparql-results+xml", AnswerFormat::Xml),
    ("text/csv", AnswerFormat::Csv),
    ("text/tab-separated-values", AnswerFormat::Tsv),
    ("application/json", AnswerFormat::Json),
    ("application/xml", AnswerFormat::Xml),
    ("text/xml", AnswerFormat::Xml),
];
const FOR_GRAPHS: &[Offer] = &[
    ("text/turtle", AnswerFormat::Rdf(RdfSyntax::Turtle)),
    ("application/n-triples", AnswerFormat::Rdf(RdfSyntax::NTriples)),
    ("application/rdf+xml", AnswerFormat::Rdf(RdfSyntax::RdfXml)),
    ("application/ld+json", AnswerFormat::Rdf(RdfSyntax::JsonLd)),
    ("text/plain", AnswerFormat::Rdf(RdfSyntax::NTriples)),
    ("application/json", AnswerFormat::Rdf(RdfSyntax::JsonLd)),
    ("application/xml", AnswerFormat::Rdf(RdfSyntax::RdfXml)),
];

const BEST: u16 = 1000;

/// Media ranges in lower case, each with its quality in thousandths.
#[derive(Clone)]
pub struct Accept(Vec<(String, u16)>);

impl Accept {
    pub fn of(headers: &HeaderMap) -> Accept {
        let lines = headers.get_all(ACCEPT).iter().filter_map(|it| it.to_str().ok());
        let ranges: Vec<_> = lines.flat_map(|it| it.split(',')).filter_map(range).collect();
        Accept(if ranges.is_empty() { vec![("*/*".into(), BEST)] } else { ranges })
    }

    /// Whether it is asked for by name, and not just by a wildcard.
    pub fn names(&self, media_type: &str) -> bool {
        self.0.iter().any(|(range, quality)| range == media_type && *quality > 0)
    }

    pub fn choose(&self, form: Form) -> Result<Offer, Refusal> {
        let offers = if form == Form::Graph { FOR_GRAPHS } else { FOR_RESULTS };
        let ranked = offers.iter().filter_map(|&offer| Some((self.rank(offer.0)?, offer)));
        ranked.min_by_key(|it| it.0).map(|it| it.1).ok_or_else(|| {
            let names = Vec::from_iter(offers.iter().map(|it| it.0)).join(", ");
            let message = format!("the answer to this query can be had as {names}");
            Refusal::new(StatusCode::NOT_ACCEPTABLE, message)
        })
    }

    /// The least is best: by quality, then by how exactly it is named, then by the client's order.
    fn rank(&self, media_type: &str) -> Option<(Reverse<u16>, usize, usize)> {
        let family = format!("{}/*", media_type.split('/').next()?);
        let mut patterns = [media_type, &family, "*/*"].into_iter().enumerate();
        let (vagueness, place) = patterns.find_map(|(vagueness, pattern)| {
            Some((vagueness, self.0.iter().position(|it| it.0 == pattern)?))
        })?;
        let quality = self.0[place].1;
        (quality > 0).then_some((Reverse(quality), vagueness, place))
    }
}

/// What is malformed is left out.
fn range(text: &str) -> Option<(String, u16)> {
    let text = text.to_ascii_lowercase();
    let mut parts = text.split(';').map(str::trim);
    let range = parts.next().filter(|it| it.contains('/'))?;
    let quality = parts.find_map(|it| it.strip_prefix("q=")).map_or(Ok(1.0), str::parse::<f32>);
    let quality = quality.ok().filter(|it| (0.0..=1.0).contains(it))?;
    Some((range.into(), (quality * f32::from(BEST)).round() as u16))
}
