//! The arguments that say how to read an input, and the warnings about a text that may be misread.

use nesl::{Format, Options, Value, block, heredoc};

use crate::fault::{Fault, Result};
use crate::input::Input;
use crate::loaded::Loaded;
use crate::notation::{Comments, Notation};
use crate::stderr;

/// The arguments of every command that reads more than one notation.
#[derive(clap::Args)]
pub struct Reading {
    /// The format to read [default: by the extension or content]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Notation>,
    /// Read JSPL as the jsonpiler compiler does
    #[arg(long)]
    jspl_program: bool,
    /// Repair the slips in a model's blocks that have one meaning, and warn of each
    #[arg(long)]
    lenient: bool,
}

impl Reading {
    /// The library's options that these arguments ask for.
    pub fn options(&self) -> Options {
        Options::new().jspl_program(self.jspl_program).lenient(self.lenient)
    }

    /// The notation that `--from` names, or else the one that the input shows.
    pub fn notation(&self, input: &Input<'_>) -> Result<Notation> {
        match self.from {
            Some(notation) => Ok(notation),
            None => self.repaired_notation(input).map_or_else(|| Notation::detect(input), Ok),
        }
    }

    /// With `--lenient`, the form of the first block in an input that may hold blocks. Detection
    /// alone would miss a block that has other text before its first marker.
    fn repaired_notation(&self, input: &Input<'_>) -> Option<Notation> {
        if !self.lenient
            || !matches!(Notation::from_extension(input.path), None | Some(Notation::Nesl))
        {
            return None;
        }

        let options = self.options();
        let heredoc = heredoc::blocks(&input.text).with_options(&options).flatten().next();
        let block = block::blocks(&input.text).with_options(&options).flatten().next();
        match (heredoc, block) {
            (Some(heredoc), Some(block)) if block.line() < heredoc.line() => Some(Notation::Block),
            (Some(_), _) => Some(Notation::Heredoc),
            (None, Some(_)) => Some(Notation::Block),
            (None, None) => None,
        }
    }

    /// Whether only the content of `input` tells its notation.
    pub fn goes_by_content(&self, input: &Input<'_>) -> bool {
        self.from.is_none() && Notation::from_extension(input.path).is_none()
    }

    /// Reads the value of an input in any notation, and warns if the text may have been misread.
    pub fn load(&self, input: &Input<'_>, comments: Comments) -> Result<(Notation, Loaded)> {
        let mut notation = self.notation(input)?;
        // Files such as `tsconfig.json` have comments. `--from json` asks for strict JSON.
        if notation == Notation::Json && self.from.is_none() {
            notation = Notation::Jsonc;
        }

        let result = notation.read(&input.text, &self.options(), comments);
        if self.goes_by_content(input) {
            warn_if_ambiguous(input, notation, result.as_ref().ok());
        }
        let loaded = result?;

        if let Some(format @ (Format::Block | Format::Heredoc)) = notation.format() {
            // A damaged marker stops nothing, but a block may be lost with it. Repairs show too.
            for error in self.options().check(format, &input.text) {
                Fault::from(error).in_file(input.name()).show();
            }
        }
        Ok((notation, loaded))
    }
}

/// Warns if a text that was taken for `notation` has another value in a notation that looks alike.
///
/// `loaded` is what the text gave in `notation`, or `None` if it was invalid there.
pub fn warn_if_ambiguous(input: &Input<'_>, notation: Notation, loaded: Option<&Loaded>) {
    let value = loaded.map(|loaded| &loaded.value);
    let Some(rival) = find_rival(&input.text, notation, value) else { return };

    let name = input.name();
    let taken = notation.name();
    let rival = rival.name();
    stderr::print_line(format_args!(
        "warning: {name} is read as {taken}, but as {rival} it has another value; \
         name the format with `--from {rival}` or `--from {taken}`"
    ));
}

/// The first notation that looks like `notation`, and in which `text` is valid but is not `value`.
fn find_rival(text: &str, notation: Notation, value: Option<&Value>) -> Option<Notation> {
    let lookalikes: &[Notation] = match notation {
        Notation::Jspl => &[Notation::Yaml],
        // NESL is also the fallback for standard input whose content shows no format.
        Notation::Nesl if value.is_none() => &[Notation::Jsonc, Notation::Toml, Notation::Yaml],
        Notation::Nesl | Notation::Les => &[Notation::Toml],
        _ => &[],
    };
    for &rival in lookalikes {
        let Ok(other) = rival.read(text, &Options::new(), Comments::NotNeeded) else { continue };
        // A scalar does not count, because nearly any text is one long string in YAML.
        let is_container = other.value.is_object() || other.value.is_array();
        if is_container && Some(&other.value) != value {
            return Some(rival);
        }
    }
    None
}
