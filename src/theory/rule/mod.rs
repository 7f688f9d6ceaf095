//! A file for each rule. All that differs between rules is here, so that no other module needs to test for one.

mod coverage;
mod definition;
mod formula;
mod front;
mod optimistic;
mod proved;
mod sharp;
mod stated;

pub(super) use definition::Definition;
use definition::RuleFacts;
pub(super) use stated::{h_of_t, lemma1_end};
pub(crate) use stated::{is_as_printed, is_favoured_setting, is_the_papers};

use super::promise::{Promise, Working};
use crate::words::choice;

/// Gives each rule its name in [`Rule`] and in files. Its statement is the `.md` file of that name.
macro_rules! rules {
    ($($module:ident::$name:ident = $word:literal,)*) => {
        choice! {
            /// How a model picks the depth ĥ(t), and bounds the loss and ε by it.
            Rule { $(#[doc = include_str!(concat!($word, ".md"))] $name = $word,)* }
        }

        impl Rule {
            pub(crate) const ALL: &[Self] = &[$(Self::$name),*];

            pub(super) fn definition(self) -> &'static dyn Definition {
                match self { $(Self::$name => &$module::$name,)* }
            }

            pub(crate) fn facts(self) -> &'static RuleFacts {
                self.definition().facts()
            }

            /// The steps from t to ĥ, in words.
            pub(crate) fn explain(self, promise: &Promise, working: Option<&Working>) -> String {
                self.definition().explain(promise, working)
            }
        }
    };
}

impl Rule {
    /// Whether [`Study::select_main_model`](crate::Study::select_main_model) prefers a model of this rule.
    pub(crate) fn is_main(self) -> bool {
        self == Self::Proved
    }

    /// Whether its claims on the loss and on ε have the form of the paper's Theorems 1 and 2.
    pub(crate) fn is_from_the_paper(self) -> bool {
        self == Self::Stated
    }
}

rules! {
    stated::Stated = "stated",
    formula::Formula = "formula",
    proved::Proved = "proved",
    coverage::Coverage = "coverage",
    front::Front = "front",
    optimistic::Optimistic = "optimistic",
    sharp::Sharp = "sharp",
}
