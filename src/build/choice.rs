//! The machine and the vocabulary of a project, where no flag names them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::header::Header;
use super::input::Input;
use super::settings::Settings;
use crate::formats::model_of_tape;
use crate::forth::Vocabulary;
use crate::image::Model;
use crate::source::{Diagnostic, FileId};

/// The machine that the files themselves ask for.
pub(super) fn chosen_model(
    headers: &BTreeMap<FileId, Header>,
    inputs: &[(PathBuf, Input)],
) -> Result<Option<Model>, Diagnostic> {
    let mut choices = headers.values().filter_map(|header| header.model);
    if let Some((model, first)) = choices.next() {
        return match choices.find(|(other, _)| *other != model) {
            None => Ok(Some(model)),
            Some((_, second)) => Err(Diagnostic::error("two files choose different machines")
                .at(second)
                .with_related(first, "the other choice")
                .with_help("settle it with `--machine`")),
        };
    }
    let of_file = |(_, input): &(PathBuf, Input)| match input {
        Input::Built(image) => Some(image.model).filter(|model| *model != Model::default()),
        Input::Snapshot(snapshot) => Some(snapshot.model),
        Input::Nex(nex) => Some(nex.image.model),
        Input::Source(..) | Input::Tape(_) => None,
    };
    let of_tape = |(_, input): &(PathBuf, Input)| match input {
        Input::Tape(tape) => model_of_tape(tape),
        _ => None,
    };
    Ok(inputs.iter().find_map(of_file).or_else(|| inputs.iter().find_map(of_tape)))
}

/// The machine when nothing names one.
pub(super) fn usual_model(settings: &Settings, headers: &BTreeMap<FileId, Header>) -> Model {
    match (settings.model_of_outputs, chosen_vocabulary(settings, headers)) {
        _ if settings.blocks.is_some() => {
            Model::first_with(|machine| machine.has_esxdos).unwrap_or_default()
        }
        (Some(model), _) => model,
        (None, Some(Vocabulary::Firth)) => Model::Sbc,
        (None, Some(Vocabulary::Vforth)) => Model::Next,
        (None, _) => Model::default(),
    }
}

pub(super) fn chosen_vocabulary(
    settings: &Settings,
    headers: &BTreeMap<FileId, Header>,
) -> Option<Vocabulary> {
    settings.vocabulary.or_else(|| headers.values().find_map(|header| header.vocabulary))
}
