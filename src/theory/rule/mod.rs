//! A file for each rule. It owns all that differs between rules, and nothing else asks which rule it has.

mod definition;

pub(super) use definition::Definition;
use definition::Facts;
pub(super) use stated::lemma1_end;
pub(crate) use stated::{is_as_printed, is_the_papers};

use super::promise::{Promise, Working};
use crate::words::choice;

/// Declares each rule's module, and its name in [`Rule`] and in files.
macro_rules! rules {
    ($($(#[$doc:meta])* $module:ident::$name:ident = $word:literal,)*) => {
        $(mod $module;)*

        choice! {
            /// How a model picks the depth ĥ(t), and bounds the loss and ε by it.
            Rule { $($(#[$doc])* $name = $word,)* }
        }

        impl Rule {
            pub(crate) const ALL: &[Self] = &[$(Self::$name),*];

            /// The rule that `compare` ranks choices by, unless a model is named.
            pub(crate) const MAIN: Self = Self::Proved;

            pub(super) fn definition(self) -> &'static dyn Definition {
                match self { $(Self::$name => &$module::$name,)* }
            }

            pub(crate) fn facts(self) -> &'static Facts {
                self.definition().facts()
            }

            /// The steps from t to ĥ, in words.
            pub(crate) fn explain(self, promise: &Promise, working: Option<&Working>) -> String {
                self.definition().explain(promise, working)
            }
        }
    };
}

rules! {
    /// Theorems 1 and 2 of the paper.
    stated::Stated = "stated",
    /// ĥ is a formula, and the ε claim is that of Theorem 2.
    formula::Formula = "formula",
    /// The corrected bound, which waits for hmax to allow a depth.
    proved::Proved = "proved",
    /// The corrected bound with every cell counted, which bounds ε without Ψ.
    coverage::Coverage = "coverage",
    /// The bound for the whole front, without Ψ, by counting each point's rivals.
    front::Front = "front",
    /// The bound of the optimistic search.
    optimistic::Optimistic = "optimistic",
    /// The sharp bound for odd K, in which a cell waits only for those that beat it.
    sharp::Sharp = "sharp",
}
