//! Where within a cache line a unit starts.
//!
//! Cranelift does not align loops, and a small one takes twice as long when it straddles two lines.

use cranelift_codegen::CompiledCode;
use mentre_vm::Observed;

use super::tripwires::Bypass;

pub const LINE_BYTES: u32 = 64;

/// The bytes to put before a unit, at the start of a line, so that its hot loops touch the fewest lines.
pub fn padding(compiled: &CompiledCode, profile: &[Observed], bypasses: &[Bypass]) -> u32 {
    let past_polls: hashbrown::HashMap<_, _> =
        bypasses.iter().map(|it| (it.poll.start, it.poll.end)).collect();
    let (starts, locations) = (&compiled.bb_starts, compiled.buffer.get_srclocs_sorted());
    let jumps_backward = compiled.bb_edges.iter().filter(|(from, to)| to <= from);
    let loops: Vec<(u32, u32, u64)> = jumps_backward
        .filter_map(|&(from, head)| {
            let last_byte = starts.get(starts.partition_point(|&start| start <= from))? - 1;
            let location = locations[..locations.partition_point(|it| it.start <= last_byte)].last()?;
            let rounds = u64::from(profile.get(location.loc.bits() as usize)?.jumps) + 1;
            let head = past_polls.get(&head).map_or(head, |&end| end.min(last_byte));
            Some((head, last_byte, rounds))
        })
        .collect();
    // One more line matters less the longer the loop is. Then comes how far into its line the head is.
    let cost = |padding: &u32| -> u64 {
        let of_loop = |&(head, last_byte, rounds): &(u32, u32, u64)| {
            let lines = (last_byte + padding) / LINE_BYTES - (head + padding) / LINE_BYTES;
            let bytes = lines * 4 * LINE_BYTES + (head + padding) % LINE_BYTES;
            rounds * u64::from(bytes * LINE_BYTES / (last_byte - head + LINE_BYTES))
        };
        loops.iter().map(of_loop).sum()
    };
    // Other processors need their instructions and constants aligned.
    let step = if cfg!(target_arch = "x86_64") { 1 } else { LINE_BYTES };
    (0..LINE_BYTES).step_by(step as usize).min_by_key(cost).unwrap_or(0)
}
