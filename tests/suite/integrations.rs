//! figment, config and miette, against the real crates.
#![cfg(all(feature = "figment", feature = "config", feature = "miette"))]

use figment::providers::{Env, Format as _, Serialized};
use figment::{Figment, Jail};
use nesl::Format;

use crate::support::{data, types, write};

types! {
    struct Settings { name: String, db: Db }
    struct Db { host: String, port: u16, pool: u8 }
}

const FILE: &str = r#"name: "007"; db: {host: file, port: 2}"#;

fn settings(name: &str, host: &str, port: u16) -> Settings {
    Settings { name: name.into(), db: Db { host: host.into(), port, pool: 9 } }
}

#[test]
#[expect(clippy::result_large_err, reason = "the error type is figment's")]
fn figment_layers_defaults_a_file_and_the_environment() {
    Jail::expect_with(|jail| {
        jail.set_env("LAYERS_DB__HOST", "env");
        for &format in crate::support::NESTING {
            let path = jail.directory().join("app");
            let layered = |text: &str| {
                std::fs::write(&path, text).unwrap();
                let defaults =
                    Figment::from(Serialized::defaults(settings("default", "default", 1)));
                let with_file = match format {
                    Format::Block => defaults.merge(nesl::figment::Block::file(&path)),
                    Format::Para => defaults.merge(nesl::figment::Para::file(&path)),
                    Format::Jspl => defaults.merge(nesl::figment::Jspl::file(&path)),
                    Format::Les => defaults.merge(nesl::figment::Les::file(&path)),
                    _ => defaults.merge(nesl::figment::Nesl::file(&path)),
                };
                let all = with_file.merge(Env::prefixed("LAYERS_").split("__"));
                if format == Format::Block {
                    all.extract_lossy::<Settings>()
                } else {
                    all.extract()
                }
            };
            assert_eq!(layered(&write(format, &data(FILE)).unwrap())?, settings("007", "env", 2));
            assert!(layered("}").unwrap_err().to_string().contains("app:1:1: "));
        }
        Ok(())
    });
}

#[test]
fn config_layers_defaults_a_file_and_the_environment() {
    let folder = tempfile::tempdir().unwrap();
    for &format in crate::support::NESTING {
        let stem = folder.path().join(format.name());
        let extension = config::FileStoredFormat::file_extensions(&format)[0];
        std::fs::write(stem.with_extension(extension), write(format, &data(FILE)).unwrap())
            .unwrap();
        let environment = [("DB__HOST".to_owned(), "env".to_owned())].into_iter().collect();
        let layered = config::Config::builder()
            .add_source(config::Config::try_from(&settings("default", "default", 1)).unwrap())
            .add_source(config::File::new(stem.to_str().unwrap(), format))
            .add_source(config::Environment::default().separator("__").source(Some(environment)));
        assert_eq!(
            layered.build().unwrap().try_deserialize::<Settings>().unwrap(),
            settings("007", "env", 2)
        );
    }
}

#[test]
fn miette_shows_both_places() {
    let error =
        nesl::from_str::<nesl::Value>("a = 1\n\nb = 2\nb = 3\n").unwrap_err().with_file("app.nesl");
    let mut report = String::new();
    miette::NarratableReportHandler::new().render_report(&mut report, &error).unwrap();
    insta::assert_snapshot!(report);
}

#[test]
fn a_para_time_is_a_date_unless_it_is_written_as_an_integer() {
    types! { struct Times { at: jiff::Timestamp, timeout: u64 } }
    let text = "at :: time is \"2030-01-02T03:04:05Z\"\ntimeout :: time is 5000";
    let layers = config::Config::builder()
        .add_source(config::File::from_str(text, Format::Para))
        .build()
        .unwrap();
    let direct: Times = nesl::para::from_str(text).unwrap();
    assert_eq!(layers.try_deserialize::<Times>().unwrap(), direct);
    assert_eq!(
        Figment::from(nesl::figment::Para::string(text)).extract::<Times>().unwrap(),
        direct
    );
}

#[test]
fn figment_refuses_repeated_calls_and_reads_heredoc_blocks() {
    let repeated = Figment::from(nesl::figment::Les::string("route(1); route(2);"))
        .extract::<serde_json::Value>();
    assert!(repeated.unwrap_err().to_string().contains("`route` is repeated"));
    let db = Db { host: "h".into(), port: 1, pool: 2 };
    let block = nesl::figment::Heredoc::string(&write(Format::Heredoc, &db).unwrap());
    assert_eq!(Figment::from(block).extract_lossy::<Db>().unwrap(), db);
}
