//! Loads JSPL operators and calls into an enum, and evaluates them.

use serde_derive::Deserialize;

const TEXT: &str = "
label: shipping # in cents
price: max(250, $grams * 2 + 99)
";

#[derive(Deserialize)]
struct Tariff<'a> {
    label: &'a str,
    price: Expr,
}

#[derive(Deserialize)]
enum Expr {
    #[serde(rename = "+")]
    Add(Vec<Expr>),
    #[serde(rename = "*")]
    Multiply(Vec<Expr>),
    #[serde(rename = "max")]
    Max(Box<Expr>, Box<Expr>),
    #[serde(rename = "$")]
    Variable(Variable),
    #[serde(untagged)]
    Number(u64),
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Variable {
    Grams,
}

impl Expr {
    fn evaluate(&self, grams: u64) -> u64 {
        match self {
            Self::Add(terms) => terms.iter().map(|term| term.evaluate(grams)).sum(),
            Self::Multiply(factors) => {
                factors.iter().map(|factor| factor.evaluate(grams)).product()
            }
            Self::Max(a, b) => a.evaluate(grams).max(b.evaluate(grams)),
            Self::Variable(Variable::Grams) => grams,
            Self::Number(number) => *number,
        }
    }
}

fn main() -> nesl::Result<()> {
    let tariff: Tariff<'_> = nesl::jspl::from_str(TEXT)?;
    for grams in [20, 500] {
        println!("{} for {grams} g: {}", tariff.label, tariff.price.evaluate(grams));
    }
    Ok(())
}
