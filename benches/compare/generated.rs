//! Seeded data sets. `S` is the type of their strings.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;
use serde_derive::{Deserialize, Serialize};

use super::structs::structs;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    Http,
    Grpc,
    Tcp,
}

structs! {
    Config<S> { name: S, version: S, debug: bool, workers: u16, log: Log<S>, database: Database<S>, services: Vec<Service<S>> }
    Log<S> { level: S, format: S, file: Option<S> }
    Database<S> { url: S, pool_min: u32, pool_max: u32, timeout_seconds: f64, migrate: bool }
    Services<S> { services: Vec<Service<S>> }
    Service<S> {
        name: S, image: S, host: S, port: u16, protocol: Protocol, replicas: u32, enabled: bool, weight: f64,
        description: S, owner: Option<S>, tags: Vec<S>, limits: Limits, env: BTreeMap<String, S>,
    }
    Limits { cpu: f64, memory_mb: u64, open_files: u32 }
    Sources<S> { files: Vec<Source<S>> }
    Source<S> { path: S, language: S, content: S }
}

/// Services whose text also has the defaults that they spread.
#[derive(Debug, PartialEq, Deserialize)]
pub struct Fleet {
    pub services: Vec<Service<String>>,
}

fn word(rng: &mut Rng) -> &'static str {
    const WORDS: &str = "account billing cache delivery edge feed gateway history index journal \
        ledger mail notify orders payments queue report search token upload vault web";
    WORDS.split(' ').nth(rng.usize(..22)).unwrap_or_default()
}

fn service(rng: &mut Rng, index: usize) -> Service<String> {
    let name = format!("{}-{}-{index}", word(rng), word(rng));
    let comma = if rng.bool() { ", then" } else { " for" };
    Service {
        image: format!(
            "registry.example.org/{}/{name}:{}.{}",
            word(rng),
            rng.u8(..9),
            rng.u8(..40)
        ),
        host: format!("10.{}.{}.{}", rng.u8(..), rng.u8(..), rng.u8(..)),
        port: rng.u16(1024..),
        protocol: [Protocol::Http, Protocol::Grpc, Protocol::Tcp][rng.usize(..3)],
        replicas: rng.u32(1..40),
        enabled: rng.u8(..4) > 0,
        weight: f64::from(rng.u16(..1000)) / 100.0,
        description: format!(
            "Serves {} and {}{comma} the {} team",
            word(rng),
            word(rng),
            word(rng)
        ),
        owner: rng.bool().then(|| format!("{}@example.org", word(rng))),
        tags: (0..rng.usize(1..5)).map(|_| word(rng).into()).collect(),
        limits: Limits {
            cpu: f64::from(rng.u8(1..32)) / 4.0,
            memory_mb: 64 << rng.u8(..9),
            open_files: rng.u32(256..70_000),
        },
        env: (0..rng.usize(..3))
            .map(|_| (word(rng).to_uppercase() + "_MODE", word(rng).into()))
            .collect(),
        name,
    }
}

/// About 1 KB as pretty JSON.
pub fn config() -> Config<String> {
    Config {
        name: "storefront".into(),
        version: "2.14.0".into(),
        debug: false,
        workers: 16,
        log: Log {
            level: "info".into(),
            format: "compact".into(),
            file: Some("/var/log/storefront/app.log".into()),
        },
        database: Database {
            url: "postgres://storefront@db.example.org:5432/shop?sslmode=require".into(),
            pool_min: 2,
            pool_max: 32,
            timeout_seconds: 2.5,
            migrate: true,
        },
        services: services(1).services,
    }
}

/// About 1 MB as pretty JSON for each 1,800.
pub fn services(count: usize) -> Services<String> {
    let mut rng = Rng::with_seed(7);
    Services { services: (0..count).map(|index| service(&mut rng, index)).collect() }
}

/// The services in NESL as a person types them: with comments, blank lines, aligned `=`, short
/// objects on one line, and the fields in another order than the struct's.
pub fn hand_typed(services: &Services<String>) -> String {
    let mut rng = Rng::with_seed(17);
    let mut text = String::from("# The services that we run.\n\nservices = [\n");
    for service in &services.services {
        text += "    {\n";
        for line in hand_typed_lines(&mut rng, service) {
            let indentation = if line.is_empty() { "" } else { "        " };
            writeln!(text, "{indentation}{line}").unwrap();
        }
        text += "    }\n";
    }
    text + "]\n"
}

fn hand_typed_lines(rng: &mut Rng, service: &Service<String>) -> Vec<String> {
    let Service { name, image, host, port, replicas, enabled, weight, description, .. } = service;
    let Limits { cpu, memory_mb, open_files } = service.limits;
    let protocol = format!("{:?}", service.protocol).to_lowercase();

    let mut lines = Vec::new();
    if rng.bool() {
        lines.push(format!("# Ask the {} team before you change this.", word(rng)));
    }
    lines.push(format!("name        = :{name}"));
    lines.push(format!("description = |{description}"));
    if let Some(owner) = &service.owner {
        lines.push(format!("owner       = :{owner}"));
    }
    lines.push(format!("tags        = [:{}]", service.tags.join(", :")));

    lines.push(String::new());
    lines.push(format!("protocol = :{protocol}"));
    lines.push(format!("host     = :{host}"));
    lines.push(format!("port     = {port}"));

    lines.push(String::new());
    let note = if rng.bool() { " // enough for the evening peak" } else { "" };
    lines.push(format!("image = :{image}"));
    lines.push(format!("enabled = {enabled}"));
    lines.push(format!("replicas = {replicas}{note}"));
    lines.push(format!("weight = {weight:?}"));
    lines.push(format!(
        "limits = {{ memory_mb = {memory_mb}, cpu = {cpu:?}, open_files = {open_files} }}"
    ));
    lines.push("env = {".into());
    for (key, value) in &service.env {
        lines.push(format!("    {key} = :{value}"));
    }
    lines.push("}".into());
    lines
}

/// NESL in which each service spreads shared defaults and sets six of its thirteen fields.
pub fn fleet(count: usize) -> String {
    let mut text = String::from(
        "defaults = {\n    protocol = :http\n    replicas = 2\n    enabled = true\n    weight = 1.0\n    \
         owner = :platform@example.org\n    tags = [:managed, :internal]\n    \
         limits = { cpu = 0.5, memory_mb = 512, open_files = 4096 }\n    env = { LOG_MODE = :json }\n}\nservices = [\n",
    );
    for Service { name, image, host, port, replicas, description, .. } in services(count).services {
        let own = format!(
            "name = :{name}|image = :{image}|host = :{host}|port = {port}|replicas = {replicas}"
        );
        let own = own.replace('|', "\n        ");
        writeln!(text, "    {{\n        ...$defaults\n        {own}\n        description = |{description}\n    }}").unwrap();
    }
    text + "]\n"
}

/// About 1 MB of code with indentation, quotes and backslashes.
pub fn sources() -> Sources<String> {
    let mut rng = Rng::with_seed(11);
    let mut file = |index: usize| {
        let mut content = String::new();
        for _ in 0..rng.usize(20..200) {
            let (a, b, c) = (word(&mut rng), word(&mut rng), word(&mut rng));
            let line = match rng.u8(..8) {
                0 => format!("pub fn {a}_{b}({c}: &[u8]) -> Result<Vec<String>, Error> {{"),
                1 => format!("let {a} = {b}.get(\"{c}\").ok_or(Error::Missing)?;"),
                2 => format!("// The {a} has to reach the {b} before the {c} does."),
                3 => format!("println!(\"{a}: {{}}\\n\", {b}.{c}[{}]);", rng.u8(..)),
                4 => format!("if {a}.len() > {} && !{b}.is_empty() {{", rng.u16(..)),
                5 => format!("{a}.{b}({c}, &mut self.{a})?;"),
                6 => "}".into(),
                _ => String::new(),
            };
            let indent = if line.is_empty() { 0 } else { 4 * rng.usize(..4) };
            writeln!(content, "{:indent$}{line}", "").unwrap();
        }
        Source {
            path: format!("src/{}/file_{index}.rs", word(&mut rng)),
            language: "rust".into(),
            content,
        }
    };
    Sources { files: (0..230).map(&mut file).collect() }
}

/// The first of those, of about 5 KB. A heredoc block is flat, so it cannot hold the list.
pub fn source_file() -> Source<String> {
    sources().files.swap_remove(0)
}

/// About 1 MB of text in lines of about 100 bytes.
pub fn prose() -> BTreeMap<String, String> {
    let mut rng = Rng::with_seed(13);
    let mut line = || (0..14).map(|_| word(&mut rng)).collect::<Vec<_>>().join(" ") + ".\n";
    (0..250).map(|index| (format!("page_{index}"), (0..40).map(|_| line()).collect())).collect()
}
