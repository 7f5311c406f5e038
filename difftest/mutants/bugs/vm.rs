//! Mistakes in the interpreter, its big integers and its search.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "add-wraps",
        mistake: "adding a constant lacks its overflow check",
        file: "vm/src/dispatch/mod.rs",
        correct: "Opcode::AddConstant(to, a, b) => «compute!(Add, to, word!(a), b.into())»",
        faulty: "set!(at!(to), Some(Value::small(word!(a).wrapping_add(b.into()))))",
    },
    Bug {
        name: "floor-division",
        mistake: "division by a power of two rounds down",
        file: "vm/src/dispatch/mod.rs",
        correct: "Value::small(«toward_zero(word!(a), power)» >> power)",
        faulty: "word!(a)",
    },
    Bug {
        name: "least-by-minus-one",
        mistake: "−2⁶³ / −1 wraps",
        file: "vm/src/arithmetic.rs",
        correct: "Operator::Divide => «left.checked_div(right)»",
        faulty: "(right != 0).then(|| left.wrapping_div(right))",
    },
    Bug {
        name: "big-beats-word",
        mistake: "a big integer is compared with a word by the word alone",
        file: "vm/src/arithmetic.rs",
        correct: "«a.tag == Tag::Big || b.tag == Tag::Big»;",
        faulty: "a.tag == Tag::Big && b.tag == Tag::Big",
    },
    Bug {
        name: "short-quotient-unchecked",
        mistake: "the leading words of two big integers are always taken to decide their quotient",
        file: "vm/src/quotient.rs",
        correct: "(«remainder >= quotient»).then",
        faulty: "true",
    },
    Bug {
        name: "in-place-twice",
        mistake: "`x := x + x` updates a big `x` in place while it reads it",
        file: "vm/src/arithmetic.rs",
        correct: "if «left != right» {",
        faulty: "true",
    },
    Bug {
        name: "in-place-shared",
        mistake: "a big integer that two variables share is updated in place",
        file: "vm/src/memory.rs",
        correct: "«Rc::get_mut(self.digits[address].as_mut()?).map(std::mem::take)»",
        faulty: "self.digits[address].clone().map(|shared| { let own = IBig::clone(&shared); self.digits.iter_mut().flatten().filter(|it| Rc::ptr_eq(it, &shared)).for_each(|it| *it = Rc::default()); own })",
    },
    Bug {
        name: "stale-operand",
        mistake: "an operand that waits on the stack sees a later assignment",
        file: "vm/src/resolve.rs",
        correct: "«self.settle_if(|noted| noted == Operand::Slot(variable))»;",
        faulty: "()",
    },
    Bug {
        name: "stale-operand-call",
        mistake: "an operand that waits on the stack sees what a call assigns",
        file: "vm/src/resolve.rs",
        correct: "self.stack.truncate(kept); «self.settle_shared()»;",
        faulty: "()",
    },
    Bug {
        name: "stuck-side-ends-run",
        mistake: "a stuck side of a `par` does not wait for the other",
        file: "vm/src/threads.rs",
        correct: "Err(halt) if «id != ROOT» &&",
        faulty: "false",
    },
    Bug {
        name: "sides-share-bindings",
        mistake: "under dynamic scope the sides of a `par` see each other's locals",
        file: "vm/src/threads.rs",
        correct: "«machine.memory.slots[cell as usize] = binding»;",
        faulty: "()",
    },
];
