//! The `mentre` library, as its users meet it.

mod cancelling;
mod compiled;
mod dialects;
mod first_release;
mod values;
mod views;

use mentre::Engine;

fn engines() -> impl Iterator<Item = Engine> {
    Engine::ALL.iter().copied().filter(|engine| engine.is_available())
}
