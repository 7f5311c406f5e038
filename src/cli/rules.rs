use clap::Args;

use super::exit::{Exit, Failure};

#[derive(Args)]
pub struct Arguments {}

pub fn main(_: Arguments) -> Result<Exit, Failure> {
    Err(Failure::new("this command is not built yet"))
}
