//! What keeps other sites in the user's browser from using the server, and requests small.

use std::io::Read;

use oxhttp::model::header::{CONNECTION, HOST, ORIGIN};
use oxhttp::model::{Body, HeaderValue, Request, StatusCode};

use super::refusal::Refusal;

/// On every response. The page loads only its own files, and no other site may frame or load them.
pub const HEADERS: [(&str, &str); 4] = [
    ("content-security-policy", "default-src 'self'; base-uri 'none'; frame-ancestors 'none'"),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

/// Refuses a foreign Host, as a site sends whose name has been pointed at 127.0.0.1, and a foreign
/// Origin, as any other site's scripts and forms send.
pub fn ensure_own(request: &Request<Body>, port: u16) -> Result<(), Refusal> {
    let is_own = |value: &HeaderValue, scheme: &str| {
        ["127.0.0.1", "localhost"].iter().any(|name| {
            // Browsers leave out the usual port.
            *value == format!("{scheme}{name}:{port}")
                || port == 80 && *value == format!("{scheme}{name}")
        })
    };
    let headers = request.headers();
    if headers.contains_key(HOST)
        && headers.get_all(HOST).iter().all(|host| is_own(host, ""))
        && headers.get_all(ORIGIN).iter().all(|origin| is_own(origin, "http://"))
    {
        return Ok(());
    }
    let message = format!("only the page at http://127.0.0.1:{port}/ may use this server");
    Err(Refusal::new(StatusCode::FORBIDDEN, message))
}

/// The request's body, if it has at most `most_bytes`.
pub fn body(request: &mut Request<Body>, most_bytes: u64) -> Result<Vec<u8>, Refusal> {
    if request.body().len().is_none_or(|declared| declared <= most_bytes) {
        let mut bytes = Vec::new();
        let read = request.body_mut().take(most_bytes + 1).read_to_end(&mut bytes);
        read.map_err(|error| Refusal::new(StatusCode::BAD_REQUEST, error.to_string()))?;
        if bytes.len() as u64 <= most_bytes {
            return Ok(bytes);
        }
    }
    // The server would read the rest before it answers. Unread, the rest must not pass for a next
    // request, so the connection ends here.
    *request.body_mut() = Body::empty();
    request.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
    let message = format!("this is larger than the page's limit of {} MiB", most_bytes >> 20);
    Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message))
}
