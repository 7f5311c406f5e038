//! Reading a text never takes more memory than it has asked the system for, and a refusal is a limit.
//!
//! The allocator of this test refuses to go above a cap, as the system does under `ulimit -v`. An allocation that
//! the crate has not provided for then aborts the test.

// A global allocator cannot be written without `unsafe`.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use bumpalo::Bump;
use mentre_outcome::Language::{self, *};
use mentre_outcome::Settings;
use mentre_syntax::{Diagnostic, Source, check_settings, parse};

thread_local! {
    /// This thread may allocate so many more bytes.
    static ROOM: Cell<isize> = const { Cell::new(isize::MAX / 2) };
}

struct Capped;

fn take(bytes: isize) -> bool {
    let fits = bytes <= ROOM.get();
    if fits {
        ROOM.set(ROOM.get() - bytes);
    }
    fits
}

// SAFETY: each method passes its arguments on to `System` unchanged, or reports a failure with a null pointer.
unsafe impl GlobalAlloc for Capped {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's guarantees about `layout` are those that `System` needs.
        if take(layout.size() as isize) { unsafe { System.alloc(layout) } } else { std::ptr::null_mut() }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        take(-(layout.size() as isize));
        // SAFETY: the caller got `pointer` from this allocator, and so from `System`.
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !take(size as isize - layout.size() as isize) {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller got `pointer` from this allocator, and so from `System`.
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Capped = Capped;

fn read(bytes: &[u8], language: Language) -> Result<(), Diagnostic> {
    let source = Source::decode("", bytes)?;
    let arena = Bump::new();
    let parsed = parse(&arena, source.text(), language.into()).map_err(|mut errors| errors.swap_remove(0))?;
    check_settings(&parsed.program, &Settings::default_for(language)).map(drop)
}

fn is_refused_within(bytes: isize, text: &str, language: Language) -> bool {
    let before = ROOM.replace(bytes);
    let reason = read(text.as_bytes(), language).err().and_then(|error| error.reason);
    ROOM.set(before);
    reason == Some("memory")
}

/// Each text has a start, a part that is repeated with its number for `@`, and an end.
const TEXTS: &[(Language, [&str; 3])] = &[
    (While, ["", "x:=1;", ""]),
    (While, ["", "v@:=w@\r\n", ""]),
    (While, ["x:=", "1+", "1"]),
    (While, ["x:=", "-a*", "1"]),
    (While, ["", "x++;", ""]),
    (While, ["", "x+=1\n", ""]),
    (While, ["", "skip or ", "skip"]),
    (While, ["", "skip\n", ""]),
    (While, ["", "p()\n", ""]),
    (While, ["print ", "1,", "1"]),
    (While, ["read ", "a@,", "a"]),
    (While, ["(var ", "a@,", "a; skip); skip"]),
    (While, ["", "for i=1to 1 skip\n", ""]),
    (While, ["", "while x<1 do if x<1 then x:=1 end end;", ""]),
    (While, ["", "x:=1;", "x:=;"]),
    (While, ["", "x:=1;", "x:=-true"]),
    (While, ["", "a[1]++;", ""]),
    (While, ["", "loop 1 halt\n", ""]),
    (While, ["", "fn f()=1\n", ""]),
    (While, ["", "proc p(a;a){a=b}", ""]),
    (While, ["proc p(;){x=", "a@+", "1}"]),
    (While, ["", "{a}x=|a|;", ""]),
    (While, ["<skip,[", "a@=1;", "]>"]),
    (L1, ["", "- !l;", "1"]),
    (Lw, ["", "1;", ""]),
    (Lw, ["", "{}", ""]),
    (Lw, ["int ", "a@,", "a;"]),
    (Lw, ["bool b;", "if(b)b;", ""]),
    (Small, ["output ", "a@+", "1"]),
    (Small, ["", "l@:goto m@;", "skip"]),
];

/// The search for the least cap that is not refused ends with a reading that has no memory to spare.
#[test]
fn a_text_is_read_or_refused_under_any_cap() {
    for (index, &(language, [start, part, end])) in TEXTS.iter().enumerate() {
        // Just above a power of two, lists that grow by doubling have the most spare room.
        let parts = (0..8200 + index).map(|number| part.replace('@', &number.to_string()));
        let text = [start, &parts.collect::<String>(), end].concat();
        let (mut refused, mut granted) = (1 << 20, 64 << 20);
        assert!(is_refused_within(refused, &text, language), "{part}");
        assert!(!is_refused_within(granted, &text, language), "{part}");
        while granted - refused > granted / 16 {
            let cap = (refused + granted) / 2;
            if is_refused_within(cap, &text, language) { refused = cap } else { granted = cap }
        }
    }
}
