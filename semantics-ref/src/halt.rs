//! The ways in which a run stops early.

use mentre_outcome::{Cause, Limit, Offset, Status, Stuck};

use crate::phrase::{Code, Name};
use crate::value::Value;

/// It is boxed so that results stay small. It is `Done` only on the way out of a `halt`.
pub(crate) type Halt = Box<Status>;

#[cold]
pub(crate) fn stuck<T>(cause: Cause, at: Offset) -> Result<T, Halt> {
    Err(Box::new(Status::Stuck(Stuck { cause, at })))
}

#[cold]
pub(crate) fn wrong_kind<T>(wanted: &'static str, found: &Value, at: Offset) -> Result<T, Halt> {
    stuck(Cause::WrongKind { wanted, found: found.brief() }, at)
}

#[cold]
pub(crate) fn exceeded<T>(limit: Limit) -> Result<T, Halt> {
    Err(Box::new(Status::Limit(limit)))
}

#[cold]
pub(crate) fn no_result<T>(code: &Code, callee: Name) -> Result<T, Halt> {
    stuck(Cause::NoResult { name: code.name(callee.symbol).to_owned() }, callee.at)
}

pub(crate) fn abort<T>(at: Offset, is_assertion: bool) -> Result<T, Halt> {
    stuck(if is_assertion { Cause::AssertionFailed } else { Cause::Abort }, at)
}
