//! Stopping a query where the engine would not.
//!
//! The engine looks at its cancellation token only when it reads triples, so a product of two
//! patterns, or a sort, would go on for hours. But it copies terms all the time, and those are ours.
//! Each query has a thread of its own, which is unwound with an [`Error`] as the payload.

use std::cell::{Cell, OnceCell};

use moxml_library::Error;
use oxigraph::sparql::CancellationToken;

const TERMS_PER_CHECK: usize = 1024;

thread_local! {
    static BOUNDS: OnceCell<(CancellationToken, usize)> = const { OnceCell::new() };
    static MADE: Cell<usize> = const { Cell::new(0) };
    static DROPPED: Cell<usize> = const { Cell::new(0) };
}

/// For the rest of this thread.
pub(crate) fn start(cancel: &CancellationToken, most_terms: usize) {
    BOUNDS.with(|bounds| _ = bounds.set((cancel.clone(), most_terms)));
}

#[inline]
pub(crate) fn term_made() {
    let made = MADE.get().wrapping_add(1);
    MADE.set(made);
    if made.is_multiple_of(TERMS_PER_CHECK) {
        check(made.wrapping_sub(DROPPED.get()));
    }
}

#[inline]
pub(crate) fn term_dropped() {
    DROPPED.set(DROPPED.get().wrapping_add(1));
}

#[cold]
fn check(held: usize) {
    let reason = BOUNDS.with(|bounds| match bounds.get()? {
        (cancel, _) if cancel.is_cancelled() => Some("the query was cancelled".into()),
        (_, most) if held > *most => Some(format!(
            "a query may hold {most} values at once: do all its patterns share variables?"
        )),
        _ => None,
    });
    if let Some(reason) = reason.filter(|_| !std::thread::panicking()) {
        // Unlike a panic, this prints nothing.
        std::panic::resume_unwind(Box::new(Error::new(reason)));
    }
}
