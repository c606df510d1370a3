//! Speed relative to serde_json on pretty JSON, as Markdown tables. Arguments choose tables by
//! words of their titles: `cargo bench -- write`.

mod contender;
mod corpus;
mod generated;
mod loading;
mod measure;
mod sets;
mod stream;
mod structs;
mod tree;

use nesl::Format;

use contender::{ALL, Contender};
use measure::{geometric_mean, speedup};
use sets::{Set, TABLES};

fn row(name: &str, cells: impl Iterator<Item = String>) {
    println!("| {name} | {} |", cells.collect::<Vec<_>>().join(" | "));
}

fn table(index: usize, sets: &[Set]) {
    row(TABLES[index], ALL.iter().map(|(name, _)| name.to_string()));
    row("---", ALL.iter().map(|_| "--:".into()));
    let mut columns = vec![Vec::new(); ALL.len()];
    for set in sets {
        let baseline = set.jobs[0][index].as_ref().expect("serde_json does everything");
        let cells = ALL.iter().zip(&set.jobs[1..]).zip(&mut columns).map(
            |(((_, contender), jobs), column)| {
                let Some(job) = &jobs[index] else { return "–".into() };
                let ratio = speedup(baseline, job);
                // Floats alone decide `canada`, or else a line for each of them.
                let has_lines = matches!(contender, Contender::Ours(Format::Para | Format::Block));
                if set.name == "canada" && (has_lines || TABLES[index].starts_with("write")) {
                    return format!("({ratio:.2})");
                }
                column.push(ratio);
                format!("{ratio:.2}")
            },
        );
        row(set.name, cells);
    }
    let mean = |column: &Vec<f64>| {
        if column.is_empty() { "–".into() } else { format!("**{:.2}**", geometric_mean(column)) }
    };
    row("**mean**", columns.iter().map(mean));
    println!();
}

fn main() {
    let words: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let chosen = |title: &str| words.is_empty() || words.iter().any(|word| title.contains(word));
    let sets = sets::all();
    for (index, title) in TABLES.iter().enumerate() {
        if chosen(title) {
            table(index, &sets);
        }
    }
    if chosen("loading") {
        loading::table();
    }
    if chosen("tree") {
        tree::speed();
    }
    if chosen("stream") {
        stream::table();
    }
    if chosen("scaling") {
        tree::scaling();
    }
}
