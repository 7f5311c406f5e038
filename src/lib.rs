//! A compiler for the imperative languages of semantics courses.
