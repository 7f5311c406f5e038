//! Whatever the system refuses to the JIT, the run goes on on the VM.
//!
//! A seccomp filter makes the kernel refuse one kind of request to one thread, so other tests are not affected.

#![allow(unsafe_code)]

use libc::{
    BPF_ABS, BPF_JEQ, BPF_JGE, BPF_JMP, BPF_JSET, BPF_K, BPF_LD, BPF_RET, BPF_W, c_long, seccomp_data,
    sock_filter, sock_fprog,
};
use mentre_outcome::{Language, Statistics};

use super::example::{Example, count, tiered};
use crate::bounds::Bounds;
use crate::options::{Options, Tiering};

const TEXT: &str = "int down(int k) { if (k == 0) return 0; return down(k - 1) + k % 3; }
    int i = 0; int s = 0; while (i < 300) { s = s + down(i); i = i + 1; }
    while (i < 900) { s = (s * 3 + i) % 1009; i = i + 1; }";

/// The system call fails if the low half of the argument with this index compares so with the operand.
#[derive(Clone, Copy)]
struct Refused {
    call: c_long,
    argument: usize,
    comparison: u32,
    operand: u32,
}

impl Refused {
    fn always(call: c_long) -> Self {
        Self { call, argument: 0, comparison: BPF_JGE, operand: 0 }
    }

    fn mappings_from(bytes: u32) -> Self {
        Self { call: libc::SYS_mmap, argument: 1, comparison: BPF_JGE, operand: bytes }
    }

    fn on_this_thread(self) {
        let instruction = |code: u32, k: u32, jf: u8| sock_filter { code: code as u16, jt: 0, jf, k };
        let argument = std::mem::offset_of!(seccomp_data, args) + self.argument * size_of::<u64>();
        let mut filter = [
            instruction(BPF_LD | BPF_W | BPF_ABS, std::mem::offset_of!(seccomp_data, nr) as u32, 0),
            instruction(BPF_JMP | BPF_JEQ | BPF_K, self.call as u32, 3),
            instruction(BPF_LD | BPF_W | BPF_ABS, argument as u32, 0),
            instruction(BPF_JMP | self.comparison | BPF_K, self.operand, 1),
            instruction(BPF_RET | BPF_K, libc::SECCOMP_RET_ERRNO | libc::ENOMEM as u32, 0),
            instruction(BPF_RET | BPF_K, libc::SECCOMP_RET_ALLOW, 0),
        ];
        let program = sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
        let (yes, none, mode): (c_long, c_long, c_long) = (1, 0, libc::SECCOMP_MODE_FILTER.into());
        // SAFETY: The kernel only reads the program, which outlives the call.
        let results = unsafe {
            [
                libc::prctl(libc::PR_SET_NO_NEW_PRIVS, yes, none, none, none),
                libc::prctl(libc::PR_SET_SECCOMP, mode, &raw const program),
            ]
        };
        assert_eq!(results, [0, 0], "{}", std::io::Error::last_os_error());
    }
}

/// Asserts that the outcome is the VM's.
fn run_refusing(refusals: &[Refused], options: Options) -> Statistics {
    let example = Example::new(Language::Lw, TEXT);
    let (outcome, statistics) = std::thread::scope(|scope| {
        let run = || {
            refusals.iter().for_each(|refused| refused.on_this_thread());
            example.on_jit(options)
        };
        scope.spawn(run).join().unwrap()
    });
    assert_eq!(outcome, example.on_vm());
    statistics
}

#[test]
fn without_executable_memory() {
    let operand = libc::PROT_EXEC as u32;
    let refused = Refused { call: libc::SYS_mprotect, argument: 2, comparison: BPF_JSET, operand };
    for tiering in [Tiering::Counted(0), Tiering::Lagging(3), Tiering::Simulated(1000)] {
        let statistics = run_refusing(&[refused], tiered(tiering));
        assert_eq!(count(&statistics, "refusals of memory for native code"), 1, "{tiering:?}");
        assert_eq!(count(&statistics, "entries into native code"), 0);
    }
}

#[test]
fn without_threads() {
    let refusals = [Refused::always(libc::SYS_clone), Refused::always(libc::SYS_clone3)];
    let statistics = run_refusing(&refusals, tiered(Tiering::Lagging(3)));
    assert!(statistics.background_compile_time.is_zero());
    assert!(count(&statistics, "entries into native code") > 0);
}

#[test]
fn with_little_address_space() {
    let native_runs = |bytes| {
        let statistics = run_refusing(&[Refused::mappings_from(bytes)], tiered(Tiering::Counted(0)));
        count(&statistics, "entries into native code")
    };
    assert!(native_runs(64 << 20) > 0);
    // There is no room for a stack.
    assert_eq!(native_runs(2 << 20), 0);
}

#[test]
fn once_the_code_has_had_its_share() {
    let bounds = Bounds { code_bytes: ::region::page::size(), ..Bounds::USUAL };
    let statistics = run_refusing(&[], Options { bounds, ..tiered(Tiering::Counted(0)) });
    assert_eq!(count(&statistics, "regions compiled"), 1);
    assert_eq!(count(&statistics, "refusals of memory for native code"), 1);
}
