//! Checks a rule that spans two fields after loading, and points at the offending value.

use nesl::{Error, Spanned};
use serde_derive::Deserialize;

#[derive(Deserialize)]
struct Pool {
    min: u32,
    max: Spanned<u32>,
}

fn load(text: &str) -> nesl::Result<Pool> {
    let pool: Pool = nesl::from_str(text)?;
    if *pool.max < pool.min {
        return Err(Error::custom_at(
            text,
            pool.max.span(),
            format!("`max` is below `min`, which is {}", pool.min),
        ));
    }
    Ok(pool)
}

fn main() {
    match load("min = 8\nmax = 4\n") {
        Ok(pool) => println!("{} to {} connections", pool.min, *pool.max),
        Err(error) => println!("{}", error.with_file("pool.nesl").report()),
    }
}
