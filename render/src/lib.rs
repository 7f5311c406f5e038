//! Part of mentre: traces, trees and graphs for people.

#![doc(hidden)]
