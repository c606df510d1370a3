//! Loads Para with references and arithmetic, and shows it baked and compressed.

use serde_derive::Deserialize;

const TEXT: &str = r#"cores :: const int is 8
pool -> size is cores * 2 // two connections a core
rotated :: time is "2030-03-01T06:00:00Z"
pool -> name :: string is "orders"
"#;

#[derive(Deserialize)]
struct Settings<'a> {
    #[serde(borrow)]
    pool: Pool<'a>,
    rotated: jiff::Timestamp,
}

#[derive(Deserialize)]
struct Pool<'a> {
    name: &'a str,
    size: u32,
}

fn main() -> nesl::Result<()> {
    let Settings { pool, rotated } = nesl::para::from_str(TEXT)?;
    println!("{} has {} connections, rotated at {rotated}\n", pool.name, pool.size);
    println!("// baked\n{}", nesl::para::bake(TEXT)?);
    print!("// compressed\n{}", nesl::para::compress(TEXT)?);
    Ok(())
}
