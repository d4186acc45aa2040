//! What one client can cost. The time for a query is in [`Site`](crate::Site).

use std::time::Duration;

/// The request line and the headers together.
pub const HEAD_BYTES: usize = 128 << 10;
/// Room for the longest query with every byte percent-encoded.
pub const BODY_BYTES: usize = 1 << 20;
/// An answer is held until it is whole, so that a failure has a status and never looks like an end.
pub const ANSWER_BYTES: usize = 64 << 20;
/// In the rows that a query sorts, groups or joins: some hundred megabytes.
pub const HELD_TERMS: usize = 10_000_000;
pub const IMAGE_BYTES: u64 = 16 << 20;

/// Below the 256 open files that macOS allows by default.
pub const CONNECTIONS: usize = 200;
/// For the head of a request, idle time included, and again for its body.
pub const READ_TIME: Duration = Duration::from_secs(10);
/// After this, a connection takes no more requests.
pub const CONNECTION_TIME: Duration = Duration::from_secs(60);
/// For a client to read its last answer.
pub const WRITE_TIME: Duration = Duration::from_secs(30);

/// More than there are cores on a small machine, so that a slow query does not stop the page.
pub fn concurrent_queries() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from).clamp(4, 16)
}
