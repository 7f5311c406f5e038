//! Loads and stores in arrays.

use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Type};
use mentre_vm::{Array, Layout, Tagged};

use super::emitter::Emitter;
use crate::ir::{HeaderField, HeapRef, SsaValue, TaggedField};

impl Emitter<'_> {
    pub(super) fn load_heap(&mut self, place: HeapRef) -> ir::Value {
        let ((start, offset, width), flags) = (self.locate_in_heap(place), MemFlagsData::trusted());
        match width {
            I8 => self.builder.ins().uload8(I64, flags, start, offset),
            I32 => self.builder.ins().uload32(flags, start, offset),
            _ => self.builder.ins().load(I64, flags, start, offset),
        }
    }

    pub(super) fn store_heap(&mut self, place: HeapRef, word: SsaValue) {
        let ((start, offset, width), word) = (self.locate_in_heap(place), self.word(word));
        match width {
            I8 => self.builder.ins().istore8(MemFlagsData::trusted(), word, start, offset),
            _ => self.builder.ins().store(MemFlagsData::trusted(), word, start, offset),
        };
    }

    /// A pointer, the distance from it, and the type of what lies there.
    fn locate_in_heap(&mut self, place: HeapRef) -> (ir::Value, i32, Type) {
        let (start, (offset, width)) = match place {
            HeapRef::Header(array, field) => (self.word(array), in_header(field)),
            HeapRef::Plain { elements, index, offset, layout } => {
                let (elements, width) =
                    (self.word(elements), if layout == Layout::Truths { I8 } else { I64 });
                let bytes = layout.element_bytes() as i32;
                return (self.element(elements, index, bytes.into()), i32::from(offset) * bytes, width);
            }
            HeapRef::Tagged { elements, bytes, field } => {
                let elements = self.word(elements);
                (self.element(elements, bytes, 1), in_tagged(field))
            }
        };
        (start, offset as i32, width)
    }
}

fn in_header(field: HeaderField) -> (usize, Type) {
    match field {
        HeaderField::References => (Array::REFERENCES, I64),
        HeaderField::Elements => (Array::ELEMENTS, I64),
        HeaderField::Length => (Array::LENGTH, I64),
        HeaderField::LengthAs(layout) => (Array::length_as(layout), I64),
        HeaderField::Layout => (Array::LAYOUT, I8),
        HeaderField::IsOpen => (Array::IS_OPEN, I8),
    }
}

fn in_tagged(field: TaggedField) -> (usize, Type) {
    match field {
        TaggedField::Tag => (Tagged::TAG, I8),
        TaggedField::Word => (Tagged::WORD, I64),
        TaggedField::RowElements => (Tagged::ROW_ELEMENTS, I64),
        TaggedField::RowLengthAs(layout) => (Tagged::row_length_as(layout), I32),
    }
}
