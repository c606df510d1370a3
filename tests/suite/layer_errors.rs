//! The errors of figment and of the `config` crate get their positions back.

use std::fs;
use std::path::PathBuf;

use figment::Figment;
use figment::providers::{Format as _, Serialized};
use nesl::figment::{Block, Jspl, Les, Nesl, Para};
use nesl::{Error, ErrorKind, Format};
use serde::de::DeserializeOwned;
use tempfile::TempDir;

use crate::support::{NESTING, data, types, write};

types! {
    struct App { servers: Vec<Server> }
    #[serde(deny_unknown_fields)]
    struct Server { port: u16, address: Option<std::net::IpAddr>, level: Option<Level> }
    enum Level { Low, High }
}

fn file(name: &str, text: &str) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    (folder, path)
}

fn by_figment<T: DeserializeOwned>(layers: &Figment) -> Option<Error> {
    nesl::figment::locate(&layers.extract_lossy::<T>().err().unwrap())
}

fn by_config<T: DeserializeOwned>(path: &std::path::Path, format: Format) -> Option<Error> {
    let file = config::File::new(path.to_str().unwrap(), format);
    let layers = config::Config::builder().add_source(file).build();
    nesl::config::locate(&layers.and_then(config::Config::try_deserialize::<T>).err().unwrap())
}

fn place(error: &Error) -> (ErrorKind, usize, usize, &str) {
    (error.kind(), error.line(), error.column(), error.path())
}

#[test]
fn figment_errors_have_the_place_that_direct_loading_gives() {
    for &format in NESTING {
        for server in [
            r#"{port: "http"}"#,
            "{port: 80800}",
            "{port: 1, prot: 2}",
            r#"{port: 1, level: "Hihg"}"#,
            r#"{port: 1, address: "nowhere"}"#,
            r#"{level: "Low"}"#,
        ] {
            let text = write(format, &data(&format!("servers: [{{port: 1}}, {server}]"))).unwrap();
            let (_folder, path) = file("app", &format!("\u{feff}{}", text.replace('\n', "\r\n")));
            let layers = match format {
                Format::Block => Figment::from(Block::file(&path)),
                Format::Para => Figment::from(Para::file(&path)),
                Format::Jspl => Figment::from(Jspl::file(&path)),
                Format::Les => Figment::from(Les::file(&path)),
                _ => Figment::from(Nesl::file(&path)),
            };

            let located = by_figment::<App>(&layers).expect(&text);
            let direct = crate::support::failure::<App>(format, &text);
            assert_eq!(place(&located), place(&direct), "{text}");
            assert_eq!(located.file(), path.to_str());
        }
    }
}

#[test]
fn figment_errors_point_at_the_layer_that_won() {
    let (_base, base) = file("base.nesl", "port = :a\n");
    let (_local, local) = file("local.jspl", "# Mine.\nport: \"b\"\n");
    let layers = Figment::from(Nesl::file(&base)).merge(Jspl::file(&local));
    let report = by_figment::<Server>(&layers).unwrap().report().to_string();
    assert!(report.contains("local.jspl:2:7") && report.contains("2 | port: \"b\""), "{report}");

    assert!(by_figment::<Server>(&layers.clone().merge(Nesl::string("port = :c"))).is_none());
    assert!(by_figment::<Server>(&layers.merge(Serialized::default("port", "d"))).is_none());
}

#[test]
fn profiles_and_inner_keys_are_followed() {
    let text = "default = { port = 1 }\nDebug = { port = :x }\nrelease = { port = :x }\n";
    let (_folder, path) = file("app.nesl", text);
    let nested = Figment::from(Nesl::file(&path).nested()).select("debug");
    assert_eq!(by_figment::<Server>(&nested).unwrap().line(), 2);

    let flat = Figment::from(Nesl::file(&path));
    let inner = flat.extract_inner::<Server>("release").unwrap_err();
    assert_eq!(nesl::figment::locate(&inner).unwrap().path(), "release.port");

    // After `focus`, the error fits both `Debug` and `release`.
    assert!(by_figment::<Server>(&flat.focus("release")).is_none());
    fs::write(&path, "a = { port = 1 }\nb = { port = :x }").unwrap();
    let focused = Figment::from(Nesl::file(&path)).focus("b");
    assert_eq!(by_figment::<Server>(&focused).unwrap().path(), "b.port");
}

#[test]
fn a_file_that_lost_the_value_is_not_blamed() {
    let (_folder, path) = file("app.nesl", "port = :x");
    let layers = Figment::from(Nesl::file(&path));
    for text in ["port = 80", "", "port = ["] {
        fs::write(&path, text).unwrap();
        assert!(by_figment::<Server>(&layers).is_none(), "{text}");
    }
}

#[test]
fn a_text_that_does_not_load_gives_its_own_error() {
    for (text, kind) in [("a: 1\nb: ]", ErrorKind::Syntax), ("a: 1\na: 2", ErrorKind::DuplicateKey)]
    {
        let (_folder, path) = file("app.jspl", text);
        let from_figment = by_figment::<App>(&Figment::from(Jspl::file(&path)));
        for error in [from_figment.unwrap(), by_config::<App>(&path, Format::Jspl).unwrap()] {
            assert_eq!((error.kind(), error.line()), (kind, 2));
            assert!(error.file().unwrap().ends_with("app.jspl"));
        }
    }
}

#[test]
fn config_errors_are_located_where_they_name_a_file() {
    for &format in NESTING {
        let text = write(format, &data(r#"servers: [{port: 1}, {port: "http"}]"#)).unwrap();
        let extension = config::FileStoredFormat::file_extensions(&format)[0];
        let (_folder, path) = file(&format!("app.{extension}"), &text);
        let direct = crate::support::failure::<App>(format, &text);
        assert_eq!(place(&by_config::<App>(&path, format).unwrap()), place(&direct));
    }

    for text in ["port = 80800", "port = 1\nprot = 2", "port = 1\nlevel = :Hihg", ""] {
        let (_folder, path) = file("app.nesl", text);
        assert!(by_config::<Server>(&path, Format::Nesl).is_none(), "{text}");
    }
}
