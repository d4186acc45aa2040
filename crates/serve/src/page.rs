//! The files of the page, which are part of the binary.

use hyper::header::{CONTENT_SECURITY_POLICY, HeaderValue};

use crate::guard::PAGE_POLICY;
use crate::reply::{Reply, reply};

/// Each path with its media type and the text of that file in `page/`.
macro_rules! embed {
    ($($media_type:literal: $($name:literal)*;)*) => {
        &[$($((concat!("/", $name), $media_type, include_str!(concat!("../page/", $name))),)*)*]
    };
}

const FILES: &[(&str, &str, &str)] = embed! {
    "image/svg+xml": "icon.svg";
    "text/css": "base.css" "class.css" "query.css";
    "text/javascript":
        "ancestors.js" "catalogue.js" "class-view.js" "code.js" "components.js" "descendants.js"
        "details.js" "documentation.js" "dom.js" "editor.js" "inheritance.js" "links.js" "main.js"
        "query-view.js" "ranking.js" "results.js" "search-view.js" "sparql.js" "tree.js"
        "welcome-view.js";
};

pub fn file(path: &str) -> Option<Reply> {
    if path == "/" {
        let mut page = reply("text/html", include_str!("../page/index.html"));
        page.headers_mut().insert(CONTENT_SECURITY_POLICY, HeaderValue::from_static(PAGE_POLICY));
        return Some(page);
    }
    FILES.iter().find(|it| it.0 == path).map(|&(_, media_type, text)| reply(media_type, text))
}
