//! Words: settings that are spelled as one, and plurals.

use std::fmt;

/// Defines a setting whose values have names in files and flags.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$meaning:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$meaning])* $variant,)*
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.pad(match self { $(Self::$variant => $word,)* })
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::Error;
            fn from_str(word: &str) -> $crate::Result<Self> {
                match word {
                    $($word => Ok(Self::$variant),)*
                    _ => Err($crate::Error::unknown(&stringify!($name).to_lowercase(), word, &[$($word),*])),
                }
            }
        }
    };
}
pub(crate) use choice;

/// `count` things, with a plural s where one is due.
pub(crate) fn counted(count: impl fmt::Display, thing: &str) -> String {
    format!("{count} {thing}{}", if count.to_string() == "1" { "" } else { "s" })
}
