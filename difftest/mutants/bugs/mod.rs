//! The bugs, by the part that they are in.

mod arrays;
mod big_integers;
mod compiler;
mod extensions;
mod jit;
pub mod long_runs;
mod native_arrays;
mod optimiser;
mod recurrences;
mod recursion;
mod spreading;
mod two_words;
mod vm;
mod watching;

use crate::edit::Bug;

pub fn all() -> impl Iterator<Item = (&'static str, &'static Bug)> {
    let parts = [
        ("compiler", compiler::BUGS),
        ("compiler", extensions::BUGS),
        ("optimiser", optimiser::BUGS),
        ("optimiser", long_runs::BUGS),
        ("optimiser", recurrences::BUGS),
        ("VM", vm::BUGS),
        ("VM", big_integers::BUGS),
        ("VM", arrays::BUGS),
        ("VM", watching::BUGS),
        ("VM", spreading::BUGS),
        ("JIT", jit::BUGS),
        ("JIT", two_words::BUGS),
        ("JIT", recursion::BUGS),
        ("JIT", native_arrays::BUGS),
    ];
    parts.into_iter().flat_map(|(part, bugs)| bugs.iter().map(move |bug| (part, bug)))
}
