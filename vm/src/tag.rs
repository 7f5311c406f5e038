//! The kinds of value, and sets of them.

use std::fmt;
use std::ops::{BitAnd, BitOr};

macro_rules! tags {
    ($($(#[$doc:meta])* $name:ident = $word:literal,)*) => {
        /// The kind of a value, which says how to read the word of a [`crate::Value`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum Tag { $($(#[$doc])* $name,)* }

        impl Tag {
            pub const ALL: [Self; [$($word),*].len()] = [$(Self::$name),*];
        }

        impl fmt::Display for Tag {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$name => $word,)* })
            }
        }
    };
}

tags! {
    /// The word is the integer. This tag comes first, and so is zero, so that one `or` tests two operands.
    Small = "small",
    /// The integer does not fit a word. Its digits lie beside the slot, so overwriting a slot frees nothing.
    Big = "big",
    /// The word is 0 or 1.
    Truth = "truth",
    /// This is the value of a command in `l1`.
    Unit = "unit",
    /// The variable has no value yet, or the name has no binding.
    Nothing = "nothing",
    /// The word is the index of a slot in the whole memory.
    Address = "address",
    /// The word tells labels apart.
    Label = "label",
    /// This and the next two are closures: the word holds a function and the frame that declared it.
    Procedure = "procedure",
    Function = "function",
    Thunk = "thunk",
    /// The word is the address of an [`crate::Array`], which a table beside the slots keeps alive.
    Array = "array",
}

impl Tag {
    /// Whether the word and the tag are the whole value, so that copying their bits copies it.
    #[inline(always)]
    pub const fn is_plain(self) -> bool {
        match self {
            Self::Big | Self::Array => false,
            Self::Small | Self::Truth | Self::Unit | Self::Nothing | Self::Address | Self::Label => true,
            Self::Procedure | Self::Function | Self::Thunk => true,
        }
    }

    /// What a message calls a value with this tag.
    pub(crate) fn phrase(self) -> &'static str {
        match self {
            Self::Small | Self::Big => "an integer",
            Self::Truth => "a truth value",
            Self::Unit => "skip",
            Self::Nothing => "nothing",
            Self::Address => "a variable",
            Self::Label => "a label",
            Self::Procedure => "a procedure",
            Self::Function => "a function",
            Self::Thunk => "a parameter",
            Self::Array => "an array",
        }
    }
}

/// A set of tags.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Tags(u16);

impl Tags {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self((1 << Tag::ALL.len()) - 1);
    pub const INTEGER: Self = Self::of(Tag::Small).with(Tag::Big);
    pub const STORABLE: Self = Self::INTEGER.with(Tag::Truth);
    /// What a variable of `while` can hold.
    pub const VALUE: Self = Self::STORABLE.with(Tag::Array);
    pub const CLOSURE: Self = Self::of(Tag::Procedure).with(Tag::Function).with(Tag::Thunk);

    /// The tags for which [`Tag::is_plain`] holds.
    pub const PLAIN: Self = {
        let (mut plain, mut index) = (Self::NONE, 0);
        while index < Tag::ALL.len() {
            if Tag::ALL[index].is_plain() {
                plain = plain.with(Tag::ALL[index]);
            }
            index += 1;
        }
        plain
    };

    pub const fn of(tag: Tag) -> Self {
        Self(1 << tag as u8)
    }

    pub const fn with(self, tag: Tag) -> Self {
        Self(self.0 | Self::of(tag).0)
    }

    pub const fn without(self, tag: Tag) -> Self {
        Self(self.0 & !Self::of(tag).0)
    }

    pub const fn contains(self, tag: Tag) -> bool {
        self.0 & Self::of(tag).0 != 0
    }

    pub const fn includes(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// Bit `n` stands for the tag numbered `n`.
    pub const fn bits(self) -> u16 {
        self.0
    }

    /// What a message calls the input that a `read` of these tags takes.
    pub(crate) fn input_phrase(self) -> &'static str {
        match (self.contains(Tag::Small), self.contains(Tag::Truth)) {
            (true, true) => "an integer or a truth value",
            (true, false) => Tag::Small.phrase(),
            (false, _) => Tag::Truth.phrase(),
        }
    }

    pub fn only(self) -> Option<Tag> {
        self.0.is_power_of_two().then(|| Tag::ALL[self.0.trailing_zeros() as usize])
    }
}

impl fmt::Display for Tags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tags = Tag::ALL.into_iter().filter(|&tag| self.contains(tag));
        write!(f, "{{{}}}", tags.map(|tag| tag.to_string()).collect::<Vec<_>>().join(" "))
    }
}

impl From<Tag> for Tags {
    fn from(tag: Tag) -> Self {
        Self::of(tag)
    }
}

impl BitOr for Tags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Tags {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl fmt::Debug for Tags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(Tag::ALL.into_iter().filter(|&tag| self.contains(tag))).finish()
    }
}
