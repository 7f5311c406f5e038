/// When code is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tiering {
    /// When it is hot, and only while compiling stays a small part of the run. This reads the clock.
    Adaptive,
    /// After this many rounds or calls; the same in every run. Zero compiles from the start.
    Counted(u32),
    /// The same, but on another thread, and the code comes after as many again. This lets tests repeat what
    /// `Adaptive` does by the clock.
    Lagging(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub tiering: Tiering,
    pub optimise: bool,
    /// The most operations that are compiled in one piece.
    pub region_size: usize,
    /// Whether Cranelift checks its input. A fault is then a panic, not a region left to the VM.
    pub verify: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { tiering: Tiering::Adaptive, optimise: true, region_size: 2000, verify: false }
    }
}
