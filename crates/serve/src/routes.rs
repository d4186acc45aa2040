//! From a request to its reply.

use std::sync::Arc;
use std::time::Duration;

use hyper::body::{Bytes, Incoming};
use hyper::header::{ALLOW, HeaderValue, VARY};
use hyper::http::request::Parts;
use hyper::{Request, StatusCode};
use moxml_library::Error;
use moxml_ontology::Query;
use serde_json::{Value, json};

use crate::endpoint::Endpoint;
use crate::negotiation::Accept;
use crate::reply::{PROBLEM_JSON, Refusal, Reply, reply};
use crate::{Site, guard, images, page};

const ENDPOINT: &str = "/sparql";

pub struct Routes {
    site: Arc<Site>,
    endpoint: Endpoint,
    named_queries: Bytes,
}

impl Routes {
    pub fn new(site: Site) -> Result<Routes, Error> {
        let queries = site.named_queries.iter().map(|&(name, text)| describe(name, text));
        let queries = queries.collect::<Result<Vec<_>, _>>()?;
        let site = Arc::new(site);
        let named_queries = json!({ "queries": queries }).to_string().into();
        Ok(Routes { endpoint: Endpoint::new(site.clone()), site, named_queries })
    }

    pub fn timeout(&self) -> Duration {
        self.site.timeout
    }

    /// hyper leaves out the body if the method is `HEAD`.
    pub async fn reply(&self, request: Request<Incoming>) -> Reply {
        let (request, body) = request.into_parts();
        let mut reply = match self.route(&request, body).await {
            Ok(reply) => reply,
            Err(refusal) if Accept::of(&request.headers).names(PROBLEM_JSON) => refusal.as_json(),
            Err(refusal) => refusal.as_text(),
        };
        if reply.status() == StatusCode::METHOD_NOT_ALLOWED {
            reply.headers_mut().insert(ALLOW, HeaderValue::from_static(methods(&request)));
        }
        reply.headers_mut().insert(VARY, HeaderValue::from_static("Accept"));
        guard::protect(reply.headers_mut());
        reply
    }

    async fn route(&self, request: &Parts, body: Incoming) -> Result<Reply, Refusal> {
        guard::admit(request)?;
        let found = match request.uri.path() {
            ENDPOINT => {
                check_method(request)?;
                return self.endpoint.answer(request, body).await;
            }
            "/ontology.ttl" => Some(reply("text/turtle", self.site.vocabulary)),
            "/queries.json" => Some(reply("application/json", self.named_queries.clone())),
            path => match path.strip_prefix("/images/") {
                Some(address) => self.image(address.into()).await,
                None => page::file(path),
            },
        };
        let found = found.ok_or(Refusal::new(StatusCode::NOT_FOUND, "there is nothing here"))?;
        check_method(request).map(|()| found)
    }

    async fn image(&self, address: String) -> Option<Reply> {
        let site = self.site.clone();
        tokio::task::spawn_blocking(move || images::image(&site.folders, &address)).await.ok()?
    }
}

fn methods(request: &Parts) -> &'static str {
    if request.uri.path() == ENDPOINT { "GET, HEAD, POST" } else { "GET, HEAD" }
}

fn check_method(request: &Parts) -> Result<(), Refusal> {
    let allowed = methods(request);
    match allowed.split(", ").any(|it| request.method == it) {
        true => Ok(()),
        false => {
            let message = format!("the method must be one of {allowed}");
            Err(Refusal::new(StatusCode::METHOD_NOT_ALLOWED, message))
        }
    }
}

fn describe(name: &str, text: &str) -> Result<Value, Error> {
    let query = Query::parse(format!("{name}.rq"), text)?;
    let parameters = query.parameters().iter();
    let parameters = parameters.map(|it| json!({ "name": it.name, "kind": it.kind.name() }));
    Ok(json!({
        "name": name,
        "summary": query.summary(),
        "parameters": Vec::from_iter(parameters),
        "text": text,
    }))
}
