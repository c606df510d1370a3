//! Brings what a type writes into the form in which a text would hold it.

use alloc::vec::Vec;

use super::Editable;
use crate::ser::{Container, Data, Null, Wrapper};
use crate::settings::Options;

/// Which nulls a text does not hold, so that a view must not hold them either.
#[derive(Clone, Copy)]
pub(super) struct Nulls {
    /// Whether the format has a null without any extension.
    is_standard: bool,
    /// Whether this text can have a null.
    is_enabled: bool,
    /// Whether an entry that is `()` is left out where it cannot be written, and is no error.
    omits_unit: bool,
}

impl Nulls {
    /// `options` must be those for new text in the document.
    pub fn of(language: &dyn Editable, options: &Options) -> Self {
        Self {
            is_standard: language.has_null(&Options::new()),
            is_enabled: language.has_null(options),
            omits_unit: options.omit_nulls,
        }
    }

    /// Whether setting a key to `value` means removing it.
    pub fn leaves_out_field(self, value: &Data) -> bool {
        !self.is_standard && matches!(value.without_wrappers(), Data::Null(Null::None))
    }

    fn leaves_out(self, container: Container, value: &Data) -> bool {
        match value.without_wrappers() {
            Data::Null(Null::None) if container.is_true_map() => !self.is_enabled,
            Data::Null(Null::None) => !self.is_standard,
            Data::Null(Null::Unit) => !self.is_enabled && self.omits_unit,
            _ => false,
        }
    }

    /// Removes the entries that the writer would leave out, and spells a unit struct as it would.
    pub fn normalize(self, data: &mut Data) {
        match data {
            Data::Null(Null::UnitStruct) if !self.is_standard => {
                *data = Data::Map(Container::Struct, Vec::new());
            }
            Data::Wrapped(Wrapper::Some | Wrapper::Newtype, inner) => self.normalize(inner),
            Data::Map(container, entries) => {
                entries.retain(|(_, value)| !self.leaves_out(*container, value));
                for (_, value) in entries {
                    self.normalize(value);
                }
            }
            Data::Seq(_, items) => {
                for item in items {
                    self.normalize(item);
                }
            }
            _ => {}
        }
    }
}
