//! Mistakes in compiling results, marks, exits, open arrays and dialects.

use crate::edit::Bug;

pub const BUGS: &[Bug] = &[
    Bug {
        name: "res-copied-backward",
        mistake: "`res` parameters are copied back right to left",
        file: "compiler/src/lower/exit.rs",
        correct: "for &(argument, parameter) in «&block.copied_back» {",
        faulty: "&*Vec::from_iter(block.copied_back.iter().copied().rev()).leak()",
    },
    Bug {
        name: "res-starts-as-argument",
        mistake: "a `res` parameter starts with its argument's value",
        file: "compiler/src/lower/routine.rs",
        correct: "self.store(own, at, |this| «this.emit(Instruction::Integer(0), at)»);",
        faulty: "this.load(argument, at); this.emit(Instruction::Fetch, at)",
    },
    Bug {
        name: "continue-skips-step",
        mistake: "`continue` in a `for` skips the step",
        file: "compiler/src/lower/loops.rs",
        correct: "«parts.iter().for_each(|part| this.part_of_round(part, this.command_context(at)))»;",
        faulty: "let (last, others) = parts.split_last().unwrap(); others.iter().for_each(|part| this.term(part, Context::Effect)); this.part_of_round(last, this.command_context(at))",
    },
    Bug {
        name: "break-keeps-locals",
        mistake: "`break` leaves a block's variables in scope for later calls",
        file: "compiler/src/lower/exit.rs",
        correct: "self.bind(label); «self.epilogue(block, at)»;",
        faulty: "if exit != Exit::Break { self.epilogue(block, at) }",
    },
    Bug {
        name: "return-copies-nothing",
        mistake: "`return` skips the copying back of `res` parameters",
        file: "compiler/src/lower/exit.rs",
        correct: "self.bind(label); self.epilogue(«block», at);",
        faulty: "if exit == Exit::Return { &*Box::leak(Box::new(Block { saved_cells: block.saved_cells.clone(), ..Block::default() })) } else { block }",
    },
    Bug {
        name: "break-assigns",
        mistake: "what follows a `break` in a `repeat` counts as assigned after the loop",
        file: "compiler/src/lower/loops.rs",
        correct: "= broken_to { «self.assigned.forget_since(known)»;",
        faulty: "()",
    },
    Bug {
        name: "moved-while-indexed",
        mistake: "an array is moved away although an element is read later",
        file: "compiler/src/last_use.rs",
        correct: "Length(access) => («access.holder.slot()», None),",
        faulty: "access.holder.slot().filter(|_| !matches!(instruction, Element(_)))",
    },
    Bug {
        name: "local-closes-array",
        mistake: "assigning a local keeps the global of its name from being open",
        file: "compiler/src/open_arrays.rs",
        correct: "assigned.insert(«scope.variable(target.symbol)»);",
        faulty: "Variable(target.symbol, None)",
    },
    Bug {
        name: "euclid-as-floor",
        mistake: "Euclidean division rounds down for a negative divisor too",
        file: "compiler/src/lower/arithmetic.rs",
        correct: "Division::Euclid => «Wrapping::EuclidDivide»,",
        faulty: "Wrapping::FloorDivide",
    },
    Bug {
        name: "abs-does-not-wrap",
        mistake: "`abs` of the least integer is not reduced",
        file: "compiler/src/lower/arithmetic.rs",
        correct: "BuiltIn::Abs => «self.reduced(Wrapping::Abs)»,",
        faulty: "Wrapping::Abs.exact()",
    },
    Bug {
        name: "only-positive-holds",
        mistake: "a negative integer is a false condition",
        file: "compiler/src/lower/expression.rs",
        correct: "self.emit(Instruction::Integer(0), at); self.emit(Instruction::Binary(«Operator::NotEqual»), at);",
        faulty: "Operator::Greater",
    },
    Bug {
        name: "fun-does-not-recur",
        mistake: "`--no-recursion` hides a `fun` from itself too",
        file: "compiler/src/lower/routine.rs",
        correct: "dialect.no_recursion && «keyword == Tag::Procedure» &&",
        faulty: "true",
    },
];
