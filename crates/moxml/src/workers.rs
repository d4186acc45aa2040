//! Work on all cores, with results in a fixed order.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use moxml_library::{Error, Snapshot, Unit};
use moxml_semantics::World;
use rayon::iter::{ParallelBridge, ParallelIterator};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Progress;
use crate::input::Listener;

const FILES_PER_WORLD: usize = 128;
/// A stack with room for the deepest nesting that the limits allow. The functions of this crate start such
/// threads themselves; the methods of a [`Composition`](crate::compose::Composition) run on the caller's.
pub const STACK_BYTES: usize = 16 << 20;

/// Runs `work` on every item, and hands the results to `consume` in the order of the items.
/// The first error ends it.
pub(crate) fn in_order<T: Send, U: Send>(
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> Result<U, Error> + Sync,
    consume: impl FnMut(U) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let pool = pool()?;
    // Neighbours share a folder, and threads that write into one folder wait for each other.
    let batch = (items.size_hint().0 / pool.current_num_threads() / 32).clamp(1, 32);
    let mut items = items.enumerate();
    let batches = std::iter::from_fn(|| {
        Some(Vec::from_iter(items.by_ref().take(batch))).filter(|it| !it.is_empty())
    });

    let queue = Mutex::new((0, BTreeMap::new(), consume));
    let finish = |(index, item)| {
        let result = work(item)?;
        let (next, waiting, consume) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
        waiting.insert(index, result);
        while let Some(result) = waiting.remove(next) {
            consume(result)?;
            *next += 1;
        }
        Ok(())
    };
    pool.install(|| {
        batches.par_bridge().try_for_each(|batch| batch.into_iter().try_for_each(finish))
    })
}

/// Runs `work` on `targets`, a batch at a time, and hands the results to `consume` in order.
///
/// Each batch has a world of its own, so memory stays small, and no result depends on the threads.
pub(crate) fn in_worlds<T: Send>(
    snapshot: &Snapshot,
    targets: &[Vec<&Unit>],
    listener: &mut Listener,
    work: impl for<'w> Fn(&'w World<'w>, &[Vec<&'w Unit>]) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let mut progress = Progress { done: 0, total: Some(targets.len()) };
    let work = |batch: &[Vec<&Unit>]| Ok((batch.len(), World::with(snapshot, batch, &work)));
    in_order(targets.chunks(FILES_PER_WORLD), work, |(files, result)| {
        consume(result)?;
        progress.done += files;
        listener(progress);
        Ok(())
    })
}

pub(crate) fn in_one_world(
    snapshot: &Snapshot,
    work: impl for<'w> FnOnce(&'w World<'w>) + Send,
) -> Result<(), Error> {
    on_large_stack(|| World::with(snapshot, &[], |world, _| work(world)))
}

pub(crate) fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    Ok(pool()?.install(work))
}

/// Freeing a million terms or a parsed library takes a while, and the program may be about to end.
pub(crate) fn drop_later(value: impl Send + 'static) {
    _ = std::thread::Builder::new().spawn(move || drop(value));
}

fn pool() -> Result<ThreadPool, Error> {
    keep_freed_memory();
    let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    pool.map_err(|cause| Error::new(format!("cannot start threads: {cause}")))
}

/// glibc gives memory back after each large file, and then pays for every page again. Once it has
/// seen a block this large freed, it keeps twice as much: see `M_MMAP_THRESHOLD` in mallopt(3).
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
}
