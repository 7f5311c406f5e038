//! Lets the natural rules go on from a snapshot.
//!
//! The snapshot gives places and values, and the reference resolves every name itself. It opens the blocks and makes the
//! calls that lead to each place (`descent`), and the rules then prove what is left of the innermost call (`residual`). The
//! callers' waiting operands are in no snapshot, so the rules stop when that call ends.

mod descent;
mod outline;
mod reading;
mod residual;

use mentre_outcome::snapshot::{Frame, Held, Snapshot};
use mentre_outcome::{Console, Outcome, Settings, Status};
use mentre_syntax::tree::Program;

use self::outline::Outline;
use crate::natural::{Answer, Prover};
use crate::phrase::{Code, Exit, Id, OperandOrder, Phrase};
use crate::state::State;

#[derive(Debug)]
pub struct Resumed {
    /// The units of fuel that have been spent, the one at the snapshot included.
    pub spent: u64,
    pub arrival: Arrival,
}

#[derive(Debug)]
pub enum Arrival {
    /// The fuel has run out here.
    Paused(Snapshot),
    /// The innermost call of the snapshot has ended.
    Returned,
    Ended(Outcome),
}

/// The snapshot must be at the start of a round or at a `goto` of a program without choices, and the fuel at least 1.
/// Gives nothing if no configuration can be made of the snapshot, or no snapshot of the last configuration.
pub fn resume(
    program: &Program,
    settings: &Settings,
    snapshot: &Snapshot,
    fuel: u64,
    console: &mut dyn Console,
) -> Option<Resumed> {
    let mut code =
        Code::new(program, &Settings { fuel: None, ..settings.clone() }, OperandOrder::LeftToRight);
    let outline = Outline::of(&code);
    let (innermost, callers) = snapshot.frames.split_last()?;
    let path = outline.path_to_head(innermost.at)?;
    let is_in_round = matches!(code[*path.last()?], Phrase::While { .. });
    let (_, declared) = split_variables(&code, innermost, &path)?;
    let residual = residual::build(&mut code, &path, declared, snapshot)?;

    let mut choose = |_| unreachable!("the program makes no choices");
    let mut prover = Prover::new(State::start(&code), console, &mut choose);
    descent::descend(&mut prover, &outline, snapshot, &path)?;
    prover.state.fuel = Some(fuel - u64::from(is_in_round));
    let answer = prover.prove(residual, false);
    let arrival = match answer {
        Err(halt) if *halt == Status::OutOfFuel => {
            Arrival::Paused(reading::snapshot(&prover, &snapshot.frames)?)
        }
        Err(halt) => Arrival::Ended(prover.state.outcome(Err(halt))),
        Ok(Answer::Exit(Exit::Halt)) => Arrival::Ended(prover.state.outcome(Ok(None))),
        Ok(_) if !callers.is_empty() => Arrival::Returned,
        Ok(Answer::Value(value)) => Arrival::Ended(prover.state.outcome(Ok(Some(value)))),
        Ok(_) => Arrival::Ended(prover.state.outcome(Ok(None))),
    };
    Some(Resumed { spent: fuel - prover.state.fuel?, arrival })
}

type Variables = [(String, Held)];

/// Parts a frame's variables into its parameters and those that its path declares.
fn split_variables<'f>(code: &Code, frame: &'f Frame, path: &[Id]) -> Option<(&'f Variables, &'f Variables)> {
    let declared = path.windows(2).filter(|pair| outline::declares_local(&code[pair[0]], pair[1])).count();
    Some(frame.variables.split_at(frame.variables.len().checked_sub(declared)?))
}
