//! Writes a study that a job has made, so that `validate` can replay it.

use std::path::{Path, PathBuf};

use crate::input::Study;
use crate::input::library::MODELS;
use crate::theory::Model;
use crate::{Result, files};

/// Writes a study of one model as `<stem>.toml` in `folder`, and gives that path. The model goes into `<stem>-bounds`
/// there, unless it is built in.
pub(crate) fn save_study(study: &Study, folder: &Path, stem: &str) -> Result<PathBuf> {
    files::prepare_folder(folder)?;
    let model = &study.models[0];
    let is_built_in =
        MODELS.iter().any(|(name, _)| *name == model.name) && Model::load(&model.name)?.to_toml() == model.to_toml();
    let model_path = if is_built_in { model.name.clone() } else { format!("{stem}-bounds/{}.toml", model.name) };
    if !is_built_in {
        files::prepare_folder(&folder.join(format!("{stem}-bounds")))?;
        files::write(&folder.join(&model_path), model.to_toml())?;
    }
    let path = folder.join(format!("{stem}.toml"));
    files::write(&path, study.to_toml(|_| model_path.clone())).map(|()| path)
}
