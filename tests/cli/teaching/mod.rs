//! Exercises, marking, the machine at work and modes side by side.
