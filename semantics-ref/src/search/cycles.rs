//! Whether some computation among those that a search has followed comes round.

use super::numbering::Number;

/// Removes configurations that nothing leads to, until none is left or all that are lie on or after a cycle.
/// `transitions` is sorted by source.
pub(crate) fn has_cycle(count: usize, transitions: &[(Number, Number)]) -> bool {
    let (mut entering, mut first_leaving) = (vec![0u32; count], vec![0; count + 1]);
    for &(from, to) in transitions {
        entering[to as usize] += 1;
        first_leaving[from as usize + 1] += 1;
    }
    (0..count).for_each(|number| first_leaving[number + 1] += first_leaving[number]);

    // Most transitions lead a little ahead, so going by number keeps to memory that is in the cache.
    let (mut removable, mut left) = (Vec::new(), count);
    for reached in 0..count {
        removable.extend((entering[reached] == 0).then_some(reached));
        while let Some(number) = removable.pop() {
            left -= 1;
            for &(_, to) in &transitions[first_leaving[number]..first_leaving[number + 1]] {
                let to = to as usize;
                entering[to] -= 1;
                removable.extend((entering[to] == 0 && to < reached).then_some(to));
            }
        }
    }
    left > 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_transition_to_an_earlier_configuration_need_not_close_a_cycle() {
        assert!(!has_cycle(1, &[]));
        assert!(!has_cycle(5, &[(0, 1), (0, 2), (1, 3), (2, 4), (4, 1)]));
        assert!(has_cycle(5, &[(0, 1), (0, 2), (1, 3), (2, 4), (3, 2), (4, 1)]));
        assert!(has_cycle(2, &[(0, 1), (1, 1)]));
        assert!(has_cycle(2, &[(0, 1), (1, 0)]));
    }
}
