//! Keeping other web sites out, which a browser would otherwise let reach the loopback address.

use hyper::StatusCode;
use hyper::header::{self, HeaderMap, HeaderName, HeaderValue};
use hyper::http::request::Parts;

use crate::reply::Refusal;

const OWN_NAMES: [&str; 3] = ["127.0.0.1", "localhost", "[::1]"];

/// The second line of defence, behind the page's own filter for documentation.
pub const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types documentation";
/// An SVG image or an answer in XML can hold a script, and can be opened as a document.
const DATA_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; \
    frame-ancestors 'none'; sandbox allow-downloads";

pub fn admit(request: &Parts) -> Result<(), Refusal> {
    let forbidden = |message| Err(Refusal::new(StatusCode::FORBIDDEN, message));
    let hosts: Vec<_> = request.headers.get_all(header::HOST).iter().collect();
    let target_is_own = request.uri.authority().is_none_or(|it| is_own(it.as_str()));
    // A site can point a name of its own at this machine, but it cannot change this header.
    let host = match hosts[..] {
        [host] if target_is_own && host.to_str().is_ok_and(is_own) => host.as_bytes(),
        _ => return forbidden("the `Host` must be `127.0.0.1`, `localhost` or `[::1]`"),
    };
    let value = |name| request.headers.get(name).map(HeaderValue::as_bytes);
    let has_other_origin =
        value("origin").is_some_and(|it| it.strip_prefix(b"http://") != Some(host));
    let is_from_other_site = matches!(value("sec-fetch-site"), Some(b"cross-site" | b"same-site"));
    // Anyone may link to the page.
    if has_other_origin || is_from_other_site && request.uri.path() != "/" {
        return forbidden("requests from other web pages are not answered");
    }
    Ok(())
}

/// Any port will do, since a tunnel may have another.
fn is_own(host: &str) -> bool {
    let is_port = |it: &str| it.bytes().all(|it| it.is_ascii_digit()) && it.parse::<u16>().is_ok();
    let name = host.rsplit_once(':').filter(|it| is_port(it.1)).map_or(host, |it| it.0);
    OWN_NAMES.iter().any(|it| it.eq_ignore_ascii_case(name))
}

pub fn protect(headers: &mut HeaderMap) {
    for (name, value) in [
        ("content-security-policy", DATA_POLICY),
        ("cross-origin-opener-policy", "same-origin"),
        ("cross-origin-resource-policy", "same-origin"),
        ("referrer-policy", "same-origin"),
        ("x-content-type-options", "nosniff"),
        ("x-dns-prefetch-control", "off"),
        // The next server on this port may have another library.
        ("cache-control", "no-store"),
    ] {
        headers.entry(HeaderName::from_static(name)).or_insert(HeaderValue::from_static(value));
    }
}
