//! From a parsed program to its outcome on a chosen engine. The library front and every command go through here.

mod executable;
pub mod options;
mod settings;

pub use executable::{Executable, Method, native_code_available};
pub use settings::settle;
