//! The syntax tree and the control-flow graph as pictures.
