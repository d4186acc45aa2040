//! The query operation of the SPARQL 1.1 Protocol.

use std::io::{self, Write};
use std::sync::Arc;

use http_body_util::{BodyExt, LengthLimitError, Limited};
use hyper::body::{Body, Incoming};
use hyper::header::CONTENT_TYPE;
use hyper::http::request::Parts;
use hyper::{Method, StatusCode};
use moxml_library::Error;
use moxml_ontology::{CancellationToken, Query};
use tokio::sync::Semaphore;
use tokio::time::timeout;

use crate::fields::Fields;
use crate::negotiation::Accept;
use crate::reply::{Refusal, Reply, reply};
use crate::{Site, limits};

const FORM: &str = "application/x-www-form-urlencoded";
const QUERY: &str = "application/sparql-query";
const UPDATE: &str = "application/sparql-update";

pub struct Endpoint {
    site: Arc<Site>,
    turns: Arc<Semaphore>,
}

impl Endpoint {
    pub fn new(site: Arc<Site>) -> Endpoint {
        Endpoint { site, turns: Arc::new(Semaphore::new(limits::concurrent_queries())) }
    }

    pub async fn answer(&self, request: &Parts, body: Incoming) -> Result<Reply, Refusal> {
        let fields = fields(request, body).await?;
        check_operation(&fields)?;
        let (site, accept) = (self.site.clone(), Accept::of(&request.headers));
        // This future is dropped at the deadline, and when the client goes away.
        let cancel = CancelOnDrop(CancellationToken::new());
        let token = cancel.0.clone();
        let late = |what: &str| {
            let seconds = self.site.timeout.as_secs_f64();
            let message = format!("{what} within the limit of {seconds} s, which `--timeout` sets");
            Refusal::new(StatusCode::SERVICE_UNAVAILABLE, message)
        };
        let mut has_started = false;
        let work = async {
            let turn = self.turns.clone().acquire_owned().await;
            has_started = true;
            // The thread keeps the turn, so that queries that are slow to stop cannot pile up.
            tokio::task::spawn_blocking(move || {
                let _turn = turn;
                evaluate(&site, &fields, &accept, &token)
            })
            .await
        };
        match timeout(self.site.timeout, work).await {
            Ok(Ok(outcome)) => outcome,
            Ok(Err(_)) => Err(Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, "the query failed")),
            Err(_) if has_started => Err(late("the query did not end")),
            Err(_) => Err(late("the server is busy: the query did not get its turn")),
        }
    }
}

struct CancelOnDrop(CancellationToken);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Those of the address and of the body. A body that is the query counts as the field `query`.
async fn fields(request: &Parts, body: Incoming) -> Result<Fields, Refusal> {
    let mut fields = Fields::default();
    fields.decode(request.uri.query().unwrap_or_default().as_bytes())?;
    if request.method != Method::POST {
        return Ok(fields);
    }
    let content_type = request.headers.get(CONTENT_TYPE).and_then(|it| it.to_str().ok());
    let content_type = content_type.unwrap_or_default().to_ascii_lowercase();
    let mut parts = content_type.split(';').map(str::trim);
    let (media_type, charset) = (parts.next(), parts.find_map(|it| it.strip_prefix("charset=")));
    let is_utf8 = charset.is_none_or(|it| matches!(it.trim_matches('"'), "utf-8" | "us-ascii"));
    match media_type {
        Some(UPDATE) => fields.add("update", Vec::new())?,
        // A form is ASCII, whatever a client says of it.
        Some(FORM) => fields.decode(&read(body).await?)?,
        Some(QUERY) if is_utf8 => fields.add("query", read(body).await?)?,
        _ => {
            let message = format!("the `Content-Type` must be `{QUERY}` or `{FORM}`, in UTF-8");
            return Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
        }
    }
    Ok(fields)
}

async fn read(body: Incoming) -> Result<Vec<u8>, Refusal> {
    let too_large = || {
        let message = format!("a request may have {} MB at most", limits::BODY_BYTES >> 20);
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message)
    };
    if body.size_hint().lower() > limits::BODY_BYTES as u64 {
        return Err(too_large());
    }
    match timeout(limits::READ_TIME, Limited::new(body, limits::BODY_BYTES).collect()).await {
        Ok(Ok(collected)) => Ok(collected.to_bytes().into()),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(_)) => Err(Refusal::bad_request("the body of the request is broken")),
        Err(_) => Err(Refusal::new(StatusCode::REQUEST_TIMEOUT, "the request came too slowly")),
    }
}

fn check_operation(fields: &Fields) -> Result<(), Refusal> {
    if fields.all("update").next().is_some() {
        return Err(Refusal::new(StatusCode::FORBIDDEN, "the graph is read-only"));
    }
    // Some clients send these empty when the user has named no graph.
    let is_given = |name: &&str| fields.all(name).any(|it| !it.is_empty());
    match ["default-graph-uri", "named-graph-uri"].into_iter().find(is_given) {
        Some(name) => Err(Refusal::bad_request(format!(
            "`{name}` is not supported: there is only the default graph"
        ))),
        None => Ok(()),
    }
}

/// Parsing is part of this, since it too can take long.
fn evaluate(
    site: &Site,
    fields: &Fields,
    accept: &Accept,
    cancel: &CancellationToken,
) -> Result<Reply, Refusal> {
    let template = Query::parse("query", text(site, fields)?)?;
    let (media_type, format) = accept.choose(template.form())?;
    let mut values = Vec::new();
    for name in template.parameters().iter().map(|it| &it.name) {
        values.extend(fields.single(name)?.map(|value| (name.clone(), value.into())));
    }
    let query = template.bind(&values, &site.store)?.holding_at_most(limits::HELD_TERMS);
    let mut answer = Answer { bytes: Vec::new(), is_too_large: false, cancel };
    let outcome = site.store.answer(&query, format, cancel, &mut answer);
    if answer.is_too_large {
        let megabytes = limits::ANSWER_BYTES >> 20;
        let message = format!("an answer may have {megabytes} MB at most: use `LIMIT`");
        return Err(Refusal::new(StatusCode::UNPROCESSABLE_ENTITY, message));
    }
    outcome?;
    Ok(reply(media_type, answer.bytes))
}

fn text<'a>(site: &Site, fields: &'a Fields) -> Result<&'a str, Refusal> {
    match (fields.single("query")?, fields.single("named")?) {
        (Some(text), None) => Ok(text),
        (None, Some(name)) => {
            let found = site.named_queries.iter().find(|it| it.0 == name).map(|it| it.1);
            found.ok_or_else(|| Error::unknown("named query", name, None).into())
        }
        _ => Err(Refusal::bad_request("a request needs either `query` or `named`")),
    }
}

/// Failing to write stops the engine also where it does not look at the token.
struct Answer<'a> {
    bytes: Vec<u8>,
    is_too_large: bool,
    cancel: &'a CancellationToken,
}

impl Write for Answer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_too_large |= self.bytes.len() + bytes.len() > limits::ANSWER_BYTES;
        if self.is_too_large || self.cancel.is_cancelled() {
            return Err(io::ErrorKind::QuotaExceeded.into());
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
