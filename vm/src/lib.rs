//! The bytecode, its verifier, and the machines that run it.
//!
//! A [`Bytecode`] is in *stack form* (`stack`), and the [`StackMachine`] runs it as it is written. Verifying it
//! also translates it to *register form* (`register`), whose [`Operation`]s name slots. [`run`] and native code run
//! the register form, and so does [`explore`], which follows every choice. `summary` and `watch` skip rounds of loops,
//! and `spread` lets other machines run them.

#![doc(hidden)]
// A new instruction, operation or tag must fail to compile wherever it has to be handled.
#![warn(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

mod access;
mod array_text;
mod bounds;
mod explore;
pub mod footprint;
mod headroom;
mod integer;
mod numeral;
mod operator;
mod register;
mod report;
pub mod spread;
mod stack;
mod stops;
pub mod summary;
mod tag;
mod value;
mod verified;
mod watch;
pub mod words;

pub use access::{Access, Holder};
pub use bounds::Bounds;
pub use explore::explore;
pub use integer::{Exponentiation, bits, bits_of_word};
pub use numeral::{Numeral, fewest_bits_of_numeral, wrap_numeral};
pub use operator::{Operator, Wrapping, on_words};
pub use register::array::{Array, Layout, Tagged};
pub use register::big_operation::{BigEntry, BigOperation, Executed, Failure};
pub use register::code::{Body, RegisterCode};
pub use register::interpreter::{Pause, run, run_observed, run_with_stops};
pub use register::listing::register_listing;
pub use register::machine::{Halt, Machine};
pub use register::operation::{Operand, Operation, Pc, Slot};
pub use register::profile::{Observed, Width};
pub use register::slow_path::Flow;
pub use stack::bytecode::{Bytecode, Declared, Fault, Function, MAIN, Piece};
pub use stack::instruction::{INSTRUCTIONS, Instruction};
pub use stack::listing::listing;
pub use stack::machine::schemas::TRANSITIONS;
pub use stack::machine::{Observer, Sight, StackMachine, StackValue, run_on_stack_machine};
pub use stack::naming::Naming;
pub use stack::sites::{Home, Local, Site, Sites};
pub use stack::verify::Malformed;
pub use stops::{Itinerary, Stop};
pub use tag::{Tag, Tags};
pub use value::Value;
pub use verified::Verified;
pub use watch::{OPTIMISATIONS, Prospect, WatchBounds, seek_endless};
