//! Native code recurses on the host's stack while there is room, and more slowly after that.

const WANTED: usize = 256 << 20;
const SMALLEST_WORTH_HAVING: usize = 16 << 20;

/// Runs `work` on this thread, on a large stack if one can be had. Only the pages that get used cost memory.
/// A call inside another costs nothing, so wrap a loop of many short runs in one.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    let remaining = stacker::remaining_stack().unwrap_or_default();
    let sizes = std::iter::successors(Some(WANTED), |size| Some(size / 4));
    let mut gains = sizes.take_while(|&size| size >= SMALLEST_WORTH_HAVING && size / 2 > remaining);
    // `grow` panics if it gets no memory. Under a cap on address space the run's own data needs most of it.
    match gains.find(|&size| can_reserve(8 * size as u64)) {
        Some(size) => stacker::grow(size, work),
        None => work(),
    }
}

fn can_reserve(bytes: u64) -> bool {
    let mut probe = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    // An unused allocation may be optimised away, and then always succeeds.
    std::hint::black_box(&mut probe);
    granted
}
