//! A change in Cranelift's code for a poll would not be wrong, but would make every loop of the command line slower.

use mentre_outcome::{Cancellation, Language};

use super::example::Example;
use crate::native::{Backend, bypasses};
use crate::options::Options;

#[test]
fn a_loop_passes_its_poll_by() {
    let (cancellation, options) = (Cancellation::default(), Options::default());
    for text in [
        "while i < 99 do i := i + 1",
        "while i < 99 do (i := i + 1; if i % 3 = 0 then a := (a * b + i) % 1009 else b := b + a / 7)",
    ] {
        let mut example = Example::new(Language::While, text);
        example.settings.cancellation = Some(cancellation.clone());
        let backend = Backend::new(&example.program, options, Some(cancellation.clone()));
        let flag = backend.tripwires().flag_address();
        let found = backend.generator().describe(&example.hot_loop(options), |code| bypasses(code, flag));
        assert!(!found.unwrap().1.is_empty(), "{text}");
    }
}
