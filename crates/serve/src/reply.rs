//! Responses, and the reasons for which a request gets none of substance.

use http_body_util::Full;
use hyper::body::Bytes;
use hyper::header::{CONTENT_LENGTH, CONTENT_TYPE, HeaderValue};
use hyper::{Response, StatusCode};
use moxml_library::{Error, Finding};
use serde_json::json;

pub type Reply = Response<Full<Bytes>>;

/// RFC 9457.
pub const PROBLEM_JSON: &str = "application/problem+json";

pub fn reply(media_type: &str, body: impl Into<Bytes>) -> Reply {
    let body = body.into();
    // It is set here so that the answer to `HEAD` has it too.
    let length = HeaderValue::from(body.len());
    let charset = if media_type.starts_with("text/") { "; charset=utf-8" } else { "" };
    let mut reply = Response::new(Full::new(body));
    reply.headers_mut().insert(CONTENT_LENGTH, length);
    let media_type = HeaderValue::try_from([media_type, charset].concat());
    reply.headers_mut().extend(media_type.ok().map(|it| (CONTENT_TYPE, it)));
    reply
}

#[derive(Debug)]
pub struct Refusal {
    status: StatusCode,
    message: String,
    place: Option<Box<Finding>>,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Refusal {
        Refusal { status, message: message.into(), place: None }
    }

    pub fn bad_request(message: impl Into<String>) -> Refusal {
        Refusal::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn as_text(&self) -> Reply {
        let text = match self.place.as_deref() {
            Some(Finding { position, message, help, .. }) => {
                let help = help.as_ref().map_or(String::new(), |it| format!("help: {it}\n"));
                format!("line {}, column {}: {message}\n{help}", position.line, position.column)
            }
            None => format!("{}\n", self.message),
        };
        self.with_status(reply("text/plain", text))
    }

    pub fn as_json(&self) -> Reply {
        let mut problem = json!({
            "status": self.status.as_u16(),
            "title": self.status.canonical_reason(),
            "detail": self.message,
        });
        if let Some(Finding { position, message, help, .. }) = self.place.as_deref() {
            problem["detail"] = json!(message);
            problem["line"] = json!(position.line);
            problem["column"] = json!(position.column);
            problem["help"] = json!(help);
        }
        self.with_status(reply(PROBLEM_JSON, problem.to_string()))
    }

    fn with_status(&self, mut reply: Reply) -> Reply {
        *reply.status_mut() = self.status;
        reply
    }
}

/// The graph is in memory and whole, so what goes wrong with a query lies in the query.
impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        let place = error.finding().cloned().map(Box::new);
        Refusal { place, ..Refusal::bad_request(error.to_string()) }
    }
}
