//! Reads a file as a model and as a study, and validates the study on a tiny budget. No program is started, and
//! no file is read outside a temporary folder.
#![no_main]

use std::hint::black_box;

use libfuzzer_sys::{Corpus, fuzz_target};
use mosoo::{Model, Options, Result, Study};
use toml::de::{DeTable, DeValue};

/// The study on which a model is tried.
const HOST: &str = "[[instance]]\nname = \"p\"\nn = 2\noptima = [0.21, 0.81]\nalpha = [2, 0.5]";

fuzz_target!(|input: &[u8]| -> Corpus {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("input.toml");
    std::fs::write(&path, input).unwrap();
    std::fs::write(folder.path().join("mine.toml"), "rule = \"proved\"\ndelta = \"2^-h\"").unwrap();

    let model = Model::load(path.to_str().unwrap()).and_then(|model| {
        let written = model.to_toml();
        assert_eq!(Model::parse("again", &written).unwrap().to_toml(), written);
        validate(Study::parse("host", HOST, folder.path())?.with_models(vec![model])?)
    });
    black_box(model.map_err(|error| error.to_string())).ok();

    // A study is passed as text, so that the check of its paths sees exactly what the reader sees.
    let Ok(text) = std::str::from_utf8(input) else { return Corpus::Keep };
    if DeTable::parse(text).is_ok_and(|root| root.get_ref().get("bounds").is_some_and(|b| leaves_folder(b.get_ref()))) {
        return Corpus::Reject;
    }
    black_box(Study::parse("input", text, folder.path()).and_then(validate).map_err(|error| error.to_string())).ok();
    Corpus::Keep
});

fn leaves_folder(bounds: &DeValue) -> bool {
    match bounds {
        DeValue::String(path) => path.contains(['/', '\\', ':']) || path.contains(".."),
        DeValue::Array(members) => members.iter().any(|member| leaves_folder(member.get_ref())),
        _ => false,
    }
}

fn validate(study: Study) -> Result<()> {
    if study.has_command() {
        return Ok(());
    }
    let study = study.with("budget", "13")?.with("iterations", "8")?;
    mosoo::validate(&study, &Options::default().with_samples(4)?.with_tolerance(0.1)?).map(drop)
}
