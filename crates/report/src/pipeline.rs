//! Making the pieces of a file on all threads while one thread writes them in order.

use std::io;
use std::ops::Range;

use rayon::prelude::*;

/// Calls `write` on `make(piece)` for each piece of `0..rows`, in order.
///
/// Only a few pieces for each thread are in memory at once, and none depends on the number of threads.
pub(crate) fn write_in_pieces<T: Send>(
    rows: usize,
    piece_rows: usize,
    make: impl Fn(Range<usize>) -> T + Sync,
    mut write: impl FnMut(T) -> io::Result<()>,
) -> io::Result<()> {
    let pieces: Vec<_> =
        (0..rows).step_by(piece_rows).map(|first| first..rows.min(first + piece_rows)).collect();
    let threads = rayon::current_num_threads();
    if threads == 1 {
        return pieces.into_iter().map(make).try_for_each(write);
    }
    let mut ready = Vec::new();
    for wave in pieces.chunks(2 * threads) {
        let mut next = Vec::new();
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| next = wave.par_iter().cloned().map(&make).collect());
            ready.drain(..).try_for_each(&mut write)
        })?;
        ready = next;
    }
    ready.into_iter().try_for_each(write)
}
