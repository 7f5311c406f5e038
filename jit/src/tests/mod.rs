mod alarm;
mod arithmetic;
mod bounds;
mod example;
mod imports;
mod optimisations;
#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod refusals;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod tripwires;
mod validation;
