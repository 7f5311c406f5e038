//! The bugs, by the part that they are in.

mod big_integers;
mod compiler;
mod jit;
mod optimiser;
mod recursion;
mod two_words;
mod vm;

use crate::edit::Bug;

pub fn all() -> impl Iterator<Item = (&'static str, &'static Bug)> {
    let parts = [
        ("compiler", compiler::BUGS),
        ("optimiser", optimiser::BUGS),
        ("VM", vm::BUGS),
        ("VM", big_integers::BUGS),
        ("JIT", jit::BUGS),
        ("JIT", two_words::BUGS),
        ("JIT", recursion::BUGS),
    ];
    parts.into_iter().flat_map(|(part, bugs)| bugs.iter().map(move |bug| (part, bug)))
}
