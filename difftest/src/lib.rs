//! Part of mentre: generating, comparing and shrinking programs.

#![doc(hidden)]
